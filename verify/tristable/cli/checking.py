"""The commands that run claims and re-check their witnesses."""

import atexit
import gc
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tristable.cli.frame import Exit, Output
from tristable.cli.options import require_one_standard_input
from tristable.cli.terminal import progress, say
from tristable_encodings.settings import current
from tristable_model.errors import InputError
from tristable_model.formats.atomic import make_folder, require_writable
from tristable_model.formats.words import printable

if TYPE_CHECKING:
    from tristable.replaying import Replay
    from tristable.reports.data import Run
    from tristable_properties.catalogue import Entry
    from tristable_properties.outcome import Outcome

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
) -> Output:
    """Run claims, print the ledger, and write a witness for each refutation.

    ```
    tristable check
    tristable check lemma-3.4-2 lemma-4.1 --effort deep --out reports
    tristable check my_conjectures.py
    ```
    """
    from tristable_properties.ledger import run_all

    entries = selected(claims or [])
    if out:
        require_writable(make_folder(out) / "report.json")
    with progress("checking", len(entries)) as step:
        folder = out or DEFAULT_FOLDER
        outcomes = run_all(entries, effort, folder, jobs, lambda o: step(f"{o.id}: {o.verdict}"))
    return ledger_output(entries, outcomes, effort, out)


def selected(claims: Sequence[str]) -> "list[Entry]":
    from tristable_properties.catalogue import select

    with current().deadline.enforced():  # a user's file may never end
        return select(claims)


def ledger_output(
    entries: "Sequence[Entry]",
    outcomes: "Sequence[Outcome]",
    effort: str,
    out: Path | None,
    campaign_cases: int | None = None,
) -> Output:
    from tristable.reports.data import Run, run_to_json
    from tristable.reports.terminal import ledger

    run = Run(outcomes, effort, current().seed, current().engine, entries, campaign_cases)
    for outcome in outcomes:
        if outcome.verdict == "error":
            say(f"{outcome.id}: the claim's own code failed\n{outcome.message}")
    if out:
        with progress("writing the reports"):
            _write_reports(run, out)
    if current().deadline.passed:
        atexit.register(gc.freeze)  # collecting garbage on the way out would take half a second
    surprises = {outcome.verdict for outcome in outcomes if not outcome.as_expected}
    code = Exit.YES
    if surprises:
        code = Exit.UNDECIDED if surprises == {"unknown"} else Exit.NO
    code = Exit.BAD_INPUT if "error" in surprises else code
    return Output(lambda: ledger(run), lambda: run_to_json(run), code)


def _write_reports(run: "Run", folder: Path) -> None:
    from tristable.reports.files import write_reports
    from tristable.reports.open_problems import open_problems_for

    try:
        open_problems = open_problems_for(run, folder)
    except InputError as error:  # that is no reason to lose the report of a long run
        say(f"tristable: the page leaves out the open problems: {error}")
        open_problems = None
    write_reports(run, folder, open_problems)


def replay(
    files: Annotated[
        list[str],
        typer.Argument(metavar="WITNESS...", help="Also the FILE.py of a claim of your own."),
    ],
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 3 if any part could not be checked.")
    ] = False,
) -> Output:
    """Check witnesses again with plain code and a proof checker, importing no solver.

    ```
    tristable replay tristable-out/witnesses/*.json
    tristable replay tristable-out/witnesses/my_claim.json my_conjectures.py
    ```
    """
    from tristable import replaying

    require_one_standard_input(*files)
    claim_files = [name for name in files if name.endswith(".py")]
    # A pattern such as witnesses/* also matches the proofs, which their witnesses lead to.
    witnesses = [name for name in files if not name.endswith((".py", ".drat"))]
    if not witnesses:
        raise InputError("no witness file was given")
    with progress("replaying"):
        results = {name: replaying.replay(name, claim_files) for name in witnesses}
    valid = all(result.valid for result in results.values())
    complete = all(result.complete for result in results.values())
    entries = [{"file": name, "valid": each.valid} | vars(each) for name, each in results.items()]
    return Output(
        lambda: "".join(
            f"{printable(line)}\n" for item in results.items() for line in _lines(*item)
        ),
        lambda: {"valid": valid, "complete": complete, "witnesses": entries},
        Exit.NO if not valid else Exit.UNDECIDED if strict and not complete else Exit.YES,
    )


def _lines(file: str, result: "Replay") -> Iterator[str]:
    if not result.valid:
        yield f"{file}: invalid: {result.problem}"
        return
    yield f"{file}: valid" + ("" if result.complete else " as far as it could be checked")
    yield from (f"  checked: {fact}" for fact in result.checked)
    yield from (f"  not checked: {fact}" for fact in result.unchecked)
