"""`tristable search` as a user meets it, and its witnesses."""

import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from command_line import refusal, run, run_json
from rebuild.open_problems import rebuild
from samples import ROOT
from tristable import dumps, generate, load, loads, replay, search, solve
from tristable_encodings.frozen.profiles import ExtremeFormula, demand
from tristable_model.constructions.stacking import stack_profiles
from tristable_model.roster import Roster
from tristable_properties.search.board import all_submarriages, board_of
from tristable_properties.witnesses.witness import load_witness

STORED = ROOT / "reports/open-problems"
TABLE = json.loads((STORED / "table.json").read_text())


def test_the_answer_is_an_instance_file_in_both_forms():
    for name in ("extreme.txt", "extreme.json"):
        assert run("search", "unsolvable", "--n", 3, "--consistent", "-o", name).exit_code == 0
    assert load("extreme.txt") == load("extreme.json")
    assert solve(load("extreme.txt")).status == "none"


def test_none_exits_with_1_and_ratios_are_exact():
    answer = run_json("search", "unsolvable", "--n", 3, "--kind", "cyclic", code=1)
    assert (answer["status"], answer["upper"], answer["instance"]) == ("none", 0, None)
    answer = run_json("search", "amsm-ratio", "--n", 2)
    assert (answer["status"], answer["lower"], answer["upper_exact"]) == ("optimal", 0.75, "3/4")


def test_a_search_that_is_cut_short_gives_its_bounds_and_a_witness_of_them():
    answer = run_json("search", "mss", "--n", 4, "--timeout", 0, "--witness", "w.json", code=3)
    assert (answer["status"], answer["lower"], answer["upper"]) == ("unknown", 3, 4)
    assert replay("w.json").valid
    answer = run_json("search", "unsolvable", "--n", 5, "--kind", "cyclic", "--timeout", 0, code=3)
    assert (answer["status"], answer["lower"], answer["upper"]) == ("unknown", 0, 1)
    with pytest.raises(TypeError, match="neither true nor false"):
        bool(search("mss", 1))


@pytest.mark.parametrize(
    "options, cause",
    [
        (("--n", 10**9), "takes n from 1 to 8"),
        (("--n", 0), "takes n from 1 to 8"),
        (("--n", 7, "--kind", "3psa"), "takes n from 1 to 6"),
        (("--n", 3, "--kind", "cyclic", "--consistent"), "always consistent"),
        (("--n", 4, "--witness", "nowhere/w.json"), "folder does not exist"),
    ],
)
def test_bad_input_is_refused_at_once(options, cause):
    assert cause in refusal("search", "mss", *options)


def test_a_search_starts_from_saved_profiles_that_fit(appendix_b):
    run("search", "instability", "--n", 2, "-o", "two.txt")
    twice = ("--start", "two.txt") * 2
    answer = run_json("search", "unsolvable", "--n", 4, *twice)
    assert loads(json.dumps(answer)) == stack_profiles([load("two.txt")] * 2)
    assert "the start has n = 4" in refusal("search", "mss", "--n", 3, *twice)
    assert "no strict, complete" in refusal("search", "mss", "--n", 2, "--start", appendix_b)


def test_replay_names_the_symmetry_argument_and_imports_no_solver():
    run_json("search", "instability", "--n", 2, "--witness", "w.json")
    script = (
        "import sys, tristable; result = tristable.replay('w.json'); print(vars(result));"
        "assert result.valid; assert not {'z3', 'pysat', 'tristable_encodings.engines.workers'}"
        " & sys.modules.keys()"
    )
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert said.returncode == 0, said.stderr
    assert "the DRAT proof" in said.stdout and "on trust that players can be renamed" in said.stdout
    run_json("search", "instability", "--n", 2, "--witness", "w.json", "--no-symmetry-breaking")
    assert replay("w.json").complete


@pytest.mark.filterwarnings("ignore:.*its message is not the one")
@pytest.mark.parametrize("kind, n, value", [("3gsm", 4, 3), ("3psa", 5, 2)])
def test_the_bound_from_scarfs_lemma_is_named_and_cannot_be_raised(kind, n, value):
    answer = run_json("search", "mss", "--n", n, "--kind", kind, "--witness", "w.json")
    assert (answer["status"], answer["lower"]) == ("optimal", value)
    result = replay("w.json")
    assert result.valid and not result.complete
    assert "Scarf's lemma" in result.unchecked[0] and result.unchecked == answer["trusted"]
    assert "argued on paper: the bound" in run("search", "mss", "--n", n, "--kind", kind).stdout
    witness = json.loads(Path("w.json").read_text())
    no_example(witness)
    witness["search"].update(lower=str(value + 1), upper=str(n), trusted=[])
    Path("w.json").write_text(json.dumps(witness))
    assert f"the proof of the bound {value + 1} is missing" in replay("w.json").problem


@pytest.mark.parametrize(
    "options", [("--n", 2), ("--n", 3, "--consistent", "--no-symmetry-breaking")]
)
def test_a_bound_on_mss_that_is_obvious_or_proved_takes_nothing_on_trust(options):
    assert run_json("search", "mss", *options, "--witness", "w.json")["trusted"] == []
    assert replay("w.json").complete


def another_instance(witness):
    del witness["fingerprint"]
    witness["instance"] = json.loads(dumps(generate("master-list", 2), "json"))


def no_example(witness):
    del witness["fingerprint"], witness["instance"]


def overlapping_families(witness):
    witness["search"]["formula"]["blocked"][0] = ["a1 b1 d1", "a1 b2 d2"]


FORGERIES = {
    "but it is 0": another_instance,
    "reaches 1 is missing": no_example,
    "proof of the bound 1 is missing": lambda w: w.pop("proof"),
    "no strict, complete consistent": lambda w: w["search"].update(consistent=True),
    "is above the upper bound": lambda w: w["search"].update(upper="0"),
    "no bound that a proof can be about": lambda w: w["search"].update(upper="3/2"),
    "says nothing about n = 2": lambda w: w["search"]["formula"].update(n=3),
    "does not refute": lambda w: w["search"]["formula"].update(blocked=[]),
    "no submarriage of size 2": overlapping_families,
}


@pytest.fixture(scope="module")
def genuine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("genuine")
    run_json("search", "instability", "--n", 2, "--witness", folder / "w.json")
    return folder


@pytest.mark.filterwarnings("ignore:.*its message is not the one")
@pytest.mark.parametrize("problem", FORGERIES)
def test_replay_rejects_a_forged_witness(problem, genuine):
    shutil.copytree(genuine, ".", dirs_exist_ok=True)
    witness = json.loads(Path("w.json").read_text())
    FORGERIES[problem](witness)
    Path("w.json").write_text(json.dumps(witness))
    assert problem in replay("w.json").problem


@pytest.mark.parametrize(
    "quantity, kind, consistent, n, bound, renamed, digest",
    [
        ("unsolvable", "cyclic", False, 3, 0, True, "69585f4de235"),
        ("mss", "3gsm", False, 3, 2, True, "2eb75d30362e"),
        ("mss", "3psa", True, 2, 2, False, "2f0a731daf02"),
        ("instability", "3psa", False, 2, 4, True, "29d868f38917"),
        ("instability", "3gsm", True, 3, 1, True, "abeee8be9dd1"),
        ("stable-set", "3gsm", False, 3, 11, True, "e9e88c583f83"),
        ("stable-set", "3gsm", False, 2, 5, False, "fa975196b9ca"),
        ("amsm-ratio", "3gsm", False, 2, "3/4", True, "d5389fb78b07"),
        ("amsm-ratio", "3gsm", False, 3, "2/3", True, "1a99853ce1fa"),
        ("amsm-ratio", "3gsm", False, 3, "2/3", False, "23c62b89e321"),
    ],
)
def test_the_encoding_is_frozen(quantity, kind, consistent, n, bound, renamed, digest):
    """If this fails, stored proofs no longer replay. Make the change under a new version."""
    roster = Roster.numbered(kind, n)
    beyond = ExtremeFormula(quantity, roster, consistent, Fraction(bound), renamed)
    if blocked := demand(quantity, n, Fraction(bound)):
        rows = sorted(all_submarriages(board_of(roster), blocked[0]).tolist())
        beyond.block(roster.all_triples()[rows])
    assert beyond.formula.digest()[:12] == digest


def test_each_stored_cell_agrees_with_its_witness():
    for cell in TABLE["cells"]:
        certificate = load_witness(STORED / cell["witness"]).search
        lower, upper = certificate.interval
        assert [str(lower), str(upper)] == cell["witness_bounds"]
        assert lower <= Fraction(cell["lower"]) <= Fraction(cell["upper"]) <= upper
        assert certificate.reached == Fraction(
            cell["lower" if certificate.measure.maximised else "upper"]
        )


def test_the_small_stored_cells_replay_and_can_be_rebuilt():
    cells = [cell for cell in TABLE["cells"] if (cell["domain"], cell["n"]) == ("3gsm", 2)]
    assert len(cells) == 4 and all(replay(STORED / cell["witness"]).valid for cell in cells)
    rows = [row for row in TABLE["heuristics"] if (row["family"], row["n"]) == ("uniform", 8)]
    blank = [cell | {"lower": None, "upper": None} for cell in cells]
    unfilled = {"cells": blank, "heuristics": [row | {"size": None} for row in rows]}
    Path("table.json").write_text(json.dumps(TABLE | unfilled))
    rebuild(Path(), set())
    rebuilt = json.loads(Path("table.json").read_text())
    assert (rebuilt["cells"], rebuilt["heuristics"]) == (cells, rows) and rows
