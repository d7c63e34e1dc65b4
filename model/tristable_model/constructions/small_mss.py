"""Profiles with a small largest stable submarriage. docs/proofs/smallest-mss.md has the proofs.

The bounds hold under every order of the tiers, so the profiles are given with their ties.

A *part* is a small set of players who rank each other first, and of whom many must stay single. It
is a gadget with no marks: a triple within it beats every family that reaches outside. So copies of
a part bound MSS from above, whatever the rest of the lists may be.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np

from tristable_model.algorithms.gadget import married_in
from tristable_model.arrays import Ints
from tristable_model.fractional import three_sevenths
from tristable_model.guessing.gadgets import load_gadget, stable_states
from tristable_model.instance import Instance
from tristable_model.roster import Kind, Roster

Players: TypeAlias = tuple[int, ...]


def gadget_file(name: str) -> Path:
    """The file of one of the project's parts or guards, for `tristable states`."""
    return Path(__file__).with_name("gadget_files") / f"{name}.txt"


@dataclass(frozen=True)
class Part:
    sizes: tuple[int, ...]
    """How many women, men and dogs it has, or how many players if there are no genders."""
    lists: tuple[tuple[Players, ...], ...]
    """Each player's pairs within the part, best first."""

    @classmethod
    def read(cls, name: str) -> "Part":
        """Read a file of the project, whose lists are strict and in the order of the groups."""
        gadget = load_gadget(gadget_file(name))
        number = {player: place for place, player in enumerate(gadget.lists)}
        lists = (
            tuple((number[x[0]], number[x[1]]) for x in each) for each in gadget.lists.values()
        )
        return cls(tuple(map(len, gadget.groups)) or (len(number),), tuple(lists))

    def most_married(self) -> int:
        """The most of its players that can be married with no triple of them blocking."""
        return max(map(married_in, stable_states(dict(enumerate(self.lists)), singles=True)))


def copies(part: Part, n: int) -> Instance:
    """Copies of a part with equal groups, the last cut short. All other pairs are tied last."""
    size, *others = part.sizes
    roster = Roster.numbered("3gsm" if others else "3psa", n)
    lists: list[list[list[Players]]] = [[] for _ in roster.names]
    for start in range(0, n * roster.quota, size):
        cast = {
            group * size + place: player
            for group, players in enumerate(roster.groups[:, start : start + size].tolist())
            for place, player in enumerate(players)
        }
        for role, player in cast.items():
            lists[player] = [[(cast[x], cast[y])] for x, y in part.lists[role] if {x, y} <= {*cast}]
    return Instance.from_lists(roster, lists)


FIVE_OF_SIX = Part.read("five-of-six")
FOUR_OF_SEVEN = Part.read("four-of-seven")
FOUR_OF_EIGHT = Part.read("four-of-eight")


def small_mss_bound(kind: Kind, n: int) -> int:
    """An upper bound on the MSS of `small_mss`. In 3PSA no complete profile goes below it.

    >>> [small_mss_bound(kind, 12) for kind in ("3gsm", "3psa")]
    [9, 5]
    """
    return three_sevenths(n) if kind == "3psa" else (3 * n + 1) // 4


def small_mss(kind: Kind, n: int) -> Instance:
    """Builds the profile of size n, with its ties."""
    roster = Roster.numbered(kind, n)
    triples = roster.all_triples()
    return Instance.from_scores(roster, triples, small_mss_tiers(roster, triples))


def small_mss_tiers(roster: Roster, triples: Ints) -> Ints:
    """Returns the tier in which each member puts each triple. Some tiers may be empty."""
    return _triangles_and_pool(roster.n, triples) if roster.gendered else _nested_parts(triples)


def _triangles_and_pool(n: int, triples: Ints) -> Ints:
    """The first players of each gender form triangles aᵢbᵢdᵢ, and the others are the pool.

    Only triples of a pool player and two players of one triangle are above the last tier.
    """
    triangles = small_mss_bound("3gsm", n)
    index = triples % max(n, 1)
    tiers = np.full(triples.shape, n + 1, dtype=np.int32)
    for pool, first, second in (0, 1, 2), (1, 2, 0), (2, 0, 1):
        triangle = index[:, first]
        rows = (index[:, pool] >= triangles) & (triangle < triangles)
        rows &= index[:, second] == triangle
        tiers[rows, pool] = triangle[rows]
        tiers[rows, first], tiers[rows, second] = 0, 1
    return tiers


def _nested_parts(triples: Ints) -> Ints:
    """Player 0 is level 0, and each further level has seven players.

    A level plays 1 to 7 of the part of eight, and all lower levels together play its 0. A triple
    belongs to the level of its last member, and everyone prefers the triples of lower levels.
    """
    tiers_per_level = 1 + len(FOUR_OF_EIGHT.lists[0])
    # Two members who both play 0 make no triple of the part. Those triples keep the first tier.
    tier_in_level = np.zeros((8, 8, 8, 3), dtype=np.int32)
    for role, pairs in enumerate(FOUR_OF_EIGHT.lists):
        for tier, pair in enumerate(pairs, start=1):
            members = sorted((role, *pair))
            tier_in_level[*members, members.index(role)] = tier
    levels_below = (triples[:, 2:] - 1) // 7
    roles = np.maximum(triples - 7 * levels_below, 0)
    tiers: Ints = tiers_per_level * levels_below + tier_in_level[*roles.T]
    return tiers
