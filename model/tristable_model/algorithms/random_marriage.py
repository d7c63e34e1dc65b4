"""A random marriage is about three quarters stable. See docs/proofs/random-marriage.md."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms import cyclic
from tristable_model.arrays import Ints, as_triples
from tristable_model.instance import Instance
from tristable_model.roster import Kind, Roster, pair_count
from tristable_model.stability import Blocking


def largest_product_sum(kind: Kind, n: int) -> int:
    """Hölder's bound on the sum, over triples, of the product of the members' worse pairs."""
    return n * comb(pair_count(kind, n), 2) ** 2


def expectation_given(kind: Kind, n: int, product_sum: int) -> Fraction:
    """Bounds the mean ins of a uniformly random marriage, given a profile's sum of products."""
    spread = comb(n, 3) * (27 if kind == "3psa" else 6)  # the triples that meet three families
    meeting_two = Fraction(n * pair_count(kind, n) - n - spread, 2)
    if not spread:
        return meeting_two
    draws = pair_count(kind, n) * pair_count(kind, n - 1) * pair_count(kind, n - 2)
    return meeting_two + min(Fraction(spread, 2), Fraction(product_sum, draws))


def expected_blocking_bound(kind: Kind, n: int) -> Fraction:
    """Bounds that mean on every profile: n³/4 + 3n² + O(n), or in 3PSA C(3n, 3)/4 + O(n²).

    >>> round(float(expected_blocking_bound("3gsm", 1000)) / 1000**3, 3)
    0.253
    """
    return expectation_given(kind, n, largest_product_sum(kind, n))


def uniform_marriage(roster: Roster, rng: Generator) -> Ints:
    seats = rng.permuted(roster.groups, axis=1).T.ravel()[: 3 * roster.n]
    return as_triples(np.sort(as_triples(seats), axis=1))


def mean_blocking(instance: Instance, marriages: Sequence[Ints]) -> Fraction:
    """The mean ins of marriages of a complete instance."""
    triples, families = instance.roster.all_triples(), np.concatenate(marriages)
    ranks = instance.ranks_of(triples)
    held = np.empty((len(instance.names), len(marriages)), dtype=ranks.dtype)
    held[families, np.arange(len(families))[:, None] // instance.n] = instance.ranks_of(families)
    first, second, third = (ranks[:, c, None] < held[triples[:, c]] for c in range(3))
    return Fraction(int(np.count_nonzero(first & second & third)), len(marriages))


def random_marriage(instance: Instance, rng: Generator) -> Ints:
    """A random marriage, redrawn until its ins is within the bound on the mean.

    With unacceptable pairs no bound is proven, and this is a random maximal submarriage.
    With spare players or valuations none is proven either, and the first draw is taken.
    """
    if not instance.is_complete:
        if cyclic.is_large_cyclic(instance):
            return cyclic.random_maximal(instance, rng)
        return first_come(rng.permutation(instance.triples[instance.acceptable]))
    if instance.expects_singles:
        return uniform_marriage(instance.roster, rng)
    bound = expected_blocking_bound(instance.kind, instance.n)
    while True:
        families = uniform_marriage(instance.roster, rng)
        if Blocking(instance, families).count <= bound:
            return families


def first_come(triples: Ints) -> Ints:
    """The submarriage in which each triple, in turn, becomes a family if its members are free."""
    married: set[int] = set()
    families = []
    for triple in triples.tolist():
        if married.isdisjoint(triple):
            married.update(triple)
            families.append(triple)
    return as_triples(families)
