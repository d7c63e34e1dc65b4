"""The way into the restricted encoding."""

from tristable_encodings.formulas.plain.encoding import Encoding
from tristable_encodings.formulas.restricted.marriages import RestrictedEncoding
from tristable_encodings.formulas.restricted.matchings import RestrictedMatchingEncoding
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solvable


def encode(problem: Solvable, goal: Goal, *, excusable: bool = False) -> Encoding | None:
    """None for a goal without restrictions, which is the plain encoding's."""
    if not goal.is_restricted:
        return None
    if isinstance(problem, Instance):
        return RestrictedEncoding(problem, goal, excusable=excusable)
    return RestrictedMatchingEncoding(problem, goal)
