"""What can be asked about an instance, what comes back, and the check of one against the other."""

from tristable_model.questions.answer import Answer, Status
from tristable_model.questions.goals import Bound, Code, Cost, Function, Goal, cost_of
from tristable_model.questions.objectives import Bounds, Maximized, Objective
from tristable_model.questions.problems import (
    Problem,
    Solution,
    Solvable,
    checked_solution,
    distinct_families,
    full_size,
    solvable,
    spelt,
)
from tristable_model.questions.question import Question, Size, require_flag

__all__ = [
    "Answer",
    "Bound",
    "Bounds",
    "Code",
    "Cost",
    "Function",
    "Goal",
    "Maximized",
    "Objective",
    "Problem",
    "Question",
    "Size",
    "Solution",
    "Solvable",
    "Status",
    "checked_solution",
    "cost_of",
    "distinct_families",
    "full_size",
    "require_flag",
    "solvable",
    "spelt",
]
