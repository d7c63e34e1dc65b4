"""Cyclic lists as a directed graph: an arc x → y for each y whom x may hold."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tristable_model.arrays import Floats, Ints, Mask
from tristable_model.instance.cyclic import CyclicInstance

_PATHS_AT_ONCE = 2**20


@dataclass(frozen=True)
class PairGraph:
    """The arcs, ordered by player and then by partner. An arc is known by its index."""

    n: int
    player: Ints
    partner: Ints
    rank: Ints

    @classmethod
    def of(cls, instance: CyclicInstance, kept: Mask | slice = slice(None)) -> "PairGraph":
        """An arc for each entry of each list, or for those of its `pairs` that are kept."""
        player, partner, rank = (column[kept] for column in instance.pairs)
        order = np.lexsort((partner, player))
        return cls(instance.n, player[order], partner[order], rank[order])

    @classmethod
    def complete(cls, instance: CyclicInstance) -> "PairGraph":
        """An arc for each pair, listed or not."""
        n = instance.n
        player, column = np.indices((3 * n, n), dtype=np.int32).reshape(2, -1)
        partner = (player // max(n, 1) + 1) % 3 * n + column
        return cls(n, player, partner, instance.rank_of(player, partner))

    def __len__(self) -> int:
        return len(self.player)

    def keeping(self, kept: Mask | Ints) -> "PairGraph":
        return PairGraph(self.n, self.player[kept], self.partner[kept], self.rank[kept])

    @cached_property
    def _keys(self) -> Ints:
        keys: Ints = self.player * np.int64(self.n) + self.partner % max(self.n, 1)
        return np.append(keys, 3 * self.n**2)

    @cached_property
    def _starts(self) -> Ints:
        return np.searchsorted(self.player, np.arange(3 * self.n + 1))

    def arcs(self, players: Ints, partners: Ints) -> Ints:
        """The arc from each player to their partner, or -1 if there is none."""
        wanted: Ints = players * np.int64(self.n) + partners % max(self.n, 1)
        if len(self) == 3 * self.n**2:
            return wanted
        found = np.searchsorted(self._keys, wanted)
        return np.where(self._keys[found] == wanted, found, -1)

    def sides(self, triples: Ints) -> Ints:
        """The three arcs of each triple, in three rows."""
        return self.arcs(triples.T, np.roll(triples.T, -1, axis=0))

    @property
    def path_count(self) -> int:
        return int(np.diff(self._starts)[self.partner].sum())

    def paths(self, firsts: Ints | None = None) -> Iterator[Ints]:
        """The paths x → y → z that begin with these arcs, or with any, a bounded number at a time.

        The three rows have the first arc, the second, and the arc z → x or -1.
        """
        firsts = np.arange(len(self)) if firsts is None else firsts
        onward = np.diff(self._starts)[self.partner[firsts]]
        step = max(_PATHS_AT_ONCE // int(onward.max(initial=1) or 1), 1)
        for start in range(0, len(firsts), step):
            some, counts = firsts[start : start + step], onward[start : start + step]
            first = np.repeat(some, counts)
            offsets = self._starts[self.partner[some]] - (np.cumsum(counts) - counts)
            second = np.repeat(offsets, counts) + np.arange(len(first))
            yield np.stack([first, second, self.arcs(self.partner[second], self.player[first])])

    def triangles(self) -> Iterator[Ints]:
        """The arcs of each triangle, from its woman on, a bounded number at a time."""
        for paths in self.paths(np.arange(self._starts[self.n])):
            yield paths[:, paths[2] >= 0]

    def in_triangles(self) -> Mask:
        """Which arcs are a side of some triangle."""
        sides = np.zeros(len(self), dtype=bool)
        for triangles in self.triangles():
            sides[triangles] = True
        return sides

    @property
    def mean_ranks(self) -> Floats:
        """The mean rank that each player is given, where to be unlisted counts as n."""
        places = np.bincount(self.partner, self.rank - self.n, minlength=3 * self.n)
        return places / max(self.n, 1) + self.n

    def without_idle_tails(self) -> "PairGraph":
        """Each list up to its last tier that has a side of a triangle.

        Only triangles can block weakly, so the order of what comes after them makes no difference.
        """
        sides, last = self.in_triangles(), np.full(3 * self.n, -1)
        np.maximum.at(last, self.player[sides], self.rank[sides])
        return self.keeping(self.rank <= last[self.player])
