"""Remark 2.1 and Appendix C.1: from 3GSM to 3PSA."""

from math import comb

from tristable_model.constructions.class_table import class_table
from tristable_model.constructions.embeddings import PaperEmbedding
from tristable_model.constructions.genderless import genderless, mixed_only
from tristable_model.instance import Instance
from tristable_properties.claims.vocabulary import scopes
from tristable_properties.claims.vocabulary.quantities import all_stable, ins, least_ins, mss
from tristable_properties.language.cases import Case
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import assume, at_least, at_most
from tristable_properties.language.sources import every
from tristable_properties.language.strategies.profiles import profiles, unsolvable_profiles


@claim("remark-2.1", source="Remark 2.1", over=profiles(n=(1, 3)))
def genders_are_unacceptable_pairs(instance: Instance) -> None:
    """3GSM is 3PSA with only the mixed triples acceptable: the same stable submarriages."""
    assert all_stable(mixed_only(instance), "any") == all_stable(instance, "any")


@claim("theorem-3.2-embedding", source="Appendix C.1", over=profiles(n=(1, 4)))
def dropping_genders_keeps_the_stable_marriages(instance: Instance) -> None:
    """After 3GSM → 3PSA the stable matchings are the stable marriages."""
    assert all_stable(genderless(instance), instance.n) == all_stable(instance, instance.n)


@claim(
    "theorem-3.2-class-table",
    source="Appendix C.1",
    over=every(scopes.even_sizes, "every order and every matching, even n ≤ {}", up_to=6),
    search=lambda n: scopes.least_blocked(genderless(class_table(n))),
    where=lambda case: scopes.marriage_of_table(case, without_genders=True),
    expected="refuted",
    rests_on=["theorem-3.2-embedding", "theorem-3.3-construction"],
)
def the_class_table_stays_unsolvable(matching: Case) -> None:
    """The class table, after 3GSM → 3PSA, has no stable matching."""
    at_least(ins(matching), 1, "ins")


@claim(
    "theorem-3.2-gap",
    source="Appendix C.1",
    over=scopes.WITHOUT_PERFECT_MATCHING,
    search=lambda source: scopes.least_blocked(genderless(PaperEmbedding(source).instance), source),
    where=lambda case: scopes.marriage_of_embedding(case, without_genders=True),
    expected="refuted",
    rests_on=["theorem-3.2-embedding", "lemma-3.4-2"],
)
def the_gap_survives_without_genders(matching: Case) -> None:
    """The paper's embedding, after 3GSM → 3PSA, has no stable matching when opt < m."""
    assume(scopes.covered_share(matching) < 1)
    at_least(ins(matching), 1, "ins")


@claim(
    "theorem-3.2-transfer",
    source="Appendix C.1",
    over=[profiles((1, 4), kind="3psa"), unsolvable_profiles((3, 4), kind="3psa")],
)
def a_large_submatching_gives_a_nearly_stable_matching(instance: Instance) -> None:
    """In 3PSA the least ins is at most 3(n − MSS)·C(3n − 1, 2)."""
    n, size = instance.n, mss(instance)
    at_most(least_ins(instance), 3 * (n - size) * comb(3 * n - 1, 2), "the least ins")
