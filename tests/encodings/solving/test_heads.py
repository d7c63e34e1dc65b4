""" "None" from the heads of the lists, and attempts to get a false one through."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from brute_force import Profile
from command_line import run_json
from tristable import generate, replay, save, solve
from tristable_encodings.frozen.versions import HEADS
from tristable_encodings.solving.proofs import refute
from tristable_encodings.solving.session import session
from tristable_model.generators import coarsen
from tristable_model.questions import Goal
from tristable_model.stability import Notion


def has_model(instance, length, stability="weak"):
    goal = Goal(instance.n, instance.n, Notion(stability))
    with session(HEADS.encode(instance, goal, length=length).formula) as solver:
        return solver.solve().satisfiable


def witness_of(instance, *options, code=1):
    save(instance, "instance.json")
    run_json("solve", "instance.json", *options, "--witness", "w.json", code=code)
    return json.loads(Path("w.json").read_text())


def objection(witness):
    Path("forged.json").write_text(json.dumps(witness))
    return replay("forged.json").problem


@pytest.mark.parametrize(("kind", "n"), [("3gsm", 12), ("3psa", 9), ("cyclic", 30)])
@pytest.mark.parametrize("stability", ["weak", "super"])
def test_an_unsolvable_core_has_a_witness_that_names_the_argument(kind, n, stability):
    witness = witness_of(generate("unsolvable", n, kind=kind), "--stability", stability)
    assert witness["proof"]["encoding"] == "heads/1"
    result = replay("w.json")
    assert result.complete and "argument on heads" in result.rests_on[0]
    assert "does not refute" in objection(witness | {"proof": witness["proof"] | {"length": 0}})
    assert "takes a length" in objection(witness | {"proof": witness["proof"] | {"length": None}})
    other = witness["proof"] | {"encoding": "plain/1"}
    assert "takes no length" in objection(witness | {"proof": other})
    smaller = witness["question"] | {"size": n - 1}
    assert "does not support submarriages" in objection(witness | {"question": smaller})


@pytest.mark.parametrize("kind", ["3gsm", "3psa"])
def test_no_cut_within_a_tie_makes_a_solvable_instance_unsolvable(kind):
    """These are unsolvable with their ties broken in one way, which a careless cut would do."""
    strict, saved_by_ties = generate("unsolvable", 2, kind=kind), 0
    for seed in range(25):
        tied = coarsen(strict, 0.3, np.random.default_rng(seed))
        if any(len(each) == 2 for each in Profile(tied).stable()):
            saved_by_ties += 1
            assert all(has_model(tied, length) for length in range(11))
    assert saved_by_ties > 3


def test_no_cut_within_a_cyclic_tie_does_either():
    strict = generate("unsolvable", 8, kind="cyclic")
    tied = [coarsen(strict, 0.2, np.random.default_rng(seed)) for seed in range(6)]
    solvable = [each for each in tied if solve(each).status == "found"]
    assert solvable and not has_model(strict, 8)
    assert all(has_model(each, length) for each in solvable for length in range(9))


@pytest.mark.parametrize("stability", ["strong", "super"])
def test_the_ties_that_a_cut_makes_are_not_held_against_a_stricter_notion(stability):
    instance = generate("uniform", 4, seed=1)
    assert solve(instance, stability=stability).status == "found"
    assert all(has_model(instance, length, stability) for length in range(17))


def test_a_proof_about_other_heads_is_no_proof():
    unsolvable, solvable = generate("unsolvable", 3), generate("uniform", 3, seed=1)
    drat = refute(HEADS.encode(unsolvable, Goal(3, 3), length=4).formula)
    proof = {"encoding": "heads/1", "length": 4, "drat": drat}
    proof["sha256"] = hashlib.sha256(drat.encode()).hexdigest()
    assert objection(witness_of(unsolvable) | {"proof": proof}) is None
    forged = witness_of(solvable, code=0) | {"status": "none", "proof": proof}
    del forged["families"], forged["blocking"]
    assert "does not refute" in objection(forged)
