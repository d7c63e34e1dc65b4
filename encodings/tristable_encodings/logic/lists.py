"""The players' lists as literals of a circuit: atoms if they are unknown, constants if known."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from tristable_encodings.cnf.formula import FALSE, TRUE
from tristable_encodings.logic.circuit import MOST_LITERALS, Circuit, TooLarge
from tristable_encodings.logic.conditions import Condition
from tristable_encodings.logic.trace import current_trace, require_fresh
from tristable_encodings.logic.unknowns import PartialValues, Unknown, Values, spell_key
from tristable_model.arrays import as_triples
from tristable_model.deadline import Deadline
from tristable_model.errors import InputError, excerpt
from tristable_model.instance import Instance
from tristable_model.instance.valued import ValuedInstance, require_weak
from tristable_model.roster import Family, Roster, Submarriage, is_collection
from tristable_model.stability import Blockers, Blocking, Families, Notion, Stability, notion_for
from tristable_model.words import spelt

Triple: TypeAlias = tuple[int, ...]
"""Three players in ascending order."""
Option: TypeAlias = str | tuple[str, ...]

# Round figures, not tuned.
_LITERALS_PER_TRIPLE = 60  # the memory that a triple of names takes
_LARGEST_N_SPELT_OUT = 10  # above it, a message would drown in the names of the players
_MOST_TABULATED = 30_000  # up to so many triples, all ranks are looked up at once
_MOST_REMEMBERED = 100  # marriages whose blocking triples are kept


class Players:
    """Turns the names, options and families that a user's function gives into numbers."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._numbers = {name: player for player, name in enumerate(roster.names)}
        self._triples: dict[object, Triple] = {}
        self._options: dict[int, tuple[Option, ...]] = {}
        self._located: dict[tuple[object, object], tuple[int, Triple]] = {}

    @cached_property
    def triples(self) -> tuple[Family, ...]:
        if (literals := _LITERALS_PER_TRIPLE * self._roster.triple_count) > MOST_LITERALS:
            raise TooLarge(f"at n = {self._roster.n}, a formula about all of p.triples", literals)
        rows = self._roster.all_triples()
        named = self._roster.named(rows)
        self._triples.update(zip(named, map(tuple, rows.tolist()), strict=True))
        return named

    def options(self, player: str) -> tuple[Option, ...]:
        roster, names, owner = self._roster, self._roster.names, self.number(player)
        if owner not in self._options:
            self._options[owner] = (
                tuple(names[other] for other in roster.ranked_by(owner))
                if roster.kind == "cyclic"
                else tuple((names[y], names[z]) for y, z in roster.pairs_of(owner))
            )
        return self._options[owner]

    def number(self, name: object) -> int:
        roster = self._roster
        try:
            return roster.player(name)
        except InputError as error:
            if isinstance(name, str | int) and roster.n <= _LARGEST_N_SPELT_OUT:
                error.cause += f" (at n = {roster.n} the players are {spelt(roster.names)})"
            raise

    def triple(self, family: Iterable[object]) -> Triple:
        try:
            return self._triples[family]
        except (KeyError, TypeError):  # it is not one of p.triples, or cannot be hashed
            if is_collection(family):
                family = [self._roster.names[self.number(each)] for each in require_fresh(family)]
            return tuple(self._roster.triple(family))

    def option(self, player: Any, option: Any) -> tuple[int, Triple]:
        """The player's number, and a triple that the option stands for."""
        try:
            triple = self._triples.get(option)
            if triple and self._numbers[player] in triple:
                return self._numbers[player], triple
            return self._located[player, option]
        except (KeyError, TypeError):  # it is new, or cannot be hashed
            located = self._locate(player, option)
        if isinstance(option, str | tuple):
            self._located[player, option] = located
        return located

    def _locate(self, player: object, option: Any) -> tuple[int, Triple]:
        roster, owner = self._roster, self.number(player)
        names = require_fresh(option) if is_collection(option) else [option]
        others = sorted(map(self.number, names))
        if len(others) == 3 and owner in others:
            others.remove(owner)
        elif roster.kind == "cyclic" and len(others) == 1 and others[0] in roster.ranked_by(owner):
            others.append(roster.ranked_by(others[0])[0])
        if len(others) != 2 or not roster.is_triple(owner, *others):
            example = self.options(roster.names[owner])[0]
            mend = f"give one of p.options({player!r}), such as {example!r}, or a triple of theirs"
            raise InputError(f"{excerpt(player)} does not rank {excerpt(option)}; {mend}")
        return owner, tuple(sorted([owner, *others]))

    def disjoint(self, families: Families) -> Submarriage:
        if not isinstance(families, Iterable):
            raise InputError(f"expected families, as p.marriages() gives, not {excerpt(families)}")
        rows = tuple(map(self.triple, require_fresh(families)))
        if len({player for row in rows for player in row}) < 3 * len(rows):
            named = self._roster.named(as_triples(rows))
            raise InputError(f"the families {excerpt(named)} overlap")
        return rows


class Lists(ABC):
    """Answers questions about numbered players, each with a literal of its circuit."""

    roster: Roster
    circuit: Circuit
    deadline = Deadline()

    @cached_property
    def players(self) -> Players:
        return Players(self.roster)

    def condition(self, literal: int) -> Condition:
        current_trace().note_asked()
        return Condition("literal", (self.circuit, literal))

    @abstractmethod
    def prefers(self, player: int, one: Triple, other: Triple) -> int: ...

    @abstractmethod
    def accepts(self, player: int, triple: Triple) -> int: ...

    @abstractmethod
    def blocks(self, triple: Triple, families: Submarriage, notion: Notion) -> int: ...

    @abstractmethod
    def some_stable(self, submarriages: Iterable[Submarriage], notion: Notion) -> int:
        """The literal that one of these submarriages, which have equal sizes, is stable."""

    @abstractmethod
    def bits(self, unknown: Unknown) -> list[int]:
        """A literal for each of the unknown's weights."""

    def beats_single(self, player: int, triple: Triple) -> int:
        return self.accepts(player, triple)

    def loses_to_single(self, player: int, triple: Triple) -> int:
        return -self.accepts(player, triple)

    def notion(self, stability: Stability, blockers: Blockers | None) -> Notion:
        return Notion(stability, "married" if blockers is None else blockers)

    def acceptable(self, families: Submarriage) -> int:
        return self.circuit.all_of(self.accepts(x, family) for family in families for x in family)


class KnownLists(Lists):
    """The lists of one instance. Stability is judged by the model, and by no formula."""

    def __init__(
        self,
        instance: Instance,
        circuit: Circuit | None = None,
        deadline: Deadline = Lists.deadline,
        values: Values | None = None,
    ) -> None:
        self.instance, self.roster, self.deadline = instance, instance.roster, deadline
        self.circuit, self._values = circuit or Circuit(TRUE), values
        self._ranks: dict[Triple, list[int]] = {}
        self._blocking: dict[tuple[Submarriage, Notion], set[Family]] = {}

    def rank(self, player: int, triple: Triple) -> int:
        """The player's tier of a triple, which is `instance.last[player]` if it is not listed."""
        if triple not in self._ranks:
            roster = self.instance.roster
            # One look-up costs as much as fifty rows of the table of all triples.
            is_small = roster.triple_count <= max(_MOST_TABULATED, 50 * len(self._ranks))
            rows = roster.all_triples() if is_small else np.array([triple], dtype=np.int32)
            ranks = self.instance.ranks_of(rows).tolist()
            self._ranks.update(zip(map(tuple, rows.tolist()), ranks, strict=True))
        return self._ranks[triple][triple.index(player)]

    def prefers(self, player: int, one: Triple, other: Triple) -> int:
        return TRUE if self.rank(player, one) < self.rank(player, other) else FALSE

    def accepts(self, player: int, triple: Triple) -> int:
        if self.instance.unlisted == "last":
            return TRUE
        return TRUE if self.rank(player, triple) < self.instance.last[player] else FALSE

    def beats_single(self, player: int, triple: Triple) -> int:
        if (worth := self._worth(player, triple)) is None:
            return super().beats_single(player, triple)
        return TRUE if worth > 0 else FALSE

    def loses_to_single(self, player: int, triple: Triple) -> int:
        if (worth := self._worth(player, triple)) is None:
            return super().loses_to_single(player, triple)
        return TRUE if worth < 0 else FALSE

    def _worth(self, player: int, triple: Triple) -> int | None:
        if not isinstance(self.instance, ValuedInstance):
            return None
        return sum(self.instance.matrix.item(player, member) for member in triple)

    def notion(self, stability: Stability, blockers: Blockers | None) -> Notion:
        notion = notion_for(self.instance, stability, blockers)
        if self.instance.is_valued:
            require_weak(stability)
        return notion

    def blocks(self, triple: Triple, families: Submarriage, notion: Notion) -> int:
        if (blocking := self._blocking.get((families, notion))) is None:
            if len(self._blocking) > _MOST_REMEMBERED:
                self._blocking.clear()
            blocking = set(Blocking(self.instance, as_triples(families), notion))
            self._blocking[families, notion] = blocking
        names = self.instance.names
        return TRUE if tuple(names[player] for player in triple) in blocking else FALSE

    def some_stable(self, submarriages: Iterable[Submarriage], notion: Notion) -> int:
        for families in submarriages:
            self.deadline.check()
            is_acceptable = self.acceptable(families) == TRUE
            if is_acceptable and not Blocking(self.instance, as_triples(families), notion).count:
                return TRUE
        return FALSE

    def bits(self, unknown: Unknown) -> list[int]:
        name = f"p.unknown{spell_key(unknown.key)}"
        if self._values is None:
            cause = "only a @conjecture ranges over unknowns; solve and profiles(where=...) do not"
            raise InputError(f"{name} has no value here: {cause}")
        if isinstance(self._values, PartialValues) and unknown.key not in self._values:
            return [FALSE] * len(unknown.weights)
        if not unknown.admits(value := self._values.get(unknown.key)):
            raise InputError(f"{name} is given no value in its range")
        left, bits = (value or 0) - unknown.least, []
        for weight in reversed(unknown.weights):
            is_set = weight <= left
            bits.append(TRUE if is_set else FALSE)
            left -= weight if is_set else 0
        return bits[::-1]
