"""The first steps of every reader: the bytes of a file, line numbers and whole numbers."""

import gc
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO, AnyStr, TypeAlias

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, located

Source: TypeAlias = str | PathLike[str]

_WHOLE_NUMBER = re.compile(r"[-+−]?[0-9]+")
_MAX_DIGITS = 30  # a round figure above every limit; `int` is slow on huge numbers


def require_path(path: object, call: str, advice: str = "") -> None:
    if not isinstance(path, str | PathLike) or "\0" in str(path):
        raise InputError(f"{call} takes the path of a file, not {excerpt(path)}{advice}")


def source_name(source: Source) -> str:
    return "standard input" if source == "-" else str(source)


def read_bytes(source: Source, limit: int = limits.FILE_BYTES) -> bytes:
    """Read a file, or standard input for `-`."""
    with located(file=source_name(source)):
        try:
            if source == "-":
                return read_at_most(sys.stdin.buffer, limit) if sys.stdin else b""
            _require_size(Path(source).stat().st_size, limit)
            with Path(source).open("rb") as file:
                return read_at_most(file, limit)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None


def read_at_most(file: IO[AnyStr], limit: int = limits.FILE_BYTES) -> AnyStr:
    """Read the rest of an open file, in pieces, since a pipe does not tell its size."""
    pieces, length = [], 0
    while piece := file.read(2**22):
        pieces.append(piece)
        length += len(piece)
        _require_size(length, limit)
    return piece.join(pieces)  # the last piece is the empty text, or the empty bytes


def _require_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20:,} MiB")


@contextmanager
def without_gc() -> Iterator[None]:
    """Pause the garbage collector, which doubles the time of making millions of small lists."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def is_whole_number(word: str) -> bool:
    return _WHOLE_NUMBER.fullmatch(word) is not None


def whole_number(word: str) -> int:
    if not is_whole_number(word):
        raise InputError(f"expected a whole number, not {excerpt(word)}")
    if len(word) > _MAX_DIGITS:
        raise InputError(f"the number {excerpt(word)} is too large")
    return int(word.replace("−", "-"))
