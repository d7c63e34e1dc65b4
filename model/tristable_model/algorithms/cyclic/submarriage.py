"""Pruning and extending a submarriage, as `algorithms.submarriage` does it on triples."""

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms.cyclic import as_families
from tristable_model.arrays import Ints, Mask, as_triples, product
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.stability import Notion

_MEN_PER_WOMAN = 8  # more find more families in a pass, at more cost; a round figure
_WILLING, _EAGER = 1, 2


class _Envy:
    """Whom each married player would go to. Single players do not block."""

    def __init__(self, instance: CyclicInstance, families: Ints, notion: Notion) -> None:
        self.n, self._stability = instance.n, notion.stability
        self.ranks = instance.by_group(instance.table)
        self.pull = np.zeros(self.ranks.shape, dtype=np.int8)
        self.partner = np.full((3, self.n), -1)
        for family in families % self.n:
            self.marry(family)

    def marry(self, family: Ints) -> None:
        for group, (player, partner) in enumerate(zip(family, np.roll(family, -1), strict=True)):
            ranks, self.partner[group, player] = self.ranks[group, player], partner
            tied = (ranks == ranks[partner]) & (self._stability != "weak")
            self.pull[group, player] = _EAGER * (ranks < ranks[partner]) + _WILLING * tied

    def divorce(self, group: int, player: int) -> None:
        self.pull[group, player], self.partner[group, player] = 0, -1

    def through(self, group: int, player: int) -> tuple[Ints, Ints, Mask]:
        """Players of the next two groups, and which pairs of them block with this player."""
        out, back = self.pull[group, player], self.pull[group - 1, :, player]
        seconds, thirds = np.flatnonzero(out), np.flatnonzero(back)
        between = self.pull[group - 2, seconds][:, thirds]
        blocks = between > 0
        if self._stability == "strong":
            blocks &= (between | out[seconds, None] | back[thirds]) >= _EAGER
        if self._stability == "super":
            second = self.partner[group, player]
            blocks[np.ix_(seconds == second, thirds == self.partner[group - 2, second])] = False
        return seconds, thirds, blocks

    def tally(self, counts: Ints, group: int, player: int, sign: int) -> None:
        """Add or take away, for each member, the triples that block through this player."""
        seconds, thirds, blocks = self.through(group, player)
        counts[group, player] += sign * np.count_nonzero(blocks)
        counts[group - 2, seconds] += sign * blocks.sum(axis=1)
        counts[group - 1, thirds] += sign * blocks.sum(axis=0)


def prune(instance: CyclicInstance, families: Ints, notion: Notion) -> Ints:
    """Drop the family that meets the most blocking triples until none is left."""
    envy, involved = _Envy(instance, families, notion), np.zeros((3, instance.n), dtype=np.int64)
    for woman in families[:, 0]:
        envy.tally(involved, 0, woman, +1)
    while involved.any():
        worst = involved.ravel()[families].sum(axis=1).argmax()
        for group, player in enumerate(families[worst] % instance.n):
            envy.tally(involved, group, player, -1)
            envy.divorce(group, player)
        families = np.delete(families, worst, axis=0)
    return families


def extend(instance: CyclicInstance, families: Ints, notion: Notion, rng: Generator) -> Ints:
    """Add families while the submarriage stays stable."""
    envy = _Envy(instance, families, notion)
    added: list[Ints] = []
    while True:
        before = len(added)
        for family in _promising(instance, envy, rng):
            if (envy.partner[range(3), family] < 0).all():
                envy.marry(family)
                if not any(envy.through(*member)[2].any() for member in enumerate(family)):
                    added.append(family)
                    continue
                for member in enumerate(family):
                    envy.divorce(*member)
        if len(added) == before:
            return np.vstack([families, as_families(as_triples(added).T, instance.n)])


def _promising(instance: CyclicInstance, envy: _Envy, rng: Generator) -> Ints:
    """Free triples, best liked first, that no member would leave for two married players."""
    single = [np.flatnonzero(partners < 0) for partners in envy.partner]
    eager, accepted = (envy.pull == _EAGER).astype(np.float32), instance.by_group(instance.accepted)
    costs = []
    for group, players in enumerate(single):
        ranks, others = envy.ranks[group, players], single[(group + 1) % 3]
        offers = product(eager[group - 1][:, players].T, eager[group - 2].T) > 0
        best_offer = ranks.min(axis=1, where=offers, initial=instance.n)
        content = (ranks <= best_offer[:, None]) & accepted[group, players]
        cost = np.where(content, ranks + 1, np.inf)[:, others]
        costs.append(cost * (1 + rng.random(cost.shape)))
    found = []
    for woman, row in enumerate(costs[0]):
        men = np.argsort(row)[:_MEN_PER_WOMAN]
        totals = row[men, None] + costs[1][men] + costs[2][:, woman]
        found += [
            (total, single[0][woman], single[1][man], single[2][dog])
            for total, man, dog in zip(totals.min(axis=1), men, totals.argmin(axis=1), strict=True)
            if total < np.inf
        ]
    return as_triples([triple for _, *triple in sorted(found)])
