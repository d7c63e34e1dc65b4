"""Gadgets: a few players of a larger instance, and what they can hold in a stable marriage.

A state divides the players into *households*. A household is a family that one of its members
lists, or a player alone, or in cyclic lists two players, of whom the second holds no name. So the
households are the rows of an exact cover problem, and the states its solutions. They are searched
depth first, and a branch ends as soon as the three players of a blocking triple are placed.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import islice
from operator import or_
from typing import NamedTuple, TypeAlias

from tristable_model import limits
from tristable_model.errors import InputError

Entry: TypeAlias = tuple[str, str] | str
"""A pair of players, one player if the lists are cyclic, or a mark such as `outside`."""
State: TypeAlias = dict[str, Entry | None]
"""What each player holds: an entry of their list, `UNLISTED`, or None if they are single."""
UNLISTED = "..."


@dataclass(frozen=True)
class Gadget:
    lists: Mapping[str, Mapping[Entry, int]]
    """Each player's entries, best first, with their ranks. All else is tied last."""
    groups: tuple[tuple[str, ...], ...] = ()
    """The groups, if they were declared. The states do not depend on them."""

    def stable_states(self, singles: bool) -> Iterator[State]:
        """Yield each state in which no three married players strictly prefer each other."""
        households = list(islice(self._households(singles), limits.HOUSEHOLDS + 1))
        if len(households) > limits.HOUSEHOLDS:
            raise InputError(
                f"this is too large for a gadget: its lists name more than {limits.HOUSEHOLDS:,} "
                "families and marks; solve takes whole instances"
            )
        return _Search(self, households).states()

    def _households(self, singles: bool) -> Iterator[State]:
        seen: set[frozenset[str]] = set()
        for player, entries in self.lists.items():
            for entry in entries:
                for household in self._holding(player, entry):
                    if len(household) < 3 or frozenset(household) not in seen:
                        seen.add(frozenset(household))
                        yield household
            yield {player: UNLISTED}
            if singles:
                yield {player: None}

    def _holding(self, x: str, entry: Entry) -> Iterator[State]:
        """Yield the households in which x holds this entry."""
        if isinstance(entry, tuple):
            y, z = entry
            yield {x: entry, y: self._held(y, (x, z), (z, x)), z: self._held(z, (x, y), (y, x))}
        elif entry in self.lists:
            for onward in (*self.lists[entry], UNLISTED):
                if isinstance(onward, str) and onward in self.lists:
                    yield {x: entry, entry: onward, onward: self._held(onward, x)}
                else:
                    yield {x: entry, entry: onward}
        else:  # a mark
            yield {x: entry}

    def _held(self, player: str, *spellings: Entry) -> Entry:
        return next((each for each in spellings if each in self.lists[player]), UNLISTED)


class _Move(NamedTuple):
    """Placing a household. Sets of players, and sets of triples, are the bits of integers."""

    household: State
    players: int
    averts: int
    """The triples that can no longer block, as a member is single or holds as good an entry."""


class _Search:
    def __init__(self, gadget: Gadget, households: list[State]) -> None:
        self._lists = gadget.lists
        # What a member does not list is last, so a triple can block only if all three list it.
        triples = [each for each in households if len(each) == 3 and UNLISTED not in each.values()]
        self._order = _closing_triples_early(list(gadget.lists), triples)
        self._offers: dict[str, dict[Entry | None, int]] = {player: {} for player in self._order}
        for number, triple in enumerate(triples):
            for player, entry in triple.items():
                self._offers[player][entry] = self._offers[player].get(entry, 0) | 1 << number
        self._triples_of = [sum(self._offers[player].values()) for player in self._order]
        place = {player: number for number, player in enumerate(self._order)}
        averted = lru_cache(maxsize=None)(self._averted)
        self._moves: list[list[_Move]] = [[] for _ in self._order]
        for household in households:
            places = [place[player] for player in household]
            averts = reduce(or_, (averted(*each) for each in household.items()))
            self._moves[min(places)].append(_Move(household, sum(1 << p for p in places), averts))

    def _averted(self, player: str, held: Entry | None) -> int:
        """The triples that a player would not leave for."""
        if held == UNLISTED:
            return 0
        ranks, offers = self._lists[player], self._offers[player]
        least = 0 if held is None else ranks[held]
        return sum(offers.get(entry, 0) for entry, rank in ranks.items() if rank >= least)

    def _undecided(self, free: int) -> int:
        """The triples with a member who is not placed yet."""
        return reduce(or_, (each for p, each in enumerate(self._triples_of) if free >> p & 1), 0)

    def states(self) -> Iterator[State]:
        undecided = lru_cache(maxsize=2**14)(self._undecided)
        state: State = dict.fromkeys(self._lists)
        everyone = 2 ** len(self._order) - 1
        # Each item is a household to place, who is free after it, and what may then still block.
        stack: list[tuple[State, int, int]] = [({}, everyone, undecided(everyone))]
        while stack:
            placed, free, threats = stack.pop()
            state.update(placed)
            if not free:
                yield state.copy()
                continue
            first_free = (free & -free).bit_length() - 1
            for household, players, averts in reversed(self._moves[first_free]):
                if players & free == players:
                    left = threats & ~averts
                    if not left & ~undecided(free ^ players):
                        stack.append((household, free ^ players, left))


def _closing_triples_early(players: list[str], triples: list[State]) -> list[str]:
    """Order the players so that each shares many triples with those before."""
    triples_of: dict[str, list[State]] = {player: [] for player in players}
    for triple in triples:
        for player in triple:
            triples_of[player].append(triple)
    pull = Counter({player: len(triples_of[player]) for player in players})
    order = []
    while pull:
        chosen = max(pull, key=pull.__getitem__)
        order.append(chosen)
        del pull[chosen]
        for triple in triples_of[chosen]:
            others = [player for player in triple if player in pull]
            # The last member of a triple comes far before one of two; round figures.
            pull.update(dict.fromkeys(others, 100 if len(others) == 1 else 10))
    return order


def married_in(state: State) -> int:
    return sum(entry is not None for entry in state.values())
