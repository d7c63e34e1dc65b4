"""An optimisation that is cut short is never worse than what `approx` finds."""

from itertools import combinations
from math import inf
from random import Random

import pytest

from tristable import (
    Undecided,
    approx,
    count_of,
    from_preferences,
    from_valuations,
    generate,
    solve,
)
from tristable_encodings.solving import optima
from tristable_encodings.solving.routes import program
from tristable_model.questions.goals import Bound, Goal, cost_of


@pytest.fixture(autouse=True, params=["auto", "z3"])
def engine(request, monkeypatch):
    """Time runs out in the first call of any solver."""

    def time_out(*_):
        raise Undecided("the time ran out")

    monkeypatch.setattr(optima, "find", time_out)
    monkeypatch.setattr(program, "find_cheapest", lambda *_: (None, -inf))
    monkeypatch.setattr(optima, "_SHARE_BEFORE_APPROX", 0)
    monkeypatch.setattr(optima, "_SECONDS_TO_SPARE", 1000)
    return request.param


def survey(players):
    rng, names = Random(players), [f"p{number}" for number in range(players)]
    named = {x: rng.sample([y for y in names if y != x], rng.randint(1, 5)) for x in names}
    return from_valuations({x: dict(zip(named[x], [5, 4, 3, 2, 1], strict=False)) for x in names})


LISTS = {
    "survey": lambda: from_preferences(survey(30).preferences),
    "spare": lambda: from_preferences(survey(20).preferences),
    "small": lambda: generate("uniform", 5),
    "cyclic": lambda: generate("cyclic", 10),
}


def ask(instance, engine, **options):
    return solve(instance, engine=engine, seed=3, timeout=2000, **options)


@pytest.mark.parametrize(
    "name, cost",
    [(name, cost) for name in LISTS for cost in ("egalitarian", "regret")]
    + [("small", "sex-equal"), ("cyclic", "sex-equal")],
)
def test_costs(name, cost, engine):
    instance = LISTS[name]()
    answer = ask(instance, engine, minimize=cost)
    assert answer.status == "unknown"
    assert answer.cost == answer.upper == cost_of(instance, approx(instance, seed=3).families, cost)


@pytest.mark.parametrize("players", [11, 31, 200])
@pytest.mark.parametrize("stability", ["weak", "none"])
def test_welfare(players, stability, engine):
    instance = survey(players)
    answer = ask(instance, engine, maximize="welfare", stability=stability)
    assert answer.status == "unknown"
    assert (
        answer.cost
        == answer.lower
        >= cost_of(instance, approx(instance, seed=3).families, "welfare")
    )


@pytest.mark.parametrize("options", [{"n": 4}, {"n": 9}, {"players": 17}])
def test_size_and_stability(options, engine):
    instance = generate("unsolvable", **options)
    fewest = approx(instance, seed=3).blocking
    assert ask(instance, engine, maximize="stability").blocking <= fewest
    largest = approx(instance, maximize="size", blockers="married", seed=3).size
    assert ask(instance, engine, maximize="size", blockers="married").size >= largest


def test_a_users_functions(engine):
    def neighbours(p, m):
        return count_of(m.has(x, y) for x, y in combinations(p.names[:9], 2))

    instance = survey(17)
    answer = ask(instance, engine, maximize=neighbours, where=lambda p, m: neighbours(p, m) >= 0)
    assert sorted(answer.families) == sorted(approx(instance, seed=3).families)


def test_what_breaks_a_restriction_is_not_returned(engine):
    instance = survey(31)
    forbid = approx(instance, seed=3).families[:1]
    assert ask(instance, engine, maximize="welfare", forbid=forbid).families is None


def test_sparse_lists_suit_the_program_even_if_their_last_tier_is_written_out():
    instance = LISTS["survey"]()
    assert program.suits(instance, Goal(instance.n, instance.n, bound=Bound("egalitarian", 0)))


def test_an_optimum_that_is_found_early_does_not_run_approx(monkeypatch, engine):
    monkeypatch.undo()
    calls = []
    monkeypatch.setattr(optima, "_approximate", lambda *_: calls.append(1))
    assert ask(generate("uniform", 9), engine, minimize="regret").status == "optimal"
    assert not calls
