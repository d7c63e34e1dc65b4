"""Meeting one goal. Whatever route finds a solution, the model checks it before it is returned."""

from tristable_encodings.engines.session import session
from tristable_encodings.plain.encoding import encode
from tristable_model.errors import Fault, InputError
from tristable_model.questions import Goal, Solution, Solvable


def rechecked(problem: Solvable, goal: Goal, solution: Solution) -> Solution:
    try:
        return goal.checked(problem, solution)
    except InputError as error:
        raise Fault(f"a solver's answer failed its re-check: {error}") from None


def find(problem: Solvable, goal: Goal) -> Solution | None:
    """A solution that meets the goal, or None if there is none. Raises `Undecided`."""
    encoding = encode(problem, goal)
    with session(encoding.formula) as solver:
        reply = solver.solve()
    if not reply.satisfiable:
        return None
    return rechecked(problem, goal, encoding.solution(solver.model(reply)))
