"""The message of an assert that fails, with the values that it compared."""

import ast
import re
import reprlib
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, update_wrapper
from types import CodeType, FunctionType
from typing import Any

from tristable_properties.diagnostics.source import definitions_of, nested, source_file

# Round figures, so that a value takes two lines or so.
_SHORT = reprlib.Repr()
_SHORT.maxother = _SHORT.maxstring = 200
_SHORT.maxlist = _SHORT.maxtuple = _SHORT.maxset = _SHORT.maxdict = 12


class _KeepOperands(ast.NodeTransformer):
    """On line 7, `assert x < f(y)` keeps its operands in the locals "7-7 x" and "7-7 f(y)"."""

    def visit_Assert(self, statement: ast.Assert) -> list[ast.stmt]:
        targets: list[ast.expr] = []
        lines = f"{statement.lineno}-{statement.end_lineno}"

        def keep(operand: ast.expr) -> ast.expr:
            with suppress(ValueError, TypeError):  # a literal shows its value itself
                ast.literal_eval(operand)
                return operand
            padding = " " * len(targets)  # tells apart operands that are spelt alike
            target = ast.Name(f"{lines} {ast.unparse(operand)}{padding}", ast.Store())
            targets.append(target)
            return ast.copy_location(ast.NamedExpr(target, operand), operand)

        def keep_within(test: ast.expr) -> None:
            if isinstance(test, ast.Compare):
                test.left, *test.comparators = map(keep, [test.left, *test.comparators])
            elif isinstance(test, ast.BoolOp | ast.UnaryOp):
                for part in test.values if isinstance(test, ast.BoolOp) else [test.operand]:
                    keep_within(part)

        keep_within(statement.test)
        # In a loop, an operand that is not reached must not show the value of the last round.
        forget = ast.copy_location(ast.Assign(targets, ast.Constant(...)), statement)
        return [forget, statement] if targets else [statement]


def _units(tree: ast.Module) -> list[ast.Module]:
    """The module, and each definition alone: a notebook compiles those, which gives other code."""
    definitions = (each for each in tree.body if isinstance(each, ast.FunctionDef))
    return [tree, *(ast.Module([each], []) for each in definitions)]


@lru_cache(maxsize=8)
def _rewrite(file: str, source: str) -> dict[CodeType, CodeType]:
    """Map the code of each function in a source to code that keeps its asserts' operands."""
    pairs: dict[CodeType, CodeType] = {}
    with suppress(SyntaxError, ValueError):
        plain, keeping = ast.parse(source), _KeepOperands().visit(ast.parse(source))
        ast.fix_missing_locations(keeping)
        for old, new in zip(_units(plain), _units(keeping), strict=True):
            before = list(nested(compile(old, file, "exec", dont_inherit=True)))
            after = list(nested(compile(new, file, "exec", dont_inherit=True)))
            if [code.co_qualname for code in before] == [code.co_qualname for code in after]:
                pairs |= zip(before, after, strict=True)
    return pairs


@cache
def keeping_operands(body: Callable[..., Any]) -> Callable[..., Any]:
    """A copy whose asserts remember their operands, since to work them out again could give others.

    A body comes back as it is if it could see them among its locals, or if it is not what its
    source compiles to, as under pytest.
    """
    if not isinstance(body, FunctionType):
        return body
    code = body.__code__
    names = {name for each in nested(code) for name in each.co_names}
    nodes = (node for each in definitions_of(code) for node in ast.walk(each))
    if names & {"locals", "vars", "dir"} or not any(isinstance(n, ast.Assert) for n in nodes):
        return body
    code = _rewrite(code.co_filename, source_file(code)).get(code, code)
    copy = FunctionType(code, body.__globals__, None, body.__defaults__, body.__closure__)
    copy.__kwdefaults__ = body.__kwdefaults__
    return update_wrapper(copy, body)


def describe_failure(error: BaseException) -> list[str]:
    """The line of the assert or its message, and then a line for each operand with its value."""
    *_, (frame, number) = traceback.walk_tb(error.__traceback__)
    said = str(error)
    lines = [said] if said else []
    if not said or said.startswith("assert "):  # the latter is how pytest rewrites an assertion
        lines.insert(0, f"this fails: {traceback.extract_tb(error.__traceback__)[-1].line}")
    for name, value in frame.f_locals.items():
        if kept := re.fullmatch(r"(\d+)-(\d+) (.*?) *", name):
            first, last, text = kept.groups()
            if int(first) <= number <= int(last) and value is not ...:
                lines.append(f"{text} is {_SHORT.repr(value)}")
    return lines
