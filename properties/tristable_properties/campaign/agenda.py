"""What is done and what is still to run: batches, cubes, or the probes of an estimate."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from random import Random
from statistics import fmean
from time import monotonic

import numpy as np

from tristable_encodings.evidence.answers import Invalid, require_refutation
from tristable_encodings.evidence.cubes import Cube
from tristable_model.errors import InputError
from tristable_properties.campaign.job import (
    EXHAUSTIVE,
    Batch,
    CostEstimate,
    CubeBatch,
    Job,
    PackedWitness,
    Part,
    Probe,
    Result,
    Task,
)
from tristable_properties.campaign.log import Log
from tristable_properties.language.claim import Claim
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.language.sources import Every
from tristable_properties.running.outcome import Findings
from tristable_properties.witnesses.theorems import Cover, verify
from tristable_properties.witnesses.witness import Witness

_BARREN_BATCHES = 10
"""After so many in a row without a new case, a strategy is taken to have no more; not tuned."""

_CHANGED = "the conjecture has changed since its log began; restore it, or choose another --out"


class Agenda(ABC):
    """Hands out tasks, and adds up the findings of their results."""

    def __init__(self, claim: Claim, job: Job, log: Log | None = None) -> None:
        self.claim, self.job, self._log = claim, job, log
        self.findings = Findings()
        self.decisive: Batch | None = None
        """The batch that ends the campaign: it has a witness, an error or a skip."""

    @property
    @abstractmethod
    def is_complete(self) -> bool: ...

    @property
    @abstractmethod
    def progress(self) -> str | None: ...

    @abstractmethod
    def next_to_run(self, running: Collection[object]) -> Task | None:
        """A task that is neither done nor running, or None if no other may be needed."""

    def resume(self) -> None:
        """Add the results that the log holds."""
        for result in self._log.results() if self._log else ():
            self.add(result)
            if self.is_complete:
                break
        self.job = self._log.job if self._log else self.job  # it may now have to keep proofs

    def receive(self, result: Result) -> None:
        """Add and log a new result. Errors and undecided work are not logged, so they run again."""
        log = self._log
        if log and isinstance(result, Batch | CubeBatch) and result.has_passed:
            log.append(result)
        self.add(result)
        # A theorem is not logged, so that it is checked again whenever the campaign resumes.
        if log and isinstance(result, Batch) and self.decisive and self.decisive.witness:
            with suppress(InputError):  # the outcome says so if the witness cannot be saved
                self.decisive.witness.save(log.witness_path)
                log.append(self.decisive)

    def cut_short(self, reason: str) -> None:
        self.findings.undecided = reason

    def add(self, result: Result) -> None:
        total, found = self.findings, result.findings
        total.engines |= found.engines
        total.warn(*found.slips)
        for key, measured in found.closest.items():
            total.keep_if_closest(key, measured)
        if total.undecided is None:
            total.undecided = found.undecided
        if isinstance(result, Batch) and result.ends_the_campaign:
            self.decisive = result
            total.error, total.crashed, total.skip = found.error, found.crashed, found.skip


class Tally(Agenda):
    """Counts batches in the order of their numbers, whatever order they arrive in.

    That order is why the result depends neither on the workers nor on interruptions.
    """

    def __init__(self, claim: Claim, log: Log, wanted: int) -> None:
        super().__init__(claim, log.job, log)
        self._wanted = wanted
        self._seen: set[int] = set()
        self._discarded: set[int] = set()
        self._waiting: dict[int, Batch] = {}
        has_listed_cases = claim.examples or any(isinstance(each, Every) for each in claim.over)
        self._next = EXHAUSTIVE if has_listed_cases else EXHAUSTIVE + 1
        self._barren = 0
        self._has_enough = claim.body is None or claim.skipped is not None

    @property
    def is_complete(self) -> bool:
        return self._has_enough or self.decisive is not None

    def add(self, result: Result) -> None:
        if isinstance(result, Batch) and result.number >= self._next:
            self._waiting.setdefault(result.number, result)
        while not self.is_complete and self._next in self._waiting:
            self._count(self._waiting.pop(self._next))
            self._next += 1

    def cut_short(self, reason: str) -> None:
        """Stop early, and count the batches beyond a gap too, since one may hold a witness."""
        if not self.is_complete:
            for number in sorted(self._waiting):
                if not self.decisive:
                    self._count(self._waiting[number])
            self.findings.undecided = reason

    def _count(self, batch: Batch) -> None:
        super().add(batch)
        self._barren = self._barren + 1 if self._seen.issuperset(batch.cases) else 0
        self._seen.update(batch.cases)
        self._discarded.update(batch.discarded)
        findings, is_exhaustive = self.findings, self.claim.is_exhaustive
        findings.cases, findings.discarded = len(self._seen), len(self._discarded)
        if not is_exhaustive and not self.decisive:  # the last batch may have more than is wanted
            findings.cases = min(findings.cases, self._wanted)
        findings.ran_dry = self._barren >= _BARREN_BATCHES
        is_sampled_out = findings.cases >= self._wanted or findings.ran_dry
        self._has_enough = is_exhaustive or (batch.number != EXHAUSTIVE and is_sampled_out)

    def next_to_run(self, running: Collection[object]) -> int | None:
        number = next(n for n in count(self._next) if n not in running and n not in self._waiting)
        ahead = self._waiting.values()
        may_suffice = (
            self.claim.is_exhaustive
            or any(batch.ends_the_campaign for batch in ahead)
            or len(self._seen) + sum(len(batch.cases) for batch in ahead) >= self._wanted
        )
        return None if self.is_complete or (may_suffice and number != self._next) else number

    @property
    def progress(self) -> str | None:
        is_sampling = not self.claim.is_exhaustive and not self.decisive
        return f"{self.findings.cases:,} of {self._wanted:,} cases" if is_sampling else None


class CubeTree(Agenda):
    """The cubes of a conjecture that are done and those that are open, from the smallest size."""

    def __init__(self, conjecture: Conjecture, log: Log) -> None:
        super().__init__(conjecture, log.job, log)
        self._conjecture = conjecture
        self._sizes = [space.n for space in conjecture.spaces]
        self._arrived: dict[Part, CubeBatch] = {}
        self._begin_size()

    def _begin_size(self) -> None:
        self._open = {Part(n): Fraction(1) for n in self._sizes[:1]}
        """Each open cube's share of the size. The parts of a cube get equal shares."""
        self._refuted: set[Cube] = set()
        self._done = Fraction(0)
        self._pace: tuple[float, Fraction] | None = None

    @property
    def is_complete(self) -> bool:
        stopped = self.decisive or self.findings.undecided or self._conjecture.skipped is not None
        return bool(stopped) or not self._sizes

    def next_to_run(self, running: Collection[object]) -> Part | None:
        self._pace = self._pace or (monotonic(), self._done)
        return next((part for part in reversed(self._open) if part not in running), None)

    def add(self, result: Result) -> None:
        super().add(result)
        if isinstance(result, CubeBatch):
            self._arrived.setdefault(result.part, result)
            # A log with a damaged line holds cubes whose parent is open.
            while ready := next((part for part in self._open if part in self._arrived), None):
                self._close(self._arrived[ready])

    def _close(self, batch: CubeBatch) -> None:
        n, share = batch.part.n, self._open.pop(batch.part)
        whole = self._arrived[Part(n)]
        if batch.formula != whole.formula:
            raise InputError(_CHANGED)
        # In a random order, the cubes that are done say more about those that are not.
        for cube in Random(0).sample(batch.parts, len(batch.parts)):
            self._open[Part(n, cube)] = share / len(batch.parts)
        if not batch.parts:
            self._refuted.add(batch.part.cube)
            self._done += share
        if not self._open:
            cover = Cover(whole.formula, frozenset(self._refuted), whole.encoding)
            self.findings.proofs[n] = cover
            if whole.is_empty:
                self.findings.empty_sizes.append(n)
            else:
                self.findings.cases += 1
            del self._sizes[0]
            self._begin_size()
        if not self._sizes and self.findings.cases:
            self._state_theorem()

    def cut_short(self, reason: str) -> None:
        if not self.decisive:
            self.findings.undecided = f"{reason} ({self.progress})" if self._refuted else reason

    @property
    def progress(self) -> str | None:
        if not self._refuted:
            return None
        cubes = f"{len(self._refuted):,} of {len(self._refuted) + len(self._open):,} cubes so far"
        said = f"n = {self._sizes[0]}: {float(self._done):.1%} done, {cubes}"
        if self._pace and (gained := self._done - self._pace[1]):
            left = (monotonic() - self._pace[0]) * (1 - self._done) / gained
            said += f", about {duration(left)} left"
        return said

    def _state_theorem(self) -> None:
        """Check the covers as replay will, since the log may be about an older formula."""
        covers = self.findings.proofs
        try:
            verify(self._conjecture, covers, require_refutation)
        except Invalid:
            raise InputError(_CHANGED) from None
        witness = Witness(self.claim.id, None, origin=self.job.origin, proofs=covers)
        self.decisive = Batch(witness=PackedWitness.pack(witness))


def duration(seconds: float) -> str:
    for name, unit in {"years": 31_557_600, "days": 86_400, "hours": 3600, "minutes": 60}.items():
        if seconds >= 2 * unit:
            return f"{seconds / unit:,.0f} {name}"
    return f"{seconds:.2g} seconds" if seconds < 10 else f"{seconds:.0f} seconds"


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
