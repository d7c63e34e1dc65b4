"""What can be asked about an instance, what comes back, and the check of one against the other."""

# Every name that is imported here is exported.
# mypy: implicit-reexport
# ruff: noqa: F401
from tristable_model.questions.goals import Bound, Code, Cost, Function, Goal, cost_of
from tristable_model.questions.objectives import Bounds, Maximized, Objective
from tristable_model.questions.problems import (
    Answer,
    Problem,
    Solution,
    Solvable,
    Status,
    checked_solution,
    distinct_families,
    full_size,
    solvable,
)
from tristable_model.questions.question import Question, Size, require_flag
from tristable_model.words import spelt
