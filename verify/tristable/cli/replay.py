"""The command that re-checks witnesses."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from tristable.cli.command import Output, require_one_standard_input
from tristable.cli.exits import Exit
from tristable.cli.terminal import progress, say
from tristable.replaying import replay_each
from tristable_encodings.evidence.verification import Replay
from tristable_model.errors import InputError
from tristable_model.words import printable

_NO_WITNESS = (".py", ".drat", ".tree", ".cubes")


def replay(
    files: Annotated[
        list[str],
        typer.Argument(metavar="WITNESS...", help="Also the FILE.py of a claim of your own."),
    ],
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 3 if any part could not be checked.")
    ] = False,
    export: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write each proof and its formula, for another checker."),
    ] = None,
) -> Output:
    """Check witnesses again with plain code and a proof checker, importing no solver.

    ```
    tristable replay tristable-out/witnesses/*.json
    tristable replay tristable-out/witnesses/my_claim.json my_conjectures.py
    tristable replay evidence.json --export proofs
    ```
    """
    require_one_standard_input(*files)
    claim_files = [name for name in files if name.endswith(".py")]
    # A pattern such as witnesses/* also matches the proofs, which their witnesses lead to.
    witnesses = [name for name in dict.fromkeys(files) if Path(name).suffix not in _NO_WITNESS]
    if not witnesses:
        raise InputError("no witness file was given")
    with progress("replaying"):
        replays = replay_each(witnesses, claim_files, export)
    results = dict(zip(witnesses, replays, strict=True))
    for name, result in results.items():
        if export and not result.exported:
            cause = "it has no DRAT or LRAT proof" if result.valid else "it is invalid"
            say(f"tristable: --export wrote nothing for {name}: {cause}")
    valid = all(result.valid for result in results.values())
    complete = all(result.complete for result in results.values())
    lines = (line for name, result in results.items() for line in _lines(name, result))
    entries = [{"file": name, "valid": each.valid} | vars(each) for name, each in results.items()]
    code = Exit.UNDECIDED if strict and not complete else Exit.YES
    return Output(
        lambda: "".join(f"{printable(line)}\n" for line in lines),
        lambda: {"valid": valid, "complete": complete, "witnesses": entries},
        code if valid else Exit.NO,
    )


def _lines(file: str, result: Replay) -> Iterator[str]:
    if not result.valid:
        yield f"{file}: invalid: {result.problem}"
    elif result.unchecked:
        yield f"{file}: valid as far as it could be checked; the statement is not verified"
    elif result.differences:
        yield f"{file}: valid, but it shows more than is confirmed"
    else:
        yield f"{file}: valid"
    if result.question:
        yield f"  question: {result.question}"
    yield from (f"  checked: {fact}" for fact in result.checked)
    yield from (f"  rests on {argument}" for argument in result.rests_on)
    yield from (f"  not checked: {fact}" for fact in result.unchecked)
    yield from (f"  not confirmed: {fact}" for fact in result.differences)
    yield from (f"  exported: {name}" for name in result.exported)
