"""What a goal asks for, by name. Encodings and routes declare the features that they support."""

from typing import TypeAlias

from tristable_model.instance import Instance
from tristable_model.questions.functions import Function
from tristable_model.questions.goals import Goal
from tristable_model.questions.problems import Solvable, full_size

Features: TypeAlias = frozenset[str]

PREFERENCES = frozenset({"3gsm", "3psa", "cyclic"})
STABILITIES = frozenset({"weak", "strong", "super"})
SIZES = frozenset({"submarriages", "single blockers"})
RESTRICTIONS = frozenset({"force", "forbid", "egalitarian", "regret", "sex-equal"})


def features_of(problem: Solvable, goal: Goal) -> Features:
    """The kind of problem, the notion of stability, and each way in which the goal is unusual.

    >>> from tristable_model.constructions.class_table import class_table
    >>> sorted(features_of(class_table(2), Goal(1, 1)))
    ['3gsm', 'submarriages', 'weak']
    """
    n = full_size(problem)
    # Every field counts, so that a new one is refused until an entry supports it.
    asked = dict(vars(goal))
    least, most, notion, bound = map(asked.pop, ("least", "most", "notion", "bound"))
    asked |= {
        problem.kind if isinstance(problem, Instance) else "3dm": True,
        notion.stability: True,
        "submarriages": not least == most == n,
        "single blockers": notion.blockers == "anyone" and least != n,
        "blocking triples": asked.pop("max_blocking"),
        "excluded solutions": asked.pop("excluded"),
    }
    if bound:
        asked["own cost" if isinstance(bound.measure, Function) else bound.measure] = True
    return frozenset(name for name, value in asked.items() if value)
