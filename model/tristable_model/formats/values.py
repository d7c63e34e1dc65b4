"""Valuations from Python's own values, as JSON has them too. Nothing is guessed."""

from collections import Counter
from collections.abc import Iterable, Sequence, Sized
from itertools import chain
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, plain
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.roster import Roster, is_collection
from tristable_model.words import canonical_name

_Rows: TypeAlias = list[tuple[object, list[tuple[object, object]]]]
"""Each player, with the others whom they value and those values."""
Values: TypeAlias = dict[str, dict[str, int]]


def from_valuations(values: Any, *, players: Iterable[object] | None = None) -> Instance:
    """An instance from the whole number that each player gives each other one, by default 0.

    `values` is a mapping of mappings, a networkx graph with a `weight` (by default 1) on each edge,
    or a square matrix. Whoever is named anywhere is a player. `players` come first, in their order,
    and name the rows of a matrix.

    >>> instance = from_valuations({"Ann": {"Bob": 3, "Cy": 1}, "Bob": {"Ann": 2}, "Dee": {}})
    >>> instance.names, instance.value("Ann", "Cy"), instance.rank("Ann", ("Bob", "Cy"))
    (('Ann', 'Bob', 'Dee', 'Cy'), 1, 0)
    """
    if players is not None and not is_collection(players):
        raise InputError(f"players takes a list of names, not {excerpt(players)}")
    declared = [] if players is None else list(map(canonical_name, players))
    checked: Values = {}
    for owner, given in rows_of(values, declared):
        add_values(checked, canonical_name(owner), given)
    return valued_instance(checked, declared)


def add_values(
    values: Values, owner: str, given: Iterable[tuple[object, object]], may_extend: bool = False
) -> None:
    """Check and add what one player gives. Only with `may_extend` may they have a row already."""
    if owner in values and not may_extend:
        raise InputError(f"the values of {excerpt(owner)} are given twice; keep one row")
    row = values.setdefault(owner, {})
    for name, value in given:
        other = canonical_name(name)
        if other in row:
            raise InputError(f"{excerpt(owner)} names {excerpt(other)} twice")
        row[other] = _checked_value(owner, other, value)


def valued_instance(values: Values, players: Sequence[str]) -> Instance:
    if repeated := [name for name, times in Counter(players).items() if times > 1]:
        raise InputError(f"the player {excerpt(repeated[0])} is given twice")
    roster = Roster("3psa", tuple(dict.fromkeys(chain(players, values, *values.values()))))
    size = len(roster.names)
    limits.require_within(limits.VALUED_PLAYERS, size, "players", "the valuations")
    matrix = np.zeros((size, size), dtype=np.int32)
    for owner, row in values.items():
        matrix[roster.player(owner), roster.players(list(row))] = list(row.values())
    return ValuedInstance(roster, "last", matrix)


def rows_of(values: Any, players: list[str]) -> _Rows:
    if hasattr(values, "adjacency"):  # a graph; an undirected edge is in the rows of both ends
        return [(x, [e[1:] for e in values.edges(x, data="weight", default=1)]) for x in values]
    if hasattr(values, "columns"):  # a data frame, whose `items` are its columns
        if set(values.index) != set(values.columns):
            raise InputError("the rows and the columns of the matrix must name the same players")
        return [(owner, list(row.items())) for owner, row in values.iterrows()]
    if not hasattr(values, "items"):
        size = len(values) if is_collection(values) and isinstance(values, Sized) else 0
        limits.require_within(limits.VALUED_PLAYERS, size, "players", "the valuations")
        return _rows_of_matrix(plain(values), players)
    for owner, row in values.items():
        if not hasattr(row, "items"):
            raise InputError(
                f"the values of {excerpt(owner)} must map players to numbers, not {excerpt(row)}"
            )
    return [(owner, list(row.items())) for owner, row in values.items()]


def _rows_of_matrix(matrix: Any, players: list[str]) -> _Rows:
    rows: list[Any] = list(matrix) if is_collection(matrix) else [None]
    rows = [list(row) if is_collection(row) else None for row in rows]
    if any(row is None or len(row) != len(rows) for row in rows):
        raise InputError(
            "from_valuations takes a mapping of mappings, a networkx graph or a square matrix, "
            f"not {excerpt(matrix)}"
        )
    names = players or [f"p{number}" for number in range(1, len(rows) + 1)]
    if len(names) != len(rows):
        raise InputError(f"the matrix has {len(rows)} rows, but there are {len(names)} players")
    return [(x, list(zip(names, row, strict=True))) for x, row in zip(names, rows, strict=True)]


def _checked_value(owner: str, other: str, given: Any) -> int:
    if type(given) is int and abs(given) <= limits.VALUE and owner != other:
        return given  # the usual case, which needs no message
    value, subject = plain(given), f"the value of {excerpt(owner)} for {excerpt(other)}"
    if not isinstance(value, Number) or value != value:
        raise InputError(f"{subject} is {excerpt(given)}, which is no number")
    number: Any = value
    if abs(number) > limits.VALUE:
        raise InputError(f"{subject} is {excerpt(given)}; the limit is ±{limits.VALUE:,}")
    if number % 1:
        raise InputError(f"{subject} is {given}; multiply all values so that they are whole")
    if number and owner == other:
        raise InputError(f"{excerpt(owner)} values themselves; only others can be in their family")
    return int(number)
