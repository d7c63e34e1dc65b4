"""The local search behind `search` on a function, and behind the claims that state a bound."""

from collections.abc import Callable
from fractions import Fraction
from random import Random

from tristable_model.instance import Instance
from tristable_model.neighbours import Moves

# Round figures. The growth is slow, so that one lucky step does not throw a climb far off.
_PROPOSALS = 50  # a climb is stuck when so many neighbours in a row are not allowed
_GROWTH, _MOST_MOVES = 1.1, 125


class Climb:
    """Lowers a value by random moves, and keeps each neighbour that is no worse.

    A step makes more moves while neighbours are kept, and fewer while they are not. So it crosses
    the plateaus of a coarse value quickly, and still refines a delicate profile.
    """

    def __init__(self, start: Instance, value: Fraction, moves: Moves, rng: Random) -> None:
        self.instance, self.value, self._moves, self._rng = start, value, moves, rng
        self._extra_moves = 2.0

    def step(
        self,
        is_allowed: Callable[[Instance], object],
        value_of: Callable[[Instance], Fraction | None],
    ) -> bool:
        """Evaluates one neighbour, or returns False if it is stuck. The value None rejects it."""
        for _ in range(_PROPOSALS if self.instance.n > 1 else 0):
            count = 1 + int(self._rng.expovariate(1 / self._extra_moves))
            neighbour = self._moves.neighbour(self.instance, count, self._rng)
            if is_allowed(neighbour):
                break
        else:
            return False
        value = value_of(neighbour)
        if value is not None and value <= self.value:
            self.instance, self.value = neighbour, value
            self._extra_moves = min(self._extra_moves * _GROWTH, self.instance.n**3, _MOST_MOVES)
        else:
            self._extra_moves = max(self._extra_moves / _GROWTH, 0.5)
        return True
