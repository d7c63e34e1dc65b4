"""What every engine does. Child processes import this, so it stays free of NumPy."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, Protocol, TypeAlias

EngineName: TypeAlias = Literal["auto", "z3", "cadical", "kissat"]
ENGINE_MODULE = f"{__package__}.{{}}_engine"
"""For each name but "auto", it has a class `Solver` that is an `Engine`, and takes a seed."""


class Reply(NamedTuple):
    satisfiable: bool | None
    """None if the budget of conflicts ran out."""
    literals: Sequence[int] = ()
    """The true variables of a model, or assumptions that are enough to leave none."""


class Engine(Protocol):
    def add(self, literals: Sequence[int]) -> None:
        """Add clauses, given as literals with a 0 after each clause."""

    def solve(self, assumptions: Sequence[int], conflicts: int | None) -> Reply:
        """Decide the clauses so far, with the assumptions for this call only."""


def split_clauses(literals: Sequence[int]) -> Iterator[list[int]]:
    clause: list[int] = []
    for literal in literals:
        if literal:
            clause.append(literal)
        else:
            yield clause
            clause = []


def as_dimacs(literals: Sequence[int]) -> str:
    """Clauses as DIMACS text, with the header first, where Z3 needs it."""
    variables = max(max(literals, default=0), -min(literals, default=0))
    body = " ".join(map(str, literals)) + " "
    lines = (" " + body).replace(" 0 ", " 0\n").lstrip(" ")
    return f"p cnf {variables} {literals.count(0)}\n{lines}"
