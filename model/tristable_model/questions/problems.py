"""Instances and 3DM instances as one idea: a problem whose solutions are disjoint triples."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from tristable_model.arrays import as_triples
from tristable_model.errors import InputError, excerpt, right_call
from tristable_model.instance import Instance
from tristable_model.sources import Cnf, ThreeDM, checked_edge
from tristable_model.stability import Families, submarriage
from tristable_model.words import spell

Problem: TypeAlias = Instance | ThreeDM | Cnf
Solvable: TypeAlias = Instance | ThreeDM
Solution: TypeAlias = tuple[tuple[Any, ...], ...]
"""The families of a submarriage, by name, or the edges of a 3DM matching."""


def solvable(problem: object) -> Solvable:
    if isinstance(problem, Cnf):
        raise InputError("this is a CNF formula; reduce it to 3dm or 3gsm first")
    if not isinstance(problem, Instance | ThreeDM):
        raise InputError(f"expected an instance, not {excerpt(problem)}{right_call(problem)}")
    return problem


def full_size(problem: Solvable) -> int:
    """The size of a marriage, or of a perfect matching."""
    return problem.n if isinstance(problem, Instance) else problem.m


def checked_solution(problem: Solvable, families: Families) -> Solution:
    """Families or edges in canonical order, checked to be disjoint and part of the problem."""
    if isinstance(problem, ThreeDM):
        return problem.matching(families)
    return problem.roster.named(submarriage(problem, families))


def spelt(family: Iterable[object]) -> str:
    return " ".join(map(spell, family))


def distinct_families(problem: Solvable, option: str, given: object) -> Solution:
    """The families or edges that an option names, in canonical order. They may overlap."""
    try:
        families = [tuple(_items(family)) for family in _items(given)]
    except TypeError:
        example = [("a1", "b1", "d1") if isinstance(problem, Instance) else (0, 1, 2)]
        raise InputError(
            f"{option} takes a list of families, such as {example}, not {excerpt(given)}"
        ) from None
    try:
        if isinstance(problem, Instance):
            triples = {tuple(problem.roster.triple(family)) for family in families}
            return problem.roster.named(as_triples(sorted(triples)))
        edges = {checked_edge(family, problem.m) for family in families}
        if edges and (strangers := edges - set(problem.edges)):
            raise InputError(f"{min(strangers)} is not an edge of the instance")
        return tuple(sorted(edges))
    except InputError as error:
        raise InputError(f"in {option}, {error.cause}") from None


def _items(value: object) -> Iterable[object]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise TypeError
    return value
