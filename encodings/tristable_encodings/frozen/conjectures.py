"""The formula whose models are the counterexamples to a conjecture.

Symmetry is broken only among players whose exchange is shown to leave the circuit as it is.
Exchanges within a class generate all its permutations. So a counterexample can be renamed, one
class after the other, until it obeys the orders below: each names only players of its own class,
and players that no later renaming moves. Where any woman can be a1, she is chosen before all that.

A renaming also renames the players in the keys of unknowns. The orders speak of the lists alone, so
it is enough that the values of a counterexample can be renamed along with its lists.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, islice, pairwise, product
from operator import neg

import numpy as np

from tristable_encodings.frozen.circuit_clauses import require
from tristable_encodings.frozen.unknown_lists import UnknownLists, require_lists_fit
from tristable_encodings.logic.circuit import MOST_LITERALS, TooLarge
from tristable_encodings.logic.profile import Profile, Statement, literals_for
from tristable_encodings.logic.statements import Said, said_by
from tristable_encodings.logic.unknowns import Values, spell_key
from tristable_model.arrays import Ints, Mask
from tristable_model.roster import Roster, Submarriage
from tristable_model.space import Space

VERSION = "conjectures/1"
EXTENDED_VERSION = "conjectures/2"  # for a conjecture with unknowns or weights
VERSIONS = VERSION, EXTENDED_VERSION


class Unrepeatable(Exception):
    """A function that was run twice at one size said two different things."""


class ProfileFormula:
    """A formula for the profiles that meet `where` and violate a body, or with `exists` meet it.

    With a body, symmetry is broken: of the renamings of a profile, at least one is a model.
    With `twice` the functions run again, and must say the same.
    """

    def __init__(
        self,
        space: Space,
        where: Statement | None,
        body: Statement | None = None,
        *,
        exists: bool = False,
        twice: bool = False,
    ) -> None:
        self.lists = lists = UnknownLists(space)

        def run() -> tuple[Said, Said]:
            profile = Profile(lists)
            return said_by(where, lists, profile), said_by(body, lists, profile)

        meets, self.body = run()
        if twice and run() != (meets, self.body):
            raise Unrepeatable
        root = meets.literal
        self.renamings: list[str] = []
        """The renamings of players that were shown to be symmetries, in words."""
        if body:
            holds = self.body.literal
            root = lists.circuit.all_of([root, holds if exists else -holds])
            symmetry = _Symmetry(lists, root)
            root = lists.circuit.all_of([root, *symmetry.breaking_literals()])
            self.renamings = list(symmetry.in_words())
        self.formula = lists.formula()
        is_extended = lists.circuit.is_extended
        self.version = EXTENDED_VERSION if is_extended else VERSION
        bits = [bit for each in lists.unknowns.values() for bit in each]
        self._variables = require(lists.circuit, root, self.formula, bits, compact=is_extended)
        self.bits = np.array(sorted(self._variables.values()), dtype=np.int64)
        """The variables that make up the unknowns."""
        del lists.circuit  # far larger than the formula

    def values(self, model: Mask) -> Values:
        """The value of each unknown in a model, in the order of the keys."""
        values = {}
        for unknown, bits in self.lists.unknowns.items():
            terms = zip(unknown.weights, bits, strict=True)
            weights = (weight for weight, bit in terms if model[self._variables[bit]])
            value = unknown.least + sum(weights)
            values[unknown.key] = value if unknown.between else bool(value)
        return {key: values[key] for key in sorted(values, key=spell_key)}


class _DryRun(Profile):
    """A profile with one marriage of each size, to learn cheaply which sizes a statement uses."""

    def _submarriages(self, size: int) -> Iterator[Submarriage]:
        return islice(super()._submarriages(size), 1)


def require_fits(space: Space, *statements: Statement | None) -> None:
    """Refuse a formula that is too large, without building it."""
    require_lists_fit(space)
    if literals_for(space.roster, range(space.n + 1)) > MOST_LITERALS:
        for statement in statements:
            lists = UnknownLists(space)
            try:
                said_by(statement, lists, _DryRun(lists))
            except TooLarge:
                raise
            except Exception:  # the real profile will show whether the statement is at fault
                continue


class _Symmetry:
    """The renamings that are shown to change nothing about a literal of the circuit."""

    def __init__(self, lists: UnknownLists, root: int) -> None:
        self._lists, self._root, self._gates = lists, root, lists.circuit.below(root)
        roster, players = lists.roster, np.arange(3 * lists.roster.n)
        is_cyclic, groups = roster.kind == "cyclic" and lists.is_total, roster.groups.tolist()
        turns = is_cyclic and self._allows(np.roll(players, roster.n))
        self.classes = self._classes_in(groups[0])
        """Two players of one class can be exchanged."""
        self.rotates = turns and len(self.classes) == 1
        """Whether each group can take the place of the next, and that is made use of."""
        for group in groups[1:]:  # a rotation carries the exchanges of one group to the others
            self.classes += [group] if self.rotates else self._classes_in(group)
        self._has_leader = is_cyclic and len(self.classes) == 3

    def _classes_in(self, group: list[int]) -> list[list[int]]:
        classes: list[list[int]] = []
        for player in group:
            for members in reversed(classes):
                exchange = np.arange(3 * self._lists.roster.n)
                exchange[[members[0], player]] = player, members[0]
                if self._allows(exchange):
                    members.append(player)
                    break
            else:
                classes.append([player])
        return classes

    def _allows(self, renaming: Ints) -> bool:
        atoms = _rename_atoms(self._lists, renaming)
        names = self._lists.roster.names
        new_names = {name: names[new] for name, new in zip(names, renaming.tolist(), strict=True)}
        return self._lists.circuit.is_unchanged(self._root, self._gates, atoms, new_names)

    def in_words(self) -> Iterator[str]:
        names = self._lists.roster.names
        for members in self.classes:
            if len(members) > 1:
                yield f"within {{{' '.join(names[player] for player in members)}}}"
        if self.rotates:
            yield "from each group to the next"

    def breaking_literals(self) -> Iterator[int]:
        """Yield literals that every profile meets after one of the allowed renamings."""
        if self._has_leader:
            yield from _first_player_leads(self._lists, 3 if self.rotates else 1)
        yield from _orders(self._lists, self.classes)


def _rename_atoms(lists: UnknownLists, players: Ints) -> list[int]:
    """Return the literal that each atom becomes when the players are renamed."""
    better, accepted = lists.better, lists.accepted
    owners, partners = players[:, None], players[lists.pairs]
    options = lists.places[owners, partners[..., 0], partners[..., 1]]
    atoms = np.arange(lists.last_atom + 1)
    atoms[abs(better)] = (
        np.sign(better) * better[owners[..., None], options[..., None], options[:, None]]
    )
    atoms[accepted] = accepted[owners, options]
    image: list[int] = atoms.tolist()
    return image


def _first_player_leads(lists: UnknownLists, groups: int) -> Iterator[int]:
    """Yield literals that make a1 the best placed player of the first `groups` groups.

    In a cyclic profile, p's place is their rank on the list of their favourite's favourite. For a1
    that is the list of d1, since `_orders` makes b1 her favourite, and d1 his.
    """
    circuit, n, better = lists.circuit, lists.roster.n, lists.better

    @cache
    def favourite(player: int, option: int) -> int:
        return circuit.all_of(np.delete(better[player, option], option).tolist())

    @cache
    def outranked(judge: int, option: int, times: int) -> int:
        return circuit.at_least(times, better[judge, :, option].tolist())

    for group, p, q, r, times in product(range(groups), *[range(n)] * 4):
        own, following, last = ((group + step) % 3 * n for step in range(3))
        premises = favourite(own + p, q), favourite(following + q, r), outranked(2 * n, 0, times)
        yield circuit.any_of([*map(neg, premises), outranked(last + r, p, times)])


def _orders(lists: UnknownLists, classes: list[list[int]]) -> Iterator[int]:
    """Yield orders that every profile meets after some renaming in the classes that fixes a1."""
    roster, x = lists.roster, 0
    movable = [[each for each in members if each != x] for members in classes if members != [x]]

    def no_worse(player: int, first: tuple[int, ...], second: tuple[int, ...]) -> int:
        places = lists.places[player]
        return -int(lists.better[player, places[second], places[first]])

    pairs = _movable_pairs(roster, movable)
    if not pairs:
        return
    y, z = pairs[0]
    fixed = [] if roster.kind == "cyclic" else [y, z]
    if fixed:  # the first pair becomes one that x likes best
        yield from (no_worse(x, (y, z), pair) for pair in pairs[1:])
    for members in movable:  # then x sorts men, y dogs and z women; the women are renamed last
        group = members[0] // roster.n if roster.gendered else 1
        judge, beside = [(z, y), (x, z), (y, x)][group]
        for first, second in pairwise(each for each in members if each not in fixed):
            yield no_worse(judge, (first, beside), (second, beside))


def _movable_pairs(roster: Roster, movable: list[list[int]]) -> list[tuple[int, int]]:
    """Pairs of partners for a1, of which a renaming can make any one the first."""
    if not roster.gendered:
        largest: list[int] = max(movable, key=len)
        return list(combinations(largest, 2))
    men, dogs = (max((c for c in movable if c[0] // roster.n == g), key=len) for g in (1, 2))
    return list(product(men, dogs))
