"""What a run found out about a claim."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from tristable_properties.bounds import Measurement
from tristable_properties.witness import Witness

Verdict: TypeAlias = Literal[
    "proved", "held", "refuted", "vacuous", "unknown", "not-checkable", "error"
]
Closest: TypeAlias = dict[tuple[str, str, int], Measurement]
"""By label, name of the size and size: the measurement that came closest to its bound."""


@dataclass(frozen=True)
class Outcome:
    id: str
    statement: str
    source: str
    verdict: Verdict
    expected: Verdict
    scope: str
    cases: int
    message: str
    """How the witness violates the claim, why nothing was decided, or a traceback."""
    witness: Witness | None
    closest: Closest
    engines: tuple[str, ...]
    rests_on: tuple[str, ...]
    gaps: tuple[str, ...] = ()
    """The refuted steps that its proof rests on, directly or not, in the order of the proof."""
    witness_path: Path | None = None

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected

    @property
    def smallest_slacks(self) -> dict[str, Measurement]:
        """For each bound, the measurement that came closest at any size."""
        by_slack = sorted(self.closest.values(), key=lambda each: each.slack, reverse=True)
        return dict(sorted({each.label: each for each in by_slack}.items()))


def keep_closest(closest: Closest, key: tuple[str, str, int], measured: Measurement) -> None:
    candidates = (closest.get(key, measured), measured)
    closest[key] = min(candidates, key=lambda each: (each.slack, each.value))
