"""The table of ways to meet one goal. The model checks each solution before it is returned."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from tristable_encodings.frozen.versions import HEADS, PAIRS, PROGRAM, RESTRICTED
from tristable_encodings.solving.routes import (
    cheap_triples,
    cyclic,
    heads,
    pairs,
    program,
    stages,
    unaided,
)
from tristable_encodings.solving.session import decide
from tristable_encodings.solving.suitability import best_encoding, best_version, is_small
from tristable_model.errors import Fault, InputError
from tristable_model.questions import Goal, Solution, Solvable
from tristable_model.questions.goals import (
    BLOCKED,
    ROOMMATES,
    SIZES,
    STABILITIES,
    Features,
    features_of,
)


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
    return None if solution is None else recheck(problem, goal, solution)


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
    return decide(best_encoding(problem, goal)[1])


def _is_worth_relaxing(problem: Solvable, goal: Goal) -> bool:
    """Few solutions have a given forbidden family, and a special formula is quick to try."""
    asked = features_of(problem, goal)
    if is_small(problem) or goal.bound:
        return False
    if goal.where and goal.max_blocking:  # without its function, the goal says little
        return False
    is_special = "cyclic" in asked or best_version(problem, goal.relaxed).argument is not None
    return is_special or not asked & {"force", "where"}


def recheck(problem: Solvable, goal: Goal, solution: Solution) -> Solution:
    try:
        return goal.checked(problem, solution)
    except InputError as error:
        raise Fault(f"a solver's answer failed its re-check: {error}") from None


_CYCLIC = STABILITIES | {"cyclic"}
_WEAK_CYCLIC = SIZES | {"cyclic", "weak"}

ROUTES: tuple[Finder | Refuter | Decider, ...] = (
    Decider("tree", unaided.SUPPORTS, unaided.is_tiny, unaided.search_the_tree),
    Finder("any marriage", unaided.SUPPORTS, unaided.is_mostly_unlisted, unaided.try_any_marriage),
    Finder("listed triples", _WEAK_CYCLIC, cyclic.suits_listed_triples, cyclic.try_listed_triples),
    Finder("quick guesses", _CYCLIC | SIZES | BLOCKED, cyclic.suits_guesses, cyclic.guess_quickly),
    Refuter("short heads", HEADS.supports, heads.suits, heads.refutes_by_short_heads),
    Finder("beliefs", _WEAK_CYCLIC | BLOCKED, cyclic.suits_guesses, cyclic.guess_by_beliefs),
    Finder(
        "bands", _CYCLIC | {"force", "forbid", "sex-equal"}, cyclic.suits_bands, cyclic.try_bands
    ),
    Refuter("long heads", HEADS.supports, heads.suits, heads.refutes_by_long_heads),
    Decider("program", PROGRAM.supports, program.suits, program.find),
    Decider("pairs", PAIRS.supports - BLOCKED, pairs.suits, pairs.find_on_pairs),
    Decider("stages", unaided.SUPPORTS | BLOCKED, stages.suits, stages.find_by_stages),
    Decider(
        "cheap triples",
        RESTRICTED.supports - ROOMMATES - {"3dm", "welfare"},
        cheap_triples.suits,
        cheap_triples.find,
    ),
)
"""In order. The first `Decider` that supports a goal and suits it has the last word."""
