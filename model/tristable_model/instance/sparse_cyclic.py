"""Short cyclic lists of many players, held in memory proportional to their entries."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples, freeze
from tristable_model.instance.base import Instance, Unlisted
from tristable_model.instance.cyclic import CyclicInstance, Pairs
from tristable_model.instance.dense_cyclic import scan_table
from tristable_model.instance.scores import UNLISTED
from tristable_model.instance.sparse_triangles import count_below, triples_below
from tristable_model.roster import Roster


@dataclass(frozen=True, eq=False, repr=False)
class SparseCyclicInstance(CyclicInstance, storage="pairs"):
    """The `table` is built when first read, and refused if it cannot fit."""

    pairs: Pairs
    """They may be given in any order, and with gaps in the ranks."""

    def __post_init__(self) -> None:
        super().__post_init__()
        player, partner, score = (np.asarray(each, np.int32) for each in self.pairs)
        order = np.lexsort((partner, score, player))
        player, partner, score = player[order], partner[order], score[order]
        starts = np.searchsorted(player, np.arange(3 * self.n + 1))
        opens_tier = (np.diff(player, prepend=-1) != 0) | (np.diff(score, prepend=-1) != 0)
        tiers_before = np.concatenate([[0], np.cumsum(opens_tier)]).astype(np.int32)
        rank = tiers_before[1:] - 1 - tiers_before[starts[player]]
        last = np.diff(tiers_before[starts])
        freeze(player, partner, rank, last)
        vars(self).update(pairs=Pairs(player, partner, rank), last=last)

    @cached_property
    def table(self) -> Ints:  # type: ignore[override]
        whole = f"this work needs a table of everyone's ranks, which at n = {self.n:,}"
        limits.require_within(limits.LIST_ENTRIES, 3 * self.n**2, "entries", whole)
        table = np.repeat(self.last[:, None], self.n, axis=1)
        table[self.pairs.player, self.pairs.partner % self.n] = self.pairs.rank
        freeze(table)
        return table

    @cached_property
    def list_lengths(self) -> Ints:
        return self.n * np.bincount(self.pairs.player, minlength=3 * self.n)

    def count_below(self, bounds: Ints, tighter: Ints | None = None) -> int:
        return count_below(self, bounds, tighter)

    def triples_below(
        self, bounds: Ints, tighter: Ints | None = None, *, in_order: bool = True
    ) -> Iterator[Ints]:
        pieces = triples_below(self, bounds, tighter)
        if not in_order:
            return pieces
        triples = np.vstack([as_triples([]), *pieces])
        triples = triples[self.roster.keys(triples).argsort()]
        if ((bounds if tighter is None else tighter) <= self.last).all():
            return iter([triples])  # all are listed
        is_listed = self.are_listed(triples)
        return iter([triples[is_listed], triples[~is_listed]])

    def _key(self, players: Ints, partners: Ints) -> Ints:
        return players * np.int64(3 * self.n) + partners

    @cached_property
    def _ranks_by_key(self) -> tuple[Ints, Ints]:
        """The sorted keys of the pairs, and their ranks. A final key is above all others."""
        keys = self._key(self.pairs.player, self.pairs.partner)
        order = keys.argsort()
        return np.append(keys[order], 9 * self.n**2), np.append(self.pairs.rank[order], np.int32(0))

    def rank_of(self, players: Ints, partners: Ints) -> Ints:
        (keys, ranks), wanted = self._ranks_by_key, self._key(players, partners)
        places = np.searchsorted(keys, wanted)
        return np.where(keys[places] == wanted, ranks[places], self.last[players])

    def entries(self) -> Iterator[Ints]:
        rows = np.column_stack([self.pairs.player, self.pairs.rank, self.pairs.partner])
        starts = np.searchsorted(self.pairs.player, np.arange(3 * self.n + 1))
        return (rows[start:end] for start, end in pairwise(starts.tolist()))

    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> Instance:
        player, partner, rank = self.pairs
        scores = score(player, rank)
        entries = np.column_stack([player, scores, partner])
        return Instance.from_entries(self.roster, entries[scores != UNLISTED], unlisted)

    def _among(self, roster: Roster, kept: Mask) -> Instance:
        player, partner, rank = self.pairs
        renumbered = np.cumsum(kept) - 1
        entries = np.column_stack([renumbered[player], rank, renumbered[partner]])
        return Instance.from_entries(roster, entries[kept[player] & kept[partner]], self.unlisted)

    @property
    def _content(self) -> tuple[Ints, ...]:
        return self.pairs

    def _pieces(self) -> Iterator[tuple[Ints, Ints]]:
        entries = int(self.list_lengths.sum())
        if entries > limits.LIST_ENTRIES and self.roster.has_table:
            pieces = scan_table(self, self.last + 1, self.last)  # slower, but it needs no sort
            return ((triples, self.ranks_of(triples)) for triples in pieces)
        limits.require_pairs_fit(entries)
        return super()._pieces()
