"""The one hook by which the rooms above see what a user's code is given."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

_T = TypeVar("_T")

observer: ContextVar[Callable[[Any], Any] | None] = ContextVar("tristable observer", default=None)


def observe(value: _T) -> _T:
    """Show a value to the observer, if there is one. It may return a stand-in that acts alike."""
    watch = observer.get()
    return value if watch is None else watch(value)
