"""Functions on the command line, their witnesses, and attempts at false ones."""

import json
import os
from pathlib import Path

import pytest

from command_line import refusal, run, run_json, spawn
from samples import TESTS
from tristable import InputError, dumps, generate, replay

MINE = """\
from tristable import any_of, count_of


def unblocked(p, m):
    for t in set(p.triples):
        yield ~m.blocks(t)


def together(p, m):
    return m.has("a1", "b1") | m.has("a1", "b2")


def blocking_players(p, m):
    return count_of(any_of(m.blocks(t) for t in p.triples if x in t) for x in set(p.names))


def welfare(p, m):
    return sum((-10) ** (20 + i) * count_of(m.has(*t)) for i, t in enumerate(p.triples))


def broken(p, m):
    return m.has("a1") & {}["a1"]
"""
FREE = "solve", "table.txt", "--stability", "none"


@pytest.fixture(autouse=True)
def files():
    Path("mine.py").write_text(MINE)
    Path("table.txt").write_text(dumps(generate("class-table", 2)))


def test_replay_takes_any_mix_of_witnesses_and_files():
    false = '@claim(over=every([1]), expected="refuted")\ndef false(x):\n    assert x == 2'
    Path("claims.py").write_text(f"from tristable import claim, every\n{false}")
    Path("skipped.py").write_text("import pytest\npytest.importorskip('no_such_module')")
    [row] = run_json("check", "claims.py")["claims"]
    witness("--where", "mine.py:together")
    files = "w.json", row["witness"], "mine.py", "claims.py", "skipped.py"
    for order in (files, reversed(files)):
        result = run_json("replay", *order, "--strict")
        assert result["valid"] and result["complete"] and len(result["witnesses"]) == 2
    assert "give its file" in run("replay", row["witness"], "mine.py").stdout


def witness(*options, code=0):
    run_json(*FREE, *options, "--witness", "w.json", code=code)
    return json.loads(Path("w.json").read_text())


def replayed(document, *files):
    Path("w.json").write_text(json.dumps(document))
    return replay("w.json", files)


@pytest.mark.parametrize(
    "options, headline",
    [
        ("--count", "found: 4 marriages"),
        ("--where mine.py:unblocked", "none: there is no marriage where unblocked"),
        ("--where mine.py:together --size 1", "found: a submarriage of size 1 where together"),
        ("--minimize mine.py:blocking_players", "the least blocking_players of a marriage is 3"),
        ("--maximize mine.py:welfare --size any", "the largest welfare of a submarriage is 1"),
        ("--maximize mine.py:welfare --all", "the largest welfare is 9"),
        ("--where mine.py:unblocked --maximize size", "submarriage where unblocked has size 1"),
        ("--where mine.py:together --minimize regret", "regret of a marriage where together is"),
    ],
)
def test_an_answer_is_worded_and_replays_with_its_file(options, headline):
    assert headline in run(*FREE, *options.split(), "--witness", "w.json").stdout.splitlines()[0]
    assert "def " not in Path("w.json").read_text()
    assert replay("w.json", "mine.py").complete
    assert run("show", "w.json").exit_code == 0
    without = replay("w.json")
    assert without.valid and without.complete == ("mine.py" not in options)
    assert all("mine.py" in each for each in without.unchecked)


@pytest.mark.parametrize("name", ["none", "least", "largest"])
def test_stored_witnesses_still_replay(name):
    folder = TESTS / "stored" / "notions-1"
    assert replay(folder / f"{name}.json", folder / "mine.py").complete


@pytest.mark.parametrize("family, kind", [("class-table", "3gsm"), ("unsolvable", "cyclic")])
def test_an_argument_about_stability_serves_only_where_stability_is_asked(family, kind):
    Path("large.txt").write_text(dumps(generate(family, 10, kind=kind)))
    asked = "solve", "large.txt", "--where", "mine.py:together", "--witness", "w.json"
    assert run_json(*asked, "--stability", "none")["status"] == "found"
    run_json(*asked, code=1)
    none = json.loads(Path("w.json").read_text())
    assert replayed(none, "mine.py").complete
    none["question"]["stability"] = "none"
    assert not replayed(none, "mine.py").valid


def test_a_large_cost_is_exact_in_json():
    answer = run_json(*FREE, "--maximize", "mine.py:welfare")
    assert answer["cost"] == answer["lower"] == answer["upper"] == 10**26 - 10**21


def test_a_cost_of_hundreds_of_digits_replays_and_an_unprintable_one_is_refused():
    Path("mine.py").write_text(MINE.replace("20 + i", "400 + i"))
    best = witness("--maximize", "mine.py:welfare")
    assert int(best["cost"]) == 10**406 - 10**401 and replayed(best, "mine.py").complete
    assert not replayed(best | {"cost": best["cost"] + "0"}, "mine.py").valid
    Path("mine.py").write_text(MINE.replace("20 + i", "5000 + i"))
    assert "4,300 digits" in refusal(*FREE, "--maximize", "mine.py:welfare")


def test_the_answer_is_printed_even_if_its_witness_cannot_be_written(monkeypatch):
    def full_disk(*_):
        raise InputError("No space left on device", file="w.json")

    monkeypatch.setattr("tristable_properties.witnesses.witness.save_witness", full_disk)
    result = run(*FREE, "--witness", "w.json")
    assert result.exit_code == 2 and "# found" in result.stdout and "No space" in result.stderr


def test_a_witness_replays_under_another_order_of_sets():
    witness("--minimize", "mine.py:blocking_players", "--where", "mine.py:together")
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        process = spawn("replay", "--strict", "w.json", "mine.py", env=environment)
        assert "DRAT proof" in process.communicate()[0] and process.returncode == 0


@pytest.mark.parametrize(
    "option, old, new",
    [
        ("--where=mine.py:unblocked", "m.blocks(t)\n", "m.blocks(t, stability='strong')\n"),
        ("--where=mine.py:together", '"b2")', '"b2") | m.has("a1")'),
        ("--minimize=mine.py:blocking_players", "return count_of", "return 1 + count_of"),
    ],
)
def test_another_function_is_invalid_even_if_the_answer_is_the_same(option, old, new):
    witness(option, code=int("unblocked" in option))
    Path("mine.py").write_text(f"# A remark changes nothing.\n{MINE}")
    assert replay("w.json", "mine.py").complete
    Path("mine.py").write_text(MINE.replace(old, new))
    assert "is not the one" in replay("w.json", "mine.py").problem


def test_a_false_none_cannot_borrow_a_proof():
    honest = witness("--where", "mine.py:together")["question"]
    none = witness("--where", "mine.py:unblocked", code=1)
    assert not replayed(none | {"question": honest}, "mine.py").valid
    assert not replayed(none | {"question": honest}).complete
    unconditional = {key: value for key, value in honest.items() if key != "where"}
    assert not replayed(none | {"question": unconditional}, "mine.py").valid
    run("solve", "table.txt", "--witness", "w.json")
    stable = json.loads(Path("w.json").read_text())
    for encoding in "plain/1", "blocks/1", "pruned/1", "restricted/1", "notions/1":
        forged = stable | {"question": honest, "proof": stable["proof"] | {"encoding": encoding}}
        assert not replayed(forged, "mine.py").valid
    del none["proof"]
    assert "missing" in replayed(none, "mine.py").problem


def test_a_false_optimum_is_invalid():
    worst = witness("--minimize", "mine.py:welfare")
    best = witness("--maximize", "mine.py:welfare", "--size", "1")
    assert not replayed(worst | {"cost": worst["cost"] + 1}, "mine.py").valid
    assert not replayed(best | {"families": [["a1", "b1", "d1"]], "cost": 10**20}, "mine.py").valid
    asked = worst["question"]
    swapped = asked | {"maximize": asked["minimize"], "minimize": None}
    assert not replayed(worst | {"question": swapped}, "mine.py").valid


def test_families_that_break_the_condition_are_invalid():
    found = witness("--where", "mine.py:together", "--size", "1")
    assert (
        "does not hold" in replayed(found | {"families": [["a2", "b1", "d1"]]}, "mine.py").problem
    )
    assert not replayed(found | {"families": []}).valid


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--where mine.py:broken", "mine.py, line 22: in broken, KeyError: 'a1'"),
        ("--where mine.py:unblockd", "did you mean 'unblocked'"),
        ("--where unblocked", "FILE.py:NAME"),
        ("--minimize mine.py", "FILE.py:NAME"),
        ("--maximize fairness", "maximize must be one of size, stability"),
        ("--where mine.py:together --explain", "--explain does not go with --where"),
        ("--explain", "--explain does not go with --stability none"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal(*FREE, *options.split())


CLAIM = """\
from tristable import claim, count_of, profiles, solve


@claim(over=profiles(n=2), cases=50)
def few_gain(instance):
    answers = []
    for most in 0, 1, 6:  # the function is asked with each, and ends up with the last

        def content(p, m):
            gainers = (count_of(m.gains(x, y) for y in p.options(x)) >= 1 for x in p.names)
            return count_of(gainers) <= most

        answers.append(solve(instance, stability="none", where=content).status)
    regret = solve(instance, minimize=lambda p, m: 7 * count_of(m.blocks(t) for t in p.triples) - 1)
    assert answers[0] == "found" or regret.cost != -1
"""


def test_a_claim_that_asks_with_functions_gets_a_witness_that_replays():
    Path("claim.py").write_text(CLAIM)
    [row] = run_json("check", "claim.py", "--jobs", 1, code=1)["claims"]
    assert row["verdict"] == "refuted"
    whole, without = replay(row["witness"], "claim.py"), replay(row["witness"])
    assert whole.complete and any("DRAT" in each for each in whole.checked)
    assert without.valid and any("'content'" in each for each in without.unchecked)
    assert not any("DRAT" in each for each in without.checked)

    document = json.loads(Path(row["witness"]).read_text())
    found = next(each for each in document["answers"] if "families" in each)
    none = next(each for each in document["answers"] if each["status"] == "none")
    none.update(question=found["question"])
    assert not replayed(document, "claim.py").valid
    Path("claim.py").write_text(CLAIM.replace("<= most", "< most"))
    assert not replay(row["witness"], "claim.py").valid


def test_a_second_where_is_not_dropped(appendix_b):
    options = "--where", "mine.py:one", "--where", "mine.py:other"
    assert "--where takes one function" in refusal("solve", appendix_b, *options)
