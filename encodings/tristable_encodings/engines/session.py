"""Solving one growing formula with one engine, and asking for proofs."""

import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, nullcontext

import numpy as np

from tristable_encodings.engines.interface import ENGINE_MODULES, Reply
from tristable_encodings.engines.workers import CHILD, Worker, awaited, borrowed_worker
from tristable_encodings.plain.formula import Formula
from tristable_encodings.settings import current
from tristable_model.arrays import Mask


class Session:
    """Each call sends the clauses that the formula has gained since the last one."""

    def __init__(self, formula: Formula, engine: str, worker: Worker) -> None:
        self.formula, self.engine, self._worker = formula, engine, worker
        self._blocks_sent = 0

    def start(
        self, assumptions: Sequence[int] = (), conflicts: int | None = None
    ) -> "Future[Reply]":
        settings = current()
        settings.deadline.check()
        settings.engines_used.add(self.engine)
        fresh = None if self._blocks_sent else (self.engine, settings.seed % 2**30)
        news = b"".join(block.tobytes() for block in self.formula.blocks[self._blocks_sent :])
        self._blocks_sent = len(self.formula.blocks)
        return self._worker.call(CHILD, "advance", fresh, news, list(assumptions), conflicts)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> Reply:
        reply: Reply = awaited(self.start(assumptions, conflicts), current().deadline)
        return reply

    def model(self, reply: Reply) -> Mask:
        """The value of each variable in a satisfying reply."""
        values = np.zeros(self.formula.variable_count + 1, dtype=bool)
        values[list(reply.literals)] = True
        return values


@contextmanager
def session(
    formula: Formula, preferred: str = "cadical", on: Worker | None = None
) -> Iterator[Session]:
    """A session on the engine that the user chose, or under `auto` on the preferred one."""
    chosen = current().engine
    with nullcontext(on) if on else borrowed_worker() as worker:
        yield Session(formula, preferred if chosen == "auto" else chosen, worker)


def refutation(formula: Formula) -> str | None:
    """A DRAT proof that a formula has no model, or None if it has one. Kissat writes no proofs."""
    settings = current()
    engine = "z3" if settings.engine == "z3" else "cadical"
    settings.engines_used.add(engine)
    with tempfile.TemporaryDirectory(prefix="tristable-") as folder, borrowed_worker() as worker:
        call = worker.call(CHILD, "refute", engine, formula.literals().tobytes(), folder)
        proof: str | None = awaited(call, settings.deadline)
    # Solvers leave out the empty clause when propagation alone finds the conflict.
    return proof if proof is None or f"\n{proof}".endswith("\n0\n") else proof + "0\n"


def integer_solution(script: str, unknowns: Sequence[str]) -> dict[str, int] | None:
    """Decide SMT-LIB arithmetic. Only Z3 can, whatever engine was chosen."""
    current().require_solvers()
    current().engines_used.add("z3")
    with borrowed_worker() as worker:
        call = worker.call(ENGINE_MODULES["z3"], "decide_script", script, list(unknowns))
        values: dict[str, int] | None = awaited(call, current().deadline)
    return values
