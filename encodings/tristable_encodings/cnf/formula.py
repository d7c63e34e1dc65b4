"""A CNF formula, built from arrays of literals, many clauses at a time; and its text forms."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from tristable_model.arrays import Ints, Mask
from tristable_model.errors import Undecided

TRUE = 1
"""Variable 1 is the constant, so that boundary cases need no code of their own."""
FALSE = -TRUE
MAX_LITERALS = 400_000_000


class Formula:
    def __init__(self) -> None:
        self.variable_count = 1
        self.clause_count = 1
        self.blocks: list[Ints] = [np.array([TRUE, 0], dtype=np.int32)]
        """Literals with a 0 after each clause, as in DIMACS."""
        self._literal_count = 2
        self._names: list[tuple[Ints, Callable[[], Iterable[str]]]] = []

    def variables(self, count: int) -> Ints:
        first, self.variable_count = self.variable_count + 1, self.variable_count + count
        return np.arange(first, first + count, dtype=np.int32)

    def name(self, variables: Ints, names: Callable[[], Iterable[str]]) -> None:
        """Say what variables mean. The names are only computed for an export."""
        self._names.append((variables, names))

    def names(self) -> Iterator[tuple[int, str]]:
        for variables, names in self._names:
            for variable, name in zip(variables.tolist(), names(), strict=True):
                if variable > TRUE:
                    yield variable, name

    def reserve(self, literals: int) -> None:
        """Give up, before allocating, if this many more literals would not fit in memory."""
        if self._literal_count + literals > MAX_LITERALS:
            raise Undecided(f"the formula would have more than {MAX_LITERALS:,} literals")

    def add_clauses(self, *columns: ArrayLike) -> None:
        """One clause for each position of the broadcast columns. Constants are simplified away."""
        arrays = np.broadcast_arrays(*columns)
        self.reserve(arrays[0].size * len(arrays))
        table = np.zeros((arrays[0].size, len(arrays) + 1), dtype=np.int32)
        for position, array in enumerate(arrays):
            table[:, position] = array.ravel()
        self._add_rows(table)

    def add_clause(self, literals: ArrayLike) -> None:
        self._add_rows(np.append(literals, 0).astype(np.int32)[None, :])

    def add_block(self, literals: Ints, clause_count: int) -> None:
        """Clauses with a 0 after each, taken as they are."""
        self.reserve(len(literals))
        self.blocks.append(literals)
        self.clause_count += clause_count
        self._literal_count += len(literals)

    def _add_rows(self, table: Ints) -> None:
        table = table[(table != TRUE).all(axis=1)]
        if len(table):
            self.add_block(table[table != FALSE], len(table))

    def literals(self) -> Ints:
        return np.concatenate(self.blocks)

    def clauses(self) -> Iterator[list[int]]:
        """Equal literals share one object, to save the proof checker's memory."""
        count = self.variable_count
        shared = np.array([*range(count + 1), *range(-count, 0)], dtype=object)
        for block in self.blocks:
            flat, start = shared[block].tolist(), 0
            for end in np.flatnonzero(block == 0).tolist():
                yield flat[start:end]
                start = end + 1

    def digest(self) -> str:
        return hashlib.sha256(self.literals().astype("<i4").tobytes()).hexdigest()


def is_true(literals: Ints, model: Mask) -> Mask:
    """The values of literals in a model, which is indexed by variable."""
    values: Mask = model[np.abs(literals)] == (literals > 0)
    return values


def _names(formula: Formula) -> dict[int, str]:
    return {variable: quote(name, safe=' "') for variable, name in formula.names()}


def dimacs_lines(formula: Formula) -> Iterator[str]:
    for variable, name in _names(formula).items():
        yield f"c {variable} {name}"
    yield f"p cnf {formula.variable_count} {formula.clause_count}"
    for clause in formula.clauses():
        yield " ".join(map(str, [*clause, 0]))


def smt2_lines(formula: Formula) -> Iterator[str]:
    names = _names(formula)
    symbols = [
        f"|{names[v]}|" if v in names else f"v{v}" for v in range(formula.variable_count + 1)
    ]
    yield "(set-logic QF_UF)"
    for symbol in symbols[1:]:
        yield f"(declare-const {symbol} Bool)"
    for clause in formula.clauses():
        terms = [symbols[lit] if lit > 0 else f"(not {symbols[-lit]})" for lit in clause]
        body = f"(or {' '.join(terms)})" if len(terms) > 1 else terms[0] if terms else "false"
        yield f"(assert {body})"
    yield "(check-sat)"


WRITERS = {"dimacs": dimacs_lines, "smt2": smt2_lines}
