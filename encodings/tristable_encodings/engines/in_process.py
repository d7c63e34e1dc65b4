"""MiniSat in the calling process, for searches that solve thousands of tiny formulas a second.

It cannot be interrupted, so it returns to Python after every few conflicts.
"""

from collections.abc import Iterable, Sequence

from pysat.solvers import Minisat22

from tristable_encodings.engines.interface import Reply
from tristable_model.deadline import Deadline

_CONFLICTS_AT_ONCE = 500  # a round figure, so that a deadline is noticed soon


class InProcessSolver:
    def __init__(self) -> None:
        self._solver = Minisat22()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        self._solver.append_formula(clauses)

    def solve(self, assumptions: Sequence[int], conflicts: int, deadline: Deadline) -> Reply:
        for _ in range(0, conflicts, _CONFLICTS_AT_ONCE):
            deadline.check()
            self._solver.conf_budget(_CONFLICTS_AT_ONCE)
            # Without this flag, python-sat would turn Ctrl-C into an error of its own.
            satisfiable = self._solver.solve_limited(assumptions, expect_interrupt=True)
            if satisfiable:
                return Reply(True, [literal for literal in self._solver.get_model() if literal > 0])
            if satisfiable is False:
                return Reply(False, self._solver.get_core())
        return Reply(None)
