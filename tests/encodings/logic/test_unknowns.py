"""Unknowns and notions of one's own in a conjecture's formula, against enumeration."""

import json
from functools import reduce
from itertools import permutations, product
from operator import and_, or_
from random import Random

import numpy as np
import pytest
from pysat.solvers import Solver

import brute_force
from samples import NOTIONS, TESTS
from tristable import InputError, all_of, any_of, count_of, generate
from tristable_encodings.evidence.functions import holds_of
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_model.space import Space


def has_model(profiles):
    with Solver("glucose4", bootstrap_with=list(profiles.formula.clauses())) as solver:
        return solver.solve()


class Enumeration:
    """In place of `p`, for cyclic n = 2: each list and each unknown is an axis of an array."""

    def __init__(self):
        self.axes = {}

    def _along(self, name, values):
        axis = self.axes.setdefault(name, len(self.axes))
        return np.reshape(values, [-1] + [1] * axis)

    def prefers(self, player, x, y):
        return self._along(player, [x < y, x > y])

    def unknown(self, *key, between=None):
        values = range(between[0], between[1] + 1) if between else [False, True]
        return self._along(key, list(values))


GROUPS = [("a1", "a2"), ("b1", "b2"), ("d1", "d2")]
RANKED = {x: GROUPS[(g + 1) % 3] for g, group in enumerate(GROUPS) for x in group}
KEYS = {
    "name": lambda x: x,
    "nested": lambda x: (frozenset([x, 7]),),
    "digit": lambda x: (x[0], int(x[1])),
    "text": lambda x: f"of {x}",
    "shared": lambda x: x[0],
}


def random_condition(rng, key, ranges, depth):
    """A function of a profile and a renaming."""
    if depth:
        left, right = (random_condition(rng, key, ranges, depth - 1) for _ in range(2))
        join = rng.choice([and_, or_, lambda a, b: a == b, lambda a, b: ~a | b])
        return lambda p, to: join(left(p, to), right(p, to))
    x, y, kind = rng.choice(list(RANKED)), rng.choice(GROUPS[1]), rng.randrange(5)
    z, factor, bound = rng.choice(GROUPS[1]), rng.choice([-2, -1, 0, 3]), rng.randint(-1, 2)
    first, second = rng.sample(RANKED[x], 2)

    def value(p, player):
        return p.unknown("value", key(player), between=ranges[key(player)])

    if kind < 2:
        return lambda p, to: p.prefers(to[x], to[first], to[second])
    if kind == 2:
        return lambda p, to: p.unknown("flag", key(to[y]))
    return lambda p, to: value(p, to[y]) + factor * value(p, to[z]) > bound


@pytest.mark.parametrize("key", KEYS)
def test_verdicts_are_those_of_all_profiles_and_all_values(key):
    rng, seen = Random(0), set()
    for _ in range(120):
        ranges = {KEYS[key](x): rng.choice([(0, 2), (0, 2), (0, 1), (-1, 1)]) for x in GROUPS[1]}
        orders = [list(permutations(g)) if rng.random() < 0.8 else [g] for g in GROUPS]
        moves = [dict(zip(RANKED, sum(each, ()), strict=True)) for each in product(*orders)]

        def closed(join, moves=moves, ranges=ranges):
            condition = random_condition(rng, KEYS[key], ranges, rng.choice([0, 1, 1, 2]))
            return lambda p: reduce(join, (condition(p, to) for to in moves))

        where, body, everything = closed(and_), closed(rng.choice([and_, or_])), Enumeration()
        profiles = ProfileFormula(Space("cyclic", 2), where, body)
        is_false = bool((where(everything) & ~body(everything)).any())
        assert has_model(profiles) == is_false
        seen.add((is_false, "within {b1 b2}" in profiles.renamings))
    assert len(seen) == 4


@pytest.mark.parametrize(
    "key, most, is_symmetric",
    [
        ("name", {"b1": 2, "b2": 2}, True),
        ("nested", {"b1": 2, "b2": 2}, True),
        ("name", {"b1": 1, "b2": 2}, False),
        ("digit", {"b1": 2, "b2": 2}, False),
    ],
)
def test_a_key_or_a_range_can_single_out_a_player(key, most, is_symmetric):
    def where(p):
        value = {b: p.unknown(KEYS[key](b), between=(0, most[b])) for b in most}
        for a, (b, other) in product(GROUPS[0], permutations(most)):
            yield p.prefers(a, b, other) == (value[b] > value[other])
        yield sum(value.values()) == 3  # if b1 ends at 1, all prefer b2: against index order

    profiles = ProfileFormula(Space("cyclic", 2), where, lambda _: False)
    assert has_model(profiles) and ("within {b1 b2}" in profiles.renamings) == is_symmetric


@pytest.mark.parametrize("between", [(0, 0), (0, 1), (-3, 2), (5, 16)])
def test_an_unknown_takes_each_value_of_its_range_and_no_other(between):
    instance = generate("uniform", 1)
    for k in range(between[0] - 1, between[1] + 2):

        def is_k(p, k=k):
            return p.unknown("x", between=between) == k

        is_inside = between[0] <= k <= between[1]
        assert has_model(ProfileFormula(Space("3gsm", 1), is_k)) == is_inside
        if is_inside:
            assert holds_of(is_k, instance, {("x",): k})
        else:
            with pytest.raises(InputError, match="no value in its range"):
                holds_of(is_k, instance, {("x",): k})


@pytest.mark.parametrize("kind, n", [("3gsm", 2), ("3psa", 2), ("cyclic", 2)])
def test_the_marriage_of_known_families_follows_the_definitions(kind, n):
    length = {"3gsm": 3, "3psa": 8, "cyclic": 1}[kind]
    for seed, notion in enumerate(NOTIONS):
        options = {"length": length, "unlisted": "unacceptable"} if seed % 2 else {}
        instance = generate("uniform", n, kind=kind, seed=seed, ties=0.3, **options)
        plain = brute_force.Profile(instance)

        def agrees(p, plain=plain, notion=notion):
            for families in plain.submarriages():
                m, blocking = p.marriage(families), plain.blocking(families, **notion)
                home = {x: family for family in families for x in family}
                for t in p.triples:
                    yield m.blocks(t, **notion) == (t in blocking)
                    yield m.has(*t) == (t in families)
                    for x, y in permutations(t, 2):
                        rank = 99 if plain.rank(x, t) is None else plain.rank(x, t)
                        held = plain.rank(x, home[x]) if x in home else 98
                        yield (m.gains(x, t) == (rank < held)) & (m.loses(x, t) == (rank > held))
                        yield (m.has(x) == (x in home)) & (m.has(x, y) == (y in home.get(x, ())))

        assert holds_of(agrees, instance)


@pytest.mark.parametrize("notion", NOTIONS, ids=str)
def test_a_built_in_notion_written_as_ones_own_is_the_same_for_all_profiles(notion):
    def unblocked(p, m):
        return all_of(~m.blocks(t, **notion) for t in p.triples)

    def weakly(p, m):
        return ~any_of(all_of(m.gains(x, t) for x in t) for t in p.triples)

    def agree(p):
        for size in (1, 2):
            own = p.has_stable_marriage(size, stability="none", where=unblocked)
            yield own == p.has_stable_marriage(size, **notion)
        own = p.has_stable_marriage("any", stability="none", where=weakly)
        yield own == p.has_stable_marriage("any", blockers="anyone")

    space = Space("3gsm", 2, ties=True, short_lists=True)
    assert not has_model(ProfileFormula(space, None, agree))


def frozen_formulas(order=list):
    def where(p):
        for k, x in order(enumerate(p.names)):
            own = p.unknown("own", frozenset([x, p.names[0], k]), between=(-1, 10**k))
            first, second, *_ = p.options(x)
            yield p.prefers(x, first, second) == (3 * own > p.unknown("bar", between=(0, 2)))
            yield p.unknown(x) | (own <= 0)

    def weighs(p):
        marriages = order(enumerate(p.marriages("any")))
        return sum((k % 5 - 1) * count_of(p.is_stable(m)) for k, m in marriages) >= 4

    def resists(p, m):
        return (count_of(m.gains(x, t) for x in t) < 2 for t in order(p.triples))

    def counts(p):
        yield count_of(map(p.is_stable, order(p.marriages("any")))) != 3
        yield p.has_stable_marriage(stability="none", where=resists)

    statements = {"unknowns": (where, counts), "weights": (None, weighs), "neither": (None, counts)}
    return {
        f"{name}, {space}": ProfileFormula(space, *pair)
        for name, pair in statements.items()
        for space in (Space("3gsm", 2), Space("3psa", 2, ties=True), Space("cyclic", 2))
    }


@pytest.mark.parametrize("order", [list, lambda items: list(items)[::-1]])
def test_the_formulas_are_frozen_in_whatever_order_things_are_named(order):
    stored = json.loads((TESTS / "stored" / "conjectures-2-digests.json").read_text())
    formulas = frozen_formulas(order)
    assert {name: [f.version, f.formula.digest()] for name, f in formulas.items()} == stored
    assert all(
        (f.version == "conjectures/1") == ("neither" in name) for name, f in formulas.items()
    )
