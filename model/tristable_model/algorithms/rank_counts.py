"""Complete lists as three arrays of counts, the form that the dense algorithms work on."""

from dataclasses import dataclass

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance, require_instance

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
