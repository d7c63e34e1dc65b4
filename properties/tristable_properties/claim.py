"""`@claim`: a statement, the cases to try it on, and what is expected of it."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from hypothesis.strategies import SearchStrategy

from tristable_model.errors import InputError, excerpt, require_choice, require_count
from tristable_properties.sources import Domain, Every, Source
from tristable_properties.witness import SOLVE

Body: TypeAlias = Callable[[Any], None]


@dataclass(frozen=True)
class Claim:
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

    def __call__(self, case: object) -> None:
        """Try the claim on one case."""
        if self.body is None:
            raise InputError(f"{self.id} cannot be checked on a case")
        self.body(case)

    def stating(self, statement: str) -> "Claim":
        return replace(self, statement=statement)

    @property
    def is_exhaustive(self) -> bool:
        return all(isinstance(source, Every) for source in self.over)

    def covers(self, case: object) -> bool | None:
        """Whether the claim speaks about a case, or None if its sources cannot tell."""
        if self.where is not None and not self.where(case):
            return False
        if self.search is not None:
            return None if self.where is None else True
        known = {s.admits(case) if isinstance(s, Every | Domain) else None for s in self.over}
        if None in known and True not in known:
            return None if self.where is None else True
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
    to judge, and `where` says which cases count. `cases` is the number of samples at normal effort.
    """
    sources = tuple(over) if isinstance(over, tuple | list) else (over,)
    if not sources or not all(isinstance(each, Every | SearchStrategy) for each in sources):
        cause = f"not {excerpt(over)}"
        raise InputError(f"over takes a strategy such as profiles(), or every([...]), {cause}")
    if id is not None and (not isinstance(id, str) or id in ("", SOLVE)):
        raise InputError(f"{excerpt(id)} cannot be the id of a claim")
    require_choice("expected", expected, ("holds", "refuted"))
    if not require_count("cases", cases):
        raise InputError("cases must be 1 or more")

    def declare(body: Body) -> Claim:
        statement = " ".join((inspect.getdoc(body) or body.__name__.replace("_", " ")).split())
        steps = (rests_on,) if isinstance(rests_on, str) else tuple(rests_on)
        name = id or body.__name__
        return Claim(
            name, statement, source, body, sources, expected, exists, where, search, steps, cases
        )

    return declare
