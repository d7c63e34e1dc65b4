"""Where a user's code meets ours: whose code a file holds, and the hook on what it is given."""

import os
import sys
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import FrameType
from typing import Any, Literal, TypeVar

_PACKAGES = "tristable", "tristable_model", "tristable_encodings", "tristable_properties"


@cache
def owner_of(file: str) -> Literal["tristable", "library", "ledger", "user"]:
    """For the `co_filename` of some code. The "ledger" is the built-in claims."""
    path = Path(file)
    for spec in filter(None, map(find_spec, _PACKAGES)):
        folder = Path(spec.origin or spec.name).parent
        if path.is_relative_to(folder):
            return "ledger" if path.is_relative_to(folder / "claims") else "tristable"
    is_standard = file.startswith("<frozen") or path.is_relative_to(Path(os.__file__).parent)
    is_installed = "site-packages" in path.parts or "dist-packages" in path.parts
    return "library" if is_standard or is_installed else "user"


def is_user_code(file: str) -> bool:
    """The built-in claims count as a user's, so that they are run and checked in the same way."""
    return owner_of(file) in ("user", "ledger")


def calling_frame() -> FrameType:
    """The innermost frame that is not tristable's own."""
    frame = sys._getframe(1)
    while frame.f_back and owner_of(frame.f_code.co_filename) == "tristable":
        frame = frame.f_back
    return frame


_T = TypeVar("_T")

observer: ContextVar[Callable[[Any], Any] | None] = ContextVar("tristable observer", default=None)


def observe(value: _T) -> _T:
    """Show a value to the observer, if there is one. It may return a stand-in that acts alike."""
    watch = observer.get()
    return value if watch is None else watch(value)
