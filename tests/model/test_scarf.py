"""Scarf's algorithm, and the check of what it finds."""

from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from tristable import InputError, generate
from tristable_model.algorithms import scarf as basis
from tristable_model.algorithms.scarf import ScarfPath, scarf
from tristable_model.constructions.stacking import stack_profiles
from tristable_model.deadline import Deadline
from tristable_model.errors import Undecided
from tristable_model.fractional import require_stable_fractional

HALF = Fraction(1, 2)
FORMS = [
    {},
    {"ties": 0.6},
    {"length": 2},
    {"length": 0},
    {"length": 3, "ties": 0.5, "unlisted": "unacceptable"},
    {"length": 0, "unlisted": "unacceptable"},
]
KINDS = [("zero-sum", "3gsm", 4), ("unsolvable", "3psa", 3), ("cyclic", "cyclic", 4)]

pytestmark = pytest.mark.filterwarnings("ignore:with ties or cut lists")


def is_stable_by_the_definition(instance, weights, cap=None):
    def rank(player, family):
        return instance.rank(player, [other for other in family if other != player])

    load = Counter()
    for family, weight in weights.items():
        load.update(dict.fromkeys(family, weight))
    triples = instance.roster.named(instance.roster.all_triples())
    acceptable = [t for t in triples if all(rank(player, t) is not None for player in t)]
    return (
        set(weights) <= set(acceptable)
        and all(0 < weight <= (cap or 1) for weight in weights.values())
        and all(total <= 1 for total in load.values())
        and all(
            weights.get(t, 0) == cap
            or any(
                load[p] == 1 and all(rank(p, own) <= rank(p, t) for own in weights if p in own)
                for p in t
            )
            for t in acceptable
        )
    )


def passes(instance, weights, cap=None):
    try:
        require_stable_fractional(instance, weights, cap)
    except InputError:
        return False
    return True


@pytest.mark.parametrize("cap", [None, Fraction(2, 7)])
@pytest.mark.parametrize("family, kind, n", KINDS)
def test_every_kind_of_instance_gets_stable_weights(family, kind, n, cap):
    for form, seed in product(FORMS, range(2)):
        instance = generate(family, n, kind=kind, seed=seed, **form)
        assert is_stable_by_the_definition(instance, scarf(instance, Deadline(), cap), cap)


@pytest.mark.parametrize("kind", ["3gsm", "3psa", "cyclic"])
def test_the_smallest_instances(kind):
    assert scarf(generate("uniform", 0, kind=kind), Deadline()) == {}
    assert list(scarf(generate("uniform", 1, kind=kind), Deadline()).values()) == [1]


@pytest.mark.parametrize("family, kind, n", KINDS)
def test_the_check_agrees_with_the_definition_on_forged_weights(family, kind, n):
    verdicts = Counter()
    for form, seed, cap in product(FORMS, range(2), (None, HALF)):
        instance = generate(family, n - 1, kind=kind, seed=seed, **form)
        true = scarf(instance, Deadline(), cap)
        foreign = scarf(generate(family, n - 1, kind=kind, seed=seed + 9), Deadline(), cap)
        scaled = [{f: w * factor for f, w in true.items()} for factor in (HALF, 2)]
        for weights in (true, foreign, dict(list(true.items())[1:]), *scaled):
            verdict = passes(instance, weights, cap)
            assert verdict == is_stable_by_the_definition(instance, weights, cap)
            verdicts[verdict] += 1
    assert min(verdicts[True], verdicts[False]) > 20


@pytest.mark.parametrize(
    "weights, cause",
    [
        ({("a1", "b1", "d1"): 1.0}, "not an exact fraction"),
        ({("a1", "b1", "d1"): -HALF}, "negative"),
        ({("a1", "b1", "d1"): HALF, ("b1", "a1", "d1"): HALF}, "two weights"),
        ({("a1", "b1", "d1"): 2}, "more than 1"),
        ([("a1", "b1", "d1")], "a weight for each family"),
    ],
)
def test_bad_weights_are_refused_by_their_cause(weights, cause):
    with pytest.raises(InputError, match=cause):
        require_stable_fractional(generate("uniform", 1), weights)


@pytest.mark.parametrize("cap", [0, -1, 0.5, True])
def test_a_cap_is_exact_and_positive(cap):
    with pytest.raises(InputError, match="the cap"):
        scarf(generate("uniform", 2), Deadline(), cap)


@pytest.mark.parametrize("family", ["uniform", "class-table", "balanced", "cyclic"])
@pytest.mark.parametrize("cap", [None, Fraction(3, 10)])
def test_each_arithmetic_takes_the_same_path_and_meets_no_basis_twice(family, cap, monkeypatch):
    def followed():
        path, met = ScarfPath(generate(family, 4 if cap else 6), Deadline(), cap), []
        pivot = path._basis.pivot
        path._basis.pivot = lambda rows: met.append(repr(path._held)) or pivot(rows)
        weights = path.follow()
        assert len(set(met)) == len(met) == path.pivots
        return met, weights

    dense = followed()
    monkeypatch.setattr(basis, "_SAFE_IN_64_BITS", 3)
    assert followed() == dense
    monkeypatch.setattr(basis, "_DENSE_UP_TO", 0)
    assert followed() == dense


def test_a_cap_beyond_64_bits_stays_exact():
    instance, cap = generate("zero-sum", 3), Fraction(10**30 + 1, 3 * 10**30)
    assert is_stable_by_the_definition(instance, scarf(instance, Deadline(), cap), cap)


def test_it_reaches_twenty_families():
    assert sum(scarf(generate("uniform", 20), Deadline()).values()) == 20


def test_the_deadline_is_looked_at_before_each_pivot(monkeypatch):
    path = ScarfPath(generate("uniform", 5), Deadline())
    monkeypatch.setattr(Deadline, "passed", property(lambda _: path.pivots == 3))
    with pytest.raises(Undecided):
        path.follow()
    assert path.pivots == 3


def test_unequal_capacities_break_up_two_truncated_fano_planes():
    """The step by which MSS exceeds n/2, on two copies of the example with n = 2."""

    def has_three_disjoint(support):
        return any(len(np.unique(three)) == 9 for three in product(support, repeat=3))

    step = Fraction(1, 1000)
    capacities = [1 - 3 * step, *[1 + step] * 3, *[Fraction(1)] * 8]
    for seed in range(10):
        instance = stack_profiles([generate("unsolvable", 2, seed=seed)] * 2, seed)
        assert not has_three_disjoint(ScarfPath(instance, Deadline()).follow())
        assert has_three_disjoint(ScarfPath(instance, Deadline(), None, capacities).follow())
