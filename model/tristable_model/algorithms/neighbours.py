"""Small random changes to the lists of a profile: the moves of a local search."""

from dataclasses import dataclass
from random import Random
from typing import TypeAlias

from tristable_model.instance import Instance
from tristable_model.orders import master_list
from tristable_model.roster import Roster

Entry: TypeAlias = tuple[int, ...]
Lists: TypeAlias = list[list[list[Entry]]]
"""Each player's tiers."""


@dataclass(frozen=True)
class Moves:
    """Keeps lists consistent or on a master list if asked, and strict and complete unless asked."""

    consistent: bool = False
    master_list: bool = False
    ties: bool = False
    short_lists: bool = False

    def neighbour(self, instance: Instance, count: int, rng: Random) -> Instance:
        """Makes `count` random moves. The instance must have n ≥ 2."""
        roster, lists = instance.roster, list(instance.lists())
        for _ in range(count):
            if self.master_list:
                _move_in_master_list(lists, rng)
            elif self.consistent:
                _move_consistently(lists, rng)
            else:
                self._move_a_triple(roster, lists, rng)
        return Instance.from_lists(roster, lists, instance.unlisted)

    def _move_a_triple(self, roster: Roster, lists: Lists, rng: Random) -> None:
        """One member moves a triple anywhere, or all three move it the same way, up or down."""
        groups = roster.groups.tolist()
        triple = sorted(player for group in groups for player in rng.sample(group, roster.quota))
        way = rng.choice(["anywhere", "anywhere", "up", "down"])
        for seat in [rng.randrange(3)] if way == "anywhere" else range(3):
            player = triple[seat]
            entry = tuple(other for other in triple if other != player)
            if roster.kind == "cyclic":
                entry = (triple[(seat + 1) % 3],)
            self._move_an_entry(lists[player], entry, way, rng)

    def _move_an_entry(self, tiers: list[list[Entry]], entry: Entry, way: str, rng: Random) -> None:
        old = _take_out(tiers, entry)
        highest = old if way == "down" else 0
        lowest = old if way == "up" else len(tiers)
        place = rng.randint(highest, lowest)
        if self.ties and place < len(tiers) and rng.random() < 1 / 3:
            tiers[place].append(entry)
        elif not self.short_lists or way == "up" or rng.random() < 1 / 2:
            tiers.insert(place, [entry])


def _take_out(tiers: list[list[Entry]], entry: Entry) -> int:
    """Removes an entry, and returns its place. That of an unlisted one is after the last tier."""
    for place, tier in enumerate(tiers):
        if entry in tier:
            tier.remove(entry)
            if not tier:
                del tiers[place]
            return place
    return len(tiers)


def _move_consistently(lists: Lists, rng: Random) -> None:
    """In one list, two players exchange roles, or two adjacent and disjoint pairs change places."""
    player = rng.randrange(len(lists))
    tiers = lists[player]
    place = rng.randrange(len(tiers) - 1)
    [upper], [lower] = tiers[place : place + 2]
    if set(upper).isdisjoint(lower):
        tiers[place : place + 2] = [lower], [upper]
    else:
        x, y = set(upper) ^ set(lower)
        renamed = {x: y, y: x}
        lists[player] = [[tuple(sorted(renamed.get(p, p) for p in pair))] for [pair] in tiers]


def _move_in_master_list(lists: Lists, rng: Random) -> None:
    master = master_list(lists)
    master.insert(rng.randrange(len(master)), master.pop(rng.randrange(len(master))))
    places = {entry: place for place, entry in enumerate(master)}
    for tiers in lists:
        tiers.sort(key=lambda tier: places[tier[0]])
