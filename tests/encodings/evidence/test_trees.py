"""Proofs about the integer program: no forged one passes, and the program is frozen."""

import hashlib
import json
import subprocess
import sys
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest

from command_line import witness_of
from digests import roommates_digests
from grids import seeds
from roommates import Roommates
from samples import TESTS
from tristable import from_valuations, load, replay
from tristable_encodings.cnf.linear import Program
from tristable_encodings.engines import highs_engine
from tristable_encodings.evidence.farkas import flaw_in_tree
from tristable_encodings.solving.routes import program as route
from tristable_model.deadline import Deadline

CASES = TESTS / "cases" / "valuations"
STORED = TESTS / "stored"


def program_of(rows, upper):
    """Each row is its least, its coefficients and its most."""
    program = Program()
    variables = program.variables(len(rows[0][1]), upper)
    for least, coefficients, most in rows:
        program.add_rows(1, least, most, (0, variables, coefficients))
    return program


def is_solvable(rows, upper):
    points = product(range(upper + 1), repeat=len(rows[0][1]))
    return any(all(low <= np.dot(c, x) <= high for low, c, high in rows) for x in points)


def flaw(proof, rows, upper=1):
    return flaw_in_tree(proof, program_of(rows, upper), Deadline())


ODD = [(1, [2, 0], 1)]
"""2x = 1, which only branching refutes."""
ODD_PROOF = "b 0 0\nl 0 1 1 -2\nl 0 -1 1 2\n"


def test_a_tree_by_hand_passes():
    assert flaw(ODD_PROOF, ODD) is None


@pytest.mark.parametrize(
    "proof, cause",
    [
        ("", "ends before"),
        ("b 0 0\nl 0 1 1 -2\n", "ends before"),
        (ODD_PROOF + "l\n", "goes on"),
        ("l\n", "no contradiction"),
        ("l 0 0\n", "no contradiction"),
        ("b 0 0\nl 0 1 1 -2\nl 0 1 1 -2\n", "line 3 is no contradiction"),  # the other side's row
        ("b 0 0\nl 0 1 1 -2\nl 0 1 2 -2\n", "line 3 is no node"),
        ("b 0.5 0\n", "no node"),
        ("b 0 2\n", "no node"),
        ("b 0 -1\n", "no node"),
        ("l 0\n", "no node"),
        ("l 0 nan\n", "no node"),
        ("\n", "no node"),
    ],
)
def test_a_damaged_tree_fails(proof, cause):
    assert cause in flaw(proof, ODD)


def test_nothing_is_lost_to_rounding_or_overflow():
    tight = [(2, [1, 1], 2)]
    for multiplier in 1, 2**53 + 1, 2**63, 2**64 + 1, 10**400:
        assert flaw(f"l 0 {multiplier}", tight)
        assert flaw(f"l 0 {multiplier}", [(3, [1, 1], 3)]) is None


def random_rows(rng):
    def row():
        least = rng.randint(-2, 4)
        return least, [rng.randint(-3, 3) for _ in range(4)], least + rng.randint(0, 2)

    return [row() for _ in range(3)]


@pytest.mark.parametrize("seed", seeds(40))
def test_a_tree_passes_only_for_programs_without_a_solution(seed):
    """Each true tree is tried on nearby programs, as it is and with a word or a line changed."""
    rng, upper = Random(seed), 1 + seed % 2
    while is_solvable(rows := random_rows(rng), upper):
        pass
    tree = highs_engine.refute(program_of(rows, upper), np.zeros(4, dtype=int), [], 1000)
    assert flaw(tree, rows, upper) is None
    tried = 0
    while tried < 30:
        near = [
            row if rng.random() < 0.5 else other
            for row, other in zip(rows, random_rows(rng), strict=True)
        ]
        if is_solvable(near, upper):
            lines = [line.split() for line in tree.splitlines()]
            words = rng.choice(lines)
            words[rng.randrange(len(words))] = rng.choice(["b", "l", "0", "1", "-1", "3", "-9"])
            changed = "\n".join(map(" ".join, rng.choice([lines, lines[1:], lines[::-1]])))
            assert flaw(tree, near, upper) and flaw(changed, near, upper)
            tried += 1


def objection(witness, asked=None, **changes):
    forged = witness | changes | {"question": witness["question"] | (asked or {})}
    del forged["fingerprint"]
    Path("forged.json").write_text(json.dumps(forged))
    return replay("forged.json").problem


def test_a_proof_of_none_fits_no_other_question_or_values():
    witness = witness_of(load(CASES / "five.txt"))
    assert (witness["status"], witness["proof"]["encoding"]) == ("none", "program/1")
    assert objection(witness) is None
    assert "does not refute" in objection(witness, {"blockers": "married"})
    assert "does not refute" in objection(witness, {"stability": "none"})
    values = witness["instance"]["values"] | {"a": {}}
    assert "does not refute" in objection(
        witness, instance=witness["instance"] | {"values": values}
    )
    assert "takes no length" in objection(witness, proof=witness["proof"] | {"length": 3})
    assert "not DRAT" in objection(witness, proof=witness["proof"] | {"encoding": "plain/1"})


def test_a_forged_greatest_welfare_is_invalid():
    instance = from_valuations(
        {0: {1: 3, 2: 1}, 1: {0: 2}, 3: {4: 2}, 5: {4: 1, 1: 1}}, players=range(6)
    )
    witness = witness_of(instance, "--maximize", "welfare")
    brute = Roommates(instance)
    stable = [each for each in brute.submarriages() if len(each) == 2 and not brute.blocking(each)]
    worse = min(stable, key=brute.total)
    assert brute.total(worse) < witness["cost"] == 9
    assert "cost is given as" in objection(witness, cost=10)
    assert "does not refute" in objection(witness, families=worse, cost=None)
    empty = {"encoding": "program/1", "tree": "l\n", "sha256": hashlib.sha256(b"l\n").hexdigest()}
    assert "no contradiction" in objection(witness, families=worse, cost=None, proof=empty)


def test_a_tree_is_refused_for_what_the_program_cannot_say():
    tree = witness_of(load(CASES / "five.txt"))["proof"]
    witness = json.loads((STORED / "witnesses" / "none.json").read_text())
    assert "does not support strong" in objection(witness, {"stability": "strong"}, proof=tree)


@pytest.mark.parametrize("tree", [None, "l 0 1\n"])
def test_without_a_true_tree_the_proof_comes_from_clauses(tree, monkeypatch):
    monkeypatch.setattr(route, "refute", lambda *_: tree)
    assert witness_of(load(CASES / "five.txt"))["proof"]["encoding"] == "plain/1"


def test_the_replay_of_a_tree_loads_no_solver():
    code = (
        "import sys, tristable; assert tristable.replay(sys.argv[1]).complete; print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, STORED / "witnesses" / "welfare.json"]
    loaded = subprocess.run(command, capture_output=True, check=True, text=True).stdout.split()
    assert "tristable_encodings.evidence.farkas" in loaded
    assert not {"highspy", "z3", "pysat"} & set(loaded)


def test_the_program_and_the_formulas_for_roommates_are_frozen():
    """If this fails, stored proofs no longer fit. Undo the change, or add a new version beside."""
    stored = json.loads((STORED / "roommates-digests.json").read_text())
    assert len(stored) == 13
    assert {text: roommates_digests(text) for text in stored} == stored
