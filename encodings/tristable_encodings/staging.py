"""Trying the likeliest families first, while a second process works on the whole formula.

A stage can only find; "none" always comes from the whole formula. A solution of the whole formula
waits until every stage has failed, and stages are measured in conflicts, so that the answer
depends on the seed and never on which process was faster.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress

import numpy as np

from tristable_encodings.engines.interface import Reply
from tristable_encodings.engines.session import session
from tristable_encodings.engines.workers import awaited, borrowed_worker
from tristable_encodings.plain.marriages import MarriageEncoding
from tristable_encodings.settings import current
from tristable_model.algorithms.beliefs import Beliefs
from tristable_model.arrays import Mask
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solution

_CONFLICTS = 10_000
_TRIPLES_PER_STAGE = 400


class _RuledOut(Exception):
    """The whole formula has no model."""


def find_by_stages(instance: Instance, goal: Goal) -> Solution | None:
    with borrowed_worker() as for_stages:
        encoding = MarriageEncoding(instance, goal)
        with session(encoding.formula) as solver:
            whole = solver.start()

            def look_up() -> None:
                current().deadline.check()
                # If its solver died, as of too large a formula, a stage may still succeed.
                if whole.done() and not whole.exception() and not whole.result().satisfiable:
                    raise _RuledOut

            with suppress(_RuledOut):
                full = instance.completed()
                for among in _stages(full, look_up):
                    stage = MarriageEncoding(full, goal, among=among)
                    with session(stage.formula, on=for_stages) as stage_solver:
                        reply = _reply(stage_solver.start(conflicts=_CONFLICTS), whole, look_up)
                    if reply.satisfiable:
                        return stage.solution(stage_solver.model(reply))
            reply = awaited(whole, current().deadline)
    return encoding.solution(solver.model(reply)) if reply.satisfiable else None


def _reply(stage: Future[Reply], whole: Future[Reply], look_up: Callable[[], None]) -> Reply:
    wait([stage, whole], current().deadline.remaining, FIRST_COMPLETED)
    look_up()
    reply: Reply = awaited(stage, current().deadline)
    return reply


def _stages(instance: Instance, between_sweeps: Callable[[], None]) -> Iterator[Mask]:
    """Mostly narrow guesses, each a new one; every fourth stage is wider than all before it."""
    beliefs, rng = Beliefs(instance, between_sweeps), np.random.default_rng(current().seed)
    for stage in range(4 + len(instance.triples) // _TRIPLES_PER_STAGE):
        if stage % 4 == 3:
            rows, per_family = beliefs.likeliest(rng, 20, 0.1, 0.1), 13 + stage
        else:
            sweeps, conviction = min(30 * (stage + 1), 200), rng.uniform(0.17, 0.24)
            rows, per_family = beliefs.likeliest(rng, sweeps, conviction, 0.1), 9 - stage % 4
        among = np.zeros(len(instance.triples), dtype=bool)
        among[rows[: per_family * instance.n]] = True
        yield among
