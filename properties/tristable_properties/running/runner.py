"""Running one claim: its old witness, the exhaustive sources, samples, and then local search."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, product
from math import ceil
from random import Random
from typing import Any, TypeAlias

from hypothesis.errors import Flaky

from tristable_encodings.evidence.answers import Evidence
from tristable_encodings.settings import StrictOracle, current, using
from tristable_encodings.solving.proofs import certify
from tristable_encodings.solving.solve import answer_to
from tristable_model.deadline import heeding_interruptions
from tristable_model.errors import Undecided
from tristable_model.instance import Instance
from tristable_model.questions import Problem
from tristable_properties.language.cases import exact_key, is_opaque, is_plain, size_of, snapshot
from tristable_properties.language.claim import Claim
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.language.sources import Domain, Effort, Every
from tristable_properties.running.decision import counterexamples
from tristable_properties.running.outcome import Findings, Outcome, SizeSummary, judge
from tristable_properties.running.sampling import Choices, Judgement, sample
from tristable_properties.running.shrinking import simplify
from tristable_properties.running.trial import Trial, attempt, attempt_alone
from tristable_properties.running.worst_case import Climb
from tristable_properties.witnesses.witness import Origin, Witness

OnCase: TypeAlias = Callable[[object, bool], None]
"""Is called with each distinct value, and with whether it met the hypothesis."""

_SAMPLES_PER_HUNDRED: dict[Effort, int] = {"quick": 20, "normal": 100, "deep": 1000}
_PROOF_SECONDS = 120
"""The wait for one proof, after which an answer is stored without. A round figure, not tuned."""
_STEPS_PER_CLIMBED_CASE = 10
"""Ends local search even if the hypothesis discards most cases. A round figure, not tuned."""
_FLAKY = "the claim or its strategy does not do the same thing twice, so the run was cut short"


@dataclass(frozen=True)
class Plan:
    effort: Effort = "normal"
    samples: int | None = None
    """In place of the number that the claim and the effort ask for."""
    exhaust: bool = True
    draw: bool = True
    shrink: bool = True
    climb: bool = False
    earlier: Witness | None = None
    origin: Origin | None = None


def run_claim(claim: Claim, plan: Plan) -> Outcome:
    """Check a claim with the engine, seed and deadline in force."""
    with using(seed=claim.seed, timeout=claim.timeout):
        return judge(claim, explore(claim, replace(plan, climb=True)), plan.effort)


def explore(claim: Claim, plan: Plan, on_case: OnCase = lambda *_: None) -> Findings:
    """Try the cases of a plan."""
    run = _Run(claim, plan, on_case)
    with using() as settings, heeding_interruptions():
        if claim.body and claim.skipped is None:
            run.guard(run.find_and_shrink)
            if run.found:
                run.guard(run.confirm)
        run.findings.witness = run.witness()
    run.findings.engines = set(settings.engines_used)
    return run.findings


class _Broken(Exception):
    """Ends the search, once the findings hold the error of the claim's own code."""


class _Run:
    def __init__(self, claim: Claim, plan: Plan, on_case: OnCase) -> None:
        self.claim, self.plan, self._on_case = claim, plan, on_case
        self.findings = Findings()
        self.found: Trial | None = None
        self._domains = [source for source in claim.over if isinstance(source, Domain)]
        self._seen: dict[Hashable, Trial] = {}
        self._tried = 0
        """Distinct cases that were not discarded, undecided ones included."""
        self._is_climbing = False

    def guard(self, step: Callable[[], None]) -> None:
        """Take a step under the deadline. An error that leaves a case standing is a warning."""
        deadline, findings = current().deadline, self.findings
        # A source that got an undecided answer would pass for one with fewer cases.
        oracle = StrictOracle(answer_to)
        with findings.noting_errors(), deadline.enforced(), using(oracle=oracle), suppress(_Broken):
            deadline.check()
            step()
        if oracle.cause and findings.undecided is None:
            findings.undecided = oracle.reason
        if self.found and findings.error:
            lines = findings.error.splitlines()
            cause = lines[-1] if findings.crashed else lines[0]  # a traceback ends with its cause
            findings.warn(f"an error came up after its witness was found: {cause}")
            findings.error, findings.crashed = None, False

    def find_and_shrink(self) -> None:
        try:
            self._try_sources()
            current().deadline.check()
            self._shrink()
        except Flaky as error:
            self.findings.error = f"{_FLAKY}\n{type(error).__name__}: {error}"
            self.findings.crashed = False
            if self.found and not is_plain(self.found.case):  # it cannot be tried again
                self.found = None

    def _try_sources(self) -> None:
        claim, plan = self.claim, self.plan
        if isinstance(claim, Conjecture):
            self._decide(claim)
            return
        if plan.earlier and self._still_applies(plan.earlier):
            self._try_earlier(plan.earlier.case)
        listed = (source.at(plan.effort) for source in claim.over if isinstance(source, Every))
        if plan.exhaust and not self.found:
            for value in chain(claim.examples, chain.from_iterable(listed)):
                if self._judge(value).settles:
                    break
        if plan.draw:
            hundreds = claim.cases * _SAMPLES_PER_HUNDRED[plan.effort]
            listed_cases = self._tried
            self._sample(plan.samples or max(hundreds // 100, 1))
            if plan.climb and not claim.exists:
                self._climb(self._tried - listed_cases)

    def _decide(self, conjecture: Conjecture) -> None:
        if any(self._judge(example).settles for example in conjecture.examples):
            return
        for trial in counterexamples(conjecture, self.findings):
            self._record(trial.case, trial)
            self.found = trial

    def _sample(self, cases: int) -> None:
        """Share the cases among the strategies, until a round brings one no new case."""
        strategies = [source for source in self.claim.over if not isinstance(source, Every)]
        goal, seed = self._tried + cases, current().seed
        while strategies and not self.found and self._tried < goal:
            fruitful = []
            for place, strategy in enumerate(strategies):
                before = self._tried
                share = ceil((goal - before) / (len(strategies) - place))
                if share > 0 and not self.found:
                    sample(strategy, self._judge, share, seed, self.plan.shrink)
                if self._tried > before or share <= 0:
                    fruitful.append(strategy)
            strategies, seed = fruitful, seed + 1
            self.findings.ran_dry = not strategies and not self.found

    def _climb(self, cases: int) -> None:
        """Try so many more cases, by local search from the closest one of each bound and size."""
        self._is_climbing = True
        rng, goal = Random(current().seed), self._tried + cases
        climbs: list[tuple[Climb, Domain[Any], str]] = []
        for start, domain in product(self.findings.closest.values(), self._domains):
            if isinstance(start.case, Instance) and domain.moves and domain.admits(start.case):
                climb = Climb(start.case, start.slack, domain.moves, rng)
                climbs.append((climb, domain, start.label))
        for _ in range(_STEPS_PER_CLIMBED_CASE * cases):
            if self.found or self._tried >= goal or not climbs:
                return
            climbs.sort(key=lambda each: each[0].value)
            # The closest get most steps, and large sizes few, since each step there costs more.
            weights = [1 / (rank * each[0].instance.n or 1) for rank, each in enumerate(climbs, 1)]
            [chosen] = rng.choices(climbs, weights)
            climb, domain, label = chosen
            if not climb.step(partial(self._is_new_in, domain), partial(self._slack, label)):
                climbs.remove(chosen)

    def _is_new_in(self, domain: Domain[Any], case: Instance) -> bool | None:
        return case not in self._seen and domain.admits(case)

    def _slack(self, label: str, case: Instance) -> Fraction | None:
        trial = self._judge(case).trial
        slacks = (each.slack for each in trial.measurements if each.label == label)
        return min(slacks, default=None) if trial.result == "passed" else None

    def _still_applies(self, earlier: Witness) -> bool:
        """A case from an earlier version of the claim may lie outside what it now speaks about."""
        if is_opaque(earlier.case):
            return False
        try:
            covered = self.claim.covers(earlier.case)
        except Exception:
            return False
        return earlier.origin == self.plan.origin if covered is None else covered

    def _try_earlier(self, case: object) -> None:
        trial = attempt_alone(self.claim, case, answer_to, searched=True)
        if self._settles(trial):
            self._record(case, trial)
            self.found = trial

    def _settles(self, trial: Trial) -> bool:
        return trial.result == ("passed" if self.claim.exists else "failed")

    def _judge(self, value: object, choices: Choices | None = None) -> Judgement:
        """Try the claim on a value. `choices` is given when Hypothesis is drawing the values."""
        current().deadline.check()
        key = exact_key(value)
        drawn_before = choices() if choices else None
        trial = self._seen.get(key) if is_plain(value) else None
        if trial is None:
            trial = (attempt if choices else attempt_alone)(self.claim, value, answer_to)
        if choices and choices() != drawn_before:  # the body drew more, which is part of the case
            key = value = choices()
        is_new, settles = key not in self._seen, self._settles(trial)
        if is_new:
            self._record(value, trial)
            light = replace(trial, case=None, answers=(), attachments=())
            self._seen[key] = trial if settles else light
        if settles:
            self.found = trial
        elif trial.result == "undecided":
            self.findings.undecided = trial.message
        elif trial.result == "error":
            self.findings.error, self.findings.crashed = trial.message, trial.crashed
            if not self.found:  # or else shrinking goes on
                raise _Broken
        return Judgement(trial, is_new, settles)

    def _record(self, value: object, trial: Trial) -> None:
        findings, met = self.findings, trial.result in ("passed", "failed")
        findings.warn(*trial.slips)
        self._tried += trial.result != "unmet"
        if self.found is None and self._is_climbing:
            findings.climbed += met
        elif self.found is None and (met or trial.result == "unmet"):
            self._count(trial, met)
            self._on_case(value, met)
        if met:
            size = size_of(trial.case) or ("", 0)
            case = next((each for each in (value, trial.case) if isinstance(each, Problem)), None)
            for measured in trial.measurements:
                findings.keep_if_closest((measured.label, *size), replace(measured, case=case))

    def _count(self, trial: Trial, met: bool) -> None:
        findings = self.findings
        if not met:
            findings.discarded += 1
            return
        counts: list[Findings | SizeSummary] = [findings]
        if size := size_of(trial.case):
            counts.append(findings.by_size.setdefault(size, SizeSummary(*size)))
        for each in counts:
            each.cases += 1
            each.shares.update({label: int(has) for label, has in trial.classes.items()})

    def _shrink(self) -> None:
        def still_settles(case: Instance) -> bool:
            return any(each.admits(case) for each in self._domains) and self._judge(case).settles

        case = self.found.case if self.found else None
        if isinstance(case, Instance) and self.plan.shrink and self.claim.search is None:
            simplify(case, still_settles)

    def confirm(self) -> None:
        """Try the case once more, alone, as replay will. That also brings out its notes."""
        first = self.found
        if first is None or isinstance(self.claim, Conjecture) or not is_plain(first.case):
            return
        again = attempt_alone(self.claim, snapshot(first.case), answer_to, searched=True)
        if self._settles(again):
            self.found = again
        elif again.result != "undecided":
            self.found = None
            self.findings.error = f"{_FLAKY}\nOne case gave two results. The first: {first.message}"

    def witness(self) -> Witness | None:
        if self.found is None:
            findings, claim = self.findings, self.claim
            is_proved = isinstance(claim, Conjecture) and len(findings.proofs) == len(claim.spaces)
            if is_proved and findings.cases:
                return Witness(claim.id, None, origin=self.plan.origin, proofs=findings.proofs)
            return None
        answers = tuple(map(_add_proof, self.found.answers))
        return self.found.witness(self.claim.id, answers, self.plan.origin)


def _add_proof(evidence: Evidence) -> Evidence:
    """Add a proof to an answer. If that takes too long, replay will call it unchecked."""
    with suppress(Undecided, MemoryError), using(timeout=_PROOF_SECONDS):
        return certify(evidence)
    return evidence
