"""Solving one growing formula with one engine."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.cnf.integers import Term
from tristable_encodings.engines.interface import ENGINE_MODULE, Reply
from tristable_encodings.engines.workers import CHILD, Worker, borrow_worker, wait_for
from tristable_encodings.frozen.plain import Encoding
from tristable_encodings.settings import current
from tristable_model.arrays import Mask
from tristable_model.questions import Solution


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
        reply: Reply = wait_for(self.start(assumptions, conflicts), current().deadline)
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
    with nullcontext(on) if on else borrow_worker() as worker:
        yield Session(formula, preferred if chosen == "auto" else chosen, worker)


def decide(encoding: Encoding, conflicts: int | None = None) -> Solution | None:
    """The solution in a model of the formula. None if there is none, or the conflicts run out."""
    with session(encoding.formula) as solver:
        reply = solver.solve(conflicts=conflicts)
    return encoding.solution(solver.model(reply)) if reply.satisfiable else None


def call(engine: str, function: str, *arguments: object) -> Any:
    """Run a function of an engine's module in a child process."""
    current().require_solvers()
    current().engines_used.add(engine)
    with borrow_worker() as worker:
        called = worker.call(ENGINE_MODULE.format(engine), function, *arguments)
        return wait_for(called, current().deadline)


def integer_solution(unknowns: Sequence[Term], *facts: Term) -> dict[str, int] | None:
    """Values that make the facts true, or None if there are none. Only Z3 can do arithmetic."""
    names = [unknown.text for unknown in unknowns]
    lines = [f"(declare-const {name} Int)" for name in names] + [f"(assert {f})" for f in facts]
    values: dict[str, int] | None = call("z3", "decide_script", "\n".join(lines), names)
    return values
