"""A stable submarriage of size k = ⌊√n⌋ by two rounds of Gale–Shapley, for complete lists.

It needs k women and k men such that each woman ranks pairs by the man first, or such that each of
their couples agrees on the order of the dogs. The genders may take these roles in any order.
docs/proofs/square-root.md has the proof.
"""

from itertools import permutations
from math import isqrt
from typing import NamedTuple

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance

_BICLIQUE_STEPS = 10_000  # keeps the search polynomial; a round figure


class Cast(NamedTuple):
    """The players who take the roles of the k women, the k men and the n dogs."""

    women: Ints
    men: Ints
    dogs: Ints


def square_root_submarriage(instance: Instance) -> Ints | None:
    """Returns a weakly stable submarriage of size ⌊√n⌋, or None if no suitable players are found.

    >>> from tristable_model.generators import generate
    >>> len(square_root_submarriage(generate("cyclic", 30)))
    5
    """
    if not (instance.n and instance.roster.gendered and instance.is_complete):
        return None
    cast = suitable_cast(instance)
    return None if cast is None else two_rounds(instance, cast)


def suitable_cast(instance: Instance) -> Cast | None:
    """Finds players with either property. Only the search for couples that agree can miss some."""
    k, groups = isqrt(instance.n), instance.roster.groups
    if instance.kind == "cyclic":
        return Cast(groups[0, :k], groups[1, :k], groups[2])
    for women, men, dogs in permutations(groups):
        hers, his, _ = _ranks(instance, Cast(women, men, dogs))
        if len(chosen := women[_ranks_by_the_man_first(hers)]) >= k:
            return Cast(chosen[:k], men[:k], dogs)
        if women[0] < men[0] and (found := _biclique(_agree_on_dogs(hers, his), k)):
            return Cast(women[found[0]], men[found[1]], dogs)
    return None


def two_rounds(instance: Instance, cast: Cast) -> Ints:
    """Gives each of the k² couples a dog of its own, and then marries the women to the men."""
    k, n = len(cast.women), len(cast.dogs)
    hers, his, its = _ranks(instance, cast)
    dog_lists = np.argsort(his.reshape(k * k, n), axis=1, kind="stable")
    dog = _gale_shapley(dog_lists, its.reshape(k * k, n)).reshape(k, k)
    her_rank, his_rank = (np.take_along_axis(r, dog[..., None], 2)[..., 0] for r in (hers, his))
    # A woman breaks ties by her order of the men, or a man whom she prefers could be passed over.
    husband = _gale_shapley(np.lexsort((hers.max(axis=2), hers.min(axis=2), her_rank)), his_rank)
    families = np.column_stack([cast.women, cast.men[husband], cast.dogs[dog[range(k), husband]]])
    return as_triples(np.sort(families, axis=1))


def _ranks(instance: Instance, cast: Cast) -> list[Ints]:
    """Returns the woman's, the man's and the dog's rank of each triple, indexed by the three."""
    columns = [int(players[0]) // instance.n for players in cast]
    triples = np.empty((*map(len, cast), 3), dtype=np.int32)
    for column, players in zip(columns, np.ix_(*cast), strict=True):
        triples[..., column] = players
    ranks = instance.ranks_of(triples.reshape(-1, 3)).reshape(triples.shape)
    return [ranks[..., column] for column in columns]


def _ranks_by_the_man_first(hers: Ints) -> Mask:
    """Says which women have, under some order of their ties, no two men whose pairs interleave."""
    best, worst = hers.min(axis=2), hers.max(axis=2)
    order = np.lexsort((worst, best))
    best, worst = np.take_along_axis(best, order, 1), np.take_along_axis(worst, order, 1)
    return np.asarray((worst[:, :-1] <= best[:, 1:]).all(axis=1))


def _agree_on_dogs(hers: Ints, his: Ints) -> Mask:
    order = np.argsort(hers, axis=2)
    her_steps, his_steps = (np.diff(np.take_along_axis(r, order, 2)) for r in (hers, his))
    return np.asarray((np.sign(her_steps) == np.sign(his_steps)).all(axis=2))


def _biclique(joined: Mask, k: int) -> tuple[list[int], Ints] | None:
    """Looks for k rows and k columns that are all joined. That is NP-hard, so it may give up."""
    stack: list[list[int]] = [[]]
    for _ in range(_BICLIQUE_STEPS):
        if not stack:
            break
        rows = stack.pop()
        columns = np.flatnonzero(joined[rows].all(axis=0))
        if len(rows) == k:
            return rows, columns[:k]
        suitable = np.flatnonzero(joined[:, columns].sum(axis=1) >= k)
        later = suitable[suitable > rows[-1]] if rows else suitable
        if len(rows) + len(later) >= k:
            stack += [[*rows, row] for row in reversed(later.tolist())]
    return None


def _gale_shapley(lists: Ints, ranks: Ints) -> Ints:
    """Returns each proposer's partner. `ranks[p, r]` is the rank that receiver r gives to p."""
    asked, holder = np.zeros(len(lists), dtype=np.intp), np.full(lists.shape[1], -1)
    waiting = list(range(len(lists)))
    while waiting:
        proposer = waiting.pop()
        receiver = lists[proposer, asked[proposer]]
        asked[proposer] += 1
        rival = holder[receiver]
        if rival >= 0 and ranks[rival, receiver] <= ranks[proposer, receiver]:
            waiting.append(proposer)
            continue
        holder[receiver] = proposer
        if rival >= 0:
            waiting.append(rival)
    return lists[range(len(lists)), asked - 1]
