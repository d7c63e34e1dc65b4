"""Cyclic lists are held as they are written: as ranks of single players, not of n³ triples.

Give each player a *bound*, and an arrow to each partner whom they rank below it. The triangles of
that graph are the triples *below the bounds*. The stored, the acceptable and the blocking triples
are each such a set, so a sibling need only count and list those.
"""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples, freeze
from tristable_model.instance.base import Instance, Standing
from tristable_model.roster import Roster

_Cell = TypeVar("_Cell", bound=np.generic)
_SORTED_UP_TO = 2**20  # blocking triples; a sort holds them all in memory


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
    def count_below(self, bounds: Ints, tighter: Ints | None = None) -> int:
        """Count the triples that all members rank below `bounds`, and one below `tighter`."""

    @abstractmethod
    def triples_below(
        self, bounds: Ints, tighter: Ints | None = None, *, in_order: bool = True
    ) -> Iterator[Ints]:
        """Yield them in pieces. `in_order` asks for the listed first, and then for index order."""

    def by_group(self, table: NDArray[_Cell]) -> NDArray[_Cell]:
        """The table, or an array of its shape, as three squares: women, men and dogs."""
        return table.reshape(3, self.n, self.n)

    @cached_property
    def accepted(self) -> Mask:
        """Which cells of the table are acceptable to the player."""
        return np.asarray((self.table < self.last[:, None]) | (self.unlisted == "last"))

    @cached_property
    def stored_count(self) -> int:
        if self._lists_everything:
            return self.roster.triple_count
        return self.count_below(self.last + 1, self.last)

    @cached_property
    def acceptable_count(self) -> int:
        return self.stored_count if self.is_complete else self.count_below(self.last)

    def ranks_of(self, triples: Ints) -> Ints:
        return self.rank_of(triples, triples[:, [1, 2, 0]])

    def are_listed(self, triples: Ints) -> Mask:
        """Which of these triples some member lists."""
        return np.asarray((self.ranks_of(triples) < self.last[triples]).any(axis=1))

    def blocking_triples(self, standing: Standing) -> "_Blockers":
        return _Blockers(self, standing)

    def acceptable_part(self) -> Instance:
        """The 3GSM instance of the triples that all three members list.

        If the rest is unacceptable, it has the same submarriages and blocking triples.
        """
        limits.require_pairs_fit(3 * self.count_below(self.last))
        triples = np.vstack([as_triples([]), *self.triples_below(self.last)])
        roster = Roster("3gsm", self.names)
        return Instance.from_scores(roster, triples, self.ranks_of(triples), "unacceptable")

    def _with_last_tier_listed(self) -> Instance:
        return Instance.from_table(self.roster, self.table)

    def _pieces(self) -> Iterator[tuple[Ints, Ints]]:
        for triples in self.triples_below(self.last + 1, self.last):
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


class _Blockers:
    def __init__(self, instance: CyclicInstance, standing: Standing) -> None:
        families, held, may_block, stability = standing
        self._instance, self._families = instance, families
        acceptable = instance.last + 1 if instance.unlisted == "last" else instance.last
        allowed = np.where(may_block, acceptable, 0)
        eager, willing = np.minimum(held, allowed), np.minimum(held + 1, allowed)
        self._bounds = eager if stability == "weak" else willing
        self._tighter = eager if stability == "strong" else None
        self.count = instance.count_below(self._bounds, self._tighter)
        if stability == "super":  # the families themselves are below those bounds
            self.count -= len(families)

    def pieces(self) -> Iterator[Ints]:
        if not self.count:
            return
        keys, are_few = self._instance.roster.keys, self.count <= _SORTED_UP_TO
        for some in self._instance.triples_below(self._bounds, self._tighter, in_order=are_few):
            yield some[~np.isin(keys(some), keys(self._families))]

    @property
    def stored(self) -> Ints:
        listed = (some[self._instance.are_listed(some)] for some in self.pieces())
        return np.vstack([as_triples([]), *listed])
