"""Sentences about outcomes, shared by every kind of report."""

import shlex
from collections import Counter
from collections.abc import Sequence

from tristable.reports.data import Run
from tristable_model.formats.words import printable
from tristable_properties.outcome import Outcome

RELATIONS = {">=": "≥", "<=": "≤"}
WHAT_A_REFUTATION_SHOWS = (
    "A witness refutes the statement as it is worded here. A theorem that rests on it is left "
    "with a gap in its proof, and may still be true."
)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def headline(outcomes: Sequence[Outcome]) -> str:
    refuted, total = sum(each.verdict == "refuted" for each in outcomes), len(outcomes)
    if total == 1:
        return f"The verdict is: {outcomes[0].verdict}"
    if refuted:
        return f"{refuted} of {total} claims {'is' if refuted == 1 else 'are'} refuted"
    if unsettled := sum(each.verdict in ("unknown", "error", "vacuous") for each in outcomes):
        return f"{unsettled} of {total} claims {'is' if unsettled == 1 else 'are'} not decided"
    return f"None of {total} claims is refuted"


def circumstances(run: Run) -> str:
    extent = f"a campaign of {run.campaign_cases:,} cases" if run.campaign_cases else ""
    return f"Engine {run.engines}, {extent or f'effort {run.effort}'}, seed {run.seed}"


def refutations(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The refuted claims: surprises, then results, then the steps of their proofs."""
    refuted = [each for each in outcomes if each.verdict == "refuted"]
    return sorted(refuted, key=lambda each: (each.as_expected, not each.rests_on))


def replay_command(outcome: Outcome) -> str | None:
    if outcome.witness is None or outcome.witness_path is None:
        return None
    origin = outcome.witness.origin
    files = [outcome.witness_path.as_posix(), *([origin.file] if origin else [])]
    return shlex.join(["tristable", "replay", *files])


def slack_notes(outcome: Outcome) -> list[str]:
    """For each bound, the measured value that came closest to it."""
    return [
        f"{each.label}: {each.value} against {RELATIONS[each.relation]} {each.bound}"
        f", slack {each.slack}"
        for each in outcome.smallest_slacks.values()
    ]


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
    return f"{', '.join(f'{count} {verdict}' for verdict, count in counts)}: {ending}"
