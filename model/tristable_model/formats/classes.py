"""Named sets of players in text files, so that lists can be written like the paper's tables."""

import unicodedata
from collections.abc import Iterator
from itertools import product
from math import prod

from tristable_model.errors import InputError, excerpt, located
from tristable_model.formats.lists import Entry, Lists
from tristable_model.formats.words import names_only, words
from tristable_model.roster import Roster, canonical_name

Tier = list[list[str]]
"""Tied entries, each as its names."""


class Classes:
    """Named sets of players. A product of two is one tier: the pairs that are not ranked yet."""

    def __init__(self, lines: list[tuple[int, str]], roster: Roster) -> None:
        self._roster = roster
        self._members: dict[str, list[int]] = {}
        for number, line in lines:
            with located(line=number):
                _, title, _, *members = words(line)
                name = canonical_name(names_only([title])[0])
                if name in roster or name in self._members:
                    raise InputError(f"the class name {excerpt(name)} is already in use")
                players = self._members[name] = list(map(roster.player, names_only(members)))
                if len(set(players)) < len(players):
                    raise InputError(f"the class {excerpt(name)} lists a player twice")

    def __bool__(self) -> bool:
        return bool(self._members)

    def _lookup(self, name: str) -> list[int] | None:
        return self._members.get(unicodedata.normalize("NFC", name))

    def size(self, names: list[str]) -> int:
        return prod(len(self._lookup(name) or [0]) for name in names[:2])

    def expand(self, lists: Lists, owner: int, tiers: list[Tier]) -> Iterator[list[Entry]]:
        ranked: set[Entry] = set()
        for tier in tiers:
            entries = []
            for names in tier:
                found = self._entries(lists, owner, names)
                fresh = [entry for entry in found if entry not in ranked]
                entries += fresh or found  # nothing fresh is a repetition, for `Lists` to refuse
                ranked.update(fresh)
            yield entries

    def _entries(self, lists: Lists, owner: int, names: list[str]) -> list[Entry]:
        classes = [self._lookup(name) for name in names]
        if len(names) != lists.width or all(members is None for members in classes):
            return [lists.entry(owner, names)]
        sets = [
            [self._roster.player(name)] if members is None else members
            for name, members in zip(names, classes, strict=True)
        ]
        entries = list(dict.fromkeys(tuple(sorted(players)) for players in product(*sets)))
        if not self._roster.gendered:
            return [entry for entry in entries if self._roster.is_triple(owner, *entry)]
        return [lists.checked(owner, entry) for entry in entries]
