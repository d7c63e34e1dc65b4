"""Complete cyclic lists with no stable marriage. docs/proofs/cyclic.md has the lists and proofs.

A core of eight gives one for every n ≥ 8. Lam and Plaxton's reduction (arXiv:1905.02844) gives one
for any short lists that have no solution. It is reconstructed from memory.
"""

from itertools import product

import numpy as np
from numpy.random import Generator

from tristable_model.errors import InputError
from tristable_model.instance import Instance
from tristable_model.roster import Family, Roster, require_lists_fit
from tristable_model.stability import Families, submarriage

CORE_SIZE = 8
HEADS = (
    ("3418", "168", "5728", "76", "3754", "57682", "41862", "162"),
    ("71642", "6421", "3716", "5163", "52436", "2461", "35247", "24761"),
    ("17", "3248", "61734", "3284", "5671", "6172", "5278", ""),
)
"""How the lists of eight women, men and dogs begin. Each digit is a player of the next group."""

LEVELS = 5
_LAST = LEVELS - 1


def padded_core(n: int) -> Instance:
    """Returns the heads among n ≥ 8 players a group. All that they leave out is tied last."""
    if n < CORE_SIZE:
        known = "every one with n ≤ 5 has a stable marriage, and n = 6 and 7 are open"
        raise InputError(f"unsolvable cyclic profiles are known for n ≥ 8 only: {known}")
    entries = [
        (group * n + index, rank, (group + 1) % 3 * n + int(digit) - 1)
        for group, heads in enumerate(HEADS)
        for index, head in enumerate(heads)
        for rank, digit in enumerate(head)
    ]
    return Instance.from_entries(Roster.numbered("cyclic", n), np.array(entries, np.int32))


def unsolvable_cyclic(n: int, rng: Generator) -> Instance:
    """Completes the lists of the padded core at random, and shuffles the players of each group."""
    core = padded_core(n)
    shuffled = rng.permuted(core.roster.groups, axis=1).ravel()
    scores = np.empty((3 * n, n), dtype=np.int32)
    for player, head in enumerate(core.entries()):
        row = scores[shuffled[player]]
        row[:] = len(head) + rng.permutation(n)
        row[shuffled[head[:, 2]] % n] = head[:, 1]
    return Instance.from_table(core.roster, scores)


class LamPlaxton:
    """Complete lists of size 15m, from strict short lists of size m.

    The image has a stable marriage exactly if the source has a solution, of any size, that
    nobody blocks. Each player x of the source becomes a gadget with a player on each of five
    levels in each group. The one on level 0 in x's own group *stands for* x.
    """

    def __init__(self, source: object) -> None:
        self.source = _strict_short_lists(source)
        self._players = range(3 * self.source.n)
        self._n = LEVELS * len(self._players)
        require_lists_fit("cyclic", self._n)
        self._stand_ins = [self._player(0, x, x // self.source.n) for x in self._players]
        places = product("abd", self.source.names, range(LEVELS))
        roster = Roster("cyclic", tuple(f"{x}_{letter}{level}" for letter, x, level in places))
        ranks = np.empty((3 * self._n, self._n), dtype=np.int32)
        for x, entries in enumerate(self.source.entries()):
            for level, group in product(range(LEVELS), range(3)):
                head = np.array(self._head(level, x, group, entries[:, 2].tolist())) % self._n
                row = ranks[self._player(level, x, group)]
                row[:] = len(head) + np.arange(self._n)  # the others may come in any order
                row[head] = np.arange(len(head))
        self.instance = Instance.from_table(roster, ranks)

    def _player(self, level: int, x: int, group: int) -> int:
        return group % 3 * self._n + LEVELS * x + level

    def _head(self, level: int, x: int, group: int, listed: list[int]) -> list[int]:
        """Returns the part of a list whose order matters. `listed` is x's list in the source."""
        head = []
        if self._player(level, x, group) == self._stand_ins[x]:
            head += [self._stand_ins[y] for y in listed]
        head += [self._player(other, x, group + 1) for other in range(_LAST)]
        gadgets = self._players if level == _LAST else [x]
        return head + [self._player(_LAST, y, group + 1) for y in gadgets]

    def marriage(self, solution: Families) -> tuple[Family, ...]:
        """Returns a marriage of the image, which is stable if nobody blocks the solution."""
        rows = submarriage(self.source, solution).tolist()
        families = [[self._stand_ins[x] for x in row] for row in rows]
        taken = {player for family in families for player in family}
        left_over: list[list[int]] = [[], [], []]
        for x in self._players:
            gadget = [[self._player(j, x, group) for j in range(LEVELS)] for group in range(3)]
            free = [[player for player in column if player not in taken] for column in gadget]
            families += [[column[place] for column in free] for place in range(_LAST)]
            for group, column in enumerate(free):
                left_over[group] += column[_LAST:]
        families += map(list, zip(*left_over, strict=True))
        return self.instance.roster.named(np.array(sorted(families)))

    def decode(self, families: Families) -> tuple[Family, ...]:
        """Returns the acceptable families of the source whose stand-ins are a family here."""
        stands_for = {player: x for x, player in enumerate(self._stand_ins)}
        rows = submarriage(self.instance, families).tolist()
        kept = [[stands_for[p] for p in row] for row in rows if stands_for.keys() >= set(row)]
        triples = np.array(kept, dtype=np.int32).reshape(-1, 3)
        acceptable = (self.source.ranks_of(triples) < self.source.last[triples]).all(axis=1)
        return self.source.roster.named(triples[acceptable])


def _strict_short_lists(source: object) -> Instance:
    if not isinstance(source, Instance) or source.kind != "cyclic":
        cause = "this input has no cyclic lists"
    elif source.unlisted != "unacceptable":
        cause = "this input has 'unlisted: last'"
    elif not source.is_strict:
        cause = "this input has ties"
    else:
        return source
    needed = "strict cyclic lists with 'unlisted: unacceptable'"
    raise InputError(f"the reduction to cyclic starts from {needed}, but {cause}")
