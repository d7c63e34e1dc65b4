"""What all commands share: their options, the clock, the output and the handling of errors."""

import inspect
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer

from tristable.cli.exits import Exit, held_to
from tristable.cli.terminal import emit, say
from tristable_encodings.engines.interface import EngineName
from tristable_encodings.settings import current, using
from tristable_model.deadline import OUT_OF_TIME, Deadline
from tristable_model.errors import Fault, InputError, Undecided, excerpt, reason_for, warnings_to
from tristable_model.formats.files import is_whole_number, require_writable, whole_number
from tristable_model.formats.strict_json import Json, dump_object
from tristable_model.guessing.charsets import files_in
from tristable_model.questions import Answer, Question, Size, Solvable
from tristable_model.stability import Blockers, Stability

if TYPE_CHECKING:
    from rich.console import RenderableType

    from tristable_properties.witnesses.witness import Witness

EXIT_CODES = {"found": Exit.YES, "optimal": Exit.YES, "none": Exit.NO, "unknown": Exit.UNDECIDED}

File = Annotated[
    str, typer.Argument(metavar="FILE", help="Text, JSON, 3DM or DIMACS; - is standard input.")
]
SizeOption = Annotated[
    str | None,
    typer.Option(metavar="K|any", help="A stable submarriage (3DM: a matching) of size K."),
]
StabilityOption = Annotated[Stability, typer.Option(help="What it takes to block, given ties.")]
BlockersOption = Annotated[
    Blockers | None,
    typer.Option(help="By default anyone with valuations or players left over, and else married."),
]
ScoresOption = Annotated[
    Sequence[int] | None,  # `_run` parses it, since Typer would reword the error
    typer.Option(parser=str, metavar="5,4,3", help="Read a survey's choices as these values."),
]
RoundsOption = Annotated[
    int | None,
    typer.Option(min=1, help="Stop after these, each twice the work; the same on any machine."),
]


@dataclass(frozen=True, kw_only=True)
class _CommonOptions:
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Write to a file; as JSON if it is *.json."
        ),
    ] = None
    seed: Annotated[int, typer.Option(help="The same seed and input give the same answer.")] = 0
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For the whole command; then exit 3.")
    ] = None
    engine: Annotated[EngineName, typer.Option(help="The SAT solver.")] = "auto"
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Of input that is not UTF-8, such as windows-1250."),
    ] = None


@dataclass(frozen=True)
class Output:
    """A command's result in both forms. Only the one that is asked for is computed."""

    text: Callable[[], "RenderableType"]
    json: Callable[[], Json]
    code: Exit = Exit.YES
    other_format: str | None = None
    """One that `--format` would give, and that the name of the output file may suggest."""

    def render(self, as_json: bool) -> "RenderableType":
        return dump_object(self.json()) if as_json else self.text()


def parse_size(text: str | None) -> Size | None:
    if text is None:
        return None
    if text.casefold() == "any":
        return "any"
    if not is_whole_number(text):
        raise InputError(f"--size takes a whole number or 'any', not {excerpt(text)}")
    return whole_number(text)


def _parse_scores(text: str) -> list[int]:
    words = [word.strip() for word in text.split(",")]
    if not all(map(is_whole_number, words)):
        raise InputError(f"--scores takes whole numbers, as in 5,4,3,2,1, not {excerpt(text)}")
    return list(map(whole_number, words))


def require_one_standard_input(*files: str) -> None:
    if files.count("-") > 1:
        raise InputError("only one file can come from standard input")


def try_to_save(witness: "Witness", path: Path) -> bool:
    """Returns whether it was written. If not, it says why: the result is still worth printing."""
    from tristable_properties.witnesses.witness import save_witness

    try:
        save_witness(witness, path)
    except InputError as error:
        say(f"tristable: {error}")
        return False
    return True


def save_answer(problem: Solvable, question: Question, answer: Answer, path: Path) -> bool:
    from tristable_encodings.evidence.answers import Evidence
    from tristable_encodings.solving.proofs import certify
    from tristable_properties.witnesses.witness import Witness

    evidence = certify(Evidence(problem, question, answer))
    return try_to_save(Witness.of_answer(evidence), path)


def as_command(function: Callable[..., Output], *, watches_the_clock: bool) -> Callable[..., None]:
    """Make a function a command, with the common options, the output and the exit codes.

    It is interrupted when the time is up, unless it watches the clock itself.
    """
    own = inspect.signature(function).parameters
    common = inspect.signature(_CommonOptions).parameters

    @wraps(function)
    def command(**arguments: Any) -> None:
        options = _CommonOptions(**{name: arguments.pop(name) for name in common})
        work = partial(function, **arguments)
        raise typer.Exit(_report_errors(lambda: _run(work, options, watches_the_clock)))

    vars(command)["__signature__"] = inspect.Signature([*own.values(), *common.values()])
    command.__annotations__ = function.__annotations__ | _CommonOptions.__annotations__
    return command


def _run(work: "partial[Output]", options: _CommonOptions, watches_the_clock: bool) -> Exit:
    destination = None if options.output == Path("-") else options.output
    as_json = options.as_json or (destination is not None and destination.suffix == ".json")
    _require_places_to_write(destination, work.keywords)
    if as_json and (format := work.keywords.get("format")) in ("csv", "svg"):
        raise InputError(f"--format {format} goes with neither --json nor -o FILE.json")
    if (scores := work.keywords.get("scores")) is not None:
        work = partial(work, scores=_parse_scores(scores))
    give_up = partial(_report_undecided, sys.stdout if as_json and not destination else None)
    try:
        with (
            using(options.engine, options.seed, options.timeout),
            files_in(options.encoding),
            redirect_stdout(sys.stderr),
        ):
            with held_to(Deadline() if watches_the_clock else current().deadline, give_up):
                result = work()
                if result.code != Exit.UNDECIDED:
                    content = result.render(as_json)
            if result.code == Exit.UNDECIDED:  # the bounds are printed even after the timeout
                content = result.render(as_json)
    except (Undecided, MemoryError) as error:
        reason = reason_for(error)
    else:
        emit(content, destination)
        if destination and not as_json and destination.suffix[1:].lower() == result.other_format:
            say(f"{destination} is plain text; did you mean --format {result.other_format}?")
        return result.code
    return give_up(reason)  # outside `except`, so that the error's memory is free again


def _require_places_to_write(destination: Path | None, arguments: dict[str, Any]) -> None:
    for path in filter(None, [destination, arguments.get("witness")]):
        require_writable(path)
    others = (path.resolve() for path in arguments.values() if isinstance(path, Path))
    if destination and destination.resolve() in others:
        raise InputError("-o names the same file as another option", file=str(destination))


def _report_undecided(json_stream: TextIO | None, reason: str = OUT_OF_TIME) -> Exit:
    say(f"unknown: {reason}")
    if json_stream:
        nothing = dict.fromkeys(["size", "families", "singles", "lower", "upper"])
        with redirect_stdout(json_stream):
            emit(dump_object({"status": "unknown", "reason": reason} | nothing))
    return Exit.UNDECIDED


def _report_errors(run: Callable[[], Exit]) -> Exit:
    try:
        with warnings_to(say):
            return run()
    except InputError as error:
        say(f"tristable: {error}")
        return Exit.BAD_INPUT
    except MemoryError as error:
        return _report_undecided(None, reason_for(error))
    except BrokenPipeError:
        return Exit.CLOSED_PIPE
    except OSError as error:
        say(f"tristable: {error.filename or 'the system refused'}: {error.strerror}")
        return Exit.BAD_INPUT
    except Fault as fault:
        say(f"tristable: a fault of the program: {fault}")
        return Exit.FAULT
    except Exception:
        say(f"{traceback.format_exc()}tristable: a fault of the program; please report the above")
        return Exit.FAULT
