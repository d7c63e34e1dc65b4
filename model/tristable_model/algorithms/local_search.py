"""Local search for a marriage with few blocking triples: tabu search, and one for valuations.

A tabu move swaps two players, of whom one may be single. All moves are priced at once by asking,
for each player, how many triples would block through them at each place on their list if everyone
else stayed put. The move that is made is then counted exactly.
"""

from collections.abc import Iterable
from itertools import combinations, product

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms import cyclic
from tristable_model.algorithms.greedy import RankCounts
from tristable_model.algorithms.random_marriage import first_come
from tristable_model.arrays import Ints, as_triples
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.stability import Blocking, Notion

_FORBIDDEN = 2**40  # above any count of triples
_MOST_AS_TRIPLES = 60  # players with valuations; a round figure


class _Marriage:
    """A marriage, with how many members of each triple would leave for it.

    Only 3PSA players may be single. Each of those holds the cell that names them three times.
    """

    def __init__(self, instance: Instance, families: Ints, notion: Notion) -> None:
        roster = instance.roster
        self.counts, self.pairs = RankCounts.of(instance), roster.pair_count
        triples = roster.all_triples()
        ranks = instance.ranks_of(triples)
        order = np.lexsort((ranks.ravel(), triples.ravel()))
        self.lists = (order // 3).reshape(len(roster.names), self.pairs)
        """For each player, their triples from best to worst."""
        self.offsets = np.array([axis[0] for axis in self.counts.axes])
        singles = as_triples(np.setdiff1d(roster.everyone, families).repeat(3))
        self.cells = self.counts.cells(np.vstack([families, singles]))
        tempts = (ranks < instance.single_ranks[triples]) & (notion.blockers == "anyone")
        self._single_places = np.bincount(triples[tempts], minlength=len(roster.names))
        self.better = np.zeros(len(roster.names), dtype=np.int64)
        """For each player, how many triples they prefer to their family."""
        acceptable = self.counts.acceptable[tuple(self.counts.cells(triples).T)]
        self.tempted = np.where(acceptable, 0, -3).astype(np.int8)
        self.blocking = 0
        self.settle(self.cells)

    def _places(self, cells: Ints) -> Ints:
        """How many triples each member prefers to the cell. A single's cell covers none."""
        covered = np.column_stack([cube[tuple(cells.T)] for cube in self.counts.covered])
        return np.where(covered, self.pairs - covered, self._single_places[cells])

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
        is_single = self.counts.covered[0][tuple(cells.T)] == 0
        otherwise = np.where(is_single, prices // 3, _FORBIDDEN)  # a single was counted three times
        return np.where(self.counts.acceptable[tuple(cells.T)], prices, otherwise)


def _swaps(n: int, singles: int, gendered: bool) -> Ints:
    """Lists every swap of two players, as rows (family, seat, other family, other seat)."""
    seats = [(c, d) for c, d in product(range(3), repeat=2) if c == d or not gendered]
    swaps = [(f, c, g, d) for f, g in combinations(range(n), 2) for c, d in seats]
    with_singles = product(range(n), range(3), range(n, n + singles), [0])
    return np.array([*swaps, *with_singles])


def improve(
    instance: Instance, notion: Notion, start: Ints, steps: Iterable[int], rng: Generator
) -> Ints:
    """Runs tabu search for the least ins. Singles take part only if some players must be single."""
    n = len(start)
    if not n or len(instance.names) == 3 or is_large_valued(instance):
        return start
    if n < instance.n and not instance.roster.spare:
        married = np.sort(start.ravel())
        among = instance.restrict(instance.names[p] for p in married)
        return married[improve(among, notion, np.searchsorted(married, start), steps, rng)]
    if cyclic.is_large_cyclic(instance):
        return cyclic.improve(instance, start, steps, rng)
    marriage = _Marriage(instance, start, notion)
    # A move swaps seat c of cell f with seat d of cell g. The cells from n on are singles.
    f, c, g, d = _swaps(n, len(marriage.cells) - n, instance.roster.gendered).T
    moves, best, fewest = np.arange(len(f)), start, marriage.blocking
    tabu_until = np.zeros(len(instance.names), dtype=np.int64)
    for step in steps:
        if fewest == 0:
            break
        cells = marriage.cells
        first, second = cells[f], cells[g]
        first[moves, c], second[moves, d] = cells[g, d], cells[f, c]
        second[g >= n] = second[g >= n, :1]  # who leaves for the singles fills a whole cell
        prices = marriage.prices(np.vstack([first, second, cells]))
        *after, now = np.split(prices, [len(f), 2 * len(f)])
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
            best, fewest = marriage.counts.players(cells[:n]), marriage.blocking
    return best


def is_large_valued(instance: Instance) -> bool:
    """Whether to do without the algorithms that go through all triples."""
    return instance.is_valued and len(instance.names) > _MOST_AS_TRIPLES


def _fill_up(instance: ValuedInstance, families: Ints, rng: Generator) -> Ints:
    """Each new family starts with anyone, and is joined by those who add most to its welfare."""
    others = rng.permutation(np.setdiff1d(instance.roster.everyone, families))
    matrix, seats = instance.matrix, np.append(families, others)
    for seat in range(families.size, 3 * instance.n):
        mates, free = seats[seat - seat % 3 : seat, None], seats[seat:]
        chosen = seat + (matrix[mates, free] + matrix[free, mates]).sum(axis=0).argmax()
        seats[[seat, chosen]] = seats[[chosen, seat]]
    return np.sort(as_triples(seats[: 3 * instance.n]))


def form_teams(
    instance: ValuedInstance, notion: Notion, rounds: Iterable[int], rng: Generator
) -> Ints:
    """Needs no lists: in each round some blocking triples marry. Returns the best marriage."""
    best = families = _fill_up(instance, as_triples([]), rng)
    fewest = blockers = Blocking(instance, families, notion)
    for _ in rounds:
        if not blockers.count:
            break
        triples = blockers.stored
        merits = instance.worths_of(triples).sum(axis=1) * (1 + rng.random(len(triples)))
        leaving = triples[np.argsort(-merits)[: rng.integers(instance.n) + 1]]
        families = _fill_up(instance, first_come(np.vstack([leaving, families])), rng)
        blockers = Blocking(instance, families, notion)
        if blockers.count < fewest.count:
            best, fewest = families, blockers
    return best
