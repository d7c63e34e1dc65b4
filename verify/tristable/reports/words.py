"""Sentences about outcomes, shared by every kind of report."""

import shlex
from collections import Counter
from collections.abc import Sequence

from tristable_properties.outcome import Outcome


def replay_command(outcome: Outcome) -> str | None:
    if outcome.witness is None or outcome.witness_path is None:
        return None
    origin = outcome.witness.origin
    files = [outcome.witness_path.as_posix(), *([origin.file] if origin else [])]
    return shlex.join(["tristable", "replay", *files])


def slack_notes(outcome: Outcome) -> list[str]:
    """For each bound, the measured value that came closest to it."""
    return [
        f"{each.label}: {each.value} against {each.relation} {each.bound}, slack {each.slack}"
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
