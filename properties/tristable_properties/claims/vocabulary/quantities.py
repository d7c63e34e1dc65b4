"""The paper's quantities: opt, MSS, MSM, ins and stab."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from tristable_encodings.solving.solve import solve
from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_model.questions import Maximized, Size, Solution, Solvable
from tristable_model.sources import ThreeDM
from tristable_model.stability import blocking
from tristable_properties.language.cases import Case
from tristable_properties.language.recorder import classify
from tristable_properties.search.board import Walk, as_bits, board_of
from tristable_properties.search.quantities import least_greedy_stab as least_greedy_stab


def confirm(fact: object, otherwise: str) -> None:
    """Checks tristable's own work. A failure is a `Fault`, and refutes no statement."""
    if not fact:
        raise Fault(otherwise)


def one_in(count: int, problem: Solvable) -> bool:
    """Selects one problem in `count` for a slow cross-check, the same ones in every run."""
    return int(problem.fingerprint, 16) % count == 0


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
    return len(best(instance))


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
    """Lists the stable submarriages of a positive size by plain code, far faster than a solver."""
    board = board_of(instance.roster)
    triples, ranks = board.triples, instance.ranks_of(board.triples)
    acceptable = np.asarray(instance.is_complete | (ranks < instance.last[triples]).all(axis=1))
    by_player = np.full(board.contains.shape, -1)
    by_player[triples, np.arange(len(triples))[:, None]] = ranks
    stable_sets = (by_player[triples] >= ranks[..., None]).any(axis=1)
    return {
        instance.roster.named(triples[families])
        for batch, _ in Walk(board, as_bits(stable_sets | ~acceptable), size, below=1)
        for families in batch[acceptable[batch].all(axis=1)]
    }


def profile_of(case: Case) -> Instance:
    if not isinstance(case.instance, Instance):
        raise Fault("the case has no preferences")
    return case.instance


def source_of(case: Case) -> ThreeDM:
    if not isinstance(case.source, ThreeDM):
        raise Fault("the case was not made from a 3DM instance")
    return case.source


def ins(case: Case) -> int:
    return blocking(profile_of(case), case.families).count


def summed(bound: Callable[[int], Fraction], n: int) -> Fraction:
    return Fraction(sum(max(Fraction(0), bound(k)) for k in range(1, n + 1)))


def all_stable(instance: Instance, size: Size) -> set[Solution]:
    """The stable submarriages of a size, listed by plain code and now and then by a solver too."""
    sizes = range(instance.n + 1) if size == "any" else [size]
    found = {each for k in sizes for each in (stable_submarriages(instance, k) if k else [()])}
    if one_in(16, instance):
        listed = solve(instance, size=size, all=True).marriages or ()
        confirm(set(listed) == found, "the solver and plain code list different submarriages")
    return found
