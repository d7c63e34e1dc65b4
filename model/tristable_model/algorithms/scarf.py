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

import numpy as np

from tristable_model.algorithms.basis import slack_basis
from tristable_model.arrays import Ints, as_triples
from tristable_model.deadline import Deadline
from tristable_model.errors import Fault, InputError
from tristable_model.fractional import Weights, require_cap, require_stable_fractional
from tristable_model.instance import Instance, require_instance

_FIRST_LOOK = 256  # columns tested at once, before four times as many; a round figure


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
        self._gate, self._basis = len(bounds), slack_basis(bounds)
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
