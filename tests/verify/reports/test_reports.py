"""The files of `check --out`, read back with parsers and, for the page, in a browser."""

import os
import re
import shlex
import shutil
import sys
from contextlib import chdir
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from command_line import run, run_json
from tristable.reports.figures import Axis, lay_out_graph
from tristable_properties.running.catalogue import built_in
from tristable_properties.running.outcome import Findings, judge

HOSTILE = "<img src=x onerror=alert(1)> & $\\frac{$ | *a* _b_ [c](d) `e` ]]> {{7*7}} www.f.g"
CLAIMS = f"""
import json
from hypothesis import strategies as st
from tristable import *

HOSTILE = {HOSTILE!r}
NAMED = loads(dumps(generate("unsolvable", 2), "json").replace('"a1"', json.dumps(HOSTILE)))

@claim(HOSTILE, source=HOSTILE, over=every([NAMED], HOSTILE), rests_on=["growing", HOSTILE + "!"])
def hostile(instance):
    assert solve(instance).status == "found", HOSTILE + "\\x00\\x1b[2J\\ud800\\n# " + "w" * 200
hostile = hostile.stating(HOSTILE)

@claim(over=every(range(1, 200)), expected="refuted", rests_on=[HOSTILE])
def growing(n): at_most(n * n, 90 * n, HOSTILE)

@claim(over=st.integers(0, 3))
def holds(n): at_least(10**400 + n, 0)

@claim(over=every([1]))
def broken(n): json.loads("")

@claim(over=every([1]))
def undecided(n): raise Undecided("gave up")
"""
BUILT_IN = ("theorem-3.3", "theorem-3.3-construction")
FILES = ("report.json", "junit.xml", "summary.md", "index.html")


def check(project, out):
    project.mkdir(exist_ok=True)
    (project / "mine.py").write_text(CLAIMS)
    with chdir(project):
        result = run("check", *BUILT_IN, "mine.py", "--effort", "quick", "--out", out)
    assert result.exit_code == 2, result.output
    return out


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    project = tmp_path_factory.mktemp("project")
    return check(project, project / "out")


def test_reports_are_the_same_anywhere_and_name_no_machine_path(out, tmp_path):
    again = check(tmp_path, tmp_path / "another")
    for name in FILES:
        text = (again / name).read_text()
        assert text == (out / name).read_text()
        assert str(tmp_path) not in text and sys.base_prefix not in text


def test_junit_passes_what_was_expected_and_fails_the_rest(out):
    suite = ElementTree.parse(out / "junit.xml").find("testsuite")
    assert {case.get("name"): case[0].tag for case in suite} == {
        "theorem-3.3": "skipped",
        "theorem-3.3-construction": "system-out",
        HOSTILE: "failure",
        "growing": "system-out",
        "holds": "system-out",
        "broken": "error",
        "undecided": "failure",
    }
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == [*"7211"]
    allowed_by_jenkins = {"name", "time", "tests", "failures", "disabled", "errors"}
    assert ElementTree.parse(out / "junit.xml").getroot().attrib.keys() <= allowed_by_jenkins


def test_hostile_text_stays_text_in_markdown(out):
    blocks = MarkdownIt().enable("table").parse((out / "summary.md").read_text())
    lines = [block.children for block in blocks if block.type == "inline"]
    assert {token.type for line in lines for token in line} == {
        "text",
        "strong_open",
        "strong_close",
    }
    texts = ["".join(token.content for token in line) for line in lines]
    assert texts[0] == "3 of 7 claims are refuted"
    assert texts.count(HOSTILE) == 2, "the id and the statement fill a cell each"


@pytest.mark.parametrize("outside", [False, True])
def test_replay_commands_work_from_the_folder_of_the_report(out, tmp_path, outside):
    if outside:
        out = check(tmp_path / "private", tmp_path / "elsewhere")
    summary = (out / "summary.md").read_text()
    commands = re.findall(r"^tristable replay .*", summary, re.MULTILINE)
    assert len(commands) == 3 and "private" not in summary
    with chdir(out):
        for command in commands:
            assert run(*shlex.split(command)[1:], "--strict").exit_code == 0


def test_after_a_timeout_the_reports_are_written():
    slow = "at_least(n, 0); n < 3 or __import__('time').sleep(600)"
    Path("slow.py").write_text(
        f"from tristable import *\n@claim(over=every(range(9)))\ndef slow(n): {slow}"
    )
    assert run("check", "slow.py", "--out", "out", "--timeout", 1).exit_code == 3
    assert "slow: unknown" in Path("out/index.html").read_text()


@pytest.mark.parametrize(
    "values, labels",
    [
        ([2, 3], ["2", "3"]),
        ([7, 7], ["6", "7", "8"]),
        ([-13, 40], ["0", "20", "40"]),
        ([Fraction(1, 3), Fraction(3, 4)], ["0.4", "0.5", "0.6", "0.7"]),
        ([0, 3 * 10**9], ["0", "1e+09", "2e+09", "3e+09"]),
    ],
)
def test_an_axis_has_round_ticks(values, labels):
    assert [label for _, label in Axis(values, (0, 100)).ticks] == labels


@pytest.mark.parametrize("low, gap", [(10**90, 1), (0, Fraction(1, 10**400))], ids=["huge", "tiny"])
def test_an_axis_tells_apart_what_floats_cannot(low, gap):
    axis = Axis([low, low + 2 * gap], (0, 100))
    assert [axis.place(low + steps * gap) for steps in range(3)] == [0, 50, 100]


def test_a_source_that_a_timeout_starves_proves_nothing():
    starved = "every(lambda _: [1] * bool(time.sleep(0.3)), up_to=1)"
    Path("mine.py").write_text(
        f"import time\nfrom tristable import *\n@claim(over={starved})\ndef cut(n): pass"
    )
    assert (
        run_json("check", "mine.py", "--timeout", 0.2, code=3)["claims"][0]["verdict"] == "unknown"
    )


def test_the_graph_of_the_paper_has_every_link_and_no_overlap():
    nothing = Findings()
    layout = lay_out_graph([judge(each, nothing, "quick") for each in built_in().values()])
    nodes = {node.id: node for node in layout.nodes}
    links = {(each.id, step) for each in built_in().values() for step in each.rests_on}
    assert {(link.result, link.step) for link in layout.links} == links
    assert all(nodes[a].x + nodes[a].width < nodes[b].x for a, b in links)
    assert all(a.x != b.x or abs(a.y - b.y) >= 24 for a, b in combinations(layout.nodes, 2))


@pytest.fixture
def page():
    names = ("chromium", "chromium-browser", "google-chrome")
    chromium = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not chromium:
        pytest.skip("there is no Chromium on PATH, and CHROMIUM names none")
    offline = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=offline)
        yield browser.new_page()
        browser.close()


def test_the_page_in_a_browser(out, page):
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto((out / "index.html").as_uri())
    assert (requests, complaints) == ([page.url], [])
    assert page.locator("img, script").count() == 0
    assert page.locator("h2").first.inner_text() == "Refuted"

    surprise = page.locator("article").first
    assert surprise.locator("h3").inner_text() == HOSTILE
    assert surprise.locator(".lists .family").count() == 6
    assert surprise.locator(".lists .blocking").count() == 3
    assert surprise.locator(".lists").is_visible()
    assert page.locator(".ledger tbody tr").count() == 7
    assert page.locator("figure b").all_inner_texts() == ["ins", HOSTILE]
    assert page.locator(".chart circle").count() > 10 and page.locator(".chart path").count() > 1
    assert page.locator(".chart :is(circle, path)").count() > 15
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
    links = page.evaluate(
        "[...document.querySelectorAll('[href^=\"#\"]')].map(a => a.getAttribute('href'))"
    )
    assert len(ids) == len(set(ids)) and {link[1:] for link in links} <= set(ids)

    def brightness(selector, style):
        colour = page.locator(selector).first.evaluate(f"each => getComputedStyle(each).{style}")
        return sum(map(int, re.findall(r"\d+", colour)[:3])) / 3

    for scheme, sign in (("light", 1), ("dark", -1)):
        page.emulate_media(color_scheme=scheme)
        for ink in (("h1", "color"), ("figure text", "fill"), (".graph text", "fill")):
            assert sign * (brightness("body", "backgroundColor") - brightness(*ink)) > 100

    page.set_viewport_size({"width": 360, "height": 700})
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
