"""Appendix A: from 3SAT-B to 3DM-3."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from tristable_model.constructions.kann import Kann, vertices_per_clause
from tristable_model.errors import Fault
from tristable_model.questions import Solution
from tristable_model.sources import Cnf, Edge
from tristable_properties.claims.vocabulary import confirm, solve
from tristable_properties.claims.vocabulary.quantities import best, opt
from tristable_properties.language.cases import Case
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import assume, at_most, classify
from tristable_properties.language.sources import Domain, every
from tristable_properties.language.strategies.problems import formulas, is_3sat, small_formulas

_ALL_SMALL = every(small_formulas, "every formula with up to {} literals", up_to=(2, 3, 4))
_SHORT = formulas((2, 4), variables=2, occurrences=3)
_HARD = _SHORT.filter(Cnf.least_unsatisfied)
SMALL = _ALL_SMALL, _SHORT, Domain(_HARD, "the unsatisfiable ones among them", _HARD.admits)
LARGE = _ALL_SMALL, formulas((1, 14), variables=6, occurrences=8)


def is_formula(case: object) -> bool:
    return isinstance(case, Cnf) and is_3sat(case) and bool(case.clauses)


def least_unsatisfied(formula: Cnf) -> int:
    """Counts the clauses that a best assignment fails, and records whether there are any."""
    count = formula.least_unsatisfied()
    classify("unsatisfiable", count)
    return count


def departure_from_lemma_a1(kann: Kann, matching: tuple[Edge, ...]) -> str | None:
    """The first way in which a matching of f lacks the structure of Lemma A.1."""
    taken, formula = set(matching), kann.formula
    true = {literal for literal, edges in kann.ring_edges.items() if taken.issuperset(edges)}
    if unset := [v for v in formula.occurrences if not {v, -v} & true]:
        return f"the rings of variable {unset[0]} are not all set to one value"
    if formula.unsatisfied(true) > formula.least_unsatisfied():
        return "the rings stand for an assignment that is not optimal"
    may_stay_free = {*kann.roots, *kann.clause_vertices}
    covered = {vertex for edge in matching for vertex in enumerate(edge)}
    if not covered >= {v for vertices in kann.vertex_sets for v in vertices} - may_stay_free:
        return "a ring or tree vertex other than a root is uncovered"
    for clause, edges in zip(formula.clauses, kann.clause_edges, strict=True):
        if true.isdisjoint(clause) != taken.isdisjoint(edges):
            return f"the clause {clause} has an edge if and only if it is unsatisfied"
    return None


def structured_matching(kann: Kann) -> tuple[Edge, ...]:
    """A matching of f with the structure of Lemma A.1. All such have the same size."""
    matching = kann.matching(kann.formula.best_assignment())
    departure = departure_from_lemma_a1(kann, matching)
    confirm(departure is None, f"in the matching built from a best assignment, {departure}")
    classify("unsatisfiable", kann.formula.least_unsatisfied())
    return matching


def largest_matching_of_f_prime(kann: Kann) -> Solution:
    """Returns a largest matching of f′. Trying that of Lemma A.2 first saves solver calls."""
    built = kann.tripled(kann.matching(kann.formula.best_assignment()))
    if len(built) < kann.f_prime.m and solve(kann.f_prime, size=len(built) + 1).status == "none":
        return built
    return best(kann.f_prime)


def largest_matchings(literals: int) -> Iterator[Case]:
    for formula in small_formulas(literals):
        f = Kann(formula).f
        for matching in solve(f, size=opt(f), all=True).marriages or ():
            yield Case(f, matching, formula)


def is_matching_of_f(case: object) -> bool:
    return (
        isinstance(case, Case)
        and isinstance(case.source, Cnf)
        and is_formula(case.source)
        and case.instance == Kann(case.source).f
    )


claim_on_formulas = partial(claim, where=is_formula, cases=70)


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
    over=every(largest_matchings, "every largest matching, up to {} literals", up_to=3),
    where=is_matching_of_f,
    expected="refuted",
)
def each_largest_matching_is_structured(case: Case) -> None:
    """Each largest matching of f has the structure of Lemma A.1."""
    if not isinstance(case.source, Cnf):
        raise Fault("the case was not made from a formula")
    kann = Kann(case.source)
    matching = kann.f.matching(case.families)
    assume(len(matching) == opt(kann.f))
    departure = departure_from_lemma_a1(kann, matching)
    assert departure is None, f"in a largest matching, of {len(matching)} edges, {departure}"


@claim_on_formulas("lemma-a.1-some", source="Lemma A.1", over=SMALL)
def some_largest_matching_is_structured(formula: Cnf) -> None:
    """Some largest matching of f has the structure of Lemma A.1."""
    kann = Kann(formula)
    assert solve(kann.f, size=len(structured_matching(kann)) + 1).status == "none"


@claim_on_formulas("lemma-a.2", source="Lemma A.2", over=SMALL, rests_on=["lemma-a.1-some"])
def some_largest_matching_is_three_copies(formula: Cnf) -> None:
    """Some largest matching of f′ is three copies of a largest matching of f, plus root edges."""
    kann = Kann(formula)
    matching = structured_matching(kann)
    larger = solve(kann.f, size=len(matching) + 1)
    confirm(larger.status == "none", "a structured matching of f is not a largest one")
    assert solve(kann.f_prime, size=len(kann.tripled(matching)) + 1).status == "none"


@claim_on_formulas("corollary-a.3", source="Corollary A.3", over=SMALL, rests_on=["lemma-a.2"])
def six_vertices_stay_free_for_each_unsatisfied_clause(formula: Cnf) -> None:
    """A largest matching of f′ leaves 6 vertices per unsatisfied clause of a best assignment."""
    kann, unsatisfied = Kann(formula), least_unsatisfied(formula)
    free = 3 * (kann.f_prime.m - len(largest_matching_of_f_prime(kann)))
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
    matching, m = largest_matching_of_f_prime(kann), kann.f_prime.m
    gap = Fraction(least_unsatisfied(formula), len(formula.clauses))
    assert (len(matching) == m) == (gap == 0)
    at_most(Fraction(len(matching), m), 1 - 6 * gap / vertices_per_clause(kann.bound), "opt/M*")
    decoded = gap or not formula.unsatisfied(kann.assignment(matching))
    confirm(decoded, "a perfect matching was read as an assignment that fails a clause")
