"""Counting and listing the triples of short cyclic lists, without a table.

A player whose bound is above their `last` would go to anyone, and is called *open*. The others
would go to the head of their list. The triangles are found separately for each choice of which
members are open, so the arrows of open players are never written out.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance.cyclic import CyclicInstance

_PATHS_AT_ONCE = 2**18  # bounds temporary arrays; a round figure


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
