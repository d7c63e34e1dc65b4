"""The reductions of McKay and Manlove, and of Bredereck and others, with their witnesses."""

import json
from pathlib import Path
from random import Random
from runpy import run_path

import pytest

from command_line import run
from samples import TESTS
from tristable import blocking, from_preferences, from_valuations, replay, save, solve
from tristable_encodings.solving.routes import heads
from tristable_model.questions import Goal
from tristable_model.stability import Notion

REDUCTIONS = run_path(str(TESTS / "cases" / "valuations" / "reductions.py"))


def shuffled(mapping):
    return dict(Random(0).sample(sorted(mapping.items()), len(mapping)))


def encoding_of_its_proof(unsolvable):
    save(unsolvable, "instance.txt")
    assert run("solve", "instance.txt", "--witness", "none.json").exit_code == 1
    assert replay("none.json").complete
    return json.loads(Path("none.json").read_text())["proof"]["encoding"]


@pytest.mark.parametrize("q", [2, 3])
def test_a_chain_of_triangles_is_solvable_only_if_it_is_whole(q):
    broken, whole = (
        from_valuations(shuffled(REDUCTIONS["triangles"](q, solvable)))
        for solvable in (False, True)
    )
    assert len(broken.names) == 39 * q
    assert encoding_of_its_proof(broken) == "program/1"
    answer = solve(whole)
    assert answer.size == 13 * q and not blocking(whole, answer.families).count


def test_the_heads_of_a_master_list_show_that_it_is_unsolvable():
    instance = from_preferences(shuffled(REDUCTIONS["master_list"]()))
    assert len(instance.names) == 92
    assert encoding_of_its_proof(instance) == "heads/1"


def test_the_heads_do_not_refute_a_master_list_whose_formula_has_a_solution():
    """One more player, whom everyone ranks last, makes a spare one."""
    lists = REDUCTIONS["master_list"]([(0, 1, 2)] * 3)
    instance = from_preferences(shuffled(lists | {"extra": []}), kind="3psa", unlisted="last")
    assert instance.roster.spare == 1
    goal = Goal(instance.n, instance.n, Notion(blockers="anyone"))
    assert max(heads._lengths(instance)) > 200  # all the gadgets
    assert heads.refuting_length(instance, goal) is None
