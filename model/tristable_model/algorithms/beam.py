"""Looking for a stable marriage by a beam search that belief propagation guides.

A partial marriage gains one family at a time. Its beliefs then settle again, and give the Bethe
estimate of how many stable marriages contain it. Only those with the highest estimates go on.

Ties are broken by index, which can lose weakly stable marriages. The search can only find: failing
shows nothing.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms.beliefs import NEVER, Lists, Messages
from tristable_model.arrays import Floats, Ints
from tristable_model.instance import Instance
from tristable_model.stability import Blocking

# These trade the chance of a find against the time of a search.
_HOPELESS = -25  # the logarithm of an estimate
_START_PER_FAMILY = 20
_CORES_PER_FAMILY = 150, 35
_SETTLING_SWEEPS = 8
_SWEEPS_PER_FAMILY = 2


class Beam:
    def __init__(self, instance: Instance, between_sweeps: Callable[[], None]) -> None:
        """The instance must be `completed`, with some acceptable triple."""
        self._instance, self._between_sweeps = instance, between_sweeps
        self._whole = Lists.of(instance)

    def search(self, width: int, rng: Generator) -> Ints | None:
        """Returns the families of a weakly stable marriage, if a beam of this width finds one."""
        beliefs, n = self._start(rng), self._instance.n
        lists, taken = beliefs.lists, np.empty((1, 0), dtype=np.intp)
        expected: Floats = np.zeros(1)
        for level in range(n):
            estimates, chances = beliefs.estimates()
            # Beliefs that have not settled can give any estimate, so it may rise only slowly.
            estimates = np.minimum(estimates, expected + 1) if level else expected
            rows, chances = _next_choices(lists, taken, chances)
            with np.errstate(divide="ignore"):
                scores = estimates[:, None] + np.log(chances)
            best = np.argsort(-scores, axis=None, kind="stable")[:width]
            best = best[scores.take(best) > _HOPELESS]
            if not len(best):
                return None
            parents, expected = best // scores.shape[1], scores.take(best)
            beliefs, taken = beliefs.copies(parents), np.c_[taken[parents], rows.take(best)]
            beliefs.marry(taken[:, -1])
            self._settle(beliefs, _SWEEPS_PER_FAMILY)
        stable = (each for each in lists.triples[taken] if not Blocking(self._instance, each).count)
        return next(stable, None)

    def _start(self, rng: Generator) -> Messages:
        """Returns the converged beliefs that the search starts from.

        Stable marriages differ in which group gets the better ranks. The beliefs start with the
        proportions of the three ranks of a random triple.
        """
        whole, n = self._whole, self._instance.n
        share = whole.places[rng.integers(len(whole.triples))] + n
        excess = (whole.places / share[whole.triples // n]).max(axis=1, keepdims=True)
        near = excess <= np.quantile(excess, min(_START_PER_FAMILY * n / len(excess), 1))
        odds = np.where(near, 0.3, NEVER).astype(np.float32)
        beliefs = Messages.of(whole, near, odds, willing=np.zeros_like(odds))
        self._settle(beliefs, 2)
        beliefs.allowed = whole.rows[..., None] >= 0
        self._settle(beliefs, _SETTLING_SWEEPS // 2)
        for per_family in _CORES_PER_FAMILY:
            beliefs = beliefs.core(per_family * n)
            self._settle(beliefs, _SETTLING_SWEEPS)
        return beliefs

    def _settle(self, beliefs: Messages, sweeps: int) -> None:
        for _ in range(sweeps):
            self._between_sweeps()
            beliefs.sweep()


def _next_choices(lists: Lists, taken: Ints, chances: Floats) -> tuple[Ints, Floats]:
    """For each partial marriage, the triples of its most decided single player, with chances."""
    each = np.arange(len(taken))
    decided = np.einsum("tpqm,tpqm->mtq", chances, chances).reshape(len(taken), -1)
    married = np.zeros(decided.shape, dtype=bool)
    married[each[:, None, None], lists.triples[taken]] = True
    third, player = np.divmod(np.where(married, -1, decided).argmax(axis=1), lists.shape[2])
    rows = lists.rows[third, :, player]
    free = ~married[each[:, None, None], lists.triples[rows]].any(axis=2)
    return rows, chances[third, :, player, each] * free
