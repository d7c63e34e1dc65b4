"""The ledger for the terminal: what was found, a line for each other claim, and the tally."""

import shlex
import shutil
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from rich.console import Group
from rich.text import Text

from tristable.reports import words
from tristable.reports.data import Run
from tristable_model.words import printable
from tristable_properties.running.outcome import Outcome

_STYLES = {"proved": "green", "held": "cyan", "refuted": "red", "not-checkable": "dim"}


def ledger(run: Run, report: Path | None) -> Group:
    refuted = words.refutations(run.outcomes)
    rest = [each for each in run.outcomes if each.verdict != "refuted"]
    lines = []
    for outcome in [*refuted, *(each for each in rest if not each.as_expected)]:
        lines += [*_finding(run, outcome), Text()]
    lines += _table(run, [each for each in rest if each.as_expected])
    lines.append(_line(f"{words.tally(run.outcomes)}. {words.circumstances(run)}."))
    if report:
        lines.append(_line(f"The report is {report}"))
    if run.is_whole_ledger and refuted:
        lines += map(_line, _for_a_newcomer(run, refuted))
    return Group(*lines)


def _table(run: Run, outcomes: list[Outcome]) -> Iterator[Text]:
    width = min(max((len(each.id) for each in outcomes), default=0), 40)
    sections = words.sections(outcomes)
    for title, members in sections.items():
        if len(sections) > 1:
            yield _line(title, "bold")
        for outcome in members:
            yield from _row(run, outcome, width)
        yield Text()


def _for_a_newcomer(run: Run, refuted: list[Outcome]) -> Iterator[str]:
    """End the whole ledger with what it means, and with what to try next."""
    yield ""
    yield from textwrap.wrap(
        f"In short: {len(refuted)} statements are false as they are worded. A theorem that rests "
        'on one has a gap in its proof, and may still be true. "proved" is for the scope beside '
        'it, and "held" means only that no sample was a counterexample. Try next:',
        width=80,
    )
    program = "tristable"
    if not shutil.which(program) and Path(sys.argv[0]).stem == program:
        program = shlex.quote(sys.argv[0])  # after `make check` it is in .venv, and not on the PATH
    steps = {}
    if path := next(filter(None, map(run.witness, refuted)), None):
        steps[f"show {shlex.quote(path)}"] = "see a counterexample"
        steps[f"replay {shlex.quote(path)}"] = "check it without a solver"
    steps["check YOUR_CLAIMS.py"] = "try claims of your own; the README has examples"
    yield from (f"  {program} {command}  # {purpose}" for command, purpose in steps.items())


def _line(text: str, style: str = "") -> Text:
    return Text(printable(text), style, overflow="ignore", no_wrap=True)


def _finding(run: Run, outcome: Outcome) -> Iterator[Text]:
    heading, *details = words.account(run, outcome, with_traceback=False)
    yield _line(heading, f"bold {_STYLES.get(outcome.verdict, 'yellow')}")
    yield from map(_line, details)


def _row(run: Run, outcome: Outcome, width: int) -> Iterator[Text]:
    notes, is_short = [words.extent(outcome)], len(run.outcomes) <= words.SHORT_LEDGER
    if is_short:
        notes += words.slack_notes(outcome)
    notes += [f"rests on the refuted {step}" for step in outcome.gaps[:1]]
    if outcome.witness_path:
        notes.append(f"see {run.witness(outcome)}")
    row = _line(f"{outcome.id:{width}}  ")
    row.append(f"{outcome.verdict:6}", _STYLES.get(outcome.verdict))
    yield row.append(printable(f"  {'; '.join(notes)}"))
    if is_short:
        yield from (_line(f"  closest case: {path}") for path in run.closest_files(outcome))
    yield from (_line(f"  warning: {each}", "yellow") for each in outcome.warnings)
