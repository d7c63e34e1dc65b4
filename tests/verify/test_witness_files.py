"""Witnesses in a run's folder: none is overwritten, and none passes for more than it shows."""

import json
import re
import shlex
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest

from command_line import refusal, run, run_json
from samples import TESTS
from tristable import InputWarning, generate, load, replay
from tristable.reports.data import Run
from tristable.reports.terminal import ledger
from tristable_properties.running.catalogue import select
from tristable_properties.running.outcome import Findings, judge
from tristable_properties.witnesses.folder import save_in
from tristable_properties.witnesses.witness import Origin, Witness, load_witness, save_witness

CASES = TESTS / "cases" / "evidence"
SMALL = "from tristable import *\n@claim(over=every(range(9)))\ndef small(n): assert n < {}\n"


def test_a_hypothesis_is_not_taken_for_the_whole_domain():
    files = CASES / "outside-the-range.json", CASES / "even_squares.py"
    result = run("replay", *files, "--strict")
    assert result.exit_code == 3 and "not verified" in result.stdout.splitlines()[0]


def test_a_message_on_a_proof_is_not_confirmed():
    stored = TESTS / "stored" / "conjectures-1"
    document = json.loads((stored / "theorem.json").read_text()) | {"message": "for every n"}
    Path("w.json").write_text(json.dumps(document))
    result = replay("w.json", stored / "theorem.py")
    assert not result.complete and "message" in result.differences[0]
    assert "for every n" not in run("show", "w.json").stdout
    run("search", "unsolvable", "--n", 2, "--witness", "search.json")
    for witness in Path("search.json"), TESTS / "stored" / "witnesses" / "found.json":
        document = json.loads(witness.read_text()) | {"message": "for every n"}
        Path("w.json").write_text(json.dumps(document))
        with pytest.warns(InputWarning, match="message"):
            assert "for every n" not in str(replay("w.json"))


def test_files_of_one_name_keep_their_own_witnesses():
    out = Path("out").resolve()

    def witness_of(folder, bound):
        Path(folder).mkdir(exist_ok=True)
        with chdir(folder):
            Path("claims.py").write_text(SMALL.format(bound))
            return run_json("check", "claims.py", "--out", out, code=1)["claims"][0]["witness"]

    witnesses = [witness_of(folder, bound) for bound, folder in enumerate("abcd")]
    assert [load_witness(each).case for each in witnesses] == [0, 1, 2, 3]
    assert witness_of("c", 5) == witnesses[2], "an edited file replaces its own witness"
    assert len(list(out.glob("witnesses/*"))) == 4


def test_simultaneous_runs_keep_their_own_witnesses():
    origins = [Origin("claims.py", "", Path(f"{n}/claims.py").resolve()) for n in range(16)]
    witnesses = [Witness("small", n, origin=origin) for n, origin in enumerate(origins)]
    with ThreadPoolExecutor(8) as pool:
        paths = list(pool.map(lambda each: save_in(Path("out"), each), witnesses))
    assert [load_witness(each).case for each in paths] == list(range(16))


def test_a_report_holds_the_modules_that_a_claim_from_elsewhere_needs():
    Path("private").mkdir()
    Path("private/my_bound.py").write_text("BOUND = 3\n")
    Path("private/claims.py").write_text("import my_bound\n" + SMALL.format("my_bound.BOUND"))
    with chdir("private"):
        run("check", "claims.py", "--out", "../out")
    [command] = re.findall("(?m)^tristable replay .*", Path("out/summary.md").read_text())
    with chdir("out"):
        assert run(*shlex.split(command)[1:], "--strict").exit_code == 0


def test_unknowns_are_stored_exactly():
    unknowns = {("value", "a1", (1, frozenset({"b1", 2}))): -(10**40), ("on",): True, (1,): 1}
    save_witness(Witness("x", generate("uniform", 1), unknowns=unknowns), Path("w.json"))
    read = load_witness("w.json").unknowns
    assert read == unknowns and list(map(type, read.values())) == [int, bool, int]
    document = json.loads(Path("w.json").read_text())
    twice, fraction = document["unknowns"] * 2, [{"key": ["a"], "value": 0.5}]
    for damage in twice, fraction, [{"key": [None], "value": 1}], [3]:
        Path("w.json").write_text(json.dumps(document | {"unknowns": damage}))
        assert "w.json" in refusal("replay", "w.json")


def test_only_the_whole_ledger_ends_with_what_to_try_next():
    def last_lines(entries):
        findings = Findings(witness=Witness("x", 1))
        outcome = judge(next(e.claim for e in entries if not e.claim.exists), findings, "quick")
        outcomes = [replace(outcome, witness_path=Path("my out/x.json"))]
        lines = ledger(Run(outcomes, "quick", 0, "z3", entries), None).renderables
        return [line.plain for line in lines]

    assert any("show 'my out/x.json'" in line for line in last_lines(select([])))
    assert not any("Try next" in line for line in last_lines(select(["lemma-4.1"])))


CONJECTURES = """
from tristable import *

@conjecture(n=2)
def bounded(p):
    return p.prefers("a1", ("b1", "d1"), ("b2", "d2")) | (
        p.unknown("x", "a1", between=(0, 3)) < 3
    )

@conjecture(n=2, kind="cyclic", exists=True)
def unsolvable(p):
    return ~p.has_stable_marriage()

@conjecture(n=2, exists=True)
def solvable(p):
    return p.has_stable_marriage()
"""


def test_replay_of_unknowns_and_of_existence():
    Path("mine.py").write_text(CONJECTURES)
    bounded, unsolvable, solvable = run_json("check", "mine.py", code=1)["claims"]
    assert bounded["unknowns"] == [{"key": ["x", "a1"], "value": 3}]
    for claim, words in (bounded, "violates"), (unsolvable, "for no "), (solvable, "an example"):
        result = replay(claim["witness"], "mine.py")
        assert result.complete and words in result.checked[0]
    document = json.loads(Path(bounded["witness"]).read_text())
    for unknowns in [], *([{"key": ["x", "a1"], "value": value}] for value in (2, 4)):
        Path("w.json").write_text(json.dumps(document | {"unknowns": unknowns}))
        assert not replay("w.json", "mine.py").valid


def test_the_report_has_the_shares_and_the_closest_values_of_each_size():
    Path("mine.py").write_text(
        "from tristable import *\n@claim(over=profiles(n=(2, 3)), cases=10)\ndef sized(i):\n"
        "    classify('large', i.n == 3)\n    at_most(i.n, 5, 'n')\n"
    )
    assert "closest case: out/" in run("check", "mine.py", "--out", "out").stdout
    [claim] = json.loads(Path("out/report.json").read_text())["claims"]
    small, large = claim["by_size"]
    assert (small["shares"], large["shares"]) == ({"large": 0}, {"large": large["cases"]})
    assert small["cases"] + large["cases"] == claim["cases"] and claim["climbed"]
    assert [each["smallest_slack"][0]["slack"] for each in (small, large)] == ["3", "2"]
    assert load(Path("out", claim["smallest_slack"][0]["closest"])).n == 3
