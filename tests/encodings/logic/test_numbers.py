"""Weighted numbers and their clauses, against Python's own arithmetic."""

import operator
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from pysat.solvers import Solver

from tristable import InputError, count_of, generate, solve
from tristable_encodings.cnf.formula import Formula
from tristable_encodings.evidence.functions import holds_of
from tristable_encodings.frozen.circuit_clauses import require
from tristable_encodings.logic.circuit import Circuit
from tristable_encodings.logic.lists import KnownLists
from tristable_encodings.logic.profile import Profile
from tristable_encodings.logic.statements import said_by, sum_of

COMPARISONS = [operator.ge, operator.gt, operator.le, operator.lt, operator.eq, operator.ne]


@pytest.mark.parametrize("largest", [1, 3, 40, 10**25])
@pytest.mark.parametrize("count", [1, 4, 10])
def test_clauses_of_a_comparison_have_the_models_that_arithmetic_gives(largest, count):
    rng, atoms = Random(count), range(2, count + 2)
    for compare in COMPARISONS:
        terms = [(rng.randint(-largest, largest), x) for x in [*atoms, rng.choice(atoms)]]
        bound = sum(weight for weight, _ in terms if rng.random() < 0.5)
        lists = KnownLists(generate("uniform", 1), circuit := Circuit(count + 1))

        def says(_, atom=lists.condition, terms=terms, bound=bound, compare=compare):
            return compare(7 - sum(w * count_of(atom(x)) for w, x in terms), 7 - bound)

        (formula := Formula()).variables(count)
        require(circuit, said_by(says, lists, None).literal, formula)
        with Solver("glucose4", bootstrap_with=list(formula.clauses())) as solver:
            for signs in product((1, -1), repeat=count):
                true = [sign * x for sign, x in zip(signs, atoms, strict=True)]
                total = sum(weight for weight, x in terms if x in true)
                assert solver.solve(true) == compare(-total, -bound)


def test_a_long_sum_about_known_families_is_its_exact_value():
    instance = generate("uniform", 20, kind="cyclic")
    p = Profile(lists := KnownLists(instance))
    families = list(zip(*p.groups, strict=True))
    weights = {t: (-7) ** 40 * (k - 99) for k, t in enumerate(p.triples)}

    def cost(p, m):
        return sum(weights[t] * count_of(m.has(*t)) for t in p.triples)

    assert sum_of(cost, lists, p, p.marriage(families)) == (sum(map(weights.get, families)), {})


@pytest.mark.parametrize(
    "use, advice",
    [
        (lambda k: 0.5 * k, "scale"),
        (lambda k: k + Fraction(1, 2), "scale"),
        (lambda k: Fraction(1, 2) * k, "scale"),
        (lambda k: k >= 1.0, "scale"),
        (lambda k: k / 2, "scale"),
        (lambda k: k * k, "plain integer"),
        (lambda k: k**2, "powers"),
        (lambda k: 4 // k, "scale"),
        (lambda k: 2 * (k > 0), "count_of"),
    ],
)
def test_what_is_not_exact_is_refused_with_advice(use, advice):
    with pytest.raises(InputError, match=advice):
        holds_of(lambda p: use(count_of(p.has_stable_marriage())) >= 0, generate("uniform", 1))


@pytest.mark.parametrize("goal, best", [("minimize", min), ("maximize", max)])
def test_an_absolute_value_is_a_cost(goal, best):
    instance, rng = generate("uniform", 3), Random(0)
    p = Profile(KnownLists(instance))
    weights = {t: rng.randint(-20, 20) for t in p.triples}

    def distance(p, m):
        return abs(sum(weights[t] * count_of(m.has(*t)) for t in p.triples) - 7)

    answer = solve(instance, stability="none", **{goal: distance})
    assert answer.cost == best(abs(sum(map(weights.get, m)) - 7) for m in p.marriages())
