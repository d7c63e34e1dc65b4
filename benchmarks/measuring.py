"""One measurement: a fresh process, timed inside after a warm-up, with the memory of its tree."""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import psutil

SEEDS = range(5)
Make = Callable[[int], Any]
Work = Callable[[Any], object]


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    results: dict[int, object]
    """By seed. A run that was stopped has none."""
    stopped: bool
    """Whether the median run was stopped, so that `seconds` is only a lower bound."""


def _child(
    make: Make, work: Work, warm_up: Callable[[], object], seed: int, pipe: Connection
) -> None:
    warm_up()
    problem = make(seed)
    pipe.send(None)
    start = time.perf_counter()
    result = work(problem)
    pipe.send((time.perf_counter() - start, result))


def _tree(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def _megabytes(process: psutil.Process) -> float:
    total = 0
    for member in _tree(process):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total / 2**20


def _once(make: Make, work: Work, warm_up: Callable[[], object], seed: int, cap: float) -> Measured:
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(
        target=_child, args=(make, work, warm_up, seed, theirs)
    )
    child.start()
    theirs.close()
    process = psutil.Process(child.pid)
    try:
        ours.recv()
        end, peak = time.monotonic() + cap, _megabytes(process)
        while not ours.poll(0.05):
            peak = max(peak, _megabytes(process))
            if time.monotonic() > end:
                return Measured(cap, peak, {}, stopped=True)
        seconds, result = ours.recv()
        return Measured(seconds, peak, {seed: result}, stopped=False)
    finally:
        child.kill()
        child.join()


def measure(make: Make, work: Work, warm_up: Callable[[], object], cap: float) -> Measured:
    """The median time over the seeds, and the largest memory."""
    runs: list[Measured] = []
    for seed in SEEDS:
        if 2 * sum(run.stopped for run in runs) <= len(SEEDS):  # else the median is settled
            runs.append(_once(make, work, warm_up, seed, cap))
    stopped = 2 * sum(run.stopped for run in runs) > len(SEEDS)
    return Measured(
        cap if stopped else statistics.median(run.seconds for run in runs),
        max(run.megabytes for run in runs),
        {seed: result for run in runs for seed, result in run.results.items()},
        stopped,
    )
