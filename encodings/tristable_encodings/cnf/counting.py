"""Counting in unary, with the totalizer of Bailleux and Boufkhad.

python-sat has one too, but stored proofs need clauses that no upgrade can change.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from tristable_encodings.cnf.formula import FALSE, TRUE, Formula
from tristable_model.arrays import Ints


def unary_count(formula: Formula, literals: Ints, cap: int) -> Ints:
    """Literals c[0..cap], where c[k] is true exactly when at least k of the given ones are."""
    level = literals[literals != FALSE].reshape(-1, 1)
    formula.reserve(8 * len(level) * min(cap, len(level)))
    count = add_rows(level, partial(_sum, formula, cap=cap)) if cap else literals[:0]
    return np.append(TRUE, padded(count, cap))


def add_rows(numbers: Ints, add: Callable[[Ints, Ints], Ints]) -> Ints:
    """The sum of the rows, by a tree that adds their first half to their second."""
    while len(numbers) > 1:
        pairs = len(numbers) // 2
        sums = add(numbers[:pairs], numbers[pairs : 2 * pairs])
        numbers = np.vstack([sums, padded(numbers[2 * pairs :], sums.shape[1])])
    return numbers.ravel()


def padded(numbers: Ints, width: int) -> Ints:
    padding = np.full((*numbers.shape[:-1], width - numbers.shape[-1]), FALSE)
    return np.concatenate([numbers, padding], axis=-1)


def _sum(formula: Formula, left: Ints, right: Ints, cap: int) -> Ints:
    """Add unary numbers, row by row."""
    rows, width = left.shape
    digits = min(2 * width, cap)
    total = formula.variables(rows * digits).reshape(rows, digits)
    a, b = (np.column_stack([np.full(rows, TRUE), padded(x, width + 1)]) for x in (left, right))
    i, j = np.indices((width + 1, width + 1)).reshape(2, -1)
    up, down = (i + j >= 1) & (i + j <= digits), i + j < digits
    formula.add_clauses(-a[:, i[up]], -b[:, j[up]], total[:, (i + j - 1)[up]])
    formula.add_clauses(a[:, i[down] + 1], b[:, j[down] + 1], -total[:, (i + j)[down]])
    return total


def require_between(formula: Formula, literals: Ints, least: int, most: int) -> None:
    """The number of true literals is in this range. It is counted from the nearer end."""
    size = len(literals)
    least, most = max(least, 0), min(most, size)

    def digits(low: int, high: int) -> int:
        return low if high == size else high + 1

    if least > most:
        formula.add_clause([])
    elif digits(size - most, size - least) < digits(least, most):
        require_between(formula, -literals, size - most, size - least)
    elif most == 0:
        formula.add_clauses(-literals)
    else:
        count = unary_count(formula, literals, digits(least, most))
        formula.add_clauses(np.append(count[least], -count[most + 1 :]))


def add_in_unary(formula: Formula, left: Ints, right: Ints) -> Ints:
    """Column k of a number says that it exceeds k. No sum may exceed the number of columns."""
    rows, most = left.shape
    sums = formula.variables(left.size).reshape(rows, most)
    x, y, z = (np.column_stack([np.full(rows, TRUE), each]) for each in (left, right, sums))
    z = np.column_stack([z, np.full(rows, FALSE)])
    i, j = np.indices((most + 1, most + 1)).reshape(2, -1)
    i, j = i[i + j <= most + 1], j[i + j <= most + 1]
    formula.add_clauses(-x[:, i], -y[:, j], z[:, i + j])
    return sums
