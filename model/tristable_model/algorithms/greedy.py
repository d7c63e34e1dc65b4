"""Stable sets, and the greedy algorithms AMSM and ASA of Section 4 and Appendix C.2.

S(t) holds the triples with a member of t who does not prefer them to t. By inclusion and
exclusion |S(t)| is the sum of three counts, less the triples that two members share. There are
fewer than 3n shared ones (9n without genders), so only triples whose sum is that close to the
best need the exact count. On uniform profiles a step takes O(n³), and the whole run O(n⁴).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tristable_model.algorithms import cyclic
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance, require_instance
from tristable_model.roster import Kind, pair_count

_CELLS_AT_ONCE = 8192  # small enough to stay in the cache; a round figure


@dataclass(frozen=True)
class RankCounts:
    """`covered[c][i, j, k]` counts the pairs that member c of the cell does not prefer to it.

    The count includes the cell's own pair, so higher is better. With genders each axis is one
    gender. Without, each axis is all the players: a triple fills six cells, and cells that repeat
    a player count 0.
    """

    axes: tuple[Ints, ...]
    covered: tuple[Ints, ...]
    acceptable: Mask
    gendered: bool

    @classmethod
    def of(cls, instance: Instance) -> "RankCounts":
        require_instance(instance)
        roster = instance.roster
        stored_whole = len(instance.triples) == roster.triple_count
        triples = instance.triples if stored_whole else roster.all_triples()
        ranks = instance.ranks if stored_whole else instance.ranks_of(triples)
        wanted: Mask = np.ones(len(triples), dtype=bool)
        if instance.unlisted == "unacceptable":
            wanted = np.asarray((ranks < instance.last[triples]).all(axis=1))
        top = np.int32(roster.pair_count + 1)
        if roster.gendered:
            shape = (roster.n,) * 3
            merits = tuple((top - ranks[:, c]).reshape(shape) for c in range(3))
            return cls._from_merits(tuple(roster.groups), merits, wanted.reshape(shape), True)
        merit = np.zeros((len(roster.names),) * 3, dtype=np.int32)
        acceptable = np.zeros(merit.shape, dtype=bool)
        for c in range(3):
            own, x, y = np.roll(triples, -c, axis=1).T
            merit[own, x, y] = merit[own, y, x] = top - ranks[:, c]
            acceptable[own, x, y] = acceptable[own, y, x] = wanted
        return cls._from_merits((roster.groups[0],) * 3, (merit,), acceptable, False)

    @classmethod
    def _from_merits(
        cls, axes: tuple[Ints, ...], merits: tuple[Ints, ...], acceptable: Mask, gendered: bool
    ) -> "RankCounts":
        if gendered:
            covered = tuple(_count_no_better(merits[c], c) for c in range(3))
        else:
            own = _count_no_better(merits[0], 0) // 2
            covered = own, own.transpose(1, 0, 2), own.transpose(1, 2, 0)
        return cls(axes, covered, acceptable, gendered)

    def without(self, cell: Ints) -> "RankCounts":
        """The preferences that remain when the three players of a cell leave."""
        staying = np.ones((3, len(self.axes[0])), dtype=bool)
        staying[np.arange(3) if self.gendered else slice(None), cell] = False
        i, j, k = staying

        def cut(cube: np.ndarray) -> np.ndarray:
            return cube[i].compress(j, axis=1).compress(k, axis=2)

        axes = tuple(axis[stays] for axis, stays in zip(self.axes, staying, strict=True))
        merits = tuple(map(cut, self.covered if self.gendered else self.covered[:1]))
        return self._from_merits(axes, merits, cut(self.acceptable), self.gendered)

    def players(self, cells: Ints) -> Ints:
        """The triples that cells stand for."""
        columns = [self.axes[c][cells[:, c]] for c in range(3)]
        return as_triples(np.sort(np.column_stack(columns), axis=1))

    def cells(self, triples: Ints) -> Ints:
        return np.column_stack([np.searchsorted(self.axes[c], triples[:, c]) for c in range(3)])


def _count_no_better(merit: Ints, axis: int) -> Ints:
    """For each cell, the cells of its slice across `axis` with positive merit up to its own."""
    counts = np.empty(merit.shape, dtype=np.int32)
    slices, results = merit.swapaxes(0, axis), counts.swapaxes(0, axis)
    width = int(merit.max(initial=0)) + 1
    step = max(_CELLS_AT_ONCE // max(width, merit.size // max(len(slices), 1)), 1)
    for start in range(0, len(slices), step):
        some = slices[start : start + step]
        values = some + np.arange(0, len(some) * width, width)[:, None, None]
        frequency = np.bincount(values.ravel(), minlength=len(some) * width).reshape(-1, width)
        frequency[:, 0] = 0
        results[start : start + step] = frequency.cumsum(axis=1).ravel()[values]
    return counts


_LINES = (0, 1, 2), (1, 0, 2), (2, 0, 1)
"""An axis, and the two members that the triples along it share."""


def _sizes(counts: RankCounts, cells: Ints) -> Ints:
    sizes = np.ones(len(cells), dtype=np.int64)
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        chunk = slice(start, start + _CELLS_AT_ONCE)
        index = tuple(cells[chunk].T)
        own = [cube[index] for cube in counts.covered]
        sizes[chunk] += sum(own)
        for free, c, d in _LINES:
            first, second = (
                counts.covered[member].transpose(c, d, free)[index[c], index[d]]
                for member in (c, d)
            )
            shared = (first > 0) & (first <= own[c][:, None]) & (second <= own[d][:, None])
            sizes[chunk] -= shared.sum(axis=1)
    return sizes


def stable_set_sizes(instance: Instance) -> Ints:
    """|S(t)| for every triple t, in index order.

    >>> from tristable_model.constructions.class_table import class_table
    >>> stable_set_sizes(class_table(2)).tolist()
    [6, 5, 4, 6, 5, 4, 6, 5]
    """
    counts = RankCounts.of(instance)
    return _sizes(counts, counts.cells(instance.roster.all_triples()))


def _best_cells(counts: RankCounts) -> Ints:
    """The acceptable triples of largest |S|, in index order."""
    totals = (counts.covered[0] + counts.covered[1] + counts.covered[2]) * counts.acceptable
    if not totals.any():
        return as_triples([])
    leader = as_triples(np.unravel_index(totals.argmax(), totals.shape))
    # Each total counts its own triple three times, so |S| is at most the total less two.
    least = _sizes(counts, leader)[0] + 2
    cells = np.column_stack(np.unravel_index(np.flatnonzero(totals >= least), totals.shape))
    if not counts.gendered:
        cells = cells[(np.diff(cells, axis=1) > 0).all(axis=1)]
    sizes = _sizes(counts, cells)
    best: Ints = cells[sizes == sizes.max()]
    return best


def greedy(instance: Instance) -> Ints:
    """Runs AMSM or ASA, and returns the families in the order chosen.

    Each step takes the first triple of largest |S|. With unacceptable pairs it stops when no
    acceptable triple is left.
    """
    if cyclic.is_large_cyclic(instance):
        return cyclic.greedy(instance)
    counts, families = RankCounts.of(instance), []
    while len(best := _best_cells(counts)):
        families.append(counts.players(best[:1])[0])
        counts = counts.without(best[0])
    return as_triples(families)


def greedy_runs(instance: Instance) -> Iterator[Ints]:
    """Every marriage that AMSM or ASA returns under some choice among triples of equal |S|."""
    seen: set[frozenset[tuple[int, ...]]] = set()

    def continuations(counts: RankCounts, families: list[tuple[int, ...]]) -> Iterator[Ints]:
        best = _best_cells(counts)
        if not len(best):
            yield as_triples(families)
        for cell, family in zip(best, counts.players(best).tolist(), strict=True):
            longer = [*families, tuple(family)]
            if frozenset(longer) in seen:
                continue
            seen.add(frozenset(longer))
            if len(longer) == instance.n:
                yield as_triples(longer)
            else:
                yield from continuations(counts.without(cell), longer)

    return continuations(RankCounts.of(instance), [])


def handshake_bound(kind: Kind, n: int) -> int:
    """A lower bound on the mean |S|, and so on max |S|: 1 plus half the triples that meet one."""
    meeting = n * pair_count(kind, n) - (n - 1) * pair_count(kind, n - 1) - 1
    return 1 + (meeting + 1) // 2
