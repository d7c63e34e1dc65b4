"""Simulated annealing on unsolvable heads: change them, repair them, and keep a core."""

from collections.abc import Callable, Iterator
from random import Random

from tristable_encodings.shrinking.heads import Entry, Heads, Lists
from tristable_encodings.shrinking.relaxation import unsolvable_core

_MOVES = {"merge": 3, "split": 1, "delete": 2, "replace": 2, "insert": 1, "exchange": 1, "give": 1}
"""How often each move is made. Like the figures below, they are round and only steer."""
_TEMPERATURE = 0.6  # in players: the mean rise in cost that is accepted
_COST_OF_AN_ENTRY = 0.02  # small, so that it mostly breaks ties
_HOPED_FOR_SAVING = 0.3
"""A change is tried if it costs at most this much too much, since its core may be smaller."""


def anneal(heads: Heads, rng: Random) -> Iterator[Heads]:
    """Yields the heads after each step, for ever. All of them are unsolvable."""
    while True:
        limit = _cost(heads) + rng.expovariate(1 / _TEMPERATURE)
        changed = _mutate(heads, rng)
        may_pay = changed.lists != heads.lists and _cost(changed) <= limit + _HOPED_FOR_SAVING
        if may_pay and (core := unsolvable_core(changed, rng, repair=True)):
            core = unsolvable_core(core, rng) or core
            if _cost(core) <= limit:
                heads = core
        yield heads


def _cost(heads: Heads) -> float:
    return len(heads.lists) + heads.n + _COST_OF_AN_ENTRY * heads.entry_count


def _mutate(heads: Heads, rng: Random) -> Heads:
    """Applies a random move to a player x. Some moves need another player y of x's group."""
    lists = {player: list(entries) for player, entries in heads.lists.items()}
    x = rng.choice(list(lists))
    group, own = heads.group_of(x), lists[x]
    y = rng.choice([player for player in lists if player in group])
    place = rng.randrange(len(own))
    match rng.choices(list(_MOVES), list(_MOVES.values()))[0]:
        case "merge" if x != y:
            lists[x] = _merge(own, lists.pop(y), rng)
            _rename(lists, y, x, lambda: True)
        case "split":
            _split(lists, x, group, rng)
        case "delete":
            del own[place]
        case "replace":
            own[place] = rng.choice(lists[y])
        case "insert":
            own.insert(place, rng.choice(lists[y]))
        case "give":  # y takes the place of x in one triple
            entry = own.pop(place)
            lists[y].insert(rng.randint(0, len(lists[y])), entry)
            _rename({partner: lists[partner] for partner in entry}, x, y, lambda: True)
        case "exchange":
            own[place : place + 2] = reversed(own[place : place + 2])
    distinct = {player: list(dict.fromkeys(entries)) for player, entries in lists.items()}
    return heads.with_lists(distinct).pruned()


def _split(lists: Lists, player: int, group: range, rng: Random) -> None:
    """If the group has a spare player, they copy this one's list and take half of the mentions."""
    twin = next((each for each in group if each not in lists), None)
    if twin is not None:
        lists[twin] = list(lists[player])
        _rename(lists, player, twin, lambda: rng.random() < 0.5)


def _merge(one: list[Entry], other: list[Entry], rng: Random) -> list[Entry]:
    """Joins two lists, or interleaves them at random. Each keeps its order."""
    sources = [iter(one)] * len(one) + [iter(other)] * len(other)
    if rng.random() < 0.5:
        rng.shuffle(sources)
    return [next(source) for source in sources]


def _rename(lists: Lists, old: int, new: int, is_chosen: Callable[[], bool]) -> None:
    for entries in lists.values():
        for place, entry in enumerate(entries):
            if old in entry and is_chosen():
                entries[place] = tuple(sorted(new if each == old else each for each in entry))
