"""Conditions as a circuit, in which equal parts are one gate and constants are folded away.

A gate does not know the order or the nesting in which its inputs were written. So a circuit can
be compared with a renamed one, and its clauses can come in an order that only its shape decides.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import gcd
from operator import neg
from typing import NamedTuple, TypeAlias

from tristable_encodings.cnf.formula import FALSE, TRUE
from tristable_encodings.logic.unknowns import Bit
from tristable_model.errors import InputError


class Threshold(NamedTuple):
    """The weights of the true inputs add up to `least` or more."""

    least: int
    weights: tuple[int, ...]


class Sum(NamedTuple):
    """The offset plus the weight of each true literal. The weights are positive."""

    offset: int
    weights: dict[int, int]


Rule: TypeAlias = int | Threshold | Bit
"""`ALL`, `ODD`, a least number of true inputs, a least weight, or a free bit with no inputs."""

Gate: TypeAlias = tuple[Rule, tuple[int, ...]]
"""A rule, and its inputs in ascending order."""

ALL, ODD = 0, -1
MOST_LITERALS = 120_000_000
"""A round figure that bounds memory. It allows cyclic n = 6, 3GSM n = 5 and 3PSA n = 4."""
_LITERALS_PER_GATE = 20  # a rough figure for the memory of a gate without its inputs


class TooLarge(InputError):
    def __init__(self, what: str, literals: int) -> None:
        needed = f"{literals:,}" if literals < 10**18 else "more than 10^18"
        super().__init__(f"{what} would take {needed} literals; the limit is {MOST_LITERALS:,}")


class Circuit:
    """Gates over atoms. Literals are numbered as in DIMACS: the constant, atoms, then gates."""

    def __init__(self, last_atom: int) -> None:
        self.last_atom, self._size = last_atom, 0
        self.gates: dict[int, Gate] = {}
        self._numbers: dict[Gate, int] = {}
        self.conjunctions: set[int] = set()
        self.is_extended = False
        """Whether it has been given weights or unknowns."""

    def _gate(self, rule: Rule, inputs: Iterable[int]) -> int:
        gate = rule, tuple(sorted(inputs))
        if (number := self._numbers.get(gate)) is None:
            number = self._numbers[gate] = self.last_atom + len(self.gates) + 1
            self.gates[number] = gate
            self._size += _LITERALS_PER_GATE + len(gate[1]) * _literals_per_input(*gate)
            if self._size > MOST_LITERALS:
                raise TooLarge("the first part of the formula", self._size)
        return number

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = set(literals)
        for nested in inputs & self.conjunctions:
            inputs.remove(nested)
            inputs.update(self.gates[nested][1])
        inputs.discard(TRUE)
        if FALSE in inputs or not inputs.isdisjoint(map(neg, inputs)):
            return FALSE
        if len(inputs) < 2:
            return inputs.pop() if inputs else TRUE
        number = self._gate(ALL, inputs)
        self.conjunctions.add(number)
        return number

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(map(neg, literals))

    def odd(self, literals: list[int]) -> int:
        """An odd number are true. Equal inputs cancel, and each negation moves to the output."""
        inputs: set[int] = set()
        for variable in map(abs, literals):
            rule, nested = self.gates.get(variable, (ALL, ()))
            inputs ^= set(nested) if rule == ODD else {variable}
        sign = (-1) ** (sum(literal < 0 for literal in literals) + (TRUE in inputs))
        inputs.discard(TRUE)
        odd = self._gate(ODD, inputs) if len(inputs) > 1 else min(inputs, default=FALSE)
        return int(sign * odd)

    def at_least(self, least: int, literals: list[int]) -> int:
        inputs = [each for each in literals if abs(each) != TRUE]
        least -= literals.count(TRUE)
        if not 0 < least <= len(inputs):
            return TRUE if least <= 0 else FALSE
        if least == 1:
            return self.any_of(inputs)
        return self.all_of(inputs) if least == len(inputs) else self._gate(least, inputs)

    def repeated_at_least(self, least: int, terms: list[tuple[int, int]]) -> int:
        """For terms (times, literal). Stored formulas spell the repeats out, wherever they fit."""
        least -= sum(times for times, each in terms if each == TRUE)
        terms = [(times, each) for times, each in terms if times and abs(each) != TRUE]
        count = sum(times for times, _ in terms)
        if not 1 < least < count:  # none, one or all are needed, so repeats do not matter
            needed = least if least <= 1 else least - count + len(terms)
            return self.at_least(needed, [each for _, each in terms])
        if count * min(4 * least, count) > MOST_LITERALS:
            return self.weighted_at_least(least, terms)
        return self.at_least(least, [each for times, each in terms for _ in range(times)])

    def weighted_at_least(self, least: int, terms: Iterable[tuple[int, int]]) -> int:
        """The literal that a sum of terms (weight, literal) is `least` or more."""
        self.is_extended = True
        offset, weights = sum_terms(0, terms)
        least -= offset
        if not 0 < least <= sum(weights.values()):
            return TRUE if least <= 0 else FALSE
        inputs = sorted(weights)
        capped = [min(weights[each], least) for each in inputs]
        unit = gcd(*capped)
        least = -(-least // unit)  # rounded up
        if unit == max(capped):
            return self.at_least(least, inputs)
        return self._gate(Threshold(least, tuple(weight // unit for weight in capped)), inputs)

    def free(self, bit: Bit) -> int:
        return self._gate(bit, ())

    def below(self, root: int) -> list[int]:
        """The gates that a literal depends on, each after its inputs."""
        needed, found = {root}, []
        for number in reversed(self.gates):
            if number in needed or -number in needed:
                found.append(number)
                needed.update(self.gates[number][1])
        return found[::-1]

    def is_unchanged(
        self, root: int, gates: list[int], atoms: list[int], names: Mapping[str, str]
    ) -> bool:
        """Whether `root` is the same gate with `atoms[v]` for each atom v, and keys renamed."""
        # By literal: a negative index counts from the end. The gates fill the middle as they come.
        image = [*atoms, *[0] * 2 * len(self.gates), *map(neg, atoms[:0:-1])]
        for number in gates:
            rule, inputs = self.gates[number]
            moved, sign = list(map(image.__getitem__, inputs)), 1
            if rule == ODD:
                moved, sign = list(map(abs, moved)), (-1) ** sum(each < 0 for each in moved)
            elif isinstance(rule, Bit):
                rule = rule.renamed(names)
            if (same := self._numbers.get(sort_inputs(rule, moved))) is None:
                return False
            image[number], image[-number] = sign * same, -sign * same
        return image[root] == root


def sort_inputs(rule: Rule, inputs: Iterable[int]) -> Gate:
    """Sort a gate's inputs, and its weights with them."""
    if not isinstance(rule, Threshold):
        return rule, tuple(sorted(inputs))
    literals, weights = zip(*sorted(zip(inputs, rule.weights, strict=True)), strict=True)
    return Threshold(rule.least, weights), literals


def sum_terms(offset: int, terms: Iterable[tuple[int, int]]) -> Sum:
    """Add up terms (weight, literal), so that each variable occurs once and no constant does."""
    by_variable: dict[int, int] = defaultdict(int)
    for weight, literal in terms:
        if literal < 0:  # not x is 1 - x
            offset, weight = offset + weight, -weight
        by_variable[abs(literal)] += weight
    offset += by_variable.pop(TRUE, 0)
    offset += sum(weight for weight in by_variable.values() if weight < 0)
    return Sum(offset, {v if w > 0 else -v: abs(w) for v, w in by_variable.items() if w})


def _literals_per_input(rule: Rule, inputs: tuple[int, ...]) -> int:
    """An estimate, for a unary counter or a binary adder."""
    if isinstance(rule, int):
        return min(max(4 * rule, 1), len(inputs))
    return 25 * rule.least.bit_length() if isinstance(rule, Threshold) else 0
