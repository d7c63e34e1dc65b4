"""The formula of a conjecture, against the definitions and against all profiles."""

import json
from functools import reduce
from itertools import combinations, permutations, product
from operator import and_, or_
from random import Random

import numpy as np
import pytest
from pysat.solvers import Solver

import brute_force
from grids import seeds
from samples import NOTIONS, TESTS
from tristable import all_of, any_of, count_of, generate
from tristable_encodings.evidence.functions import holds_of
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_model.space import Space


def has_model(profiles):
    with Solver("glucose4", bootstrap_with=list(profiles.formula.clauses())) as solver:
        return solver.solve()


def lists_of(space, options):
    """Each list that the space allows, as a rank for each option. 9 is unacceptable."""
    values = [*range(len(options)), *[9] * space.short_lists]
    for ranks in product(values, repeat=len(options)):
        listed, rank = [r for r in ranks if r < 9], dict(zip(options, ranks, strict=True))
        if set(listed) != set(range(len(set(listed)) if space.ties else len(listed))):
            continue
        if space.consistent:
            first, second, third, fourth = ranks
            if (first < second, first < third) != (third < fourth, second < fourth):
                continue
        yield rank


class Everyone:
    """In place of `p`: a condition is an array, with an axis for each player's list."""

    def __init__(self, space, p):
        self.ranks = {}
        for axis, player in enumerate(p.names):
            lists = list(lists_of(space, p.options(player)))
            shape = [-1 if each == axis else 1 for each in range(len(p.names))]
            for option in p.options(player):
                self.ranks[player, option] = np.reshape([each[option] for each in lists], shape)

    def prefers(self, player, x, y):
        return self.ranks[player, x] < self.ranks[player, y]

    def accepts(self, player, x):
        return self.ranks[player, x] < 9


def renamed(option, names):
    return names[option] if isinstance(option, str) else tuple(names[each] for each in option)


def random_condition(rng, p, depth):
    """A function of a profile and a renaming."""
    if not depth:
        player = rng.choice(p.names)
        x, y = rng.sample(p.options(player), 2)
        if rng.random() < 0.15:
            return lambda q, names: q.accepts(names[player], renamed(x, names))
        return lambda q, names: q.prefers(names[player], renamed(x, names), renamed(y, names))
    parts, rule = [random_condition(rng, p, depth - 1) for _ in range(3)], rng.randrange(5)

    def joined(q, names):
        a, b, c = (part(q, names) for part in parts)
        count = 1 * a + 1 * b + 1 * c if isinstance(q, Everyone) else count_of(a, b, c)
        return [a & ~b, a | (b & c), a == b, (a != b) | ~c, count >= 2][rule]

    return joined


def renamings(classes, names):
    for images in product(*map(permutations, classes)):
        moved = (zip(*pair, strict=True) for pair in zip(classes, images, strict=True))
        yield dict(zip(names, names, strict=True)) | {x: y for each in moved for x, y in each}


def blank(space):
    found = []
    ProfileFormula(space, lambda p: found.append(p) or True)
    return found[0]


@pytest.mark.parametrize(
    "space, rounds",
    [
        (Space("cyclic", 2), 150),
        (Space("cyclic", 2, ties=True), 100),
        (Space("cyclic", 2, short_lists=True), 100),
        (Space("cyclic", 2, ties=True, short_lists=True), 60),
        (Space("3gsm", 2, consistent=True), 60),
        (Space("cyclic", 3), 25),
    ],
    ids=str,
)
def test_verdicts_on_random_conditions_are_those_of_all_profiles(space, rounds):
    rng, p, verdicts = Random(0), blank(space), set()
    everyone = Everyone(space, p)
    for _ in seeds(rounds):
        classes = [rng.sample(group, rng.choice([1, 2, 2])) for group in p.groups]
        moves = list(renamings(classes, p.names))

        def closed(join, moves=moves):
            condition = random_condition(rng, p, rng.choice([0, 1, 1, 2]))
            return lambda q: reduce(join, (condition(q, names) for names in moves))

        where, body = closed(and_), closed(rng.choice([and_, or_, or_]))
        is_false = bool((where(everyone) & ~body(everyone)).any())
        assert has_model(ProfileFormula(space, where, body)) == is_false
        verdicts.add(is_false)
    assert verdicts == {True, False}


def drawn(space, seed):
    rng = np.random.default_rng(seed)
    instance = generate(
        "consistent" if space.consistent else "uniform", space.n, kind=space.kind, seed=seed
    )
    if space.ties:
        instance = generate("uniform", space.n, kind=space.kind, seed=seed, ties=0.4)
    if space.short_lists:
        length = int(rng.integers(1, 4)) * (3 if space.kind == "3psa" else 1)
        length = min(length, space.n) if space.kind == "cyclic" else length
        options = {"ties": 0.4 * space.ties, "length": length, "unlisted": "unacceptable"}
        instance = generate("uniform", space.n, kind=space.kind, seed=seed, **options)
    assert instance in space
    return instance


def is_exactly(p, plain, names=None):
    """The condition that p is a given profile, with its players renamed."""
    for player in p.names:
        own = {t: plain.rank(player, t) for t in p.triples if player in t}
        own = sorted((99 if rank is None else rank, t) for t, rank in own.items())
        me = names[player] if names else player
        own = [(rank, renamed(t, names) if names else t) for rank, t in own]
        yield all_of(p.accepts(me, t) == (rank < 99) for rank, t in own)
        for (high, t), (low, u) in combinations(own, 2):
            yield p.prefers(me, t, u) if high < low else ~p.prefers(me, t, u) & ~p.prefers(me, u, t)


SPACES = [
    Space(kind, n, **traits)
    for kind, n in [("3gsm", 2), ("3psa", 2), ("cyclic", 3)]
    for traits in ({}, {"ties": True}, {"short_lists": True}, {"ties": True, "short_lists": True})
]


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_conditions_mean_what_the_definitions_say(space):
    for seed, notion in enumerate(NOTIONS):
        instance = drawn(space, seed)
        plain = brute_force.Profile(instance)
        stable = set(plain.stable(**notion))

        def agrees(p, plain=plain, stable=stable, notion=notion):
            for size in range(p.n + 2):
                yield p.has_stable_marriage(size, **notion) == any(len(s) == size for s in stable)
            yield p.has_stable_marriage("any", **notion) == bool(stable)
            yield count_of(p.is_stable(s, **notion) for s in p.marriages("any")) == len(stable)
            for families in plain.submarriages()[-3:]:
                blocking = plain.blocking(families, **notion)
                yield all_of(p.blocks(t, families, **notion) == (t in blocking) for t in p.triples)

        def pinned(p, plain=plain):
            return all_of(is_exactly(p, plain))

        assert holds_of(agrees, instance) and has_model(ProfileFormula(space, pinned))
        assert not has_model(ProfileFormula(space, pinned, agrees))


@pytest.mark.parametrize(
    "space", [*SPACES, Space("3gsm", 3), Space("3gsm", 3, consistent=True)], ids=str
)
def test_symmetry_breaking_keeps_a_renaming_of_every_profile(space):
    rng, p = Random(0), blank(space)
    for seed in seeds(4):
        plain = brute_force.Profile(drawn(space, seed))
        most = 4 if space.kind == "3psa" else 2
        classes = [rng.sample(group, rng.randint(most - 1, most)) for group in p.groups]

        def is_a_renaming(p, plain=plain, classes=classes):
            return any_of(all_of(is_exactly(p, plain, to)) for to in renamings(classes, p.names))

        profiles = ProfileFormula(space, is_a_renaming, lambda _: False)
        assert has_model(profiles)
        assert len(profiles.renamings) >= sum(len(each) > 1 for each in classes)


@pytest.mark.parametrize("turns", [1, 3])
def test_choosing_the_leader_keeps_a_renaming_of_every_cyclic_profile(turns):
    space = Space("cyclic", 3)
    p = blank(space)
    turned = [dict(zip(p.names, np.roll(p.names, 3 * k), strict=True)) for k in range(turns)]
    moves = [
        {name: str(turn[move[name]]) for name in p.names}
        for turn, move in product(turned, renamings(p.groups, p.names))
    ]
    for seed in seeds(8):
        lists = drawn(space, seed).preferences
        steps = [(x, *own[k][0], *own[k + 1][0]) for x, own in lists.items() for k in (0, 1)]

        def is_a_renaming(p, steps=steps):
            return any_of(all_of(p.prefers(*map(to.get, s)) for s in steps) for to in moves)

        profiles = ProfileFormula(space, is_a_renaming, lambda _: False)
        assert has_model(profiles) and len(profiles.renamings) == 3 + (turns == 3)


def test_a_player_who_is_singled_out_is_not_renamed():
    profiles = ProfileFormula(Space("cyclic", 3), None, lambda p: p.prefers("a1", "b1", "b2"))
    assert profiles.renamings == ["within {a2 a3}", "within {d1 d2 d3}"] and has_model(profiles)


def test_the_formula_does_not_depend_on_the_order_in_which_a_body_names_things():
    def digest(seed):
        def shuffled(items):
            return Random(seed).sample(list(items), len(items))

        def where(p):
            for player in shuffled(p.names):
                x, y, z, _ = p.options(player)
                yield any_of(shuffled([p.prefers(player, x, y), ~p.prefers(player, z, y)]))

        def body(p):
            return count_of(p.is_stable(shuffled(m)) for m in shuffled(p.marriages())) >= 2

        return ProfileFormula(Space("3gsm", 2), where, body).formula.digest()

    assert len(set(map(digest, range(5)))) == 1


def frozen_digests():
    def body(p):
        for size, notion in product((2, "any"), NOTIONS):
            yield p.has_stable_marriage(size, **notion)
        yield count_of(p.blocks(t, p.marriages()[0]) for t in p.triples) != 2
        yield p.is_stable(p.marriages()[1]) == p.accepts(p.names[0], p.triples[0])

    def is_solvable(p):
        return p.has_stable_marriage()

    formulas = {str(space): ProfileFormula(space, None, body) for space in SPACES}
    for space in Space("cyclic", 4), Space("3gsm", 3, True), Space("3psa", 2, True):
        formulas[str(space)] = ProfileFormula(space, None, is_solvable)
    return {name: each.formula.digest() for name, each in formulas.items()}


def test_the_encoding_is_frozen():
    stored = json.loads((TESTS / "stored" / "conjectures-1-digests.json").read_text())
    assert frozen_digests() == stored
