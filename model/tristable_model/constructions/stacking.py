"""Joins profiles into one, in which each player prefers the partners from their own profile.

That also extends the smallest consistent profiles with no stable marriage to every larger n. Each
such *core* is what `tristable search unsolvable --consistent` finds at the least n that has one.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from tristable_model.arrays import Floats
from tristable_model.generators import generate
from tristable_model.guessing.files import load_instance
from tristable_model.instance import Instance
from tristable_model.orders import positions
from tristable_model.roster import Kind, Roster


def _rank_sums(part: Instance) -> Floats:
    """Sums each player's ranks by partner. On a consistent list that orders the partners."""
    triples = part.roster.all_triples()
    ranks, totals = part.ranks_of(triples), np.zeros((3 * part.n,) * 2)
    for shift in (1, 2):
        np.add.at(totals, (triples, np.roll(triples, shift, axis=1)), ranks)
    return totals


def stack_profiles(parts: Sequence[Instance], seed: int = 0) -> Instance:
    """One strict profile from strict, complete 3GSM or 3PSA profiles. Consistency is kept.

    Each player ranks the pairs of their own part first, as before. So the least ins is at least
    the sum of the parts', and one unsolvable part makes the whole unsolvable.
    """
    roster = Roster.numbered(parts[0].kind, sum(part.n for part in parts))
    triples, size = roster.all_triples(), 3 * roster.n
    keys, rng = roster.keys(triples), np.random.default_rng(seed)
    dislike = 2 + rng.random((size, size))
    inner_rank = np.full(triples.shape, roster.pair_count)
    ends = np.cumsum([part.n * roster.quota for part in parts])
    for part, groups in zip(parts, np.split(roster.groups, ends[:-1], axis=1), strict=True):
        players, own, sums = groups.ravel(), part.roster.all_triples(), _rank_sums(part)
        dislike[np.ix_(players, players)] = (sums + rng.random(sums.shape)) / (sums.max() + 1)
        inner_rank[np.searchsorted(keys, roster.keys(players[own]))] = part.ranks_of(own)
    outer_cost = sum(dislike[triples, np.roll(triples, shift, axis=1)] for shift in (1, 2))
    scores = positions(triples, inner_rank, np.asarray(outer_cost))
    return Instance.from_scores(roster, triples, scores)


@cache
def consistent_core(kind: Kind) -> Instance:
    return load_instance(Path(__file__).with_name("core_files") / f"{kind}.txt")


def with_consistent_core(kind: Kind, n: int, seed: int) -> Instance:
    """A consistent profile with no stable marriage, for any n at least that of the core."""
    core = consistent_core(kind)
    if n == core.n:
        return core
    return stack_profiles([core, generate("consistent", n - core.n, kind=kind, seed=seed)], seed)
