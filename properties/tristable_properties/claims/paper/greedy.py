"""Section 4 and Appendix C.2: the greedy algorithms."""

from fractions import Fraction

import numpy as np

from tristable_model.algorithms.greedy import greedy, stable_set_sizes
from tristable_model.instance import Instance
from tristable_model.stability import blocking
from tristable_properties.claims.vocabulary import one_in, scopes
from tristable_properties.claims.vocabulary.quantities import least_greedy_stab, msm, summed
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import at_least, at_most
from tristable_properties.language.sources import every
from tristable_properties.language.strategies.profiles import profiles


def paper_bound(n: int) -> Fraction:
    return Fraction(4 * n**2, 3) - n - 1


def genderless_bound(n: int) -> Fraction:
    return Fraction(6 * n**2 - 15 * n + 10)


def _four_ninths(n: int) -> Fraction:
    return Fraction(4, 9)


def _at_least_four_ninths_of_msm(stab: int, instance: Instance, label: str) -> None:
    """Asserts the ratio. With 4/9 of all triples stable it holds, so MSM is rarely computed."""
    if 9 * stab < 4 * instance.roster.triple_count or instance.n < 4 or one_in(8, instance):
        at_least(Fraction(stab, msm(instance)), Fraction(4, 9), label)


@claim("lemma-4.1-two-marks", source="Lemma 4.1, proof", over=scopes.profiles_up_to(12))
def some_triple_is_liked_by_two(instance: Instance) -> None:
    """Some triple is in the top n²/3 + 1 of two of its members."""
    second_best_places = np.sort(instance.ranks_of(instance.roster.all_triples()))[:, 1] + 1
    at_most(second_best_places.min(), Fraction(instance.n**2, 3) + 1, "the second member's place")


@claim(
    "lemma-4.1",
    source="Lemma 4.1",
    over=[
        scopes.every_profile_below("stable-set", paper_bound, "3gsm", up_to=(2, 3, 3)),
        every(scopes.balanced_profiles, "the balanced profile of each n ≤ {}", up_to=12),
        *scopes.profiles_up_to(12),
    ],
    where=scopes.strict("3gsm"),
    rests_on=["lemma-4.1-two-marks"],
)
def some_triple_has_a_large_stable_set(instance: Instance) -> None:
    """Some triple t has |S(t)| ≥ 4n²/3 − n − 1."""
    at_least(stable_set_sizes(instance).max(), paper_bound(instance.n), "max |S|")


@claim(
    "theorem-1.2",
    source="Theorem 1.2",
    over=[
        scopes.every_profile_below("amsm-ratio", _four_ninths, "3gsm", up_to=(2, 3, 3)),
        *scopes.profiles_up_to(6),
    ],
    where=scopes.strict("3gsm"),
    rests_on=["lemma-4.1"],
)
def amsm_reaches_four_ninths(instance: Instance) -> None:
    """stab(AMSM) is at least the sum of Lemma 4.1's bounds, and at least 4/9 of MSM."""
    stab = least_greedy_stab(instance)
    at_least(stab, summed(paper_bound, instance.n), "stab(AMSM)")
    _at_least_four_ninths_of_msm(stab, instance, "stab(AMSM)/MSM")


@claim("amsm-prefix-unstable", source="Section 5", over=profiles(n=(2, 5)), exists=True)
def amsm_can_start_badly(instance: Instance) -> None:
    """For some profile, the first two families of AMSM contain a blocking triple."""
    first_two = instance.roster.named(greedy(instance))[:2]
    assert blocking(instance, first_two).count


@claim(
    "lemma-c.1",
    source="Lemma C.1",
    over=[
        scopes.every_profile_below("stable-set", genderless_bound, "3psa", up_to=(2, 2, 2)),
        *scopes.profiles_up_to(7, "3psa"),
    ],
    where=scopes.strict("3psa"),
)
def some_triple_has_a_large_stable_set_without_genders(instance: Instance) -> None:
    """In 3PSA some triple has |S| ≥ 6n² − 15n + 10."""
    at_least(stable_set_sizes(instance).max(), genderless_bound(instance.n), "max |S|")


@claim(
    "theorem-1.5",
    source="Theorem 1.5",
    over=[
        scopes.every_profile_below("amsm-ratio", _four_ninths, "3psa", up_to=(2, 2, 2)),
        *scopes.profiles_up_to(6, "3psa"),
    ],
    where=scopes.strict("3psa"),
    rests_on=["lemma-c.1"],
)
def asa_reaches_four_ninths(instance: Instance) -> None:
    """stab(ASA) is at least the sum of Lemma C.1's bounds, and at least 4/9 of MSM."""
    stab = least_greedy_stab(instance)
    at_least(stab, summed(genderless_bound, instance.n), "stab(ASA)")
    _at_least_four_ninths_of_msm(stab, instance, "stab(ASA)/MSM")
