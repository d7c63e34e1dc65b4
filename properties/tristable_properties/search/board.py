"""Sets of triples as bits, which makes a profile cheap to judge.

Everything follows from the stable sets: a triple of married players blocks a submarriage exactly
when it lies in the stable set of none of its families.
"""

from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tristable_model.arrays import Floats, Ints, Mask
from tristable_model.instance import Instance
from tristable_model.roster import Roster

Bits: TypeAlias = NDArray[np.uint64]
"""Sets of triples, each as the words along the last axis."""


def as_bits(members: Mask) -> Bits:
    padding = [(0, 0)] * (members.ndim - 1) + [(0, -members.shape[-1] % 64)]
    return np.packbits(np.pad(members, padding), axis=-1, bitorder="little").view(np.uint64)


def sizes(sets: Bits) -> Ints:
    by_word = np.bitwise_count(sets)
    counts = by_word[..., 0].astype(np.int16)
    for word in range(1, sets.shape[-1]):  # NumPy is slow to sum along so short an axis
        counts += by_word[..., word]
    return counts


class Board:
    """The triples of a roster, numbered in index order, and who is in which."""

    def __init__(self, roster: Roster) -> None:
        self.roster, self.triples = roster, roster.all_triples()
        players = np.arange(3 * roster.n)
        self.contains: Mask = np.asarray((self.triples == players[:, None, None]).any(axis=2))
        self.own: Ints = np.nonzero(self.contains)[1].reshape(len(players), -1)
        """Each player's triples."""
        rows = np.arange(len(self.triples))
        self._places = (np.cumsum(self.contains, axis=1) - 1)[self.triples, rows[:, None]]
        self.touching, self._single = as_bits(self.contains), as_bits(rows[:, None] == rows)
        self.everything = as_bits(rows >= 0)

    def rows_of(self, triples: Ints) -> Ints:
        """The numbers of triples that are given by their players, along the last axis."""
        wanted = self.roster.keys(np.sort(triples.reshape(-1, 3), axis=1))
        return np.searchsorted(self.roster.keys(self.triples), wanted).reshape(triples.shape[:-1])

    def among(self, families: Ints) -> Bits:
        """The triples of married players, for submarriages given as triples along the last axis."""
        married = np.asarray(self.contains.T[families].any(axis=-2))
        touched = np.bitwise_or.reduce(self.touching * ~married[..., None], axis=-2)
        inside: Bits = self.everything & ~touched
        return inside

    def by_seat(self, costs: Floats) -> Floats:
        """Costs by player and own triple, rearranged by triple and member."""
        seated: Floats = costs[self.triples, self._places]
        return seated

    def stable_sets(self, costs: Floats) -> Bits:
        """S(t) for each triple, for many profiles given as costs by player and own triple."""
        profiles, players, pairs = costs.shape
        worst_first = np.argsort(-costs, axis=2)
        listed = self._single.take(self.own[np.arange(players)[:, None], worst_first], axis=0)
        no_better: Bits = np.bitwise_or.accumulate(listed, axis=2)
        if self.roster.kind == "cyclic":  # n triples in a row are tied
            n = self.roster.n
            no_better = no_better[:, :, n - 1 :: n].repeat(n, axis=2)
        starts = np.arange(profiles * players).reshape(profiles, players, 1) * pairs
        position = np.empty(costs.size, dtype=np.intp)
        position[worst_first + starts] = np.arange(pairs) + starts
        seats = position.reshape(profiles, -1)[:, (self.triples * pairs + self._places).T]
        covered = no_better.reshape(costs.size, -1).take(seats, axis=0)
        sets: Bits = covered[:, 0] | covered[:, 1] | covered[:, 2]
        return sets

    def stable_sets_of(self, instance: Instance) -> Bits:
        costs = np.empty(self.own.shape)
        costs[self.triples, self._places] = instance.ranks_of(self.triples)
        sets: Bits = self.stable_sets(costs[None])[0]
        return sets


@cache
def board_of(roster: Roster) -> Board:
    return Board(roster)
