"""3SAT-B formulas. Short clauses over few variables make many of them unsatisfiable."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, permutations, product

from hypothesis import strategies as st

from tristable_model.cnf import Cnf
from tristable_model.errors import InputError, require_count
from tristable_properties.language.sources import Domain, size_range, spelt_range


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
