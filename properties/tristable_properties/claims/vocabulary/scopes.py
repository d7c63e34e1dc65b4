"""The cases that claims range over, and the tests of which cases they speak about."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil, isqrt
from typing import Literal, TypeAlias

import numpy as np
from hypothesis import strategies as st

from tristable_encodings.frozen.profiles import Preferences, limit_stable_sets, require_ratio_below
from tristable_encodings.solving.session import session
from tristable_model.algorithms.random_marriage import random_marriage
from tristable_model.algorithms.square_root import suitable_cast
from tristable_model.arrays import Ints
from tristable_model.constructions import small_mss
from tristable_model.constructions.class_table import class_table
from tristable_model.constructions.embeddings import PaperEmbedding
from tristable_model.constructions.genderless import genderless
from tristable_model.errors import Fault
from tristable_model.generators import generate
from tristable_model.instance import Instance
from tristable_model.orders import break_ties, refines
from tristable_model.roster import Kind, Roster
from tristable_model.sources import ThreeDM
from tristable_model.space import Space
from tristable_model.stability import submarriage
from tristable_properties.claims.vocabulary.quantities import most_stable, opt, profile_of
from tristable_properties.language import sources
from tristable_properties.language.cases import Case
from tristable_properties.language.sources import Domain, Every, every
from tristable_properties.language.strategies.problems import three_dm_instances
from tristable_properties.language.strategies.profiles import profiles
from tristable_properties.search.quantities import MEASURES


def least_blocked(tiers: Instance, source: ThreeDM | None = None) -> Case:
    """The marriage and the strict order of the tiers that together have the least ins."""
    families = most_stable(tiers)
    return Case(break_ties(tiers, families), families, source)


def source_of(case: Case) -> ThreeDM:
    if not isinstance(case.source, ThreeDM):
        raise Fault("the case was not made from a 3DM instance")
    return case.source


def covered_share(case: Case) -> Fraction:
    """Returns opt/m for the 3DM instance that a case was made from."""
    return Fraction(opt(source_of(case)), source_of(case).m)


def even_sizes(most: int) -> range:
    return range(2, most + 1, 2)


def is_class_table(case: object) -> bool:
    return (
        isinstance(case, Instance) and case.n in even_sizes(case.n) and case == class_table(case.n)
    )


def _is_marriage_under(case: Case, tiers: Instance, without_genders: bool) -> bool:
    instance = profile_of(case)
    intended = genderless(tiers) if without_genders else tiers
    return len(case.families) == instance.n and instance.is_strict and refines(instance, intended)


def marriage_of_table(case: object, without_genders: bool = False) -> bool:
    """Whether a case is a marriage under some strict order of the class table's tiers."""
    if not isinstance(case, Case) or not isinstance(case.instance, Instance):
        return False
    n = case.instance.n
    return n in even_sizes(n) and _is_marriage_under(case, class_table(n), without_genders)


def marriage_of_embedding(case: object, without_genders: bool = False) -> bool:
    """Whether a case is a marriage under some strict order of the paper's embedding, for a 3DM-3
    instance in which each a_i has an edge.
    """
    if not isinstance(case, Case) or not isinstance(case.instance, Instance):
        return False
    source = case.source
    return (
        isinstance(source, ThreeDM)
        and 0 < PaperEmbedding.GROWTH * source.m == case.instance.n
        and source.max_degree() <= 3
        and every_first_element_has_an_edge(source)
        and _is_marriage_under(case, PaperEmbedding(source).instance, without_genders)
    )


def every_first_element_has_an_edge(problem: ThreeDM) -> bool:
    """The paper assumes this when it repeats edges to get three for each a_i."""
    return len({edge[0] for edge in problem.edges}) == problem.m


def tables(most: int) -> Iterator[Instance]:
    return map(class_table, even_sizes(most))


WITHOUT_PERFECT_MATCHING = three_dm_instances(m=2, deficit=(1, 2)).filter(
    every_first_element_has_an_edge
)


EMBEDDINGS_WITH_SEEDS = Domain(
    st.tuples(WITHOUT_PERFECT_MATCHING, st.integers(0, 999)),
    f"marriages for {WITHOUT_PERFECT_MATCHING.description}",
    lambda _: False,
)


def below_their_top_three(marriage: Case) -> Ints:
    """The families of those women of the paper's embedding who have none of their first choices."""
    choices = PaperEmbedding(source_of(marriage)).first_choices
    families = submarriage(profile_of(marriage), marriage.families)
    return families[[(b, d) not in choices[a] for a, b, d in families.tolist()]]


def follows_the_table(instance: Instance) -> bool:
    table = class_table(instance.n)
    return refines(instance.renamed(table.names), table)


def any_marriage(drawn: tuple[ThreeDM, int]) -> Case:
    problem, seed = drawn
    tiers = PaperEmbedding(problem).instance
    families = tiers.roster.named(random_marriage(tiers, np.random.default_rng(seed)))
    return Case(break_ties(tiers, families), families, problem)


def strict(kind: Kind) -> Callable[[object], bool]:
    """Returns the test for strict, complete profiles of a kind, as the `where` of a claim."""
    return lambda case: isinstance(case, Instance) and case.n > 0 and case in Space(kind, case.n)


def profiles_up_to(n: int, kind: Kind = "3gsm") -> list[Domain[Instance]]:
    """Splits the sizes into two domains, or steering by slack would draw only the smallest."""
    return [profiles((1, n // 2), kind=kind), profiles((n // 2 + 1, n), kind=kind)]


def balanced_profiles(most: int) -> Iterator[Instance]:
    return (generate("balanced", n) for n in range(1, most + 1))


def partly_structured(n: int, agreeing: bool, values: int, seed: int) -> Instance:
    """Draws random lists from so many scores, but for ⌊√n⌋ players of one gender, the "women".

    They rank pairs by the man first, or if `agreeing` rank the dogs as ⌊√n⌋ of the men do.
    """
    rng, k = np.random.default_rng(seed), isqrt(n)
    hers, his, its = rng.integers(values, size=(3, n, n, n))
    men = rng.permutation(n)[:k]
    for woman in rng.permutation(n)[:k]:
        if agreeing:
            his[woman, men] = 2 * hers[woman, men] + rng.integers(values)
        else:  # her worst pair with one man may tie with her best pair with the next
            hers[woman] += (values - 1) * rng.permutation(n)[:, None]
    roles, roster = rng.permutation(3), Roster.numbered("3gsm", n)
    scores = np.stack([hers, his, its], axis=-1).transpose(*roles, 3)[..., roles]
    return Instance.from_scores(roster, roster.all_triples(), scores.reshape(-1, 3))


def partly_structured_profiles(n: tuple[int, int]) -> Domain[Instance]:
    sizes, values = sources.size_range("n", n), st.sampled_from([1000, 4, 2])
    admits = profiles(n, ties=True).admits
    return Domain(
        st.builds(partly_structured, st.sampled_from(sizes), st.booleans(), values, sources.SEEDS),
        f"3GSM profiles with k such women, {sources.spelt_range('n', sizes)}",
        lambda case: admits(case) and suitable_cast(case) is not None,
    )


def profiles_of_parts(n: tuple[int, int], kind: Kind = "3gsm") -> Domain[Instance]:
    """Draws copies of a part whose support is a Fano plane, which has the smallest matchings."""
    sizes = sources.size_range("n", n)
    parts = [small_mss.FOUR_OF_SEVEN, small_mss.FOUR_OF_EIGHT]
    if kind != "3psa":
        parts = [small_mss.FIVE_OF_SIX]
    tiers = st.builds(small_mss.copies, st.sampled_from(parts), st.sampled_from(sizes))
    draws = st.builds(break_ties, tiers, seed=sources.SEEDS)
    title = f"{kind.upper()} profiles made of small parts, {sources.spelt_range('n', sizes)}"
    return Domain(draws, title, profiles(n, kind=kind).admits)


Bounded: TypeAlias = Literal["stable-set", "amsm-ratio"]


def profile_below(quantity: Bounded, roster: Roster, bound: Fraction) -> Preferences:
    """Builds the formula for a profile below the bound.

    It leaves out the clauses of the handshake argument, which would refute it before any search.
    For max |S| it leaves out symmetry breaking too, for the same reason.
    """
    preferences = Preferences(roster, consistent=False)
    if quantity == "stable-set":
        limit_stable_sets(preferences, max(ceil(bound) - 1, 0), handshake=False)
    else:
        require_ratio_below(preferences, bound, symmetry=True)
    return preferences


def every_profile_below(
    quantity: Bounded, bound: Callable[[int], Fraction], kind: Kind, up_to: tuple[int, int, int]
) -> Every[Instance]:
    """A solver goes through all strict profiles of each n from 2, and yields one below the bound.

    So this yields nothing exactly when the bound holds for them all. The scope leaves the other
    sizes to the handshake, so the bound must follow from that.
    """
    measure = MEASURES[quantity]

    def violations(most: int) -> Iterator[Instance]:
        for n in range(2, most + 1):
            preferences = profile_below(quantity, Roster.numbered(kind, n), bound(n))
            with session(preferences.formula) as solver:
                reply = solver.solve()
            if reply.satisfiable:
                instance = preferences.instance(solver.model(reply))
                if measure.of(instance) >= bound(n):
                    raise Fault(f"the solver's profile is not below the bound on {measure.title}")
                yield instance

    scope = f"{measure.title} of every profile with 1 < n ≤ {{}}, by SAT"
    return every(violations, f"{scope}, and for other n by the handshake, on paper", up_to=up_to)
