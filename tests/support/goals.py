"""Goals with every feature on small problems, each with its solutions by the brute force."""

from dataclasses import replace
from functools import cache
from random import Random

import numpy as np

from brute_force import Profile, cost, matchings
from random_notions import PlainMarriage, as_function, evaluated, random_condition, random_number
from roommates import Roommates, valued, with_spares
from samples import NOTIONS, small_instance, small_three_dm
from tristable import ThreeDM, generate
from tristable_encodings.evidence.functions import define
from tristable_model.instance import Instance
from tristable_model.questions import Bound, Function, Goal, full_size
from tristable_model.roster import Roster
from tristable_model.stability import Notion

_EXPRESSIONS = {}
"""What each function of a goal says, for the brute force."""


def _is_for_roommates(instance):
    return instance.is_valued or instance.roster.spare


@cache
def _blocking_counts(problem, notion):
    if isinstance(problem, ThreeDM):
        return dict.fromkeys(matchings(problem), 0)
    profile = Roommates(problem) if _is_for_roommates(problem) else Profile(problem)
    return {s: len(profile.blocking(s, **vars(notion))) for s in profile.submarriages()}


_profile, _roommates = cache(Profile), cache(Roommates)


def _roommates_value(brute, measure, families):
    if isinstance(measure, Function):
        return any(brute.names[0] in family and brute.names[1] in family for family in families)
    if measure == "regret":
        return max(-brute.utility(x, families) for x in brute.names)
    return brute.total(families) * (1 if measure == "welfare" else -1)


def _value(problem, measure, families):
    if _is_for_roommates(problem):
        return _roommates_value(_roommates(problem), measure, families)
    if isinstance(measure, str):
        return cost(_profile(problem), families, measure)
    return evaluated(_EXPRESSIONS[problem, measure], PlainMarriage(_profile(problem), families))


def solutions_of(problem, goal):
    bound = goal.bound
    return {
        tuple(sorted(each))
        for each, blocking in _blocking_counts(problem, goal.notion).items()
        if goal.least <= len(each) <= goal.most
        and blocking <= goal.max_blocking
        and each not in (goal.excluded or ())
        and set(goal.force) <= set(each)
        and not set(goal.forbid) & set(each)
        and (not goal.where or _value(problem, goal.where, each))
        and (not bound or bound.step * (_value(problem, bound.measure, each) - bound.value) >= 0)
    }


def with_blocks(seed):
    """Everything is tied, but for a few entries that one member ranks first."""
    kind, rng = ["3gsm", "3psa", "cyclic"][seed % 3], np.random.default_rng(seed)
    roster = Roster.numbered(kind, 3)
    if kind == "cyclic":
        return Instance.from_table(roster, (rng.random((9, 3)) > 0.05).astype(int))
    triples = roster.all_triples()
    return Instance.from_scores(roster, triples, (rng.random(triples.shape) > 0.1).astype(int))


def _goals(problem, seed):
    rng, n = np.random.default_rng(seed), full_size(problem)
    is_3dm = isinstance(problem, ThreeDM)
    triples = problem.edges if is_3dm else Profile(problem).triples
    for notion in [Notion()] if is_3dm else {Notion(): 0, Notion(**NOTIONS[seed // 3 % 6]): 0}:
        whole = Goal(n, n, notion)
        yield from (whole, Goal(1, n, notion), Goal(n + 1, n + 1, notion))
        yield Goal(max(n - 1, 0), max(n - 1, 0), notion)
    some = sorted(solutions_of(problem, whole))
    yield Goal(n, n, notion, excluded=tuple(some[:2]))
    if triples:
        chosen = (triples[rng.integers(len(triples))],)
        yield Goal(seed % 2 or n, n, notion, force=chosen)
        yield replace(whole, forbid=some[0][:1] if some else chosen)
    if not is_3dm:
        yield Goal(n, n, notion, max_blocking=1 + seed % 2)
        yield Goal(n, n, notion, 1, tuple(some[:1]), forbid=tuple(triples[:1]))
        for measure in ["egalitarian", "regret", "sex-equal"][: 2 + problem.roster.gendered]:
            least = min((cost(Profile(problem), each, measure) for each in some), default=1)
            ceiling = Bound(measure, max(least - int(rng.integers(2)), 0))
            yield replace(whole, bound=ceiling)


def _roommates_goals(instance, seed):
    rng, n, triples = Random(seed), instance.n, Roommates(instance).triples
    for blockers in "anyone", "married":
        notion = Notion("weak" if instance.is_valued else NOTIONS[seed % 6]["stability"], blockers)
        whole = Goal(n, n, notion)
        yield from (whole, Goal(1, n, notion), Goal(n - 1, n - 1, notion))
        yield replace(whole, max_blocking=1)
        yield replace(whole, max_blocking=instance.roster.triple_count)
        yield replace(whole, excluded=tuple(sorted(solutions_of(instance, whole))[:2]))
        for option in ["force", "forbid"] if triples else []:
            yield replace(whole, **{option: (rng.choice(triples),)})
        for measure in ["welfare"] if instance.is_valued else ["egalitarian", "regret"]:
            step = 1 if measure == "welfare" else -1
            values = [_value(instance, measure, each) for each in solutions_of(instance, whole)]
            best = max(values, key=lambda value: step * value, default=1)
            yield replace(whole, bound=Bound(measure, max(best + step * rng.randrange(2), 0), step))


def _with_a_function(instance, goals):
    def first_two_together(p, m):
        return m.has(*p.names[:2])

    where = define(Function("f", "f.py"), first_two_together, instance, "where")
    return (replace(goal, where=where) for goal in goals)


def _with_functions(instance, goals, seed):
    """Each goal again, with a random condition, and every other one with a cost of its own."""
    rng, profile = Random(seed), Profile(instance)

    def function(expression, option):
        made = define(Function("f", "f.py"), as_function(expression), instance, option)
        _EXPRESSIONS[instance, made] = expression
        return made

    for place, goal in enumerate(goals):
        where, bound = function(random_condition(profile, rng), "where"), goal.bound
        if place % 2 and not bound:
            number = function(random_number(profile, rng), "minimize")
            middle = (number.known.least + number.known.most) // 2
            bound = Bound(number, middle, rng.choice([1, -1]))
        yield replace(goal, where=where, bound=bound)


@cache
def cases():
    """Problems, goals and sets of solutions."""
    problems = [*map(small_instance, range(3, 33)), *map(with_blocks, range(3))]
    problems += [generate("class-table", 2), *map(small_three_dm, range(2, 5))]
    found = []
    for seed, problem in enumerate(problems):
        goals = list(_goals(problem, seed))
        if seed in (3, 7, 8, 11, 12, 13):
            goals += list(_with_functions(problem, goals, seed))
        found += [(problem, goal, solutions_of(problem, goal)) for goal in goals]
    for seed, problem in enumerate([*map(valued, range(8, 20)), *map(with_spares, range(12))]):
        goals = list(_roommates_goals(problem, seed))
        if seed in (0, 6, 13, 19):
            goals += list(_with_a_function(problem, goals))
        found += [(problem, goal, solutions_of(problem, goal)) for goal in goals]
    return found
