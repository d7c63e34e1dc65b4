"""What Scarf's lemma gives: stable fractional marriages, and with them lower bounds on MSS."""

from collections.abc import Collection, Iterator
from fractions import Fraction

import numpy as np

from tristable_model.algorithms.random_marriage import uniform_marriage
from tristable_model.fractional import above_half, half, three_sevenths
from tristable_model.instance import Instance
from tristable_model.roster import Family
from tristable_model.stability import blocking
from tristable_properties.claims.vocabulary import confirm, scopes
from tristable_properties.claims.vocabulary.quantities import best, stable_weights, tilted_support
from tristable_properties.language.claim import Claim, claim
from tristable_properties.language.recorder import at_least, at_most
from tristable_properties.language.strategies.profiles import profiles

_WITH_GENDERS = [profiles((1, 5), ties=True), scopes.profiles_of_parts((3, 6))]
_WITHOUT_GENDERS = [
    profiles((1, 4), kind="3psa", ties=True),
    scopes.profiles_of_parts((3, 5), "3psa"),
]
_OF_EVERY_KIND = [
    profiles((1, 4), ties=True, short_lists=True),
    profiles((1, 4), kind="cyclic", ties=True, short_lists=True),
    profiles((1, 3), kind="3psa", ties=True, short_lists=True, unlisted="last"),
    scopes.profiles_of_parts((3, 4)),
    scopes.profiles_of_parts((3, 4), "3psa"),
]


def maximal_matchings(support: Collection[Family]) -> Iterator[tuple[Family, ...]]:
    """The sets of disjoint triples to which no more can be added."""

    def grown(chosen: tuple[Family, ...], free: list[Family]) -> Iterator[tuple[Family, ...]]:
        if not free:
            yield chosen
        for family in free:
            if not chosen or family > chosen[-1]:
                rest = [other for other in free if set(other).isdisjoint(family)]
                yield from grown((*chosen, family), rest)

    return grown((), list(support))


def largest_matching(support: Collection[Family]) -> tuple[Family, ...]:
    return max(maximal_matchings(support), key=len)


def least_weight(instance: Instance) -> Fraction:
    return Fraction(3 * instance.n - 2, 3) if instance.kind == "3psa" else Fraction(instance.n)


def most_at_the_cap(n: int, cap: Fraction) -> Fraction:
    return n / cap


@claim("fractional-exists", source="this project, from Aharoni and Fleiner", over=_OF_EVERY_KIND)
def a_stable_fractional_marriage_exists(instance: Instance) -> None:
    """Every profile has a stable fractional marriage.

    With complete lists its weight is n, and in 3PSA at least (3n − 2)/3.
    """
    weight = sum(stable_weights(instance).values())
    if instance.is_complete:
        at_least(weight, least_weight(instance), "the weight")


@claim("fractional-support", over=_OF_EVERY_KIND, rests_on=["heredity"])
def disjoint_triples_of_the_support_are_stable(instance: Instance) -> None:
    """Disjoint triples of the support of a stable fractional marriage form a stable submarriage."""
    for families in filter(None, maximal_matchings(stable_weights(instance))):
        assert not blocking(instance, families).count, f"a triple blocks {families}"


_SCARF = ["fractional-exists", "fractional-support"]


@claim("mss-half", over=_WITH_GENDERS, rests_on=_SCARF)
def half_can_be_married(instance: Instance) -> None:
    """With complete lists the support has ⌈n/2⌉ disjoint triples, so MSS ≥ ⌈n/2⌉ in 3GSM."""
    found = largest_matching(stable_weights(instance))
    at_least(len(found), half(instance.n), "disjoint triples")


@claim(
    "mss-above-half",
    over=[profiles((3, 4), ties=True), scopes.profiles_of_parts((3, 6))],
    rests_on=["mss-half"],
)
def more_than_half_can_be_married(instance: Instance) -> None:
    """With complete lists and n ≥ 3, MSS > n/2 in 3GSM."""
    bound, found = above_half(instance.n), largest_matching(stable_weights(instance))
    if len(found) < bound:
        found = largest_matching(tilted_support(instance))
    if len(found) < bound:  # the proof does not say how small the tilt must be
        found = best(instance)
    confirm(not blocking(instance, found).count, "disjoint triples of a support are blocked")
    at_least(len(found), bound, "a stable submarriage")


@claim("mss-three-sevenths", over=_WITHOUT_GENDERS, rests_on=_SCARF)
def three_sevenths_can_be_matched(instance: Instance) -> None:
    """With complete lists a 3PSA support has k = ⌈(3n − 2)/7⌉ disjoint triples, so MSS ≥ k."""
    found = largest_matching(stable_weights(instance))
    at_least(len(found), three_sevenths(instance.n), "disjoint triples")


@claim(
    "capped-blockers",
    over=[profiles((2, 4), ties=True), profiles((2, 3), kind="3psa", ties=True)],
)
def blockers_are_capped_or_meet_a_family_outside_the_support(instance: Instance) -> None:
    """With a cap c on each weight, at most n/c triples reach it.

    A triple that blocks a marriage is one of them, or has a member whose family is outside the
    support.
    """
    n, roster, rng = instance.n, instance.roster, np.random.default_rng(0)
    cap = Fraction(1, n)
    weights = stable_weights(instance, cap)
    capped = {triple for triple, weight in weights.items() if weight == cap}
    at_most(len(capped), most_at_the_cap(n, cap), "triples at the cap")
    # The hardest test is a marriage with as many families as possible in the support.
    kept = instance.roster.triples(largest_matching(weights))
    rest = roster.families_of(~np.isin(np.arange(3 * n), kept))
    for marriage in map(roster.named, (np.vstack([kept, rest]), uniform_marriage(roster, rng))):
        outside = {player for family in marriage if family not in weights for player in family}
        for triple in blocking(instance, marriage):
            assert triple in capped or outside.intersection(triple), f"{triple} blocks {marriage}"


@claim("capped-thresholds", over=[profiles((2, 4)), profiles((2, 3), kind="3psa")])
def thresholds_nearly_describe_the_capped_triples(instance: Instance) -> None:
    """With a cap on each weight, let each full player accept the triples down to their worst in
    the support. With strict lists, the triples that all members accept and that are below the cap
    are no more than the full players.
    """
    cap, triples = Fraction(1, instance.n), instance.roster.all_triples()
    weights = stable_weights(instance, cap)
    weight = np.array([weights.get(family, 0) for family in instance.roster.named(triples)])
    ranks, thresholds, full = instance.ranks_of(triples), instance.last.copy(), 0
    for player in range(3 * instance.n):
        rows, columns = np.nonzero((triples == player) & (weight > 0)[:, None])
        if weight[rows].sum() == 1:
            thresholds[player], full = ranks[rows, columns].max(), full + 1
    accepted = (ranks <= thresholds[triples]).all(axis=1)
    at_most(np.count_nonzero(accepted & (weight < cap)), full, "accepted triples below the cap")


THEOREMS = [
    Claim(
        "almost-stable",
        "Every complete profile has a marriage with O(n^(17/6)) blocking triples.",
        "this project, on paper",
        rests_on=("capped-blockers",),
    ),
    Claim(
        "msm-ptas",
        "For complete lists MSM has a polynomial-time approximation scheme, in 3GSM and 3PSA.",
        "this project, on paper",
        rests_on=("capped-thresholds",),
    ),
]
