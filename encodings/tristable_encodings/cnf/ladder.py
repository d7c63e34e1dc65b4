"""The ladder, an order encoding: for each player and rank, a variable "holds this rank or better".

Each player's options are sorted from best to worst, and rung i is true when one of the first i is
taken. That gives "at most one option" for free, and makes stability one short clause a triple.
"""

import numpy as np

from tristable_encodings.cnf.formula import FALSE, TRUE, Formula
from tristable_model.arrays import Ints

_STRIDE = np.int64(2**32)


class Ladder:
    def __init__(
        self, formula: Formula, players: Ints, ranks: Ints, taken: Ints, *, all_married: bool
    ) -> None:
        """`taken[i]` says that `players[i]` has an option of rank `ranks[i]`."""
        keys = players.ravel() * _STRIDE + ranks.ravel()
        order = np.argsort(keys, kind="stable")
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
        # A leading sentinel answers every question about a rank that is better than any option.
        self._keys, self._rungs = np.append(-_STRIDE, keys[order]), np.append(FALSE, rungs)

    def at_least(self, players: Ints, ranks: Ints | int) -> Ints:
        """Literals: the player holds this rank or a better one."""
        start = players * _STRIDE
        found = np.searchsorted(self._keys, start + ranks, side="right") - 1
        return np.where(self._keys[found] >= start, self._rungs[found], FALSE).astype(np.int32)

    def better(self, players: Ints, ranks: Ints) -> Ints:
        return self.at_least(players, ranks - 1)

    def married(self, players: Ints) -> Ints:
        """Literals: the player has taken an option. With `all_married`, constants."""
        return self.at_least(players, int(_STRIDE) - 2)
