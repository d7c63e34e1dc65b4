"""Seeded families of strict, complete profiles, from benign to adversarial."""

from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import TypeAlias, get_args

import numpy as np
from numpy.random import Generator

from tristable_model.arrays import Floats, Ints, as_triples
from tristable_model.constructions.class_table import CLASS_TABLE, class_table
from tristable_model.constructions.cyclic import unsolvable_cyclic
from tristable_model.constructions.genderless import genderless
from tristable_model.constructions.small_mss import small_mss_tiers
from tristable_model.errors import InputError, excerpt, plain, require_choice, require_count, warn
from tristable_model.instance import UNLISTED, Instance, Unlisted
from tristable_model.orders import positions
from tristable_model.roster import Kind, Roster, require_lists_fit

Costs: TypeAlias = Callable[[Roster, Ints, Generator], Floats]
"""How much each member dislikes each triple."""


def _partners(triples: Ints) -> tuple[Ints, Ints]:
    return triples[:, [1, 0, 0]], triples[:, [2, 2, 1]]


def _uniform(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    return rng.random(triples.shape)


def _consistent(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """A pair costs the sum of its two members; the powers range from additive to lexicographic."""
    size = len(roster.names)
    cost = (0.1 + rng.random((size, size))) ** rng.integers(1, 5, (size, 1))
    first, second = _partners(triples)
    return cost[triples, first] + cost[triples, second]


def _master_list(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """Everyone who ranks a pair agrees on its worth."""
    return rng.random((len(roster.names),) * 2)[_partners(triples)]


def _opposed(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """The first member likes a triple as much as the second dislikes it."""
    costs = rng.random(triples.shape)
    costs[:, 1] = 1 - costs[:, 0]
    return costs


def _zero_sum(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """Three uniform costs with a constant sum, so that no triple is good for all its members."""
    u = rng.random(len(triples))
    return np.column_stack([u, (u + 0.5) % 1, (-2 * u) % 1])


def _balanced(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """As zero-sum, but exact: the three ranks of every triple add up to the same, within one."""
    if not roster.gendered:
        raise InputError("the family balanced needs three genders; zero-sum is its 3psa form")
    n = roster.n
    i, j, k = rng.permuted(roster.groups, axis=1).ravel()[triples].T
    # Each player meets each value of u once, so u is a rank for all three members.
    u = n * ((i + k) % n) + (j + k) % n
    shifted = (u + n * n // 2) % (n * n)
    return np.column_stack([u, shifted, -u - shifted]).astype(float)


def _unsolvable(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """Six players put the lists of Appendix B on top, which leaves no stable marriage."""
    costs = rng.random(triples.shape)
    if roster.n < 2:
        raise InputError("every profile with n < 2 has a stable marriage; ask for n of 2 or more")
    chosen = [rng.permutation(group)[: 2 * roster.quota] for group in roster.groups]
    cast = dict(zip(CLASS_TABLE, np.concatenate(chosen), strict=True))
    keys = roster.keys(triples)
    for role, tiers in CLASS_TABLE.items():
        for rank, partners in enumerate(tiers):
            triple = sorted(cast[member] for member in (role, *partners))
            row = np.searchsorted(keys, roster.keys(as_triples(triple)))
            costs[row, triple.index(cast[role])] = rank - 2
    return costs


def _small_mss(roster: Roster, triples: Ints, rng: Generator) -> Floats:
    """MSS is at most ⌊(3n + 1)/4⌋, and in 3PSA it is ⌈(3n − 2)/7⌉. The seed orders the tiers."""
    return small_mss_tiers(roster, triples) + rng.random(triples.shape)


COSTS: dict[str, Costs] = {
    "uniform": _uniform,
    "consistent": _consistent,
    "master-list": _master_list,
    "opposed": _opposed,
    "zero-sum": _zero_sum,
    "balanced": _balanced,
    "unsolvable": _unsolvable,
    "small-mss": _small_mss,
}


def _cyclic(n: int, rng: Generator, *, master_lists: int = 0, swaps: int = 0) -> Instance:
    """The first groups have a master list each, and the others uniform lists.

    Each player then exchanges `swaps` disjoint pairs of entries, or as many as a list has.
    """
    ranks = np.empty((3 * n, n), dtype=np.int32)
    for player in range(3 * n):
        follows = player < master_lists * n and player % n
        ranks[player] = ranks[player - 1] if follows else np.argsort(rng.permutation(n))
    if swaps := min(swaps, n // 2):
        for row in ranks:
            pairs = rng.choice(n, (swaps, 2), replace=False)
            row[pairs] = row[pairs[:, ::-1]]
    return Instance.from_table(Roster.numbered("cyclic", n), ranks)


CYCLIC: dict[str, Callable[[int, Generator], Instance]] = {
    "uniform": _cyclic,
    "master-list": partial(_cyclic, master_lists=3),
    "unsolvable": unsolvable_cyclic,
    "cyclic": _cyclic,
    "one-master-list": partial(_cyclic, master_lists=1),
    "one-swap": partial(_cyclic, master_lists=3, swaps=1),
    "two-swaps": partial(_cyclic, master_lists=3, swaps=2),
}
"""The families that have a cyclic form. Those that are not in `COSTS` have no other."""
FAMILIES = (*COSTS, "class-table", *(family for family in CYCLIC if family not in COSTS))


def from_costs(roster: Roster, triples: Ints, costs: Floats) -> Instance:
    """The strict profile in which each member ranks all the triples by their cost."""
    if not roster.gendered:
        return Instance.from_scores(roster, triples, positions(triples, costs))
    scores = np.empty(triples.shape, dtype=np.int32)
    for column in range(3):  # a gender at a time takes a third of the memory
        scores[:, column] = positions(triples[:, column], costs[:, column])
    return Instance.from_scores(roster, triples, scores)


def coarsen(instance: Instance, ties: float, rng: Generator) -> Instance:
    """Merges each tier with the one before it with probability `ties`."""
    starts_tier = rng.random((len(instance.names), int(instance.last.max(initial=0)) + 1)) >= ties
    merged = np.cumsum(starts_tier, axis=1, dtype=np.int32)
    return instance.rescored(lambda players, ranks: merged[players, ranks], instance.unlisted)


def truncate(instance: Instance, tiers: int | Ints, unlisted: Unlisted) -> Instance:
    """Keeps the first tiers of each list: one number for all players, or one for each."""
    kept = np.broadcast_to(tiers, len(instance.names))
    return instance.rescored(
        lambda players, ranks: np.where(ranks < kept[players], ranks, UNLISTED), unlisted
    )


def _roster_for(family: str, n: int | None, players: int | None, kind: Kind | None) -> Roster:
    spare = 0
    if players is not None:
        if n is not None or kind not in (None, "3psa"):
            raise InputError("players is the size of a 3psa profile; give no n, and no other kind")
        kind, (n, spare) = "3psa", divmod(require_count("players", players), 3)
    if spare and family in ("class-table", "small-mss"):
        raise InputError(f"the family {family} needs a multiple of three players, not {players}")
    kind = "3gsm" if kind is None else kind
    require_choice("kind", kind, get_args(Kind))
    if family in CYCLIC and family not in COSTS:  # it has no other form
        if kind == "3psa":
            raise InputError("cyclic lists need three genders, which 3psa does not have")
        kind = "cyclic"
    elif kind == "cyclic" and family not in CYCLIC:
        raise InputError(f"the family {family} ranks pairs, so it has no cyclic form")
    require_lists_fit(kind, n := require_count("n", 3 if n is None else n), spare)
    return Roster.numbered(kind, n, spare)


def _draw(family: str, roster: Roster, rng: Generator) -> Instance:
    if roster.kind == "cyclic":
        return CYCLIC[family](roster.n, rng)
    if family == "class-table":
        return class_table(roster.n) if roster.gendered else genderless(class_table(roster.n))
    triples = roster.all_triples()
    return from_costs(roster, triples, COSTS[family](roster, triples, rng))


def generate(
    family: str = "uniform",
    n: int | None = None,
    *,
    players: int | None = None,
    kind: Kind | None = None,
    seed: int = 0,
    ties: float = 0.0,
    length: int | None = None,
    unlisted: Unlisted = "last",
) -> Instance:
    """Returns a profile of the named family. The same seed gives the same profile.

    It is 3GSM with n = 3 unless you say otherwise. `players`, in place of `n`, asks for 3PSA with
    any number of them. `ties` is the chance that a tier merges with the one before it, and `length`
    cuts each list after that many tiers.

    >>> generate("uniform", 4, seed=1) == generate("uniform", 4, seed=1)
    True
    """
    require_choice("the family", family, FAMILIES)
    require_choice("unlisted", unlisted, get_args(Unlisted))
    if not isinstance(plain(ties), Real) or not 0 <= ties <= 1:
        raise InputError(f"ties is a probability, from 0 to 1, not {excerpt(ties)}")
    roster = _roster_for(family, n, players, kind)
    rng = np.random.default_rng(require_count("the seed", seed))
    instance = _draw(family, roster, rng)
    if family in ("unsolvable", "small-mss") and (ties or length is not None):
        warn(f"with ties or cut lists, a profile of the family {family} may have larger solutions")
    if ties:
        instance = coarsen(instance, ties, rng)
    if length is not None or unlisted != "last":
        kept = roster.pair_count if length is None else require_count("the length", length)
        instance = truncate(instance, min(kept, roster.pair_count), unlisted)
    return instance
