"""What a campaign for a conjecture would cost, from random paths through its tree of cubes."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import count
from statistics import fmean

import numpy as np

from tristable_properties.campaign.agenda import Agenda, duration
from tristable_properties.campaign.job import CostEstimate, Job, Probe, Result
from tristable_properties.language.conjecture import Conjecture

# More of either makes the estimate steadier and slower. They are round figures, not tuned.
_ENOUGH_PROBES = 100
_RESAMPLES = 2000


@dataclass(frozen=True)
class Estimate:
    cubes: int
    core_seconds: float
    probes: int
    """How many were run at the largest size."""
    core_seconds_range: tuple[float, float] | None
    """The middle 90% of the means of resampled probes. It says nothing of cubes that none met."""
    cubes_by_probe: list[int]

    def __str__(self) -> str:
        cubes = f"{self.cubes:,} cubes" if self.cubes > 1 else f"{self.cubes} cube"
        said = f"about {duration(self.core_seconds)} on one core, in {cubes}"
        if self.cubes_by_probe[-1] == 1:
            return f"{said}; nothing needs to be split"
        paths = "paths" if self.probes > 1 else "path"
        said += f", judging by {self.probes} random {paths}"
        if self.core_seconds_range is None:
            return f"{said}\nThat is too few to tell the spread; give a longer --timeout."
        low, high = map(duration, self.core_seconds_range)
        return f"{said}\nNine in ten resamples give {low} to {high}. Rare hard cubes may add to it."


class Estimator(Agenda):
    """Collects probes of each size. A size that needs no split is known after its first one."""

    def __init__(self, conjecture: Conjecture, job: Job) -> None:
        super().__init__(conjecture, job)
        self._costs: dict[int, dict[int, CostEstimate]] = {s.n: {} for s in conjecture.spaces}

    def _wanted(self) -> list[int]:
        return [
            n
            for n, found in self._costs.items()
            if len(found) < _ENOUGH_PROBES and all(each.cubes > 1 for each in found.values())
        ]

    @property
    def is_complete(self) -> bool:
        return bool(self.decisive or self.findings.undecided) or not self._wanted()

    def next_to_run(self, running: Collection[object]) -> Probe | None:
        # A process holds one formula at a time, so the smaller sizes get few probes, and first.
        *smaller, largest = self._wanted()
        n = next((n for n in smaller if len(self._costs[n]) < 3), largest)
        not_run = (Probe(n, number) for number in count() if number not in self._costs[n])
        return next(probe for probe in not_run if probe not in running)

    def add(self, result: Result) -> None:
        super().add(result)
        if isinstance(result, CostEstimate):
            self._costs[result.probe.n][result.probe.number] = result

    @property
    def progress(self) -> str:
        return f"random paths so far: {sum(map(len, self._costs.values())):,}"

    def estimate(self) -> Estimate | None:
        """The estimate so far, or None unless every size has had a probe."""
        sizes = [list(each.values()) for each in self._costs.values()]
        if not all(sizes):
            return None
        *smaller, largest = sizes
        before = sum(fmean(each.seconds for each in size) for size in smaller)
        seconds = sorted(before + each.seconds for each in largest)
        means = np.random.default_rng(0).choice(seconds, (_RESAMPLES, len(seconds))).mean(axis=1)
        low, high = np.quantile(means, (0.05, 0.95)).tolist()
        cubes = round(sum(fmean(each.cubes for each in size) for size in sizes))
        spread = (low, high) if len(seconds) > 2 else None
        counts = sorted(each.cubes for each in largest)
        return Estimate(cubes, fmean(seconds), len(seconds), spread, counts)
