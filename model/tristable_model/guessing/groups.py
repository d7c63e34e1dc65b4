"""The checks of declared groups, and which groups the lists allow where none are declared.

That is a 3-colouring. Each member of a triple has another colour, and in cyclic lists a player's
choices have the next one. Complete lists settle it from the first player, with no search.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt
from tristable_model.guessing.drafts import Group, at
from tristable_model.guessing.vocabulary import TwoReadings
from tristable_model.roster import Kind

# Sets of colours are bits. These are left to the neighbour of a player who has colour 0.
_NEXT, _PREVIOUS, _ANOTHER = 0b010, 0b100, 0b110
_SEARCH_BUDGET = 100_000  # past it the user declares the groups; a round figure, not tuned


def require_groups(groups: Sequence[Group], kind: Kind | None) -> None:
    homes: dict[str, Group] = {}
    for group in groups:
        with at(group.place):
            for name in group.names:
                if name in homes:
                    both = f"in both {homes[name].title} and {group.title}"
                    where = "twice" if homes[name] is group else f"{both}; rename one"
                    raise InputError(f"the player {excerpt(name)} is listed {where}")
                homes[name] = group
    counts = {None: (1, 3), "3psa": (1,)}.get(kind, (3,))
    with at(groups[-1].place if groups else None):
        if len(groups) not in counts:
            raise InputError(
                "3gsm and cyclic instances have three groups, such as women, men and dogs, and "
                f"3psa has one; this {kind + ' ' if kind else ''}instance has "
                f"{len(groups)}: {', '.join(group.title for group in groups[:8])}"
            )
        if len({len(group.names) for group in groups}) > 1:
            raise InputError(unequal_sizes(groups))


def unequal_sizes(groups: Sequence[Group]) -> str:
    sizes = ", ".join(f"{len(group.names)} in {group.title}" for group in groups)
    return (
        f"the groups must be of equal size, but there are {sizes}; fill up the smaller ones with "
        "players whose lists are empty, declare 'unlisted' as unacceptable, and solve with "
        "--size any --blockers anyone"
    )


def group_rule(is_cyclic: bool) -> str:
    return "each rank the next" if is_cyclic else "each rank pairs of the other two"


def named_like(name: str, others: Sequence[str]) -> bool:
    """Whether a name differs from one of the others only in its number, as a3 does from a1."""
    stem = name.rstrip("0123456789")
    return stem != name and any(
        other not in (name, stem) and other.rstrip("0123456789") == stem for other in others
    )


def _distinct(keys: Ints) -> Ints:
    """Sort keys and drop repeats. `np.unique` hashes, which is far slower on millions."""
    keys.sort()
    return keys.compress(np.diff(keys, prepend=-1) != 0)


class Groupings:
    def __init__(self, size: int, members: Ints) -> None:
        """Build the graph of who ranks whom, from rows of an owner and the players of an entry."""
        self._size, self._cyclic = size, members.shape[1] == 2
        rules = (_NEXT, _PREVIOUS) if self._cyclic else (_ANOTHER,) * 6
        ends = zip(permutations(members.T, 2), rules, strict=True)
        keys = (_distinct((one * np.int64(size) + other) * 8 + rule) for (one, other), rule in ends)
        edges = _distinct(np.concatenate(list(keys)))
        self._starts = np.searchsorted(edges, np.arange(size + 1) * size * 8)
        self._rules = (edges % 8).astype(np.uint8)
        self._neighbours = edges // 8 % max(size, 1)

    def within(self, largest: int) -> Iterator[Ints]:
        """Yield each division into groups of at most that size, with player 0 in group 0."""
        choices = [(np.full(self._size, 0b111, dtype=np.uint8), 0, 0b001)]
        work = 0
        while choices and self._size:
            if work > _SEARCH_BUDGET:
                raise TwoReadings("the lists are too short to settle the groups; declare them")
            colours, player, colour = choices.pop()
            colours = colours.copy()
            colours[player] = colour
            work += 10 + self._size // 10
            fits = self._spread(colours, player)
            if not fits or max((colours == bit).sum() for bit in (1, 2, 4)) > largest:
                continue
            left = np.bitwise_count(colours)
            if left.max() > 1:
                player = int(np.where(left > 1, left, 4).argmin())
                choices += [(colours, player, bit) for bit in (4, 2, 1) if colours[player] & bit]
            elif self._cyclic or colours[np.argmax(colours != 1)] != 4:  # else its mirror comes too
                yield (colours >> 1).astype(np.int32)

    def _spread(self, colours: NDArray[np.uint8], start: int) -> bool:
        """Propagate one player's colour to the others. Return False on a contradiction."""
        settled = [start]
        while settled:
            player = settled.pop()
            edges = slice(self._starts[player], self._starts[player + 1])
            others, turned = self._neighbours[edges], self._rules[edges] * colours[player]
            was_open = np.bitwise_count(colours[others]) > 1
            np.bitwise_and.at(colours, others, (turned | turned >> 3) & 0b111)
            left = np.bitwise_count(colours[others])
            if not left.all():
                return False
            settled += set(others[was_open & (left == 1)].tolist())
        return True
