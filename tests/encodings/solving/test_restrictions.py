"""`minimize`, `force` and `forbid`, with every other question, against the brute force."""

import numpy as np
import pytest

from brute_force import Profile, cost, matchings
from grids import seeds
from samples import NOTIONS, small_instance, small_three_dm
from tristable import InputError, ThreeDM, Undecided, generate, loads, solve
from tristable_encodings.frozen.versions import PLAIN
from tristable_encodings.solving import optima, routes, suitability
from tristable_encodings.solving.explanations import unavoidable_blockers
from tristable_encodings.solving.routes import cheap_triples, unaided
from tristable_model.questions import Question
from tristable_model.stability import Notion

ENGINES = ["auto", "z3", "cadical", "kissat"]
MEASURES = ["egalitarian", "regret", "sex-equal"]


def restrictions(seed, solutions, triples):
    """Mostly families that some solution has, since those make a difference."""
    rng = np.random.default_rng(seed)
    pool = 3 * [family for each in solutions for family in each] + list(triples)
    sizes = rng.choice([0, 0, 1, 1, 2]), rng.integers(3)
    force, forbid = ([pool[rng.integers(len(pool))] for _ in range(k) if pool] for k in sizes)
    return {"force": force, "forbid": forbid}


def allowed(solutions, force, forbid):
    return [s for s in solutions if set(force) <= set(s) and not set(forbid) & set(s)]


@pytest.fixture
def any_route(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(suitability, "SMALL", 0)
        monkeypatch.setattr(unaided, "_TINY", 0)
        monkeypatch.setattr(cheap_triples, "_TRIPLES_PER_GUESS", 8)
        monkeypatch.setattr(cheap_triples, "_WIDTHS", (1, 2))


@pytest.mark.parametrize("seed", seeds(48))
def test_every_question_among_the_allowed_solutions(seed, any_route):
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6]
    profile, n = Profile(instance), instance.n
    free = profile.stable(**notion)
    given = restrictions(seed, [s for s in free if len(s) == n], profile.triples)
    stable, options = allowed(free, **given), given | notion | {"engine": ENGINES[seed // 2 % 4]}
    for size, sizes in (None, [n]), (1, [1]), ("any", range(n + 1)):
        wanted = [s for s in stable if len(s) in sizes]
        assert solve(instance, size=size, **options).families in (wanted or [None])
        if len(wanted) < 20:
            assert set(solve(instance, size=size, all=True, **options).marriages) == set(wanted)
    assert solve(instance, maximize="size", **options).size == max(map(len, stable), default=None)
    marriages = allowed([s for s in profile.submarriages() if len(s) == n], **given)
    fewest = min((len(profile.blocking(m, **notion)) for m in marriages), default=None)
    assert solve(instance, maximize="stability", **options).blocking == fewest
    if not any(len(s) == n for s in stable):
        question = Question(notion=Notion(**notion)).about(instance, **given)
        core = set(unavoidable_blockers(instance, question.goal(instance)))
        met = [core & set(profile.blocking(m, **notion)) for m in marriages]
        assert all(met) and all({triple} in met for triple in core)


@pytest.mark.parametrize("seed", seeds(60))
def test_each_cost_is_the_least(seed, any_route):
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6 * (seed % 5 == 0)]
    profile = Profile(instance)
    stable = [s for s in profile.stable(**notion) if len(s) == instance.n]
    given = restrictions(seed, stable, profile.triples) if seed % 4 == 0 else {}
    stable = allowed(stable, **given) if given else stable
    for measure in MEASURES[: 2 + instance.roster.gendered]:
        least = min((cost(profile, s, measure) for s in stable), default=None)
        best = {s for s in stable if cost(profile, s, measure) == least}
        options = given | notion | {"minimize": measure, "engine": ENGINES[seed // 2 % 4]}
        answer = solve(instance, count=len(best) < 9, **options)
        assert (answer.status, answer.cost) == ("optimal" if stable else "none", least)
        assert answer.families in (best or [None])
        assert len(best) >= 9 or set(answer.marriages) == best


@pytest.mark.parametrize("family, n", [("uniform", 6), ("zero-sum", 6), ("cyclic", 5)])
def test_costs_beyond_the_brute_force_agree_with_a_listing(family, n):
    """Here the excess is rounded, and the sums have carries."""
    instance = generate(family, n, seed=7)
    profile, stable = Profile(instance), solve(instance, all=True).marriages
    for measure in MEASURES:
        least = min(cost(profile, s, measure) for s in stable)
        for engine in ("auto", "cadical"):
            assert solve(instance, minimize=measure, engine=engine).cost == least


@pytest.mark.parametrize("seed", range(12))
def test_edges_can_be_forced_and_forbidden(seed):
    problem = small_three_dm(seed)
    given = restrictions(seed, [], problem.edges)
    wanted = allowed(matchings(problem), **given)
    assert solve(problem, **given).size == max(map(len, wanted), default=None)
    assert set(solve(problem, size="any", all=True, **given).marriages) == set(wanted)


def test_a_forbidden_triple_still_blocks():
    lists = "a1: b1 d1 > ...\nb1: a1 d1 > ...\nd1: a1 b1 > ...\na2: ...\nb2: ...\nd2: ...\n"
    instance = loads(f"women: a1 a2\nmen: b1 b2\ndogs: d1 d2\n{lists}")
    assert solve(instance, forbid=[("a1", "b1", "d1")]).status == "none"


def test_an_encoding_that_knows_no_restrictions_cannot_take_a_restricted_goal():
    instance = generate("uniform", 2)
    goal = Question().about(instance, force=[("a1", "b1", "d1")]).goal(instance)
    assert PLAIN.encode(instance, goal) is None
    assert PLAIN.encode(instance, goal.relaxed) is not None


@pytest.mark.parametrize("measure", MEASURES)
def test_a_search_that_is_cut_short_gives_true_bounds(measure, monkeypatch):
    def hurried(problem, goal):
        if not next(patience, False):
            raise Undecided("the time ran out")
        return routes.find(problem, goal)

    instance = generate("uniform", 6, seed=3)
    least = solve(instance, minimize=measure).cost
    monkeypatch.setattr(optima, "find", hurried)
    for calls in (1, 2):
        patience = iter([True] * calls)
        answer = solve(instance, minimize=measure, engine="cadical")
        assert answer.status == "unknown" and answer.lower <= least <= answer.upper
        assert answer.upper == answer.cost == cost(Profile(instance), answer.families, measure)
    late = solve(instance, minimize=measure, timeout=0)
    assert (late.status, late.families, late.cost) == ("unknown", None, None)


@pytest.mark.parametrize(
    "kind, options, words",
    [
        ("3psa", {"minimize": "sex-equal"}, "sex-equal .* 3PSA"),
        ("3gsm", {"minimize": "regret", "size": 1}, "minimize .* size"),
        ("3gsm", {"minimize": "regret", "size": "any"}, "minimize .* size"),
        ("3gsm", {"minimize": "regret", "maximize": "size"}, "maximize .* minimize"),
        ("3gsm", {"minimize": "fair"}, "egalitarian, regret, sex-equal"),
        ("3gsm", {"force": ("a1", "b1", "d1")}, "force takes a list of families"),
        ("3gsm", {"forbid": "a1 b1 d1"}, "forbid takes a list of families"),
        ("3gsm", {"force": [("a1", "b1", "d7")]}, "in force, unknown player 'd7'"),
        ("3gsm", {"forbid": [("a1", "a2", "d1")]}, "in forbid, .* no family"),
        ("3gsm", {"count": "no"}, "count must be True or False"),
        ("3gsm", {"size": np.array([1, 2])}, "whole number"),
        ("3gsm", {"fractional": True, "size": 2}, "fractional .* size"),
        ("3gsm", {"fractional": True, "all": True}, "fractional .* all"),
        ("3gsm", {"fractional": True, "minimize": "regret"}, "fractional .* minimize"),
        ("3gsm", {"fractional": True, "stability": "super"}, "fractional .* stability"),
        ("3gsm", {"fractional": True, "blockers": "anyone"}, "fractional .* blockers"),
        ("3gsm", {"fractional": True, "force": [("a1", "b1", "d1")]}, "fractional .* force"),
        ("3dm", {"minimize": "regret"}, "minimize .* 3DM"),
        ("3dm", {"fractional": True}, "fractional .* 3DM"),
        ("3dm", {"force": [(0, 1, 0)]}, "not an edge"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(kind, options, words):
    problem = ThreeDM(2, [(0, 0, 0)]) if kind == "3dm" else generate("uniform", 2, kind=kind)
    with pytest.raises(InputError, match=words):
        solve(problem, **options)


def test_numpy_serves_in_every_argument():
    instance = generate("uniform", 3)
    first, *_ = solve(instance).families
    plain = {"size": 3, "minimize": "regret", "count": True, "all": False, "fractional": False}
    plain |= {"stability": "weak", "blockers": "anyone", "engine": "cadical", "seed": 1}
    plain |= {"force": [first], "forbid": [], "timeout": 60.0}
    arrays = {key: np.array(value)[()] for key, value in plain.items()}
    assert solve(instance, **arrays | {"timeout": np.float32(60)}) == solve(instance, **plain)
    edges = ThreeDM(2, [(0, 0, 0), (1, 1, 1)])
    assert solve(edges, forbid=np.zeros((1, 3), int)).families == ((1, 1, 1),)


def test_answers_display_in_a_notebook():
    table = generate("class-table", 2)
    assert "<td>a1 b2 d2</td><td>1/2</td>" in solve(table, fractional=True)._repr_html_()
    assert solve(table)._repr_html_() == "<p><b>none</b></p>"
    many = solve(generate("cyclic", 5), all=True)
    assert f"and {many.count - 30} more" in many._repr_html_()
    assert "&lt;b&gt;" in type(many)("found", (("<b>", "x", "y"),))._repr_html_()
