"""Counting and listing the triples of short cyclic lists, without a table.

Each player has a *bound*, and would go to the partners whose rank is below it. So a player whose
bound is above their `last` would go to anyone, and is called *open*. The others would go to the
head of their list. The wanted triples are the triangles of this graph. They are found separately
for each choice of which members are open, so the arrows of open players are never written out.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance.base import Standing
from tristable_model.instance.cyclic import CyclicInstance

_PATHS_AT_ONCE = 2**18  # bounds temporary arrays; a round figure
_SORTED_UP_TO = 2**20  # blocking triples; a sort holds them all in memory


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


def count_below(instance: CyclicInstance, bounds: Ints, tighter: Ints | None = None) -> int:
    """Count the triples that all members rank below `bounds`, and one below `tighter` if given."""
    if tighter is None:
        return sum(
            paths.size() if paths.all_close else sum(map(len, paths.triangles(instance, bounds)))
            for paths in _paths(instance, bounds)
        )
    count = 0
    for groups in product((False, True), repeat=3):  # by inclusion and exclusion
        if any(groups):
            mixed = np.where(np.repeat(groups, instance.n), tighter, bounds)
            count -= (-1) ** sum(groups) * count_below(instance, mixed)
    return count


def triples_below(
    instance: CyclicInstance, bounds: Ints, tighter: Ints | None = None
) -> Iterator[Ints]:
    """Yield the triples that `count_below` counts, a bounded number at a time."""
    if tighter is None:
        for paths in _paths(instance, bounds):
            yield from paths.triangles(instance, bounds)
        return
    for group in range(3):  # of the first member who ranks the triple below the tighter bound
        mixed = np.where(np.arange(3 * instance.n) // instance.n == group, tighter, bounds)
        for triples in triples_below(instance, mixed):
            is_tight = instance.ranks_of(triples) < tighter[triples]
            yield triples[is_tight.argmax(axis=1) == group]


class SparseBlockers:
    """The blocking triples of short cyclic lists."""

    def __init__(self, instance: CyclicInstance, standing: Standing) -> None:
        families, held, may_block, stability = standing
        self._instance, self._family_keys = instance, instance.roster.keys(families)
        acceptable = instance.last + 1 if instance.unlisted == "last" else instance.last
        allowed = np.where(may_block, acceptable, 0)
        eager, willing = np.minimum(held, allowed), np.minimum(held + 1, allowed)
        self._bounds = eager if stability == "weak" else willing
        self._tighter = eager if stability == "strong" else None
        self.count = count_below(instance, self._bounds, self._tighter)
        if stability == "super":
            self.count -= len(families)

    def _pieces(self) -> Iterator[Ints]:
        """Unless they are very many, listed triples come first and in index order, as elsewhere."""
        keys = self._instance.roster.keys
        found = triples_below(self._instance, self._bounds, self._tighter)
        pieces = (some[~np.isin(keys(some), self._family_keys)] for some in found)
        if self.count > _SORTED_UP_TO:
            return pieces
        triples = np.vstack([as_triples([]), *pieces])
        return iter([triples[np.lexsort((keys(triples), ~self._are_listed(triples)))]])

    def _are_listed(self, triples: Ints) -> Mask:
        return np.asarray((self._instance.ranks_of(triples) < self._instance.last[triples]).any(1))

    @property
    def stored(self) -> Ints:
        return np.vstack([as_triples([]), *(t[self._are_listed(t)] for t in self._pieces())])

    def __iter__(self) -> Iterator[Sequence[int]]:
        for some in self._pieces():
            yield from some.tolist()
