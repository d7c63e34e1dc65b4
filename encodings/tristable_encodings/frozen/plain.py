"""`plain/1`: stable submarriages as a formula of size O(n³), and 3DM matchings.

There is one variable for each stored triple: it is a family. Triples that nobody lists get none.
Instead a player may be *left over*: married at the bottom of their list. Leftover players are put
into families in any way afterwards, which can only please them more and so unblock triples.
"""

from typing import Protocol

import numpy as np

from tristable_encodings.cnf.counting import require_between, unary_count
from tristable_encodings.cnf.formula import FALSE, Formula, is_true
from tristable_encodings.cnf.ladder import Ladder
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solution, Solvable, spelt
from tristable_model.sources import ThreeDM
from tristable_model.stability import Notion, submarriage
from tristable_model.words import spell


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


def needs_every_triple(instance: Instance, goal: Goal) -> bool:
    """Leftovers hide which family a player has; listing and counting super-blockers need it."""
    if instance.roster.spare and goal.notion.stability != "weak":
        return True  # a single and two leftovers could block
    return goal.excluded is not None or (goal.notion.stability == "super" and goal.max_blocking > 0)


def size_range(instance: Instance, goal: Goal) -> tuple[int, int]:
    """The sizes to encode. With leftovers there must be only one, to keep the groups level."""
    if not instance.has_unlisted_families:
        return goal.least, min(goal.most, instance.n)
    if goal.notion.blockers == "anyone":  # all triples are acceptable, so three singles block
        return max(goal.least, instance.n), min(goal.most, instance.n)
    return goal.least, min(goal.least, instance.n)  # a part of a stable submarriage is stable


class MarriageEncoding:
    def __init__(
        self, instance: Instance, goal: Goal, *, among: Mask | None = None, excusable: bool = False
    ) -> None:
        """Encode a goal.

        `among` limits the stored triples that may be families, so that "none" proves nothing.
        `excusable` gives each triple a selector variable in `excuses`, which lets it block.
        """
        self.instance = instance = (
            instance.completed() if needs_every_triple(instance, goal) else instance
        )
        self.formula = formula = Formula()
        least, most = size_range(instance, goal)
        roster, everyone = instance.roster, instance.roster.everyone

        self._candidates = instance.acceptable if among is None else instance.acceptable & among
        self.chosen = np.full(len(instance.triples), FALSE, dtype=np.int32)
        self.chosen[self._candidates] = formula.variables(int(self._candidates.sum()))
        leftovers = everyone if instance.has_unlisted_families else everyone[:0]
        self.left_over = formula.variables(len(leftovers))
        self.holds = holds = Ladder(
            formula,
            np.append(instance.triples[self._candidates], leftovers),
            np.append(instance.ranks[self._candidates], instance.last[leftovers]),
            np.append(np.repeat(self.chosen[self._candidates], 3), self.left_over),
            all_married=3 * least == len(everyone),
        )
        triples, names = instance.triples, roster.names
        formula.name(self.chosen, lambda: (f"family {spelt(t)}" for t in roster.named(triples)))
        formula.name(self.left_over, lambda: (f"left over {spell(names[p])}" for p in leftovers))
        for group in roster.groups:
            require_between(
                formula, holds.married(group), roster.quota * least, roster.quota * most
            )
        if len(leftovers) and roster.gendered:
            self._level_the_leftovers()
        if len(leftovers) and goal.notion.stability == "super":
            self._forbid_ties_at_the_bottom()

        self.rows = np.flatnonzero(instance.acceptable & _can_block(instance, goal.notion))
        """The stored triples that could block."""
        counted = excusable or goal.max_blocking > 0
        self.excuses = (
            formula.variables(len(self.rows)) if counted else np.full(len(self.rows), FALSE)
        )
        self._forbid_blocking(goal.notion)
        if goal.max_blocking:
            require_between(formula, self.excuses, 0, goal.max_blocking)
        for solution in goal.excluded or ():
            self.exclude(solution)

    @property
    def excusable(self) -> Ints:
        """The triple that each variable of `excuses` lets block."""
        return self.instance.triples[self.rows]

    def _forbid_blocking(self, notion: Notion) -> None:
        """No triple blocks, unless it is excused or has a member who may not block."""
        formula, holds, rows = self.formula, self.holds, self.rows
        members, ranks = self.instance.triples[rows].T, self.instance.ranks[rows].T
        exempt = [self.excuses, *(-holds.married(members) if notion.blockers == "married" else ())]
        if self.instance.is_valued:  # a single has 0, and is content against what is worth no more
            is_tempting = ranks < self.instance.single_ranks[members]
            exempt += list(np.where(is_tempting, FALSE, -holds.married(members)))
        if notion.stability == "weak":  # some member holds as good
            formula.add_clauses(*holds.at_least(members, ranks), *exempt)
        elif notion.stability == "super":  # some member holds better, or it is their family
            formula.add_clauses(*holds.better(members, ranks), self.chosen[rows], *exempt)
        else:  # some member holds better, or all three hold as good
            as_good = holds.at_least(members, ranks)
            formula.add_clauses(*holds.better(members, ranks), as_good, *exempt)

    def _level_the_leftovers(self) -> None:
        """If one gender has a leftover player, each has. This follows, but only by counting."""
        any_left = self.formula.variables(1)
        self.formula.add_clauses(-self.left_over, any_left)
        for group in self.instance.roster.groups:
            self.formula.add_clause(np.append(-any_left, self.left_over[group]))

    def _forbid_ties_at_the_bottom(self) -> None:
        """Players at the bottom of their lists span no triple, or are just one leftover family."""
        formula, roster, holds = self.formula, self.instance.roster, self.holds
        everyone = roster.everyone
        at_bottom = formula.variables(len(everyone))
        above = holds.better(everyone, self.instance.last)
        formula.add_clauses(-holds.married(everyone), above, at_bottom)
        counts = np.array(
            [unary_count(formula, at_bottom[g], roster.quota + 1) for g in roster.groups]
        )
        one_family = formula.variables(1)
        formula.add_clause(np.append(-counts[:, roster.quota], one_family))
        formula.add_clauses(-one_family, -counts[:, roster.quota + 1])
        formula.add_clauses(-one_family, -at_bottom, self.left_over)

    def exclude(self, solution: Solution) -> None:
        """Some family of this submarriage is missing, or someone else is married."""
        families = submarriage(self.instance, solution)
        others = np.setdiff1d(self.instance.roster.everyone, families)
        missing = -self.chosen[self.instance.rows_of(families)]
        self.formula.add_clause(np.append(missing, self.holds.married(others)))

    def solution(self, model: Mask) -> Solution:
        roster = self.instance.roster
        listed = self.instance.triples[is_true(self.chosen, model)]
        return roster.named(np.vstack([listed, roster.families_of(is_true(self.left_over, model))]))


def _can_block(instance: Instance, notion: Notion) -> Mask:
    """A married player gains strictly only from a triple that they list."""
    has_singles = instance.roster.spare or not instance.has_unlisted_families
    if notion.blockers == "anyone" and has_singles:
        return np.ones(len(instance.triples), dtype=bool)
    enough: Mask = instance.listed.sum(axis=1) >= notion.strict_members
    return enough


class MatchingEncoding:
    def __init__(self, problem: ThreeDM, goal: Goal) -> None:
        self.formula = formula = Formula()
        self._edges = sorted(set(problem.edges))
        self._chosen = formula.variables(len(self._edges))
        formula.name(self._chosen, lambda: ("edge {} {} {}".format(*edge) for edge in self._edges))
        elements = as_triples(self._edges) + np.arange(3) * problem.m
        taken = np.repeat(self._chosen, 3)
        covers = Ladder(formula, elements, np.zeros_like(elements), taken, all_married=False)
        # One part would do; all three spare the solver a pigeonhole argument.
        for part in elements.T:
            require_between(formula, covers.married(np.unique(part)), goal.least, goal.most)
        for solution in goal.excluded or ():
            self.exclude(solution)

    def exclude(self, solution: Solution) -> None:
        inside = np.array([edge in solution for edge in self._edges], dtype=bool)
        self.formula.add_clause(np.where(inside, -self._chosen, self._chosen))

    def solution(self, model: Mask) -> Solution:
        return tuple(self._edges[i] for i in np.flatnonzero(is_true(self._chosen, model)))
