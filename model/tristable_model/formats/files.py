"""Reading the bytes of a file, within limits, and replacing a file whole or not at all."""

import gc
import os
import re
import secrets
import shutil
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


def write_atomically(path: Source, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced by a file
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None


def require_writable(path: Source) -> None:
    """Fail before long work, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError("cannot be written: it is a folder", file=str(path))
    if not target.parent.is_dir():
        raise InputError("cannot be written: its folder does not exist", file=str(path))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError("cannot be written: permission denied", file=str(path))


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {error.strerror}", file=str(path)) from None
    return path


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".tristable-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
