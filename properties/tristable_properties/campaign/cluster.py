"""Running tasks on Dask: on a cluster within this process, or on a user's scheduler.

A Dask worker hands each task to a child process, and watches over that. Dask cannot stop a running
task, and its threads would share the state of Hypothesis. A child can be killed, has that state to
itself, and takes no worker with it when a claim crashes.
"""

import logging
import queue
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.metadata import version
from itertools import count
from time import monotonic

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster, Status, get_worker

from tristable_encodings.engines.child import WorkerFailed
from tristable_encodings.engines.workers import borrow_worker
from tristable_encodings.settings import current
from tristable_model.errors import Fault, InputError, Undecided, excerpt
from tristable_properties.campaign.agenda import Agenda
from tristable_properties.campaign.child import run_task
from tristable_properties.campaign.job import Job, Result, Task

# These are round figures, not tuned.
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05  # how late a timeout or a cancellation is noticed
_GRACE_POLLS = 10  # a cancelled task that is nearly done may finish, which saves starting a child
_ATTEMPTS = 3
_SECONDS_BETWEEN_REPORTS = 2

_LOOPBACK = "127.0.0.1"
_QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


@contextmanager
def connect(scheduler: str | None, jobs: int) -> Iterator[Client]:
    for name in ("distributed", "distributed.client", "distributed.gc", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # failures come back as results
    with dask.config.set(_QUIET), ExitStack() as stack:
        target = scheduler or stack.enter_context(_local_cluster(jobs))
        try:
            client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            cause = f"no Dask scheduler answers at {excerpt(target)}: {error}"
            raise InputError(cause) from None
        stack.callback(client.close)
        yield client


def _local_cluster(jobs: int) -> LocalCluster:
    """A cluster of threads in this process. Each thread only watches a child process."""
    # Dask listens for HTTP even without a dashboard, and by default on every interface.
    unserved = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
    return LocalCluster(
        n_workers=1,
        threads_per_worker=jobs,
        processes=False,
        protocol="tcp://",
        host=_LOOPBACK,
        memory_limit=0,
        silence_logs=False,
        dashboard_address=None,
        scheduler_kwargs=unserved,
        worker_dashboard_address=f"{_LOOPBACK}:0",
    )


def complete(client: Client, agenda: Agenda, say: Callable[[str], None]) -> None:
    """Run what an agenda lacks, and say now and then how far it is."""
    prefix, serials = f"tristable-{secrets.token_hex(8)}", count()
    running: dict[Task, Future[object]] = {}
    finished: queue.SimpleQueue[Task] = queue.SimpleQueue()
    quiet_until = 0.0

    def start(task: Task) -> None:
        serial, arguments = next(serials), (agenda.job, task, client.id, _versions())
        key = f"{prefix}-{serial}"
        running[task] = client.submit(_perform, *arguments, key=key, priority=-serial)
        running[task].add_done_callback(lambda _: finished.put(task))

    try:
        if not _threads(client):
            say("waiting for a worker to join the scheduler")
        while not agenda.is_complete:
            room = 2 * max(_threads(client), 1)  # so that no thread waits for its next batch
            while len(running) < room and (task := agenda.next_to_run(running)) is not None:
                start(task)
            agenda.receive(_result(running.pop(_wait_for_one(finished, client))))
            if agenda.progress and (monotonic() > quiet_until or agenda.is_complete):
                say(f"{agenda.claim.id}: {agenda.progress}")
                quiet_until = monotonic() + _SECONDS_BETWEEN_REPORTS
    finally:
        for future in running.values():
            future.release()


def _threads(client: Client) -> int:
    with _losses_as_undecided():
        return sum(client.nthreads().values())


def _wait_for_one(finished: "queue.SimpleQueue[Task]", client: Client) -> Task:
    while client.status == "running":
        current().deadline.check()
        with suppress(queue.Empty):
            return finished.get(timeout=_POLL_SECONDS)
    raise Undecided("the scheduler is gone")


def _result(future: "Future[object]") -> Result:
    try:
        with _losses_as_undecided():
            result = future.result()
    except Undecided:
        raise
    except Exception as error:
        mend = "the scheduler and its workers need this version of tristable"
        raise InputError(f"the cluster cannot run a batch ({error}); {mend}") from None
    if isinstance(result, Exception):
        raise result
    assert isinstance(result, Result)
    return result


@contextmanager
def _losses_as_undecided() -> Iterator[None]:
    try:
        yield
    except KilledWorker:
        raise Undecided("each worker that took one of the batches died") from None
    except (CancelledError, OSError):
        raise Undecided("the scheduler is gone") from None


@cache
def _versions() -> str:
    """The versions of the packages that decide what a seed draws."""
    return ", ".join(f"{name} {version(name)}" for name in ("tristable", "hypothesis"))


def _perform(job: Job, task: Task, run: str, needed: str) -> Result | Exception:
    """Run a task on a worker. An error is returned, since Dask would log it and might retry."""
    if _versions() != needed:
        return InputError(f"a worker has {_versions()}; install {needed} there, as here")
    try:
        return _run_with_retries(job, task, run)
    except Undecided as error:
        cause = error.cause if isinstance(error, WorkerFailed) else error
        name = f"batch {task}" if isinstance(task, int) else task
        return Undecided(f"the process of {name} failed: {cause}")
    except (Fault, InputError) as error:
        return error


def _run_with_retries(job: Job, task: Task, run: str) -> Result:
    """Try again if the task's process fails, or that of one of its solvers."""
    for _ in range(_ATTEMPTS - 1):
        try:
            result = _run_in_child(job, task, run)
        except Undecided:
            if _is_cancelled() or _is_closing():
                raise
        else:
            if not result.is_worth_retrying:
                return result
    return _run_in_child(job, task, run)


def _run_in_child(job: Job, task: Task, run: str) -> Result:
    with borrow_worker(owner=run) as child:
        call = child.call(run_task.__module__, run_task.__name__, job, task)
        grace = _GRACE_POLLS
        while not wait([call], _POLL_SECONDS).done:
            if _is_cancelled():
                grace -= 1
            if not grace or _is_closing():
                raise Undecided("it was cancelled")
        result: Result = call.result()
        return result


def _is_cancelled() -> bool:
    """Whether the command has cancelled this task or is gone."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled"


def _is_closing() -> bool:
    return get_worker().status in (Status.closing, Status.closed, Status.failed)
