"""CaDiCaL, through python-sat: incremental, and the source of proofs. Those of cubes are LRAT."""

import os
from collections.abc import Sequence

from pysat.solvers import Cadical195, pysolvers

from tristable_encodings.engines.interface import Reply, split_clauses

_CONFLICTS_WITH_HINTS = 20_000  # hints have taken up to 7 kB a conflict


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
    """A DRAT proof, or None if there is a model. A short one is trimmed, to be checked sooner."""
    satisfiable, lrat = attempt(literals, _CONFLICTS_WITH_HINTS, {})
    if satisfiable is not None:
        return None if satisfiable else _needed_steps(lrat.decode())
    with Cadical195(with_proof=True) as solver:
        solver.append_formula(split_clauses(literals))
        if solver.solve():
            return None
        require_whole_proof(solver)
        return "".join(f"{step}\n" for step in solver.get_proof())


def _needed_steps(lrat: str) -> str:
    """The steps that the empty clause rests on, without their hints."""
    steps = [line.split(" ", 1) for line in lrat.splitlines() if " d " not in line]
    needed, kept = {number for number, step in steps if step.startswith("0 ")}, []
    for number, step in reversed(steps):
        if number in needed:
            clause, _, hints = f" {step}".partition(" 0 ")
            needed.update(hints.split())
            kept.append(f"{clause} 0\n".lstrip())
    return "".join(reversed(kept))


# python-sat opens the proof before options can be set, so its format is set in the environment.
_FORMAT = {"CADICAL_LRAT": "1", "CADICAL_BINARY": "0"}
FOR_CUBES = {
    "stabilizeonly": 1,
    "reluctant": 32,
    "reducetarget": 90,
    **dict.fromkeys(("walk", "inprocessing", "target", "rephase", "bumpreason", "otfs"), 0),
}


def attempt(
    literals: Sequence[int], conflicts: int | None, options: dict[str, int]
) -> tuple[bool | None, bytes]:
    """Whether there is a model, or None if the budget ran out; and if there is none, the proof."""
    os.environ.update(_FORMAT)
    try:
        solver = Cadical195(with_proof=True)
    finally:
        for name in _FORMAT:
            del os.environ[name]
    with solver:
        solver.configure(options)
        solver.append_formula(split_clauses(literals))
        solver.conf_budget(-1 if conflicts is None else conflicts)
        if (satisfiable := solver.solve_limited()) is not False:
            return satisfiable, b""
        require_whole_proof(solver)
        solver.prfile.seek(0)  # `get_proof` would take the text for binary DRAT
        return False, solver.prfile.read()
