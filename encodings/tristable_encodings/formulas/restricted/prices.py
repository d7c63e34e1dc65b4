"""A lower bound on the egalitarian cost, as in the dual of the assignment problem.

Give each player a price, and call a triple's cost less its members' prices its *excess*. Every
player is in one family, so the cost of a marriage is the sum of all prices plus the excess of its
families. That holds for any prices. Good ones leave little to spend on excess.
"""

from dataclasses import dataclass

import numpy as np

from tristable_model.arrays import Ints, Mask
from tristable_model.instance import Instance

UNIT = 1024
"""Prices and excesses are in these parts of a rank."""

_STEPS = 240
_CHEAPEST_PER_PLAYER = 40


@dataclass(frozen=True)
class Prices:
    floor: int
    """The sum of all prices."""
    excess: Ints
    """For each stored triple. The prices keep it from being negative for a possible family."""

    @classmethod
    def of(cls, instance: Instance, possible: Mask) -> "Prices":
        """For marriages whose families are among the `possible` stored triples."""
        triples, costs = instance.triples, UNIT * instance.ranks.sum(axis=1, dtype=np.int64)
        rows = _cheapest(triples, costs, possible)
        prices = _ascent(triples[rows], costs[rows], 3 * instance.n)
        excess = costs - prices[triples].sum(axis=1)
        # Lowering the price of its first member mends any triple whose excess is below 0.
        debts = np.zeros_like(prices)
        np.minimum.at(debts, triples[possible, 0], excess[possible])
        return cls(int((prices + debts).sum()), excess - debts[triples].sum(axis=1))

    def spare(self, cost: int) -> int:
        """The most excess that a marriage of at most this cost can have."""
        return UNIT * cost - self.floor


def _cheapest(triples: Ints, costs: Ints, possible: Mask) -> Ints:
    """The rows that are among some member's cheapest. The others hardly bear on the prices."""
    rows = np.repeat(np.flatnonzero(possible), 3)
    players = triples[possible].ravel()
    order = np.lexsort((costs[rows], players))
    place = np.arange(len(order)) - np.searchsorted(players[order], players[order])
    return np.unique(rows[order[place < _CHEAPEST_PER_PLAYER]])


def _ascent(triples: Ints, costs: Ints, players: int) -> Ints:
    """Subgradient steps: a price falls as its player is in more triples with excess below 0."""
    prices = np.zeros(players, dtype=np.int64)
    best, highest, seats = prices, 0, np.ascontiguousarray(triples.T)
    step = int(costs.sum()) // max(8 * len(costs), 1)
    for _ in range(_STEPS):
        excess = costs - prices[seats].sum(axis=0)
        underpriced = np.flatnonzero(excess < 0)
        if (bound := int(prices.sum() + excess[underpriced].sum())) > highest:
            best, highest = prices, bound
        demand = np.bincount(seats[:, underpriced].ravel(), minlength=players)
        prices = prices + step * np.maximum(1 - demand, -2)
        step = step * 39 // 40
    return best
