"""The table of ways to meet one goal. The model checks each solution before it is returned.

Routes are imported when taken: loading them all takes longer than a small question does.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from tristable_encodings.deciding.routes import tiny
from tristable_encodings.formulas.plain.encoding import Encoding
from tristable_encodings.formulas.suitability import is_small
from tristable_encodings.formulas.versions import (
    HEADS,
    PAIRS,
    RESTRICTED,
    best_encoding,
    best_version,
)
from tristable_model.errors import Fault, InputError
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal, Solution, Solvable
from tristable_model.questions.features import (
    PREFERENCES,
    SIZES,
    STABILITIES,
    Features,
    features_of,
)
from tristable_model.stability import Blocking


@dataclass(frozen=True)
class Route:
    """Its functions take a problem and a goal, of the types that its features allow."""

    name: str
    supports: Features
    suits: Callable[[Any, Any], bool]
    """Whether it is worth taking, with the engine in force. This bears only on speed."""


@dataclass(frozen=True)
class Finder(Route):
    """A route that can only find. If it yields nothing, that shows nothing."""

    solutions: Callable[[Any, Any], Iterator[Solution]]


@dataclass(frozen=True)
class Refuter(Route):
    """A route that can only show that there is no solution. False shows nothing."""

    refutes: Callable[[Any, Any], bool]


@dataclass(frozen=True)
class Decider(Route):
    """A route that returns None only if there is no solution."""

    decide: Callable[[Any, Any], Solution | None]


def find(problem: Solvable, goal: Goal) -> Solution | None:
    """A solution that meets the goal, or None if there is none. Raises `Undecided`."""
    if goal.is_restricted and _is_worth_relaxing(problem, goal):
        free = find(problem, goal.relaxed)
        if free is None or not goal.breach(problem, free):
            return free
    solution = _by_the_first_route(problem, goal)
    return None if solution is None else rechecked(problem, goal, solution)


def _by_the_first_route(problem: Solvable, goal: Goal) -> Solution | None:
    asked = features_of(problem, goal)
    for route in ROUTES:
        if asked <= route.supports and route.suits(problem, goal):
            if isinstance(route, Decider):
                return route.decide(problem, goal)
            if isinstance(route, Refuter) and route.refutes(problem, goal):
                return None
            if isinstance(route, Finder):
                for solution in route.solutions(problem, goal):
                    return solution
    return by_one_formula(problem, goal)


def _is_worth_relaxing(problem: Solvable, goal: Goal) -> bool:
    """Few solutions have a given forbidden family, and a special formula is quick to try."""
    asked = features_of(problem, goal)
    if is_small(problem) or goal.bound:
        return False
    if {"where", "blocking triples"} <= asked:  # without its function, the goal says little
        return False
    is_special = "cyclic" in asked or best_version(problem, goal.relaxed).argument is not None
    return is_special or not asked & {"force", "where"}


def rechecked(problem: Solvable, goal: Goal, solution: Solution) -> Solution:
    try:
        return goal.checked(problem, solution)
    except InputError as error:
        raise Fault(f"a solver's answer failed its re-check: {error}") from None


def by_one_formula(problem: Solvable, goal: Goal) -> Solution | None:
    """The route for whatever the table leaves: the best encoding, on one engine."""
    return decided(best_encoding(problem, goal)[1])


def decided(encoding: Encoding) -> Solution | None:
    from tristable_encodings.deciding.session import session

    with session(encoding.formula) as solver:
        reply = solver.solve()
    return encoding.solution(solver.model(reply)) if reply.satisfiable else None


def _is_mostly_unlisted(instance: Instance, _: Goal) -> bool:
    if is_small(instance) or instance.unlisted != "last":
        return False
    if isinstance(instance, CyclicInstance):
        return instance.is_sparse
    return instance.stored_count < instance.n


def _any_marriage(instance: Instance, goal: Goal) -> Iterator[Solution]:
    """Where nearly everything is tied last, the players in their order are often stable."""
    families = instance.roster.families_of(np.full(3 * instance.n, instance.is_complete))
    families = families[: goal.most]
    if len(families) >= goal.least and not Blocking(instance, families, goal.notion).count:
        yield instance.roster.named(families)


def _function(path: str) -> Callable[[Any, Any], Any]:
    """A function of this package, as "module.name". Its module is loaded at the first call."""
    module, name = f"{__package__}.{path}".rsplit(".", 1)
    return lambda problem, goal: getattr(import_module(module), name)(problem, goal)


def _large_and(path: str) -> Callable[[Any, Any], bool]:
    return lambda problem, goal: not is_small(problem) and _function(path)(problem, goal)


_ANY_SIZE = PREFERENCES | STABILITIES | SIZES
_CYCLIC = STABILITIES | {"cyclic"}

ROUTES: tuple[Finder | Refuter | Decider, ...] = (
    Decider("table", _ANY_SIZE | {"blocking triples"}, tiny.suits_a_table, tiny.find_in_a_table),
    Decider("tree", _ANY_SIZE, tiny.suits_the_tree, tiny.find_in_the_tree),
    Finder("any marriage", _ANY_SIZE, _is_mostly_unlisted, _any_marriage),
    Finder(
        "quick guesses",
        _CYCLIC | SIZES | {"blocking triples"},
        _large_and("cyclic.suits_guesses"),
        _function("cyclic.by_quick_guesses"),
    ),
    Refuter(
        "short heads",
        HEADS.supports,
        _large_and("heads.suits"),
        _function("heads.refutes_by_short_heads"),
    ),
    Finder(
        "annealing",
        SIZES | {"cyclic", "weak", "blocking triples"},
        _large_and("cyclic.suits_guesses"),
        _function("cyclic.by_annealing"),
    ),
    Finder(
        "bands",
        _CYCLIC | {"force", "forbid", "sex-equal"},
        _large_and("cyclic.suits_bands"),
        _function("cyclic.within_bands"),
    ),
    Refuter(
        "long heads",
        HEADS.supports,
        _large_and("heads.suits"),
        _function("heads.refutes_by_long_heads"),
    ),
    Decider(
        "pairs",
        PAIRS.supports - {"blocking triples"},
        _large_and("pairs.suits"),
        _function("pairs.find_on_pairs"),
    ),
    Decider(
        "stages",
        _ANY_SIZE | {"blocking triples"},
        _large_and("stages.suits"),
        _function("stages.find_by_stages"),
    ),
    Decider(
        "cheap triples",
        RESTRICTED.supports - {"3dm"},
        _large_and("cheap_triples.suits"),
        _function("cheap_triples.find_among_cheap_triples"),
    ),
)
"""In order. The first `Decider` that supports a goal and suits it has the last word."""
