"""Z3. Formulas go in as text, which it loads far faster than Python terms."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from tristable_encodings.engines.child import WorkerFailed
from tristable_encodings.engines.interface import Reply, as_dimacs
from tristable_encodings.engines.lifetime import end_with_parent

try:
    import z3
except Exception as error:  # it raises an error of its own if its library does not fit in memory
    raise ImportError(f"Z3 cannot be loaded: {error}") from None

_TRUE_VARIABLE = re.compile(r"k!(\d+) \(\) Bool\s+true")


@contextmanager
def _memory_errors() -> Iterator[None]:
    """Raise `MemoryError` when Z3 runs out of memory. It has one class for all of its errors."""
    try:
        yield
    except z3.Z3Exception as error:
        if "memory" in str(error):
            raise MemoryError from None
        raise


class Solver:
    @_memory_errors()
    def __init__(self, seed: int) -> None:
        self._context = z3.Context()  # a shared one would let earlier work change the answer
        self._solver = z3.SolverFor("QF_FD", ctx=self._context)
        self._solver.set(random_seed=seed)

    @_memory_errors()
    def add(self, literals: Sequence[int]) -> None:
        self._solver.from_string(as_dimacs(literals))

    @_memory_errors()
    def solve(self, assumptions: Sequence[int], conflicts: int | None) -> Reply:
        self._solver.set(max_conflicts=2**32 - 1 if conflicts is None else conflicts)
        terms = [self._term(literal) for literal in assumptions]
        result = self._solver.check(*terms)
        if result == z3.sat:
            return Reply(True, list(map(int, _TRUE_VARIABLE.findall(self._solver.model().sexpr()))))
        if result == z3.unsat:
            core = {term.get_id() for term in self._solver.unsat_core()}
            pairs = zip(assumptions, terms, strict=True)
            return Reply(False, [literal for literal, term in pairs if term.get_id() in core])
        if conflicts is None:
            raise WorkerFailed(self._solver.reason_unknown())
        return Reply(None)

    def _term(self, literal: int) -> z3.BoolRef:
        variable = z3.Bool(abs(literal), self._context)
        return variable if literal > 0 else z3.Not(variable)


def refute(literals: Sequence[int], folder: str) -> str | None:
    """A DRAT proof, or None if there is a model. Only Z3's executable writes a valid one."""
    formula, proof = Path(folder, "formula.cnf"), Path(folder, "proof.drat")
    formula.write_text(as_dimacs(literals))
    executable = _executable()
    run = subprocess.run(
        # What probing learns is missing from the proof.
        [executable, "-dimacs", "sat.probing=false", f"sat.drat.file={proof.name}", formula.name],
        capture_output=True,
        text=True,
        cwd=folder,
        preexec_fn=end_with_parent if sys.platform == "linux" else None,
    )
    if "s UNSATISFIABLE" in run.stdout:
        # Z3 logs the deletion of some clauses that its later steps still need.
        return re.sub(r"(?m)^d .*\n", "", proof.read_text())
    if "s SATISFIABLE" in run.stdout:
        return None
    raise WorkerFailed(f"its executable ended with status {run.returncode}: {run.stderr[:200]}")


def _executable() -> str:
    """The `z3` that came with the Python package, or else the one on the PATH."""
    folders = [
        sysconfig.get_path("scripts"),
        Path(sys.executable).parent,
        Path(sysconfig.get_path("data"), "bin"),  # where the wheel puts it on Windows
        Path(z3.__file__).parents[1] / "bin",  # after pip install --target
    ]
    return shutil.which("z3", path=os.pathsep.join(map(str, folders))) or "z3"


@_memory_errors()
def decide_script(script: str, unknowns: Sequence[str]) -> dict[str, int] | None:
    """Values of integer unknowns that satisfy an SMT-LIB script, or None if there are none."""
    context = z3.Context()
    solver = z3.Solver(ctx=context)
    solver.from_string(script)
    result = solver.check()
    if result == z3.unknown:
        raise WorkerFailed(solver.reason_unknown())
    if result == z3.unsat:
        return None
    model = solver.model()
    return {name: model.eval(z3.Int(name, context), True).as_long() for name in unknowns}
