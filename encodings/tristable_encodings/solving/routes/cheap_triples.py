"""Marriages under restrictions, sought first among the triples that are cheap for their members.

Stable marriages lie thickest there. A guess can only find; "none" comes from the whole formula.
"""

from collections.abc import Iterator

import numpy as np

from tristable_encodings.frozen.restricted import Prices, RestrictedEncoding, candidates
from tristable_encodings.frozen.versions import RESTRICTED
from tristable_encodings.settings import current
from tristable_encodings.solving.session import decide, session
from tristable_encodings.solving.suitability import best_version, is_small
from tristable_model.arrays import Mask
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solution

# Round figures, which favour many short guesses over a few long ones.
_CONFLICTS = 3000
_TRIPLES_PER_GUESS = 100
_GUESSES_PER_TURN = 8  # of the whole formula
_WIDTHS = 15, 22, 22, 30  # triples for each family; they grow by one with each round of guesses


def suits(instance: Instance, goal: Goal) -> bool:
    if is_small(instance) or not goal.is_restricted or goal.least != instance.n:
        return False
    # A ceiling on the other costs leaves few triples by itself.
    has_many_triples = goal.bound is None or goal.bound.measure == "sex-equal"
    return has_many_triples and best_version(instance, goal) == RESTRICTED


def find(instance: Instance, goal: Goal) -> Solution | None:
    """Now and then the whole formula has a turn, in case it is easy."""
    full = instance.completed()
    whole = RestrictedEncoding(full, goal)
    with session(whole.formula) as solver:
        for number, among in enumerate(_cheap_sets(full, goal)):
            solution = decide(RestrictedEncoding(full, goal, among=among), _CONFLICTS)
            if solution is not None:
                return solution
            has_a_turn = number % _GUESSES_PER_TURN == 1
            if has_a_turn and solver.solve(conflicts=_CONFLICTS).satisfiable is not None:
                break
        reply = solver.solve()
    return whole.solution(solver.model(reply)) if reply.satisfiable else None


def _cheap_sets(full: Instance, goal: Goal) -> Iterator[Mask]:
    """The triples of least excess, blurred by chance so that each guess is a new one."""
    allowed, rng = candidates(full, goal), np.random.default_rng(current().seed)
    excess = np.where(allowed, Prices.of(full, allowed).excess, np.inf)
    for number in range(int(allowed.sum()) // _TRIPLES_PER_GUESS):
        rounds, turn = divmod(number, len(_WIDTHS))
        count = full.n * (_WIDTHS[turn] + rounds)
        if 2 * count > allowed.sum():
            return
        blurred = excess + rng.random(len(excess)) * np.partition(excess, count)[count] * 2 / 3
        yield blurred <= np.partition(blurred, count)[count]
