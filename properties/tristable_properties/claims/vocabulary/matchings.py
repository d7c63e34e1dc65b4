"""The formulas of Appendix A, and the matchings of Kann's reduction."""

from collections.abc import Iterator

from tristable_encodings.solving.solve import solve
from tristable_model.constructions.kann import Kann
from tristable_model.questions import Solution
from tristable_model.sources import Cnf, Edge
from tristable_properties.claims.vocabulary.quantities import best, confirm, opt
from tristable_properties.language.cases import Case
from tristable_properties.language.recorder import classify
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
