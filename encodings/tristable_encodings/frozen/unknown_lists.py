"""Unknown lists: an atom for each comparison that a player makes, and what ties them together."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import combinations, islice, permutations
from math import comb
from typing import Any

import numpy as np

from tristable_encodings.cnf.formula import FALSE, TRUE, Formula, is_true
from tristable_encodings.logic.circuit import MOST_LITERALS, Circuit, TooLarge
from tristable_encodings.logic.lists import Lists, Triple
from tristable_encodings.logic.unknowns import Bit, Unknown
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import UNLISTED, Instance, Unlisted
from tristable_model.roster import Roster, Submarriage, pair_count
from tristable_model.space import Space
from tristable_model.stability import Notion

_AT_ONCE = 2048  # submarriages in one table: a round figure, which changes memory and no clause


def require_lists_fit(space: Space) -> None:
    options = space.n if space.kind == "cyclic" else pair_count(space.kind, space.n)
    literals = 3 * space.n * comb(options, 3) * (18 if space.ties or space.short_lists else 6)
    if literals > MOST_LITERALS:
        raise TooLarge(f"at n = {space.n}, a formula about the lists alone", literals)


class UnknownLists(Lists):
    better: Ints
    """`better[player, i, j]` is the literal "the player prefers option i to option j"."""
    accepted: Ints
    """`accepted[player, i]` is the literal "the player accepts option i"."""

    def __init__(self, space: Space) -> None:
        require_lists_fit(space)
        roster = space.roster
        self.roster, self.triples = roster, roster.all_triples()
        players = np.arange(3 * roster.n)
        self.pairs = np.array([_partners(roster, player) for player in players.tolist()])
        """`pairs[player, i]` are the partners in option i. Cyclic lists rank the first."""
        self.places = np.zeros((len(players),) * 3, dtype=np.int64)
        """`places[player, y, z]` is the number of the option with the partners y and z."""
        first, second = np.moveaxis(self.pairs, 2, 0)
        for shift in range(roster.n if roster.kind == "cyclic" else 1):
            for pair in (first, second + shift), (second + shift, first):
                self.places[players[:, None], *pair] = np.arange(first.shape[1])
        self.options = self.options_in(self.triples)
        self._space, self.is_total = space, not (space.ties or space.short_lists)
        self.last_atom, shape = TRUE, self.pairs.shape[:2]
        self.better = np.array([self._comparisons(pairs) for pairs in self.pairs.tolist()])
        self.accepted = np.full(shape, TRUE)
        if space.short_lists:
            self.accepted += self.last_atom + np.arange(self.accepted.size).reshape(shape)
            self.last_atom += self.accepted.size
        self.circuit = Circuit(self.last_atom)
        self._not_blocking: dict[Notion, Callable[[int], int]] = {}
        self._rows = {tuple(triple): row for row, triple in enumerate(self.triples.tolist())}
        self.unknowns: dict[Unknown, list[int]] = {}
        """The bits of each unknown that has been named."""
        # Python's lists are quicker than arrays to read one entry at a time.
        self._better: list[list[list[int]]] = self.better.tolist()
        self._accepted: Any = self.accepted.tolist()
        self._triples: list[list[int]] = self.triples.tolist()
        self._options: list[list[int]] = self.options.tolist()

    def options_in(self, triples: Ints) -> Ints:
        """For each member of each triple, which of their options it is."""
        options: Ints = self.places[triples, triples[..., [1, 2, 0]], triples[..., [2, 0, 1]]]
        return options

    def by_option(self, values: Ints) -> Ints:
        """Values by triple and member, rearranged by player and option."""
        table = np.zeros(self.pairs.shape[:2], dtype=np.int64)
        table[self.triples, self.options] = values
        return table

    def prefers(self, player: int, one: Triple, other: Triple) -> int:
        return self.better.item(player, self._option(player, one), self._option(player, other))

    def accepts(self, player: int, triple: Triple) -> int:
        return int(self.accepted[player, self._option(player, triple)])

    def _option(self, player: int, triple: Triple) -> int:
        return self._options[self._rows[triple]][triple.index(player)]

    def bits(self, unknown: Unknown) -> list[int]:
        places = range(len(unknown.weights))
        self.circuit.is_extended = True
        self.unknowns[unknown] = [self.circuit.free(Bit(*unknown, place)) for place in places]
        return self.unknowns[unknown]

    def _comparisons(self, pairs: list[list[int]]) -> list[list[int]]:
        """Number one player's comparisons. Those that must be equal or opposite share an atom."""
        table = [[FALSE] * len(pairs) for _ in pairs]
        atoms: dict[object, int] = {}
        for i, j in permutations(range(len(pairs)), 2):
            x: object = i
            y: object = j
            if self._space.consistent:
                x, y = frozenset(pairs[i]) - set(pairs[j]), frozenset(pairs[j]) - set(pairs[i])
            if (x, y) not in atoms:
                atoms[x, y] = self.last_atom = self.last_atom + 1
                if self.is_total:
                    atoms[y, x] = -self.last_atom
            table[i][j] = atoms[x, y]
        return table

    def formula(self) -> Formula:
        """Build the clauses whose models are the space's profiles. They treat players alike."""
        formula, better, accepted = Formula(), self.better, self.accepted
        formula.variables(self.last_atom - TRUE)
        options = range(better.shape[1])
        if self.is_total:  # no cycle of three
            i, j, k = as_triples(list(combinations(options, 3))).T
            cycle = np.array([better[:, i, j], better[:, j, k], better[:, k, i]])
            formula.add_clauses(*np.hstack([cycle, -cycle]))
            return formula
        i, j, k = as_triples(list(permutations(options, 3))).T
        formula.add_clauses(-better[:, i, j], better[:, i, k], better[:, k, j])
        i, j = np.nonzero(~np.eye(len(options), dtype=bool))
        formula.add_clauses(-better[:, i, j], -better[:, j, i])
        formula.add_clauses(-better[:, i, j], accepted[:, i])
        formula.add_clauses(-accepted[:, i], accepted[:, j], better[:, i, j])
        if not self._space.ties:
            formula.add_clauses(-accepted[:, i], better[:, i, j], better[:, j, i])
        return formula

    def _situations(self, submarriages: list[Submarriage]) -> tuple[Ints, Ints]:
        """Return two tables, with a row for each submarriage.

        The first has a number for each triple, which codes the triple and what its members hold,
        or is -1 if it is a family. The second has the literals that the families are accepted.
        """
        families = np.array(submarriages, dtype=np.int64).reshape(len(submarriages), -1, 3)
        base, own = self.better.shape[1] + 1, self.options_in(families)
        each = np.arange(len(families))[:, None]
        held = np.full((len(families), 3 * self.roster.n), base - 1)
        held[each[..., None], families] = own
        keys = held[:, self.triples] @ [base**2, base, 1] + np.arange(len(self.triples)) * base**3
        keys[(held[:, self.triples] == self.options).all(axis=2)] = -1
        return keys, self.accepted[families, own].reshape(len(families), -1)

    def _does_not_block(self, notion: Notion, situation: int) -> int:
        if situation < 0:
            return TRUE
        better, accepted, circuit = self._better, self._accepted, self.circuit
        single = len(accepted[0])
        rest, third = divmod(situation, single + 1)
        rest, second = divmod(rest, single + 1)
        row, first = divmod(rest, single + 1)
        if notion.blockers == "married" and single in (first, second, third):
            return TRUE
        held = first, second, third
        members = list(zip(self._triples[row], self._options[row], held, strict=True))
        gains = [
            accepted[p][new] if old == single else better[p][new][old] for p, new, old in members
        ]
        if notion.stability == "weak":
            return -circuit.all_of(gains)
        willing = [accepted[p][new] for p, new, _ in members]
        willing += [-better[p][old][new] for p, new, old in members if old != single]
        # Where lists are total, the first of them who would change partners at all gains.
        if notion.stability == "strong" and not self.is_total:
            willing.append(circuit.any_of(gains))
        return -circuit.all_of(willing)

    def _not_blocking_under(self, notion: Notion) -> Callable[[int], int]:
        return self._not_blocking.setdefault(notion, cache(partial(self._does_not_block, notion)))

    def blocks(self, triple: Triple, families: Submarriage, notion: Notion) -> int:
        row = self._rows[triple]
        return -self._not_blocking_under(notion)(int(self._situations([families])[0][0, row]))

    def some_stable(self, submarriages: Iterable[Submarriage], notion: Notion) -> int:
        does_not_block = self._not_blocking_under(notion)
        stable, waiting = [], iter(submarriages)
        while some := list(islice(waiting, _AT_ONCE)):
            situations, acceptances = self._situations(some)
            for keys, accepted in zip(situations.tolist(), acceptances.tolist(), strict=True):
                stable.append(self.circuit.all_of([*map(does_not_block, keys), *accepted]))
        return self.circuit.any_of(stable)

    def instance(self, model: Mask) -> Instance:
        ranks = is_true(self.better, model).sum(axis=1)
        scores = np.where(is_true(self.accepted, model), ranks, UNLISTED)
        unlisted: Unlisted = "unacceptable" if self._space.short_lists else "last"
        return Instance.from_scores(
            self.roster, self.triples, scores[self.triples, self.options], unlisted
        )


def _partners(roster: Roster, player: int) -> list[tuple[int, ...]]:
    if roster.kind != "cyclic":
        return list(roster.pairs_of(player))
    ranked = roster.ranked_by(player)
    return [(other, roster.ranked_by(ranked[0])[0]) for other in ranked]
