"""The heads of strict lists, in a form that is cheap to change."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import ceil
from typing import TypeAlias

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
