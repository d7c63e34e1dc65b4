"""The tabu search of `algorithms.local_search`, with blocking triples as triangles of envy."""

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms.cyclic import as_families
from tristable_model.algorithms.cyclic.starts import count_preferred
from tristable_model.arrays import Floats, Ints, product
from tristable_model.instance.cyclic import CyclicInstance

_FORBIDDEN = 2.0**40  # above any count of triples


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
    """The marriage with the least ins met on a walk from a marriage of all the players."""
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
