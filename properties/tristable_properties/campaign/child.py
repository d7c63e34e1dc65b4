"""What a child process does with a task: sample a batch, refute or split a cube, or run a probe."""

import hashlib
from bisect import bisect_left
from dataclasses import replace
from functools import cache, lru_cache
from itertools import accumulate
from operator import mul
from pathlib import Path
from random import Random
from unittest import SkipTest

from tristable_encodings.engines.workers import failures_so_far
from tristable_encodings.evidence.cubes import Cube, Cubes
from tristable_encodings.settings import using
from tristable_encodings.solving.profiles import simpler_counterexamples
from tristable_encodings.solving.proofs import Attempt, attempt_cube
from tristable_model.errors import InputError
from tristable_model.questions import Problem
from tristable_properties.campaign.job import (
    EFFORT,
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
from tristable_properties.diagnostics.watch import Watch
from tristable_properties.language.cases import Case
from tristable_properties.language.claim import Claim
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.running.catalogue import built_in, entries_in, entry_for
from tristable_properties.running.decision import confirm, is_empty
from tristable_properties.running.outcome import Findings
from tristable_properties.running.runner import Plan, explore
from tristable_properties.witnesses.theorems import pack_proof

_MOST_CASES = 100
"""Of one batch. Logs name their batches by number, so this must not change."""

_SHARE_FOR_THE_WHOLE = 10
"""The first attempt keeps only one core busy, so it gets a tenth of the budget; not tuned."""


def run_task(job: Job, task: Task) -> Result:
    """Run a task, and leave nothing in its result that may not pickle."""
    failures = failures_so_far()
    result = _run_batch(job, task) if isinstance(task, int) else _run_on_cubes(job, task)
    witness, skip = result.findings.witness, result.findings.skip
    findings = replace(result.findings, witness=None, skip=skip and SkipTest(str(skip)))
    packed_witness = PackedWitness.pack(witness) if witness else None
    result = replace(result, findings=findings, witness=packed_witness)
    is_undecided = not result.has_passed and not result.ends_the_campaign
    return replace(result, is_worth_retrying=is_undecided and failures_so_far() > failures)


@cache
def _claim_of(job: Job) -> Claim:
    if job.file is None:
        return built_in()[job.claim]
    entry = entry_for(job.claim, job.origin, entries_in(Path(job.file), job.code))
    if entry is None:
        raise InputError(f"it does not declare {job.claim} when a worker runs it", file=job.file)
    return entry.claim.but(id=job.claim)


def _run_batch(job: Job, number: int) -> Batch:
    """Try the cases of one batch. The job and the batch's number fix what it draws."""
    # The first batches are small, so that a slow claim soon has something in its log.
    size, sampled = min(10 * number, _MOST_CASES), number != EXHAUSTIVE
    plan = Plan(EFFORT, size, exhaust=not sampled, draw=sampled, origin=job.origin)
    seed = _digest(f"{job.seed} {number}") if sampled else job.seed
    cases: list[int] = []
    discarded: list[int] = []

    def note(value: object, met: bool) -> None:
        place = f"case {len(cases) + len(discarded)} of batch {number}"
        (cases if met else discarded).append(_digest(_identity(value, place)))

    with using(job.engine, seed):
        findings = explore(_claim_of(job), plan, note)
    return Batch(number, tuple(cases), tuple(discarded), findings=findings)


def _digest(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode(errors="backslashreplace")).digest()[:8])


def _identity(value: object, place: str) -> str:
    """Text that equal cases share in every process. Logs hold its digest, so it must not change.

    An object that prints as its address is equal only to itself, so `place` names it.
    """
    if isinstance(value, Problem):
        return value.fingerprint
    if isinstance(value, Case):
        return _identity((value.instance, value.families, value.source), place)
    if isinstance(value, tuple | list | dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        parts = [_identity(item, place) for item in items]
        in_order = parts if isinstance(value, tuple | list) else sorted(parts)
        return f"{type(value).__name__}({', '.join(in_order)})"
    text = hex(value) if type(value) is int else repr(value)
    return place if " at 0x" in text and not isinstance(value, str) else text


def _run_on_cubes(job: Job, task: Part | Probe) -> Result:
    findings = Findings()
    with using(job.engine, job.seed) as settings, findings.noting_errors():
        result = _size(job, _claim_of(job), task.n).run(task)
        result.findings.engines = set(settings.engines_used)
        return result
    return Batch(findings=findings)


class _Satisfiable(Exception):
    """The cube that is its argument holds a counterexample."""


class _Size:
    """The formula of one size, which a process keeps from task to task."""

    def __init__(self, job: Job, conjecture: Conjecture, n: int) -> None:
        self._job, self._conjecture = job, conjecture
        [self._space] = (each for each in conjecture.spaces if each.n == n)
        conjecture.require_fits()
        with Watch() as watch:
            self._profiles = conjecture.counterexamples(self._space)
        self._slips = dict.fromkeys(watch.slips)
        self._digest = self._profiles.formula.digest()
        self._cubes = Cubes(self._profiles)
        self._attempts: dict[Cube, Attempt] = {}
        self._last_depth: int | None = None

    def _attempt(self, cube: Cube) -> Attempt:
        if cube not in self._attempts:
            budget = self._job.conflicts if cube else self._job.conflicts // _SHARE_FOR_THE_WHOLE
            conflicts = max(budget, 1) if self._cubes.can_split(cube) else None
            pack = pack_proof if self._job.keep_proofs else None
            self._attempts[cube] = attempt_cube(self._cubes.formula(cube), conflicts, pack)
        if self._attempts[cube].satisfiable:
            raise _Satisfiable(cube)
        return self._attempts[cube]

    def _is_refuted(self, cube: Cube) -> bool:
        return self._attempt(cube).satisfiable is False

    def run(self, task: Part | Probe) -> Result:
        try:
            return self._refute_or_split(task) if isinstance(task, Part) else self._probe(task)
        except _Satisfiable as found:
            *_, simplest = simpler_counterexamples(self._profiles, self._cubes.formula(*found.args))
        trial = confirm(self._conjecture, simplest)
        witness = trial.witness(self._job.claim, (), self._job.origin)
        return Batch(findings=Findings(witness=witness, slips=self._slips))

    def _refute_or_split(self, part: Part) -> CubeBatch:
        attempt = self._attempt(part.cube)
        del self._attempts[part.cube]  # only probes come back to a cube, and a proof is large
        parts = () if attempt.satisfiable is False else tuple(self._cubes.split(part.cube))
        if self._job.keep_proofs and not parts and attempt.proof is None:
            # Propagation has ruled out every part, which leaves no proof to keep.
            attempt = attempt_cube(self._cubes.formula(part.cube), None, pack_proof)
        return CubeBatch(
            findings=Findings(slips=self._slips),
            part=part,
            formula=self._digest,
            encoding=self._profiles.version,
            parts=parts,
            solving=attempt.solving,
            checking=attempt.checking,
            is_empty=not part.cube and is_empty(self._conjecture, self._space),
            proof=attempt.proof,
        )

    def _probe(self, probe: Probe) -> CostEstimate:
        rng, widths = Random(f"{self._job.seed} {probe.number}"), []
        path: list[Cube] = [()]
        while self._cubes.can_split(path[-1]) and (parts := self._cubes.split(path[-1])):
            path.append(rng.choice(parts))
            widths.append(len(parts))
        depth = self._first_refuted(path)
        self._last_depth = depth
        *above, cubes = accumulate(widths[:depth], mul, initial=1)  # the cubes at each depth
        seconds = cubes * self._attempt(path[depth]).seconds
        for cube, count in zip(path, above, strict=False):  # each of those uses up its budget
            attempt = self._attempts.get(cube, self._attempt(path[depth - 1]))
            seconds += count * attempt.seconds
        return CostEstimate(probe=probe, cubes=cubes, seconds=seconds)

    def _first_refuted(self, path: list[Cube]) -> int:
        """The depth of the first cube on a path that is refuted within its budget.

        Trying them all would cost too much, so the search starts at the depth of the last probe.
        """
        last = len(path) - 1
        if self._last_depth is None:
            return bisect_left(path, True, hi=last, key=self._is_refuted)
        depth = min(self._last_depth, last)
        while depth < last and not self._is_refuted(path[depth]):
            depth += 1
        while depth and self._is_refuted(path[depth - 1]):
            depth -= 1
        return depth


_size = lru_cache(maxsize=1)(_Size)
