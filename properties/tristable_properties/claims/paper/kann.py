"""Appendix A: from 3SAT-B to 3DM-3."""

from collections import Counter
from fractions import Fraction
from functools import partial

from tristable_model.constructions.kann import Kann, vertices_per_clause
from tristable_properties.claims.vocabulary import matchings
from tristable_properties.claims.vocabulary.matchings import LARGE, SMALL
from tristable_properties.claims.vocabulary.quantities import confirm, opt
from tristable_properties.language.cases import Case
from tristable_properties.language.words import Cnf, Fault, assume, at_most, claim, every, solve

claim_on_formulas = partial(claim, where=matchings.is_formula, cases=70)


@claim_on_formulas("kann-shape", source="Appendix A", over=LARGE)
def both_reductions_give_3dm_3(formula: Cnf) -> None:
    """f and f′ are tripartite with at most 3 edges per vertex, and f′ has equal parts."""
    kann = Kann(formula)
    for edges in (kann.vertex_sets, list(kann.vertex_sets_prime())):
        assert all(sorted(colour for colour, _ in edge) == [0, 1, 2] for edge in edges)
    at_most(max(kann.f.max_degree(), kann.f_prime.max_degree()), 3, "edges at a vertex")
    parts = Counter(part for part, _ in kann.f_prime.edges_at())
    assert [parts[part] for part in range(3)] == [kann.f_prime.m] * 3


@claim(
    "lemma-a.1-each",
    source="Lemma A.1",
    over=every(matchings.largest_matchings, "every largest matching, up to {} literals", up_to=3),
    where=matchings.is_matching_of_f,
    expected="refuted",
)
def each_largest_matching_is_structured(case: Case) -> None:
    """Each largest matching of f has the structure of Lemma A.1."""
    if not isinstance(case.source, Cnf):
        raise Fault("the case was not made from a formula")
    kann = Kann(case.source)
    matching = kann.f.matching(case.families)
    assume(len(matching) == opt(kann.f))
    departure = matchings.departure_from_lemma_a1(kann, matching)
    assert departure is None, f"in a largest matching, of {len(matching)} edges, {departure}"


@claim_on_formulas("lemma-a.1-some", source="Lemma A.1", over=SMALL)
def some_largest_matching_is_structured(formula: Cnf) -> None:
    """Some largest matching of f has the structure of Lemma A.1."""
    kann = Kann(formula)
    assert solve(kann.f, size=len(matchings.structured_matching(kann)) + 1).status == "none"


@claim_on_formulas("lemma-a.2", source="Lemma A.2", over=SMALL, rests_on=["lemma-a.1-some"])
def some_largest_matching_is_three_copies(formula: Cnf) -> None:
    """Some largest matching of f′ is three copies of a largest matching of f, plus root edges."""
    kann = Kann(formula)
    matching = matchings.structured_matching(kann)
    larger = solve(kann.f, size=len(matching) + 1)
    confirm(larger.status == "none", "a structured matching of f is not a largest one")
    assert solve(kann.f_prime, size=len(kann.tripled(matching)) + 1).status == "none"


@claim_on_formulas("corollary-a.3", source="Corollary A.3", over=SMALL, rests_on=["lemma-a.2"])
def six_vertices_stay_free_for_each_unsatisfied_clause(formula: Cnf) -> None:
    """A largest matching of f′ leaves 6 vertices per unsatisfied clause of a best assignment."""
    kann, unsatisfied = Kann(formula), matchings.least_unsatisfied(formula)
    free = 3 * (kann.f_prime.m - len(matchings.largest_matching_of_f_prime(kann)))
    assert free == 6 * unsatisfied, f"{free} vertices are free, and {unsatisfied} clauses fail"


@claim_on_formulas("lemma-a.4", source="Lemma A.4", over=LARGE)
def the_reduction_is_linear(formula: Cnf) -> None:
    """f′ has at most C(B)·m vertices, with C(B) = 54K − 12 ≤ 81B + 42."""
    kann = Kann(formula)
    constant = vertices_per_clause(kann.bound)
    at_most(len(kann.f_prime.edges_at()), constant * len(formula.clauses), "vertices")
    assert constant <= 81 * kann.bound + 42


@claim_on_formulas(
    "corollary-a.5",
    source="Corollary A.5",
    over=SMALL,
    rests_on=["corollary-a.3", "lemma-a.4", "kann-shape"],
)
def satisfiability_and_the_gap_carry_over(formula: Cnf) -> None:
    """f′ has a perfect matching exactly when the formula is satisfiable, and the gap is kept."""
    kann = Kann(formula)
    matching, m = matchings.largest_matching_of_f_prime(kann), kann.f_prime.m
    gap = Fraction(matchings.least_unsatisfied(formula), len(formula.clauses))
    assert (len(matching) == m) == (gap == 0)
    at_most(Fraction(len(matching), m), 1 - 6 * gap / vertices_per_clause(kann.bound), "opt/M*")
    decoded = gap or not formula.unsatisfied(kann.assignment(matching))
    confirm(decoded, "a perfect matching was read as an assignment that fails a clause")
