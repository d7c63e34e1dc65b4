"""What a claim is tried on."""

import pickle
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tristable_model.instance import Instance
from tristable_model.questions import Problem, Solution, Solvable, full_size
from tristable_model.sources import Cnf

SOLVE = "solve"
"""No claim has this id: it marks a witness that is evidence for one answer of `solve`."""


@dataclass(frozen=True)
class Case:
    """An instance with a solution that is to be judged, and the problem that it was made from."""

    instance: Solvable
    families: Solution
    source: Problem | None = None


def problems_in(case: object) -> Iterator[Problem]:
    if isinstance(case, Problem):
        yield case
    elif isinstance(case, Case):
        yield from problems_in((case.instance, case.source))
    elif isinstance(case, tuple | list | dict):
        for item in case.values() if isinstance(case, dict) else case:
            yield from problems_in(item)


def size_of(case: object) -> tuple[str, int] | None:
    """The size of a case, with its name."""
    problem = next(problems_in(case), None)
    if isinstance(problem, Cnf):
        return "clauses", len(problem.clauses)
    if problem is None:
        return ("n", case) if type(case) is int else None
    return "n" if isinstance(problem, Instance) else "m", full_size(problem)


def is_plain(case: Any) -> bool:
    """Whether a case is mere data, so that a claim cannot tell it from one with the same key."""
    if type(case) in (tuple, list, set, frozenset, dict):
        return all(map(is_plain, case.items() if type(case) is dict else case))
    scalars = type(None), bool, int, float, str, bytes, Fraction
    return type(case) in scalars or isinstance(case, Problem | Case)


def exact_key(case: object) -> Hashable:
    """Returns a key that tells cases apart. Equality is not enough, since 0.0 == -0.0."""
    if isinstance(case, Problem | Case):
        return case
    if type(case) is tuple or type(case) is list:
        return type(case), *map(exact_key, case)
    try:
        return pickle.dumps(case)
    except Exception:  # a user's object may refuse in any way
        return object()


def snapshot(case: Any) -> Any:
    """A copy of the containers in a case, for the witness, in case the claim changes them."""
    if type(case) is dict:
        return {key: snapshot(item) for key, item in case.items()}
    return type(case)(map(snapshot, case)) if type(case) in (tuple, list, set) else case


@dataclass(frozen=True)
class Opaque:
    """A value that JSON cannot hold, as it printed. A witness shows it, but cannot replay it."""

    text: str


def printed(case: object) -> str:
    try:
        return case.text if isinstance(case, Opaque) else repr(case)
    except Exception:  # the class may be a user's, and an integer may be too long to print
        return f"an unprintable {type(case).__name__}"


def is_opaque(case: object) -> bool:
    if isinstance(case, tuple | list | dict):
        return any(map(is_opaque, case.items() if isinstance(case, dict) else case))
    return isinstance(case, Opaque)
