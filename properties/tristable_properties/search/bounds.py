"""The side of a search that covers every profile: a solver is asked for one beyond a bound.

Where the submarriages are too many to list, they are added as they are needed: plain code finds
those that the solver's profile leaves unblocked, and the solver tries again.
"""

from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from tristable_encodings.evidence.answers import Proof
from tristable_encodings.frozen.profiles import ExtremeFormula, Quantity, demand
from tristable_encodings.solving.proofs import checked_proof
from tristable_encodings.solving.session import session
from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_model.space import Space
from tristable_properties.search.board import all_submarriages, board_of
from tristable_properties.search.quantities import STATED, is_within_reach
from tristable_properties.search.state import RefutedFormula, SearchState, as_conjecture

Attempt: TypeAlias = Generator[Instance | RefutedFormula | None, None, None]

_STATED_AT_MOST = 1_000
"""Up to so many submarriages, a bound is stated as a conjecture. With more, `profiles/1` is faster,
because its symmetry breaking also exchanges men and dogs."""

# Round figures. They trade a large formula against many calls of the solver.
LISTED_AT_MOST = 2_500  # with more submarriages, they are added as they are needed
_ADDED_AT_ONCE = 32
_CONFLICTS_PER_REFINEMENT = 500  # so that a budget of conflicts also ends a run of easy models
_SMALL_FORMULA_TRIPLES = 20  # beyond these, a conflict counts as dearer
_LARGEST_BUDGET = 2**30  # solvers take a 32-bit number


def solve_beyond(
    quantity: Quantity, space: Space, bound: Fraction, renamed: bool, conflicts: int
) -> Attempt:
    """Asks a solver for a profile beyond the bound, and yields it or the refuted formula.

    Until then it yields None whenever its budget of conflicts is spent, and doubles the budget.
    """
    board = board_of(space.roster)
    size, least = demand(quantity, space.n, bound) or (0, 0)
    demands = space.roster.count_submarriages(size) * least
    is_lazy = demands > LISTED_AT_MOST
    rows = np.zeros((0, size), dtype=np.intp)  # the submarriages that the formula has blocked
    is_stated = quantity in STATED and renamed and not is_lazy and demands <= _STATED_AT_MOST
    if is_stated:
        stated = as_conjecture(quantity, space, bound)
        formula, read = stated.formula, stated.lists.instance
    else:
        extreme = ExtremeFormula(quantity, space.roster, space.consistent, bound, renamed)
        formula, read = extreme.formula, extreme.preferences.instance
        if size and not is_lazy:
            rows = all_submarriages(board, size)
            extreme.block(board.triples[rows])
    with session(formula) as solver:
        while True:
            for _ in range(1 + conflicts // _CONFLICTS_PER_REFINEMENT):
                reply = solver.solve(conflicts=conflicts)
                if not reply.satisfiable:
                    break
                instance = read(solver.model(reply))
                short = rows[:0]
                if is_lazy:
                    stable_sets = board.stable_sets_of(instance)
                    short = board.lightly_blocked(stable_sets, size, least, _ADDED_AT_ONCE)
                if not len(short):
                    yield instance
                    return
                extreme.block(board.triples[short])
                rows = np.vstack([rows, short])
            if reply.satisfiable is False:
                blocked = None if is_stated else board.triples[rows]
                yield RefutedFormula(quantity, space, bound, renamed, blocked)
                return
            yield None
            conflicts = min(2 * conflicts, _LARGEST_BUDGET)


def add_proof(refuted: RefutedFormula) -> RefutedFormula:
    """Solve the finished formula once more, this time for a DRAT proof."""
    return replace(refuted, proof=Proof(checked_proof(refuted.formula()), refuted.encoding))


class BoundProver:
    """Asks solvers whether the best example is extreme, and whether the bound can move a step.

    A question that stays open keeps its solver, and what that has learnt, for the next round.
    """

    def __init__(self, state: SearchState, renamed: bool, certify: bool) -> None:
        self._state, self._renamed, self._certify = state, renamed, certify
        self._attempts: dict[tuple[Space, Fraction], Attempt] = {}
        self._unprovable: set[tuple[Space, Fraction]] = set()

    def improve(self, conflicts: int) -> None:
        asked = set()
        while fresh := [each for each in self._questions() if each not in asked]:
            asked.add(fresh[0])
            self._ask(*fresh[0], conflicts)
            for stale in self._attempts.keys() - set(self._questions()):
                self._attempts.pop(stale).close()

    def close(self) -> None:
        while self._attempts:
            self._attempts.popitem()[1].close()

    def _questions(self) -> list[tuple[Space, Fraction]]:
        state = self._state
        measure, space = state.measure, state.space
        if state.is_settled:
            return []
        step = measure.milder(state.bound, space.roster)
        questions = [(space, state.reached)]
        if measure.is_beyond(step, state.reached):
            questions.append((space, step))
        if measure.name == "mss" and step + 1 < space.n:
            # A stable submarriage of some of the players is one of them all.
            questions = [(replace(space, n=int(step) + 1), step), *questions[:1]]
        return [
            each
            for each in questions
            if is_within_reach(measure.name, each[0]) and each not in self._unprovable
        ]

    def _ask(self, space: Space, bound: Fraction, conflicts: int) -> None:
        state, name = self._state, self._state.measure.name
        if (space, bound) not in self._attempts:
            # A conflict costs more in a larger formula, and more again in one that counts.
            size = max(1, space.roster.triple_count // _SMALL_FORMULA_TRIPLES)
            budget = conflicts // (size if name in STATED else size**2)
            self._attempts[space, bound] = solve_beyond(name, space, bound, self._renamed, budget)
        outcome = next(self._attempts[space, bound])
        if isinstance(outcome, Instance) and space != state.space:
            self._unprovable.add((space, bound))
        elif isinstance(outcome, Instance):
            state.offer(outcome)
            if not state.measure.is_beyond(state.reached, bound):
                raise Fault(f"a solver's profile was to be beyond {bound}, and it is not")
        elif outcome is not None:
            state.rule_out(add_proof(outcome) if self._certify else outcome)
