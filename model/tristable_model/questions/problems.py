"""A problem, which is an instance or 3DM, its solutions, and the `Answer` that holds them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal, NoReturn, TypeAlias

from tristable_model.arrays import as_triples
from tristable_model.errors import InputError, excerpt, right_call
from tristable_model.fractional import Weights
from tristable_model.instance import Instance
from tristable_model.instance.notebook import html_table
from tristable_model.sources import Cnf, ThreeDM, checked_edge
from tristable_model.stability import Families, submarriage
from tristable_model.words import spelt

Problem: TypeAlias = Instance | ThreeDM | Cnf
Solvable: TypeAlias = Instance | ThreeDM
Solution: TypeAlias = tuple[tuple[Any, ...], ...]
"""The families of a submarriage, by name, or the edges of a 3DM matching."""


def solvable(problem: object) -> Solvable:
    if isinstance(problem, Cnf):
        raise InputError("this is a CNF formula; reduce it to 3dm or 3gsm first")
    if not isinstance(problem, Instance | ThreeDM):
        raise InputError(f"expected an instance, not {excerpt(problem)}{right_call(problem)}")
    return problem


def full_size(problem: Solvable) -> int:
    """The size of a marriage, or of a perfect matching."""
    return problem.n if isinstance(problem, Instance) else problem.m


def checked_solution(problem: Solvable, families: Families) -> Solution:
    """Families or edges in canonical order, checked to be disjoint and part of the problem."""
    if isinstance(problem, ThreeDM):
        return problem.matching(families)
    return problem.roster.named(submarriage(problem, families))


def singles_in(problem: Solvable, families: Solution | None) -> tuple[str, ...] | None:
    if families is None or not isinstance(problem, Instance):
        return None
    married = {player for family in families for player in family}
    return tuple(name for name in problem.names if name not in married)


def distinct_families(problem: Solvable, option: str, given: object) -> Solution:
    """The families or edges that an option names, in canonical order. They may overlap."""
    try:
        families = [tuple(_items(family)) for family in _items(given)]
    except TypeError:
        example = [("a1", "b1", "d1") if isinstance(problem, Instance) else (0, 1, 2)]
        raise InputError(
            f"{option} takes a list of families, such as {example}, not {excerpt(given)}"
        ) from None
    try:
        if isinstance(problem, Instance):
            triples = {tuple(problem.roster.triple(family)) for family in families}
            return problem.roster.named(as_triples(sorted(triples)))
        edges = {checked_edge(family, problem.m) for family in families}
        if edges and (strangers := edges - set(problem.edges)):
            raise InputError(f"{min(strangers)} is not an edge of the instance")
        return tuple(sorted(edges))
    except InputError as error:
        raise InputError(f"in {option}, {error.cause}") from None


def _items(value: object) -> Iterable[object]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise TypeError
    return value


Status: TypeAlias = Literal["found", "none", "optimal", "unknown"]


@dataclass(frozen=True)
class Answer:
    """What `solve` found. Compare its `status`: an answer is neither true nor false."""

    status: Status
    families: Solution | None = None
    blocking: int | None = None
    count: int | None = None
    marriages: tuple[Solution, ...] | None = None
    lower: int | None = None
    """With `upper`, bounds on the size, the stab, the cost or the count that was asked for."""
    upper: int | None = None
    reason: str | None = None
    """Why the status is `unknown`."""
    engine: str | None = None
    cost: int | None = None
    """Of the families, by the measure that was made best."""
    weights: Weights | None = field(default=None, hash=False)
    """A stable fractional marriage: the exact weight of each family in its support."""
    singles: tuple[str, ...] | None = field(default=None, compare=False)
    """The players who are in none of the families."""

    @property
    def size(self) -> int | None:
        return None if self.families is None else len(self.families)

    def __bool__(self) -> NoReturn:
        raise TypeError('an answer is neither true nor false; compare its status with "found"')

    def _repr_html_(self) -> str:
        """For notebooks: a line of figures, and a table of what was found."""
        told: dict[str, Any] = vars(self) | {"size": self.size}
        figures = ["size", "cost", "blocking", "count"]
        if told["status"] == "unknown":
            figures += ["lower", "upper", "reason"]
        summary = ", ".join(f"{key}: {told[key]}" for key in figures if told[key] is not None)
        heading = f"<p><b>{told['status']}</b>{escape(summary and f' ({summary})')}</p>"
        if weights := told["weights"]:
            chosen = set(self.families or ())
            rows = [(spelt(f), w, "yes" if f in chosen else "") for f, w in weights.items()]
            return heading + _table(("family", "weight", "in the matching"), rows, len(rows))
        if marriages := told["marriages"]:
            shown = ([", ".join(map(spelt, each))] for each in marriages)
            return heading + _table(("solutions",), shown, len(marriages))
        families = [[spelt(each)] for each in self.families or ()]
        return heading + _table(("families",), families, len(families))


def _table(titles: tuple[str, ...], rows: Iterable[Iterable[object]], total: int) -> str:
    cells = ([escape(str(cell)) for cell in row] for row in rows)
    return html_table(cells, total, titles=titles) if total else ""
