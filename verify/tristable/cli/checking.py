"""The commands that run claims: `check`, and for long runs `campaign`."""

import atexit
import gc
from collections.abc import Sequence
from contextlib import chdir
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tristable.cli.command import Output
from tristable.cli.exits import Exit
from tristable.cli.terminal import progress, say
from tristable_encodings.settings import current
from tristable_model.errors import InputError
from tristable_model.formats.files import make_folder, require_writable, write_atomically
from tristable_model.formats.strict_json import FORMAT, dump_object

# What runs claims is imported late, so that --help is quick and --timeout counts the loading.
if TYPE_CHECKING:
    from tristable.reports.data import Run
    from tristable_properties.campaign.agenda import Estimate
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
    find, watch = partial(_find_claims, claims or []), partial(progress, "checking")
    run = run_claims(find, effort, out or DEFAULT_FOLDER, jobs, watch)
    return _ledger_output(run, with_reports=out is not None, strict=strict)


def _find_claims(claims: Sequence[str]) -> "list[Entry]":
    from tristable_properties.running.catalogue import select

    with current().deadline.enforced():  # a user's file may never end
        return select(claims)


def _ledger_output(run: "Run", with_reports: bool, strict: bool = False) -> Output:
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


def campaign(
    claims: Annotated[
        list[str], typer.Argument(metavar="ID | FILE.py...", help="Claims and conjectures.")
    ],
    cases: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Distinct cases for a claim. Raise it to go on."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the logs, witnesses and reports.")
    ] = None,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Only tell what a conjecture would cost.")
    ] = False,
    conflicts: Annotated[
        int | None,
        typer.Option(min=1, max=10**9, metavar="N", help="Split a cube after so many (200,000)."),
    ] = None,
    keep_proofs: Annotated[
        bool, typer.Option("--keep-proofs", help="Store each cube's proof, for replay to check.")
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, max=1024, metavar="J", help="Local processes; by default one a core."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler of your own.")
    ] = None,
) -> Output:
    """Sample a claim at length, or decide a conjecture cube by cube, on Dask.

    After any interruption, the same command continues.

    ```
    tristable campaign lemma-4.1 --cases 100000 --out runs/lemma-4.1
    tristable campaign my_conjecture.py --estimate --timeout 300
    tristable campaign my_conjecture.py --out runs/mine --scheduler tcp://head:8786
    ```
    """
    _require_a_cluster(jobs, scheduler)
    from tristable.reports.data import Run
    from tristable_properties.campaign.job import CONFLICTS, EFFORT
    from tristable_properties.campaign.loop import Campaign, lock_folder
    from tristable_properties.running.outcome import Outcome

    with chdir(Path.cwd()):  # a user's file may leave it
        entries = _find_claims(claims)
    _require_fitting_options(entries, cases, estimate, conflicts, keep_proofs)
    plan = Campaign(out or DEFAULT_FOLDER, conflicts or CONFLICTS, keep_proofs, scheduler, jobs)
    options = _spell_options(cases, conflicts, keep_proofs)

    def report(outcomes: list[Outcome]) -> Output:
        run = Run(outcomes, EFFORT, current().seed, current().engine, entries, plan.folder, options)
        return _ledger_output(run, with_reports=out is not None)

    if estimate:
        if out:
            require_writable(make_folder(out) / "estimate.json")
        with progress("probing") as say:
            found = plan.estimate(entries[0], say)
        if isinstance(found, Outcome):
            return report([found])
        return _estimate_output(entries[0].claim.id, found, plan.conflicts, out)
    if out is None:
        raise InputError("a campaign needs --out DIR, where it keeps the log to continue from")
    with lock_folder(out):
        require_writable(out / "report.json")
        with progress("starting") as say:
            outcomes = plan.run(entries, cases, say)
        return report(outcomes)


def _require_a_cluster(jobs: int | None, scheduler: str | None) -> None:
    if jobs and scheduler is not None:
        raise InputError("--jobs is for a local cluster, and --scheduler for your own; choose one")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    if not all(map(find_spec, ("dask", "distributed"))):
        raise InputError(
            "campaigns need Dask, which comes with the extra 'cluster': "
            "in a clone of tristable, run pip install '.[cluster]'"
        )


def _spell_options(cases: int | None, conflicts: int | None, keep_proofs: bool) -> list[str]:
    given = {"--cases": cases, "--conflicts": conflicts}
    options = [word for flag, value in given.items() if value for word in (flag, str(value))]
    return [*options, "--keep-proofs"] if keep_proofs else options


def _require_fitting_options(
    entries: "list[Entry]",
    cases: int | None,
    estimate: bool,
    conflicts: int | None,
    keep_proofs: bool,
) -> None:
    from tristable_properties.language.conjecture import Conjecture

    sampled = [each.claim.id for each in entries if not isinstance(each.claim, Conjecture)]
    if estimate and (sampled or len(entries) > 1):
        names = ", ".join(each.claim.id for each in entries)
        raise InputError(f"--estimate takes one conjecture and nothing else, but here are: {names}")
    if sampled and cases is None:
        raise InputError(f"the claim {sampled[0]} is sampled, so it needs --cases N")
    if cases is not None and not sampled:
        raise InputError("a conjecture is decided for all profiles, so it takes no --cases")
    if (conflicts or keep_proofs) and len(sampled) == len(entries):
        flag = "--conflicts" if conflicts else "--keep-proofs"
        raise InputError(f"{flag} is for the cubes of a conjecture, and there is none here")
    if keep_proofs and estimate:
        raise InputError("--estimate proves nothing, so it does not go with --keep-proofs")


def _estimate_output(claim: str, estimate: "Estimate", conflicts: int, out: Path | None) -> Output:
    about = {"format": FORMAT, "kind": "estimate", "claim": claim, "conflicts": conflicts}
    if out:  # like the reports, it holds no times
        counts = {key: getattr(estimate, key) for key in ("cubes", "probes", "cubes_by_probe")}
        write_atomically(out / "estimate.json", dump_object(about | counts))
    return Output(lambda: f"{claim}: {estimate}\n", lambda: about | vars(estimate))
