"""An integer linear program, which unlike clauses can count. It is built many rows at a time."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tristable_model.arrays import Ints

ZERO = -1
"""In the place of a variable, it stands for the constant."""

Terms: TypeAlias = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, variables and coefficients, as arrays that broadcast."""


class Program:
    """Whole numbers from 0 to their `upper`, and rows: least <= a sum of terms <= most."""

    def __init__(self) -> None:
        self.upper: Ints = np.zeros(0, dtype=np.int64)
        self.limits: Ints = np.zeros((0, 2), dtype=np.int64)
        """For each row, its least and its most."""
        self.terms: Ints = np.zeros((0, 3), dtype=np.int64)
        """Each is a row, a variable and its coefficient. They are in the order of the rows."""

    def variables(self, count: int, upper: int = 1) -> Ints:
        self.upper = np.append(self.upper, np.full(count, upper))
        return np.arange(len(self.upper) - count, len(self.upper))

    def add_rows(self, count: int, least: int, most: int, *terms: Terms) -> None:
        """Here the new rows count from 0."""
        columns = (np.stack(np.broadcast_arrays(*each), axis=-1) for each in terms)
        table = np.vstack([each.reshape(-1, 3) for each in columns]).astype(np.int64)
        table = table[(table[:, 1] != ZERO) & (table[:, 2] != 0)]
        table[:, 0] += len(self.limits)
        self.terms = np.vstack([self.terms, table[np.argsort(table[:, 0], kind="stable")]])
        self.limits = np.vstack([self.limits, np.tile([least, most], (count, 1))])

    @property
    def starts(self) -> Ints:
        """Where the terms of each row begin, and last where they all end."""
        return np.searchsorted(self.terms[:, 0], np.arange(len(self.limits) + 1))
