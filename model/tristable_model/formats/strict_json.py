"""JSON that is read strictly, with errors that name a line, and written for people to read."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, warn
from tristable_model.formats.files import line_at, whole_number, without_gc
from tristable_model.words import QUOTED, advice_on_setting

FORMAT = "tristable/1"
OUTPUT_KEYS = {
    *("format", "kind", "claim", "message", "origin", "instance", "fingerprint", "source", "value"),
    *("answers", "search", "proof", "proofs", "question", "status", "size", "families", "blocking"),
    *("count", "marriages", "lower", "upper", "reason", "engine", "method", "cost", "weights"),
    *("explanation", "lower_exact", "upper_exact", "quantity", "n", "consistent", "trusted"),
    *("attachments", "unknowns", "singles"),
}
"""What tristable writes beside an instance or families, in a witness or an answer."""
Json: TypeAlias = dict[str, Any]
T = TypeVar("T")

_TYPES: dict[type, str] = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    bool: "true or false",
}


def is_json(text: str) -> bool:
    """Whether a text starts like a JSON object, and not like a set of families."""
    return re.match(r"\s*\{(?!\s*[({\[])", text) is not None


def _require_shallow(text: str) -> None:
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    every = np.frombuffer(unescaped.encode(errors="replace"), np.uint8)
    bare = every[~np.logical_xor.accumulate(every == ord('"'))]  # what is outside of strings
    opens, closes = (bare | 32) == ord("{"), (bare | 32) == ord("}")  # this folds [ ] onto { }
    steps = np.where(opens[opens | closes], np.int8(1), np.int8(-1))
    too_deep = np.flatnonzero(np.cumsum(steps, dtype=np.int32) > limits.JSON_DEPTH)
    if len(too_deep):
        line = int((bare[: np.flatnonzero(opens | closes)[too_deep[0]]] == ord("\n")).sum()) + 1
        raise InputError(f"the JSON is nested deeper than the limit of {limits.JSON_DEPTH}", line)


def key_lines(text: str, key: str) -> list[int]:
    """The first two lines on which a key stands, for messages: the parser keeps no positions."""
    spellings = {re.escape(json.dumps(key, ensure_ascii=escaped)) for escaped in (True, False)}
    hits = re.finditer(rf"(?:{'|'.join(spellings)})\s*:", text)
    return [line_at(text, hit.start()) for hit in islice(hits, 2)]


class _InterruptibleDecoder(json.JSONDecoder):
    """Parses objects in Python, since a timeout or Ctrl-C cannot interrupt the parser in C."""

    def __init__(self, **hooks: Any) -> None:
        super().__init__(**hooks)
        in_c, in_python = vars(self)["scan_once"], vars(self)["parse_object"]

        def scan(text: str, at: int) -> Any:
            if text.startswith("{", at):
                return in_python((text, at + 1), True, scan, None, self.object_pairs_hook)
            return in_c(text, at)

        self.scan_once = scan


@without_gc()
def parse_object(text: str) -> Json:
    def without_repeats(pairs: list[tuple[str, Any]]) -> Json:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            line = max(key_lines(text, key), default=1)
            raise InputError(f"the JSON key {excerpt(key)} is repeated", line)
        return found

    def refuse(constant: str) -> NoReturn:
        raise InputError(f"{constant} is not JSON", line_at(text, text.index(constant)))

    _require_shallow(text)
    spaced = re.sub(rf"({QUOTED}?)|\xa0", lambda m: m[1] or " ", text) if "\xa0" in text else text
    try:
        value = json.loads(
            spaced,
            cls=_InterruptibleDecoder,
            object_pairs_hook=without_repeats,
            parse_float=str,  # it may be a name, so it stays as typed
            parse_int=whole_number,
            parse_constant=refuse,
        )
    except json.JSONDecodeError as error:
        cause = f"malformed JSON at column {error.colno}: {error.msg}"
        if text.startswith("'", error.pos):
            cause += "; write a Python dictionary with json.dump, or give it to from_preferences"
        raise InputError(cause, error.lineno) from None
    if not isinstance(value, dict):
        raise InputError("expected a JSON object", 1)
    return value


class KeyedError(InputError):
    """An error in the value of a JSON key. Whoever has the text can turn the key into a line."""

    def __init__(self, cause: str, key: str) -> None:
        super().__init__(cause)
        self.key = key


@contextmanager
def under(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if isinstance(error, KeyedError) or error.line:
            raise
        raise KeyedError(error.cause, key) from None


@contextmanager
def keys_as_lines(text: str) -> Iterator[None]:
    try:
        yield
    except KeyedError as error:
        raise InputError(error.cause, min(key_lines(text, error.key), default=1)) from None


def member(document: object, key: str, expected: type[T]) -> T:
    """The value of a key, which must be there and of the expected type."""
    if not isinstance(document, dict) or key not in document:
        raise KeyedError(f'the key "{key}" is missing', key)
    value = document[key]
    if not isinstance(value, expected) or (expected is int and isinstance(value, bool)):
        raise KeyedError(f'"{key}" must be {_TYPES[expected]}, not {excerpt(value)}', key)
    return value


def optional(document: Json, key: str, expected: type[T]) -> T | None:
    return None if document.get(key) is None else member(document, key, expected)


def rows(document: object, key: str) -> list[list[Any]]:
    """The value of a key that must be a list of lists."""
    value = member(document, key, list)
    if not all(isinstance(row, list) for row in value):
        raise KeyedError(f'"{key}" must be a list of lists', key)
    return value


def warn_of_unknown_keys(document: Json, known: Collection[str]) -> None:
    for key in document:
        if key not in known:
            advice = advice_on_setting(key)
            warn(f"the key {excerpt(key)} means nothing here, and was skipped{advice}")


def require_format(document: Json) -> None:
    declared = member(document, "format", str)
    if declared.casefold() != FORMAT:
        newer = re.fullmatch(r"tristable/([2-9]|[1-9][0-9]+).*", declared.casefold())
        mend = "it is newer, so upgrade tristable" if newer else "that is no known format"
        raise KeyedError(f"the format is {excerpt(declared)}, not {FORMAT!r}: {mend}", "format")


def dump_object(document: Json) -> str:
    """JSON with a line for each key, so that files can be read and compared. It is all ASCII."""

    def dump(value: object, indent: str) -> str:
        inner = indent + " "
        if isinstance(value, dict) and value:
            items = (
                f"{inner}{json.dumps(key)}: {dump(item, inner)}" for key, item in value.items()
            )
            return "{\n" + ",\n".join(items) + f"\n{indent}}}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[" + ", ".join(dump(item, indent) for item in value) + "]"
        return json.dumps(value)

    return dump(document, "") + "\n"
