"""Goes through the submarriages of one profile quickly, with sets of triples stored as bits.

Everything follows from the stable sets: a triple of married players blocks a submarriage exactly
when it lies in the stable set of none of its families. Submarriages grow a family at a time, and a
triple that blocks a part blocks the whole, so a part with too many of them is not grown further.
"""

from collections.abc import Iterator
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tristable_encodings.settings import current
from tristable_model.arrays import Floats, Ints, Mask
from tristable_model.instance import Instance
from tristable_model.roster import Roster

Bits: TypeAlias = NDArray[np.uint64]
"""Sets of triples, each as the words along the last axis."""

_AT_ONCE = 512  # a round figure: larger batches suit NumPy, smaller ones see a lowered limit sooner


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
        """Computes each S(t) of many profiles, given as costs by player and own triple."""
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

    def lightly_blocked(self, stable_sets: Bits, size: int, below: int, most: int) -> Ints:
        """Finds the submarriages of this size with ins below the limit, and stops at `most`."""
        found = np.zeros((0, size), dtype=np.intp)
        for rows, _ in Walk(self, stable_sets, size, below):
            found = np.vstack([found, rows])
            if len(found) >= most:
                break
        return found[:most]


@cache
def board_of(roster: Roster) -> Board:
    return Board(roster)


def all_submarriages(board: Board, size: int) -> Ints:
    """Each submarriage of this size as a row of triples."""
    nothing_blocks = np.tile(board.everything, (len(board.triples), 1))
    return np.vstack([rows for rows, _ in Walk(board, nothing_blocks, size, below=1)])


class Walk:
    """Yields, in batches, the submarriages of one size with ins below a limit, and their ins.

    The limit may be lowered between batches.
    """

    def __init__(self, board: Board, stable_sets: Bits, size: int, below: int) -> None:
        self.below, self._board, self._sets, self._size = below, board, stable_sets, size
        self._members = (1 << board.triples.astype(np.int64)).sum(axis=1)
        self._leaders = board.triples[:, 0].astype(np.int64)

    def __iter__(self) -> Iterator[tuple[Ints, Ints]]:
        nobody, nothing = np.zeros(1, np.int64), np.zeros_like(self._sets[:1])
        return self._grow(np.zeros((1, 0), dtype=np.intp), nobody, nothing)

    def _next_families(self, families: Ints, married: Ints) -> tuple[Ints, ...]:
        """Families come by ascending first member, and whoever is passed over stays single."""
        roster = self._board.roster
        spare = (roster.n - self._size) * roster.quota
        fits = married[:, None] & self._members == 0
        fits &= np.bitwise_count(~married[:, None] & ((1 << self._leaders) - 1)) <= spare
        if families.shape[1]:
            fits &= self._leaders > self._leaders[families[:, -1:]]
        return np.nonzero(fits)

    def _grow(self, families: Ints, married: Ints, covered: Bits) -> Iterator[tuple[Ints, Ints]]:
        current().deadline.check()
        parent, added = self._next_families(families, married)
        families = np.column_stack([families[parent], added])
        married = married[parent] | self._members[added]
        covered = covered[parent] | self._sets[added]
        _, example, same = np.unique(married, return_index=True, return_inverse=True)
        ins = sizes(self._board.among(families[example])[same] & ~covered)
        order = np.argsort(ins, kind="stable")
        for start in range(0, len(order), _AT_ONCE):
            batch = order[start : start + _AT_ONCE]
            batch = batch[ins[batch] < self.below]
            if not len(batch):
                return
            if families.shape[1] == self._size:
                yield families[batch], ins[batch]
            else:
                yield from self._grow(families[batch], married[batch], covered[batch])
