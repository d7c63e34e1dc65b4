"""Each entry of the three tables against the brute force, on every goal that it says it supports.

A new entry is tested here without being named. A new feature needs a goal in `goals.py`.
"""

from dataclasses import dataclass

import pytest

from goals import cases, solutions_of
from roommates import valued
from samples import NOTIONS, small_instance
from tristable import InputError, generate, solve
from tristable_encodings.frozen.versions import ENCODINGS
from tristable_encodings.solving import routes
from tristable_encodings.solving.routes import (
    ROUTES,
    Decider,
    Finder,
    Refuter,
    cheap_triples,
    cyclic,
    find,
    heads,
    pairs,
)
from tristable_encodings.solving.session import session
from tristable_model.questions import Goal, Question
from tristable_model.questions.goals import features_of
from tristable_model.questions.objectives import OBJECTIVES
from tristable_model.stability import Notion


@pytest.mark.parametrize("version", ENCODINGS.values(), ids=lambda version: version.name)
def test_each_encoding(version):
    """A witness may name any version, so none may refute a goal that a solution meets."""
    outcomes, features = set(), set()
    for problem, goal, solutions in cases():
        if version.argument and goal.is_restricted:
            continue  # it would encode the goal without its restrictions, which has its own turn
        for options in [{"length": k} for k in (1, 3, 99)] if version.cuts_lists else [{}]:
            if (encoding := version.encode(problem, goal, **options)) is None:
                continue
            with session(encoding.formula) as solver:
                reply = solver.solve()
            assert reply.satisfiable or not solutions, (problem, goal)
            if reply.satisfiable and not version.cuts_lists:
                assert tuple(sorted(encoding.solution(solver.model(reply)))) in solutions
            outcomes.add(reply.satisfiable)
            features |= features_of(problem, goal)
    assert outcomes == {True, False}
    assert features == version.supports


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.name)
def test_each_route(route, monkeypatch):
    """`suits` is passed over, since it only says where a route is fast."""
    monkeypatch.setattr(cheap_triples, "_TRIPLES_PER_GUESS", 8)
    monkeypatch.setattr(cheap_triples, "_WIDTHS", (1, 2))
    monkeypatch.setattr(cyclic, "_ANNEALINGS", 1)
    monkeypatch.setattr(heads, "_lengths", lambda _: (1, 5, 99))
    monkeypatch.setattr(pairs, "_MOST_PATHS_AT_FIRST", 0)
    outcomes, features = set(), set()
    for problem, goal, solutions in cases():
        if features_of(problem, goal) <= route.supports and problem.n:
            if isinstance(route, Decider):
                found = route.decide(problem, goal)
                assert (found is None) == (not solutions), (problem, goal)
            elif isinstance(route, Refuter):
                found = None if route.refutes(problem, goal) else ()
                assert found is not None or not solutions, (problem, goal)
            else:
                found = next(route.solutions(problem, goal), None)
            assert found is None or isinstance(route, Refuter) or tuple(sorted(found)) in solutions
            outcomes.add(found is None)
            features |= features_of(problem, goal)
    assert outcomes == {True, False}
    assert features == route.supports


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize("seed", range(6, 18))
def test_each_objective(name, seed):
    instance, notion = small_instance(seed), NOTIONS[seed % 6 * (seed % 2)]
    option = {"maximize" if name in ("size", "stability", "welfare") else "minimize": name}
    if name == "welfare":
        instance, notion = valued(seed), {"blockers": notion["blockers"]}
    if name == "sex-equal" and instance.kind == "3psa":
        instance = small_instance(seed + 1)
    objective = Question(notion=Notion(**notion), **option).objective(instance)
    values = {each: objective.value(each) for each in solutions_of(instance, objective.goal)}
    best = max(values.values(), key=lambda value: objective.step * value, default=None)
    answer = solve(instance, **option, **notion)
    if best is None:
        assert answer.status == "none"
        return
    assert (answer.status, answer.lower, answer.upper) == ("optimal", best, best)
    assert values[answer.families] == best
    optimal = {each for each, value in values.items() if value == best}
    assert solutions_of(instance, objective.reaching(best)) == optimal
    assert (better := objective.beating(best)) is None or not solutions_of(instance, better)


def test_a_finder_without_luck_is_never_a_none(monkeypatch):
    luckless = Finder("luckless", ROUTES[0].supports, lambda *_: True, lambda *_: iter(()))
    monkeypatch.setattr(routes, "ROUTES", (luckless,))
    assert solve(generate("uniform", 3)).status == "found"


def test_a_restriction_that_no_entry_declares_is_refused_by_name():
    @dataclass(frozen=True)
    class WithQuota(Goal):
        quota: int = 1

    instance, goal = generate("uniform", 2), WithQuota(2, 2)
    with pytest.raises(InputError, match="no encoding supports quota"):
        find(instance, goal)
    forced = Goal(2, 2, force=(("a1", "b1", "d1"),))
    assert ENCODINGS["plain/1"].unsupported(instance, forced) == ["force"]
    assert not ENCODINGS["plain/1"].unsupported(instance, forced.relaxed)
