"""Running `tristable` as a user does."""

import json
import subprocess
import sys
from pathlib import Path

from typer.testing import CliRunner

from tristable import replay, save
from tristable.cli import application

COMMAND = [sys.executable, "-m", "tristable"]


def run(*arguments, stdin=None):
    """In this process, which is quick."""
    words = list(map(str, arguments))
    return CliRunner().invoke(application(words), words, input=stdin, catch_exceptions=False)


def run_json(*arguments, stdin=None, code=0):
    result = run(*arguments, "--json", stdin=stdin)
    assert result.exit_code == code, result.output
    return json.loads(result.stdout)


def spawn(*arguments, **options):
    """In a process of its own, for signals, pipes and imports."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def refusal(*arguments, stdin=None):
    """The one message with which bad input is refused."""
    result = run(*arguments, stdin=stdin)
    assert (result.exit_code, result.stdout) == (2, ""), result.output
    [message] = result.stderr.splitlines()
    return message


def witness_of(problem, *options):
    save(problem, "problem.json")
    assert run("solve", "problem.json", *options, "--witness", "w.json").exit_code in (0, 1)
    assert replay("w.json").complete
    return json.loads(Path("w.json").read_text())
