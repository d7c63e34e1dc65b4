"""Conditions and numbers of any depth, and with shared parts. Spelt out, these would never end."""

import hashlib
import operator
import runpy
from itertools import product
from random import Random

import pytest

from samples import TESTS
from tristable import all_of, any_of, count_of, generate, solve
from tristable_encodings.cnf.formula import TRUE, Formula
from tristable_encodings.frozen.circuit_clauses import require
from tristable_encodings.logic.circuit import Circuit
from tristable_encodings.logic.lists import KnownLists
from tristable_encodings.logic.statements import said_by

DEEP = runpy.run_path(TESTS / "cases" / "conjectures" / "deep.py")
INSTANCE = generate("uniform", 1)


def literal_of(function, circuit, inputs):
    lists = KnownLists(INSTANCE, circuit)
    return said_by(lambda _: function(*map(lists.condition, inputs)), lists, None).literal


def test_a_notion_nested_once_for_each_triple_has_a_solution():
    instance = generate("uniform", 7, kind="cyclic")
    answer = solve(instance, where=DEEP["before_its_mirror_image"], stability="none")
    a, b, d = (instance.names[start : start + 7] for start in (0, 7, 14))
    held = [triple in answer.families for triple in product(a, b, d)]
    assert answer.status == "found" and held[::-1] <= held


def test_a_cost_that_doubles_in_each_round_is_maximized():
    instance = generate("uniform", 30, kind="cyclic")
    answer = solve(instance, maximize=DEEP["binary_number"], stability="none")
    assert (answer.status, answer.cost) == ("optimal", 2**30 - 1)


@pytest.mark.parametrize(
    "step",
    [
        lambda ok, x, y: x | (y & ok),
        lambda ok, x, y: ok & (ok & x),
        lambda ok, x, y: (ok | x) | (ok | y),
        lambda ok, x, y: (ok ^ x) ^ (ok ^ y) ^ ok,
        lambda ok, x, y: (ok == x) == y,
    ],
)
def test_a_deep_condition_has_clauses_and_the_value_that_python_gives(step):
    def chain(ok, x, y):
        for _ in range(3001):
            ok = step(ok, x, y)
        return ok

    (formula := Formula()).variables(3)
    require(circuit := Circuit(4), literal_of(chain, circuit, [2, 3, 4]), formula)
    for values in product([True, False], repeat=3):
        constants = [TRUE if each else -TRUE for each in values]
        assert (literal_of(chain, Circuit(TRUE), constants) == TRUE) == chain(*values)


@pytest.mark.parametrize("least", [0, 1, 2, 2**99, 2**100, 2**100 + 1, 2**101, 2**101 + 1])
def test_a_count_that_was_doubled_a_hundred_times_can_be_compared(least):
    def doubled(*both):
        total = count_of(both)
        for _ in range(100):
            total += total
        return total >= least

    circuit = Circuit(3)
    needed = -(-least // 2**100)
    assert literal_of(doubled, circuit, [2, 3]) == circuit.at_least(needed, [2, 3])


def shared_expression(rng, conditions):
    numbers = [count_of(rng.sample(conditions, 2)) for _ in range(2)]
    for _ in range(12):
        a, b = rng.choices(conditions[-6:], k=2)
        j, k = rng.choices(numbers, k=2)
        numbers.append(
            rng.choice([j + k, j - k, j + 1, -j, rng.randint(-1, 2) * j, count_of(a, b)])
        )
        joined = [a & b, a | b, a ^ b, a == b, ~a, a.implies(b), all_of(a, b, True), any_of(a)]
        compare = rng.choice([operator.ge, operator.lt, operator.eq])
        conditions.append(rng.choice([*joined, compare(j, k), compare(j, rng.randint(0, 3))]))
    return count_of(conditions[-4:]) >= 2


def test_shared_parts_have_the_clauses_that_stored_proofs_are_about():
    digest = hashlib.sha256()
    for rng in map(Random, range(400)):
        circuit, formula = Circuit(6), Formula()
        formula.variables(5)
        says = lambda *atoms, rng=rng: shared_expression(rng, list(atoms))  # noqa: E731
        root = literal_of(says, circuit, [TRUE, 2, 3, 4, 5, 6])
        require(circuit, root, formula, compact=circuit.is_extended)
        digest.update(f"{formula.digest()} {circuit.is_extended}".encode())
    assert digest.hexdigest()[:16] == "967a61b78d933129"
