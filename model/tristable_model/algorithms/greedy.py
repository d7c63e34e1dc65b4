"""Stable sets, and the greedy algorithms AMSM and ASA of Section 4 and Appendix C.2.

S(t) holds the triples with a member of t who does not prefer them to t. By inclusion and
exclusion |S(t)| is the sum of three counts, less the triples that two members share. There are
fewer than 3n shared ones (9n without genders), so only triples whose sum is that close to the
best need the exact count. On uniform profiles a step takes O(n³), and the whole run O(n⁴).
"""

from collections.abc import Iterator

import numpy as np

from tristable_model.algorithms import cyclic
from tristable_model.algorithms.rank_counts import RankCounts
from tristable_model.arrays import Ints, as_triples
from tristable_model.instance import Instance
from tristable_model.roster import Kind, pair_count

_CELLS_AT_ONCE = 8192  # small enough to stay in the cache; a round figure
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
