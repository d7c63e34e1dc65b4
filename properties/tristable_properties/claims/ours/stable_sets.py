"""The true constant of Lemma 4.1."""

from fractions import Fraction

from tristable_model.algorithms.greedy import handshake_bound, stable_set_sizes
from tristable_model.generators import generate
from tristable_model.instance import Instance
from tristable_properties.claims.vocabulary import scopes
from tristable_properties.claims.vocabulary.quantities import least_greedy_stab, summed
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import at_least, at_most
from tristable_properties.language.sources import every

_EVERY_CHOICE_UP_TO = 6  # beyond, a profile with many equal |S| has too many runs of AMSM


def sharp_bound(n: int) -> Fraction:
    return Fraction(3 * n**2 - 6 * n + 5, 2)


@claim(
    "lemma-4.1-sharp",
    over=[
        scopes.every_profile_below("stable-set", sharp_bound, "3gsm", up_to=(2, 3, 4)),
        *scopes.profiles_up_to(12),
    ],
    where=scopes.strict("3gsm"),
)
def the_constant_of_lemma_4_1_is_three_halves(instance: Instance) -> None:
    """Some triple has |S| ≥ (3n² − 6n + 5)/2, so AMSM reaches 1/2 − O(1/n)."""
    n = instance.n
    at_least(stable_set_sizes(instance).max(), sharp_bound(n), "max |S|")
    if n <= _EVERY_CHOICE_UP_TO:
        at_least(least_greedy_stab(instance), summed(sharp_bound, n), "stab(AMSM)")


@claim("handshake", over=[*scopes.profiles_up_to(8), *scopes.profiles_up_to(5, "3psa")])
def stable_sets_hold_half_of_the_neighbours(instance: Instance) -> None:
    """Some triple has |S| ≥ (3n² − 3n + 2)/2, and in 3PSA |S| ≥ (27n² − 45n + 22)/4."""
    label = f"max |S| in {instance.kind.upper()}"
    at_least(stable_set_sizes(instance).max(), handshake_bound(instance.kind, instance.n), label)


@claim("lemma-4.1-sharp-tight", over=every(range(1, 41), "every n ≤ 40"))
def three_halves_cannot_be_improved(n: int) -> None:
    """For n ≤ 40, the balanced profile has max |S| ≤ 3n²/2."""
    at_most(stable_set_sizes(generate("balanced", n)).max(), Fraction(3 * n**2, 2), "max |S|")
