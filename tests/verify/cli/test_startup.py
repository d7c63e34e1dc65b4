"""A command loads only what it needs."""

import subprocess
import sys

from command_line import run
from tristable import cli


def loaded_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "tristable", *words]
    result = subprocess.run(command, capture_output=True, text=True)
    return result, {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}


def test_help_lists_every_command_and_loads_none():
    result, modules = loaded_by("--help")
    assert not modules & {"numpy", "rich", "tristable.cli.command"}
    for name in cli._MODULES:
        summary = cli.load_command(name).__doc__.partition("\n")[0]
        assert f"{name} {summary}" in " ".join(result.stdout.split())


def test_a_small_solve_loads_no_slow_library(appendix_b):
    result, modules = loaded_by("solve", appendix_b, "--timeout", "60")
    assert (result.returncode, result.stdout[:6]) == (1, "# none")
    assert not modules & {"rich", "hypothesis", "networkx", "tristable_properties"}


def test_examples_in_the_help_keep_their_lines():
    lines = run("approx", "--help").stdout.splitlines()
    assert "  tristable approx instance.txt --maximize size" in lines
