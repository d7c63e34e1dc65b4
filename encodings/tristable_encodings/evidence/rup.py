"""The proof checker. It reads DRAT, but accepts only steps that follow by unit propagation (RUP).

It is sound because of one invariant: between steps, every clause and every true literal that it
holds is true in each model of the formula. A clause is taken in only if assuming it false leads
to a conflict. To forget a clause, or to miss a propagation, cannot break that. So once the empty
clause is taken in, there is no model.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from tristable_model.deadline import Deadline
from tristable_model.errors import excerpt
from tristable_model.formats.files import without_gc


@without_gc()
def flaw_in(
    proof: str, clauses: Iterable[list[int]], variables: int, deadline: Deadline
) -> str | None:
    """Why a proof does not refute the clauses over the variables 1 to `variables`, or None.

    >>> flaw_in("1 0 0", [[1, 2], [1, -2], [-1, 2], [-1, -2]], 2, Deadline())
    >>> flaw_in("1 0 0", [[1, 2], [1, -2], [-1, 2]], 2, Deadline())
    'step 2 does not follow by unit propagation'
    """
    known = Consequences(variables)
    for number, clause in enumerate(clauses):
        if not number % 4096:
            deadline.check()
        known.add(clause)
    lemmas: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
    try:
        for number, (deleted, clause) in enumerate(_steps(proof, variables), 1):
            deadline.check()
            if deleted:  # only for speed, so the formula's own clauses can stay
                if copies := lemmas.get(key := tuple(sorted(clause))):
                    copies.pop().clear()
                if not copies:
                    lemmas.pop(key, None)
            elif not known.implies(clause):
                return f"step {number} does not follow by unit propagation"
            elif not clause:
                return None
            else:
                lemmas[tuple(sorted(clause))].append(known.add(clause))
    except _Unreadable as error:
        return str(error)
    return "it ends before the empty clause"


class _Unreadable(Exception):
    pass


def _steps(proof: str, variables: int) -> Iterator[tuple[bool, list[int]]]:
    """Each clause, and whether it is deleted. Lines that begin with c are comments."""
    deleted = False
    clause: list[int] = []
    for line in re.finditer(r"(?m)^(?!c).+", proof):
        for word in line[0].split():
            if word == "d" and not deleted and not clause:
                deleted = True
                continue
            try:
                literal = int(word)
            except ValueError:
                raise _Unreadable(f"it is not DRAT, at {excerpt(word)}") from None
            if abs(literal) > variables:
                raise _Unreadable(f"the formula has no variable {excerpt(abs(literal))}")
            if literal:
                clause.append(literal)
            else:
                yield deleted, clause
                deleted, clause = False, []


class Consequences:
    """What follows from the clauses so far. Lists are indexed by literal: -v is v from the end."""

    def __init__(self, variables: int) -> None:
        self._contradictory = False
        self._true = [False] * (2 * variables + 1)
        self._implied: list[list[int]] = [[] for _ in self._true]
        """What each literal implies by a clause of two."""
        self._watching: list[list[list[int]]] = [[] for _ in self._true]
        """The longer clauses that have the literal in one of their first two places."""

    def add(self, literals: list[int]) -> list[int]:
        """Take a clause as true. Emptying the list that is returned forgets a long one."""
        true, clause = self._true, []
        for literal in literals:
            if true[literal]:
                return []
            if not true[-literal]:
                clause.append(literal)
        if len(set(clause)) < len(clause):
            clause = list(dict.fromkeys(clause))
        if len(clause) > 2:
            self._watching[clause[0]].append(clause)
            self._watching[clause[1]].append(clause)
        elif len(clause) == 2:
            self._implied[-clause[0]].append(clause[1])
            self._implied[-clause[1]].append(clause[0])
        elif not clause or self._conflicts(clause[:]):
            self._contradictory = True
        return clause

    def implies(self, clause: list[int]) -> bool:
        true = self._true
        if self._contradictory or any(map(true.__getitem__, clause)):
            return True
        assumed = [-literal for literal in clause if not true[-literal]]
        conflict = self._conflicts(assumed)
        for literal in assumed:
            true[literal] = False
        return conflict

    def _conflicts(self, trail: list[int]) -> bool:  # noqa: C901, PLR0912
        """Make these open literals true, append all that they force, and tell if a clause fails.

        This is propagation with two watched literals. It is one function, since calls are slow.
        """
        true, implied, watching = self._true, self._implied, self._watching
        for literal in trail:
            if true[-literal]:
                return True
            true[literal] = True
        for literal in trail:
            for forced in implied[literal]:
                if not true[forced]:
                    if true[-forced]:
                        return True
                    true[forced] = True
                    trail.append(forced)
            false = -literal
            if not watching[false]:
                continue
            waiting = iter(watching[false])
            watching[false] = staying = []
            for clause in waiting:
                if not clause:
                    continue
                other = clause[0]
                if other == false:
                    other = clause[0] = clause[1]
                    clause[1] = false
                if true[other]:
                    staying.append(clause)
                    continue
                for place in range(2, len(clause)):
                    if not true[-clause[place]]:
                        clause[1], clause[place] = clause[place], false
                        watching[clause[1]].append(clause)
                        break
                else:  # all but `other` are false
                    staying.append(clause)
                    if true[-other]:
                        staying.extend(waiting)
                        return True
                    true[other] = True
                    trail.append(other)
        return False
