"""The ledger as a table for the terminal."""

from collections.abc import Iterator

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from tristable.reports.data import Run
from tristable.reports.words import circumstances, gap_note, replay_command, slack_notes, tally
from tristable_model.formats.words import printable
from tristable_properties.outcome import Outcome

_STYLES = {"proved": "green", "held": "cyan", "refuted": "red", "not-checkable": "dim"}


def ledger(run: Run) -> Group:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    table.add_column("Claim", overflow="fold", min_width=min(_widest_id(run), 40))
    table.add_column("Verdict", no_wrap=True)
    table.add_column("Cases", justify="right", no_wrap=True)
    table.add_column("Scope and closest values")
    for outcome in run.outcomes:
        verdict = Text(outcome.verdict, _STYLES.get(outcome.verdict, "yellow"))
        if not outcome.as_expected:
            verdict.append(f"\nexpected {outcome.expected}", "bold")
        scope = Text(printable(outcome.scope))
        for note in slack_notes(outcome) * (outcome.verdict != "refuted"):
            scope.append(f"\n{printable(note)}", "dim")
        if outcome.gaps:
            scope.append(f"\nrests on a refuted step: {printable(outcome.gaps[0])}", "yellow")
        table.add_row(Text(printable(outcome.id)), verdict, str(outcome.cases or ""), scope)
    summary = f"\n{tally(run.outcomes)}. {circumstances(run)}."
    return Group(table, *(line for each in run.outcomes for line in _details(each)), Text(summary))


def _widest_id(run: Run) -> int:
    return max((len(outcome.id) for outcome in run.outcomes), default=0)


def _details(outcome: Outcome) -> Iterator[Text]:
    if outcome.message or outcome.witness:
        heading = f"\n{printable(outcome.id)}: {outcome.verdict}."
        yield Text.assemble((heading, "bold"), " ", printable(outcome.statement))
        message = "" if outcome.verdict == "error" else outcome.message
        for line in filter(
            None, [*message.split("\n"), gap_note(outcome), replay_command(outcome)]
        ):
            yield Text(f"  {printable(line)}", overflow="ignore", no_wrap=True)
