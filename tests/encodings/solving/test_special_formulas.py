"""Blocks, pruning and stages, on the instances that they were made for."""

import numpy as np
import pytest

from brute_force import Profile
from grids import scaled
from samples import NOTIONS, small_instance
from tristable import ThreeDM, blocking, generate, reduce, solve
from tristable_encodings.frozen import versions
from tristable_encodings.frozen.blocks import BlockEncoding, Blocks, blocks_behind_ties
from tristable_encodings.frozen.plain import encode
from tristable_encodings.frozen.pruned import viable_options
from tristable_encodings.solving import suitability
from tristable_encodings.solving.routes import stages as staging, unaided
from tristable_encodings.solving.session import decide
from tristable_model.generators import from_costs, truncate
from tristable_model.questions import Goal
from tristable_model.roster import Roster
from tristable_model.stability import Notion, submarriage


def sorted_stable(profile, size, **notion):
    return {tuple(sorted(s)) for s in profile.stable(**notion) if len(s) == size}


def agrees(solution, stable):
    return not stable if solution is None else tuple(sorted(solution)) in stable


@pytest.mark.parametrize("seed", range(3, 27))
def test_solve_with_the_routes_for_large_instances(seed, monkeypatch):
    monkeypatch.setattr(suitability, "SMALL", 0)
    monkeypatch.setattr(unaided, "_TINY", 0)
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6]
    profile = Profile(instance)
    assert agrees(solve(instance, **notion).families, sorted_stable(profile, instance.n, **notion))
    largest = max(map(len, profile.stable(**notion)), default=None)
    assert solve(instance, maximize="size", **notion).size == largest
    marriages = [s for s in profile.submarriages() if len(s) == instance.n]
    fewest = min((len(profile.blocking(m, **notion)) for m in marriages), default=None)
    assert solve(instance, maximize="stability", **notion).blocking == fewest


@pytest.mark.parametrize("seed", range(3, 3 + scaled(60)))
def test_blocks_are_exact_for_any_partition(seed):
    instance, rng = small_instance(seed), np.random.default_rng(seed)
    if not instance.is_complete:
        instance = truncate(instance, instance.last, "last")
    labels = rng.integers(0, 1 + seed % 3, 3 * instance.n)
    labels += 3 * (np.arange(3 * instance.n) // instance.n) * instance.roster.gendered
    blocks, profile = (
        Blocks.of(instance, np.unique(labels, return_inverse=True)[1]),
        Profile(instance),
    )
    for size in range(max(instance.n - 1, 0), instance.n + 2):
        solution = decide(BlockEncoding(instance, Goal(size, size), blocks))
        assert agrees(solution, sorted_stable(profile, size))


@pytest.mark.parametrize("n", range(10, 21, 2))
def test_the_class_table_is_solvable_exactly_when_four_divides_n(n):
    table = generate("class-table", n)
    assert [len(members) for members in blocks_behind_ties(table).classes] == [n // 2] * 6
    assert solve(table).status == ("none" if n % 4 else "found")


@pytest.mark.parametrize("edges", [[(0, 0, 0), (1, 0, 1)], [(0, 0, 0)], [], [(0, 0, 0), (1, 1, 1)]])
def test_blocks_agree_with_the_plain_formula_on_the_embedding(edges):
    instance = reduce(ThreeDM(2, edges), to="3gsm", via="paper").result
    assert blocks_behind_ties(instance)
    assert (solve(instance).families is None) == (decide(encode(instance, Goal(12, 12))) is None)


@pytest.mark.parametrize("seed", range(3, 3 + scaled(72)))
def test_pruning_keeps_every_stable_marriage(seed):
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6]
    profile, (families, unlisted) = Profile(instance), viable_options(instance)
    for marriage in sorted_stable(profile, instance.n):
        rows = submarriage(instance, marriage)
        for family, row in zip(rows, instance.rows_of(rows), strict=True):
            assert unlisted[family].all() if row < 0 else families[row]
    goal = Goal(instance.n, instance.n, Notion(**notion))
    solution = decide(versions.PRUNED.encode(instance, goal))
    assert agrees(solution, sorted_stable(profile, instance.n, **notion))


def test_pruning_springs_the_traps_of_the_repaired_embedding():
    instance = reduce(ThreeDM(2, [(0, 0, 0), (1, 0, 1)]), to="3gsm", via="repaired").result
    assert not viable_options(instance)[1][: instance.n].any()


def dictated(n, seed):
    """Its one stable marriage is forced family by family, and the late ones are badly ranked."""
    roster, rng = Roster.numbered("3gsm", n), np.random.default_rng(seed)
    triples = roster.all_triples()
    index = triples % n
    costs = (
        index.min(axis=1, keepdims=True)
        + rng.random(triples.shape) * (np.ptp(index, axis=1) > 0)[:, None]
    )
    return from_costs(roster, triples, costs)


@pytest.mark.parametrize("engine", ["z3", "cadical", "kissat"])
def test_a_marriage_of_badly_ranked_families_is_found(engine):
    instance = dictated(10, 0)
    answer = solve(instance, engine=engine)
    assert answer.families == tuple(zip(*instance.groups, strict=True))
    assert instance.rank("a10", ["b10", "d10"]) == 99


def test_the_whole_formula_answers_when_every_stage_fails(monkeypatch):
    def useless(instance, _):
        yield from [np.zeros(len(instance.triples), dtype=bool)] * 2

    monkeypatch.setattr(staging, "_stages", useless)
    instance = generate("uniform", 9)
    assert not blocking(instance, solve(instance, engine="cadical").families).count


@pytest.mark.parametrize("family", ["uniform", "opposed", "zero-sum", "cyclic", "unsolvable"])
def test_staged_answers_are_right_and_repeat(family):
    instance = generate(family, 12, seed=1)
    first, second = (solve(instance, seed=3) for _ in range(2))
    assert (first.status, first.families) == (second.status, second.families)
    assert first.status == ("none" if family == "unsolvable" else "found")
    assert not Profile(instance).blocking(first.families or ())
