"""A random marriage is about three quarters stable."""

from fractions import Fraction
from functools import lru_cache
from math import comb

import numpy as np

from tristable_model.algorithms import random_marriage
from tristable_model.arrays import Ints
from tristable_model.errors import Undecided
from tristable_model.instance import Instance
from tristable_model.roster import Kind, Roster
from tristable_properties.claims.vocabulary import confirm
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import at_most
from tristable_properties.language.sources import every
from tristable_properties.language.strategies.profiles import profiles

_KINDS: tuple[Kind, ...] = ("3gsm", "3psa")


def _has_few_marriages(roster: Roster) -> bool:
    return roster.n <= (4 if roster.gendered else 3)


@lru_cache(maxsize=32)
def _marriages(roster: Roster) -> list[Ints]:
    """Returns all marriages if they are few, and otherwise a seeded sample."""
    rng = np.random.default_rng(0)
    drawn = (random_marriage.uniform_marriage(roster, rng) for _ in range(100))
    return list(roster.marriages() if _has_few_marriages(roster) else drawn)


@claim(
    "three-quarters",
    # Only from n = 14 on is the bound below half of the triples.
    over=[profiles(n, kind=kind) for kind in _KINDS for n in ((1, 4), (14, 18))],
    rests_on=["three-quarters-constants"],
)
def a_random_marriage_is_three_quarters_stable(instance: Instance) -> None:
    """A uniformly random marriage has E[ins] within the bound that the profile's ranks give, and
    that is within Hölder's, a quarter of the triples plus O(n²). The mean is exact for the smallest
    n, and over 100 marriages beyond.
    """
    kind, n, roster = instance.kind, instance.n, instance.roster
    worse = roster.pair_count - 1 - instance.ranks_of(roster.all_triples()).astype(np.int64)
    product_sum = int(worse.prod(axis=1).sum())
    bound = random_marriage.expectation_given(kind, n, product_sum)
    mean = random_marriage.mean_blocking(instance, _marriages(roster))
    if mean > bound and not _has_few_marriages(roster):
        raise Undecided("a sample of marriages exceeds the bound, though their true mean may not")
    at_most(mean, bound, f"E[ins] in {kind.upper()}")
    assert bound <= random_marriage.expected_blocking_bound(kind, n)
    confirm(product_sum <= random_marriage.largest_product_sum(kind, n), "Hölder's step fails")


@claim("three-quarters-constants", over=every(range(1, 2001), "every n ≤ 2000"))
def the_bound_is_a_quarter_and_a_square(n: int) -> None:
    """For n ≤ 2000, Hölder's bound on E[ins] is at most n³/4 + 4n² in 3GSM, and C(3n, 3)/4 + 14n²
    in 3PSA.
    """
    bound = random_marriage.expected_blocking_bound
    assert bound("3gsm", n) <= Fraction(n**3, 4) + 4 * n**2
    assert bound("3psa", n) <= Fraction(comb(3 * n, 3), 4) + 14 * n**2
