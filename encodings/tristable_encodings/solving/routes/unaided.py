"""Meeting a goal with no solver, where writing the formula would take longer."""

from collections.abc import Iterable, Iterator

import numpy as np

from tristable_encodings.settings import current
from tristable_encodings.solving.suitability import is_small
from tristable_model.algorithms.branching import Tree
from tristable_model.arrays import Ints
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal, Solution
from tristable_model.questions.goals import PREFERENCES, SIZES, STABILITIES
from tristable_model.stability import Blocking

SUPPORTS = PREFERENCES | STABILITIES | SIZES | {"spare players"}

_TINY = 125  # triples: n = 5, or 9 players of 3PSA
_NODES_AT_ONCE = 64  # few, since the first solution is enough


def is_tiny(instance: Instance, _: Goal) -> bool:
    """Whether to do without a solver. Whoever names an engine gets that engine."""
    return 0 < instance.roster.triple_count <= _TINY and current().engine == "auto"


def search_the_tree(instance: Instance, goal: Goal) -> Solution | None:
    """Builds submarriages family by family, and drops those that are already blocked."""
    full, deadline = instance.completed(), current().deadline
    for size in reversed(range(goal.least, min(goal.most, full.n) + 1)):
        for batch in Tree(full, goal.notion).stable(size, _NODES_AT_ONCE):
            deadline.check()
            if len(batch):
                return full.roster.named(full.triples[batch[0]])
    deadline.check()
    return None


def is_mostly_unlisted(instance: Instance, _: Goal) -> bool:
    if is_small(instance) or instance.unlisted != "last":
        return False
    if isinstance(instance, CyclicInstance):
        return instance.is_sparse
    return instance.stored_count < instance.n


def try_any_marriage(instance: Instance, goal: Goal) -> Iterator[Solution]:
    """Where nearly everything is tied last, the players in their order are often stable."""
    families = instance.roster.families_of(np.full(len(instance.names), instance.is_complete))
    return solutions_among([families], instance, goal)


def solutions_among(guessed: Iterable[Ints], instance: Instance, goal: Goal) -> Iterator[Solution]:
    for guess in guessed:
        families = guess[: goal.most]
        large_enough = len(families) >= goal.least
        if large_enough and Blocking(instance, families, goal.notion).count <= goal.max_blocking:
            yield instance.roster.named(families)
