"""What ends work from outside: a point in time, or a signal."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import takewhile
from numbers import Real
from types import FrameType

from tristable_model.errors import InputError, Undecided, plain

OUT_OF_TIME = "the time ran out"
_GRACE_SECONDS = 0.25  # lets code that does look at the clock end in its own way first
_INTERRUPTIONS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
_noted: ContextVar[list[BaseException] | None] = ContextVar("tristable interruptions", default=None)


@contextmanager
def heeding_interruptions() -> Iterator[None]:
    """Run a user's code so that an interruption ends the block, even if that code catches it.

    What a signal's handler raises is noted. It is raised again at each check of a deadline, and in
    place of whatever comes of the block, so that nothing is concluded from work that it cut short.
    """
    outer, handlers = _noted.get(), {}
    if outer is None and threading.current_thread() is threading.main_thread():
        handlers = {n: own for n in _INTERRUPTIONS if callable(own := signal.getsignal(n))}
    noted = [] if outer is None else outer

    def note(number: int, frame: FrameType | None) -> None:
        try:
            handlers[signal.Signals(number)](number, frame)
        except BaseException as interruption:
            noted.append(interruption)
            raise

    try:
        _noted.set(noted)
        for number in handlers:
            signal.signal(number, note)
        yield
    finally:
        _noted.set(outer)
        for number, handler in handlers.items():
            if signal.getsignal(number) is note:  # or else the code has set its own
                signal.signal(number, handler)
        if noted:
            raise noted[0]


@dataclass(frozen=True, order=True)
class Deadline:
    at: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        if seconds is None:
            return cls()
        if not (isinstance(plain(seconds), Real) and seconds >= 0):
            raise InputError(f"the timeout must be 0 or more seconds, not {seconds!r}")
        return cls(time.monotonic() + float(seconds))

    @property
    def remaining(self) -> float | None:
        """Seconds left, or None for ever. Waits overflow beyond some weeks, which count as ever."""
        left = max(self.at - time.monotonic(), 0.0)
        return left if left < 4e6 else None

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self.at

    def check(self) -> None:
        if noted := _noted.get():
            raise noted[0]
        if self.passed:
            raise Undecided(OUT_OF_TIME)

    def range(self, count: int) -> Iterator[int]:
        """Count up, but stop early when the time is over."""
        return takewhile(lambda _: not self.passed, range(count))

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise `Undecided` soon after the deadline in code that never looks at the clock.

        This takes the alarm signal, so it acts only in the main thread, and not on Windows. An
        alarm that is already set, such as pytest-timeout's, still rings in its time.
        """
        left, in_main = self.remaining, threading.current_thread() is threading.main_thread()
        if left is None or not in_main or not hasattr(signal, "setitimer"):
            yield
            return
        other, interval = signal.getitimer(signal.ITIMER_REAL)
        if 0 < other <= left + _GRACE_SECONDS:
            yield
            return
        later = Deadline.after(other)
        previous = signal.signal(signal.SIGALRM, lambda *_: self.check())
        try:
            signal.setitimer(signal.ITIMER_REAL, left + _GRACE_SECONDS, 2 * _GRACE_SECONDS)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)
            if other:
                signal.setitimer(signal.ITIMER_REAL, later.remaining or 1e-3, interval)
