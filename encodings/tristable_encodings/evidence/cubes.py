"""Cubes: parts of all profiles, cut by the players' best choices.

A cube is a tuple of options. Its first entry is the first choice of a1, the next those of b1, d1,
a2 and so on; after one round come the second choices. A tie goes to the earlier option. Exactly one
of the options that are left is the best, so the children of a cube divide it. Logs store cubes:
their meaning cannot change.
"""

from collections.abc import Iterator, Set
from copy import deepcopy
from functools import cached_property
from typing import TypeAlias

import numpy as np

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.evidence.rup import Consequences
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_model.deadline import Deadline

Cube: TypeAlias = tuple[int, ...]

_FIRST_PARTS, _LATER_PARTS = 64, 4
"""The fewest parts of a split. A split wastes the work on a cube, and small cubes repeat work."""
_WIDEST = 32
"""The longest clause used to rule out cubes. Longer ones are many, and seldom propagate."""


class Cubes:
    def __init__(self, profiles: ProfileFormula) -> None:
        self._formula, self._better = profiles.formula, profiles.lists.better
        self._turns: list[int] = profiles.lists.roster.groups.T.ravel().tolist()

    def formula(self, cube: Cube) -> Formula:
        """Kept proofs number the clauses in this order, so it cannot change."""
        narrowed = deepcopy(self._formula)
        narrowed.add_clauses(np.array(self._literals(cube), dtype=np.int32))
        # Units go last, or CaDiCaL would shorten every later clause by them, and log each.
        narrowed.blocks.sort(key=lambda block: not block[1::2].any())
        return narrowed

    def _literals(self, cube: Cube) -> list[int]:
        literals = []
        for level, chosen in enumerate(cube):
            player, left = self._turns[level % len(self._turns)], self._left(cube[:level])
            better = self._better[player]
            literals += [int(better[chosen, other]) for other in left if other < chosen]
            literals += [-int(better[other, chosen]) for other in left if other > chosen]
        return literals

    def _left(self, cube: Cube) -> list[int]:
        """The options that the player whose turn is next has not yet chosen."""
        chosen = cube[len(cube) % len(self._turns) :: len(self._turns)]
        return [option for option in range(self._better.shape[1]) if option not in chosen]

    def _children(self, cube: Cube) -> Iterator[Cube]:
        """Yields the cube's children, but not those that unit propagation alone refutes."""
        for option in self._left(cube):
            if not self._consequences.implies([-each for each in self._literals((*cube, option))]):
                yield (*cube, option)

    @cached_property
    def _consequences(self) -> Consequences:
        known, literals = Consequences(self._formula.variable_count), self._formula.literals()
        ends = np.flatnonzero(literals == 0)
        for start, end in zip([0, *(ends[:-1] + 1).tolist()], ends.tolist(), strict=True):
            if end - start <= _WIDEST:
                known.add(literals[start:end].tolist())
        return known

    def has(self, cube: Cube) -> bool:
        return all(option in self._left(cube[:level]) for level, option in enumerate(cube))

    def can_split(self, cube: Cube) -> bool:
        return len(self._left(cube)) > 1

    def split(self, cube: Cube) -> list[Cube]:
        parts, wanted = [cube], _LATER_PARTS if cube else _FIRST_PARTS
        while 0 < len(parts) < wanted and self.can_split(parts[0]):
            parts = [child for part in parts for child in self._children(part)]
        return parts

    def cover_all(self, cubes: Set[Cube], deadline: Deadline) -> bool:
        """Whether each model of the formula lies in one of these."""
        waiting: list[Cube] = [()]
        deepest = max(map(len, cubes), default=0)
        while waiting:
            deadline.check()
            if (cube := waiting.pop()) not in cubes:
                if len(cube) >= deepest or not self.can_split(cube):
                    return False
                waiting += self._children(cube)
        return True
