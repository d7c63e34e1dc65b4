"""Slips that only the source of a function shows: nothing of them reaches tristable in a run."""

import ast
import inspect
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from io import IOBase
from itertools import combinations, pairwise
from types import CodeType, FrameType, FunctionType
from typing import Any, TypeAlias, TypeGuard, get_args

from tristable_model.questions import Status
from tristable_model.user_code import is_user_code
from tristable_properties.diagnostics import source
from tristable_properties.diagnostics.source import Definition

OuterNames: TypeAlias = dict[FunctionType, dict[str, object]]
_Finding: TypeAlias = tuple[ast.expr | ast.stmt, str]

STATUSES = get_args(Status)
_COMPREHENSIONS = ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp
_COMPUTED = ast.Call | ast.BinOp | ast.UnaryOp | ast.Compare
_CONDITIONS = {"prefers", "accepts", "blocks", "has", "gains", "loses", "count_of"}
_COMMON_ATTRIBUTES = {"n", "kind", "size", "count", "cost", "status", "names", "groups", "families"}
"""Without source, these names are taken for attributes and not for globals."""


def slips_in(function: Callable[..., Any]) -> Iterator[str]:
    """Yield warnings about a claim's function, and the helpers that it names."""
    return (slip for each in source.with_helpers(function) for slip in slips_of(each.__code__))


def slips_of(code: CodeType, on_p: FrameType | None = None) -> Iterator[str]:
    """Yield warnings about a function. More rules apply to a frame of it that runs on `p`."""
    for definition in source.definitions_of(code):
        more = _Function(on_p, definition).slips() if on_p else ()
        for node, cause in [*_slips_in_any(definition), *more]:
            yield f"{source.place(code, node.lineno)}: {cause}"


def no_such_status(other: object) -> str:
    return f"a status is compared with {other!r}, but each is one of {', '.join(STATUSES)}"


def remember_names(functions: Iterable[Callable[..., Any]]) -> OuterNames:
    reached = (each for own in functions for each in source.with_helpers(own))
    return {each: source.outer_values(each) for each in reached}


def names_bound_late(remembered: OuterNames, harmless: type) -> Iterator[str]:
    """Yield a warning for each name that has a new value, unless that is of a harmless type."""
    for function, before in remembered.items():
        for name, value in source.outer_values(function).items():
            has_changed = before.get(name, value) is not value and not isinstance(value, harmless)
            if has_changed and (line := _first_use(function.__code__, name)):
                place = source.place(function.__code__, line)
                yield (
                    f"{place}: {name} has changed since this claim was declared, "
                    f"which sees only its last value; add the parameter {name}={name}"
                )


def _first_use(code: CodeType, name: str) -> int | None:
    """The first line that reads an outer variable, unless the function itself sets it."""
    if not (definitions := source.definitions_of(code)):
        is_variable = name in code.co_freevars or name not in _COMMON_ATTRIBUTES
        return code.co_firstlineno if is_variable else None
    nodes = [node for each in definitions for node in ast.walk(each)]
    if any(isinstance(node, ast.arg) and node.arg == name for node in nodes):
        return None
    body = (node for each in definitions for node in source.nodes_in(each))
    uses = [node for node in body if isinstance(node, ast.Name) and node.id == name]
    is_only_read = all(isinstance(node.ctx, ast.Load) for node in uses)
    return min(node.lineno for node in uses) if uses and is_only_read else None


def _slips_in_any(definition: Definition) -> Iterator[_Finding]:
    for node in [definition, *source.nodes_in(definition)]:
        match node:
            case ast.FunctionDef() if source.has_yield(node):
                for end in filter(_returns_something, source.own_nodes(node)):
                    yield end, "what a function returns is lost if it also yields; yield this too"
            case ast.Expr(value) if _is_comparison(value):
                yield value, "a comparison has no assert or yield, so its result is dropped"
            case ast.Compare(left=ast.Attribute(attr="status"), comparators=[ast.Set(members)]):
                # A set is searched by hash, where the status of a watched answer is never asked.
                for member in members:
                    if isinstance(member, ast.Constant) and member.value not in STATUSES:
                        yield member, no_such_status(member.value)


def _returns_something(node: ast.AST) -> TypeGuard[ast.Return]:
    match node:
        case ast.Return(value=None | ast.Constant(None | True)):
            return False
    return isinstance(node, ast.Return)


def _is_comparison(node: ast.expr) -> bool:
    match node:
        case ast.Tuple(elts=[first, _]):  # with the message of an assert
            return _is_comparison(first)
        case ast.BoolOp(values=[*_, last]):
            return _is_comparison(last)
        case ast.IfExp(_, body, orelse):
            return _is_comparison(body) or _is_comparison(orelse)
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
    return False


def _called(node: ast.AST) -> str | None:
    """The last part of the name of what a call calls."""
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None


class _Function:
    """One function. Those nested in it count as part of it, and share its names."""

    def __init__(self, frame: FrameType, root: Definition) -> None:
        self._nodes = source.nodes_in(root)
        self._parents = {c: node for node in ast.walk(root) for c in ast.iter_child_nodes(node)}
        self._loads: dict[str, list[ast.Name]] = defaultdict(list)
        self._stores: dict[str, list[ast.Name]] = defaultdict(list)
        for node in self._nodes:
            if isinstance(node, ast.Name):
                uses = self._loads if isinstance(node.ctx, ast.Load) else self._stores
                uses[node.id].append(node)
        parameters = {each.arg for each in ast.walk(root) if isinstance(each, ast.arg)}
        self._own = parameters | self._stores.keys()
        outer = {name: value for name, value in frame.f_globals.items() if name not in self._own}
        self._values = frame.f_builtins | outer | dict(frame.f_locals)
        nested = (node for node in self._nodes if isinstance(node, ast.FunctionDef))
        self._generators = {node.name for node in nested if source.has_yield(node)}

    def slips(self) -> Iterator[_Finding]:
        for node in self._nodes:
            if isinstance(node, ast.expr):
                yield from self._unused(node)
                yield from self._taken_for_true(node)
                yield from self._bound_late(node)
            elif isinstance(node, ast.For):
                yield from self._one_round(node)
            elif isinstance(node, ast.Return):
                yield from self._never_reached(node)
        for name, loads in self._loads.items():
            if not any(_called(self._parents[each]) in ("next", "islice") for each in loads):
                yield from self._used_up(name, loads)

    def _unused(self, node: ast.expr) -> Iterator[_Finding]:
        parent, is_lazy = self._parents[node], self._is_iterator(node)
        is_operation = isinstance(node, ast.BinOp | ast.UnaryOp)
        if isinstance(parent, ast.Expr) and (is_lazy or is_operation or self._is_condition(node)):
            yield node, f"this is dropped; write `{'yield from' if is_lazy else 'yield'}` before it"
        match parent:
            case ast.Assign(targets=[ast.Name(id=name)]) if not self._loads.get(name):
                if node is parent.value and self._is_condition(node):
                    yield node, f"{name} is never used"

    def _taken_for_true(self, node: ast.expr) -> Iterator[_Finding]:
        parent = self._parents[node]
        is_element = getattr(parent, "elt", None) is node
        is_tested = (
            getattr(parent, "test", None) is node
            or isinstance(parent, ast.BoolOp | ast.UnaryOp)
            or (is_element and _called(self._parents[parent]) in ("any", "all"))
        )
        has_conditions = isinstance(node, ast.ListComp) and self._is_condition(node.elt)
        if is_tested and (self._is_iterator(node) or has_conditions):
            yield node, "Python takes this for true, whatever it holds; put all_of(...) around it"

    def _one_round(self, loop: ast.For) -> Iterator[_Finding]:
        """Only one round counts if the body always returns, or overwrites what it never reads."""
        parts, variable = list(ast.walk(loop)), ast.unparse(loop.target)
        if any(isinstance(part, ast.Break | ast.Continue) for part in parts):
            return
        for statement in loop.body:
            match statement:
                case ast.Return(value=value) if getattr(value, "id", None) != variable:
                    mend = "write `yield`" if value else "remove it"
                    yield statement, f"this returns in the first round of its loop; {mend}"
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    if self._loads.get(name) and set(self._loads[name]).isdisjoint(parts):
                        yield value, f"{name} is overwritten in each round, so only the last counts"

    def _never_reached(self, end: ast.Return) -> Iterator[_Finding]:
        for field in "body", "orelse":
            block = getattr(self._parents[end], field, [])
            if end in block[:-1]:
                yield block[block.index(end) + 1], "this never runs, as it follows a `return`"

    def _used_up(self, name: str, loads: list[ast.Name]) -> Iterator[_Finding]:
        """An iterator comes from outside, or is read in a loop that did not make it, or twice."""
        cause = f"{name} is an iterator, and so is empty after its first use; make it a list"
        value = self._values.get(name)
        if name not in self._own and isinstance(value, Iterator) and not isinstance(value, IOBase):
            yield loads[0], cause
        stores = self._stores.get(name, [])
        made = self._parents[stores[0]] if len(stores) == 1 else None
        if isinstance(made, ast.Assign) and self._is_iterator(made.value):
            in_a_loop = [each for each in loads if set(self._loops(each)) - set(self._loops(made))]
            in_order = sorted(loads, key=lambda each: (each.lineno, each.col_offset))
            second = [b for a, b in combinations(in_order, 2) if self._can_follow(a, b)]
            if again := in_a_loop + second:
                yield again[0], cause

    def _bound_late(self, node: ast.expr) -> Iterator[_Finding]:
        """A generator or lambda that is put aside sees only the last value of a loop's variable."""
        parent = self._parents[node]
        is_put_aside = (
            isinstance(parent, ast.ListComp | ast.DictComp)
            or _called(parent) == "append"
            or (isinstance(parent, ast.Assign) and isinstance(parent.targets[0], ast.Subscript))
        )
        if not (is_put_aside and isinstance(node, ast.GeneratorExp | ast.Lambda)):
            return
        own = {each.arg for each in ast.walk(node) if isinstance(each, ast.arg)}
        for each in ast.walk(node):
            if not isinstance(each, ast.Name) or each.id in own:
                continue
            is_read_later = node in self._loops(each)  # unlike a default, or the first iterable
            setters = {next(self._loops(store), None) for store in self._stores.get(each.id, ())}
            is_set_by_outer_loop = node not in setters and setters & set(self._loops(node))
            if is_read_later and is_set_by_outer_loop:
                mend = "make this a list, or bind it as a default"
                yield each, f"{each.id} is read only after its loop has moved on; {mend}"

    def _is_condition(self, node: ast.expr) -> bool:
        """Whether it is made by `p` or `m`, or by a helper that asks them and computes a result."""
        if isinstance(node, ast.BinOp | ast.UnaryOp | ast.Compare):
            parts = ast.iter_child_nodes(node)
            return any(self._is_condition(part) for part in parts if isinstance(part, ast.expr))
        helper = self._callee(node)
        if isinstance(helper, FunctionType) and is_user_code(helper.__code__.co_filename):
            codes = (c for f in source.with_helpers(helper) for c in source.nested(f.__code__))
            asks = any(_CONDITIONS.intersection(code.co_names) for code in codes)
            definitions = source.definitions_of(helper.__code__)
            parts = (part for each in definitions for part in source.own_nodes(each))
            returned = (part.value for part in parts if isinstance(part, ast.Return))
            return asks and any(isinstance(each, _COMPUTED) for each in returned)
        return _called(node) in _CONDITIONS

    def _is_iterator(self, node: ast.expr) -> bool:
        maker = self._callee(node)
        is_class = isinstance(maker, type) and issubclass(maker, Iterator)
        is_generator = inspect.isgeneratorfunction(maker) or _called(node) in self._generators
        return is_class or is_generator or isinstance(node, ast.GeneratorExp)

    def _callee(self, node: ast.expr) -> object:
        """What a call calls, as far as names and attributes tell."""
        if not isinstance(node, ast.Call):
            return None
        first, *attributes = ast.unparse(node.func).split(".")
        found = self._values.get(first)
        for attribute in attributes:
            found = inspect.getattr_static(found, attribute, None)
        return found.__func__ if isinstance(found, staticmethod | classmethod) else found

    def _ancestry(self, node: ast.AST) -> list[ast.AST]:
        return [node, *self._ancestry(self._parents[node])] if node in self._parents else [node]

    def _loops(self, node: ast.AST) -> Iterator[ast.AST]:
        """The loops and functions around a node that may run it many times, innermost first."""
        ancestry = self._ancestry(node)
        for child, parent in pairwise(ancestry):
            if isinstance(parent, _COMPREHENSIONS):
                is_repeated = parent.generators[0].iter not in ancestry
            elif isinstance(parent, Definition):
                is_repeated = not isinstance(child, ast.arguments)
            else:
                is_loop = isinstance(parent, ast.For | ast.While)
                is_repeated = is_loop and child is not getattr(parent, "iter", None)
            if is_repeated:
                yield parent

    def _can_follow(self, first: ast.AST, second: ast.AST) -> bool:
        """Whether both can run: no `return` ends the first, and no `else` parts them."""
        before, after = self._ancestry(first), self._ancestry(second)
        apart = [node for node in before if node not in after]
        fork = before[len(apart)]  # the innermost node that holds both
        if any(isinstance(node, ast.Return) for node in apart):
            return False
        if isinstance(fork, ast.If):
            return not (apart[-1] in fork.body and any(node in fork.orelse for node in after))
        return not isinstance(fork, ast.IfExp) or fork.test in [*before, *after]
