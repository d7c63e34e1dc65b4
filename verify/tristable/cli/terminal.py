"""Writing results, messages and progress."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from tristable_model.errors import InputError
from tristable_model.formats.files import write_atomically
from tristable_model.words import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

_WIDTH_OF_FILES = 110  # a round figure, for a wide window or a log


def say(message: str) -> None:
    """A message on standard error, with no control character in it."""
    try:
        print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr, flush=True)
    except OSError:
        _discard_output_to(sys.stderr)


def _discard_output_to(stream: TextIO) -> None:
    """Silence a stream that has failed. Python flushes it again as it exits, and would complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def emit(content: "RenderableType", destination: Path | None = None) -> None:
    """Writes a result to a file, or else to standard output."""
    if destination is not None:
        try:
            return write_atomically(destination, _render(content, to_terminal=False))
        except InputError:
            emit(content)  # the result of long work must not be lost
            raise
    text = _render(content, sys.stdout.isatty())
    try:
        unwritten = memoryview(text.encode(errors="backslashreplace"))
        while unwritten:
            unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.flush()
    except OSError as error:
        _discard_output_to(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"cannot be written: {error.strerror}", file="standard output") from None


def _render(content: "RenderableType", to_terminal: bool) -> str:
    if isinstance(content, str):
        return content
    from rich.console import Console

    page = io.StringIO()
    width = Console().width if to_terminal else _WIDTH_OF_FILES
    Console(file=page, width=width, force_terminal=to_terminal).print(content, crop=False)
    return "".join(line.rstrip() + "\n" for line in page.getvalue().splitlines())


@contextmanager
def progress(doing: str, total: int | None = None) -> Iterator[Callable[[str], None]]:
    """Show that work goes on. Calling the result reports a step.

    A log gets each step as a line, unless there is a `total`: then the result will list them.
    """
    if not sys.stderr.isatty():
        yield say if total is None else lambda _: None
        return
    from rich import progress as widgets
    from rich.console import Console

    counter = [widgets.BarColumn(), widgets.MofNCompleteColumn()] if total else []
    label = widgets.TextColumn("{task.description}", markup=False)
    columns = widgets.SpinnerColumn(), *counter, widgets.TimeElapsedColumn(), label
    with widgets.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task(doing, total=total)
        yield lambda step: display.update(task, advance=1, description=printable(step))
