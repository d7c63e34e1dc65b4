"""Sums and comparisons of binary numbers, which are rows of literals with the lowest bit first."""

from functools import partial
from itertools import combinations, product

import numpy as np

from tristable_encodings.cnf.counting import add_rows, padded
from tristable_encodings.cnf.formula import FALSE, TRUE, Formula
from tristable_model.arrays import Ints


def constant(value: int) -> Ints:
    return np.array([TRUE if value >> bit & 1 else FALSE for bit in range(value.bit_length())], int)


def total(formula: Formula, numbers: Ints) -> Ints:
    """The sum of the rows, by a tree of ripple-carry adders."""
    return add_rows(numbers, partial(_add, formula))


def limit_total(formula: Formula, numbers: Ints, most: int) -> None:
    require_at_most(formula, total(formula, numbers), constant(most))


def spelling(amounts: Ints, bits: Ints) -> Ints:
    """For each amount and its row of bits, the literals that are true if the row is that amount."""
    return np.where(amounts[:, None] >> np.arange(bits.shape[1]) & 1, bits, -bits)


def require_at_most(formula: Formula, left: Ints, right: Ints) -> None:
    """From the highest bit down, left may have a 1 against a 0 only once it has fallen behind."""
    width = max(len(left), len(right))
    x, y = padded(left, width), padded(right, width)
    level = np.append(formula.variables(width), TRUE)  # level[i]: equal in the bits from i up
    formula.add_clauses(-level[1:], -x, y)
    formula.add_clauses(-level[1:], -x, level[:-1])
    formula.add_clauses(-level[1:], y, level[:-1])


def plus(formula: Formula, number: Ints, value: int) -> Ints:
    if not value:
        return number
    width = max(len(number), value.bit_length())
    return total(formula, np.array([padded(number, width), padded(constant(value), width)]))


def _add(formula: Formula, left: Ints, right: Ints) -> Ints:
    digits, carries = (formula.variables(left.size).reshape(left.shape) for _ in range(2))
    incoming = np.column_stack([np.full(len(left), FALSE), carries])
    inputs = left, right, incoming[:, :-1]
    for signs in product((1, -1), repeat=3):
        is_odd = signs.count(1) % 2
        others = (-sign * each for sign, each in zip(signs, inputs, strict=True))
        formula.add_clauses(*others, digits if is_odd else -digits)
    for sign in (1, -1):
        for x, y in combinations(inputs, 2):
            formula.add_clauses(-sign * x, -sign * y, sign * carries)
        for x in inputs:  # these follow, and let a sum tell its inputs
            formula.add_clauses(-sign * digits, -sign * carries, sign * x)
    return np.column_stack([digits, incoming[:, -1]])
