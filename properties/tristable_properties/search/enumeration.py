"""Going through the submarriages of one profile with plain code.

Submarriages grow a family at a time. A triple that blocks a part blocks the whole, so a part with
too many blocking triples is not grown further.
"""

from collections.abc import Iterator
from math import comb, factorial, prod

import numpy as np

from tristable_encodings.settings import current
from tristable_model.arrays import Ints
from tristable_model.roster import Roster
from tristable_properties.search.board import Bits, Board, sizes

_AT_ONCE = 512


def count_submarriages(roster: Roster, size: int) -> int:
    if roster.gendered:
        return comb(roster.n, size) ** 3 * factorial(size) ** 2
    return prod(comb(3 * (roster.n - k), 3) for k in range(size)) // factorial(size)


def all_submarriages(board: Board, size: int) -> Ints:
    """Each submarriage of this size as a row of triples."""
    nothing_blocks = np.tile(board.everything, (len(board.triples), 1))
    return np.vstack([rows for rows, _ in Walk(board, nothing_blocks, size, below=1)])


class Walk:
    """The submarriages of one size with ins below a limit, in batches, each with its ins.

    The limit may be lowered between batches.
    """

    def __init__(self, board: Board, stable_sets: Bits, size: int, below: int) -> None:
        self.below, self._board, self._sets, self._size = below, board, stable_sets, size
        self._members = (1 << board.triples.astype(np.int64)).sum(axis=1)
        leaders = board.triples[:, 0]
        self._leaders, self._bit_of_leader = leaders, 1 << leaders.astype(np.int64)

    def __iter__(self) -> Iterator[tuple[Ints, Ints]]:
        nobody, nothing = np.zeros(1, np.int64), np.zeros_like(self._sets[:1])
        return self._grown(np.zeros((1, 0), dtype=np.intp), nobody, nothing)

    def _next_families(self, families: Ints, married: Ints) -> tuple[Ints, ...]:
        """Families come by ascending first member, and whoever is passed over stays single."""
        roster = self._board.roster
        spare = (roster.n - self._size) * roster.quota
        fits = married[:, None] & self._members == 0
        fits &= np.bitwise_count(~married[:, None] & (self._bit_of_leader - 1)) <= spare
        if families.shape[1]:
            fits &= self._leaders > self._leaders[families[:, -1:]]
        return np.nonzero(fits)

    def _grown(self, families: Ints, married: Ints, covered: Bits) -> Iterator[tuple[Ints, Ints]]:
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
            if not len(batch := batch[ins[batch] < self.below]):
                return
            if families.shape[1] == self._size:
                yield families[batch], ins[batch]
            else:
                yield from self._grown(families[batch], married[batch], covered[batch])


def lightly_blocked(board: Board, stable_sets: Bits, size: int, below: int, most: int) -> Ints:
    """Up to `most` submarriages of this size with ins below the limit, and none only if none is."""
    found = np.zeros((0, size), dtype=np.intp)
    for rows, _ in Walk(board, stable_sets, size, below):
        if len(found := np.vstack([found, rows])) >= most:
            break
    return found[:most]


def least_blocked(board: Board, stable_sets: Bits) -> tuple[Ints, int]:
    """A marriage with the least ins, and that ins."""
    walk = Walk(board, stable_sets, board.roster.n, below=len(board.triples))
    for rows, ins in walk:
        best, walk.below = rows[0], int(ins[0])
    return best, walk.below
