"""Running one claim: old witness first, then the exhaustive sources, then samples."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace

from tristable_encodings.certifying import certified
from tristable_encodings.evidence import Evidence
from tristable_encodings.settings import current, using
from tristable_encodings.solving import answer_to
from tristable_model.errors import Fault, Undecided, reason_for
from tristable_model.instance import Instance
from tristable_properties.cases import exact_key, is_opaque, size_of
from tristable_properties.claim import Claim
from tristable_properties.outcome import Closest, Outcome, Verdict, keep_closest
from tristable_properties.sampling import Stop, sample
from tristable_properties.shrinking import shrunk
from tristable_properties.sources import Domain, Effort, Every
from tristable_properties.trial import Trial, attempt, attempt_alone, user_traceback
from tristable_properties.witness import Origin, Witness

_SAMPLES_PER_HUNDRED: dict[Effort, int] = {"quick": 20, "normal": 100, "deep": 1000}
_PROOF_SECONDS = 120


@dataclass(frozen=True)
class Plan:
    effort: Effort = "normal"
    samples: int | None = None
    """In place of the number that the claim and the effort ask for."""
    exhaust: bool = True
    draw: bool = True
    earlier: Witness | None = None
    origin: Origin | None = None


@dataclass(frozen=True)
class Findings:
    """What trying cases brought to light, before it is judged."""

    cases: int
    closest: Closest
    engines: frozenset[str]
    witness: Witness | None
    error: str | None
    undecided: str | None


def expected_verdict(claim: Claim) -> Verdict:
    if claim.body is None:
        return "not-checkable"
    if claim.expected == "refuted":
        return "refuted"
    return "proved" if claim.exists or claim.is_exhaustive else "held"


def run_claim(claim: Claim, plan: Plan) -> Outcome:
    """Check a claim with the engine, seed and deadline in force."""
    return judged(claim, explore(claim, plan), plan.effort)


def explore(
    claim: Claim, plan: Plan, on_case: Callable[[object], None] = lambda _: None
) -> Findings:
    """Try the cases of a plan. `on_case` gets each drawn or listed value that counts."""
    with using() as settings:
        run = _Run(claim, plan, on_case)
        run.explore()
        witness = run.witness()
    engines = frozenset(settings.engines_used)
    return Findings(run.cases, run.closest, engines, witness, run.error, run.undecided)


def judged(claim: Claim, findings: Findings, effort: Effort) -> Outcome:
    verdict, message = _verdict(claim, findings)
    return Outcome(
        claim.id,
        claim.statement,
        claim.source,
        verdict,
        expected_verdict(claim),
        scope_of(claim, effort),
        findings.cases,
        message,
        findings.witness,
        findings.closest,
        tuple(sorted(findings.engines)),
        claim.rests_on,
    )


def _verdict(claim: Claim, findings: Findings) -> tuple[Verdict, str]:
    if claim.body is None:
        return "not-checkable", ""
    if findings.witness:
        return "proved" if claim.exists else "refuted", findings.witness.message
    if findings.error:
        return "error", findings.error
    if findings.undecided is not None:
        return "unknown", findings.undecided
    if not findings.cases:
        return "vacuous", "no case met the hypothesis"
    if claim.exists:
        return "refuted" if claim.is_exhaustive else "unknown", "no case is an example"
    return "proved" if claim.is_exhaustive else "held", ""


def scope_of(claim: Claim, effort: Effort) -> str:
    scopes = [source.scope(effort) for source in claim.over if isinstance(source, Every)]
    scopes += [
        f"samples of {source.description if isinstance(source, Domain) else 'its strategy'}"
        for source in claim.over
        if not isinstance(source, Every)
    ]
    return "; ".join(scopes) or "no finite check decides it"


class _Run:
    def __init__(self, claim: Claim, plan: Plan, on_case: Callable[[object], None]) -> None:
        self.claim, self.plan, self._on_case = claim, plan, on_case
        self.cases = 0
        """Distinct cases that met the hypothesis, up to the first that settled the claim."""
        self.closest: Closest = {}
        self.found: Trial | None = None
        self.error: str | None = None
        self.undecided: str | None = None
        self._fault: Fault | None = None
        self._seen: dict[Hashable, Trial] = {}

    def explore(self) -> None:
        deadline = current().deadline
        try:
            with deadline.enforced():
                deadline.check()
                self._try_sources()
                deadline.check()  # a source that calls `solve` has fewer cases once time is up
                self._shrink()
        except Stop:
            if self._fault:
                raise self._fault from None
        except (Undecided, MemoryError) as error:
            self.undecided = reason_for(error)
        except Fault:
            raise
        except Exception as error:
            self.error = user_traceback(error)

    def _try_sources(self) -> None:
        claim, plan = self.claim, self.plan
        if plan.earlier and self._still_applies(plan.earlier):
            self._try_earlier(plan.earlier.case)
        for source in claim.over:
            if isinstance(source, Every) and plan.exhaust and not self.found:
                any(
                    self._is_wanted(self._judge(value, alone=True))
                    for value in source.at(plan.effort)
                )
        strategies = [source for source in claim.over if not isinstance(source, Every)]
        total = plan.samples or claim.cases * _SAMPLES_PER_HUNDRED[plan.effort] // 100
        for strategy in strategies:
            if plan.draw and not self.found:
                examples = max(-(-total // len(strategies)), 1)
                sample(strategy, self._judge, self._is_wanted, examples, current().seed)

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
        if self._is_wanted(trial):
            self._record(case, trial)
            self.found = trial

    def _is_wanted(self, trial: Trial) -> bool:
        return trial.result == ("passed" if self.claim.exists else "failed")

    def _judge(self, value: object, alone: bool = False) -> Trial:
        key = exact_key(value)
        try:
            current().deadline.check()
            trial = self._seen.get(key)
            if trial is None:
                trial = (attempt_alone if alone else attempt)(self.claim, value, answer_to)
                self._record(value, trial)
                self._seen[key] = trial if self._is_wanted(trial) else _without_data(trial)
        except Fault as fault:
            self._fault = fault
            raise Stop from None
        except Undecided as error:
            self.undecided = str(error)
            raise Stop from None
        if self._is_wanted(trial):
            self.found = trial
        elif trial.result == "error" and not self.found:
            self.error = trial.message
            raise Stop
        return trial

    def _record(self, value: object, trial: Trial) -> None:
        if trial.result == "undecided":
            self.undecided = trial.message
        elif trial.result in ("passed", "failed"):
            if self.found is None:
                self.cases += 1
                self._on_case(value)
            for measured in trial.measurements:
                size = size_of(trial.case) or ("", 0)
                keep_closest(self.closest, (measured.label, *size), measured)

    def _shrink(self) -> None:
        domains = [source for source in self.claim.over if isinstance(source, Domain)]

        def still_settles(case: Instance) -> bool:
            admitted = any(domain.admits(case) for domain in domains)
            return admitted and self._is_wanted(self._judge(case, alone=True))

        if self.found and isinstance(self.found.case, Instance) and self.claim.search is None:
            shrunk(self.found.case, still_settles)

    def witness(self) -> Witness | None:
        if self.found is None:
            return None
        answers = tuple(map(_with_proof_if_in_time, self.found.answers))
        return Witness(
            self.claim.id, self.found.case, answers, self.found.message, self.plan.origin
        )


def _without_data(trial: Trial) -> Trial:
    return replace(trial, case=None, answers=())


def _with_proof_if_in_time(evidence: Evidence) -> Evidence:
    """Without its proof the answer stays in the witness, and replay says that it is unchecked."""
    with suppress(Undecided, MemoryError), using(timeout=_PROOF_SECONDS):
        return certified(evidence)
    return evidence
