"""CaDiCaL, through python-sat: incremental, and the source of proofs. Those of cubes are LRAT."""

import os
from array import array
from collections.abc import Sequence

from pysat.solvers import Cadical195, pysolvers

from tristable_encodings.engines.interface import Reply, split_clauses


def require_whole_proof(solver: Cadical195) -> None:
    """Raise `OSError` if the proof's file cannot grow. CaDiCaL would have cut it off in silence."""
    pysolvers.flushpr(solver.prfp)
    file = solver.prfile.fileno()
    end = os.lseek(file, 0, os.SEEK_END)
    os.write(file, b"0")
    os.ftruncate(file, end)


class Solver:
    def __init__(self, seed: int) -> None:
        self._solver = Cadical195()
        self._solver.configure({"seed": seed})

    def add(self, literals: Sequence[int]) -> None:
        self._solver.append_formula(split_clauses(literals))

    def solve(self, assumptions: Sequence[int], conflicts: int | None) -> Reply:
        self._solver.conf_budget(-1 if conflicts is None else conflicts)
        satisfiable = self._solver.solve_limited(assumptions)
        if satisfiable:
            return Reply(True, [literal for literal in self._solver.get_model() if literal > 0])
        return Reply(None) if satisfiable is None else Reply(False, self._solver.get_core() or [])


def refute(literals: Sequence[int], folder: str) -> str | None:
    """A DRAT proof, or None if there is a model."""
    with Cadical195(with_proof=True) as solver:
        solver.append_formula(split_clauses(literals))
        if solver.solve():
            return None
        require_whole_proof(solver)
        return "".join(f"{step}\n" for step in solver.get_proof())


# python-sat opens the proof before options can be set, so its format is set in the environment.
_FORMAT = {"CADICAL_LRAT": "1", "CADICAL_BINARY": "0"}
_FOR_CUBES = {
    "stabilizeonly": 1,
    "reluctant": 32,
    "reducetarget": 90,
    **dict.fromkeys(("walk", "inprocessing", "target", "rephase", "bumpreason", "otfs"), 0),
}


def attempt(clauses: bytes, conflicts: int | None, seed: int) -> tuple[bool | None, bytes]:
    """Whether there is a model, or None if the budget ran out; and if there is none, the proof."""
    os.environ.update(_FORMAT)
    try:
        solver = Cadical195(with_proof=True)
    finally:
        for name in _FORMAT:
            del os.environ[name]
    with solver:
        solver.configure(_FOR_CUBES | {"seed": seed})
        solver.append_formula(split_clauses(array("i", clauses)))
        solver.conf_budget(-1 if conflicts is None else conflicts)
        if (satisfiable := solver.solve_limited()) is not False:
            return satisfiable, b""
        require_whole_proof(solver)
        solver.prfile.seek(0)  # `get_proof` would take the text for binary DRAT
        return False, solver.prfile.read()
