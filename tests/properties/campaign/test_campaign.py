"""Campaigns on a local cluster: what they count, and that nothing changes their result."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import strategies as st

from command_line import refusal, run, run_json
from samples import TESTS
from tristable import claim, every, load
from tristable_properties.campaign import cluster
from tristable_properties.campaign.agenda import Tally
from tristable_properties.campaign.child import run_task
from tristable_properties.campaign.cluster import complete, connect
from tristable_properties.campaign.job import Batch, Job, PackedWitness
from tristable_properties.campaign.log import Log
from tristable_properties.campaign.loop import lock_folder

STORED = TESTS / "stored" / "campaign-1"
HEAD = "from hypothesis import strategies as st\nfrom tristable import *\n"

KINDS = """
@claim(over=st.integers())
def plenty(x): at_least(x * x, 0)

@claim(over=st.integers(0, 3))
def few(x): assert x < 4

@claim(over=every(range(70)))
def listed(x): assert x < 70

@claim(over=[every([-1]), st.integers(0)])
def mixed(x): assert x >= 0

@claim(over=st.integers(), exists=True)
def example(x): assert x > 5

@claim(over=st.integers(), exists=True)
def no_example(x): assert x != x

@claim(over=st.booleans())
def never(x): assume(False)

@claim(over=st.integers())
def undecided(x):
    if x == 0: raise Undecided("gave up")

class Own:
    pass

@claim(over=st.builds(Own))
def own_class(x): assert False

@claim(over=profiles(n=(2, 3)))
def solvable(instance): assert solve(instance).status == "found"
"""

RARE = """
@claim(over=st.integers(0, 10**6))
def rare(x): assert x % 97 != 13
"""


def campaign(*arguments, out="out", cases=50, jobs=1, code=0):
    options = ("--cases", cases, "--out", out, "--jobs", jobs)
    return run_json("campaign", *arguments, *options, code=code)["claims"]


def write(code):
    Path("mine.py").write_text(HEAD + code)
    return "mine.py"


@pytest.fixture
def stored():
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    return Path("out/logs/squares.jsonl")


def test_every_kind_of_claim_gets_its_verdict(on_dask):
    rows = {row["id"]: row for row in campaign(write(KINDS), code=1)}
    assert {name: row["verdict"] for name, row in rows.items()} == {
        "plenty": "held",
        "few": "held",
        "listed": "proved",
        "mixed": "refuted",
        "example": "proved",
        "no_example": "unknown",
        "never": "vacuous",
        "undecided": "unknown",
        "own_class": "refuted",
        "solvable": "refuted",
    }
    assert [rows[name]["cases"] for name in ("plenty", "few", "listed")] == [50, 4, 70]
    assert "no new case" in rows["few"]["scope"]
    assert not Path("out/logs/undecided.jsonl").exists()
    assert load(rows["solvable"]["witness"]).n == 2
    assert run_json("replay", rows["solvable"]["witness"], "mine.py", "--strict")["complete"]


def test_a_claim_that_skips_itself_is_not_checkable_and_not_logged():
    [row] = campaign(
        write("import pytest\n@claim(over=every([1]))\ndef f(x): pytest.skip('later')")
    )
    assert (row["verdict"], row["scope"]) == ("not-checkable", "skipped: later")
    assert not Path("out/logs").exists()


def test_a_claim_that_no_finite_check_decides_needs_no_cluster(monkeypatch):
    monkeypatch.delattr(cluster, "connect")
    [row] = run_json("campaign", "theorem-1.1", "--cases", 5, "--out", "out")["claims"]
    assert (row["verdict"], row["cases"]) == ("not-checkable", 0)


def test_an_error_in_the_claim_is_not_logged():
    broken = write("@claim(over=st.integers())\ndef broken(x): 1 / 0")
    result = run("campaign", broken, "--cases", 5, "--out", "out", "--jobs", 1)
    assert result.exit_code == 2 and "ZeroDivisionError" in result.stderr
    assert not Path("out/logs").exists()


def test_workers_and_a_lost_witness_do_not_change_a_refutation(monkeypatch):
    [alone] = campaign(write(RARE), cases=5000, code=1)
    witness = Path(alone["witness"]).read_bytes()
    assert alone["cases"] > 10, "the first batch alone would test no order"
    assert campaign("mine.py", cases=5000, code=1) == [alone]
    Path(alone["witness"]).unlink()
    assert campaign("mine.py", cases=5000, code=1) == [alone]
    shutil.rmtree("out")
    monkeypatch.setattr(cluster, "connect", connect)
    monkeypatch.setattr(cluster, "complete", complete)
    assert campaign("mine.py", cases=5000, jobs=2, code=1) == [alone]
    assert Path(alone["witness"]).read_bytes() == witness


def test_a_log_of_the_first_release_still_opens(stored):
    before = stored.read_bytes()
    held, refuted = campaign("conjectures.py", cases=25, code=1)
    assert (held["verdict"], held["cases"]) == ("held", 25)
    assert held["smallest_slack"][0]["slack"] == "0"
    assert (refuted["verdict"], refuted["message"]) == ("refuted", "this fails: assert x < 1000")
    assert stored.read_bytes() == before


def test_a_log_with_checksums_still_opens_and_a_damaged_line_runs_again():
    shutil.copytree(STORED.with_name("campaign-2"), ".", dirs_exist_ok=True)
    log = Path("out/logs/small.jsonl")
    before = log.read_bytes()
    rows = campaign("conjectures.py", cases=25, code=1)
    assert [row["verdict"] for row in rows] == ["held", "refuted"] and log.read_bytes() == before
    log.write_bytes(before.replace(b'"witness"', b'"witnesz"'))
    assert campaign("conjectures.py", cases=25, code=1)[1]["verdict"] == "refuted"


def test_a_campaign_whose_folder_has_moved_keeps_its_witness():
    shutil.copytree(STORED.with_name("campaign-2"), ".", dirs_exist_ok=True)
    Path("runs").mkdir()
    Path("out").rename("runs/out")
    [row] = campaign("conjectures.py", "small", out="runs/out", code=1)
    assert [*Path("runs/out/witnesses").iterdir()] == [Path(row["witness"])]


def test_the_digest_of_a_case_is_the_one_in_old_logs(stored):
    code = Path("conjectures.py").read_bytes()
    simplest = run_task(Job("squares", 0, "auto", "elsewhere.py", None, code), 1).cases[0]
    assert f"{simplest:016x}" in stored.read_text()


def test_a_torn_line_is_run_again_and_more_cases_extend_the_log(stored):
    torn = stored.read_bytes()[:-40]
    stored.write_bytes(torn)
    [row] = campaign("conjectures.py", "squares", cases=200)
    assert (row["verdict"], row["cases"]) == ("held", 200)
    assert stored.read_bytes().startswith(torn + b"\n")
    whole = [line for line in stored.read_text().splitlines()[1:] if line.endswith("}")]
    numbers = [json.loads(line)["batch"] for line in whole]
    assert len(numbers) == len(set(numbers)) and {1, 2, 3} <= set(numbers)


def test_another_campaign_is_refused_and_nothing_is_lost(stored):
    before, command = (
        stored.read_bytes(),
        ("campaign", "conjectures.py", "--cases", 9, "--out", "out"),
    )
    assert "began with --seed 0" in refusal(*command, "--seed", 1)
    assert "began with --engine auto" in refusal(*command, "--engine", "z3")
    with lock_folder(Path("out")):
        assert "another campaign is running" in refusal(*command)
    with Path("conjectures.py").open("a") as file:
        file.write("# changed\n")
    assert "has changed" in refusal(*command)
    assert stored.read_bytes() == before
    stored.write_bytes(before.replace(b"tristable/1", b"tristable/2"))
    assert "upgrade tristable" in refusal(*command)
    stored.write_text("my notes")
    assert "no campaign log" in refusal(*command)


def test_bad_usage(monkeypatch, on_dask):
    command = ("campaign", "lemma-4.1", "--cases", 9, "--out", "out")
    assert "choose one" in refusal(*command, "--jobs", 1, "--scheduler", "tcp://127.0.0.1:1")
    assert "no Dask scheduler" in refusal(*command, "--scheduler", "nonsense://127.0.0.1")
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "'.[cluster]'" in refusal(*command)


def tally_of(batches, wanted):
    mixed = claim(over=[every([0]), st.integers()])(lambda x: None)
    tally = Tally(mixed, Log(Path("out"), Job("mixed", 0, "auto")), wanted)
    for batch in batches:
        tally.add(batch)
    return tally


def test_batches_count_in_order_and_once():
    first, second = Batch(0, (1, 2)), Batch(1, (2, 3))
    early, late = (
        Batch(2, (4,), witness=PackedWitness("early")),
        Batch(3, (5,), witness=PackedWitness("late")),
    )
    tally = tally_of([late, second, second, early, first], 100)
    assert (tally.findings.cases, tally.decisive) == (4, early)
    assert tally_of([late, early, second, first], 3).decisive is None


def test_a_gap_is_never_complete_but_a_counterexample_beyond_it_counts():
    tally = tally_of([Batch(0, (1,)), Batch(2, (2, 3), witness=PackedWitness("found"))], 2)
    assert not tally.is_complete and tally.next_to_run([]) == 1 and tally.next_to_run([1]) is None
    tally.cut_short("the time ran out")
    assert tally.decisive.witness.sha256 == "found"
