"""Trying the likeliest families first, while a second process works on the whole formula.

Stages, which a solver tries, take turns with beams, which need none. Both can only find; "none"
always comes from the whole formula. A solution of the whole formula waits until they have all
failed, and they are measured in steps, so that the answer depends on the seed and never on which
process was faster.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, suppress
from itertools import chain, islice, repeat

import numpy as np

from tristable_encodings.engines.interface import Reply
from tristable_encodings.engines.workers import borrow_worker, wait_for
from tristable_encodings.frozen.plain import MarriageEncoding
from tristable_encodings.frozen.pruned import plainly_unsolvable
from tristable_encodings.frozen.versions import PLAIN
from tristable_encodings.settings import current
from tristable_encodings.solving.session import session
from tristable_encodings.solving.suitability import best_version, is_small, suits_pruning
from tristable_model.algorithms.beliefs import Beam, Beliefs
from tristable_model.arrays import Ints, Mask
from tristable_model.deadline import Deadline
from tristable_model.errors import Undecided
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solution

# Round figures, which share the effort between stages, beams and the whole formula.
_CONFLICTS = 10_000
_LARGE_TIER = 50  # entries in an average tier
_TRIPLES_PER_STAGE = 400
_TRIPLES_PER_BEAM = 2000
_MOST_TRIPLES_FOR_A_BEAM = 1_000_000
_BEAM_WIDTHS = 32, 32, 64, 64, 128, 128, 256, 256, 512
_PATIENCE_PER_TRIPLE = 2e-5  # seconds: about what it costs to build and load the whole formula


class _RuledOut(Exception):
    """The whole formula has no model."""


def suits(instance: Instance, goal: Goal) -> bool:
    if is_small(instance) or suits_pruning(instance, goal) or best_version(instance, goal) != PLAIN:
        return False
    # Beliefs are about weak stability, and ties make the other notions easy for the solver.
    if goal.notion.stability != "weak" and not instance.is_strict:
        return False
    return (
        goal.leaves_singles(instance) or goal.max_blocking > 0 or not plainly_unsolvable(instance)
    )


def find_by_stages(instance: Instance, goal: Goal) -> Solution | None:
    with ExitStack() as stack:
        whole = _Whole(instance, goal, stack)
        is_mostly_tied = instance.list_lengths.sum() > _LARGE_TIER * instance.last.sum()
        if is_mostly_tied and not goal.max_blocking:  # beliefs cannot choose within a tie
            return whole.solution()
        worker, full = stack.enter_context(borrow_worker()), instance.completed()
        stages, beams = _stages(full, whole.look_up), _beams(full, whole.look_up)
        with_beams = _suits_a_beam(full, goal)
        if with_beams:
            stages = islice(stages, 4 + len(full.triples) // _TRIPLES_PER_BEAM)
        with suppress(_RuledOut):
            for among in stages:
                stage = MarriageEncoding(full, goal, among=among)
                with session(stage.formula, on=worker) as solver:
                    reply = whole.race(solver.start(conflicts=_CONFLICTS), len(instance.triples))
                if reply.satisfiable:
                    return stage.solution(solver.model(reply))
                whole.start()
                if with_beams and (families := next(beams)) is not None:
                    return full.roster.named(families)
        return whole.solution()


class _Whole:
    """The whole formula. It is not even built if the first stage succeeds at once."""

    def __init__(self, instance: Instance, goal: Goal, stack: ExitStack) -> None:
        self._instance, self._goal, self._stack = instance, goal, stack
        self._reply: Future[Reply] | None = None

    def start(self) -> Future[Reply]:
        if self._reply is None:
            self._encoding = MarriageEncoding(self._instance, self._goal)
            self._solver = self._stack.enter_context(session(self._encoding.formula, "kissat"))
            self._reply = self._solver.start()
        return self._reply

    def look_up(self) -> None:
        current().deadline.check()
        if self._reply is None or not self._reply.done():
            return
        # If its solver died, as it may of a huge formula, a stage can still succeed.
        has_died = isinstance(self._reply.exception(), Undecided)
        if not has_died and not self._reply.result().satisfiable:
            raise _RuledOut

    def race(self, stage: Future[Reply], triples: int) -> Reply:
        """Wait for a stage, but for no longer than it takes to rule everything out."""
        deadline = current().deadline
        patience = min(deadline, Deadline.after(triples * _PATIENCE_PER_TRIPLE))
        if wait([stage], patience.remaining).not_done:
            deadline.check()
            wait([stage, self.start()], deadline.remaining, FIRST_COMPLETED)
        self.look_up()
        reply: Reply = wait_for(stage, deadline)
        return reply

    def solution(self) -> Solution | None:
        reply = wait_for(self.start(), current().deadline)
        return self._encoding.solution(self._solver.model(reply)) if reply.satisfiable else None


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


def _suits_a_beam(instance: Instance, goal: Goal) -> bool:
    """A beam looks for a whole, stable marriage. It breaks ties, so many would mislead it."""
    return (
        current().engine == "auto"
        and goal.least == instance.n <= goal.most
        and not (goal.max_blocking or instance.roster.spare)
        and (goal.notion.stability == "weak" or instance.is_strict)
        and 2 * instance.last.sum() > instance.list_lengths.sum()
        and 0 < instance.acceptable.sum() <= _MOST_TRIPLES_FOR_A_BEAM
    )


def _beams(instance: Instance, between_sweeps: Callable[[], None]) -> Iterator[Ints | None]:
    """What each of an endless series of beams finds."""
    beam, rng = Beam(instance, between_sweeps), np.random.default_rng(current().seed)
    for width in chain(_BEAM_WIDTHS, repeat(_BEAM_WIDTHS[-1])):
        yield beam.search(width, rng)
