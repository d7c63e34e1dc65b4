"""Quantities and domains that only the built-in statements need.

Statements may import no machinery, so they take `solve` and the conditions on `p` from here.
"""

from tristable_encodings.logic.conditions import Condition, all_of, count_of
from tristable_encodings.logic.profile import Profile
from tristable_encodings.solving.solve import solve
from tristable_model.errors import Fault
from tristable_model.questions import Solvable

__all__ = ["Condition", "Profile", "all_of", "confirm", "count_of", "one_in", "solve"]


def confirm(fact: object, otherwise: str) -> None:
    """Checks tristable's own work. A failure is a `Fault`, and refutes no statement."""
    if not fact:
        raise Fault(otherwise)


def one_in(count: int, problem: Solvable) -> bool:
    """Selects one problem in `count` for a slow cross-check, the same ones in every run."""
    return int(problem.fingerprint, 16) % count == 0
