"""The two ways to hold cyclic lists: a table of 3n² ranks, or only the entries of short lists.

Without a table, a player whose bound is above their `last` would go to anyone, and is called
*open*. The others would go to the head of their list. The triangles are found separately for each
choice of which members are open, so the arrows of open players are never written out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples, by_player, count_triangles, freeze
from tristable_model.errors import InputError
from tristable_model.instance.base import Instance, Unlisted
from tristable_model.instance.cyclic import CyclicInstance, Pairs
from tristable_model.instance.scores import UNLISTED, close_gaps_in_rows
from tristable_model.roster import Roster

_PATHS_AT_ONCE = 2**18  # bounds temporary arrays; a round figure
_TRIPLES_AT_ONCE = 2**14  # small enough to stay in the cache; a round figure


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
        lengths = self.list_lengths // max(self.n, 1)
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
        lengths: Ints = self.n * (self.tiers != UNLISTED).sum(axis=1)
        return lengths

    def count_below(self, bounds: Ints, tighter: Ints | None = None) -> int:
        arrows = self.table < bounds[:, None]
        count = count_triangles(self.by_group(arrows))
        if tighter is not None:
            count -= count_triangles(self.by_group(arrows & (self.table >= tighter[:, None])))
        return count

    def triples_below(
        self, bounds: Ints, tighter: Ints | None = None, *, in_order: bool = True
    ) -> Iterator[Ints]:
        return _scan_table(self, bounds, tighter)

    def entries(self) -> Iterator[Ints]:
        for player, row in enumerate(self.table):
            order = np.argsort(row, kind="stable")[: self.list_lengths[player] // self.n]
            partners = order + self.roster.ranked_by(player).start
            yield np.column_stack([np.full(len(order), player), row[order], partners])

    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> Instance:
        players = np.broadcast_to(np.arange(3 * self.n)[:, None], self.table.shape)
        scores = np.where(self.tiers != UNLISTED, score(players, self.table), UNLISTED)
        return Instance.from_table(self.roster, scores, unlisted)

    def _among(self, roster: Roster, kept: Mask) -> Instance:
        columns = np.roll(kept.reshape(3, self.n), -1, axis=0).repeat(self.n, axis=0)
        scores = self.tiers[kept[:, None] & columns].reshape(3 * roster.n, roster.n)
        return Instance.from_table(roster, scores, self.unlisted)

    @property
    def _content(self) -> tuple[Ints, ...]:
        return self.last, self.table


def _scan_table(instance: CyclicInstance, bounds: Ints, tighter: Ints | None) -> Iterator[Ints]:
    """Yield the triples below the bounds in order, by testing all n³, a few women at a time."""
    n = instance.n
    step = max(_TRIPLES_AT_ONCE // max(n * n, 1), 1)

    def arrows(below: Ints) -> tuple[Mask, Mask, Mask]:
        """The women's, the men's and the dogs', each indexed by a woman, a man and a dog."""
        women, men, dogs = instance.by_group(instance.table < below[:, None])
        return women[:, :, None], np.broadcast_to(men, (n, n, n)), dogs.T[:, None, :]

    def anyone(cubes: tuple[Mask, Mask, Mask], rows: slice) -> Mask:
        return cubes[0][rows] | cubes[1][rows] | cubes[2][rows]

    needed = bounds if tighter is None else tighter
    (women, men, dogs), tight, listing = arrows(bounds), arrows(needed), arrows(instance.last)
    has_unlisted = (needed > instance.last).any() and instance.has_unlisted_families
    for is_listed in [True, False] if has_unlisted else [True]:
        for start in range(0, n, step):
            some = slice(start, start + step)
            found = women[some] & men[some] & dogs[some] & anyone(tight, some)
            found &= anyone(listing, some) == is_listed
            yield np.argwhere(found).astype(np.int32, order="C") + as_triples([start, n, 2 * n])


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
        if tighter is None:
            return sum(
                paths.size() if paths.all_close else sum(map(len, paths.triangles(self, bounds)))
                for paths in _paths(self, bounds)
            )
        count = 0
        for groups in product((False, True), repeat=3):  # by inclusion and exclusion
            if any(groups):
                mixed = np.where(np.repeat(groups, self.n), tighter, bounds)
                count -= (-1) ** sum(groups) * self.count_below(mixed)
        return count

    def triples_below(
        self, bounds: Ints, tighter: Ints | None = None, *, in_order: bool = True
    ) -> Iterator[Ints]:
        pieces = _triangles(self, bounds, tighter)
        if not in_order:
            return pieces
        triples = np.vstack([as_triples([]), *pieces])
        triples = triples[self.roster.keys(triples).argsort()]
        if ((bounds if tighter is None else tighter) <= self.last).all():
            return iter([triples])  # all are listed
        is_listed = self.are_listed(triples)
        return iter([triples[is_listed], triples[~is_listed]])

    @cached_property
    def _ranks_by_key(self) -> tuple[Ints, Ints]:
        """The sorted keys of the pairs, and their ranks. A final key is above all others."""
        keys = by_player(self.pairs.player, self.pairs.partner)
        order = keys.argsort()
        return np.append(keys[order], 2**62), np.append(self.pairs.rank[order], np.int32(0))

    def rank_of(self, players: Ints, partners: Ints) -> Ints:
        (keys, ranks), wanted = self._ranks_by_key, by_player(players, partners)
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
            pieces = _scan_table(self, self.last + 1, self.last)  # slower, but it needs no sort
            return ((triples, self.ranks_of(triples)) for triples in pieces)
        limits.require_pairs_fit(entries)
        return super()._pieces()


class _Arrows(NamedTuple):
    """Player p points to the `counts[p]` players from `heads[starts[p]]` on."""

    starts: Ints
    counts: Ints
    heads: Ints

    def extend(self, paths: Ints) -> Iterator[Ints]:
        """Yield each path with each arrow from its end, a bounded number at a time."""
        before = np.concatenate([[0], np.cumsum(self.counts[paths[:, -1]])])
        for start in range(0, before[-1], _PATHS_AT_ONCE):
            numbers = np.arange(start, min(start + _PATHS_AT_ONCE, before[-1]))
            rows = np.searchsorted(before, numbers, side="right") - 1
            heads = self.heads[self.starts[paths[rows, -1]] + numbers - before[rows]]
            yield np.column_stack([paths[rows], heads])


class _Paths(NamedTuple):
    """The paths of two arrows from some players of one group."""

    tails: Ints
    first: _Arrows
    second: _Arrows
    all_close: bool
    """Whether they end at open players, so that each is a triangle."""

    def size(self) -> int:
        before = np.concatenate([[0], np.cumsum(self.second.counts[self.first.heads])])
        starts = self.first.starts[self.tails]
        return int((before[starts + self.first.counts[self.tails]] - before[starts]).sum())

    def triangles(self, instance: CyclicInstance, bounds: Ints) -> Iterator[Ints]:
        for couples in self.first.extend(self.tails[:, None]):
            for paths in self.second.extend(couples):
                closes = instance.rank_of(paths[:, 2], paths[:, 0]) < bounds[paths[:, 2]]
                yield as_triples(np.sort(paths[closes], axis=1))


def _paths(instance: CyclicInstance, bounds: Ints) -> Iterator[_Paths]:
    player, partner, rank = instance.pairs
    size, is_open = 3 * instance.n, bounds > instance.last
    group, would_go = np.arange(size) // instance.n, rank < bounds[player]

    def arrows(tails: Mask, heads: Mask) -> _Arrows:
        if is_open[tails].all():
            everyone = np.flatnonzero(heads)
            return _Arrows(np.zeros(size, dtype=int), np.full(size, len(everyone)), everyone)
        kept = would_go & tails[player] & heads[partner]
        counts = np.bincount(player[kept], minlength=size)
        return _Arrows(np.cumsum(counts) - counts, counts, partner[kept])

    for opens in product((False, True), repeat=3):
        # Starting just after an open member, the last arrow is certain and no path is wasted.
        start = next((g for g in range(3) if opens[g - 1] and not opens[g]), 0)
        order = [(start + step) % 3 for step in range(3)]
        x, y, z = ((group == g) & (is_open == opens[g]) for g in order)
        if x.any() and y.any() and z.any():
            yield _Paths(np.flatnonzero(x), arrows(x, y), arrows(y, z), any(opens))


def _triangles(
    instance: CyclicInstance, bounds: Ints, tighter: Ints | None = None
) -> Iterator[Ints]:
    """Yield the triples below the bounds, in any order and a bounded number at a time."""
    if tighter is None:
        for paths in _paths(instance, bounds):
            yield from paths.triangles(instance, bounds)
        return
    for group in range(3):  # of the first member who ranks the triple below the tighter bound
        mixed = np.where(np.arange(3 * instance.n) // instance.n == group, tighter, bounds)
        for triples in _triangles(instance, mixed):
            is_tight = instance.ranks_of(triples) < tighter[triples]
            yield triples[is_tight.argmax(axis=1) == group]
