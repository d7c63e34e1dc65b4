"""How a command ends: its exit code, and the watchdog that ends it by force.

One long call into NumPy can keep Python from seeing a signal or the clock. Solver processes end
with their parent, and files are replaced whole, so a forced end leaves nothing behind.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tristable_model.deadline import Deadline

_PATIENCE_SECONDS = 0.8  # time to end by itself, and still within a second
_SECONDS_TO_SAVE = 10  # a round figure, for writing a result and its witness
_on_duty = threading.Event()
_has_work_to_save = threading.Event()


class Exit(IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def start_watchdog() -> None:
    """End the process soon after a signal, whatever it is doing. Only the command calls this."""
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach(), warn_on_full_buffer=False)

    def listen() -> None:
        while signal.SIGINT not in reader.recv(64):
            pass
        _end_soon(Exit.INTERRUPTED)

    threading.Thread(target=listen, daemon=True).start()
    signal.signal(signal.SIGTERM, _stop)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        signal.signal(signal.SIGHUP, _stop)
    _on_duty.set()
    sys.unraisablehook = _report_unless_out_of_memory


def _stop(number: int, _: object) -> None:
    """Unwind, which removes half-written files. `listen` would also hear a pool end its forks."""
    code = Exit.INTERRUPTED if _has_work_to_save.is_set() else 128 + number
    threading.Thread(target=_end_soon, args=[code], daemon=True).start()
    raise KeyboardInterrupt if _has_work_to_save.is_set() else SystemExit(code)


def _end_soon(code: int) -> None:
    time.sleep(_SECONDS_TO_SAVE if _has_work_to_save.is_set() else _PATIENCE_SECONDS)
    os._exit(code)


def expect_interruption() -> None:
    """From now on any signal is a `KeyboardInterrupt`, with time for the command to save work."""
    _has_work_to_save.set()


def _report_unless_out_of_memory(event: "sys.UnraisableHookArgs") -> None:
    """Hide the MemoryErrors of clean-up code, since the command reports the lack of memory."""
    if event.exc_type is not MemoryError:
        sys.__unraisablehook__(event)


@contextmanager
def held_to(deadline: "Deadline", last_words: Callable[[], int]) -> Iterator[None]:
    """Enforce a deadline: by an exception, or failing that by exiting with `last_words()`."""
    left, ending = deadline.remaining, threading.Lock()

    def end() -> None:
        with ending:
            if not timer.finished.is_set():
                os._exit(last_words())

    timer = threading.Timer((left or 0) + _PATIENCE_SECONDS, end)
    if left is not None and _on_duty.is_set():
        timer.start()
    try:
        with deadline.enforced():
            yield
    finally:
        with ending:  # so that the timer and the command do not both report
            timer.cancel()
