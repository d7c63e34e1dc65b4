"""What happens while a user's function runs on `p`."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import GeneratorType
from typing import Any, TypeVar

from tristable_model.errors import InputError

_T = TypeVar("_T")
_TUPLE_ITERATOR = type(iter(()))
_SPENT = (
    "this iterator was used up before, so it is empty now; "
    "make it a list where it is created, as in list(zip(...)) or [... for ...]"
)


@dataclass
class Trace:
    """One run, with the runs within it. An observer may put one in its place that takes notes."""

    circuit: object = None
    """A run on the same circuit is within this one."""
    leaves: int = 0
    """How many conditions that `p` or `m` gave have reached the result."""
    iterators: dict[int, object] = field(default_factory=dict)
    """Those that were used, by their ids. They are held, so that no id is given out again."""

    def watching(self, run: Any) -> AbstractContextManager[None]:
        """Around the outermost `Run`."""
        return nullcontext()

    def note_asked(self) -> object:
        """`p` or `m` gives a condition."""

    def note_statement(self, condition: object, name: str) -> None:
        """The function or method of this name has built a condition."""

    def note_join(self, count: int) -> None:
        """So many conditions of one iterable are joined or counted."""

    def note_judged(self, size: int) -> None:
        """Families of this size are to be stable, and only the married may block them."""

    def note_empty_solution(self) -> None:
        """The empty marriage meets a notion, whatever the profile."""

    def note_read(self, condition: object) -> None:
        """A condition has reached the result."""

    def note_contradiction(self, inputs: list[int]) -> None:
        """A conjunction has folded to false."""

    def note_result(self, run: Any, result: object) -> None:
        """A `Run` has given its literal or its sum."""


running: ContextVar[Trace | None] = ContextVar("tristable trace", default=None)


def current_trace() -> Trace:
    return running.get() or Trace()


def require_fresh(items: Iterable[_T]) -> Iterable[_T]:
    """Refuse an iterator that was used up, or a generator expression over one."""
    source: object = items
    if isinstance(items, GeneratorType) and items.gi_frame:
        source = items.gi_frame.f_locals.get(".0")  # what a generator expression loops over
    if isinstance(source, GeneratorType):
        if source.gi_frame is None:
            raise InputError(_SPENT)
    elif isinstance(source, Iterator):
        used = current_trace().iterators
        if id(source) in used:
            raise InputError(_SPENT)
        # Each loop over a triple makes a new iterator, and they are too many to hold.
        if type(source) is not _TUPLE_ITERATOR or source is items:
            used[id(source)] = source
    return items
