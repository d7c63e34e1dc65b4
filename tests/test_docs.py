"""The examples in the README and the manual do what they show, and their links lead somewhere."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from command_line import run
from grids import IS_FULL, grid
from samples import ROOT
from tristable import loads

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return [token for token in MarkdownIt().parse(page.read_text()) if token.type == "fence"]


def with_examples(page):
    return any(block.info in ("console", "pycon") for block in blocks(page))


def shell(command):
    """Outside the full grid, a plain call of tristable runs in this process, which is quicker."""
    if not IS_FULL and re.fullmatch(r"tristable [^|<>&;*$]*", command):
        result = run(*shlex.split(command)[1:])
        return subprocess.CompletedProcess(command, result.exit_code, result.stdout, result.stderr)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"capture_output": True, "text": True, "env": os.environ | {"PATH": path}}
    return subprocess.run(["bash", "-c", command], **options)


LONG = [ROOT / "docs/algorithm.md", ROOT / "docs/cyclic.md"]  # they search for seconds
SHORT = [page for page in PAGES if with_examples(page) and page not in LONG]


@pytest.mark.parametrize("page", grid(SHORT, LONG), ids=lambda page: page.name)
def test_examples(page):
    shutil.copy(ROOT / "examples/class-31.csv", ".")  # as the tutorial asks of its reader
    for block in blocks(page):
        if title := re.search('title="(.+)"', block.info):
            Path(title[1]).write_text(block.content)
        elif block.info == "pycon":
            example = doctest.DocTestParser().get_doctest(block.content, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif block.info == "console":
            for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.content):
                result = shell(command)
                assert result.returncode in (0, 1), result.stderr
                matches = doctest.OutputChecker().check_output(
                    shown, result.stdout, doctest.ELLIPSIS
                )
                assert matches, f"$ {command}\n{result.stdout}{result.stderr}"


def test_the_instances_on_the_formats_page_load():
    sizes = [loads(block.content).n for block in blocks(ROOT / "docs" / "formats.md")]
    assert sizes == [2, 2, 2, 1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
