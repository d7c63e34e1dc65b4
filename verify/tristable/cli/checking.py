"""The command that runs claims."""

import atexit
import gc
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tristable.cli.frame import Exit, Output
from tristable.cli.terminal import progress, say
from tristable_encodings.settings import current
from tristable_model.errors import InputError
from tristable_model.formats.atomic import make_folder, require_writable

if TYPE_CHECKING:
    from tristable.reports.data import Run
    from tristable_properties.running.catalogue import Entry

DEFAULT_FOLDER = Path("tristable-out")


def check(
    claims: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID | FILE.py]...", help="By default, all built-in claims."),
    ] = None,
    effort: Annotated[
        Literal["quick", "normal", "deep"], typer.Option(help="How many cases, and how large.")
    ] = "normal",
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help=f"Write reports too. Witnesses go to {DEFAULT_FOLDER} without."
        ),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Processes; by default one a core.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 if any claim has a warning.")
    ] = False,
) -> Output:
    """Run claims, print the ledger, and write a witness for each refutation.

    ```
    tristable check
    tristable check lemma-3.4-2 lemma-4.1 --effort deep --out reports
    tristable check my_conjectures.py
    ```
    """
    from tristable.checking import run_claims

    if out:
        require_writable(make_folder(out) / "report.json")
    find, watch = partial(find_claims, claims or []), partial(progress, "checking")
    run = run_claims(find, effort, out or DEFAULT_FOLDER, jobs, watch)
    return ledger_output(run, with_reports=out is not None, strict=strict)


def find_claims(claims: Sequence[str]) -> "list[Entry]":
    from tristable_properties.running.catalogue import select

    with current().deadline.enforced():  # a user's file may never end
        return select(claims)


def ledger_output(run: "Run", with_reports: bool, strict: bool = False) -> Output:
    from tristable.reports.data import run_to_json
    from tristable.reports.terminal import ledger

    for outcome in run.outcomes:
        if outcome.verdict == "error":
            blame = "the claim's own code failed\n" if outcome.findings.crashed else ""
            say(f"{outcome.id}: {blame}{outcome.message}")
    code, page = _exit_code(run, strict), None
    if with_reports:
        from tristable.reports.folder import write_reports

        try:
            write_reports(run)
            page = run.folder / "index.html"
        except InputError as error:
            say(f"tristable: {error}")
            code = Exit.BAD_INPUT
    if current().deadline.passed:
        atexit.register(gc.freeze)  # collecting garbage on the way out would take half a second
    return Output(lambda: ledger(run, page), lambda: run_to_json(run), code)


def _exit_code(run: "Run", strict: bool) -> Exit:
    outcomes = run.outcomes
    surprises = {outcome.verdict for outcome in outcomes if not outcome.as_expected}
    if "error" in surprises or any(each.witness and not each.witness_path for each in outcomes):
        return Exit.BAD_INPUT
    if surprises - {"unknown"} or (strict and any(outcome.warnings for outcome in outcomes)):
        return Exit.NO
    return Exit.UNDECIDED if surprises else Exit.YES
