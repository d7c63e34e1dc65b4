"""Short cyclic lists without a table, against the same lists with one."""

import pickle
import tracemalloc
from itertools import islice, product

import numpy as np
import pytest

from brute_force import Profile
from grids import seeds
from tristable import InputError, Instance, blocking, dumps, from_preferences, loads
from tristable_model.instance import cyclic_storage
from tristable_model.instance.cyclic import Pairs
from tristable_model.instance.cyclic_storage import DenseCyclicInstance, SparseCyclicInstance
from tristable_model.roster import Roster

NOTIONS = [
    {"stability": stability, "blockers": blockers}
    for stability, blockers in product(("weak", "strong", "super"), ("married", "anyone"))
]


def both_ways(seed):
    rng, n = np.random.default_rng(seed), 1 + seed % 4
    scores = rng.integers(0, 6, (3 * n, n)) // 2 * 2
    scores[rng.random(scores.shape) < rng.choice([0.1, 0.4, 0.8])] = -1
    roster, unlisted = Roster.numbered("cyclic", n), ("last", "unacceptable")[seed // 4 % 2]
    player, column = rng.permutation(np.argwhere(scores >= 0)).T
    pairs = Pairs(player, (player // n + 1) % 3 * n + column, scores[player, column])
    return SparseCyclicInstance(roster, unlisted, pairs), DenseCyclicInstance(
        roster, unlisted, scores
    )


@pytest.mark.parametrize("seed", seeds(32))
def test_pairs_and_a_table_say_the_same(seed):
    sparse, dense = both_ways(seed)
    for name in ("preferences", "fingerprint", "stored_count", "acceptable_count", "is_strict"):
        assert getattr(sparse, name) == getattr(dense, name), name
    for name in ("pairs", "last", "list_lengths", "triples", "ranks"):
        assert np.array_equal(getattr(sparse, name), getattr(dense, name)), name
    assert sparse.acceptable_part() == dense.acceptable_part()
    assert sparse.restrict(sparse.names[:: sparse.n]) == dense.restrict(dense.names[:: dense.n])
    heads = lambda _, ranks: np.where(ranks < 1, ranks, -1), "last"
    assert sparse.rescored(*heads) == dense.rescored(*heads)
    assert "table" not in vars(sparse)
    assert np.array_equal(sparse.table, dense.table)


@pytest.mark.parametrize("seed", seeds(32))
def test_the_blocking_triples_are_those_of_the_definition(seed, monkeypatch):
    monkeypatch.setattr(cyclic_storage, "_PATHS_AT_ONCE", 5)
    sparse, dense = both_ways(seed)
    profile = Profile(dense)
    every = profile.submarriages()
    for families, notion in product(every[:: len(every) // 5 + 1] + every[-1:], NOTIONS):
        found, in_table = (blocking(each, families, **notion) for each in (sparse, dense))
        assert found.count == len(profile.blocking(families, **notion))
        assert list(found) == list(in_table)
        assert np.array_equal(found.stored, in_table.stored)


def test_equal_lists_are_equal_however_they_were_built():
    n, scores = 130, np.full((390, 130), -1)
    scores[:, 7] = 3
    roster = Roster.numbered("cyclic", n)
    instance = Instance.from_table(roster, scores)
    assert instance.is_sparse and not instance.completed().is_sparse
    for copy in (
        loads(dumps(instance)),
        loads(dumps(instance, "json")),
        pickle.loads(pickle.dumps(instance)),
        instance.completed().rescored(lambda _, ranks: np.where(ranks, -1, 0), "last"),
    ):
        assert (copy, hash(copy)) == (instance, hash(instance))
    assert instance.fingerprint == DenseCyclicInstance(roster, "last", scores).fingerprint


@pytest.mark.parametrize("unlisted", ["last", "unacceptable"])
def test_many_players_take_memory_in_proportion_to_their_entries(unlisted):
    n = 4000
    groups = [[f"{letter}{i}" for i in range(n)] for letter in "abd"]
    lists = {
        player: [ranked[(i + 1) % n], ranked[i]] if g < 2 else [ranked[i - 2], ranked[i]]
        for g, (group, ranked) in enumerate(zip(groups, groups[1:] + groups[:1], strict=True))
        for i, player in enumerate(group)
    }
    instance = from_preferences(lists, groups=groups, unlisted=unlisted)
    tracemalloc.start()
    blockers = blocking(instance, zip(*groups, strict=True))
    assert (blockers.count, next(iter(blockers))) == (n, ("a0", "b1", "d2"))
    assert tracemalloc.get_traced_memory()[1] < n * n
    tracemalloc.stop()
    for too_large in ("table", "triples", "fingerprint"):
        with pytest.raises(InputError, match="the limit is 33,000,000"):
            getattr(instance, too_large)


def test_triples_that_nobody_lists_are_counted_and_not_visited():
    n = 20_000
    instance = Instance.from_entries(Roster.numbered("cyclic", n), np.zeros((0, 3), np.int32))
    families = list(zip(*instance.groups, strict=True))
    assert blocking(instance, families, stability="strong").count == 0
    blockers = blocking(instance, families, stability="super")
    assert (blockers.count, [*islice(blockers, 1)]) == (n**3 - n, [("a1", "b1", "d2")])
    assert blocking(instance, families[1:], stability="strong", blockers="anyone").count == (
        n**3 - (n - 1) ** 3
    )
