"""Long cyclic lists, held as a table of 3n² ranks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples, count_triangles, freeze
from tristable_model.errors import InputError
from tristable_model.instance.base import BlockingTriples, Instance, Standing, Unlisted
from tristable_model.instance.cyclic import Cells, CyclicInstance, Pairs
from tristable_model.instance.scores import UNLISTED, close_gaps_in_rows
from tristable_model.roster import Roster


@dataclass(frozen=True, eq=False, repr=False)
class DenseCyclicInstance(CyclicInstance, storage="table"):
    tiers: Ints
    """The `table`, but with `UNLISTED` for what a player leaves out. Any gaps are closed."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.roster.has_table or self.tiers.shape != (3 * self.n, self.n):
            raise InputError("cyclic lists take 3n rows of n scores, within the limit on entries")
        tiers = close_gaps_in_rows(self.tiers)
        last = tiers.max(axis=1, initial=UNLISTED) + 1
        is_unlisted = tiers == UNLISTED
        table = np.where(is_unlisted, last[:, None], tiers) if is_unlisted.any() else tiers
        freeze(tiers, table, last)
        vars(self).update(tiers=tiers, table=table, last=last)

    @cached_property
    def pairs(self) -> Pairs:  # type: ignore[override]
        lengths = self.named.sum(axis=1)
        order = np.argsort(self.table, axis=1, kind="stable").astype(np.int32)
        player = np.repeat(np.arange(3 * self.n, dtype=np.int32), lengths)
        column = order[np.arange(self.n) < lengths[:, None]]
        partner = column + (player // max(self.n, 1) + 1) % 3 * self.n
        pairs = Pairs(player, partner, self.table[player, column])
        freeze(*pairs)
        return pairs

    def rank_of(self, players: Ints, partners: Ints) -> Ints:
        return self.table[players, partners % max(self.n, 1)]

    @cached_property
    def list_lengths(self) -> Ints:
        lengths: Ints = self.n * self.named.sum(axis=1)
        return lengths

    @cached_property
    def stored_count(self) -> int:
        if self._lists_everything:
            return self.roster.triple_count
        return self.roster.triple_count - count_triangles(self.by_group(~self.named))

    @cached_property
    def acceptable_count(self) -> int:
        return self.stored_count if self.is_complete else count_triangles(self.by_group(self.named))

    def entries(self) -> Iterator[Ints]:
        for player, row in enumerate(self.table):
            order = np.argsort(row, kind="stable")[: self.list_lengths[player] // self.n]
            partners = order + self.roster.ranked_by(player).start
            yield np.column_stack([np.full(len(order), player), row[order], partners])

    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> Instance:
        players = np.broadcast_to(np.arange(3 * self.n)[:, None], self.table.shape)
        scores = np.where(self.named, score(players, self.table), UNLISTED)
        return Instance.from_table(self.roster, scores, unlisted)

    def blocking_triples(self, standing: Standing) -> BlockingTriples:
        return _Blockers(self, standing)

    def _among(self, roster: Roster, kept: Mask) -> Instance:
        columns = np.roll(kept.reshape(3, self.n), -1, axis=0).repeat(self.n, axis=0)
        scores = self.tiers[kept[:, None] & columns].reshape(3 * roster.n, roster.n)
        return Instance.from_table(roster, scores, self.unlisted)

    def _listed_by_all(self) -> Ints:
        pieces = self.triples_where(lambda named: named[0] & named[1] & named[2], self.named)
        return np.vstack([as_triples([]), *pieces])

    @property
    def _content(self) -> tuple[Ints, ...]:
        return self.last, self.table


class _Blockers:
    """They are the triangles in the graph of who would go to whom."""

    def __init__(self, instance: CyclicInstance, standing: Standing) -> None:
        families, held, may_block, stability = standing
        self._instance, self._families, self._stability = instance, families, stability
        allowed = instance.accepted & may_block[:, None]
        self._eager = allowed & (instance.table < held[:, None])
        weak = stability == "weak"
        self._willing = self._eager if weak else allowed & (instance.table <= held[:, None])
        self.count = count_triangles(instance.by_group(self._willing))
        if stability == "strong":
            self.count -= count_triangles(instance.by_group(self._willing & ~self._eager))
        if stability == "super":
            self.count -= len(families)

    def _pieces(self, *, listed: bool) -> Iterator[Ints]:
        def blocks(willing: Cells, eager: Cells, named: Cells) -> Mask:
            found: Mask = willing[0] & willing[1] & willing[2]
            if self._stability == "strong":
                found &= eager[0] | eager[1] | eager[2]
            found &= (named[0] | named[1] | named[2]) == listed
            return found

        instance, keys = self._instance, self._instance.roster.keys
        if self.count and (listed or instance.has_unlisted_families):
            for some in instance.triples_where(blocks, self._willing, self._eager, instance.named):
                yield some[~np.isin(keys(some), keys(self._families))]

    @property
    def stored(self) -> Ints:
        return np.vstack([as_triples([]), *self._pieces(listed=True)])

    def __iter__(self) -> Iterator[Sequence[int]]:
        for listed in (True, False):
            for some in self._pieces(listed=listed):
                yield from some.tolist()
