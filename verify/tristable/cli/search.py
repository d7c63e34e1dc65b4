"""The command that searches all profiles of one size."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated, cast

import typer

from tristable.cli.command import EXIT_CODES, Output, RoundsOption, try_to_save
from tristable.cli.exits import Exit, expect_interruption
from tristable.cli.terminal import progress, say
from tristable_encodings.frozen.profiles import Quantity
from tristable_encodings.settings import current
from tristable_model.errors import Fault, InputError
from tristable_model.formats.writers import dumps, problem_to_json
from tristable_model.guessing.files import load_instance
from tristable_model.instance import Instance
from tristable_model.roster import Kind
from tristable_model.space import Space
from tristable_properties.search.loop import Extreme, find_extreme
from tristable_properties.search.state import SearchState
from tristable_properties.witnesses.certificates import Certificate
from tristable_properties.witnesses.witness import Witness


def search(
    quantity: Annotated[
        str, typer.Argument(metavar="QUANTITY", help="One of the names above, or FILE.py:NAME.")
    ],
    n: Annotated[int, typer.Option("--n", help="The number of families in a marriage.")],
    kind: Annotated[Kind, typer.Option(help="Which profiles.")] = "3gsm",
    consistent: Annotated[
        bool, typer.Option("--consistent", help="Only consistent profiles.")
    ] = False,
    largest: Annotated[
        bool, typer.Option("--largest", help="Make the function large instead.")
    ] = False,
    witness: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the example and a DRAT proof of the bound."),
    ] = None,
    start: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Begin with this profile; several are stacked."),
    ] = None,
    symmetry_breaking: Annotated[
        bool, typer.Option(help="Without it a proof takes no argument on trust, but is far longer.")
    ] = True,
    rounds: RoundsOption = None,
) -> Output:
    """Find the most extreme of all strict profiles of one size, for a quantity or your function.

    `unsolvable` looks for one with no stable marriage, `mss` for the smallest MSS, `instability`
    for the most unavoidable blocking triples, `stable-set` for the smallest max |S|, and
    `amsm-ratio` for the greedy algorithm's worst ratio. A solver shows that none goes further.

    FILE.py:NAME is a function of the instance, to be made small by local search. That finds
    examples and proves nothing. The output is an instance file, also after a timeout or Ctrl-C.

    ```
    tristable search unsolvable --n 4 --kind cyclic
    tristable search mss --n 3 --witness evidence.json
    tristable search instability --n 4 --consistent --timeout 60 -o extreme.txt
    tristable search mine.py:ratio --n 3 --timeout 60
    ```
    """
    space, known = Space(kind, n, consistent), [load_instance(file) for file in start or ()]
    if ".py" in quantity:
        if witness or not symmetry_breaking:
            option = "--witness" if witness else "--no-symmetry-breaking"
            raise InputError(f"{option} is about proofs, and a search on a function proves nothing")
        return _search_function(quantity, space, largest, known, rounds)
    if largest:
        raise InputError("--largest is for a function; a named quantity has its own direction")
    renamed = symmetry_breaking
    expect_interruption()
    with progress("searching") as report, current().deadline.enforced():
        state = SearchState(cast(Quantity, quantity), space, report, trusting=renamed)
        extreme = find_extreme(state, known, rounds, renamed=renamed, certify=bool(witness))
    certificate = Certificate.of(state)
    trusted = certificate.trusted if witness or extreme.argument else None
    heading = "not checked by replay" if witness else "argued on paper"
    comments = [state.measure.summary(space, *state.interval)]
    comments += [f"{heading}: {argument}" for argument in trusted or ()]
    is_unsaved = witness is not None and not try_to_save(Witness.of_search(certificate), witness)
    return _output(quantity, space, extreme, comments, trusted, has_failed=is_unsaved)


def _search_function(
    reference: str, space: Space, largest: bool, start: list[Instance], rounds: int | None
) -> Output:
    from tristable_properties.running.exceptions import user_traceback
    from tristable_properties.running.user_files import function_named
    from tristable_properties.running.worst_case import WorstCase

    with current().deadline.enforced():
        function = function_named(reference)
    expect_interruption()
    with progress("searching") as report:
        worst = WorstCase(function, space, largest, report)
        try:
            extreme = worst.run(start, rounds)
        except BaseException as error:
            if error is not worst.failure or isinstance(error, Fault):
                raise
            error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next  # not ours
            say(f"tristable: {reference} failed:\n{user_traceback(error)}")
            extreme = worst.result("the function failed")
    found = f"no {space} gave {reference} a value"
    if extreme.instance is not None:
        side, value = ("largest", extreme.lower) if largest else ("smallest", extreme.upper)
        found = f"the {side} value of {reference} that was found on a {space} is {value}"
    return _output(reference, space, extreme, [found], has_failed=worst.failure is not None)


def _output(
    quantity: str,
    space: Space,
    extreme: Extreme,
    comments: list[str],
    trusted: list[str] | None = None,
    *,
    has_failed: bool,
) -> Output:
    found, *remarks = comments
    lines = [f"{extreme.status}: {found}", extreme.reason, *remarks]
    heading, profile = "".join(f"# {line}\n" for line in lines if line), extreme.instance
    code = Exit.INTERRUPTED if extreme.was_interrupted else EXIT_CODES[extreme.status]
    return Output(
        lambda: heading if profile is None else heading + dumps(profile),
        lambda: {
            "status": extreme.status,
            "lower": _number(extreme.lower),
            "upper": _number(extreme.upper),
            "lower_exact": None if extreme.lower is None else str(extreme.lower),
            "upper_exact": None if extreme.upper is None else str(extreme.upper),
            "reason": extreme.reason,
            "quantity": quantity,
            "kind": space.kind,
            "n": space.n,
            "consistent": space.consistent,
            "trusted": trusted,
            "instance": None if profile is None else problem_to_json(profile),
        },
        Exit.BAD_INPUT if has_failed else code,
    )


def _number(value: Fraction | None) -> int | float | None:
    if value is None:
        return None
    if abs(value) > 2**53:  # a float would hold no fraction, or overflow
        return round(value)
    return int(value) if value.denominator == 1 else float(value)
