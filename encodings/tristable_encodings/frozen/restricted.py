"""`restricted/1`: the plain encoding with forced and forbidden families, and a ceiling on a cost.

Every triple is written out, so nobody is left over. The arithmetic is in integers alone, so that
every machine builds the same clauses.
"""

from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np

from tristable_encodings.cnf import binary
from tristable_encodings.cnf.counting import add_in_unary, add_rows
from tristable_encodings.cnf.formula import FALSE
from tristable_encodings.cnf.ladder import Ladder
from tristable_encodings.frozen.plain import Encoding, MarriageEncoding, MatchingEncoding
from tristable_model.arrays import Ints, Mask
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.orders import positions
from tristable_model.questions import Bound, Goal, Solvable
from tristable_model.sources import ThreeDM

_DIGITS = 32
"""The unary numbers that add up the excess are at most this long."""
UNIT = 1024
"""Prices and excesses are in these parts of a rank."""
_STEPS = 240  # of the search for good prices
_CHEAPEST_PER_PLAYER = 40


def encode(problem: Solvable, goal: Goal, *, excusable: bool = False) -> Encoding | None:
    """None for a goal without restrictions, which is the plain encoding's."""
    if not goal.is_restricted:
        return None
    if isinstance(problem, Instance):
        return RestrictedEncoding(problem, goal, excusable=excusable)
    return RestrictedMatchingEncoding(problem, goal)


class RestrictedEncoding(MarriageEncoding):
    """Triples that cannot be families lose their variables, and can still block."""

    def __init__(
        self, instance: Instance, goal: Goal, *, among: Mask | None = None, excusable: bool = False
    ) -> None:
        full, ceiling, prices = instance.completed(), goal.bound, None
        allowed = candidates(full, goal)
        if among is not None:
            allowed &= among
        if ceiling and ceiling.measure == "egalitarian" and not full.roster.spare:
            prices = Prices.of(full, allowed)
            allowed &= prices.excess <= prices.spare(ceiling.value)
        super().__init__(full, goal, among=allowed, excusable=excusable)

        # A triple that is not stored is unacceptable, and has the row -1.
        forced = full.rows_of(full.roster.triples(goal.force))
        self.formula.add_clauses(np.append(self.chosen, FALSE)[forced])
        if ceiling and ceiling.measure != "regret":
            self._limit_sums(ceiling)
        elif ceiling and full.roster.spare:
            must_marry = np.flatnonzero(full.single_ranks > ceiling.value)
            self.formula.add_clauses(self.holds.married(must_marry))
        if ceiling and prices:
            self._limit_excess(prices.excess, prices.spare(ceiling.value))

    def _limit_sums(self, ceiling: Bound) -> None:
        formula, dues = self.formula, self._dues_in_binary()
        if isinstance(self.instance, ValuedInstance):
            room = int(self.instance.extremes[1].sum()) - ceiling.value
            if room < 0:
                formula.add_clause([])
            binary.limit_total(formula, dues, abs(room))
        elif ceiling.measure == "egalitarian":
            binary.limit_total(formula, dues, ceiling.value)
        else:  # |A - B| + |B - D| + |D - A| is twice the largest difference
            sums = [binary.total(formula, dues[group]) for group in self.instance.roster.groups]
            raised = [binary.plus(formula, each, ceiling.value // 2) for each in sums]
            for high, low in permutations(range(3), 2):
                binary.require_at_most(formula, sums[high], raised[low])

    def _dues_in_binary(self) -> Ints:
        """For each player the rank of their family, or with valuations the worth that they miss."""
        instance, holds, everyone = self.instance, self.holds, self.instance.roster.everyone
        pairs = [each[self._candidates].ravel() for each in (instance.triples, instance.ranks)]
        players, ranks = np.unique(pairs, axis=1)
        singles = everyone if instance.expects_singles else everyone[:0]
        dues, single_dues = ranks, instance.single_ranks[singles]
        if isinstance(instance, ValuedInstance):
            _, best = instance.extremes
            dues, single_dues = best[players] - instance.worths_at(players, ranks), best
        width = int(np.append(dues, single_dues).max(initial=0)).bit_length()
        bits = self.formula.variables(len(everyone) * width).reshape(len(everyone), width)
        as_good, better = holds.at_least(players, ranks), holds.better(players, ranks)
        if_held = binary.spelling(dues, bits[players])
        if_single = binary.spelling(single_dues, bits[singles])
        self.formula.add_clauses(-as_good[:, None], better[:, None], if_held)
        self.formula.add_clauses(holds.married(singles)[:, None], if_single)
        return bits

    def _limit_excess(self, excess: Ints, spare: int) -> None:
        """Each player pays their family's excess, rounded down, and each group can afford that.

        This follows from the cost, but a solver would take long to find out.
        """
        roster, triples = self.instance.roster, self.instance.triples[self._candidates]
        purse = roster.quota * max(spare, 0)
        unit = purse // _DIGITS + 1
        dues, chosen = excess[self._candidates] // unit, self.chosen[self._candidates]
        pays = Ladder(
            self.formula, triples, np.repeat(dues, 3), np.repeat(chosen, 3), all_married=True
        )
        for group in roster.groups:
            amounts = -pays.at_least(group[:, None], np.arange(purse // unit))
            add_rows(amounts, partial(add_in_unary, self.formula))


class RestrictedMatchingEncoding(MatchingEncoding):
    def __init__(self, problem: ThreeDM, goal: Goal) -> None:
        super().__init__(problem, goal)
        chosen = dict(zip(self._edges, self._chosen.tolist(), strict=True))
        self.formula.add_clauses([chosen[edge] for edge in goal.force])
        self.formula.add_clauses([-chosen[edge] for edge in goal.forbid])


def candidates(full: Instance, goal: Goal) -> Mask:
    """The stored triples that the given families and a ceiling on regret allow as families."""
    forced, forbidden = full.roster.triples(goal.force), full.roster.triples(goal.forbid)
    homes = np.bincount(forced.ravel(), minlength=len(full.names))
    allowed: Mask = homes[full.triples].sum(axis=1) == 0
    for triples, value in (forced, True), (forbidden, False):
        rows = full.rows_of(triples)
        allowed[rows[rows >= 0]] = value
    if goal.bound and goal.bound.measure == "regret":
        allowed &= (full.ranks <= goal.bound.value).all(axis=1)
    return allowed & full.acceptable


@dataclass(frozen=True)
class Prices:
    """A lower bound on the egalitarian cost, as in the dual of the assignment problem.

    Give each player a price, and call a triple's cost less its members' prices its *excess*. Every
    player is in one family, so the cost of a marriage is the sum of all prices plus the excess of
    its families. That holds for any prices. Good ones leave little to spend on excess.
    """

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
    rows = np.flatnonzero(possible)
    places = positions(triples[rows], costs[rows].repeat(3))
    return rows.compress((places < _CHEAPEST_PER_PLAYER).any(axis=1))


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
