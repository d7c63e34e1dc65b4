"""Listing every solution of a goal."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import cast

from tristable_encodings.frozen.plain import Listable
from tristable_encodings.settings import current
from tristable_encodings.solving.routes import find, pairs, recheck, unaided
from tristable_encodings.solving.session import session
from tristable_encodings.solving.suitability import best_encoding, is_small
from tristable_model.algorithms.branching import Tree, are_submarriages, blocking_counts
from tristable_model.deadline import Deadline
from tristable_model.errors import Fault, Undecided, reason_for
from tristable_model.instance import Instance
from tristable_model.questions import Answer, Goal, Solution, Solvable
from tristable_model.questions.goals import features_of

_TRIPLES_FOR_THE_TREE = 4096  # n = 16, or 30 players of 3PSA
_BATCH = 1024  # enough to hide the cost of a call of NumPy
_MOST_HELD = 10_000_000  # some 1.5 GB
_SECONDS_TO_SORT_ONE = 3e-6  # kept in hand, so that the last sort ends before the deadline


def list_solutions(problem: Solvable, goal: Goal) -> Answer:
    found: list[Solution] = []
    reason, deadline = None, current().deadline
    try:
        for batch in _batches(problem, goal):
            found += sorted(batch)
            if len(found) > _MOST_HELD:
                raise Undecided(f"there are more than {_MOST_HELD:,}, which is too many to hold")
            Deadline(deadline.at - len(found) * _SECONDS_TO_SORT_ONE).check()
    except (Undecided, MemoryError) as error:
        reason = reason_for(error)
    found.sort()
    if any(one == other for one, other in pairwise(found)):
        raise Fault("the same solution was listed twice")
    first, marriages = found[0] if found else None, tuple(found)
    if reason is not None:
        return Answer("unknown", first, marriages=marriages, lower=len(found), reason=reason)
    return Answer("found" if found else "none", first, count=len(found), marriages=marriages)


def _batches(problem: Solvable, goal: Goal) -> Iterator[list[Solution]]:
    # Other routes see at once why there is none, where the tree would meet that in each branch.
    if not is_small(problem) and find(problem, replace(goal.relaxed, excluded=None)) is None:
        return iter(())
    if (
        isinstance(problem, Instance)
        and features_of(problem, goal) <= unaided.SUPPORTS
        and 0 < problem.roster.triple_count <= _TRIPLES_FOR_THE_TREE
        and current().engine == "auto"
    ):
        return _from_the_tree(problem, goal)
    if pairs.can_list(problem, goal):
        return ([recheck(problem, goal, each)] for each in pairs.solutions(problem, goal))
    return _from_a_solver(problem, goal)


def _from_a_solver(problem: Solvable, goal: Goal) -> Iterator[list[Solution]]:
    encoding = cast(Listable, best_encoding(problem, goal, literal=True)[1])
    with session(encoding.formula) as solver:
        while (reply := solver.solve()).satisfiable:
            solution = recheck(problem, goal, encoding.solution(solver.model(reply)))
            yield [solution]
            encoding.exclude(solution)


def _from_the_tree(instance: Instance, goal: Goal) -> Iterator[list[Solution]]:
    current().deadline.check()
    full = instance.completed()
    tree, names = Tree(full, goal.notion), full.roster.named(full.triples)
    for size in range(goal.least, min(goal.most, full.n) + 1):
        for rows in tree.stable(size, _BATCH):
            if len(rows) and (
                not are_submarriages(full, rows).all()
                or blocking_counts(full, rows, goal.notion).any()
            ):
                raise Fault("a listed solution failed its re-check")
            yield [tuple(map(names.__getitem__, row)) for row in rows.tolist()]
