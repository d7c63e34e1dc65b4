"""A large stable submarriage in polynomial time. No ratio is proven: that is Open Problem 5.1."""

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms import cyclic
from tristable_model.algorithms.local_search import is_large_valued
from tristable_model.arrays import Ints, as_triples
from tristable_model.instance import Instance
from tristable_model.stability import Blocking, Notion, held_ranks

_TRIALS_PER_FAMILY = 8  # each is a count of blocking triples; a round figure


def prune(instance: Instance, families: Ints, notion: Notion) -> Ints:
    """Drops the family that meets the most blocking triples until none is left."""
    if cyclic.is_large_cyclic(instance):
        return cyclic.prune(instance, families, notion)
    blockers = Blocking(instance, families, notion).stored
    while len(blockers):
        involved = np.bincount(blockers.ravel(), minlength=len(instance.names))
        worst = involved[families].sum(axis=1).argmax()
        blockers = blockers[~np.isin(blockers, families[worst]).any(axis=1)]
        families = np.delete(families, worst, axis=0)
    return families


def _promising(instance: Instance, families: Ints, rng: Generator) -> Ints:
    """Free triples, best liked first, that no member would leave for two married players."""
    held = held_ranks(instance, families)
    single = (held > instance.last)[instance.triples]
    singles = single.sum(axis=1)
    willing = instance.acceptable & (instance.ranks < held[instance.triples]).all(axis=1)
    offers = single & (willing & (singles == 1))[:, None]
    best_offer = instance.last.copy()
    np.minimum.at(best_offer, instance.triples[offers], instance.ranks[offers])
    free = instance.acceptable & (singles == 3)
    triples, ranks = instance.triples[free], instance.ranks[free]
    order = np.argsort((ranks.sum(axis=1) + 1) * (1 + rng.random(len(ranks))))
    content = (ranks <= best_offer[triples]).all(axis=1)
    promising: Ints = triples[order[content[order]]]
    return promising


def extend(instance: Instance, families: Ints, notion: Notion, rng: Generator) -> Ints:
    """Adds families while the submarriage stays stable."""
    if cyclic.is_large_cyclic(instance):
        return cyclic.extend(instance, families, notion, rng)
    if is_large_valued(instance):
        return families
    while True:
        for triple in _promising(instance, families, rng)[:_TRIALS_PER_FAMILY]:
            larger = np.vstack([families, triple])
            if not Blocking(instance, larger, notion).count:
                families = larger
                break
        else:
            return families


def large_stable_submarriage(
    instance: Instance, marriage: Ints, notion: Notion, rounds: Iterable[int], rng: Generator
) -> Ints:
    """Prunes a marriage and extends it. Each round then drops two families and extends again.

    Only married players block here, whatever the notion says.
    """
    full, notion = instance.completed(), Notion(notion.stability)
    starts = (prune(full, marriage, notion), as_triples([]))
    best = max((extend(full, start, notion, rng) for start in starts), key=len)
    for _ in rounds:
        if len(best) == instance.n:
            break
        best = max(extend(full, rng.permutation(best)[2:], notion, rng), best, key=len)
    return best
