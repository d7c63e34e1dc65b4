"""Campaigns whose processes are killed, locally and on a real scheduler on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import distributed  # noqa: F401  (a test's timeout must not strike while it loads)
import psutil
import pytest

from command_line import run_json, spawn

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="they send POSIX signals"),
    pytest.mark.usefixtures("on_dask"),
]

# While the gate exists, a process that comes to its 25th case says so and waits.
GATED = """\
import itertools, os, pathlib, time
from hypothesis import strategies as st
from tristable import at_least, claim

calls, gate = itertools.count(1), pathlib.Path({gate!r})

@claim(over=st.integers())
def gated(x):
    if next(calls) == 25 and gate.exists():
        (gate / str(os.getpid())).touch()
        while gate.exists():
            time.sleep(0.05)
    at_least(abs(x - 10**5), 0)
"""
COMMAND = ("campaign", "mine.py", "--cases", 150, "--out", "out")


def eventually(condition):
    for _ in range(2400):
        if result := condition():
            return result
        time.sleep(0.05)
    pytest.fail("it never happened")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def is_clear_of(processes):
    return eventually(lambda: all(map(has_ended, processes)))


class Gate:
    def __init__(self):
        self.folder = Path("gate").resolve()
        self.folder.mkdir()
        Path("mine.py").write_text(GATED.format(gate=str(self.folder)))

    def next_arrival(self):
        mark = eventually(lambda: next(self.folder.iterdir(), None))
        mark.unlink()
        return psutil.Process(int(mark.name))

    def open(self):
        self.folder.rename("opened")


@pytest.fixture
def gate():
    return Gate()


@pytest.fixture
def started():
    """Takes processes, and ends them with the test."""
    with ExitStack() as stack:

        def keep(process):
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield keep


def logged_batches():
    lines = Path("out/logs/gated.jsonl").read_text().splitlines()[1:]
    return [json.loads(line)["batch"] for line in lines]


@cache
def undisturbed():
    return run_json(*COMMAND[:-1], "fresh", "--jobs", 1)["claims"]


def test_interruptions_leave_no_process_and_change_no_result(gate, started):
    command = started(spawn(*COMMAND, "--jobs", 1))
    gate.next_arrival().kill()
    successor = gate.next_arrival()
    listening = psutil.Process(command.pid).net_connections()
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
    command.kill()
    assert is_clear_of([successor]) and (before := logged_batches())

    command = started(spawn(*COMMAND, "--jobs", 1))
    waiting = gate.next_arrival()
    command.send_signal(signal.SIGINT)
    assert "Traceback" not in command.communicate(timeout=60)[1]
    assert command.returncode == 130 and is_clear_of([waiting])

    [row] = run_json(*COMMAND, "--jobs", 1, "--timeout", 1, code=3)["claims"]
    assert row["verdict"] == "unknown" and 0 < row["cases"] < 150

    gate.open()
    [row] = run_json(*COMMAND, "--jobs", 1)["claims"]
    assert (row["verdict"], row["cases"]) == ("held", 150) and [row] == undisturbed()
    after = logged_batches()
    assert after[: len(before)] == before and len(after) == len(set(after))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_is_no_verdict_in_the_command_or_in_its_child(gate, started, number):
    command = started(spawn(*COMMAND, "--jobs", 1))
    gate.next_arrival().send_signal(number)
    successor = gate.next_arrival()
    command.send_signal(number)
    out, errors = command.communicate(timeout=60)
    assert (command.returncode, out) == (128 + number, "") and "Traceback" not in errors
    assert is_clear_of([successor]) and not Path("out/report.json").exists()


def test_ctrl_c_that_reaches_only_a_child_refutes_nothing():
    careless = """\
import os, signal, time
from tristable import claim, every

@claim(over=every([1]))
def careless(x):
    try:
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.1)
    except:
        assert False
"""
    Path("mine.py").write_text(careless)
    assert run_json(*COMMAND, "--jobs", 1)["claims"][0]["verdict"] == "proved"


def test_a_claim_that_kills_its_process_is_unknown():
    crash = "@claim(over=every([1]))\ndef crash(x):\n    __import__('os')._exit(7)"
    Path("mine.py").write_text(f"from tristable import claim, every\n{crash}")
    [row] = run_json(*COMMAND, "--jobs", 1, code=3)["claims"]
    assert row["verdict"] == "unknown" and "status 7" in row["message"]


def test_a_scheduler_whose_workers_cannot_see_the_file(gate, started):
    Path("far").mkdir()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"

    def dask(*arguments):
        private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *private]
        return started(subprocess.Popen(command, cwd="far", stderr=subprocess.DEVNULL))

    dask("scheduler", "--port", str(port))
    workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    remote = (*COMMAND, "--scheduler", address, "--json")
    eventually(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)

    command = started(spawn(*remote))
    waiting = gate.next_arrival()
    command.kill()
    assert is_clear_of([waiting])
    assert eventually(lambda: not any(psutil.Process(each.pid).children() for each in workers))
    for mark in gate.folder.iterdir():
        mark.unlink()

    command = started(spawn(*remote))
    gate.next_arrival().parent().kill()
    gate.open()
    rows = json.loads(command.communicate(timeout=120)[0])["claims"]
    assert command.returncode == 0 and rows == undisturbed()
