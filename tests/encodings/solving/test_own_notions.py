"""`solve` with functions of one's own, against the brute force and with the usual slips."""

import pickle
import warnings
from functools import partial
from random import Random

import pytest

from brute_force import Profile, cost
from grids import seeds
from random_notions import PlainMarriage, as_function, evaluated, random_condition, random_number
from samples import NOTIONS, small_instance, small_three_dm
from tristable import InputError, InputWarning, any_of, count_of, from_preferences, generate, solve
from tristable_encodings.cnf.formula import MAX_LITERALS
from tristable_encodings.evidence.answers import Evidence, verify_evidence
from tristable_encodings.frozen.notions import encode
from tristable_encodings.settings import using
from tristable_encodings.solving import optima
from tristable_encodings.solving.proofs import certify
from tristable_encodings.solving.solve import answer_to
from tristable_model.errors import Undecided

ENGINES = ["auto", "cadical", "z3", "kissat"]


def resists_majorities(p, m):
    for t in p.triples:
        yield count_of(m.gains(x, t) for x in t) < 2


def blocking_players(p, m):
    return count_of(any_of(m.blocks(t) for t in p.triples if x in t) for x in p.names)


class Case:
    """A random question, with its solutions by the brute force."""

    def __init__(self, seed):
        self.rng = rng = Random(seed)
        self.instance = small_instance(3 + seed)
        self.profile = profile = Profile(self.instance)
        notion = rng.choice([*NOTIONS, *[{"stability": "none"}] * 6])
        self.options = {"engine": ENGINES[seed % 7 % 4], **notion}
        self.solutions = (
            profile.submarriages() if "blockers" not in notion else profile.stable(**notion)
        )
        if rng.random() < 0.8:
            where = random_condition(profile, rng)
            self.narrow(lambda each: self.value(where, each), where=as_function(where))
        triple = rng.choice(profile.triples)
        if rng.random() < 0.15:
            self.narrow(lambda each: triple in each, force=[triple])
        elif rng.random() < 0.2:
            self.narrow(lambda each: triple not in each, forbid=[triple])

    def value(self, expression, families):
        return evaluated(expression, PlainMarriage(self.profile, families))

    def narrow(self, test, **options):
        self.options |= options
        self.solutions = [each for each in self.solutions if test(each)]

    def choose_size(self):
        n = self.instance.n
        size = self.rng.choice([None, None, "any", "any", self.rng.randint(0, n + 1)])
        wanted = n if size is None else size
        self.narrow(lambda each: wanted in ("any", len(each)), size=size)

    def answer(self, **options):
        """The answer, once a proof of it has been found and checked."""
        asked = []

        def recording(problem, question):
            asked.append(question)
            return answer_to(problem, question)

        with using(oracle=recording), warnings.catch_warnings(action="error"):
            answer = solve(self.instance, **self.options, **options)
        shown = verify_evidence(certify(Evidence(self.instance, asked[0], answer)))
        assert (shown.status, shown.cost) == (answer.status, answer.cost)
        return answer

    def require_optimum(self, answer, value, best):
        if not self.solutions:
            assert answer.status == "none"
            return []
        values = {frozenset(each): value(each) for each in self.solutions}
        optimum = best(values.values())
        assert (answer.status, answer.lower, answer.upper) == ("optimal", optimum, optimum)
        assert values[frozenset(answer.families)] == optimum
        return [each for each in values if values[each] == optimum]


@pytest.mark.parametrize("seed", seeds(40))
def test_random_conditions(seed):
    case = Case(seed)
    case.choose_size()
    one, expected = case.answer(), set(map(frozenset, case.solutions))
    assert frozenset(one.families) in expected if expected else one.status == "none"
    if len(expected) <= 40:
        every = case.answer(all=True)
        assert set(map(frozenset, every.marriages)) == expected and every.count == len(expected)


@pytest.mark.parametrize("seed", [40 + each for each in seeds(45)])
def test_random_weighted_costs(seed):
    case = Case(seed)
    case.choose_size()
    number, count = random_number(case.profile, case.rng), seed % 5 == 0
    option, best = case.rng.choice([("minimize", min), ("maximize", max)])
    answer = case.answer(count=count, **{option: as_function(number)})
    optimal = case.require_optimum(answer, partial(case.value, number), best)
    assert answer.cost == answer.lower
    assert not count or set(map(frozenset, answer.marriages)) == set(optimal)


@pytest.mark.parametrize("seed", [130 + each for each in seeds(35)])
def test_built_in_objectives_among_the_solutions_of_a_condition(seed):
    case = Case(seed)
    name = ["size", "egalitarian", "size", "regret", "sex-equal"][seed % 5]
    if name == "size" or (name, case.instance.kind) == ("sex-equal", "3psa"):
        case.require_optimum(case.answer(maximize="size"), len, max)
        return
    case.narrow(lambda each: len(each) == case.instance.n)
    case.require_optimum(case.answer(minimize=name), lambda s: cost(case.profile, s, name), min)


def test_the_largest_solution_is_found_where_smaller_ones_do_not_exist():
    def four_or_one(p, m):
        married = count_of(m.has(x) for x in p.groups[0])
        return (married == 4) | (married == 1)

    answer = solve(generate("uniform", 9), stability="none", where=four_or_one, maximize="size")
    assert (answer.status, answer.size) == ("optimal", 4)


def test_the_fewest_blocking_triples_among_the_solutions_of_a_condition():
    instance, family = generate("uniform", 3, seed=4), ("a1", "b1", "d1")
    own = solve(instance, maximize="stability", where=lambda p, m: m.has(*family))
    assert own.blocking == solve(instance, maximize="stability", force=[family]).blocking


@pytest.mark.parametrize("kind, n", [("3gsm", 9), ("cyclic", 12), ("3psa", 6)])
def test_weak_stability_as_a_function_agrees_with_the_built_in_one(kind, n):
    instance = generate("uniform", n, kind=kind, seed=1)
    own = solve(instance, stability="none", where=lambda p, m: (~m.blocks(t) for t in p.triples))
    assert solve(instance, force=own.families).status == own.status == "found"


def test_a_cyclic_player_may_be_asked_about_one_name():
    instance = generate("uniform", 3, kind="cyclic")
    [(first,)], [(second,)], _ = instance.preferences["a1"]
    between = lambda p, m: m.gains("a1", first) & ~m.gains("a1", second)  # noqa: E731
    found = solve(instance, stability="none", where=between, all=True)
    assert found.count == 12 and all(each[0][:2] == ("a1", second) for each in found.marriages)


def test_short_lists_of_many_players_take_no_table_of_all_triples():
    n = 3000
    lists = {f"a{i}": [(f"b{i}", f"d{i}")] for i in range(n)}
    lists |= {f"b{i}": [(f"a{i}", f"d{i}")] for i in range(n)}
    lists |= {f"d{i}": [(f"a{i}", f"b{i}")] for i in range(n)}
    groups = [[f"{letter}{i}" for i in range(n)] for letter in "abd"]
    instance = from_preferences(lists, groups=groups, unlisted="unacceptable")
    assert solve(instance, where=lambda p, m: m.has("a7", "d7")).status == "found"
    with pytest.raises(InputError, match="the limit is"):
        solve(instance, where=resists_majorities)


@pytest.mark.parametrize("option, sign", [("minimize", 1), ("maximize", -1)])
def test_an_optimum_that_is_cut_short_has_true_bounds(option, sign, monkeypatch):
    instance = generate("uniform", 4, seed=2)

    def welfare(p, m):
        weights = (sum(instance.rank(x, set(t) - {x}) for x in t) for t in p.triples)
        return sign * 10**20 * sum(w * count_of(m.has(*t)) for w, t in zip(weights, p.triples))  # noqa: B905

    optimum = sign * 10**20 * solve(instance, stability="none", minimize="egalitarian").cost
    for calls in 1, 2, 3:
        left = iter(range(calls))

        def find(*arguments, find=optima.find, left=left):
            if next(left, None) is None:
                raise Undecided("time ran out")
            return find(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(optima, "find", find)
            answer = solve(instance, stability="none", **{option: welfare})
        assert answer.status == "unknown" and answer.lower <= optimum <= answer.upper
        assert answer.cost == (answer.upper if sign > 0 else answer.lower)


def test_a_function_that_never_ends_gives_unknown():
    def endless(p, m):
        while True:
            yield m.has("a1")

    assert solve(generate("uniform", 2), where=endless, timeout=0.1).status == "unknown"


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"where": "mine.py:f"}, "where takes a function"),
        ({"where": resists_majorities, "fractional": True}, "fractional does not go with where"),
        ({"stability": "none", "fractional": True}, "fractional does not go with stability"),
        ({"stability": "none", "maximize": "stability"}, "needs a stability"),
        ({"stability": "None"}, "weak, strong, super, none"),
        ({"stability": "none", "blockers": "nobody"}, "blockers must be"),
        ({"minimize": blocking_players, "maximize": "size"}, "choose one"),
        ({"minimize": "regret", "maximize": blocking_players}, "choose one"),
        ({"minimize": blocking_players, "maximize": blocking_players}, "choose one"),
        ({"where": blocking_players}, "is no condition"),
        ({"minimize": resists_majorities}, "must return one number"),
        ({"minimize": lambda p, m: m.has("a1")}, "count_of"),
        ({"minimize": lambda p, m: 0.5 * count_of(m.has("a1"))}, "scale"),
        ({"where": lambda p, m: p.unknown("x")}, "p.unknown"),
        ({"where": lambda p, m: None}, "returns nothing"),
        ({"where": lambda p: True}, "argument"),
        ({"where": lambda p, m: m.has("a1") and m.has("a2")}, "neither true nor false"),
        ({"where": lambda p, m: m.has("a9")}, "unknown player 'a9'"),
        ({"where": lambda p, m: m.gains("a1", "b1")}, "does not rank"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(generate("uniform", 2), **options)


@pytest.mark.parametrize("options", [{"where": resists_majorities}, {"stability": "none"}])
def test_a_3dm_instance_is_refused(options):
    with pytest.raises(InputError, match="needs preferences"):
        solve(small_three_dm(3), **options)


@pytest.mark.parametrize("failure", [KeyError("a1"), AssertionError(), SystemExit(0)])
def test_an_exception_is_the_users_error_with_its_line(failure):
    def fails(p, m):
        yield m.has("a1")
        raise failure

    with pytest.raises(InputError, match=f"in fails, {type(failure).__name__}") as caught:
        solve(generate("uniform", 2), where=fails)
    place = "test_own_notions.py", fails.__code__.co_firstlineno + 2
    assert (caught.value.file, caught.value.line) == place


def test_a_function_that_changes_its_mind_gives_no_answer():
    prices = iter([5, 0, 0, 0])
    with pytest.raises(InputError, match="must say the same each time"):
        solve(generate("uniform", 2), minimize=lambda p, m: next(prices) * count_of(m.has("a1")))


def forgotten_yield(p, m):
    yield m.has("a1")
    any_of(m.has("a1", b) for b in p.groups[1][:1])


def return_after_yield(p, m):
    yield m.has("a1")
    return m.has("a1", "b1")


def generators_are_true(p, m):
    return any(resists_majorities(p, m) for _ in p.names)


def dropped_comparison(p, m):
    yield m.has("a1")
    m.has("a1", "b1") == m.has("a2", "b1")  # noqa: B015


def used_up(p, m):
    gains = (m.gains("a1", x) for x in p.options("a1"))
    return any_of(gains) | any_of(gains)


@pytest.mark.parametrize(
    "slip", [forgotten_yield, return_after_yield, generators_are_true, dropped_comparison, used_up]
)
def test_a_slip_does_not_pass_in_silence(slip):
    with warnings.catch_warnings(action="error"), pytest.raises((InputError, InputWarning)):
        solve(generate("uniform", 2), where=slip)


def test_the_clauses_of_a_function_count_toward_the_limit():
    instance, asked = generate("uniform", 3), []
    with using(oracle=lambda *both: asked.append(both[1]) or answer_to(*both)):
        solve(instance, stability="none", where=resists_majorities)
    formula = encode(instance, asked[0].goal(instance)).formula
    with pytest.raises(Undecided, match="more than"):
        formula.reserve(MAX_LITERALS - len(formula.literals()) + 1)


def test_a_recorded_question_can_be_sent_to_another_process_and_proved_there():
    asked, instance = [], generate("class-table", 2)
    with using(oracle=lambda *both: asked.append(both[1]) or answer_to(*both)):
        answer = solve(instance, stability="none", minimize=lambda p, m: blocking_players(p, m))
    evidence = pickle.loads(pickle.dumps(Evidence(instance, asked[0], answer)))
    assert answer.cost == 3 and certify(evidence).proof.encoding == "notions/1"
