"""What statements measure: opt, MSS, MSM, ins, stab, and the weights of Scarf's lemma."""

from collections.abc import Callable
from fractions import Fraction

from tristable_encodings.settings import current
from tristable_encodings.solving.solve import solve
from tristable_model.algorithms.branching import Tree
from tristable_model.algorithms.scarf import ScarfPath, scarf
from tristable_model.arrays import as_triples
from tristable_model.errors import Fault
from tristable_model.fractional import Weights
from tristable_model.instance import Instance
from tristable_model.questions import Maximized, Size, Solution, Solvable
from tristable_model.roster import Family
from tristable_model.sources import ThreeDM
from tristable_model.stability import WEAK, blocking
from tristable_properties.claims.vocabulary import confirm, one_in
from tristable_properties.language.cases import Case
from tristable_properties.language.recorder import classify
from tristable_properties.search.quantities import least_greedy_stab as least_greedy_stab

_NODES_AT_ONCE = 1024  # a round figure
_TILT = Fraction(1, 1000)  # the proof asks only that it be small enough


def _optimal(problem: Solvable, objective: Maximized) -> Solution:
    families = solve(problem, maximize=objective).families
    if families is None:
        raise Fault(f"nothing was found to have the largest {objective}")
    return families


def best(problem: Solvable) -> Solution:
    """A largest matching of a 3DM instance, or a largest stable submarriage."""
    return _optimal(problem, "size")


def opt(problem: ThreeDM) -> int:
    return len(best(problem))


def mss(instance: Instance) -> int:
    """Returns MSS, and records whether it is below n. At n a claim of a gap is trivial."""
    size = len(best(instance))
    classify("unsolvable", size < instance.n)
    return size


def most_stable(instance: Instance) -> Solution:
    return _optimal(instance, "stability")


def least_ins(instance: Instance) -> int:
    return blocking(instance, most_stable(instance)).count


def msm(instance: Instance) -> int:
    return instance.roster.triple_count - least_ins(instance)


def deficit(problem: ThreeDM) -> int:
    """Returns m − opt, and records whether it is positive. At 0 a claim of a gap is trivial."""
    missing = problem.m - opt(problem)
    classify("without a perfect matching", missing)
    return missing


def stable_submarriages(instance: Instance, size: int) -> set[Solution]:
    """Lists those of one size by the tree search, also at sizes where `solve` turns to a solver."""
    full, found = instance.completed(), set[Solution]()
    for batch in Tree(full, WEAK).stable(size, _NODES_AT_ONCE):
        current().deadline.check()
        found.update(full.roster.named(full.triples[rows]) for rows in batch)
    return found


def profile_of(case: Case) -> Instance:
    if not isinstance(case.instance, Instance):
        raise Fault("the case has no preferences")
    return case.instance


def ins(case: Case) -> int:
    return blocking(profile_of(case), case.families).count


def summed(bound: Callable[[int], Fraction], n: int) -> Fraction:
    return Fraction(sum(max(Fraction(0), bound(k)) for k in range(1, n + 1)))


def all_stable(instance: Instance, size: Size) -> set[Solution]:
    """The stable submarriages of a size, listed by plain code and now and then by a solver too."""
    sizes = range(instance.n + 1) if size == "any" else [size]
    found = {each for k in sizes for each in stable_submarriages(instance, k)}
    if one_in(16, instance):
        listed = solve(instance, size=size, all=True).marriages or ()
        confirm(set(listed) == found, "the solver and plain code list different submarriages")
    return found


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
