"""The side of a search that covers every profile."""

from dataclasses import replace
from fractions import Fraction

from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_properties.search.exhausting import Attempt, exhaust, with_proof
from tristable_properties.search.exhaustion import is_within_reach
from tristable_properties.search.space import Space
from tristable_properties.search.standing import Standing

_SMALL_FORMULA_TRIPLES = 20


class Proofs:
    """Asks solvers whether the best example is extreme, and whether the bound can move a step.

    A question that stays open keeps its solver, and what that has learnt, for the next round.
    """

    def __init__(self, standing: Standing, renamed: bool, certify: bool) -> None:
        self._standing, self._renamed, self._certify = standing, renamed, certify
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
        standing = self._standing
        measure, space = standing.measure, standing.space
        if standing.is_settled:
            return []
        step = measure.milder(standing.bound, space.roster)
        questions = [(space, standing.reached)]
        if measure.is_beyond(step, standing.reached):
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
        standing, name = self._standing, self._standing.measure.name
        if (space, bound) not in self._attempts:
            # A conflict costs more in a larger formula, and more again in one that counts.
            size = max(1, space.roster.triple_count // _SMALL_FORMULA_TRIPLES)
            budget = conflicts // (size if name in ("unsolvable", "mss") else size**2)
            self._attempts[space, bound] = exhaust(name, space, bound, self._renamed, budget)
        outcome = next(self._attempts[space, bound])
        if isinstance(outcome, Instance) and space != standing.space:
            self._unprovable.add((space, bound))
        elif isinstance(outcome, Instance):
            standing.offer(outcome)
            if not standing.measure.is_beyond(standing.reached, bound):
                raise Fault(f"a solver's profile was to be beyond {bound}, and it is not")
        elif outcome is not None:
            standing.rule_out(with_proof(outcome) if self._certify else outcome)
