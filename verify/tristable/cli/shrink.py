"""The command that makes an unsolvable instance small."""

from pathlib import Path
from typing import Annotated

import typer

from tristable.cli.command import File, Output, RoundsOption, ScoresOption, save_answer
from tristable.cli.exits import Exit, expect_interruption
from tristable.cli.terminal import progress, say
from tristable_encodings.settings import current, using
from tristable_encodings.shrinking.shrink import Shrinker
from tristable_model.errors import Undecided, located
from tristable_model.formats.files import source_name
from tristable_model.formats.writers import dumps, problem_to_json
from tristable_model.guessing.files import load_instance
from tristable_model.questions import Answer

_SHARE_BEFORE_THE_WITNESS = 0.9  # of the time; a round figure, as a small result has a quick proof


def shrink(
    file: File,
    witness: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a proof that the result has no stable marriage."),
    ] = None,
    rounds: RoundsOption = None,
    scores: ScoresOption = None,
) -> Output:
    """Make an instance with no stable marriage small, and keep only the entries that matter.

    A timeout or Ctrl-C leaves the smallest instance so far. With neither --timeout nor --rounds,
    it ends within about a minute.

    ```
    tristable generate unsolvable --n 20 | tristable shrink -
    tristable shrink big.txt --timeout 600 -o small.txt --witness small.json
    ```
    """
    with current().deadline.enforced():
        shrinker = Shrinker(load_instance(file, scores=scores))
    code, left = Exit.YES, current().deadline.remaining
    try:
        expect_interruption()
        with (
            progress("shrinking") as report,
            located(file=source_name(file)),
            using(timeout=left * _SHARE_BEFORE_THE_WITNESS if witness and left else None),
            current().deadline.enforced(),
        ):
            shrinker.run(rounds, lambda n: report(f"reached n = {n}"))
        if witness:
            is_saved = save_answer(shrinker.best, shrinker.question, Answer("none"), witness)
            code = Exit.YES if is_saved else Exit.BAD_INPUT
    except (KeyboardInterrupt, Undecided) as stop:
        if not shrinker.is_unsolvable:
            raise
        code = Exit.UNDECIDED if isinstance(stop, Undecided) else Exit.INTERRUPTED
        if witness:
            advice = "'tristable solve FILE --witness FILE' makes one for the result"
            say(f"no witness was saved ({str(stop) or 'interrupted'}); {advice}")
    return Output(lambda: dumps(shrinker.best), lambda: problem_to_json(shrinker.best), code)
