"""Stable submarriages under goal. Every triple is written out, so nobody is left over."""

from itertools import permutations

import numpy as np

from tristable_encodings.formulas.plain.formula import FALSE
from tristable_encodings.formulas.plain.ladder import Ladder
from tristable_encodings.formulas.plain.marriages import MarriageEncoding
from tristable_encodings.formulas.restricted import binary
from tristable_encodings.formulas.restricted.prices import Prices
from tristable_encodings.formulas.restricted.unary import add_in_unary
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance
from tristable_model.questions import Bound, Goal, Solution

_DIGITS = 32
"""The unary numbers that add up the excess are at most this long."""


def candidates(full: Instance, goal: Goal) -> Mask:
    """The stored triples that the given families and a ceiling on regret allow as families."""
    forced, forbidden = _triples(full, goal.force), _triples(full, goal.forbid)
    homes = np.bincount(forced.ravel(), minlength=3 * full.n)
    allowed: Mask = homes[full.triples].sum(axis=1) == 0
    for triples, value in (forced, True), (forbidden, False):
        rows = full.rows_of(triples)
        allowed[rows[rows >= 0]] = value
    if (regret := goal.ceiling_on("regret")) is not None:
        allowed &= (full.ranks <= regret).all(axis=1)
    return allowed & full.acceptable


def _triples(instance: Instance, families: Solution) -> Ints:
    return as_triples([instance.roster.triple(family) for family in families])


class RestrictedEncoding(MarriageEncoding):
    """Triples that cannot be families lose their variables, and can still block."""

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        *,
        among: Mask | None = None,
        excusable: bool = False,
    ) -> None:
        full, ceiling, prices = instance.completed(), goal.bound, None
        allowed = candidates(full, goal)
        if among is not None:
            allowed &= among
        if ceiling and ceiling.measure == "egalitarian":
            prices = Prices.of(full, allowed)
            allowed &= prices.excess <= prices.spare(ceiling.value)
        super().__init__(full, goal, among=allowed, excusable=excusable)

        # A triple that is not stored is unacceptable, and has the row -1.
        forced = full.rows_of(_triples(full, goal.force))
        self.formula.add_clauses(np.append(self.chosen, FALSE)[forced])
        if ceiling and ceiling.measure != "regret":
            self._limit_sums(ceiling)
        if ceiling and prices:
            self._limit_excess(prices.excess, prices.spare(ceiling.value))

    def _limit_sums(self, ceiling: Bound) -> None:
        formula, ranks = self.formula, self._ranks_in_binary()
        if ceiling.measure == "egalitarian":
            everyone = binary.total(formula, ranks)
            binary.require_at_most(formula, everyone, binary.constant(ceiling.value))
            return
        # |A - B| + |B - D| + |D - A| is twice the largest difference.
        sums = [binary.total(formula, ranks[group]) for group in self.instance.roster.groups]
        raised = [binary.plus(formula, each, ceiling.value // 2) for each in sums]
        for high, low in permutations(range(3), 2):
            binary.require_at_most(formula, sums[high], raised[low])

    def _ranks_in_binary(self) -> Ints:
        """For each player, the rank of their family: that at which their ladder turns true."""
        instance, holds = self.instance, self.holds
        pairs = [each[self._candidates].ravel() for each in (instance.triples, instance.ranks)]
        players, ranks = np.unique(pairs, axis=1)
        width = int(ranks.max(initial=0)).bit_length()
        bits = self.formula.variables(3 * instance.n * width).reshape(3 * instance.n, width)
        signs = np.where(ranks[:, None] >> np.arange(width) & 1, 1, -1)
        as_good, better = holds.at_least(players, ranks), holds.better(players, ranks)
        self.formula.add_clauses(-as_good[:, None], better[:, None], signs * bits[players])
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
            while len(amounts) > 1:
                pairs = len(amounts) // 2
                sums = add_in_unary(self.formula, amounts[:pairs], amounts[pairs : 2 * pairs])
                amounts = np.vstack([sums, amounts[2 * pairs :]])
