"""Problems as JSON objects."""

from difflib import get_close_matches
from itertools import chain
from typing import Any, get_args

import numpy as np

from tristable_model.cnf import Cnf
from tristable_model.errors import InputError, excerpt, require_choice, unknown
from tristable_model.formats.lists import LONG_LIST, Entry, Lists
from tristable_model.formats.strict_json import (
    FORMAT,
    Json,
    KeyedError,
    member,
    require_format,
    rows,
    under,
)
from tristable_model.instance import Instance, Unlisted
from tristable_model.matching import ThreeDM
from tristable_model.questions import Problem
from tristable_model.roster import Kind, Roster

_INSTANCE_KEYS = ("format", "kind", "unlisted", "groups", "preferences")


def _folded(document: Json, key: str, choices: tuple[str, ...]) -> Any:
    value = member(document, key, str).casefold()
    with under(key):
        require_choice(key, value, choices)
    return value


def problem_from_json(document: Json) -> Problem:
    document = _with_lowercase_keys(document)
    require_format(document)
    kind = _folded(document, "kind", (*get_args(Kind), "3dm", "cnf"))
    if kind == "3dm":
        with under("edges"):
            return ThreeDM(member(document, "m", int), tuple(map(tuple, rows(document, "edges"))))
    if kind == "cnf":
        with under("clauses"):
            clauses = tuple(map(tuple, rows(document, "clauses")))
            return Cnf(member(document, "variables", int), clauses)
    return _instance(document, kind)


def _with_lowercase_keys(document: Json) -> Json:
    folded: Json = {}
    for key, value in document.items():
        if key.casefold() in folded:
            raise KeyedError(f"the JSON key {excerpt(key)} is repeated", key)
        folded[key.casefold()] = value
    return folded


def _instance(document: Json, kind: Kind) -> Instance:
    for key in _INSTANCE_KEYS:  # other keys may be notes, but not near misses of a missing one
        if key not in document and (near := get_close_matches(key, document, 1, cutoff=0.8)):
            raise KeyedError(unknown("key", near[0], [key]).cause, near[0])
    unlisted = _folded(document, "unlisted", get_args(Unlisted)) if "unlisted" in document else None
    with under("groups"):
        lists = Lists(Roster.of_groups(kind, rows(document, "groups")), unlisted)
    for name, tiers in member(document, "preferences", dict).items():
        with under(name):
            owner = lists.roster.player(name)
            if not isinstance(tiers, list):
                raise InputError(f"the preferences of {excerpt(name)} must be a list")
            if not _read_at_once(lists, owner, tiers):
                lists.add(owner, [_tier(lists, owner, tier) for tier in tiers])
    with under("preferences"):
        return lists.instance()


def _read_at_once(lists: Lists, owner: int, tiers: list[Any]) -> bool:
    """The quick way for a long list of pairs without ties."""
    if len(tiers) < LONG_LIST or {*map(type, tiers)} != {list} or {*map(len, tiers)} != {2}:
        return False
    names = list(chain.from_iterable(tiers))
    return {*map(type, names)} == {str} and lists.add_at_once(
        owner, names, np.arange(len(tiers)), has_rest=False
    )


def _tier(lists: Lists, owner: int, tier: object) -> list[Entry]:
    if lists.width == 1:
        return [lists.entry(owner, [name]) for name in (tier if isinstance(tier, list) else [tier])]
    if not isinstance(tier, list):
        raise InputError(f"expected a pair or a list of tied pairs, not {excerpt(tier)}")
    pairs = tier if all(isinstance(pair, list) for pair in tier) else [tier]
    return [lists.entry(owner, pair) for pair in pairs]


def problem_to_json(problem: Problem) -> Json:
    if isinstance(problem, ThreeDM):
        edges = list(map(list, problem.edges))
        return {"format": FORMAT, "kind": "3dm", "m": problem.m, "edges": edges}
    if isinstance(problem, Cnf):
        clauses = list(map(list, problem.clauses))
        return {"format": FORMAT, "kind": "cnf", "variables": problem.variables, "clauses": clauses}

    def tier_to_json(tier: list[tuple[int, ...]]) -> object:
        names = problem.names
        entries = [names[e[0]] if len(e) == 1 else [names[e[0]], names[e[1]]] for e in tier]
        return entries[0] if len(entries) == 1 else entries

    return {
        "format": FORMAT,
        "kind": problem.kind,
        "unlisted": problem.unlisted,
        "groups": list(map(list, problem.groups)),
        "preferences": {
            name: list(map(tier_to_json, tiers))
            for name, tiers in zip(problem.names, problem.lists(), strict=True)
        },
    }
