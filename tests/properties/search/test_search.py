"""The search over all profiles, against enumeration and against itself without its shortcuts."""

from contextlib import closing
from fractions import Fraction
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

import all_profiles
from brute_force import Profile
from tristable import generate, is_consistent, search, solve
from tristable_encodings.frozen.profiles import Preferences, fix_names
from tristable_encodings.settings import using
from tristable_encodings.solving.session import session
from tristable_model.constructions.stacking import stack_profiles, with_consistent_core
from tristable_model.space import Space
from tristable_properties.search import bounds
from tristable_properties.search.board import all_submarriages, board_of
from tristable_properties.search.loop import find_extreme
from tristable_properties.search.population import Genome, forces_a_stable_marriage, symmetry_groups
from tristable_properties.search.quantities import MEASURES
from tristable_properties.search.state import RefutedFormula, SearchState

enumerated = cache(all_profiles.extremes)
SPACES = [Space("3gsm", 3), Space("3gsm", 3, True), Space("3psa", 2), Space("3psa", 2, True)]
SPACES.append(Space("cyclic", 3))


def decided(quantity, space, bound, renamed=True):
    with closing(bounds.solve_beyond(quantity, space, Fraction(bound), renamed, 10_000)) as attempt:
        return next(filter(None, attempt))


def sample(space, seed, family="uniform"):
    family = "consistent" if space.consistent else "uniform" if space.kind == "cyclic" else family
    return generate(family, space.n, kind=space.kind, seed=seed)


@pytest.mark.parametrize("consistent", [False, True])
def test_the_extremes_at_n_2_are_those_of_full_enumeration(consistent):
    space = Space("3gsm", 2, consistent)
    for quantity, value in enumerated(consistent).items():
        found, measure = search(quantity, 2, consistent=consistent), MEASURES[quantity]
        assert (found.lower, found.upper) == (value, value), quantity
        # The population may have found the example, so the formulas must show both sides alone.
        for renamed in (True, False):
            if value != measure.argued(space.roster):
                assert isinstance(decided(quantity, space, value, renamed), RefutedFormula)
            if value != measure.mildest(space.roster):
                example = decided(quantity, space, measure.milder(value, space.roster), renamed)
                assert example in space and measure.of(example) == value


@pytest.mark.parametrize(
    "quantity, space",
    [
        *product(MEASURES, [Space("cyclic", 2), Space("3psa", 1)]),
        ("unsolvable", Space("cyclic", 3)),
        ("mss", Space("3gsm", 3, True)),
        ("mss", Space("3psa", 2, True)),
    ],
    ids=str,
)
def test_symmetry_breaking_changes_no_answer(quantity, space):
    on, off = (SearchState(quantity, space, trusting=False) for _ in range(2))
    assert find_extreme(on).reason is None and find_extreme(off, renamed=False).reason is None
    assert on.interval == off.interval


def renamings(instance):
    """Every renaming within the groups, and for 3GSM with men and dogs exchanged."""
    roster = instance.roster
    orders = [(0, 1, 2), (0, 2, 1)] if roster.kind == "3gsm" else [range(len(roster.groups))]
    for order in orders:
        yield from map(np.concatenate, product(*map(permutations, roster.groups[list(order)])))


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_every_profile_has_a_renaming_that_symmetry_breaking_keeps(space):
    preferences = Preferences(space.roster, space.consistent)
    before = preferences.formula.clause_count
    fix_names(preferences)
    units = [literal for [literal] in list(preferences.formula.clauses())[before:]]
    p, t, u = np.array([np.argwhere(preferences.prefers == unit)[0] for unit in units]).T
    triples, names = preferences.triples, np.array(list(renamings(sample(space, 0))))
    better, worse = (preferences.rows_of(names[:, triples[rows]]) for rows in (t, u))
    for seed in range(20):
        rank = np.zeros(preferences.contains.shape, dtype=int)
        rank[triples, np.arange(len(triples))[:, None]] = sample(space, seed).ranks
        kept = (rank[names[:, p], better] < rank[names[:, p], worse]).all(axis=1)
        assert kept.sum() == (3 * space.n if space.kind == "3psa" else space.n)


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_the_variables_can_spell_any_profile_of_the_space(space):
    preferences, instance = Preferences(space.roster, space.consistent), sample(space, 1)
    rank = np.zeros(preferences.contains.shape, dtype=int)
    rank[instance.triples, np.arange(len(instance.triples))[:, None]] = instance.ranks
    both = preferences.contains[:, :, None] & preferences.contains[:, None, :]
    preferences.formula.add_clauses(preferences.prefers[both & (rank[:, :, None] < rank[:, None])])
    with session(preferences.formula) as running:
        assert preferences.instance(running.model(running.solve())) == instance


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_plain_code_measures_as_the_definitions_do(space):
    for seed, family in enumerate(["uniform", "unsolvable", "zero-sum", "opposed"]):
        instance = sample(space, seed, family)
        plain = Profile(instance)
        marriages = [each for each in plain.submarriages() if len(each) == space.n]
        assert MEASURES["mss"].of(instance) == max(map(len, plain.stable()))
        assert MEASURES["instability"].of(instance) == min(
            len(plain.blocking(marriage)) for marriage in marriages
        )


@pytest.mark.parametrize("space", [Space("3gsm", 4), Space("3psa", 3)], ids=str)
def test_each_submarriage_is_listed_once(space):
    for size in range(1, space.n + 1):
        listed = all_submarriages(board_of(space.roster), size)
        assert len(np.unique(listed, axis=0)) == space.roster.count_submarriages(size)
        assert len(listed) == space.roster.count_submarriages(size)


def test_adding_marriages_lazily_changes_no_answer(monkeypatch):
    monkeypatch.setattr(bounds, "LISTED_AT_MOST", 0)
    monkeypatch.setattr(bounds, "_ADDED_AT_ONCE", 2)
    assert 2 < len(decided("unsolvable", Space("cyclic", 3), 0).submarriages) < 36
    assert solve(decided("unsolvable", Space("3gsm", 3, True), 0)).status == "none"
    assert solve(decided("instability", Space("3gsm", 3), 1), maximize="stability").blocking > 1


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_the_population_stays_within_the_space(space):
    for group in symmetry_groups(space.roster):
        genome = Genome(space, group)
        instance = genome.instance(np.random.default_rng(0).random(genome.length))
        assert instance in space
        if forces_a_stable_marriage(space.roster, group):
            assert solve(instance).status == "found"


@pytest.mark.parametrize("engine", ["z3", "cadical", "kissat"])
def test_each_engine_finds_the_published_result(engine):
    assert search("unsolvable", 3, kind="cyclic", engine=engine).status == "none"
    assert search("amsm-ratio", 2, engine=engine).lower == enumerated(False)["amsm-ratio"]


def test_every_cyclic_profile_with_n_4_is_solvable():
    assert isinstance(decided("unsolvable", Space("cyclic", 4), 0), RefutedFormula)


def test_a_seed_fixes_the_example():
    def example(seed):
        state = SearchState("instability", Space("3gsm", 3))
        with using(seed=seed):
            assert find_extreme(state, rounds=1).reason == "the rounds ran out"
        return state.example

    assert example(1) == example(1) != example(2)


def test_stacking_adds_up_the_unavoidable_ins():
    part = search("instability", 2).instance
    assert solve(stack_profiles([part, part, part]), maximize="stability").blocking >= 3


@pytest.mark.parametrize("kind, n", [("3gsm", 3), ("3gsm", 5), ("3psa", 2), ("3psa", 4)])
def test_a_planted_core_is_consistent_and_leaves_no_stable_marriage(kind, n):
    instance = with_consistent_core(kind, n, seed=n)
    assert instance.is_strict and is_consistent(instance) and solve(instance).status == "none"


@pytest.mark.parametrize("consistent", [False, True])
@pytest.mark.parametrize("quantity", ["mss", "instability", "stable-set", "amsm-ratio"])
def test_one_round_settles_n_2(quantity, consistent):
    found, value = (
        search(quantity, 2, consistent=consistent, rounds=1),
        enumerated(consistent)[quantity],
    )
    assert (found.status, found.lower, found.upper) == ("optimal", value, value)
