"""Making a counterexample small enough to read: fewer players, then tidier lists."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from tristable_model.instance import Instance
from tristable_model.roster import Roster

_REMOVALS_TRIED = 250
"""Each costs a run of the claim. So many cover every family up to n = 6."""


def simplify(instance: Instance, still_fails: Callable[[Instance], bool]) -> Instance:
    """Simplify until no three players can be dropped, and no list put nearer to index order."""
    while True:
        start = instance
        while smaller := next(filter(still_fails, _without_a_family(instance)), None):
            instance = smaller
        for player in range(0 if instance.is_valued else len(instance.names)):
            instance = next(filter(still_fails, _tidier(instance, player)), instance)
        if instance == start:
            break
    renamed = instance.renamed(
        Roster.numbered(instance.kind, instance.n, instance.roster.spare).names
    )
    return renamed if renamed == instance or still_fails(renamed) else instance


def _without_a_family(instance: Instance) -> Iterator[Instance]:
    everyone = np.full(len(instance.names), instance.n > 1 or not instance.roster.spare)
    for leaving in islice(instance.roster.triples_among(everyone), _REMOVALS_TRIED):
        yield instance.restrict(name for p, name in enumerate(instance.names) if p not in leaving)


def _tidier(instance: Instance, player: int) -> Iterator[Instance]:
    """The player keeps their first few tiers, and lists the rest in index order."""
    lists = list(instance.lists())
    tiers = lists[player]
    for kept in (0, 1, 2, 3, 4, 8, 16, 32):
        rest = sorted(entry for tier in tiers[kept:] for entry in tier)
        lists[player] = tiers[:kept] + [[entry] for entry in rest]
        if lists[player] == tiers:
            return
        yield Instance.from_lists(instance.roster, lists, instance.unlisted)
