"""A vertex of {x ≥ 0 : Ax ≤ b} for a matrix of zeros and ones, and exact pivots between vertices.

An *equation* is a row of [B⁻¹b | B⁻¹], in integers. At the start x = 0, and equation i holds the
slack of row i. Ties in the ratio test are broken along the equation, as if b were perturbed, so
each pivot has exactly one outcome and can be undone.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Protocol

import numpy as np

_DENSE_UP_TO = 250  # rows; on uniform lists with 45 of them, a table is seven times as quick
_SAFE_IN_64_BITS = 2**29
"""Below this a pivot cannot overflow: it subtracts two products of an entry and a sum of four."""


class Basis(Protocol):
    def pivot(self, column: Sequence[int]) -> int:
        """Brings in the column that has ones in these rows. Returns the equation that it takes."""

    def value(self, equation: int) -> Fraction:
        """Returns the value of the column that is basic in this equation."""


def slack_basis(bounds: Sequence[Fraction]) -> Basis:
    """Returns the basis of all slacks. A large one is sparse, as short lists leave B⁻¹ so."""
    return DenseBasis(bounds) if len(bounds) <= _DENSE_UP_TO else SparseBasis(bounds)


class DenseBasis:
    """A table of integers. It is scaled by |det B|, which makes each division exact (Bareiss)."""

    def __init__(self, bounds: Sequence[Fraction]) -> None:
        self._unit, self._determinant = lcm(*(bound.denominator for bound in bounds)), 1
        values = np.array([int(bound * self._unit) for bound in bounds], dtype=object)
        self._table = np.column_stack([values, np.eye(len(bounds), dtype=np.int64)])

    def value(self, equation: int) -> Fraction:
        return Fraction(int(self._table[equation, 0]), self._determinant * self._unit)

    def pivot(self, column: Sequence[int]) -> int:
        is_small = np.abs(self._table).max() < _SAFE_IN_64_BITS
        table = self._table.astype(np.int64 if is_small else object, copy=False)
        rates = table.take([1 + row for row in column], axis=1).sum(axis=1)
        chosen = self._ratio_test(table, rates.tolist())
        determinant, source = int(rates[chosen]), table[chosen]
        self._table = (table * determinant - rates[:, None] * source) // self._determinant
        self._table[chosen], self._determinant = source, determinant
        return chosen

    @staticmethod
    def _ratio_test(table: np.ndarray, rates: list[int]) -> int:
        values = table[:, 0].tolist()
        best, *others = (equation for equation, rate in enumerate(rates) if rate > 0)
        for other in others:
            if not (gap := values[other] * rates[best] - values[best] * rates[other]):
                gaps = table[other] * rates[best] - table[best] * rates[other]
                gap = gaps[gaps.nonzero()[0][0]]
            if gap < 0:
                best = other
        return best


class SparseBasis:
    """Each equation is kept without its zeros, over a denominator of its own."""

    def __init__(self, bounds: Sequence[Fraction]) -> None:
        self._scales = [bound.denominator for bound in bounds]
        self._equations = [
            {0: bound.numerator, 1 + row: bound.denominator} for row, bound in enumerate(bounds)
        ]
        self._users = [set(range(len(bounds))), *({row} for row in range(len(bounds)))]
        """For each place, the equations that are not 0 there."""

    def value(self, equation: int) -> Fraction:
        return Fraction(self._equations[equation].get(0, 0), self._scales[equation])

    def pivot(self, column: Sequence[int]) -> int:
        rates: dict[int, int] = {}
        for row in column:
            for user in self._users[1 + row]:
                rates[user] = rates.get(user, 0) + self._equations[user][1 + row]
        chosen = self._ratio_test(rates)
        self._scales[chosen] = rates.pop(chosen)
        for user, rate in rates.items():
            if rate:
                self._eliminate(user, rate, chosen)
        return chosen

    def _ratio_test(self, rates: dict[int, int]) -> int:
        best, *others = (equation for equation, rate in rates.items() if rate > 0)
        for other in others:
            ours, theirs = self._equations[best], self._equations[other]
            a, b = rates[best], rates[other]
            if not (gap := theirs.get(0, 0) * a - ours.get(0, 0) * b):
                places = sorted(ours.keys() | theirs.keys())
                gaps = (theirs.get(p, 0) * a - ours.get(p, 0) * b for p in places)
                gap = next(filter(None, gaps))
            if gap < 0:
                best = other
        return best

    def _eliminate(self, user: int, rate: int, chosen: int) -> None:
        old, source, scale = self._equations[user], self._equations[chosen], self._scales[chosen]
        common = gcd(rate, scale)
        rate, scale = rate // common, scale // common
        new = {place: entry * scale for place, entry in old.items()} if scale > 1 else old
        for place, entry in source.items():
            if place not in new:
                new[place] = -rate * entry
                self._users[place].add(user)
            elif entry := new[place] - rate * entry:
                new[place] = entry
            else:
                del new[place]
                self._users[place].remove(user)
        scale *= self._scales[user]
        if (common := gcd(scale, *new.values())) > 1:
            new = {place: entry // common for place, entry in new.items()}
        self._equations[user], self._scales[user] = new, scale // common
