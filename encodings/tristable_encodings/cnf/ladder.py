"""The ladder, an order encoding: for each player and rank, a variable "holds this rank or better".

Each player's options are sorted from best to worst, and rung i is true when one of the first i is
taken. That gives "at most one option" for free, and makes stability one short clause a triple.
"""

import numpy as np

from tristable_encodings.cnf.formula import FALSE, TRUE, Formula
from tristable_model.arrays import Ints, by_player

_BELOW_ALL = 2**32 - 2  # a rank


class Rungs:
    """Finds the variable for a player and a rank, in clauses or in an integer program."""

    def __init__(self, players: Ints, ranks: Ints, rungs: Ints, never: int) -> None:
        """They are sorted by player and rank. `never` answers for a rank above all options."""
        self._keys = by_player(np.append(-1, players), np.append(0, ranks))
        self._rungs, self._never = np.append(never, rungs), never

    def at_least(self, players: Ints, ranks: Ints | int) -> Ints:
        """The player holds this rank or a better one."""
        found = np.searchsorted(self._keys, by_player(players, ranks), side="right") - 1
        is_own = self._keys[found] >= by_player(players, 0)
        return np.where(is_own, self._rungs[found], self._never).astype(np.int32)

    def better(self, players: Ints, ranks: Ints) -> Ints:
        return self.at_least(players, ranks - 1)

    def married(self, players: Ints) -> Ints:
        """The player has taken an option."""
        return self.at_least(players, _BELOW_ALL)


class Ladder(Rungs):
    def __init__(
        self, formula: Formula, players: Ints, ranks: Ints, taken: Ints, *, all_married: bool
    ) -> None:
        """`taken[i]` says that `players[i]` has an option of rank `ranks[i]`."""
        order = np.argsort(by_player(players.ravel(), ranks.ravel()), kind="stable")
        owners, taken = players.ravel()[order], taken.ravel()[order]
        is_first, is_last = np.diff(owners, prepend=-1) != 0, np.diff(owners, append=-1) != 0
        rungs = np.where(is_first, taken, TRUE).astype(np.int32)
        fresh = ~is_first & ~(is_last & all_married)
        rungs[fresh] = formula.variables(int(fresh.sum()))
        if all_married:
            rungs[is_last] = TRUE
        above = np.where(is_first, FALSE, np.roll(rungs, 1))
        linked = rungs != taken
        rung, above, taken = rungs[linked], above[linked], taken[linked]
        formula.add_clauses(-above, rung)
        formula.add_clauses(-taken, rung)
        formula.add_clauses(-taken, -above)
        formula.add_clauses(-rung, above, taken)
        super().__init__(owners, ranks.ravel()[order], rungs, never=FALSE)
