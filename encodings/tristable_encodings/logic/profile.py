"""The profile `p` and the marriage `m` that a user's function gets. They give conditions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, TypeAlias, overload

from tristable_encodings.cnf.formula import FALSE, TRUE
from tristable_encodings.logic.circuit import MOST_LITERALS, TooLarge
from tristable_encodings.logic.conditions import Condition, Number, note_statement
from tristable_encodings.logic.lists import Lists, Option, Triple
from tristable_encodings.logic.statements import NOT_AN_INSTANCE, said_by
from tristable_encodings.logic.trace import current_trace
from tristable_encodings.logic.unknowns import Key, Unknown, spell_key, unknown_of
from tristable_model.errors import InputError, require_count
from tristable_model.questions import Size
from tristable_model.roster import Family, Roster, Submarriage, is_collection
from tristable_model.stability import Blockers, Families, Notion, Stability

Statement: TypeAlias = Callable[["Profile"], Any]
"""A function of the profile that returns a condition, or yields several that must all hold."""


class Marriage(ABC):
    """A marriage or submarriage of the profile `p`. Each method returns a condition."""

    def __init__(self, lists: Lists) -> None:
        self._lists, self._players = lists, lists.players

    def has(self, *players: str) -> Condition:
        """One player is married, or two or three are in one family."""
        if not 1 <= len(players) <= 3 or any(map(is_collection, players)):
            raise InputError("m.has takes one, two or three names; for a triple t write m.has(*t)")
        roster = self._lists.roster
        numbers = tuple(sorted(map(self._players.number, players)))
        # Two of one gender, or one player twice, can share no family.
        seats = {player // roster.n if roster.gendered else player for player in numbers}
        return self._lists.condition(self._has(numbers) if len(seats) == len(numbers) else FALSE)

    def gains(self, player: str, x: Option) -> Condition:
        """The player strictly prefers x to their family, or if single to being so."""
        return self._lists.condition(self._gains(*self._players.option(player, x)))

    def loses(self, player: str, x: Option) -> Condition:
        """The player strictly prefers their family to x, or if single prefers being so."""
        return self._lists.condition(self._loses(*self._players.option(player, x)))

    def blocks(
        self,
        triple: Iterable[str],
        *,
        stability: Stability = "weak",
        blockers: Blockers | None = None,
    ) -> Condition:
        """`blocking`, with these options, would list the triple."""
        notion = self._lists.notion(stability, blockers)
        return self._lists.condition(self._blocks(self._players.triple(triple), notion))

    @abstractmethod
    def _has(self, players: tuple[int, ...]) -> int:
        """The players are in ascending order, and could share a family."""

    @abstractmethod
    def _gains(self, player: int, triple: Triple) -> int: ...

    @abstractmethod
    def _loses(self, player: int, triple: Triple) -> int: ...

    @abstractmethod
    def _blocks(self, triple: Triple, notion: Notion) -> int: ...

    def __repr__(self) -> str:
        return "<the marriage m>"


class KnownMarriage(Marriage):
    def __init__(self, lists: Lists, families: Submarriage) -> None:
        super().__init__(lists)
        self._families = families
        self._homes = {player: family for family in families for player in family}

    def _has(self, players: tuple[int, ...]) -> int:
        return TRUE if set(players) <= set(self._homes.get(players[0], ())) else FALSE

    def _gains(self, player: int, triple: Triple) -> int:
        if home := self._homes.get(player):
            return self._lists.prefers(player, triple, home)
        return self._lists.beats_single(player, triple)

    def _loses(self, player: int, triple: Triple) -> int:
        if home := self._homes.get(player):
            return self._lists.prefers(player, home, triple)
        return self._lists.loses_to_single(player, triple)

    def _blocks(self, triple: Triple, notion: Notion) -> int:
        return self._lists.blocks(triple, self._families, notion)


class Profile:
    def __init__(self, lists: Lists) -> None:
        self._lists, self._roster, self._players = lists, lists.roster, lists.players
        self.n, self.names = lists.roster.n, lists.roster.names
        self.groups = lists.roster.named(lists.roster.groups)
        self._unknowns: dict[Key, Unknown] = {}

    @property
    def triples(self) -> tuple[Family, ...]:
        """Every triple in group order, acceptable or not."""
        return self._players.triples

    def options(self, player: str) -> tuple[Option, ...]:
        """What a player ranks: pairs in group order, or names if the profile is cyclic."""
        return self._players.options(player)

    def marriages(self, size: Size | None = None) -> tuple[tuple[Family, ...], ...]:
        """Each set of so many disjoint triples: by default n, and of every size for "any"."""
        listed = (each for k in self._sizes(size) for each in self._submarriages(k))
        named = {self._players.triple(triple): triple for triple in self.triples}
        return tuple(tuple(map(named.__getitem__, each)) for each in listed)

    def marriage(self, families: Families) -> Marriage:
        """The `m` of these families, for a function that `solve(where=...)` also takes."""
        return KnownMarriage(self._lists, self._players.disjoint(families))

    def prefers(self, player: str, x: Option, y: Option) -> Condition:
        """The player strictly prefers x to y, which are options or triples with the player."""
        owner, first = self._players.option(player, x)
        _, second = self._players.option(player, y)
        return self._lists.condition(self._lists.prefers(owner, first, second))

    def accepts(self, player: str, x: Option) -> Condition:
        return self._lists.condition(self._lists.accepts(*self._players.option(player, x)))

    def blocks(
        self,
        triple: Iterable[str],
        families: Families,
        *,
        stability: Stability = "weak",
        blockers: Blockers | None = None,
    ) -> Condition:
        rows, notion = self._players.disjoint(families), self._lists.notion(stability, blockers)
        literal = self._lists.blocks(self._players.triple(triple), rows, notion)
        return note_statement(self._lists.condition(literal), "blocks")

    def is_stable(
        self, families: Families, *, stability: Stability = "weak", blockers: Blockers | None = None
    ) -> Condition:
        """The families are acceptable to their members, and no triple blocks them."""
        rows, notion = self._players.disjoint(families), self._lists.notion(stability, blockers)
        if notion.blockers == "married":
            current_trace().note_judged(len(rows))
        literal = self._lists.some_stable([rows], notion)
        return note_statement(self._lists.condition(literal), "is_stable")

    def has_stable_marriage(
        self,
        size: Size | None = None,
        *,
        stability: Stability | Literal["none"] = "weak",
        blockers: Blockers | None = None,
        where: Callable[["Profile", Marriage], Any] | None = None,
    ) -> Condition:
        """The condition that `solve`, with the same options, finds a solution."""
        if where is not None and not callable(where):
            raise InputError("where takes a function of p and m, which returns a condition")
        lists, sizes = self._lists, self._sizes(size)
        notion = lists.notion("weak" if stability == "none" else stability, blockers)

        def is_solution(rows: Submarriage) -> int:
            if stability == "none":
                stable = lists.acceptable(rows)
            else:
                stable = lists.some_stable([rows], notion)
            meets = said_by(where, lists, self, KnownMarriage(lists, rows))
            return lists.circuit.all_of([stable, meets.literal])

        if where is None and stability != "none":
            if notion.blockers == "married":
                current_trace().note_judged(sizes[0])
            found = [lists.some_stable(self._submarriages(k), notion) for k in sizes]
        else:
            found = [is_solution(rows) for k in sizes for rows in self._submarriages(k)]
            if size == "any" and found[0] == TRUE:
                current_trace().note_empty_solution()
        return note_statement(lists.condition(lists.circuit.any_of(found)), "has_stable_marriage")

    @overload
    def unknown(self, *key: object) -> Condition: ...

    @overload
    def unknown(self, *key: object, between: tuple[int, int]) -> Number: ...

    def unknown(self, *key: object, between: tuple[int, int] | None = None) -> Condition | Number:
        """A condition, or a whole number in a range. A conjecture speaks of all its values.

        A key consists of strings, integers, and tuples and frozensets of them. Equal keys are the
        same unknown.
        """
        unknown = unknown_of(key, between)
        if (first := self._unknowns.setdefault(unknown.key, unknown)) != unknown:
            ranges = f"between={first.between} and with between={unknown.between}"
            raise InputError(f"p.unknown{spell_key(unknown.key)} is used with {ranges}")
        bits = list(map(self._lists.condition, self._lists.bits(unknown)))
        if between is None:
            return bits[0]
        counts = (Number(0, (bit,)) for bit in bits)
        return Number(unknown.least, (), tuple(zip(unknown.weights, counts, strict=True)))

    def _sizes(self, size: Size | None) -> range:
        sizes = range(self.n + 1)
        if size != "any":
            wanted = self.n if size is None else require_count("the size", size)
            sizes = range(wanted, wanted + 1)
        literals = literals_for(self._roster, sizes)
        if literals > MOST_LITERALS:
            raise TooLarge(f"at n = {self.n}, a formula about all these marriages", literals)
        return sizes

    def _submarriages(self, size: int) -> Iterator[Submarriage]:
        """Every listing of marriages goes through here, so that a subclass can step in."""
        return self._roster.submarriages(size)

    def __getattr__(self, name: str) -> Any:
        advice = "" if name.startswith("_") else f": {NOT_AN_INSTANCE}"
        raise AttributeError(f"p has no {name!r}{advice}")

    def __repr__(self) -> str:
        return "<the unknown profile p>"


def literals_for(roster: Roster, sizes: range) -> int:
    """Estimate the literals that say, of each submarriage of these sizes, that it is blocked."""
    each = roster.triple_count * (1 if roster.kind == "cyclic" else 4)
    return each * sum(map(roster.count_submarriages, sizes))
