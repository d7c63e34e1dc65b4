"""Boolean formulas in conjunctive normal form: the input of Appendix A."""

import hashlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, plain, require_count


def _as_tuple(values: object, what: str) -> tuple[Any, ...]:
    try:
        return tuple(plain(values))
    except TypeError:
        raise InputError(f"expected a list of {what}, not {excerpt(values)}") from None


def _clause(literals: object, variables: int) -> tuple[int, ...]:
    clause = literals if type(literals) is tuple else _as_tuple(literals, "literals")
    for literal in clause:
        if type(literal) is not int and type(plain(literal)) is int:
            return _clause(tuple(map(plain, clause)), variables)
        if type(literal) is not int or not 0 < abs(literal) <= variables:
            raise InputError(f"{excerpt(literal)} is no literal of {variables} variables")
    return clause


@dataclass(frozen=True)
class Cnf:
    """Clauses over the variables 1 to `variables`, with literals as in DIMACS."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        count = require_count("the number of variables", self.variables)
        limits.require_within(limits.VARIABLES, count, "variables", "the formula")
        clauses = tuple(_clause(each, count) for each in _as_tuple(self.clauses, "clauses"))
        object.__setattr__(self, "variables", count)
        object.__setattr__(self, "clauses", clauses)

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(("cnf", self.variables, self.clauses)).encode()).hexdigest()

    @property
    def occurrences(self) -> Counter[int]:
        return Counter(abs(literal) for clause in self.clauses for literal in clause)

    def unsatisfied(self, true_literals: Collection[int]) -> int:
        """How many clauses have none of the given literals."""
        return sum(not any(lit in true_literals for lit in clause) for clause in self.clauses)

    def best_assignment(self) -> tuple[int, ...]:
        """True literals that satisfy the most clauses, found by trying all assignments."""
        assignments = product(*((variable, -variable) for variable in self.occurrences))
        return min(assignments, key=self.unsatisfied)

    def least_unsatisfied(self) -> int:
        return self.unsatisfied(self.best_assignment())

    def as_3sat(self) -> tuple["Cnf", list[str]]:
        """An equisatisfiable formula with up to three variables a clause, and what was changed.

        Repeated literals merge, tautologies go, and a long clause becomes a chain over new
        variables. A best assignment leaves as many clauses unsatisfied as before.
        """
        merged = [tuple(dict.fromkeys(clause)) for clause in self.clauses]
        kept = [clause for clause in merged if len(set(map(abs, clause))) == len(clause)]
        fresh, clauses = self.variables, []
        for clause in kept:
            head, done = clause[:2], 2
            while len(clause) - done > 1:
                fresh += 1
                clauses.append((*head, fresh))
                head, done = (-fresh, clause[done]), done + 1
            clauses.append((*head, *clause[done:]))
        changes = {
            "clauses with a repeated literal, merged": sum(map(tuple.__ne__, merged, self.clauses)),
            "tautologies, dropped": len(merged) - len(kept),
            "clauses of more than three literals, split": sum(len(c) > 3 for c in kept),
        }
        notes = [f"{change}: {count}" for change, count in changes.items() if count]
        return Cnf(fresh, tuple(clauses)), notes
