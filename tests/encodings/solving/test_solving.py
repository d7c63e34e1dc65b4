"""Every question against the brute force."""

import pytest

from brute_force import Profile, matchings
from grids import seeds
from samples import NOTIONS, small_instance, small_three_dm
from tristable_encodings.solving.solve import solve
from tristable_model.constructions.class_table import class_table
from tristable_model.errors import InputError

ENGINES = ["z3", "cadical", "kissat", "auto"]


@pytest.mark.parametrize("seed", seeds(60))
def test_every_question_agrees_with_brute_force(seed):
    instance, engine = small_instance(seed), ENGINES[seed % 4]
    profile, n = Profile(instance), instance.n
    for notion in NOTIONS:
        stable = profile.stable(**notion)
        for size in [None, "any", *range(n + 2)]:
            wanted = [s for s in stable if size == "any" or len(s) == (n if size is None else size)]
            answer = solve(instance, size=size, engine=engine, **notion)
            assert answer.status == ("found" if wanted else "none")
            assert answer.families in (wanted or [None])
            if len(wanted) < 25 and size in (None, "any", n - 1):
                listed = solve(instance, size=size, all=True, engine=engine, **notion)
                assert (listed.count, list(listed.marriages)) == (len(wanted), sorted(wanted))

        mss = solve(instance, maximize="size", engine=engine, **notion)
        assert mss.status == ("optimal" if stable else "none")
        assert mss.size == max(map(len, stable), default=None)

        ins = [len(profile.blocking(s, **notion)) for s in profile.submarriages() if len(s) == n]
        msm = solve(instance, maximize="stability", engine=engine, **notion)
        assert msm.status == ("optimal" if ins else "none")
        assert msm.blocking == min(ins, default=None)


def test_the_samples_are_solvable_and_unsolvable_under_each_notion():
    profiles = [Profile(small_instance(seed)) for seed in range(6, 60)]
    for notion in NOTIONS:
        solvable = [any(len(s) == p.n for s in p.stable(**notion)) for p in profiles if p.n == 2]
        assert 3 <= sum(solvable) <= len(solvable) - 3


@pytest.mark.parametrize("seed", range(30))
def test_matchings_agree_with_brute_force(seed):
    problem, engine = small_three_dm(seed), ENGINES[seed % 4]
    every = matchings(problem)
    largest = solve(problem, engine=engine)
    assert (largest.status, largest.size) == ("optimal", max(map(len, every)))
    for size in range(problem.m + 2):
        wanted = sorted(m for m in every if len(m) == size)
        assert solve(problem, size=size, engine=engine).families in (wanted or [None])
        assert list(solve(problem, size=size, all=True, engine=engine).marriages) == wanted


def test_an_answer_is_not_a_boolean():
    with pytest.raises(TypeError, match="neither true nor false"):
        bool(solve(class_table(2)))


def test_no_time_is_unknown_and_never_none():
    assert solve(class_table(2), timeout=0).status == "unknown"
    cut_short = solve(class_table(2), maximize="size", timeout=0)
    assert (cut_short.status, cut_short.size, cut_short.lower, cut_short.upper) == (
        "unknown",
        1,
        1,
        2,
    )


@pytest.mark.parametrize(
    "options",
    [{"size": -1}, {"size": 1, "maximize": "size"}, {"stability": "firm"}, {"engine": "minisat"}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(class_table(2), **options)
