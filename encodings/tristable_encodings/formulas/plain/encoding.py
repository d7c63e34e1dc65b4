"""The way into the plain encoding."""

from typing import Protocol

from tristable_encodings.formulas.plain.formula import Formula
from tristable_encodings.formulas.plain.marriages import MarriageEncoding
from tristable_encodings.formulas.plain.matchings import MatchingEncoding
from tristable_model.arrays import Mask
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solution, Solvable


class Encoding(Protocol):
    """A formula, and the way from its models back to solutions."""

    formula: Formula

    def solution(self, model: Mask) -> Solution: ...


class Listable(Encoding, Protocol):
    """An encoding in which each solution can be ruled out, as every literal one allows."""

    def exclude(self, solution: Solution) -> None: ...


def encode(problem: Solvable, goal: Goal, *, excusable: bool = False) -> Encoding:
    """A formula that is satisfiable exactly when the goal can be met."""
    if isinstance(problem, Instance):
        return MarriageEncoding(problem, goal, excusable=excusable)
    return MatchingEncoding(problem, goal)
