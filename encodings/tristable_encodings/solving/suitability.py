"""Which encoding to use. Nothing here bears on what is true, or on replay."""

from collections.abc import Callable

import numpy as np

from tristable_encodings.frozen.blocks import blocks_of
from tristable_encodings.frozen.pair_graph import PairGraph
from tristable_encodings.frozen.plain import Encoding
from tristable_encodings.frozen.versions import BLOCKS, ENCODINGS, PAIRS, PRUNED, Version
from tristable_model.errors import Fault, InputError
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Function, Goal, Solvable
from tristable_model.questions.goals import features_of

# Round figures, not tuned closely: near each of them either choice will do.
SMALL = 600  # triples, so n = 8: a literal formula is then solved at once
_CYCLIC_AS_TRIPLES = 40  # the largest n at which cyclic lists are worth writing out as triples
_LARGEST_FOR_BLOCKS = 500  # n; their unary counters grow with its square
_ALIKE = 0.72  # the share of a master list's spread of mean ranks that lists must have


def best_version(problem: Solvable, goal: Goal, *, literal: bool = False) -> Version:
    """The first version that supports the goal and suits the problem.

    A `literal` one rests on no argument, and so can also list solutions and excuse triples.
    """
    asked = features_of(problem, goal)
    for version in ENCODINGS.values():
        if version.cuts_lists or (literal and version.argument) or not asked <= version.supports:
            continue
        if version not in _SUITS or _SUITS[version](problem, goal):
            return version
    nearest = min((each.unsupported(problem, goal) for each in ENCODINGS.values()), key=len)
    raise InputError(f"no encoding supports {' and '.join(nearest)} in such a question")


def best_encoding(
    problem: Solvable, goal: Goal, *, literal: bool = False, **options: bool
) -> tuple[Version, Encoding]:
    """The best version, with its formula, which has a model exactly if the goal can be met."""
    version = best_version(problem, goal, literal=literal)
    if (encoding := version.encode(problem, goal, **options)) is None:
        raise Fault(f"{version.name} was chosen for a goal that it cannot encode")
    return version, encoding


def is_small(problem: Solvable) -> bool:
    return not isinstance(problem, Instance) or problem.roster.triple_count <= SMALL


def suits_pruning(problem: Solvable, _: Goal) -> bool:
    """Whether the lists are short: under a quarter of all triples are acceptable."""
    if not isinstance(problem, Instance) or is_small(problem):
        return False
    return 4 * problem.acceptable_count < problem.roster.triple_count


def suits_blocks(problem: Solvable, _: Goal) -> bool:
    if not isinstance(problem, Instance) or is_small(problem):
        return False
    largest = _CYCLIC_AS_TRIPLES if problem.kind == "cyclic" else _LARGEST_FOR_BLOCKS
    return problem.n <= largest and blocks_of(problem) is not None


def suits_pairs(problem: Solvable, goal: Goal) -> bool:
    """All cyclic lists, but for costs on small and unlike ones: a ceiling leaves few triples."""
    if not isinstance(problem, CyclicInstance):
        return False
    if goal.bound is None or isinstance(goal.bound.measure, Function):
        return True
    return problem.n > _CYCLIC_AS_TRIPLES or are_alike(PairGraph.of(problem))


def are_alike(graph: PairGraph) -> bool:
    """Whether the lists are near master lists, in which the mean ranks would be 0 to n - 1."""
    return graph.n > 0 and graph.mean_ranks.std() > _ALIKE * np.arange(graph.n).std()


_SUITS: dict[Version, Callable[[Solvable, Goal], bool]] = {
    BLOCKS: suits_blocks,
    PAIRS: suits_pairs,
    PRUNED: suits_pruning,
}
"""The other versions suit every goal that they support."""
