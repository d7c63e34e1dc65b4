"""The core of replay: its reader infers nothing, and it is the code that docs/trust.md lists."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from command_line import refusal
from samples import TESTS, small_instance, small_three_dm
from tristable import from_preferences, generate, replay
from tristable_model.formats.stored import problem_from_json
from tristable_model.formats.writers import problem_to_json

STORED = TESTS / "stored" / "witnesses"
TRACE = """
import inspect, json, sys
from tristable import replay

ran, lines = set(), set()
def note(frame, event, _):
    is_function = frame.f_code.co_flags & inspect.CO_NEWLOCALS
    if event == "call" and is_function and frame.f_code.co_filename.endswith(".py"):
        ran.add(name := frame.f_globals["__name__"])
        if name.startswith("tristable"):
            lines.update((name, line) for *_, line in frame.f_code.co_lines())

assert replay(sys.argv[1]).complete  # once before, so that no import is traced
sys.setprofile(note)
replay(sys.argv[1])
sys.setprofile(None)
ours = {name: sys.modules[name].__file__ for name in ran if name.startswith("tristable")}
print(json.dumps([ours, list(sys.modules), len(lines)]))
"""


def traced(witness):
    """The files in which a function ran, all loaded modules, and the lines of those functions."""
    command = [sys.executable, "-c", TRACE, witness]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def test_the_manual_lists_the_files_that_replay_runs():
    ran, loaded, lines_run = traced(STORED / "none.json")
    page = (TESTS.parent / "docs" / "trust.md").read_text()
    section = page.partition("## The core")[2].partition("\n## ")[0]
    listed = {
        f"{folder}{name}"
        for folder, names in re.findall(r"(?m)^\| .*? \| `(\S+/)` \| (.*) \|$", section)
        for name in re.findall(r"`(\S+\.py)`", names)
    }
    assert listed == {Path(file).relative_to(TESTS.parent).as_posix() for file in ran.values()}
    stated = int(re.search(r"([\d,]+) lines of code", section)[1].replace(",", ""))
    assert lines_run <= 1100 and lines_run == pytest.approx(stated, abs=100)
    needless = "z3|pysat|hypothesis|tristable_model.guessing|tristable_properties.search"
    assert not [name for name in loaded if re.match(needless, name)]


@pytest.mark.parametrize("seed", range(30))
def test_the_strict_reader_reads_back_what_was_written(seed):
    for problem in small_instance(seed), small_three_dm(seed):
        assert problem_from_json(json.loads(json.dumps(problem_to_json(problem)))) == problem


def test_no_name_has_a_special_meaning():
    written = json.dumps(problem_to_json(generate("uniform", 2)))
    for old, new in {"a1": "...", "a2": "a b", "b1": "1", "b2": "groups"}.items():
        written = written.replace(old, new)
    assert json.dumps(problem_to_json(problem_from_json(json.loads(written)))) == written
    empty = from_preferences({"a": [], "b": [], "c": []}, kind="3psa", unlisted="last")
    assert problem_from_json(problem_to_json(empty)) == empty


def changed(change):
    document = json.loads((STORED / "found.json").read_text())
    del document["fingerprint"]
    change(document)
    Path("changed.json").write_text(json.dumps(document))
    return "changed.json"


@pytest.mark.parametrize(
    "part, key",
    [("instance", key) for key in ("format", "kind", "unlisted", "groups", "preferences")]
    + [("question", key) for key in ("size", "maximize", "count", "stability", "blockers")],
)
def test_a_missing_key_is_not_inferred(part, key):
    assert f'"{key}" is missing' in refusal("replay", changed(lambda d: d[part].pop(key)))


@pytest.mark.parametrize(
    "lists, cause",
    [
        ({"a1": "b1 d1 > ..."}, "must be a list"),
        ({"a1": ["b1 d1"]}, "pair of names"),
        ({"a1": [["b1", "d1"], "..."]}, "pair of names"),
        ({"a1": [["b1", "d1", "d2"], ["b2"]]}, "pair of names"),
        ({"a1": [[]]}, "pair of names"),
        ({"a1": [["B1", "d1"]]}, "'B1' is in no group"),
        ({"a1": [["b1", "b2"]]}, "cannot rank"),
        ({"a1": [["a1", "d1"]]}, "cannot rank"),
        ({"a1": [["b1", "d1"], [["b2", "d1"], ["d1", "b1"]]]}, "twice"),
        ({"stranger": []}, "is in no group"),
    ],
)
def test_a_list_is_read_as_it_is_written_or_refused(lists, cause):
    assert cause in refusal("replay", changed(lambda d: d["instance"]["preferences"].update(lists)))


def test_a_player_without_a_list_is_refused():
    file = changed(lambda d: d["instance"]["preferences"].pop("d2"))
    assert '"d2" is missing' in refusal("replay", file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_witness_that_an_editor_saved_again_still_opens(encoding):
    text = (STORED / "found.json").read_text().replace("\n", "\r\n")
    Path("w.json").write_bytes(text.encode(encoding))
    assert replay("w.json").complete
