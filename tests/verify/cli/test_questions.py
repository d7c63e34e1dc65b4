"""What `solve` and `blocking` say about costs, given families and short lists."""

import functools
import json
import shutil
from pathlib import Path

import pytest

from command_line import refusal, run, run_json
from samples import ROOT
from tristable import InputWarning, generate, replay, save, solve

SHORT = """\
women: a1 a2
men: b1 b2
dogs: d1 d2
unlisted: unacceptable
a1: b1 d1
a2: b1 d1
b1: a1 d1 > a2 d1
b2:
d1: a1 b1 > a2 b1
d2:
"""


def test_the_flags_ask_what_the_keywords_do():
    save(instance := generate("uniform", 4), "u.txt")
    first, second, *_ = solve(instance, minimize="egalitarian").families
    flags = ["--minimize", "egalitarian", "--forbid", " ".join(first), "--forbid", ",".join(second)]
    cost = solve(instance, minimize="egalitarian", forbid=[first, second]).cost
    answer = run_json("solve", "u.txt", *flags)
    assert (answer["status"], answer["cost"], answer["lower"]) == ("optimal", cost, cost)
    text = run("solve", "u.txt", *flags).stdout
    assert f"without {' '.join(first)}, {' '.join(second)} is {cost}" in text
    assert run("blocking", "u.txt", "-", stdin=text).exit_code == 0
    assert run_json("solve", "u.txt", *flags, "--timeout", 0, code=3)["status"] == "unknown"
    assert "in force" in refusal("solve", "u.txt", "--force", "a1 b1")
    assert "--explain" in refusal("solve", "u.txt", "--fractional", "--explain")


def test_restrictions_that_contradict_each_other_are_pointed_out(appendix_b):
    def note(*flags):
        return run_json("solve", appendix_b, "--size", "any", *flags, code=1)["note"]

    assert "both forced and forbidden" in note("--force", "a1 b1 d1", "--forbid", "d1 b1 a1")
    assert "'a1' is in two families" in note("--force", "a1 b1 d1", "--force", "a1 b2 d2")


def test_a_none_on_short_lists_names_the_question_of_the_literature(appendix_b):
    assert "--size any --blockers anyone" in run("solve", "-", stdin=SHORT).stdout
    assert run_json("solve", "-", "--size", "any", "--blockers", "anyone", stdin=SHORT)["size"] == 1
    assert "--size any" not in run("solve", appendix_b).stdout


def test_blocking_says_when_the_families_are_no_whole_marriage(appendix_b):
    Path("half.txt").write_text("a1 b1 d1\n")
    assert "not a whole marriage: a2, b2, d2" in run("blocking", appendix_b, "half.txt").stdout
    assert run_json("blocking", appendix_b, "half.txt")["unmarried"] == ["a2", "b2", "d2"]
    assert "whole" not in run("blocking", appendix_b, "-", stdin="a1 b1 d1\na2 b2 d2\n").stdout


def test_replay_names_the_size_of_the_matchings_that_were_counted():
    run("solve", "-", "--count", "--witness", "w.json", stdin="2 2\n0 0 0\n1 1 1\n")
    assert "how many matchings of size 2 " in run("replay", "w.json").stdout


def test_an_answer_that_ran_out_of_time_does_not_say_that_it_needed_no_solver():
    save(generate("zero-sum", 20), "hard.txt")
    said = run("solve", "hard.txt", "--fractional", "--timeout", 0.2).stdout
    assert "unknown" in said and "no solver" not in said


def test_a_witness_with_no_instance_is_refused_as_one():
    run("check", "cyclic-ten", "--out", "out")
    assert "holds no instance" in refusal("solve", "out/witnesses/cyclic-ten.json")


@pytest.mark.parametrize(
    "name, path",
    [
        ("mss-3gsm-3", ["proof"]),
        ("mss-3gsm-3", ["search"]),
        ("mss-3gsm-3", ["search", "formula"]),
        ("theorem-3.2-gap", ["source"]),
    ],
)
def test_an_unknown_key_deep_in_a_witness_gets_a_warning(name, path):
    [stored] = (ROOT / "reports").rglob(f"{name}.json")
    Path("copy").mkdir()
    for file in stored.parent.glob(f"{name}.*"):
        shutil.copy(file, "copy")
    witness = json.loads(stored.read_text())
    functools.reduce(dict.get, path, witness)["checked_by"] = "me"
    Path("copy/edited.json").write_text(json.dumps(witness))
    with pytest.warns(InputWarning, match="checked_by"):
        assert replay("copy/edited.json").valid
