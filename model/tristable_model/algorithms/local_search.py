"""Tabu search for a marriage with few blocking triples.

A move swaps two players between families. All moves are priced at once by asking, for each
player, how many triples would block through them at each place on their list if everyone else
stayed put. The move that is made is then counted exactly.
"""

from collections.abc import Iterable
from itertools import combinations, product

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms import cyclic
from tristable_model.algorithms.rank_counts import RankCounts
from tristable_model.arrays import Ints
from tristable_model.instance import Instance

_FORBIDDEN = 2**40  # above any count of triples


class _Marriage:
    """A marriage of all the players, with how many members of each triple would leave for it."""

    def __init__(self, instance: Instance, families: Ints) -> None:
        roster = instance.roster
        self.counts, self.pairs = RankCounts.of(instance), roster.pair_count
        triples = roster.all_triples()
        order = np.lexsort((instance.ranks_of(triples).ravel(), triples.ravel()))
        self.lists = (order // 3).reshape(len(roster.names), self.pairs)
        """For each player, their triples from best to worst."""
        self.offsets = np.array([axis[0] for axis in self.counts.axes])
        self.cells = self.counts.cells(families)
        self.better = np.zeros(len(roster.names), dtype=np.int64)
        """For each player, how many triples they prefer to their family."""
        acceptable = self.counts.acceptable[tuple(self.counts.cells(triples).T)]
        self.tempted = np.where(acceptable, 0, -3).astype(np.int8)
        self.blocking = 0
        self.settle(self.cells)

    def _places(self, cells: Ints) -> Ints:
        index = tuple(cells.T)
        places: Ints = self.pairs - np.column_stack([cube[index] for cube in self.counts.covered])
        return places

    def settle(self, cells: Ints) -> None:
        """Records that the members of these cells now hold them."""
        players, places = (cells + self.offsets).ravel(), self._places(cells).ravel()
        for player, new in zip(players.tolist(), places.tolist(), strict=True):
            old = self.better[player]
            changed = self.lists[player, min(old, new) : max(old, new)]
            self.blocking -= int(np.count_nonzero(self.tempted[changed] == 3))
            self.tempted[changed] += 1 if new > old else -1
            self.blocking += int(np.count_nonzero(self.tempted[changed] == 3))
            self.better[player] = new

    def prices(self, cells: Ints) -> Ints:
        """Counts for each cell the blocking triples through its members, if they held it."""
        own = np.arange(self.pairs) < self.better[:, None]
        others_willing = self.tempted[self.lists] - own == 2
        through = np.zeros((len(self.lists), self.pairs + 1), dtype=np.int32)
        np.cumsum(others_willing, axis=1, out=through[:, 1:])
        prices = through[cells + self.offsets, self._places(cells)].sum(axis=1)
        return np.where(self.counts.acceptable[tuple(cells.T)], prices, _FORBIDDEN)


def _swaps(n: int, gendered: bool) -> Ints:
    """Lists every swap of two players, as rows (family, seat, other family, other seat)."""
    seats = [(c, d) for c, d in product(range(3), repeat=2) if c == d or not gendered]
    return np.array([(f, c, g, d) for f, g in combinations(range(n), 2) for c, d in seats])


def improve(instance: Instance, start: Ints, steps: Iterable[int], rng: Generator) -> Ints:
    """Runs tabu search from a marriage of all players, and returns the one with the least ins."""
    n = instance.n
    if n < 2:
        return start
    if cyclic.is_large_cyclic(instance):
        return cyclic.improve(instance, start, steps, rng)
    marriage = _Marriage(instance, start)
    f, c, g, d = _swaps(n, instance.roster.gendered).T
    moves, best, fewest = np.arange(len(f)), start, marriage.blocking
    tabu_until = np.zeros(len(instance.names), dtype=np.int64)
    for step in steps:
        if fewest == 0:
            break
        cells = marriage.cells
        first, second = cells[f], cells[g]
        first[moves, c], second[moves, d] = cells[g, d], cells[f, c]
        now, *after = np.split(marriage.prices(np.vstack([cells, first, second])), [n, n + len(f)])
        change = after[0] + after[1] - now[f] - now[g] + rng.random(len(f))
        is_tabu = tabu_until[cells + marriage.offsets] > step
        move = (change + _FORBIDDEN / 8 * (is_tabu[f, c] | is_tabu[g, d])).argmin()
        if change[move] > _FORBIDDEN / 2:
            break
        changed = [f[move], g[move]]
        cells[changed] = first[move], second[move]
        marriage.settle(cells[changed])
        swapped = (cells + marriage.offsets)[changed, [c[move], d[move]]]
        tabu_until[swapped] = step + rng.integers(2, 5 + n // 4, size=2)
        if marriage.blocking < fewest:
            best, fewest = marriage.counts.players(cells), marriage.blocking
    return best
