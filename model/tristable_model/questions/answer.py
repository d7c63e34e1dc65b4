"""What `solve` and `approx` return."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal, NoReturn, TypeAlias

from tristable_model.fractional import Weights
from tristable_model.instance.notebook import html_table
from tristable_model.questions.problems import Solution, spelt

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
    """Of the families, by the measure that was minimised."""
    weights: Weights | None = field(default=None, hash=False)
    """A stable fractional marriage: the exact weight of each family in its support."""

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
