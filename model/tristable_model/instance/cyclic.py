"""Cyclic lists are held as they are written: as ranks of single players, not of n³ triples."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples, freeze
from tristable_model.instance.base import Instance
from tristable_model.roster import Roster

Cells: TypeAlias = tuple[Mask, Mask, Mask]
"""For a block of triples, what a mask over the table says of each woman, man and dog."""

_Cell = TypeVar("_Cell", bound=np.generic)
_TRIPLES_AT_ONCE = 2**14  # small enough to stay in the cache; a round figure


class Pairs(NamedTuple):
    """Entries of cyclic lists, as three arrays: `player[i]` puts `partner[i]` in tier `rank[i]`."""

    player: Ints
    partner: Ints
    rank: Ints


class CyclicInstance(Instance):
    """A sibling holds either the `table` or the `pairs`, and builds the other if it is read.

    `triples`, `ranks` and the other arrays with a row for each triple are built when first read,
    and refused if they cannot fit.
    """

    storage = "table"

    table: Ints
    """`table[p, j]` is the tier in which p puts the j-th player of the next group."""
    pairs: Pairs
    """The listed entries, ordered by player, then by rank, then by partner."""

    @abstractmethod
    def rank_of(self, players: Ints, partners: Ints) -> Ints:
        """Each player's rank of a partner from the next group, or their `last` if not listed."""

    @abstractmethod
    def _listed_by_all(self) -> Ints:
        """The triples that all three members list, in index order."""

    def by_group(self, table: NDArray[_Cell]) -> NDArray[_Cell]:
        """The table, or an array of its shape, as three squares: women, men and dogs."""
        return table.reshape(3, self.n, self.n)

    @cached_property
    def named(self) -> Mask:
        """Which cells of the table are on the player's list."""
        named: Mask = self.table < self.last[:, None]
        return named

    @cached_property
    def accepted(self) -> Mask:
        """Which cells of the table are acceptable to the player."""
        return self.named | (self.unlisted == "last")

    def ranks_of(self, triples: Ints) -> Ints:
        return self.rank_of(triples, triples[:, [1, 2, 0]])

    def triples_where(self, test: Callable[..., Mask], *tables: Mask) -> Iterator[Ints]:
        """The triples that pass a test, in index order and a bounded number at a time.

        The test gets the `Cells` of each of the masks.
        """
        n, squares = self.n, [self.by_group(table) for table in tables]
        step = max(_TRIPLES_AT_ONCE // max(n * n, 1), 1)
        for start in range(0, n, step):
            some = slice(start, start + step)
            cells = [(a[some, :, None], b[None], d.T[some, None, :]) for a, b, d in squares]
            found = np.argwhere(test(*cells)).astype(np.int32, order="C")
            yield found + as_triples([start, n, 2 * n])

    def acceptable_part(self) -> Instance:
        """For short lists, the 3GSM instance of the triples that all three members list.

        It has the same submarriages and blocking triples, and is often far smaller.
        """
        limits.require_pairs_fit(3 * self.acceptable_count)
        triples, roster = self._listed_by_all(), Roster("3gsm", self.names)
        return Instance.from_scores(roster, triples, self.ranks_of(triples), "unacceptable")

    def _with_last_tier_listed(self) -> Instance:
        return Instance.from_table(self.roster, self.table)

    def _pieces(self) -> Iterator[tuple[Ints, Ints]]:
        for triples in self.triples_where(lambda named: named[0] | named[1] | named[2], self.named):
            yield triples, self.ranks_of(triples)

    @cached_property
    def _expanded(self) -> tuple[Ints, Ints]:
        limits.require_pairs_fit(int(self.list_lengths.sum()))
        triples, ranks = np.empty((2, self.stored_count, 3), dtype=np.int32)
        end = 0
        for some, their_ranks in self._pieces():
            start, end = end, end + len(some)
            triples[start:end], ranks[start:end] = some, their_ranks
        freeze(triples, ranks)
        return triples, ranks

    @cached_property
    def triples(self) -> Ints:
        return self._expanded[0]

    @cached_property
    def ranks(self) -> Ints:
        return self._expanded[1]
