"""Relations between lists: breaking ties, refinement and consistency."""

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from tristable_model.arrays import Floats, Ints
from tristable_model.errors import InputError, require_count
from tristable_model.instance import UNLISTED, Instance, require_instance
from tristable_model.roster import Roster
from tristable_model.stability import Families, submarriage

_SEEDS = np.random.Generator, np.random.SeedSequence, list, tuple
"""What NumPy takes as a seed, besides a number."""


def positions(players: Ints, *keys: np.ndarray) -> Ints:
    """Each entry's place among those of its player, sorted by the keys and then by index."""
    owners = players.ravel()
    order = np.lexsort((*(key.ravel() for key in reversed(keys)), owners))
    counts = np.bincount(owners)
    places = np.empty(len(owners), dtype=np.int32)
    places[order] = np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts)
    return places.reshape(players.shape)


def break_ties(instance: Instance, favouring: Families = (), seed: int | None = None) -> Instance:
    """Order every tier strictly: at random if a seed is given, and else by index.

    Each player puts their family of `favouring` first in its tier, so the triples that block it
    afterwards are those that weakly blocked it before.
    """
    require_instance(instance)
    if instance.is_valued:
        raise InputError("break_ties is not supported with valuations: lists would lose the values")
    full = instance.completed()
    outside = np.ones(full.triples.shape, dtype=bool)
    outside[full.rows_of(submarriage(full, favouring))] = False
    keys = [full.ranks, outside]
    if seed is not None:
        rng = np.random.default_rng(
            seed if isinstance(seed, _SEEDS) else require_count("the seed", seed)
        )
        keys.append(rng.permutation(full.triples.size))
    scores = np.where(full.listed, positions(full.triples, *keys), UNLISTED)
    roster = Roster("3gsm" if full.roster.gendered else "3psa", full.names)
    return Instance.from_scores(roster, full.triples, scores, full.unlisted)


def refines(fine: Instance, coarse: Instance) -> bool:
    """Whether two complete instances differ only in that `fine` breaks ties of `coarse`."""
    if fine.groups != coarse.groups or not (fine.is_complete and coarse.is_complete):
        return False
    triples = fine.roster.all_triples()
    players = triples.ravel()
    fine_ranks, coarse_ranks = fine.ranks_of(triples).ravel(), coarse.ranks_of(triples).ravel()
    order = np.lexsort((fine_ranks, players))
    fine_step, coarse_step = np.diff(fine_ranks[order]), np.diff(coarse_ranks[order])
    contradicts = (coarse_step < 0) | ((fine_step == 0) & (coarse_step != 0))
    return not (contradicts & (np.diff(players[order]) == 0)).any()


def _swaps(instance: Instance) -> Iterator[Floats]:
    """For each player, the rank of (x, y) less that of (x′, y), indexed by x, x′ and y."""
    require_instance(instance)
    size = len(instance.names)
    triples = instance.roster.all_triples()
    ranks = instance.ranks_of(triples)
    for player in range(size):
        row, column = np.nonzero(triples == player)
        x, y = triples[row, (column + 1) % 3], triples[row, (column + 2) % 3]
        grid = np.full((size, size), np.nan)
        grid[x, y] = grid[y, x] = ranks[row, column]
        yield grid[:, None, :] - grid[None, :, :]


def is_consistent(instance: Instance) -> bool:
    """Huang's consistency: who prefers (x, y) to (x′, y) for one y does so for every y."""
    return not any(((d < 0).any(axis=2) & (d >= 0).any(axis=2)).any() for d in _swaps(instance))


def has_reversal(instance: Instance) -> bool:
    """Whether someone prefers x to x′ beside one y and x′ to x beside another, both strictly.

    No order of the tiers can then be consistent.
    """
    return any(((d < 0).any(axis=2) & (d > 0).any(axis=2)).any() for d in _swaps(instance))


def master_list(lists: Iterable[list[list[tuple[int, ...]]]]) -> list[tuple[int, ...]]:
    """One order of the entries that agrees with everyone's tiers. Raises `CycleError` if none."""
    order: TopologicalSorter[tuple[int, ...]] = TopologicalSorter()
    for tiers in lists:
        for upper, lower in pairwise(tiers):
            for pair in lower:
                order.add(pair, *upper)
    return list(order.static_order())


def follows_master_list(instance: Instance) -> bool:
    """Whether one order of all pairs (cyclic: of all players) agrees with every list."""
    try:
        master_list(instance.lists())
    except CycleError:
        return False
    return True
