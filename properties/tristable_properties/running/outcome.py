"""What a run found out about a claim, and the verdict that follows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias

from tristable_encodings.evidence.answers import Proof
from tristable_model.errors import Fault, Undecided, reason_for
from tristable_model.questions import Problem
from tristable_properties.language.claim import Claim
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.language.recorder import Measurement
from tristable_properties.language.sources import Domain, Effort, Every
from tristable_properties.running import exceptions
from tristable_properties.witnesses.theorems import Cover
from tristable_properties.witnesses.witness import Witness

Verdict: TypeAlias = Literal[
    "proved", "held", "refuted", "vacuous", "unknown", "not-checkable", "error"
]

_FEW_CASES = 10
"""Below this, discarding most cases earns a warning. It is a round figure, not tuned."""


@dataclass
class SizeSummary:
    """The cases of one size, such as n = 3."""

    name: str
    size: int
    cases: int = 0
    shares: Counter[str] = field(default_factory=Counter)
    closest: list[Measurement] = field(default_factory=list)


@dataclass
class Findings:
    """What trying the cases showed, in a whole run or in one task of a campaign."""

    cases: int = 0
    """Distinct cases that met the hypothesis, up to the first that settled the claim."""
    climbed: int = 0
    """Further cases that met it, from local search. Only `closest` takes them into account."""
    by_size: dict[tuple[str, int], SizeSummary] = field(default_factory=dict)
    discarded: int = 0
    ran_dry: bool = False
    closest: dict[tuple[str, str, int], Measurement] = field(default_factory=dict)
    """By label, name of the size and size: the measurement that came closest to its bound."""
    shares: Counter[str] = field(default_factory=Counter)
    """For each label of `classify`, how many of the cases have it."""
    slips: dict[str, None] = field(default_factory=dict)
    engines: set[str] = field(default_factory=set)
    witness: Witness | None = None
    error: str | None = None
    crashed: bool = False
    """Whether the error is a traceback, and not a plain refusal such as that of a size."""
    undecided: str | None = None
    skip: BaseException | None = None
    """The exception, such as pytest's, with which the claim skipped itself."""
    proofs: dict[int, Proof | Cover] = field(default_factory=dict)
    """Of a conjecture, by size. Its `cases` are the sizes that were decided and are not empty."""
    empty_sizes: list[int] = field(default_factory=list)

    def warn(self, *slips: str) -> None:
        self.slips.update(dict.fromkeys(slips))

    def keep_if_closest(self, key: tuple[str, str, int], measured: Measurement) -> None:
        candidates = (self.closest.get(key, measured), measured)
        self.closest[key] = min(candidates, key=lambda each: (each.slack, each.value))

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        """Record what ends a block. A fault of ours or an interruption is no finding."""
        try:
            yield
        except (Undecided, MemoryError) as error:
            self.undecided = reason_for(error)
        except BaseException as error:
            if exceptions.is_skip(error):
                self.skip = error
            elif isinstance(error, Fault) or exceptions.ends_the_claim(error):
                raise
            else:
                self.error = exceptions.user_traceback(error)
                self.crashed = exceptions.is_crash(error)


@dataclass(frozen=True)
class Outcome:
    """A claim, its findings, and what `judge` makes of them."""

    claim: Claim
    findings: Findings
    verdict: Verdict
    message: str
    """How the witness violates the claim, why nothing was decided, or a traceback."""
    scope: str
    warnings: tuple[str, ...]
    by_size: list[SizeSummary]
    gaps: tuple[str, ...] = ()
    """The refuted steps that its proof rests on, directly or not, in the order of the proof."""
    witness_path: Path | None = None
    """It is absolute, as are the paths of the closest cases."""

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def cases(self) -> int:
        return self.findings.cases

    @property
    def witness(self) -> Witness | None:
        return self.findings.witness

    @property
    def is_conjecture(self) -> bool:
        return isinstance(self.claim, Conjecture)

    @property
    def holds(self) -> bool:
        return self.verdict in ("held", "proved")

    @property
    def expected(self) -> Verdict:
        claim = self.claim
        if self.verdict == "not-checkable":
            return self.verdict
        if claim.expected == "refuted" or (claim.may_fail and self.verdict == "refuted"):
            return "refuted"
        return "proved" if claim.exists or claim.is_exhaustive else "held"

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected

    @property
    def smallest_slacks(self) -> dict[str, Measurement]:
        """For each bound, the measurement that came closest at any size."""
        return closest_by_label(self.findings.closest.values())

    @property
    def closest_case(self) -> Problem | None:
        """If the claim holds, the case that came closest to any of its bounds."""
        closest = min(self.smallest_slacks.values(), key=lambda each: each.slack, default=None)
        return closest.case if closest and self.holds else None


def closest_by_label(measurements: Iterable[Measurement]) -> dict[str, Measurement]:
    by_slack = sorted(measurements, key=lambda each: each.slack, reverse=True)
    return dict(sorted({each.label: each for each in by_slack}.items()))


def judge(claim: Claim, findings: Findings, effort: Effort) -> Outcome:
    verdict, message = _verdict(claim, findings)
    if verdict == "not-checkable":
        scope = message or "no finite check decides it"
    else:
        scope = "; ".join([*_sources(claim, effort), *_remarks(findings)])
    warnings = _warnings(claim, findings, verdict)
    by_size = [
        replace(summary, closest=[m for key, m in findings.closest.items() if key[1:] == size])
        for size, summary in sorted(findings.by_size.items())
    ]
    return Outcome(claim, findings, verdict, message, scope, warnings, by_size)


def _verdict(claim: Claim, findings: Findings) -> tuple[Verdict, str]:
    if findings.witness and findings.witness.proofs:
        return ("refuted", "no profile is an example") if claim.exists else ("proved", "")
    if findings.witness:
        message = findings.witness.message + _proved_so_far(claim, findings)
        return "proved" if claim.exists else "refuted", message
    if claim.skipped is not None or findings.skip:
        reason = claim.skipped or str(findings.skip or "")
        return "not-checkable", f"skipped: {reason or 'no reason given'}"
    if claim.body is None:
        return "not-checkable", ""
    if findings.error:
        return "error", findings.error
    if findings.undecided is not None:
        return "unknown", findings.undecided + _proved_so_far(claim, findings)
    return _verdict_if_unsettled(claim, findings.cases)


def _proved_so_far(claim: Claim, findings: Findings) -> str:
    sizes = ", ".join(map(str, findings.proofs))
    shown = "there is no example" if claim.exists else "it is proved"
    return f"\n{shown} for n = {sizes}" if sizes else ""


def _verdict_if_unsettled(claim: Claim, cases: int) -> tuple[Verdict, str]:
    """The verdict of a run that came to its end, with no case that settled the claim."""
    if not cases:
        return "vacuous", "no case met the hypothesis"
    if claim.exists:
        return "refuted" if claim.is_exhaustive else "unknown", "no case is an example"
    return "proved" if claim.is_exhaustive else "held", ""


def _sources(claim: Claim, effort: Effort) -> Iterator[str]:
    sampled = []
    for source in claim.over:
        if isinstance(source, Every):
            yield source.scope(effort)
        else:
            sampled.append(source.description if isinstance(source, Domain) else "its strategy")
    if sampled:
        yield f"samples of {'; '.join(dict.fromkeys(sampled))}"
    if isinstance(claim, Conjecture):
        yield claim.scope


def _remarks(findings: Findings) -> Iterator[str]:
    if findings.climbed:
        yield f"{findings.climbed:,} more by local search, which proves nothing"
    if sizes := ", ".join(map(str, findings.empty_sizes)):
        yield f"no profile meets the hypothesis at n = {sizes}"
    if covers := [each.cubes for each in findings.proofs.values() if isinstance(each, Cover)]:
        yield f"cubes refuted by checked proofs: {sum(map(len, covers)):,}"
    if findings.ran_dry:
        yield "further draws gave no new case"
    if findings.discarded:
        yield f"the hypothesis discarded {findings.discarded:,}"


def _warnings(claim: Claim, findings: Findings, verdict: Verdict) -> tuple[str, ...]:
    found = [*claim.slips(), *findings.slips]
    cases, discarded = findings.cases, findings.discarded
    if verdict in ("held", "proved") and not claim.exists and cases < min(discarded, _FEW_CASES):
        total = cases + discarded
        found.append(f"the hypothesis discarded {discarded:,} of {total:,} cases, and left {cases}")
    return tuple(dict.fromkeys(found))
