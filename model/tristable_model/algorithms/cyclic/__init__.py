"""Large cyclic instances, in memory proportional to n².

`greedy`, `random_maximal`, `improve`, `prune` and `extend` do what the modules beside this one do
on triples. Here a marriage is mostly held as `seats`, three rows with a family in each column, and
players are numbered within their group.
"""

from collections.abc import Iterable
from typing import TypeGuard

import numpy as np
from numpy.random import Generator

from tristable_model.arrays import Floats, Ints, Mask, as_triples, product
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.stability import Notion

_LARGEST_AS_TRIPLES = 20  # 8,000 triples, which cost little; a round figure
_NEVER = 10_000  # above three ranks of any table, and three of it still fit 16 bits
_FORBIDDEN = 2.0**40  # above any count of triples
_MEN_PER_WOMAN = 8  # more find more families in a pass, at more cost; a round figure
_WILLING, _EAGER = 1, 2


def is_large_cyclic(instance: Instance) -> TypeGuard[CyclicInstance]:
    """Whether these algorithms should take the place of those on triples."""
    return isinstance(instance, CyclicInstance) and instance.n > _LARGEST_AS_TRIPLES


def as_families(seats: Ints, n: int) -> Ints:
    return as_triples(seats.T + n * np.arange(3))


def count_preferred(table: Ints) -> Ints:
    """For each cell, how many cells of its row have a smaller rank."""
    counts = np.empty(table.shape, dtype=np.int16)
    for row, ranks in zip(counts, table, strict=True):
        row[:] = np.searchsorted(np.sort(ranks), ranks)
    return counts


def greedy(instance: CyclicInstance) -> Ints:
    """The families of AMSM, in the order chosen.

    Among m families |S(t)| = 1 + (m - 1)(3m - r), where r counts the players whom a member of t
    prefers to the one in t. So the first triple of least r is taken, each time.
    """
    n = instance.n
    preferred = instance.by_group(count_preferred(instance.table))
    refused, left = instance.by_group(~instance.accepted), np.tile(np.arange(n), (3, 1))
    seats = []
    while cell := _lightest_triangle(np.where(refused, np.int16(_NEVER), preferred)):
        seats.append(left[range(3), cell])
        stay = np.arange(left.shape[1]) != np.array(cell)[:, None]
        for group, square in enumerate(preferred):
            square -= square > square[:, cell[(group + 1) % 3], None]
        preferred, refused = (
            np.stack([each[g][stay[g]].compress(stay[(g + 1) % 3], axis=1) for g in range(3)])
            for each in (preferred, refused)
        )
        left = left[stay].reshape(3, -1)
    return as_families(as_triples(seats).T, n)


def _lightest_triangle(weights: Ints) -> tuple[int, ...]:
    """The first (i, j, k) of least weight, or () if each has an edge of weight `_NEVER`."""
    first, second, third = weights[0], weights[1], weights[2].T.copy()
    if not len(first):
        return ()
    # No triangle through an edge of the first square weighs less than this.
    bounds = first + second.min(axis=1) + third.min(axis=1)[:, None]
    best: tuple[int, ...] = (_NEVER,)
    bound = int(bounds.min())
    while (bound,) < best:
        edges = np.flatnonzero(bounds == bound)
        for start in range(0, len(edges), len(first)):
            i, j = np.divmod(edges[start : start + len(first)], len(first))
            if (bound, i[0], j[0]) > best:
                break
            totals = second[j] + third[i] + first[i, j, None]
            edge, k = divmod(int(totals.argmin()), len(first))
            best = min(best, (int(totals[edge, k]), int(i[edge]), int(j[edge]), k))
        bound = int(bounds.min(where=bounds > bound, initial=_NEVER))
    return best[1:]


def random_maximal(instance: CyclicInstance, rng: Generator) -> Ints:
    """Each woman in turn takes any acceptable family that is still free."""
    women, men, dogs = instance.by_group(instance.accepted.copy())
    seats = []
    for woman in rng.permutation(instance.n):
        hers = np.flatnonzero(women[woman])
        if len(options := np.flatnonzero(men[hers] & dogs[:, woman])):
            place, dog = divmod(rng.choice(options), instance.n)
            seats.append((woman, hers[place], dog))
            men[hers[place]] = dogs[dog] = False
    return as_families(as_triples(seats).T, instance.n)


class _Prices:
    """For each player and each partner, the triples that would block through the player."""

    def __init__(self, instance: CyclicInstance) -> None:
        n = instance.n
        self._ranks = instance.by_group(instance.table)
        self._refusal = instance.by_group(np.float32(_FORBIDDEN) * ~instance.accepted)
        rows = np.arange(n, dtype=np.int32)[:, None]
        # Both are indices into a flattened square.
        self._best_first = (
            np.argsort(self._ranks, axis=2, kind="stable").astype(np.int32) + rows * n
        )
        self._places = instance.by_group(count_preferred(instance.table)) + rows * n

    def given(self, seats: Ints) -> tuple[list[Floats], int]:
        """The prices if everyone else keeps their family, and how many triples block now."""
        envy = []
        for group, ranks in enumerate(self._ranks):
            held = np.empty(len(ranks), dtype=ranks.dtype)
            held[seats[group]] = ranks[seats[group], seats[(group + 1) % 3]]
            envy.append((ranks < held[:, None]).astype(np.float32))
        prices = []
        for group in range(3):
            closing = product(envy[group - 1].T, envy[group - 2].T).take(self._best_first[group])
            before = np.cumsum(closing, axis=1) - closing
            prices.append(before.take(self._places[group]) + self._refusal[group])
        return prices, int(prices[0][seats[0], seats[1]].sum(dtype=np.float64))


def improve(instance: CyclicInstance, start: Ints, steps: Iterable[int], rng: Generator) -> Ints:
    """Tabu search from a marriage of all the players. Blocking triples are triangles of envy."""
    n, pricing = instance.n, _Prices(instance)
    seats, resting_until = start.T % n, np.zeros((3, n), dtype=np.int64)
    prices, fewest = pricing.given(seats)
    best = start
    for step in steps:
        if not fewest:
            break
        now = np.array([prices[g][seats[g], seats[(g + 1) % 3]] for g in range(3)])
        moves = []
        for group in range(3):
            before, own, after = seats[group - 1], seats[group], seats[group - 2]
            # The price of putting this group's member of one family, a column, into another.
            moved = prices[group - 1][before][:, own] + prices[group][own][:, after].T
            paid, awake = now[group - 1] + now[group], resting_until[group, own] <= step
            # Only a swap that touches a blocking triple can remove one.
            rows, columns = np.flatnonzero(awake & (paid > 0)), np.flatnonzero(awake)
            change = (moved[rows] + moved.T[rows] - paid - paid[rows, None])[:, columns]
            change += _FORBIDDEN * (rows[:, None] == columns) + rng.random(change.shape)
            if change.size:
                row, column = divmod(int(change.argmin()), len(columns))
                moves.append((change[row, column], group, [rows[row], columns[column]]))
        change, group, pair = min(moves, default=(_FORBIDDEN, 0, []))
        if change < _FORBIDDEN / 2:
            seats[group, pair] = seats[group, pair[::-1]]
            resting_until[group, seats[group, pair]] = step + rng.integers(2, 12, size=2)
            prices, blocking = pricing.given(seats)
            if blocking < fewest:
                best, fewest = as_families(seats, n), blocking
    return best


class _Envy:
    """Whom each married player would go to. Single players do not block."""

    def __init__(self, instance: CyclicInstance, families: Ints, notion: Notion) -> None:
        self.n, self._stability = instance.n, notion.stability
        self.ranks = instance.by_group(instance.table)
        self.pull = np.zeros(self.ranks.shape, dtype=np.int8)
        self.partner = np.full((3, self.n), -1)
        for family in families % self.n:
            self.marry(family)

    def marry(self, family: Ints) -> None:
        for group, (player, partner) in enumerate(zip(family, np.roll(family, -1), strict=True)):
            ranks, self.partner[group, player] = self.ranks[group, player], partner
            tied = (ranks == ranks[partner]) & (self._stability != "weak")
            self.pull[group, player] = _EAGER * (ranks < ranks[partner]) + _WILLING * tied

    def divorce(self, group: int, player: int) -> None:
        self.pull[group, player], self.partner[group, player] = 0, -1

    def through(self, group: int, player: int) -> tuple[Ints, Ints, Mask]:
        """Players of the next two groups, and which pairs of them block with this player."""
        out, back = self.pull[group, player], self.pull[group - 1, :, player]
        seconds, thirds = np.flatnonzero(out), np.flatnonzero(back)
        between = self.pull[group - 2, seconds][:, thirds]
        blocks = between > 0
        if self._stability == "strong":
            blocks &= (between | out[seconds, None] | back[thirds]) >= _EAGER
        if self._stability == "super":
            second = self.partner[group, player]
            blocks[np.ix_(seconds == second, thirds == self.partner[group - 2, second])] = False
        return seconds, thirds, blocks

    def tally(self, counts: Ints, group: int, player: int, sign: int) -> None:
        """Add or take away, for each member, the triples that block through this player."""
        seconds, thirds, blocks = self.through(group, player)
        counts[group, player] += sign * np.count_nonzero(blocks)
        counts[group - 2, seconds] += sign * blocks.sum(axis=1)
        counts[group - 1, thirds] += sign * blocks.sum(axis=0)


def prune(instance: CyclicInstance, families: Ints, notion: Notion) -> Ints:
    """Drop the family that meets the most blocking triples until none is left."""
    envy, involved = _Envy(instance, families, notion), np.zeros((3, instance.n), dtype=np.int64)
    for woman in families[:, 0]:
        envy.tally(involved, 0, woman, +1)
    while involved.any():
        worst = involved.ravel()[families].sum(axis=1).argmax()
        for group, player in enumerate(families[worst] % instance.n):
            envy.tally(involved, group, player, -1)
            envy.divorce(group, player)
        families = np.delete(families, worst, axis=0)
    return families


def extend(instance: CyclicInstance, families: Ints, notion: Notion, rng: Generator) -> Ints:
    """Add families while the submarriage stays stable."""
    envy = _Envy(instance, families, notion)
    added: list[Ints] = []
    while True:
        before = len(added)
        for family in _promising(instance, envy, rng):
            if (envy.partner[range(3), family] < 0).all():
                envy.marry(family)
                if not any(envy.through(*member)[2].any() for member in enumerate(family)):
                    added.append(family)
                    continue
                for member in enumerate(family):
                    envy.divorce(*member)
        if len(added) == before:
            return np.vstack([families, as_families(as_triples(added).T, instance.n)])


def _promising(instance: CyclicInstance, envy: _Envy, rng: Generator) -> Ints:
    """Free triples, best liked first, that no member would leave for two married players."""
    single = [np.flatnonzero(partners < 0) for partners in envy.partner]
    eager, accepted = (envy.pull == _EAGER).astype(np.float32), instance.by_group(instance.accepted)
    costs = []
    for group, players in enumerate(single):
        ranks, others = envy.ranks[group, players], single[(group + 1) % 3]
        offers = product(eager[group - 1][:, players].T, eager[group - 2].T) > 0
        best_offer = ranks.min(axis=1, where=offers, initial=instance.n)
        content = (ranks <= best_offer[:, None]) & accepted[group, players]
        cost = np.where(content, ranks + 1, np.inf)[:, others]
        costs.append(cost * (1 + rng.random(cost.shape)))
    found = []
    for woman, row in enumerate(costs[0]):
        men = np.argsort(row)[:_MEN_PER_WOMAN]
        totals = row[men, None] + costs[1][men] + costs[2][:, woman]
        found += [
            (total, single[0][woman], single[1][man], single[2][dog])
            for total, man, dog in zip(totals.min(axis=1), men, totals.argmin(axis=1), strict=True)
            if total < np.inf
        ]
    return as_triples([triple for _, *triple in sorted(found)])
