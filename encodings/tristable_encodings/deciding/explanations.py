"""Why there is no stable marriage: a minimal set of triples, one of which always blocks."""

from typing import cast

import numpy as np

from tristable_encodings.deciding.session import session
from tristable_encodings.formulas.pairs.marriages import PairEncoding
from tristable_encodings.formulas.plain.marriages import MarriageEncoding
from tristable_encodings.formulas.versions import best_encoding
from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_model.questions import Goal
from tristable_model.roster import Family
from tristable_model.stability import WEAK, blocking


def unavoidable_blockers(instance: Instance, goal: Goal) -> tuple[Family, ...]:
    """Triples of which one blocks every submarriage of the goal's size, and none can be spared.

    The goal must be one that cannot be met. The set is empty if there is no such submarriage.
    """
    notion = goal.notion
    # Leftover players stand for triples that nobody lists, and under other notions those can block.
    is_plain = notion == WEAK and not goal.is_restricted
    full = instance if is_plain else instance.completed()
    encoding = cast(
        "MarriageEncoding | PairEncoding",
        best_encoding(full, goal, literal=True, excusable=True)[1],
    )
    names = full.roster.named(encoding.excusable)
    triple_of = dict(zip((-encoding.excuses).tolist(), names, strict=True))
    # Triples that all members like come first, as they make the shorter explanations.
    by_merit = np.argsort(full.ranks_of(encoding.excusable).sum(axis=1), kind="stable")
    order = (-encoding.excuses[by_merit]).tolist()
    with session(encoding.formula) as solver:
        for count in (4**power for power in range(2, 16)):
            if not (reply := solver.solve(order[:count])).satisfiable:
                break
            if count >= len(order):
                raise Fault("two engines disagree on whether there is a stable marriage")
        core = set(reply.literals)
        needed: list[int] = []
        open_ones = [literal for literal in order if literal in core]
        while open_ones:
            dropped = open_ones.pop()
            reply = solver.solve(needed + open_ones)
            if reply.satisfiable:
                escape = encoding.solution(solver.model(reply))
                blockers = set(blocking(full, escape, **vars(notion)))
                if blockers & {triple_of[literal] for literal in needed + open_ones}:
                    raise Fault("a solver's answer failed its re-check: a forbidden triple blocks")
                needed.append(dropped)
            else:
                core = set(reply.literals)
                open_ones = [literal for literal in open_ones if literal in core]
    return tuple(triple_of[literal] for literal in sorted(needed, reverse=True))
