"""When an encoding is worth using. Nothing here bears on what is true, or on replay."""

from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Function, Goal, Solvable

SMALL = 600
"""Up to this many triples, nothing is quicker than a literal formula."""
_CYCLIC_AS_TRIPLES = 40
_LARGEST_FOR_COUNTING = 500


def is_small(problem: Solvable) -> bool:
    return not isinstance(problem, Instance) or problem.roster.triple_count <= SMALL


def suits_pruning(problem: Solvable, _: Goal) -> bool:
    """Whether the lists are short."""
    if not isinstance(problem, Instance) or is_small(problem):
        return False
    return 4 * problem.acceptable_count < problem.roster.triple_count


def suits_blocks(problem: Solvable, _: Goal) -> bool:
    if not isinstance(problem, Instance) or is_small(problem):
        return False
    if problem.n > (_CYCLIC_AS_TRIPLES if problem.kind == "cyclic" else _LARGEST_FOR_COUNTING):
        return False
    from tristable_encodings.formulas.blocks.encoding import blocks_of

    return blocks_of(problem) is not None


def suits_pairs(problem: Solvable, goal: Goal) -> bool:
    """Always, but for costs on small and unlike lists, where a ceiling leaves few triples."""
    has_ceiling = goal.bound and not isinstance(goal.bound.measure, Function)
    if not isinstance(problem, CyclicInstance) or not has_ceiling:
        return isinstance(problem, CyclicInstance)
    from tristable_encodings.formulas.pairs.graph import PairGraph

    return problem.n > _CYCLIC_AS_TRIPLES or PairGraph.of(problem).are_alike
