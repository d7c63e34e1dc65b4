"""Section 3.2: the paper's embedding of 3DM-3, and the proof of Theorem 3.1."""

from tristable_model.constructions.embeddings import PaperEmbedding
from tristable_model.instance import Instance
from tristable_model.sources import ThreeDM
from tristable_model.stability import blocking
from tristable_properties.claims.vocabulary import confirm, one_in, scopes, solve
from tristable_properties.claims.vocabulary.quantities import (
    best,
    deficit,
    ins,
    least_ins,
    msm,
    mss,
    opt,
    profile_of,
)
from tristable_properties.language.cases import Case
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import assume, at_least, at_most
from tristable_properties.language.strategies.problems import three_dm_instances
from tristable_properties.language.strategies.profiles import profiles, unsolvable_profiles

_HALF_UNSOLVABLE = profiles(n=(1, 6)), unsolvable_profiles(n=(4, 6))


@claim("lemma-3.4-1", source="Lemma 3.4, part 1", over=three_dm_instances((1, 3), deficit=0))
def a_perfect_matching_gives_a_stable_marriage(problem: ThreeDM) -> None:
    """A perfect 3DM gives a marriage of the paper's embedding that is stable under every order."""
    embedding = PaperEmbedding(problem)
    marriage = embedding.marriage(best(problem))
    assert not blocking(embedding.instance, marriage, stability="super").count
    if one_in(8, problem):
        answer = solve(embedding.instance, stability="super")
        confirm(answer.status == "found", "the solver overlooks a super-stable marriage")


@claim(
    "lemma-3.4-counting",
    source="Lemma 3.4, proof",
    over=[three_dm_instances((1, 4)), three_dm_instances((2, 4), deficit=(1, 3))],
)
def many_women_miss_their_top_three(problem: ThreeDM) -> None:
    """In the paper's embedding, at least 2(m − opt) women are married below their top three."""
    embedding = PaperEmbedding(problem)
    n = embedding.instance.n
    # Any disjoint families extend to a marriage, so a largest matching of first choices is best.
    edges = [(a, b - n, d - 2 * n) for a in range(n) for b, d in embedding.first_choices[a]]
    below = n - opt(ThreeDM(n, tuple(edges)))
    at_least(below, 2 * deficit(problem), "women below their top three")


@claim(
    "lemma-3.4-restriction",
    source="Lemma 3.4, proof",
    over=scopes.EMBEDDINGS_WITH_SEEDS,
    search=scopes.any_marriage,
    where=scopes.marriage_of_embedding,
    expected="refuted",
)
def those_women_and_their_partners_form_a_class_table(marriage: Case) -> None:
    """In the paper's embedding, the women below their top three and their partners have the class
    table's preferences, equal halves included.
    """
    assume(scopes.covered_share(marriage) < 1)
    instance, below = profile_of(marriage), scopes.below_their_top_three(marriage)
    in_first_halves = (below % instance.n < instance.n // 2).sum(axis=0).tolist()
    assert all(2 * count == len(below) for count in in_first_halves), (
        f"of the {len(below)} families below the top three, A1, B1 and D1 are in {in_first_halves}"
    )
    among = instance.restrict(instance.names[player] for player in below.ravel())
    assert scopes.follows_the_table(among), (
        f"the {len(below)} families below the top three do not follow the class table"
    )


@claim(
    "lemma-3.4-2",
    source="Lemma 3.4, part 2",
    over=scopes.WITHOUT_PERFECT_MATCHING,
    search=lambda problem: scopes.least_blocked(PaperEmbedding(problem).instance, problem),
    where=scopes.marriage_of_embedding,
    expected="refuted",
    rests_on=["lemma-3.4-counting", "lemma-3.4-restriction", "theorem-3.3-construction"],
)
def the_gap_is_preserved(marriage: Case) -> None:
    """If opt ≤ cm, every marriage of the paper's embedding has ins ≥ (1 − c)³n³/3456."""
    c, n = scopes.covered_share(marriage), profile_of(marriage).n
    at_least(ins(marriage), (1 - c) ** 3 * n**3 / 3456, "ins")


@claim("theorem-3.1-equivalence", source="Theorem 3.1, proof", over=_HALF_UNSOLVABLE)
def full_stability_is_full_size(instance: Instance) -> None:
    """MSM = n³ exactly when MSS = n."""
    n, size = instance.n, mss(instance)
    assert (msm(instance) == n**3) == (size == n)


@claim("theorem-3.1-transfer", source="Theorem 3.1, proof", over=_HALF_UNSOLVABLE)
def a_large_submarriage_gives_a_nearly_stable_marriage(instance: Instance) -> None:
    """n³ − MSM ≤ 3n²(n − MSS)."""
    n, size = instance.n, mss(instance)
    at_most(least_ins(instance), 3 * n**2 * (n - size), "n³ − MSM")
