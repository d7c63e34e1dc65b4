import pickle

import numpy as np
import pytest

from brute_force import Profile
from grids import seeds
from samples import APPENDIX_B, NOTIONS, small_instance
from tristable_model.algorithms.approximation import approx
from tristable_model.algorithms.greedy import greedy, greedy_runs, stable_set_sizes
from tristable_model.algorithms.random_marriage import expected_blocking_bound
from tristable_model.constructions.class_table import class_table
from tristable_model.errors import InputError
from tristable_model.generators import COSTS, generate
from tristable_model.guessing.files import loads
from tristable_model.orders import break_ties, is_consistent, refines
from tristable_model.stability import blocking


@pytest.mark.parametrize("seed", seeds(60))
def test_blocking_triples_follow_the_definition(seed):
    instance = small_instance(seed)
    profile = Profile(instance)
    submarriages = profile.submarriages()
    for families in submarriages[:: len(submarriages) // 12 + 1]:
        for notion in NOTIONS:
            found, expected = (
                blocking(instance, families, **notion),
                profile.blocking(families, **notion),
            )
            assert (found.count, sorted(found)) == (len(expected), sorted(expected))


@pytest.mark.parametrize("seed", seeds(45))
def test_stable_sets_and_greedy_follow_the_definition(seed):
    instance = small_instance(seed)
    profile = Profile(instance)
    assert stable_set_sizes(instance).tolist() == [
        len(profile.stable_set(t)) for t in profile.triples
    ]
    assert list(instance.roster.named(greedy(instance))) == profile.greedy()


@pytest.mark.parametrize("family", COSTS)
def test_greedy_is_exact_where_it_skips_most_triples(family):
    instance = generate(family, 6, seed=1)
    assert list(instance.roster.named(greedy(instance))) == Profile(instance).greedy()


def test_greedy_runs_cover_every_choice():
    indifferent = generate("uniform", 3, ties=1)
    assert len(list(greedy_runs(indifferent))) == 36


@pytest.mark.parametrize("seed", seeds(30))
def test_best_is_never_worse_than_greedy_or_random(seed):
    instance, notion = small_instance(seed), NOTIONS[seed % 5]
    profile = Profile(instance)
    for maximize in ("stability", "size"):
        best, *others = (
            approx(instance, method=method, maximize=maximize, seed=seed, **notion)
            for method in ("best", "greedy", "random")
        )
        for answer in (best, *others):
            assert answer.blocking == len(profile.blocking(answer.families, **notion))
            assert (-best.size, best.blocking) <= (-answer.size, answer.blocking)
            assert maximize == "stability" or (answer.status == "found") == (answer.blocking == 0)


@pytest.mark.parametrize(("kind", "n"), [("3gsm", 12), ("3psa", 5)])
def test_local_search_improves_on_greedy(kind, n):
    instance = generate("opposed", n, kind=kind)
    assert approx(instance).blocking < approx(instance, method="greedy").blocking
    assert approx(instance, method="random").blocking <= expected_blocking_bound(kind, n)


def test_the_class_table_at_two_is_appendix_b():
    assert class_table(2) == loads(APPENDIX_B)


def test_instances_are_immutable_and_hashable():
    instance = pickle.loads(pickle.dumps(class_table(2)))
    assert len({instance, class_table(2), class_table(4)}) == 2
    with pytest.raises(AttributeError):
        instance.unlisted = "unacceptable"
    with pytest.raises(ValueError, match="read-only"):
        instance.ranks[0, 0] = 1


@pytest.mark.parametrize("seed", range(6, 30))
def test_breaking_ties_keeps_the_weak_blockers_of_the_favoured_marriage(seed):
    instance = small_instance(seed)
    families = Profile(instance).submarriages()[-1]
    strict = break_ties(instance, families, seed)
    assert strict.is_strict
    assert sorted(blocking(strict, families)) == sorted(blocking(instance, families))
    assert refines(strict, instance) == instance.is_complete


def test_refinement_refuses_a_changed_or_merged_tier():
    strict = break_ties(class_table(2))
    assert not refines(class_table(2), strict)
    assert not refines(loads(APPENDIX_B.replace("b1 d1 > b2 d2", "b2 d2 > b1 d1")), class_table(2))


@pytest.mark.parametrize(
    "family, kind", [(f, "3gsm") for f in COSTS] + [(f, "3psa") for f in COSTS if f != "balanced"]
)
def test_generators_are_strict_and_consistency_follows_the_definition(family, kind):
    instance = generate(family, 2 if kind == "3psa" else 3, kind=kind, seed=3)
    assert instance.is_strict
    assert is_consistent(instance) == Profile(instance).is_consistent() == (family == "consistent")


def test_restriction_keeps_the_order():
    instance = generate("uniform", 4)
    part = instance.restrict(["a2", "a4", "b1", "b2", "d3", "d4"])
    kept = [tier for tier in instance.preferences["a4"] if set(tier[0]) <= set(part.names)]
    assert part.preferences["a4"] == kept
    assert np.array_equal(part.last, [4] * 6)


@pytest.mark.parametrize(
    ("families", "cause"),
    [
        ([("a1", "b1", "d1"), ("a1", "b2", "d2")], "'a1' is in two families"),
        ([("a1", "a2", "d1")], "a woman, a man and a dog"),
        ([("a1", "b1", "d11")], "did you mean 'd1'"),
    ],
)
def test_what_is_no_submarriage_is_refused(families, cause):
    with pytest.raises(InputError, match=cause):
        blocking(class_table(2), families)
