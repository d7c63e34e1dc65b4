"""What the reductions start from: 3DM-3 instances whose optimum is known, and 3SAT-B formulas.

Short clauses over few variables make many of the formulas unsatisfiable.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, permutations, product
from random import Random

from hypothesis import strategies as st

from tristable_model.errors import InputError, require_count
from tristable_model.sources import Cnf, ThreeDM
from tristable_properties.language.sources import SEEDS, Domain, size_range, spelt_range


def three_dm_instances(
    m: int | tuple[int, int] = (1, 4), *, deficit: int | tuple[int, int] | None = None
) -> Domain[ThreeDM]:
    """A strategy for 3DM with at most three edges at each element.

    A largest matching misses `deficit` elements of each part: with 0 a perfect one is planted.
    """
    sizes = size_range("m", m)
    deficits = size_range("deficit", (0, sizes[-1]) if deficit is None else deficit)
    if deficits[0] > sizes[-1]:
        raise InputError(f"a deficit of {deficits[0]} needs an m of at least that")

    any_size = st.sampled_from([size for size in sizes if size >= deficits[0]])

    @st.composite
    def draws(draw: st.DrawFn) -> ThreeDM:
        size = draw(any_size)
        largest = size - draw(st.integers(deficits[0], min(deficits[-1], size)))
        if not largest:
            return ThreeDM(size, ())
        seed = draw(SEEDS) if size > 1 else 0
        rng = Random(seed)

        def shuffled(count: int) -> list[int]:
            """The seed 0 shuffles nothing, so that cases shrink to tidy ones."""
            return rng.sample(range(count), count) if seed else list(range(count))

        edges = list(zip(*(shuffled(size) for _ in range(3)), strict=True))[:largest]
        for cell in draw(st.lists(st.integers(0, size**3 - 1), max_size=3 * size)):
            larger = ThreeDM(size, (*edges, (cell // size**2, cell // size % size, cell % size)))
            if larger.max_degree() <= 3 and (largest == size or larger.optimum() == largest):
                edges = list(larger.edges)
        return ThreeDM(size, tuple(edges[i] for i in shuffled(len(edges))))

    def contains(case: object) -> bool:
        return (
            isinstance(case, ThreeDM)
            and case.m in sizes
            and case.max_degree() <= 3
            and case.m - case.optimum() in deficits
        )

    title = "3DM-3 instances"
    if deficit is not None and deficits[0] > 0:
        title += " without a perfect matching"
    elif deficit is not None and deficits[-1] == 0:
        title += " with a perfect matching"
    return Domain(draws(), f"{title}, {spelt_range('m', sizes)}", contains)


def is_3sat(case: object) -> bool:
    """Whether every clause of a formula has one to three literals, on different variables."""
    return isinstance(case, Cnf) and all(
        0 < len(clause) == len(set(map(abs, clause))) <= 3 for clause in case.clauses
    )


def formulas(
    clauses: int | tuple[int, int] = (1, 5), *, variables: int = 4, occurrences: int = 3
) -> Domain[Cnf]:
    """A strategy for 3SAT formulas in which no variable occurs more than `occurrences` times."""
    sizes = size_range("clauses", clauses)
    variables = require_count("variables", variables)
    occurrences = require_count("occurrences", occurrences)
    if min(variables, occurrences) < 1 or variables * occurrences < sizes[-1]:
        cause = f"{variables} variables that occur {occurrences} times"
        raise InputError(f"{cause} cannot fill {sizes[-1]} clauses")

    @st.composite
    def draws(draw: st.DrawFn) -> Cnf:
        room = Counter(dict.fromkeys(range(1, variables + 1), occurrences))
        drawn = []
        for still_to_come in reversed(range(draw(st.sampled_from(sizes)))):
            free = sorted(+room)
            longest = min(3, len(free), room.total() - still_to_come)
            clause = []
            for _ in range(draw(st.integers(1, longest))):
                place, negated = divmod(draw(st.integers(0, 2 * len(free) - 1)), 2)
                clause.append(free.pop(place) * (-1 if negated else 1))
            room.subtract(map(abs, clause))
            drawn.append(tuple(clause))
        return Cnf(variables, tuple(drawn))

    def contains(case: object) -> bool:
        return (
            isinstance(case, Cnf)
            and is_3sat(case)
            and len(case.clauses) in sizes
            and case.variables <= variables
            and max(case.occurrences.values(), default=0) <= occurrences
        )

    title = f"3SAT-{occurrences} formulas on {variables} variables"
    return Domain(draws(), f"{title}, {spelt_range('clauses', sizes)}", contains)


def small_formulas(literals: int) -> Iterator[Cnf]:
    """Every 3SAT formula with up to this many literals in all, smallest first.

    Of those that differ only in the order of clauses or the numbering of variables, one is given.
    """
    for total in range(1, literals + 1):
        for count in range(1, total + 1):
            yield from _formulas_with(total, count)


def _formulas_with(literals: int, variables: int) -> Iterator[Cnf]:
    clauses = [
        tuple(sign * v for sign, v in zip(signs, chosen, strict=True))
        for width in (1, 2, 3)
        for chosen in combinations(range(1, variables + 1), width)
        for signs in product((1, -1), repeat=width)
    ]
    for length in range(1, literals + 1):
        short = [clause for clause in clauses if len(clause) <= literals - length + 1]
        for formula in combinations_with_replacement(short, length):
            used = [abs(literal) for clause in formula for literal in clause]
            fits = len(used) == literals and len(set(used)) == variables
            if fits and _is_first(formula, variables):
                yield Cnf(variables, formula)


def _is_first(clauses: tuple[tuple[int, ...], ...], count: int) -> bool:
    def renumbered(new: tuple[int, ...]) -> list[list[tuple[int, bool]]]:
        return sorted(sorted((new[abs(lit) - 1], lit < 0) for lit in each) for each in clauses)

    own = renumbered(tuple(range(count)))
    return all(own <= renumbered(new) for new in permutations(range(count)))
