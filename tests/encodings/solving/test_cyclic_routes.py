"""Cyclic lists without their triples: guesses, bands and the formula on pairs."""

import subprocess
import sys
from itertools import permutations, product
from pathlib import Path

import numpy as np
import pytest

from brute_force import Profile
from command_line import run_json
from goals import solutions_of
from grids import seeds
from samples import NOTIONS
from tristable import blocking, from_preferences, generate, loads, replay, save, solve
from tristable_encodings.frozen import pairs as costs
from tristable_encodings.frozen.pair_graph import PairGraph
from tristable_encodings.frozen.versions import HEADS, PAIRS
from tristable_encodings.solving import routes
from tristable_encodings.solving.routes import pairs
from tristable_model.instance import Instance
from tristable_model.questions import Bound, Goal, cost_of
from tristable_model.roster import Roster
from tristable_model.stability import Notion


def with_lists(n, lengths, seed, unlisted="last", ties=False):
    """Random lists, each of a length drawn from those given."""
    rng, roster = np.random.default_rng(seed), Roster.numbered("cyclic", n)
    entries = [
        (player, rng.integers(2) if ties else rank, (player // n + 1) % 3 * n + partner)
        for player in range(3 * n)
        for rank, partner in enumerate(rng.choice(n, rng.choice(lengths), replace=False))
    ]
    return Instance.from_entries(roster, np.array(entries, np.int32).reshape(-1, 3), unlisted)


@pytest.mark.parametrize("n", [1000, 4000])
def test_short_lists_with_many_listed_triples_need_no_formula_on_pairs(n, monkeypatch):
    monkeypatch.setattr(pairs, "solutions", lambda *_: pytest.fail("it built the whole formula"))
    script = Path(__file__).parents[2] / "cases" / "cyclic" / "short_lists.py"
    instance = loads(subprocess.check_output([sys.executable, script, str(n)], text=True))
    answer = solve(instance)
    assert answer.size == n and blocking(instance, answer.families).count == 0


@pytest.mark.parametrize("seed", seeds(36))
def test_the_formula_has_exactly_the_solutions(seed, monkeypatch):
    monkeypatch.setattr(pairs, "_MOST_PATHS_AT_FIRST", 0 if seed % 2 else 10**6)
    unlisted = ["last", "unacceptable"][seed // 6 % 2]
    instance = with_lists(3, [1, 2, 3, 3], seed, unlisted, ties=seed // 12 == 1)
    goal = Goal(0, 3, Notion(**NOTIONS[seed % 6]), excluded=())
    assert sorted(pairs.solutions(instance, goal)) == sorted(solutions_of(instance, goal))


@pytest.mark.parametrize("seed", range(20))
def test_tails_agree_with_the_brute_force(seed):
    instance = with_lists(3, [0, 1, 1, 1, 2], seed, ties=seed % 4 == 0)
    for size, blockers, most in product(range(5), ["married", "anyone"], [0, 1]):
        goal = Goal(size, size + seed % 2, Notion("weak", blockers), most)
        found = routes.decide(PAIRS.encode(instance, goal))
        assert (found and tuple(sorted(found))) in (solutions_of(instance, goal) or [None])


def test_held_pairs_that_need_more_families_than_there_are_give_no_solution():
    """Three disjoint pairs fit no two families, though no clause on paths says so."""
    lists = {"a1": ["b1"], "a2": [], "b1": [], "b2": ["d1"], "d1": [], "d2": ["a2"]}
    groups = [["a1", "a2"], ["b1", "b2"], ["d1", "d2"]]
    instance = from_preferences(lists, kind="cyclic", groups=groups, unlisted="last")
    encoding = pairs.PairEncoding(instance, PairGraph.of(instance), Goal(2, 2), tails=True)
    encoding.add_paths_and_triangles()
    encoding.formula.add_clauses(encoding.chosen[:-1])
    with pairs.session(encoding.formula) as solver:
        assert len(encoding.paths_in(solver.model(solver.solve()))) == 3
        encoding.limit_families()
        assert solver.solve().satisfiable is False


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("measure", ["egalitarian", "sex-equal"])
def test_each_ceiling_is_exact(measure, seed, monkeypatch):
    monkeypatch.setattr(costs, "_LONGEST_UNARY", 0 if seed % 2 else 200)
    instance = generate(["cyclic", "one-swap", "two-swaps"][seed % 3], 4, seed=seed)
    cost = {each: cost_of(instance, each, measure) for each in solve(instance, all=True).marriages}
    for most in min(cost.values()) + np.array([-1, 0, 2]):
        goal = Goal(4, 4, excluded=(), bound=Bound(measure, max(int(most), 0)))
        listed = pairs.solutions(instance, goal)
        assert set(listed) == {each for each in cost if cost[each] <= goal.bound.value}


def test_the_floor_of_a_group_is_its_cheapest_assignment():
    instance = generate("cyclic", 5, seed=3, ties=0.2)
    squares = instance.by_group(instance.table)
    least = [min(s[range(5), p].sum() for p in permutations(range(5))) for s in squares]
    assert costs.Excess.of(PairGraph.of(instance)).floors == least


@pytest.mark.parametrize("question", [{}, {"size": 70}, {"size": "any"}, {"maximize": "size"}])
def test_the_triples_are_never_built_and_the_seed_fixes_the_answer(question):
    instance = generate("cyclic", 80)
    answer = solve(instance, seed=1, **question)
    assert answer.size == (70 if question.get("size") == 70 else 80)
    assert answer == solve(instance, seed=1, **question)
    assert "_expanded" not in vars(instance)


@pytest.mark.parametrize("engine", ["auto", "z3", "cadical", "kissat"])
def test_strong_stability_near_master_lists(engine):
    instance = generate("two-swaps", 16, seed=1)
    answer = solve(instance, stability="strong", engine=engine)
    assert answer.status == "found" and not Profile(instance).blocking(answer.families, "strong")
    assert engine == "auto" or answer.engine == engine


@pytest.mark.parametrize("n", [9, 24])
def test_force_and_forbid_are_honoured(n):
    instance = generate("cyclic", n)
    families = solve(instance).families
    others = solve(instance, forbid=families[:1]).families
    assert families[0] not in others
    other = next(family for family in others if family not in families)
    assert other in solve(instance, force=[other]).families


def test_no_question_is_refused_for_its_triples():
    shared = np.tile(np.arange(300), (900, 1))
    instance = Instance.from_table(Roster.numbered("cyclic", 300), shared)
    assert solve(instance, stability="super").size == 300
    assert solve(instance, force=[("a1", "b1", "d1")]).size == 300
    assert solve(instance, stability="strong", timeout=0).status == "unknown"


@pytest.mark.parametrize("unlisted", ["last", "unacceptable"])
def test_short_lists_never_need_a_table(unlisted):
    instance = with_lists(4000, [1, 2], 5, unlisted)
    answer = solve(instance, size="any", blockers="anyone")
    assert not blocking(instance, answer.families, blockers="anyone").count
    assert solve(instance).status == ("found" if unlisted == "last" else "none")
    assert solve(instance, maximize="size").status == "optimal"


def test_lists_that_tie_everything_are_answered_or_refused_at_once():
    instance = with_lists(4000, [0], 0)
    assert solve(instance, stability="strong").size == 4000
    for question in {"count": True}, {"stability": "super"}:
        answer = solve(instance, **question)
        assert answer.status == "unknown" and "48,000,000 pairs" in answer.reason


@pytest.mark.parametrize("kind", ["3gsm", "3psa"])
def test_lists_of_pairs_that_tie_everything_need_no_formula(kind):
    instance = Instance.from_lists(Roster.numbered(kind, 5000), [])
    assert solve(instance).size == solve(instance, maximize="size").size == 5000


def test_a_witness_an_explanation_and_an_export_are_on_pairs():
    instance = next(
        each
        for each in (generate("cyclic", 3, seed=seed, ties=0.3) for seed in range(500))
        if solve(each, stability="strong").status == "none"
    )
    save(instance, "i.txt")
    options = "i.txt", "--stability", "strong"
    answer = run_json("solve", *options, "--explain", "--witness", "w.json", code=1)
    profile, core = Profile(instance), set(map(tuple, answer["explanation"]))
    marriages = [each for each in profile.submarriages() if len(each) == 3]
    met = [core & set(profile.blocking(each, "strong")) for each in marriages]
    assert all(met) and all({triple} in met for triple in core)
    assert replay("w.json").complete and '"pairs/1"' in Path("w.json").read_text()
    exported = run_json("export", *options)
    assert exported["encoding"] == "pairs/1" and "a1 holds b1" in exported["formula"]


def test_neither_formula_takes_lists_of_pairs_for_cyclic_ones():
    assert PAIRS.encode(generate("uniform", 2), Goal(2, 2)) is None
    assert HEADS.encode(generate("cyclic", 2), Goal(1, 1), length=1) is None
