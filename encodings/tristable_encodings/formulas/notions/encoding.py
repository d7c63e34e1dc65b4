"""The way into the encoding: the formula of a marriage, joined with the clauses of functions."""

from dataclasses import replace
from math import gcd
from typing import cast

import numpy as np

from tristable_encodings.formulas.notions.definition import Definition, choices_of, rungs_of
from tristable_encodings.formulas.pairs.encoding import every_option, on_graph
from tristable_encodings.formulas.plain.counting import require_between
from tristable_encodings.formulas.plain.encoding import Listable
from tristable_encodings.formulas.plain.formula import TRUE, is_true
from tristable_encodings.formulas.restricted import binary
from tristable_encodings.formulas.restricted.marriages import RestrictedEncoding
from tristable_model.arrays import Ints, Mask
from tristable_model.errors import InputError
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Bound, Function, Goal, Solution

_Option = tuple[int, int, int]
"""The place of a term, an amount by which it may fall short, and the literal that it does."""


def encode(instance: Instance, goal: Goal) -> "NotionEncoding | None":
    """None for a goal without functions, which is another encoding's."""
    target = goal.bound if goal.bound and isinstance(goal.bound.measure, Function) else None
    if not goal.where and not target:
        return None
    built_in = replace(goal, where=None, bound=None if target else goal.bound)
    return NotionEncoding(instance.completed(), built_in, goal.where, target)


def _marriage_with_atoms(full: Instance, goal: Goal) -> tuple[Listable, Ints]:
    """The formula without the functions, and its literal for each atom of `UnknownMarriage`."""
    if isinstance(full, CyclicInstance):
        pairs = on_graph(full, every_option(full), goal)
        pairs.add_paths_and_triangles()
        held = pairs.held(*choices_of(full).T)
        return pairs, np.append(pairs.holds.at_least(*rungs_of(full)), held)
    triples = RestrictedEncoding(full, goal)
    return triples, np.append(triples.holds.at_least(*rungs_of(full)), triples.chosen)


class NotionEncoding:
    def __init__(
        self, full: Instance, built_in: Goal, where: Function | None, target: Bound | None
    ) -> None:
        self._marriage, self._atoms = _marriage_with_atoms(full, built_in)
        self.formula, self.exclude = self._marriage.formula, self._marriage.exclude
        self._where, self._target = where, target
        if where:
            self._add(cast(Definition, where.known))
        if target:
            number = cast(Definition, cast(Function, target.measure).known)
            image = self._add(number).tolist()
            self._offset = number.offset
            self._terms = [[(w, image[literal]) for w, literal in term] for term in number.terms]
            ideal = number.most if target.step > 0 else number.least
            self._limit_shortfall(target.step, target.step * (ideal - target.value))

    def _add(self, definition: Definition) -> Ints:
        """Adds its clauses, and returns what each of its literals has become."""
        formula, clauses = self.formula, definition.clauses
        gates = formula.variables(clauses.variable_count - TRUE - len(self._atoms))
        image = np.concatenate([[0, TRUE], self._atoms, gates]).astype(np.int32)
        image = np.append(image, -image[:0:-1])  # -v counts from the end
        formula.add_block(image[clauses.literals()], clauses.clause_count)
        return image

    def _limit_shortfall(self, step: int, budget: int) -> None:
        """The amounts by which the terms fall short of their best weights add up to the budget."""
        formula = self.formula
        if budget < 0:
            formula.add_clause([])
            return
        options: list[_Option] = []
        for place, term in enumerate(self._terms):
            best, _ = term[-1] if step > 0 else term[0]
            options += [(place, abs(best - weight), literal) for weight, literal in term]
        formula.add_clauses([-literal for _, amount, literal in options if amount > budget])
        options = [option for option in options if option[1] <= budget]
        amounts = {amount for _, amount, _ in options} - {0}
        if len(amounts) == 1:
            short = np.array([literal for _, amount, literal in options if amount])
            require_between(formula, short, 0, budget // max(amounts))
        elif amounts:
            self._limit_in_binary(options, budget)

    def _limit_in_binary(self, options: list[_Option], budget: int) -> None:
        formula, terms = self.formula, len(self._terms)
        amounts = {amount for _, amount, _ in options}
        unit = gcd(*amounts)
        width = (max(amounts) // unit).bit_length()
        formula.reserve(100 * terms * width + 3 * len(options) * width)
        bits = formula.variables(terms * width).reshape(terms, width)
        places, literals = np.array([(place, literal) for place, _, literal in options]).T
        for bit in range(width):
            signs = np.array([1 if amount // unit >> bit & 1 else -1 for _, amount, _ in options])
            formula.add_clauses(-literals, signs * bits[places, bit])
        total = binary.total(formula, bits)
        binary.require_at_most(formula, total, binary.constant(budget // unit))

    def solution(self, model: Mask) -> Solution:
        """Plain code must find of it what the clauses say."""
        solution = self._marriage.solution(model)
        if self._where:
            _confirm(self._where, solution, True)
        if self._target:
            options = [option for term in self._terms for option in term]
            are_true = is_true(np.array([literal for _, literal in options], dtype=int), model)
            total = sum(options[place][0] for place in np.flatnonzero(are_true))
            _confirm(cast(Function, self._target.measure), solution, self._offset + total)
        return solution


def _confirm(function: Function, solution: Solution, value: int) -> None:
    if function.known.value(solution) != value:
        mend = "it must say the same each time, and depend on m only through its conditions"
        cause = f"plain code and the solver disagree about {function.name}; {mend}"
        raise InputError(cause, file=function.file)
