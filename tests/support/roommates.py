"""Any number of roommates, with valuations or lists, and a brute force for them."""

from itertools import combinations
from random import Random

import numpy as np

from tristable import Instance, from_valuations
from tristable_model.roster import Roster


def valued(seed, players=None):
    """By turns 0 and 1, sparse scores, values of both signs, and positive values alone."""
    rng = Random(seed)
    values = [(0, 0, 1), (0, 0, 0, 2, 4), (-2, -1, 0, 0, 1, 3), (1, 2, 3)][seed % 4]
    names = range(players or 3 + seed // 4 % 6)
    return from_valuations({x: {y: rng.choice(values) for y in names if y != x} for x in names})


def with_spares(seed):
    """By turns strict lists, large ties, short lists with a tail, and unacceptable pairs."""
    rng = np.random.default_rng(seed)
    roster = Roster.numbered("3psa", *divmod([4, 5, 7, 8][seed // 4 % 4], 3))
    triples = roster.all_triples()
    low, high = [(0, 1000), (0, 3), (-8, 4), (-1, 6)][seed % 4]
    scores = rng.integers(low, high, triples.shape).clip(min=-1)
    return Instance.from_scores(roster, triples, scores, ["last", "unacceptable"][seed % 4 == 3])


class Roommates:
    def __init__(self, instance):
        self.instance, self.names = instance, instance.names
        every = list(combinations(self.names, 3))
        self._utility = {(x, t): self._utility_of(x, t) for t in every for x in t}
        self.triples = [t for t in every if all(self._utility[x, t] is not None for x in t)]

    def _utility_of(self, x, triple):
        others = [y for y in triple if y != x]
        if self.instance.valuations is not None:
            return sum(self.instance.valuations[x].get(y, 0) for y in others)
        rank = self.instance.rank(x, others)
        return None if rank is None else -rank

    def utility(self, x, families):
        """With lists it is the rank, negated. A single is one tier below the last."""
        if home := next((t for t in families if x in t), None):
            return self._utility[x, home]
        if self.instance.valuations is not None:
            return 0
        own = (u for (y, _), u in self._utility.items() if y == x and u is not None)
        return min(own, default=1) - 1

    def total(self, families):
        return sum(self.utility(x, families) for x in self.names)

    def submarriages(self):
        sizes = range(self.instance.n + 1)
        chosen = (each for size in sizes for each in combinations(self.triples, size))
        return [each for each in chosen if len({x for t in each for x in t}) == 3 * len(each)]

    def blocking(self, families, stability="weak", blockers="anyone"):
        held = {x: self.utility(x, families) for x in self.names}
        allowed = set(self.names) if blockers == "anyone" else {x for t in families for x in t}
        needed = {"weak": 3, "strong": 1, "super": 0}[stability]
        return [
            t
            for t in self.triples
            if t not in families
            and all(x in allowed and self._utility[x, t] >= held[x] for x in t)
            and sum(self._utility[x, t] > held[x] for x in t) >= needed
        ]
