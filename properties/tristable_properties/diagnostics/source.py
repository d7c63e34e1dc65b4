"""The source of a user's function, the names that it takes from around it, and its helpers."""

import ast
import inspect
import linecache
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeAlias

from tristable_model.user_code import is_user_code

Definition: TypeAlias = ast.FunctionDef | ast.Lambda


def source_file(code: CodeType) -> str:
    """The text of the file, the notebook's cell or the `python -c`. A pipe leaves none."""
    text = "".join(linecache.getlines(code.co_filename))
    if not text and code.co_filename == "<string>" and sys.argv[:1] == ["-c"]:
        return sys.orig_argv[-len(sys.argv)]
    return text


def definitions_of(code: CodeType) -> list[Definition]:
    """There are several if lambdas share a line, and none without the source."""
    return _definitions(source_file(code)).get((code.co_firstlineno, code.co_name), [])


@lru_cache(maxsize=32)  # the built-in claims have some twenty files
def _definitions(source: str) -> dict[tuple[int, str], list[Definition]]:
    found: dict[tuple[int, str], list[Definition]] = defaultdict(list)
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Lambda):
                found[node.lineno, "<lambda>"].append(node)
            elif isinstance(node, ast.FunctionDef):
                start = node.decorator_list[0] if node.decorator_list else node
                found[start.lineno, node.name].append(node)
    return found


def nodes_in(definition: Definition) -> list[ast.AST]:
    """All of its body, with the functions nested in it."""
    body = definition.body if isinstance(definition.body, list) else [definition.body]
    return [node for statement in body for node in ast.walk(statement)]


def own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes below one, without the functions nested in it."""
    for part in ast.iter_child_nodes(node):
        if not isinstance(part, Definition):
            yield part
            yield from own_nodes(part)


def has_yield(node: ast.AST) -> bool:
    return any(isinstance(part, ast.Yield | ast.YieldFrom) for part in own_nodes(node))


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def place(code: CodeType, line: int) -> str:
    return f"{Path(code.co_filename).name}, line {line}"


def place_of(function: Callable[..., Any]) -> str:
    code = getattr(_unwrap(function), "__code__", None)
    return place(code, code.co_firstlineno) if code else "its function"


def _unwrap(function: Any) -> Any:
    return _unwrap(function.func) if isinstance(function, partial) else inspect.unwrap(function)


def outer_values(function: FunctionType) -> dict[str, object]:
    """What the globals and the closure that a function names stand for at this moment.

    It needs no source, and so takes `p.n` for a mention of a global `n`, too.
    """
    codes = list(nested(function.__code__))
    names = [name for code in codes for name in code.co_names if name in function.__globals__]
    values = {name: function.__globals__[name] for name in names}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it has no value yet
            values[name] = cell.cell_contents
    return values


def with_helpers(function: Callable[..., Any]) -> list[FunctionType]:
    """A function, and those that it names, directly or not, but for those of libraries."""
    found = [each for each in [_unwrap(function)] if isinstance(each, FunctionType)]
    for caller in found:
        for helper in map(_unwrap, filter(callable, _named_by(caller))):
            if not isinstance(helper, FunctionType) or helper in found:
                continue
            is_beside = helper.__globals__ is caller.__globals__
            if is_beside or is_user_code(helper.__code__.co_filename):
                found.append(helper)
    return found


def _named_by(function: FunctionType) -> Iterator[Any]:
    names = [name for code in nested(function.__code__) for name in code.co_names]
    for value in outer_values(function).values():
        yield value
        if isinstance(value, ModuleType):
            yield from map(vars(value).get, names)
