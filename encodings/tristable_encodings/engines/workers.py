"""Child processes, kept between calls because starting one costs more than a small solve.

They are plain subprocesses, so they also work inside daemons that cannot use `multiprocessing`.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from tristable_encodings.engines.child import Raised, Returned, WorkerFailed
from tristable_encodings.engines.lifetime import guard_for, kill_with_descendants
from tristable_model.deadline import OUT_OF_TIME, Deadline
from tristable_model.errors import Fault, Undecided

CHILD = "tristable_encodings.engines.child"
_START = f"import sys; sys.path[:] = sys.argv[2:]; import {CHILD} as c; c.serve(int(sys.argv[1]))"
_SOLVER_OPTIONS = "CADICAL_", "KISSAT_"
"""The solvers would obey variables with these prefixes, and change their answers or proofs."""
_OUR_FOLDER = Path(__file__).resolve().parents[2]
_IDLE_SECONDS = 2  # long enough to span the gap between two claims of one file

_Call = tuple[str, str, tuple[object, ...]]


class Worker:
    """A child process, and the thread that talks to it."""

    def __init__(self) -> None:
        self._calls: queue.SimpleQueue[tuple[_Call, Future[Any]] | None] = queue.SimpleQueue()
        self._latest: Future[Any] | None = None
        self._started: Future[subprocess.Popen[bytes]] = Future()
        self._guard: subprocess.Popen[bytes] | None = None
        _all.add(self)
        threading.Thread(target=self._talk, daemon=True).start()

    def _talk(self) -> None:
        # Linux ends a child with the thread that started it, so it must be this lasting one.
        try:
            with tempfile.TemporaryFile() as messages, self._start(messages) as process:
                self._guard = guard_for(process.pid)
                self._started.set_result(process)
                while item := self._calls.get():
                    _exchange(process, messages, *item)
        except OSError as error:
            if not self._started.done():
                self._started.set_exception(Undecided(f"no solver could be started: {error}"))

    @staticmethod
    def _start(messages: IO[bytes]) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(os.getpid()), *_import_path()],
            env={key: os.environ[key] for key in os.environ if not key.startswith(_SOLVER_OPTIONS)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            start_new_session=True,  # Ctrl-C is for the parent; Z3 would swallow it
        )

    def call(self, module: str, function: str, *arguments: object) -> "Future[Any]":
        """Call a function in the child. The future's errors are those of `child.raised`."""
        self._started.result()
        self._latest = Future()
        self._calls.put(((module, function, arguments), self._latest))
        return self._latest

    @property
    def is_reusable(self) -> bool:
        latest = self._latest
        healthy = latest is None or (latest.done() and not latest.exception())
        return healthy and not self._started.exception() and self._started.result().poll() is None

    def stop(self) -> None:
        _all.discard(self)
        self._calls.put(None)
        with suppress(Undecided):
            process = self._started.result()
            if process.poll() is None:
                kill_with_descendants(process.pid)
            if guard := self._guard:
                self._guard = None
                guard.communicate(b".")
            process.kill()
            process.wait()

    def disown(self) -> None:
        """Close a fork's copy of the guard's pipe, which would hide the end of the parent."""
        if self._guard and self._guard.stdin:
            self._guard.stdin.close()


def _import_path() -> list[str]:
    """The caller's `sys.path`, with the user's folder last, since it may hold a `z3.py`."""
    folders = [each for each in sys.path if isinstance(each, str)]
    script = getattr(sys.modules.get("__main__"), "__file__", None) or "script.py"
    with suppress(FileNotFoundError):  # the current folder may be gone
        own = {Path.cwd(), Path(script).resolve().parent} - {_OUR_FOLDER}
        folders.sort(key=lambda folder: Path(folder).resolve() in own)
    return folders


def _exchange(
    process: "subprocess.Popen[bytes]", messages: IO[bytes], call: _Call, future: "Future[Any]"
) -> None:
    global _failures
    assert process.stdin and process.stdout
    reply: Returned | Raised
    try:
        pickle.dump(call, process.stdin)
        process.stdin.flush()
        reply = pickle.load(process.stdout)
    except MemoryError:
        reply = Raised(WorkerFailed("its answer did not fit in memory"))
    except (OSError, EOFError, pickle.UnpicklingError):
        status = process.wait()
        messages.seek(0)
        reply = Raised(WorkerFailed(_cause_of_death(status, messages.read()[-300:])))
    except Exception as error:  # left to end this thread, it would have the caller wait for ever
        reply = Raised(Fault(f"a call or its reply cannot pass between processes: {error!r}"))
    if isinstance(reply, Returned):
        future.set_result(reply.value)
        return
    if isinstance(reply.error, WorkerFailed):
        _failures += 1
    future.set_exception(reply.error)


def failures_so_far() -> int:
    """How many calls from this process have ended in `WorkerFailed`."""
    return _failures


def _cause_of_death(status: int, last_words: bytes) -> str:
    said = last_words.decode(errors="replace").strip().rpartition("\n")[2].strip()
    cause = f"it died of signal {-status}" if status < 0 else f"it exited with status {status}"
    if status == -9 or "alloc" in said or "memory" in said:
        cause += ", perhaps out of memory"
    return f"{cause} ({said})" if said else cause


@dataclass(eq=False)
class _Idle:
    worker: Worker
    owner: str | None


_all: set[Worker] = set()
_idle: list[_Idle] = []
_failures = 0


@contextmanager
def borrow_worker(owner: str | None = None) -> Iterator[Worker]:
    """Lend a worker for the time of a block. If it is still busy at the end, it is killed.

    A worker that runs a user's code keeps that code's imports. So it is borrowed in the name of an
    `owner`, is lent to no one else, and ends once it has been idle for a moment.
    """
    worker = _idle_worker(owner) or Worker()
    try:
        yield worker
    finally:
        if worker.is_reusable:
            _put_back(_Idle(worker, owner))
        else:
            worker.stop()


def _idle_worker(owner: str | None) -> Worker | None:
    for idle in reversed(_idle.copy()):
        if idle.owner == owner and _take(idle):
            if idle.worker.is_reusable:
                return idle.worker
            idle.worker.stop()
    return None


def _put_back(idle: _Idle) -> None:
    def retire() -> None:
        if _take(idle):
            idle.worker.stop()

    _idle.append(idle)
    if idle.owner is not None:
        timer = threading.Timer(_IDLE_SECONDS, retire)
        timer.daemon = True
        timer.start()


def _take(idle: _Idle) -> bool:
    """Remove a worker from the pool. False if another thread was first."""
    with suppress(ValueError):
        _idle.remove(idle)
        return True
    return False


def wait_for(future: "Future[Any]", deadline: Deadline) -> Any:
    try:
        return future.result(deadline.remaining)
    except TimeoutError:
        raise Undecided(OUT_OF_TIME) from None


@atexit.register
def stop_workers() -> None:
    for worker in list(_all):
        worker.stop()
    _idle.clear()


def _disown_workers() -> None:
    """Forget the workers in a fork, which has their pipes but not the threads that use them."""
    while _all:
        _all.pop().disown()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_workers)
