"""The heads of strict lists, and the core of them that rules out a stable marriage.

A formula here has no model if the heads have no stable marriage, whoever else takes part.
A player holds an entry of their list, or nothing. With `unlisted: last`, nothing stands for any
unlisted family, and otherwise for being single. For each entry e of a player x:

    holds[x, e]         x holds e
    as_good[x, e]       x holds e or an entry before it

Each triangle has one clause, that some member holds something as good. A selector variable
switches it on, so that a core of assumptions names the triangles that matter.

These formulas only guide the search, and are not frozen: `solve` checks every result.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from math import ceil
from random import Random
from typing import TypeAlias

from tristable_encodings.engines.in_process import InProcessSolver
from tristable_encodings.settings import current
from tristable_model.instance import Instance, Unlisted
from tristable_model.roster import Roster

Entry: TypeAlias = tuple[int, ...]
"""Two partners in ascending order, or with cyclic lists one."""
Lists: TypeAlias = dict[int, list[Entry]]
Listing: TypeAlias = tuple[int, Entry]
"""A player, and an entry of their list."""
Triangle: TypeAlias = tuple[Listing, Listing, Listing]
"""A triple that all three members list. No other triple can block a marriage."""


@dataclass(frozen=True)
class Heads:
    """Lists for some players of a roster. The groups may differ in how many those are."""

    roster: Roster
    unlisted: Unlisted
    lists: Lists

    @classmethod
    def of(cls, instance: Instance, length: int | None = None) -> "Heads":
        """Cuts each list after so many entries, and breaks its ties in index order."""
        lists = {
            player: list(map(tuple, entries[:length, 2:].tolist()))
            for player, entries in enumerate(instance.entries())
        }
        return cls(instance.roster, instance.unlisted, lists).pruned()

    def with_lists(self, lists: Lists) -> "Heads":
        return Heads(self.roster, self.unlisted, lists)

    def listings(self) -> list[Listing]:
        return [(player, entry) for player, entries in self.lists.items() for entry in entries]

    def triangles(self) -> Iterator[Triangle]:
        listings = self.listings()
        listed = set(listings)
        if self.roster.kind == "cyclic":
            for a, (b,) in listings:
                if a < self.roster.n:
                    for (d,) in self.lists.get(b, ()):
                        if (d, (a,)) in listed:
                            yield (a, (b,)), (b, (d,)), (d, (a,))
        else:
            for x, (y, z) in listings:
                if x < y < z and (y, (x, z)) in listed and (z, (x, y)) in listed:
                    yield (x, (y, z)), (y, (x, z)), (z, (x, y))

    def keeping(self, listings: Iterable[Listing]) -> "Heads":
        """Returns a copy with only these entries, and only the players who still have one."""
        kept = set(listings)
        lists = {x: [entry for entry in own if (x, entry) in kept] for x, own in self.lists.items()}
        return self.with_lists({player: own for player, own in lists.items() if own})

    def pruned(self) -> "Heads":
        """Drops the entries that are in no triangle, which makes no blocking triple disappear."""
        return self.keeping(listing for triangle in self.triangles() for listing in triangle)

    def group_of(self, player: int) -> range:
        size = len(self.roster.names) // (3 // self.roster.quota)
        start = player - player % size
        return range(start, start + size)

    @property
    def n(self) -> int:
        """The size of the smallest instance that holds these players."""
        counts = Counter(map(self.group_of, self.lists))
        return ceil(max(counts.values(), default=1) / self.roster.quota)

    @property
    def entry_count(self) -> int:
        return sum(map(len, self.lists.values()))

    def instance(self) -> Instance:
        """Returns that smallest instance. Players with empty lists fill up the smaller groups."""
        size = max(len(self.lists), 3) if self.roster.spare else self.n * self.roster.quota
        groups = [
            sorted(sorted(group, key=lambda player: player not in self.lists)[:size])
            for group in self.roster.groups.tolist()
        ]
        players = [player for group in groups for player in group]
        number = {player: place for place, player in enumerate(players)}
        roster = Roster(self.roster.kind, tuple(self.roster.names[player] for player in players))
        tiers = (
            [[[number[partner] for partner in entry]] for entry in self.lists.get(player, ())]
            for player in players
        )
        return Instance.from_lists(roster, tiers, self.unlisted)


# Past either of these round figures, the heads are given up as solvable.
_CONFLICTS = 20_000
_REPAIRS = 30


def unsolvable_core(heads: Heads, rng: Random, *, repair: bool = False) -> Heads | None:
    """Returns the entries that rule out a stable marriage, or None if they cannot be found.

    With `repair`, it may first add entries that block the models which it meets.
    """
    on_paths = heads.roster.kind == "cyclic" and heads.unlisted == "last"
    formula = _OnPaths(heads) if on_paths else _OnTriangles(heads)
    triangles = list(heads.triangles())
    rng.shuffle(triangles)  # each order leads to another core
    formula.add_triangles(triangles)
    solver, deadline = InProcessSolver(), current().deadline
    for _ in range(1 + _REPAIRS):
        solver.add(formula.new_clauses)
        formula.new_clauses.clear()
        reply = solver.solve(list(formula.switches), _CONFLICTS, deadline)
        if reply.satisfiable is False:
            needed = (each for switch in reply.literals for each in formula.switches[switch])
            return heads.with_lists(formula.lists).keeping(needed)
        if not (repair and reply.satisfiable and formula.block(set(reply.literals), rng)):
            break
    return None


class _Relaxation:
    def __init__(self, heads: Heads) -> None:
        self.lists: Lists = {player: [] for player in heads.lists}
        self.holds: dict[Listing, int] = {}
        self.as_good: dict[Listing, int] = {}
        self.holds_any: dict[int, int] = {}
        self.switches: dict[int, Triangle] = {}
        self.new_clauses: list[list[int]] = []
        self.variables = count(1)
        for listing in heads.listings():
            self.append(listing)

    def append(self, listing: Listing) -> None:
        """Puts an entry at the end of a list. Its owner holds at most one entry."""
        player, entry = listing
        holds = self.holds[listing] = next(self.variables)
        as_good = holds
        if better := self.holds_any.get(player):
            as_good = next(self.variables)
            self.new_clauses += [-holds, as_good], [-better, as_good], [-as_good, holds, better]
            self.new_clauses.append([-holds, -better])
        self.as_good[listing] = self.holds_any[player] = as_good
        self.lists[player].append(entry)

    def add_triangles(self, triangles: Iterable[Triangle]) -> None:
        for triangle in triangles:
            switch = next(self.variables)
            self.switches[switch] = triangle
            self.new_clauses.append([-switch, *(self.as_good[each] for each in triangle)])

    def block(self, model: set[int], rng: Random) -> bool:
        """Adds an entry that makes a triangle block this model, and says whether it found one.

        Only `_OnPaths` can: a family that all three members like least makes nothing unsolvable.
        """
        return False


class _OnTriangles(_Relaxation):
    """A player holds an entry only in a family that all three members list."""

    def __init__(self, heads: Heads) -> None:
        super().__init__(heads)
        families: dict[Listing, list[int]] = defaultdict(list)
        for triangle in heads.triangles():
            family = next(self.variables)
            for listing in triangle:
                families[listing].append(family)
                self.new_clauses.append([-family, self.holds[listing]])
        self.new_clauses += ([-holds, *families[each]] for each, holds in self.holds.items())


class _OnPaths(_Relaxation):
    """With complete cyclic lists, a player may hold someone who holds nobody on their list."""

    def __init__(self, heads: Heads) -> None:
        self.listed_by: dict[int, list[int]] = defaultdict(list)
        super().__init__(heads)
        self._close((x, y, z) for x, (y,) in self.holds for (z,) in self.lists[y])

    def append(self, listing: Listing) -> None:
        super().append(listing)
        player, entry = listing
        rivals, holds = self.listed_by[entry[0]], self.holds[listing]
        self.new_clauses += ([-holds, -self.holds[rival, entry]] for rival in rivals)
        rivals.append(player)

    def _close(self, paths: Iterable[tuple[int, int, int]]) -> None:
        """If x holds y and y holds z, then z holds x, or nothing if z does not list x."""
        holds, holds_any = self.holds, self.holds_any
        self.new_clauses += (
            [-holds[x, (y,)], -holds[y, (z,)], holds.get((z, (x,))) or -holds_any[z]]
            for x, y, z in paths
        )

    def block(self, model: set[int], rng: Random) -> bool:
        """Finds x → y → z, on which x and y gain and z holds nothing, and lets z list x."""
        wanted: dict[int, list[int]] = defaultdict(list)
        for (player, (other,)), as_good in self.as_good.items():
            if as_good not in model:
                wanted[player].append(other)
        ends = [
            (x, z)
            for x in self.lists
            for y in wanted[x]
            for z in wanted[y]
            if self.holds_any[z] not in model
        ]
        if not ends:
            return False
        rng.shuffle(ends)
        x, z = max(ends, key=lambda each: len(self._between(*each)))
        self.append((z, (x,)))
        self._close((z, x, y) for (y,) in self.lists[x])
        self._close((y, z, x) for y in self.listed_by[z])
        self._close((w, y, z) for y in self.listed_by[z] for w in self.listed_by[y])
        self.add_triangles(((x, (y,)), (y, (z,)), (z, (x,))) for y in self._between(x, z))
        return True

    def _between(self, x: int, z: int) -> list[int]:
        return [y for (y,) in self.lists[x] if (y, (z,)) in self.holds]
