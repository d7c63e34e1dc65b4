"""`@claim`: a statement, the cases to try it on, and what is expected of it."""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from types import FrameType
from typing import Any, Literal, Self, TypeAlias

from hypothesis.strategies import SearchStrategy

from tristable_model.errors import InputError, excerpt, require_choice, require_count
from tristable_model.user_code import owner_of
from tristable_properties.diagnostics import lint
from tristable_properties.language.cases import SOLVE, exact_key
from tristable_properties.language.sources import Domain, Every, Source, test_of_one

Body: TypeAlias = Callable[..., None]

DECLARED = "__tristable_claims__"
"""Under this name a module keeps the claims that it declares, whatever becomes of their names."""


@dataclass(eq=False)
class Claim:
    """A statement and its cases. It is mutable, so that decorators above `@claim` can mark it."""

    id: str
    statement: str
    source: str = ""
    body: Body | None = None
    """None for a statement that no finite check decides."""
    over: tuple[Source, ...] = ()
    expected: Literal["holds", "refuted"] = "holds"
    exists: bool = False
    where: Callable[[Any], object] | None = None
    search: Callable[[Any], object] | None = None
    rests_on: tuple[str, ...] = ()
    cases: int = 100
    examples: tuple[object, ...] = ()
    arguments: dict[str, object] = field(default_factory=dict)
    """The values of the body's other parameters, from `parametrize` or fixtures."""
    skipped: str | None = None
    may_fail: bool = False
    seed: int | None = None
    timeout: float | None = None
    warnings: tuple[str, ...] = ()
    section: str = "Your claims"
    line: int = 0
    """The line of its decorator."""
    outer_names: lint.OuterNames = field(default_factory=dict)
    """The globals and closures of its functions and their helpers, at its declaration."""

    def __post_init__(self) -> None:
        self.__name__ = getattr(self.body, "__name__", self.id)  # or pytest would not mark it

    def __repr__(self) -> str:
        return f"<Claim {self.id}>"

    def __call__(self, case: object) -> object:
        """Try the claim on one case."""
        if self.body is None:
            raise InputError(f"{self.id} cannot be checked on a case")
        body: Callable[..., object] = self.body
        first = next(iter(inspect.signature(body).parameters)) if self.arguments else None
        if first in self.arguments:
            return body(**{self.parameters[0]: case}, **self.arguments)
        return body(case, **self.arguments)

    @property
    def parameters(self) -> list[str]:
        """The body's parameters that still need a value. The first takes the case."""
        listed = inspect.signature(self.body).parameters.values() if self.body else ()
        named = (p for p in listed if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
        return [p.name for p in named if p.default is p.empty and p.name not in self.arguments]

    def stating(self, statement: str) -> "Claim":
        self.statement = statement
        return self

    def but(self, **changes: object) -> Self:
        """A changed copy, which keeps the marks."""
        vars(changed := copy(self)).update(changes)
        return changed

    @property
    def is_ours(self) -> bool:
        return owner_of(str(self.module.get("__file__"))) == "ledger"

    @property
    def is_exhaustive(self) -> bool:
        return all(isinstance(source, Every) for source in self.over)

    @property
    def functions(self) -> list[Callable[..., Any]]:
        return [each for each in (self.body, self.where, self.search) if each]

    @property
    def module(self) -> dict[str, Any]:
        """The names of the module in which the body was written."""
        return getattr(self.body and inspect.unwrap(self.body), "__globals__", {})

    def given(self, unknowns: Mapping[tuple[Any, ...], int]) -> Self:
        """The claim with values for its unknowns, which only a conjecture has."""
        return self

    def slips(self) -> Iterator[str]:
        """Yield the warnings that need no run."""
        yield from self.warnings
        for function in self.functions:
            yield from lint.slips_in(function)

    def bound_too_late(self) -> Iterator[str]:
        return lint.names_bound_late(self.outer_names, harmless=Claim)

    def covers(self, case: object) -> bool | None:
        """Whether the claim speaks about a case, or None if its sources cannot tell."""
        if self.where is not None and not self.where(case):
            return False
        # A built-in claim's `where` admits only its cases. A user's may be a mere filter.
        by_where_alone = True if self.where is not None and self.is_ours else None
        if self.search is not None:
            return by_where_alone
        known = {s.admits(case) if isinstance(s, Every | Domain) else None for s in self.over}
        known.add(exact_key(case) in map(exact_key, self.examples))
        if None in known and True not in known:
            return by_where_alone
        return True in known


def claim(
    id: str | None = None,
    *,
    over: Source | Sequence[Source],
    source: str = "",
    expected: Literal["holds", "refuted"] = "holds",
    exists: bool = False,
    where: Callable[[Any], object] | None = None,
    search: Callable[[Any], object] | None = None,
    rests_on: Sequence[str] = (),
    cases: int = 100,
) -> Callable[[Body], Claim]:
    """Declare that a function's assertions hold for all cases, or with `exists` for some.

    The id defaults to the function's name, and the docstring is the statement. `over` is a
    Hypothesis strategy, an `every`, or several. `search` turns each of their values into the case
    to judge, and `where` says which cases count. `cases` is how many distinct samples must meet
    the hypothesis at normal effort.
    """
    sources = tuple(over) if isinstance(over, tuple | list) else (over,)
    if not sources or not all(isinstance(each, Every | SearchStrategy) for each in sources):
        cause = f"not {excerpt(over)}"
        raise InputError(f"over takes a strategy such as profiles(), or every([...]), {cause}")
    if not require_count("cases", cases):
        raise InputError("cases must be 1 or more")
    own = {"over": sources, "exists": exists, "search": search, "cases": int(cases)}
    test = where and test_of_one(where)
    return make_decorator(Claim, id, source, expected, rests_on, where=test, **own)


def make_decorator(
    kind: type[Claim],
    id: str | None,
    source: str,
    expected: Literal["holds", "refuted"],
    rests_on: Sequence[str],
    **fields: Any,
) -> Callable[[Callable[..., Any]], Claim]:
    if id is not None and (not isinstance(id, str) or id in ("", SOLVE)):
        raise InputError(f"{excerpt(id)} cannot be the id of a claim")
    require_choice("expected", expected, ("holds", "refuted"))
    steps = (rests_on,) if isinstance(rests_on, str) else tuple(rests_on)

    def declare(body: Callable[..., Any]) -> Claim:
        statement = " ".join((inspect.getdoc(body) or body.__name__.replace("_", " ")).split())
        name = id or body.__name__
        made = kind(name, statement, source, body, expected=expected, rests_on=steps, **fields)
        made.outer_names = lint.remember_names(made.functions)
        _register(made, sys._getframe(1))
        return made

    return declare


def _register(made: Claim, frame: FrameType) -> None:
    """Record a claim in the list of the module whose running has led to this frame."""
    made.line = frame.f_lineno
    while frame.f_back and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    if frame.f_code.co_name == "<module>":
        frame.f_globals.setdefault(DECLARED, []).append(made)
