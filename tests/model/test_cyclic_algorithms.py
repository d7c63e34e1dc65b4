"""The algorithms on a table of cyclic lists, against the definitions and those on triples."""

import tracemalloc
from itertools import permutations

import numpy as np
import pytest

from brute_force import Profile
from grids import seeds
from samples import NOTIONS
from tristable import approx, blocking, dumps, generate, loads
from tristable_model.algorithms import approximation, cyclic
from tristable_model.algorithms.cyclic.guesses import anneal_beliefs, serial_dictatorship
from tristable_model.algorithms.greedy import greedy
from tristable_model.algorithms.submarriage import prune
from tristable_model.arrays import product, solve_assignment
from tristable_model.instance import Instance
from tristable_model.roster import Roster
from tristable_model.stability import Blocking, Notion


def lists(seed, n):
    length = [None, n - 1, n // 2][seed % 3]
    unlisted = ["last", "unacceptable"][seed // 2 % 2]
    return generate("cyclic", n, seed=seed, ties=0.4 * (seed % 2), length=length, unlisted=unlisted)


@pytest.mark.parametrize("seed", range(12))
def test_the_assignment_is_the_cheapest(seed):
    costs = np.random.default_rng(seed).integers(0, 4, (seed // 2, seed // 2)).astype(float)
    (columns, prices), rows = solve_assignment(costs), range(len(costs))
    assert all((costs - prices)[row, columns[row]] == min(costs[row] - prices) for row in rows)
    assert sorted(columns) == list(rows)
    assert costs[rows, columns].sum() == min(costs[rows, p].sum() for p in permutations(rows))


@pytest.mark.parametrize(("rows", "n"), [(0, 5), (64, 64), (65, 65), (96, 96), (3, 301)])
def test_a_product_in_tiles_is_the_product(rows, n):
    left, right = np.random.default_rng(n).integers(0, 9, (2, n, n)).astype(np.float32)
    assert np.array_equal(product(left[:rows], right.T), left[:rows] @ right.T)


@pytest.mark.parametrize("seed", seeds(24))
def test_greedy_is_amsm(seed):
    small, larger = lists(seed, 4), lists(seed, 12)
    assert list(small.roster.named(cyclic.greedy(small))) == Profile(small).greedy()
    assert np.array_equal(cyclic.greedy(larger), greedy(larger))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("stability", ["weak", "strong", "super"])
def test_pruning_is_as_on_triples_and_extending_keeps_it_stable(seed, stability):
    instance, rng, notion = (
        lists(seed, 7).completed(),
        np.random.default_rng(seed),
        Notion(stability),
    )
    start, profile = cyclic.random_maximal(instance, rng), Profile(instance)
    assert all(set(start.flat) & set(instance.triple(t)) for t in profile.acceptable)
    kept = cyclic.prune(instance, start, notion)
    assert np.array_equal(kept, prune(instance, start, notion))
    larger = instance.roster.named(cyclic.extend(instance, kept[:1], notion, rng))
    assert len(larger) > 1 and set(larger) <= set(profile.acceptable)
    assert not profile.blocking(larger, stability)


@pytest.mark.parametrize("seed", range(12))
def test_approx_counts_rightly_and_best_is_never_worse(seed, monkeypatch):
    monkeypatch.setattr(cyclic, "_LARGEST_AS_TRIPLES", 0)
    monkeypatch.setattr(approximation, "_GUESSES", seed % 2)
    monkeypatch.setattr(approximation, "_SWAP_WORK", 1000)
    monkeypatch.setattr(approximation, "_REBUILD_WORK", 100)
    instance, notion = lists(seed, 2 + seed % 4), NOTIONS[seed % 6]
    for maximize in ("stability", "size"):
        best, *others = (
            approx(instance, method=method, maximize=maximize, **notion)
            for method in ("best", "greedy", "random")
        )
        for answer in (best, *others):
            count = blocking(instance, answer.families, **notion).count
            assert (
                answer.blocking
                == count
                == len(Profile(instance).blocking(answer.families, **notion))
            )
            assert (-best.size, best.blocking) <= (-answer.size, answer.blocking)


def test_local_search_improves_on_greedy():
    instance = generate("cyclic", 25)
    start = cyclic.greedy(instance)
    end = cyclic.improve(instance, start, range(100), np.random.default_rng(0))
    assert Blocking(instance, end).count < Blocking(instance, start).count


def test_dictators_are_stable_if_the_dogs_share_a_list():
    squares = np.argsort(np.random.default_rng(0).random((3, 30, 30)), axis=2)
    squares[2] = squares[2, 0]
    instance = Instance.from_table(Roster.numbered("cyclic", 30), squares.reshape(90, 30))
    assert not Blocking(instance, cyclic.as_families(serial_dictatorship(squares), 30)).count


def test_beliefs_beat_greedy_where_some_players_are_popular():
    rng = np.random.default_rng(0)
    squares = (rng.random((3, 40, 40)) + rng.random((3, 1, 40))).argsort(axis=2).argsort(axis=2)
    instance = Instance.from_table(Roster.numbered("cyclic", 40), squares.reshape(120, 40))
    families = cyclic.as_families(anneal_beliefs(instance, rng, lambda: None), 40)
    assert (
        3 * Blocking(instance, families).count < Blocking(instance, cyclic.greedy(instance)).count
    )


def test_reading_blocking_and_approx_take_memory_in_proportion_to_the_lists():
    n = 80
    text = dumps(generate("cyclic", n))
    tracemalloc.start()
    try:
        instance = loads(text)
        assert approx(instance).blocking == 0
        assert next(iter(blocking(instance, approx(instance, method="random").families)))
        assert approx(instance, method="greedy", maximize="size").size > n // 2
        assert instance.fingerprint
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * n**3  # the triples and their ranks alone take 24n³ bytes
