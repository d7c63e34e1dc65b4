"""Bytes to text, however the file was saved."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import IO, AnyStr

from tristable_model.errors import InputError, excerpt, warn
from tristable_model.formats.files import line_at, read_at_most

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    rb"PK\x03\x04.*(xl/workbook|opendocument\.spreadsheet)": "a workbook; save its sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Office file; save it as CSV or as text",
    rb"PK\x03\x04": "a zip archive; unpack it first",
    rb"7z\xbc\xaf": "a 7z archive; unpack it first",
    rb"\x1f\x8b": "compressed with gzip; unpack it first",
    rb"BZh[1-9]1AY&SY": "compressed with bzip2; unpack it first",
    rb"\xfd7zXZ": "compressed with xz; unpack it first",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
}
"""How some other kinds of file begin."""
_GUESS = "windows-1252"
_named: ContextVar[str | None] = ContextVar("tristable encoding", default=None)


@contextmanager
def files_in(encoding: str | None) -> Iterator[None]:
    """Within this, files are read in the given encoding, unless they have a byte order mark.

    None keeps what is in force.
    """
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, TypeError, ValueError):
            examples = "such as windows-1250, mac-roman or shift-jis"
            raise InputError(f"unknown encoding {excerpt(encoding)}; name one {examples}") from None
    token = _named.set(encoding or _named.get())
    try:
        yield
    finally:
        _named.reset(token)


def read_open(file: IO[AnyStr]) -> AnyStr:
    """Read the rest of a file that the caller has opened, as text or as bytes."""
    try:
        return read_at_most(file)
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError(f"cannot be read: {error}; open it in binary mode") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {error}") from None


def _encodings(data: bytes, names: Iterable[str]) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:4096]
    if named := _named.get():
        is_ours = any(not name.isascii() and name.encode() in data for name in names)
        return ["utf-8", named] if is_ours else [named, "utf-8"]
    if head.count(0) > len(head) // 8:  # UTF-16 with no mark: ASCII characters are half zeros
        return ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    return ["utf-8", _GUESS]


def decode(data: bytes | str, names: Iterable[str] = ()) -> str:
    """Decode a file to text with `\\n` line ends. An empty or binary file is refused.

    A file that has one of the `names` in UTF-8, as a marriage that we wrote does, is read so.
    """
    text = data if isinstance(data, str) else _decode_bytes(data, names)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("this is not text: it has a zero byte", line_at(text, text.index("\0")))
    if not text or text.isspace():
        raise InputError("the file is empty", 1)
    return text


def _decode_bytes(data: bytes, names: Iterable[str]) -> str:
    for start, what in _NOT_TEXT.items():
        if re.match(start, data, re.DOTALL):
            raise InputError(f"this is not text: it is {what}")
    encodings = _encodings(data, names)
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        if encoding == _GUESS and not _named.get() and "\0" not in text:
            _warn_of_the_guess(text)
        elif _named.get() and encoding == "utf-8" != encodings[0]:
            warn(f"the file is not in {encodings[0]}, and was read as UTF-8")
        return text
    advice = "save it as UTF-8, or name its encoding with --encoding"
    raise InputError(f"this is not text in {' or '.join(encodings)}; {advice}", line)


def _warn_of_the_guess(text: str) -> None:
    if word := re.search(r"\w{0,20}[^\0-\x7f\xa0]\w{0,20}", text):  # most encodings agree on A0
        warn(
            f"the file is not UTF-8, and read as Windows-1252 it has {excerpt(word[0])}; "
            "name its encoding with --encoding, or in Python with encoding=",
            line_at(text, word.start()),
        )
