"""The three ways in which work ends without an answer."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice


class InputError(ValueError):
    """The input is wrong, ambiguous or past a limit. The message names the place and the cause."""

    def __init__(self, cause: str, line: int | None = None, file: str | None = None) -> None:
        super().__init__(cause)
        self.cause, self.line, self.file = cause, line, file

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class Undecided(Exception):
    """Time or memory ran out, or a solver died. This never means "no"."""


def reason_for(error: Undecided | MemoryError) -> str:
    """Why work ended undecided."""
    return "memory ran out" if isinstance(error, MemoryError) else str(error)


class Fault(RuntimeError):
    """tristable contradicts itself: an answer failed its re-check, or two engines disagree."""


@contextmanager
def located(*, line: int | None = None, file: str | None = None) -> Iterator[None]:
    """Give a place to input errors that do not have one yet."""
    try:
        yield
    except InputError as error:
        error.line, error.file = error.line or line, error.file or file
        raise


def excerpt(value: object) -> str:
    """A value as a message quotes it: escaped and short."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known one."""
    typed = str(name)[:100].casefold()
    candidates = {other.casefold(): other for other in islice(known, 20_000)}
    nearest = get_close_matches(typed, candidates, n=1, cutoff=0.5)
    hint = f"; did you mean {excerpt(candidates[nearest[0]])}?" if nearest else ""
    return InputError(f"unknown {what} {excerpt(name)}{hint}")


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {excerpt(value)}")


def require_count(what: str, value: object) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < 0:
        raise InputError(f"{what} must be a whole number, 0 or more, not {excerpt(value)}")
    return int(value.__index__())
