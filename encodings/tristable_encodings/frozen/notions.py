"""`notions/1`: the formula of a marriage, joined with the clauses of a user's functions.

Witnesses name a function by a digest of its clauses, so those are frozen too.
"""

import hashlib
import traceback
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from math import gcd
from pathlib import Path
from typing import Any, TypeAlias, cast

import numpy as np

from tristable_encodings.cnf import binary
from tristable_encodings.cnf.counting import require_between
from tristable_encodings.cnf.formula import FALSE, TRUE, Formula, is_true
from tristable_encodings.frozen.circuit_clauses import require
from tristable_encodings.frozen.pairs import every_option, on_graph
from tristable_encodings.frozen.plain import Listable
from tristable_encodings.frozen.restricted import RestrictedEncoding
from tristable_encodings.logic.circuit import Circuit, Sum, TooLarge
from tristable_encodings.logic.lists import KnownLists, Triple
from tristable_encodings.logic.profile import Marriage, Profile
from tristable_encodings.logic.statements import said_by, sum_of
from tristable_model.arrays import Ints, Mask
from tristable_model.deadline import Deadline, heeding_interruptions
from tristable_model.errors import InputError, Undecided
from tristable_model.formats.files import without_gc
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Bound, Function, Goal, Solution
from tristable_model.questions.goals import Code, source_of
from tristable_model.stability import Notion

Term: TypeAlias = list[tuple[int, int]]
"""Weights with their literals, of which exactly one is true."""

_Option = tuple[int, int, int]
"""The place of a term, an amount by which it may fall short, and the literal that it does."""


def rungs_of(full: Instance) -> tuple[Ints, Ints]:
    """Each player with each of their ranks, down to that of what they do not list."""
    players = np.repeat(full.roster.everyone, full.last + 1)
    return players, np.arange(len(players)) - np.searchsorted(players, players)


def choices_of(full: Instance) -> Ints:
    """What a marriage is made of, as rows of players: triples, or for cyclic lists pairs."""
    if isinstance(full, CyclicInstance):
        return np.column_stack([full.pairs.player, full.pairs.partner])
    return full.triples


class UnknownMarriage(Marriage):
    """The `m` that `solve` gives. Its conditions are gates over these atoms, in this order.

    | Atom                | Means                                                  |
    |---------------------|--------------------------------------------------------|
    | one of `rungs_of`   | the player has a family of this rank or a better one   |
    | one of `choices_of` | these players are in one family                        |

    They mean the same at every size and under every option, so a function runs only once.
    """

    def __init__(self, instance: Instance, deadline: Deadline) -> None:
        full = instance.completed()
        self._choices = choices_of(full)
        firsts = TRUE + 1 + np.append(0, np.cumsum(full.last + 1))
        self._first_rungs: list[int] = firsts.tolist()
        self.circuit = Circuit(self._first_rungs[-1] - 1 + len(self._choices))
        self.lists = KnownLists(instance, self.circuit, deadline)
        super().__init__(self.lists)
        self._last: list[int] = instance.last.tolist()
        self._is_short = instance.unlisted == "unacceptable"
        self._atoms_with: dict[int, dict[int, list[int]]] = {}
        self.rivals: dict[int, tuple[int, ...]] = {}
        """Of the literals that have the same value here, no two can be true."""

    @cached_property
    def _seats(self) -> tuple[Ints, Ints]:
        """The rows of the choices, by player, and where those of each player start."""
        order = np.argsort(self._choices.ravel(), kind="stable")
        starts = np.searchsorted(self._choices.ravel()[order], np.arange(len(self._last) + 1))
        return order // self._choices.shape[1], starts

    def _shared(self, player: int, partner: int) -> list[int]:
        """The atoms of the choices that have both players."""
        if player not in self._atoms_with:
            rows, starts = self._seats
            own = rows[starts[player] : starts[player + 1]]
            atoms = self._atoms_with[player] = {}
            for row, members in zip(own.tolist(), self._choices[own].tolist(), strict=True):
                for member in members:
                    atoms.setdefault(member, []).append(self._first_rungs[-1] + row)
        return self._atoms_with[player].get(partner, [])

    def _married(self, player: int) -> int:
        return self._first_rungs[player] + self._last[player]

    def _has(self, players: tuple[int, ...]) -> int:
        first, *others = players
        if not others:
            return self._married(first)
        roster, circuit = self.lists.roster, self.circuit
        shared = [self._shared(first, other) for other in others]
        if self._choices.shape[1] == 2:
            literal = circuit.all_of(map(circuit.any_of, shared))
        else:
            literal = circuit.any_of(set(shared[0]).intersection(*shared))
        if literal != FALSE and (roster.gendered or len(others) == 2):
            key = (first, len(others), others[0] // roster.n if roster.gendered else 0)
            self.rivals[literal] = min(key, self.rivals.get(literal, key))
        return literal

    def _gains(self, player: int, triple: Triple) -> int:
        rank = self.lists.rank(player, triple)
        if self._is_short and rank == self._last[player]:
            return FALSE
        holds_worse = -(self._first_rungs[player] + rank)
        if self.lists.beats_single(player, triple) == FALSE:
            return self.circuit.all_of([holds_worse, self._married(player)])
        return holds_worse

    def _loses(self, player: int, triple: Triple) -> int:
        rank = self.lists.rank(player, triple)
        if self._is_short and rank == self._last[player]:
            return TRUE
        holds_better = self._first_rungs[player] + rank - 1 if rank else FALSE
        if self.lists.loses_to_single(player, triple) == TRUE:
            return self.circuit.any_of([holds_better, -self._married(player)])
        return holds_better

    def _blocks(self, triple: Triple, notion: Notion) -> int:
        gains = [self._gains(player, triple) for player in triple]
        if notion.stability == "weak":
            needs = gains
        else:
            needs = [-self._loses(player, triple) for player in triple]
            is_strong = notion.stability == "strong"
            needs.append(self.circuit.any_of(gains) if is_strong else -self._has(triple))
        if notion.blockers == "married":
            needs += map(self._married, triple)
        return self.circuit.all_of(needs)


class Definition:
    """The function runs once on the unknown marriage, so later changes to its state are harmless.

    `clauses` has the atoms of `UnknownMarriage` as its first variables. For a condition they say
    that it holds. For a number they define the literals in `terms`: the number is `offset` plus,
    from each term, the weight of its one true literal.
    """

    @without_gc()
    def __init__(self, code: Code, instance: Instance, deadline: Deadline, is_number: bool) -> None:
        self._code, self._is_number = code, is_number
        self._lists = KnownLists(instance, deadline=deadline)
        self._plain = Profile(self._lists)
        self._values: dict[frozenset[object], int] = {}
        m = UnknownMarriage(instance, deadline)
        root, self.offset = TRUE, 0
        terms: list[Term] = []
        p = Profile(m.lists)
        with heeding_interruptions(), _blaming(code):
            if is_number:
                self.offset, terms = _as_terms(sum_of(code, m.lists, p, m), m)
            else:
                root = said_by(code, m.lists, p, m).literal
        self.clauses = Formula()
        self.clauses.variables(m.circuit.last_atom - TRUE)
        kept = {sign * literal for term in terms for _, literal in term for sign in (1, -1)}
        literals = require(m.circuit, root, self.clauses, kept)
        self.terms = sorted(sorted((w, literals[each]) for w, each in term) for term in terms)
        self.least = self.offset + sum(term[0][0] for term in self.terms)
        self.most = self.offset + sum(term[-1][0] for term in self.terms)

    def digest(self) -> str:
        weights = (f"{weight:x} {literal}" for term in self.terms for weight, literal in term)
        text = " ".join([self.clauses.digest(), f"{self.offset:x}", *weights])
        return hashlib.sha256(text.encode()).hexdigest()

    def value(self, solution: Solution) -> int:
        """Runs the function on known families, with no solver. A condition gives 1 or 0."""
        if (key := frozenset(solution)) not in self._values:
            lists, p = self._lists, self._plain
            with without_gc(), heeding_interruptions(), _blaming(self._code):
                m = p.marriage(solution)
                if self._is_number:
                    self._values[key] = sum_of(self._code, lists, p, m).offset
                else:
                    self._values[key] = said_by(self._code, lists, p, m).literal == TRUE
        return self._values[key]

    def __getstate__(self) -> dict[str, Any]:
        """A copy keeps the clauses and the values so far. The function may not be picklable."""
        return vars(self) | {"_code": None, "_lists": None, "_plain": None}


def _as_terms(total: Sum, m: UnknownMarriage) -> tuple[int, list[Term]]:
    """Gathers the literals that exclude each other, such as the families of one player.

    That leaves far fewer numbers to add, and gives far closer bounds.
    """
    offset, groups = total.offset, defaultdict(list)
    for literal, weight in total.weights.items():
        if -literal in m.rivals:
            offset += weight
            groups[m.rivals[-literal]].append((-weight, -literal))
        else:
            groups[m.rivals.get(literal, (literal,))].append((weight, literal))
    terms = list(groups.values())
    for term in terms:
        term.append((0, -m.circuit.any_of(literal for _, literal in term)))
    return offset, terms


@contextmanager
def _blaming(code: Code) -> Iterator[None]:
    """Makes an exception in a function an input error, with its line."""
    try:
        yield
    except (TooLarge, Undecided, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        name, file, line = source_of(code)
        trace = error.__traceback__
        while trace and trace.tb_frame.f_code.co_filename != file:
            trace = trace.tb_next
        frames = traceback.extract_tb(trace)
        line = next((each.lineno for each in reversed(frames) if each.filename == file), line)
        is_advice = isinstance(error, InputError)
        cause = str(error) if is_advice else traceback.format_exception_only(error)[0].strip()
        error.__traceback__ = trace
        raise InputError(f"in {name}, {cause}", line, Path(file).name) from error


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
        binary.limit_total(formula, bits, budget // unit)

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
