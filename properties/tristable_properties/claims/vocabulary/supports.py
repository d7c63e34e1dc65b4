"""Stable fractional marriages, the matchings in their supports, and profiles that need them."""

from collections.abc import Collection, Iterator
from fractions import Fraction

from hypothesis import strategies as st

from tristable_encodings.settings import current
from tristable_model.algorithms.scarf import ScarfPath, scarf
from tristable_model.arrays import as_triples
from tristable_model.constructions.small_mss import (
    FIVE_OF_SIX,
    FOUR_OF_EIGHT,
    FOUR_OF_SEVEN,
    copies,
)
from tristable_model.fractional import Weights
from tristable_model.instance import Instance
from tristable_model.orders import break_ties
from tristable_model.roster import Family, Kind
from tristable_properties.language.recorder import classify
from tristable_properties.language.sources import SEEDS, Domain, size_range, spelt_range
from tristable_properties.language.strategies.profiles import profiles

_TILT = Fraction(1, 1000)  # the proof asks only that it be small enough


def stable_weights(instance: Instance, cap: Fraction | None = None) -> Weights:
    """Runs Scarf's algorithm, and records whether some weight is a proper fraction."""
    weights = scarf(instance, current().deadline, cap)
    classify("not integral", any(weight != 1 for weight in weights.values()))
    return weights


def tilted_support(instance: Instance) -> tuple[Family, ...]:
    """Returns the support when the first woman's capacity is just below 1, the others' above."""
    n = instance.n
    capacities = [1 - (n - 1) * _TILT, *[1 + _TILT] * (n - 1), *[Fraction(1)] * (2 * n)]
    weights = ScarfPath(instance, current().deadline, capacities=capacities).follow()
    return instance.roster.named(as_triples(sorted(weights)))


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


def profiles_of_parts(n: tuple[int, int], kind: Kind = "3gsm") -> Domain[Instance]:
    """Draws copies of a part whose support is a Fano plane, which has the smallest matchings."""
    sizes = size_range("n", n)
    parts = [FOUR_OF_SEVEN, FOUR_OF_EIGHT] if kind == "3psa" else [FIVE_OF_SIX]
    tiers = st.builds(copies, st.sampled_from(parts), st.sampled_from(sizes))
    draws = st.builds(break_ties, tiers, seed=SEEDS)
    title = f"{kind.upper()} profiles made of small parts, {spelt_range('n', sizes)}"
    return Domain(draws, title, profiles(n, kind=kind).admits)
