"""Solving the formula on pairs. Clauses that would be too many are added when a model breaks them.

Each such clause is one of `pairs/1`, so if a part has no model, the whole has none.
"""

from collections.abc import Generator
from contextlib import closing
from typing import TypeGuard

import numpy as np

from tristable_encodings.cnf.formula import is_true
from tristable_encodings.frozen.pairs import PairEncoding, outline
from tristable_encodings.frozen.versions import PAIRS
from tristable_encodings.settings import current
from tristable_encodings.solving.session import session
from tristable_encodings.solving.suitability import best_version, is_small
from tristable_model.arrays import Mask
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal, Solution, Solvable

_MOST_PATHS_AT_FIRST = 7_000_000  # complete lists up to n = 132
_BLOCKERS_PER_ROUND = 500_000  # a round figure, which bounds the memory of one round


def suits(problem: Solvable, goal: Goal) -> bool:
    return not is_small(problem) and can_list(problem, goal)


def can_list(problem: Solvable, goal: Goal) -> TypeGuard[CyclicInstance]:
    return not goal.max_blocking and best_version(problem, goal) == PAIRS


def find_on_pairs(instance: CyclicInstance, goal: Goal) -> Solution | None:
    with closing(solutions(instance, goal)) as found:
        return next(found, None)


def solutions(instance: CyclicInstance, goal: Goal) -> Generator[Solution]:
    """The first solution, and if the goal is for a listing, all the others."""
    encoding = outline(instance, goal)
    is_partial = encoding.graph.path_count > _MOST_PATHS_AT_FIRST
    if not is_partial:
        encoding.add_paths_and_triangles()
    with session(encoding.formula) as solver:
        while (reply := solver.solve()).satisfiable:
            model = solver.model(reply)
            if is_partial and _close_paths(encoding, model) | _forbid_blockers(encoding, model):
                continue
            # This limit is seldom reached, and its adders would mislead the solver.
            if encoding.tails and len(encoding.paths_in(model)) > encoding.goal.least:
                encoding.limit_families()
                continue
            solution = encoding.solution(model)
            yield solution
            encoding.exclude(solution)


def _close_paths(encoding: PairEncoding, model: Mask) -> bool:
    """Adds the clauses of each path from an arc that begins an open path. False if none does."""
    graph, held = encoding.graph, is_true(encoding.chosen, model)
    added = False
    for paths in graph.paths(np.flatnonzero(held)):
        is_open = held[paths[1]] & ~is_true(encoding.closing(paths), model)
        encoding.close(paths[:, np.isin(paths[0], paths[0, is_open])])
        added |= bool(is_open.any())
    return added


def _forbid_blockers(encoding: PairEncoding, model: Mask) -> bool:
    """Adds the clauses of triangles that block in the model. False if none does."""
    graph, notion = encoding.graph, encoding.goal.notion
    eager, willing = ~is_true(encoding.as_good, model), ~is_true(encoding.better, model)
    may_block = is_true(encoding.married, model)[graph.player] | (notion.blockers == "anyone")
    arcs = np.flatnonzero((eager if notion.stability == "weak" else willing) & may_block)
    is_held, count = is_true(encoding.chosen, model), 0
    for some in graph.keeping(arcs).triangles():
        current().deadline.check()
        sides = arcs[some]
        blocks = (eager[sides].sum(axis=0) >= notion.strict_members) & ~is_held[sides].all(axis=0)
        encoding.forbid_blocking(sides[:, blocks])
        count += int(blocks.sum())
        if count > _BLOCKERS_PER_ROUND:
            break
    return count > 0
