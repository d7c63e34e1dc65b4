"""An interruption is never a verdict, whatever the user's code makes of it."""

import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from command_line import run, spawn
from tristable import check, claim, every, generate, search, solve

pytestmark = pytest.mark.skipif(os.name != "posix", reason="they send POSIX signals")

# While the environment names a signal, `spared` sends it, and is false if it catches what comes.
MINE = """\
import os, signal
from hypothesis import strategies as st
from tristable import claim, conjecture, every

def spared():
    try:
        if number := os.environ.get("SIGNAL"):
            signal.raise_signal(int(number))
    except {caught}:
        return False
    return True

@claim(over=every([1]))
def listed(x):
    assert spared()

@claim(over=st.integers())
def sampled(x):
    assert spared()

@claim(over=st.integers().map(lambda _: spared()))
def drawn(x):
    assert x

@claim(over=every([1]), expected="refuted")
def false(x):
    assert not spared()

@conjecture(n=2, kind="cyclic")
def conjectured(p):
    return p.has_stable_marriage() & spared()

@claim(over=every([1]))
def later(x):
    open("later", "w").close()

def where(p, m):
    return spared()

def cost(p, m):
    return 1 // spared()

@claim(over=every([1]))
def stubborn(x):
    while not spared():
        pass
"""


def write_mine(caught="BaseException", more=""):
    Path("mine.py").write_text(MINE.format(caught=caught) + more)


def signalled(number, *arguments, **options):
    with spawn(*arguments, env=os.environ | {"SIGNAL": str(number)}, **options) as process:
        try:
            out, errors = process.communicate(timeout=100)
        finally:
            process.kill()
    return process.returncode, out, errors


@pytest.mark.parametrize(
    "name, caught, number",
    [
        ("sampled", "Exception", signal.SIGTERM),
        ("sampled", "BaseException", signal.SIGINT),
        ("listed", "BaseException", signal.SIGHUP),
        ("drawn", "BaseException", signal.SIGTERM),
        ("conjectured", "BaseException", signal.SIGTERM),
        ("stubborn", "BaseException", signal.SIGTERM),
    ],
)
def test_check_ends_with_no_verdict_and_runs_no_later_claim(name, caught, number):
    write_mine(caught)
    assert signalled(number, "check", "mine.py", name, "later") == (128 + number, "", "")
    assert not Path("later").exists() and not list(Path().glob("tristable-out/**/*.json"))


@pytest.mark.parametrize("caught", ["Exception", "BaseException"])
def test_a_signal_while_the_file_loads(caught):
    write_mine(caught, "assert spared()")
    assert signalled(signal.SIGTERM, "check", "mine.py") == (143, "", "")


@pytest.mark.parametrize("caught", ["Exception", "BaseException"])
def test_replay_calls_no_witness_invalid(caught):
    write_mine(caught)
    assert run("check", "mine.py", "false").exit_code == 0
    command = "replay", "tristable-out/witnesses/false.json", "mine.py"
    assert run(*command).exit_code == 0
    assert signalled(signal.SIGTERM, *command) == (143, "", "")


@pytest.mark.parametrize(
    "option, name, caught",
    [("--where", "where", "BaseException"), ("--minimize", "cost", "Exception")],
)
def test_solve_blames_no_function(option, name, caught, appendix_b):
    write_mine(caught)
    command = "solve", appendix_b, option, f"mine.py:{name}", "--witness", "w.json"
    assert signalled(signal.SIGTERM, *command) == (143, "", "")
    assert not Path("w.json").exists()


def test_a_searched_function_gives_no_value_once_it_is_interrupted():
    write_mine(more="def value(instance):\n    return int(spared())")
    code, out, errors = signalled(signal.SIGTERM, "search", "mine.py:value", "--n", 2, "--json")
    assert (code, json.loads(out)["upper"], errors) == (130, None, "")


def test_nohup_is_respected():
    write_mine()
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    assert signalled(signal.SIGHUP, "check", "mine.py", "listed")[0] == 0


def test_a_pool_that_ends_its_forks_interrupts_nothing():
    pool = """
import multiprocessing, time
@claim(over=every([1]))
def pooled(x):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        pool.apply(abs, [1])
        pool.apply_async(time.sleep, [60])
        time.sleep(0.2)
    time.sleep(1)
"""
    write_mine(more=pool)
    code, _, errors = signalled("", "check", "mine.py", "pooled")
    assert code == 0 and "Traceback" not in errors


@pytest.mark.parametrize("number, code", [(signal.SIGINT, 2), (signal.SIGTERM, -signal.SIGTERM)])
def test_under_pytest(number, code):
    write_mine()
    command = [sys.executable, "-m", "pytest", "-q", "mine.py", "-k", "sampled or later"]
    environment = os.environ | {"SIGNAL": str(number)}
    result = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=100)
    assert result.returncode == code and "failed" not in result.stdout
    assert not Path("later").exists() and not list(Path().glob("tristable-out/**/*.json"))


def swallow(number):
    try:
        signal.raise_signal(number)
    except:  # noqa: E722
        return 0
    return 1


def test_a_script_keeps_its_handlers_and_gets_what_they_raise():
    def leave(*_):
        sys.exit(9)

    @claim(over=every([1]))
    def careless(x):
        assert swallow(signal.SIGHUP)

    signal.signal(signal.SIGHUP, leave)
    with pytest.raises(SystemExit, match="9"):
        check(careless)
    assert signal.getsignal(signal.SIGHUP) is leave
    signal.signal(signal.SIGHUP, lambda *_: None)
    assert check(careless)[0].as_expected


def test_ctrl_c_in_a_script_ends_one_call_only():
    instance = generate("uniform", 2)
    with pytest.raises(KeyboardInterrupt):
        solve(instance, where=lambda p, m: bool(swallow(signal.SIGINT)))
    found = search(lambda _: swallow(signal.SIGINT), 2)
    assert found.was_interrupted and found.upper is None
    assert solve(instance, size=1, where=lambda p, m: m.has("a1")).status == "found"


def test_a_claim_runs_in_a_thread():
    results, true = [], claim("true", over=every([1]))(lambda x: None)
    thread = threading.Thread(target=lambda: results.extend(check(true)))
    thread.start()
    thread.join()
    assert results[0].as_expected
