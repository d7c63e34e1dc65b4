"""Why there is no stable marriage: a minimal set of triples, one of which always blocks."""

import numpy as np

from tristable_encodings.engines.interface import Reply
from tristable_encodings.frozen.pairs import PairEncoding
from tristable_encodings.frozen.plain import MarriageEncoding
from tristable_encodings.solving.session import Session, session
from tristable_encodings.solving.suitability import best_encoding
from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_model.questions import Goal
from tristable_model.roster import Family
from tristable_model.stability import WEAK, Blocking, submarriage


def unavoidable_blockers(instance: Instance, goal: Goal) -> tuple[Family, ...]:
    """Triples of which one blocks every submarriage of the goal's size, and none can be spared.

    The goal must be one that cannot be met. The set is empty if there is no such submarriage.
    """
    notion = goal.notion
    # Leftover players stand for triples that nobody lists, and under other notions those can block.
    is_plain = notion == WEAK and not goal.is_restricted
    full = instance if is_plain else instance.completed()
    _, encoding = best_encoding(full, goal, literal=True, excusable=True)
    assert isinstance(encoding, MarriageEncoding | PairEncoding)
    names = full.roster.named(encoding.excusable)
    triple_of = dict(zip((-encoding.excuses).tolist(), names, strict=True))
    # Triples that all members like come first, as they make the shorter explanations.
    by_merit = np.argsort(full.ranks_of(encoding.excusable).sum(axis=1), kind="stable")
    order = (-encoding.excuses[by_merit]).tolist()
    with session(encoding.formula) as solver:
        undecided = _first_core(solver, order)
        needed: list[int] = []
        while undecided:
            dropped = undecided.pop()
            reply = solver.solve(needed + undecided)
            if not reply.satisfiable:
                undecided = _within(undecided, reply)
                continue
            escape = submarriage(full, encoding.solution(solver.model(reply)))
            forbidden = {triple_of[literal] for literal in needed + undecided}
            if forbidden.intersection(Blocking(full, escape, notion)):
                raise Fault("a solver's answer failed its re-check: a forbidden triple blocks")
            needed.append(dropped)
    return tuple(triple_of[literal] for literal in sorted(needed, reverse=True))


def _first_core(solver: Session, assumptions: list[int]) -> list[int]:
    """Assumptions that leave no model, from as short a beginning of the list as will do."""
    count = 16
    while (reply := solver.solve(assumptions[:count])).satisfiable:
        if count >= len(assumptions):
            raise Fault("two engines disagree on whether there is a stable marriage")
        count *= 4
    return _within(assumptions, reply)


def _within(assumptions: list[int], refutation: Reply) -> list[int]:
    core = set(refutation.literals)
    return [literal for literal in assumptions if literal in core]
