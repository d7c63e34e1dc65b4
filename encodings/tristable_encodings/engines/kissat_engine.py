"""Kissat, through python-sat. It solves once and ignores assumptions, so each call starts anew."""

from array import array
from collections.abc import Sequence

from pysat.solvers import Kissat404

from tristable_encodings.engines.interface import Reply, split_clauses


class Solver:
    def __init__(self, seed: int) -> None:
        self._literals = array("i")  # python-sat has no way to seed Kissat

    def add(self, literals: Sequence[int]) -> None:
        self._literals.extend(literals)

    def solve(self, assumptions: Sequence[int], conflicts: int | None) -> Reply:
        with Kissat404() as solver:
            solver.append_formula(split_clauses(self._literals))
            for literal in assumptions:
                solver.add_clause([literal])
            if conflicts is not None:
                solver.conf_budget(conflicts)
            satisfiable = solver.solve() if conflicts is None else solver.solve_limited()
            if satisfiable:
                return Reply(True, [literal for literal in solver.get_model() if literal > 0])
        return Reply(None) if satisfiable is None else Reply(False, list(assumptions))
