"""The child process. It calls the functions that its parent names, and sends back typed replies."""

import os
import pickle
import signal
import traceback
from array import array
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from tristable_encodings.engines.interface import ENGINE_MODULE, Engine, Reply
from tristable_encodings.engines.lifetime import end_with_parent
from tristable_model.errors import Fault, InputError, Undecided


class WorkerFailed(Undecided):
    """A child process died, or the system denied it memory, disk space or a library."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"the solver failed: {self.cause}"


class Returned(NamedTuple):
    value: object


class Raised(NamedTuple):
    error: Undecided | InputError | Fault


def raised(error: Exception) -> Raised:
    """The reply for an error in a child. Any error that is not foreseen here is a bug.

    Each is built anew, since the parent may not have the class or the objects of the original.
    """
    match error:
        case MemoryError():
            return Raised(WorkerFailed("it ran out of memory"))
        case WorkerFailed():
            return Raised(WorkerFailed(error.cause))
        case OSError() | ImportError():
            return Raised(WorkerFailed(f"{type(error).__name__}: {error}"))
        case Undecided():
            return Raised(Undecided(str(error)))
        case InputError():
            return Raised(InputError(error.cause, error.line, error.file))
        case Fault():
            return Raised(Fault(str(error)))
    report = "".join(traceback.format_exception(error)).rstrip()
    return Raised(Fault(f"a child process failed; please report this\n{report}"))


_open_engines: list[Engine] = []


def advance(
    fresh: tuple[str, int] | None, clauses: bytes, assumptions: Sequence[int], conflicts: int | None
) -> Reply:
    """Start an engine by name and seed, or go on with the last one; add clauses and solve."""
    if fresh:
        _open_engines.clear()
        _open_engines.append(import_module(ENGINE_MODULE.format(fresh[0])).Solver(fresh[1]))
    if clauses:
        _open_engines[0].add(array("i", clauses))
    return _open_engines[0].solve(assumptions, conflicts)


def serve(parent: int) -> None:
    end_with_parent(parent)
    if hasattr(signal, "pthread_sigmask"):  # a solver would take Ctrl-C for an error of its own
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    calls, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a solver prints must not land among the replies
    while calls.peek(1):
        try:
            module, function, arguments = pickle.load(calls)
            reply = pickle.dumps(Returned(getattr(import_module(module), function)(*arguments)))
        except Exception as error:
            reply = pickle.dumps(raised(error))
        replies.write(reply)
        replies.flush()
