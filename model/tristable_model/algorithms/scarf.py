"""Scarf's algorithm, which finds a stable fractional marriage by pivoting.

A triple is a column with a 1 in the row of each member. Each row ranks its columns, with its own
slack last. One more row, the *gate*, ranks all triples and bounds none, and so admits them one by
one. A row *guards* the worst column that it has in the basis. No admitted triple is ever better
than the guarded column in all its rows, so the weights are stable once the gate has admitted all.

Between pivots exactly one column has two guards. The earlier of them goes down its list to the
next column that the other rows would take, and that column enters. With ties among the ratios
broken lexicographically, each step can be undone in one way only and the first cannot be undone.
So no basis comes twice.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from math import gcd, lcm

import numpy as np

from tristable_model.arrays import Ints, as_triples
from tristable_model.deadline import Deadline
from tristable_model.errors import Fault, InputError
from tristable_model.fractional import Weights, require_cap, require_stable_fractional
from tristable_model.instance import Instance, require_instance

_FIRST_LOOK = 256  # columns tested at once, before four times as many; a round figure
_DENSE_UP_TO = 250  # rows; on uniform lists with 45 of them, a table is seven times as quick
_SAFE_IN_64_BITS = 2**29
"""Below this a pivot cannot overflow: it subtracts two products of an entry and a sum of four."""


def scarf(instance: Instance, deadline: Deadline, cap: Fraction | None = None) -> Weights:
    """The support of a stable fractional marriage, in index order and checked by plain code.

    With a `cap`, no weight exceeds it, and a triple that reaches it counts as stable. Raises
    `Undecided` at the deadline.

    >>> from tristable_model.constructions.class_table import class_table
    >>> {" ".join(f): str(w) for f, w in scarf(class_table(2), Deadline()).items()}
    {'a1 b1 d1': '1/2', 'a1 b2 d2': '1/2', 'a2 b1 d2': '1/2', 'a2 b2 d1': '1/2'}
    """
    require_instance(instance)
    require_cap(cap)
    deadline.check()
    stored = instance if cap is None else instance.completed()
    found = ScarfPath(stored, deadline, cap).follow()
    if stored.has_unlisted_families:
        found |= _top_up(instance, found)
    triples = sorted(found)
    families = instance.roster.named(as_triples(triples))
    weights = {family: found[triple] for family, triple in zip(families, triples, strict=True)}
    try:
        require_stable_fractional(instance, weights, cap)
    except InputError as error:
        raise Fault(f"Scarf's algorithm went wrong: {error}") from None
    return weights


class ScarfPath:
    """Scarf's pivots on the stored, acceptable triples. The slack of row r is the column ~r.

    A player's weights may add up to their capacity, which is 1 unless one is given for each.
    """

    def __init__(
        self,
        instance: Instance,
        deadline: Deadline,
        cap: Fraction | None = None,
        capacities: Sequence[Fraction] = (),
    ) -> None:
        self.pivots, self._deadline = 0, deadline
        bounds = list(capacities) or [Fraction(1)] * len(instance.names)
        kept = np.flatnonzero(instance.acceptable)
        # Any order would do. This one, by the least pleased member, about halves the path.
        admitted = kept[self._order(reduce(np.maximum, instance.ranks.T)[kept])]
        each = np.arange(len(admitted), dtype=np.int32)
        caps = [] if cap is None else [len(bounds) + each]
        bounds += [] if cap is None else [cap] * len(each)
        self._gate = len(bounds)
        self._basis = DenseBasis(bounds) if len(bounds) <= _DENSE_UP_TO else SparseBasis(bounds)
        members = instance.triples.take(admitted, axis=0)
        self._rows = np.column_stack([members, *caps, np.full_like(each, self._gate)])

        lengths = np.bincount(self._rows.ravel(), minlength=self._gate + 1)
        starts = (np.cumsum(lengths) - lengths).astype(np.int32)
        tiers = np.ones_like(starts)
        tiers[: len(instance.names)] += instance.last
        keys = (np.cumsum(tiers) - tiers).take(self._rows)
        keys[:, :3] += instance.ranks.take(admitted, axis=0)
        seats = self._order(keys.ravel())
        self._lists = np.split(seats // keys.shape[1], starts[1:])
        self._places = np.empty_like(self._rows)
        self._places.ravel()[seats] = np.arange(len(seats), dtype=np.int32)
        deadline.check()
        self._places -= starts.take(self._rows)
        self._worst = np.append(lengths[:-1], -1)
        self._held = [[place] for place in self._worst.tolist()]
        """For each row, the places on its list of the columns in the basis, in order."""

    def _order(self, keys: Ints) -> Ints:
        """A stable argsort of small numbers, several times faster than NumPy's."""
        self._deadline.check()
        packed = keys.astype(np.int64) << 32 | np.arange(len(keys))
        packed.sort()
        self._deadline.check()
        return packed.astype(np.int32)

    def follow(self) -> dict[tuple[int, ...], Fraction]:
        """Pivots to the end of the path, and returns the positive weights there."""
        columns = [~row for row in range(self._gate)]
        guards = {column: ~column for column in columns}
        chooser = self._gate
        while (entering := self._next_choice(chooser)) != ~self._gate:
            self._deadline.check()
            self.pivots += 1
            guards[entering] = chooser
            equation = self._basis.pivot(self._enter(entering))
            leaving, columns[equation] = columns[equation], entering
            self._leave(leaving)
            former_guard = guards.pop(leaving)
            shared = self._guarded_by(former_guard)
            chooser, guards[shared] = guards[shared], former_guard
        return {
            tuple(self._rows[column, :3].tolist()): weight
            for equation, column in enumerate(columns)
            if column >= 0 and (weight := self._basis.value(equation))
        }

    def _next_choice(self, row: int) -> int:
        """The best column below the row's worst that each other row prefers to its own worst."""
        rest, look = self._lists[row][self._worst[row] + 1 :], _FIRST_LOOK
        while len(rest):
            some, rest, look = rest[:look], rest[look:], 4 * look
            refusals = self._places.take(some, 0) >= self._worst.take(self._rows.take(some, 0))
            if len(taken := some[refusals.sum(axis=1) == 1]):  # only this row refuses it
                return int(taken[0])
        return ~row

    def _guarded_by(self, row: int) -> int:
        place, own = self._held[row][-1], self._lists[row]
        return int(own[place]) if place < len(own) else ~row

    def _seats(self, column: int) -> Iterator[tuple[int, int]]:
        if column < 0:
            return iter([(~column, len(self._lists[~column]))])
        return zip(self._rows[column].tolist(), self._places[column].tolist(), strict=True)

    def _enter(self, column: int) -> list[int]:
        """Adds a column to the basis, and returns the rows in which it has a 1."""
        rows = []
        for row, place in self._seats(column):
            insort(self._held[row], place)
            self._worst[row] = self._held[row][-1]
            if row != self._gate:
                rows.append(row)
        return rows

    def _leave(self, column: int) -> None:
        for row, place in self._seats(column):
            held = self._held[row]
            del held[bisect_left(held, place)]
            self._worst[row] = held[-1]


def _top_up(
    instance: Instance, found: dict[tuple[int, ...], Fraction]
) -> dict[tuple[int, ...], Fraction]:
    """Puts weight on triples that nobody lists, until every one of them has a full member."""
    roster, spare = instance.roster, [Fraction(1)] * len(instance.names)
    for triple, weight in found.items():
        for player in triple:
            spare[player] -= weight
    waiting = [[p for p in reversed(group) if spare[p]] for group in roster.groups.tolist()]
    added = {}
    while all(len(group) >= roster.quota for group in waiting):
        triple = tuple(sorted(p for group in waiting for p in group[-roster.quota :]))
        added[triple] = weight = min(spare[player] for player in triple)
        for player in triple:
            spare[player] -= weight
        for group in waiting:
            group[-roster.quota :] = [p for p in group[-roster.quota :] if spare[p]]
    return added


class DenseBasis:
    """A vertex of {x ≥ 0 : Ax ≤ b} for a matrix of zeros and ones, with exact pivots.

    An *equation* is a row of [B⁻¹b | B⁻¹]. Scaled by |det B| it is in integers, and each division
    is exact (Bareiss). At the start x = 0, and equation i holds the slack of row i. Ties in the
    ratio test are broken along the equation, as if b were perturbed, so each pivot has exactly one
    outcome and can be undone.
    """

    def __init__(self, bounds: Sequence[Fraction]) -> None:
        self._unit, self._determinant = lcm(*(bound.denominator for bound in bounds)), 1
        values = np.array([int(bound * self._unit) for bound in bounds], dtype=object)
        self._table = np.column_stack([values, np.eye(len(bounds), dtype=np.int64)])

    def value(self, equation: int) -> Fraction:
        """Returns the value of the column that is basic in this equation."""
        return Fraction(int(self._table[equation, 0]), self._determinant * self._unit)

    def pivot(self, column: Sequence[int]) -> int:
        """Brings in the column that has ones in these rows. Returns the equation that it takes."""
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
    """The same for many short lists: equations without their zeros, each over a denominator."""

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
