"""What a marriage costs: by the measures of Cseh et al., whose ranks count from 0, or a user's."""

from typing import Literal, TypeAlias

from tristable_model.instance import Instance
from tristable_model.questions.functions import Function
from tristable_model.questions.problems import Solution
from tristable_model.stability import held_ranks, submarriage

Cost: TypeAlias = Literal["egalitarian", "regret", "sex-equal"]

_NAMES = {"egalitarian": "egalitarian cost", "regret": "regret", "sex-equal": "sex-equality cost"}


def name_of(measure: Cost | Function) -> str:
    return measure.name if isinstance(measure, Function) else _NAMES[measure]


def cost_of(instance: Instance, marriage: Solution, measure: Cost | Function) -> int:
    """The sum of all ranks, the worst rank, or |A - B| + |B - D| + |D - A| for the groups' sums.

    >>> from tristable_model.constructions.class_table import class_table
    >>> cost_of(class_table(2), [("a1", "b1", "d1"), ("a2", "b2", "d2")], "regret")
    2
    """
    if isinstance(measure, Function):
        return measure.known.value(marriage)
    held = held_ranks(instance, submarriage(instance, marriage))
    if measure == "egalitarian":
        return int(held.sum())
    if measure == "regret":
        return int(held.max(initial=0))
    a, b, d = (int(held[group].sum()) for group in instance.roster.groups)
    return abs(a - b) + abs(b - d) + abs(d - a)
