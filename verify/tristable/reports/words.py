"""Sentences about outcomes, shared by every kind of report."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tristable.reports.data import Run
from tristable_model.formats.writers import dumps, write_marriage
from tristable_model.instance import Instance
from tristable_model.questions import Problem
from tristable_model.words import counted, printable
from tristable_properties.language.cases import Case, printed, problems_in
from tristable_properties.running.outcome import Outcome, closest_by_label

RELATIONS = {">=": "≥", "<=": "≤"}
WHAT_A_REFUTATION_SHOWS = (
    "A witness refutes the statement as it is worded here. A theorem that rests on it is left "
    "with a gap in its proof, and may still be true."
)
# Both are about what fits on a screen.
SHORT_LEDGER = 10
_TYPED_CHARACTERS = 4000


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def headline(outcomes: Sequence[Outcome]) -> str:
    refuted, total = sum(each.verdict == "refuted" for each in outcomes), len(outcomes)
    if total == 1:
        return f"{outcomes[0].id}: {outcomes[0].verdict}"
    if refuted:
        return f"{refuted} of {total} claims {'is' if refuted == 1 else 'are'} refuted"
    if unsettled := sum(each.verdict in ("unknown", "error", "vacuous") for each in outcomes):
        return f"{unsettled} of {total} claims {'is' if unsettled == 1 else 'are'} not decided"
    return f"None of {total} claims is refuted"


def circumstances(run: Run) -> str:
    extent = "" if run.campaign is None else " ".join(["campaign", *run.campaign])
    engine = "No solver" if run.engines == "none" else f"Engine {run.engines}"
    return f"{engine}, {extent or f'effort {run.effort}'}, seed {run.seed}"


def sections(outcomes: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    """Group the outcomes by the source of their claims. A short ledger is one section."""
    found: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        title = outcome.claim.section if len(outcomes) > SHORT_LEDGER else ""
        found.setdefault(title, []).append(outcome)
    return found


def refutations(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The refuted claims: surprises, then results, then the steps of their proofs."""
    refuted = [each for each in outcomes if each.verdict == "refuted"]
    return sorted(refuted, key=lambda each: (each.as_expected, not each.claim.rests_on))


def slack_notes(outcome: Outcome) -> list[str]:
    """For each bound, the measured value that came closest to it at a size that is not trivial."""
    closest = outcome.findings.closest
    telling = [each for (_, name, size), each in closest.items() if size > 1 or not name]
    return [
        f"{label}: {each.value} against {RELATIONS[each.relation]} {each.bound}, slack {each.slack}"
        for label, each in closest_by_label(telling).items()
    ]


def shares(outcome: Outcome) -> list[str]:
    counts = outcome.findings.shares
    return [f"{100 * count // outcome.cases}% {label}" for label, count in counts.items()]


def extent(outcome: Outcome) -> str:
    """How many cases, of what kind, and from where."""
    if outcome.is_conjecture or not outcome.cases:
        return outcome.scope
    cases = ", ".join([counted(outcome.cases, "case"), *shares(outcome)])
    return f"{cases}; {outcome.scope}"


def account(run: Run, outcome: Outcome, with_traceback: bool = True) -> Iterator[str]:
    """All that a person needs to know of an outcome: a heading, and indented lines."""
    yield f"{outcome.id}: {outcome.verdict}. {outcome.claim.statement}"
    is_silent = outcome.findings.crashed and not with_traceback
    lines = ["the claim's own code failed"] if is_silent else outcome.message.split("\n")
    if not outcome.witness or outcome.witness.proofs:
        if outcome.verdict not in ("error", "not-checkable"):
            lines.append(extent(outcome))
    elif outcome.witness.origin or not outcome.as_expected:
        lines += _typed(outcome.witness.case)
    lines += [f"closest case: {path}" for path in run.closest_files(outcome)]
    lines += [gap_note(outcome) or "", *(f"warning: {each}" for each in outcome.warnings)]
    if not outcome.as_expected:
        lines.append(f"{outcome.expected} was expected")
    yield from (f"  {line}" for line in [*lines, run.replay_command(outcome)] if line)


def _typed(case: object) -> list[str]:
    """A case as a person would type it, unless it is too long to read."""
    problems = list(dict.fromkeys(problems_in(case)))
    lines = [] if isinstance(case, Case | Problem) else [f"the case is {printed(case)[:500]}"]
    for problem in problems:
        is_small = not isinstance(problem, Instance) or problem.stored_count < _TYPED_CHARACTERS
        if is_small and len(text := dumps(problem)) <= _TYPED_CHARACTERS:
            lines += [f"  {line}" for line in text.splitlines()]
        else:
            lines.append("the instance is too long to print; `tristable show` abridges a witness")
    if isinstance(case, Case):
        lines.append(f"the families are {', '.join(write_marriage(case.families).splitlines())}")
    return lines


def gap_note(outcome: Outcome) -> str | None:
    if not outcome.gaps:
        return None
    first, *others = outcome.gaps
    later = f"; also refuted: {', '.join(others)}" if others else ""
    return f"the first step of its proof that fails is {first}{later}"


def tally(outcomes: Sequence[Outcome]) -> str:
    counts = Counter(outcome.verdict for outcome in outcomes).most_common()
    surprises = sum(not outcome.as_expected for outcome in outcomes)
    ending = f"{surprises} not as expected" if surprises else "all as expected"
    if warnings := sum(len(outcome.warnings) for outcome in outcomes):
        ending += f", with {counted(warnings, 'warning')}"
    return f"{', '.join(f'{count} {verdict}' for verdict, count in counts)}: {ending}"
