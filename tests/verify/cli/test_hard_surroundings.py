"""Full disks, closed streams and stray variables lose no result, and cause no fault."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from command_line import COMMAND, run, run_json, spawn
from grids import grid
from tristable import check, generate, loads, replay, save
from tristable_encodings.engines import workers

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs a POSIX shell")

FALSE = "from tristable import *\n@claim(over=every([1, 9]))\ndef small(n): assert n < 5\n"
TRUE = """\
from tristable import *
@conjecture(n=3, kind="cyclic")
def mine(p): return p.has_stable_marriage()
"""


def in_shell(script, *arguments):
    command = ["sh", "-c", script, "sh", *COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.fixture
def new_workers():
    workers.stop_workers()
    yield
    workers.stop_workers()


@pytest.mark.parametrize("command", [["check"], ["campaign", "--cases", 5, "--jobs", 1]], ids=str)
@pytest.mark.parametrize("blocked", ["out/witnesses/small.json", "out/index.html"])
def test_the_ledger_is_printed_if_a_witness_or_report_cannot_be_written(command, blocked):
    Path("mine.py").write_text(FALSE)
    Path(blocked).mkdir(parents=True)
    result = run(*command, "mine.py", "--out", "out")
    assert result.exit_code == 2 and "small: refuted" in result.stdout and "9" in result.stdout
    assert f"{blocked}: cannot be written" in result.output


@pytest.mark.parametrize("blocked", ["out/witnesses/small.json", "out/index.html"])
def test_check_returns_its_results_if_they_cannot_be_written(blocked):
    Path("mine.py").write_text(FALSE)
    Path(blocked).mkdir(parents=True)
    with pytest.warns(UserWarning, match="cannot be written"):
        assert check("mine.py", out="out")[0].case == 9


def test_the_ledger_is_printed_if_a_closest_case_cannot_be_written():
    command = "check", "lemma-4.1", "--effort", "quick", "--out"
    [row] = run_json(*command, "out")["claims"]
    assert row["smallest_slack"][0]["closest"].startswith("out/closest/")
    Path("blocked").mkdir()
    Path("blocked/closest").touch()
    result = run(*command, "blocked")
    assert "held" in result.stdout and "blocked/closest" in result.output


def test_a_shrunk_instance_is_printed_if_its_witness_cannot_be_written(appendix_b, monkeypatch):
    monkeypatch.setattr("tristable.cli.command.require_writable", lambda _: None)  # it fails later
    result = run("shrink", appendix_b, "--rounds", 1, "--witness", "gone/w.json")
    assert result.exit_code == 2 and "cannot be written" in result.stderr
    assert loads(result.stdout).n == 2


@posix_only
def test_an_answer_that_does_not_fit_in_its_file_is_printed():
    result = in_shell('ulimit -f 1; "$@"', "generate", "uniform", "--n", 6, "-o", "big.json")
    assert result.returncode == 2 and "big.json: cannot be written" in result.stderr
    assert json.loads(result.stdout) and not Path("big.json").exists()


@posix_only
@pytest.mark.parametrize("blocks, engine", grid([(1, "auto")], [(0, "auto"), (1, "z3")]))
def test_a_proof_past_the_file_size_limit_is_unknown(blocks, engine):
    Path("mine.py").write_text(TRUE)
    result = in_shell(f'ulimit -f {blocks}; "$@"', "check", "mine.py", "--engine", engine)
    assert result.returncode == 3 and "mine: unknown" in result.stdout, result


@posix_only
def test_closed_streams():
    command = "generate", "uniform", "--n", 2
    no_errors, no_output = (in_shell(f'"$@" {each}', *command) for each in ("2>&-", ">&-"))
    assert (no_errors.returncode, no_errors.stdout) == (0, run(*command).stdout)
    assert no_output.returncode == 2 and "standard output: cannot be written" in no_output.stderr
    Path("mine.py").write_text(TRUE)
    assert in_shell('"$@" <&- >&- 2>&-', "check", "mine.py", "-o", "ledger").returncode == 0
    assert "proved" in Path("ledger").read_text()


def test_a_closed_pipe_for_messages_keeps_the_exit_code():
    with spawn("solve", "absent.txt") as process:
        process.stderr.close()
    assert process.returncode == 2


def test_variables_for_other_programs_change_nothing():
    bounded = "@claim(over=profiles(n=(2, 4)), cases=9)\ndef bounded(x): at_least(x.n, 1)\n"
    Path("mine.py").write_text(TRUE + bounded)
    stray = {"MPLBACKEND": "absent", "CADICAL_LRAT": "1", "CADICAL_BINARY": "0"}
    with spawn("check", "mine.py", "--out", "stray", env=os.environ | stray) as process:
        assert process.communicate()[1] == "" and process.returncode == 0
    assert "<svg" in Path("stray/index.html").read_text()
    assert replay("stray/witnesses/mine.json", ["mine.py"]).complete


def test_solvers_follow_the_callers_path_but_take_no_file_of_the_users_for_a_solver(
    monkeypatch, new_workers
):
    Path("vendor").mkdir()
    Path("vendor/vendored.py").write_text("def answer(): return 42")
    Path("z3.py").write_text("raise SystemExit")
    monkeypatch.setattr(sys, "path", ["", "vendor", *sys.path])
    with workers.borrow_worker() as worker:
        assert worker.call("vendored", "answer").result(60) == 42
    save(generate("class-table", 4), "four.txt")
    assert run_json("solve", "four.txt", "--count", "--engine", "z3")["count"]


@posix_only
def test_z3_is_found_where_its_windows_wheel_puts_it_and_cadical_stands_in_if_it_fails(
    monkeypatch, new_workers
):
    Path("data/bin").mkdir(parents=True)
    Path("data/bin/z3").write_text(f"#!/bin/sh\ntouch '{Path.cwd()}/called'\nexit 1")
    Path("data/bin/z3").chmod(0o755)
    Path("sitecustomize.py").write_text(
        "import os, sys, sysconfig\n"
        "sysconfig.get_path = lambda name: os.path.abspath(name)\n"
        "sys.executable = 'absent/python'"
    )
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    Path("mine.py").write_text(TRUE)
    [row] = run_json("check", "mine.py", "--engine", "z3")["claims"]
    assert Path("called").exists() and replay(row["witness"], ["mine.py"]).complete
