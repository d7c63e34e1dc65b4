"""The strict reader of a problem in a witness. It takes the form that `problem_to_json` writes.

Every key must be there, and every name must be spelt as in the groups. Nothing is inferred.
"""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, count, repeat
from typing import Any, get_args

import numpy as np

from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.formats import strict_json
from tristable_model.formats.files import without_gc
from tristable_model.formats.strict_json import Json, member, rows, under, warn_of_unknown_keys
from tristable_model.formats.values import from_valuations
from tristable_model.instance import Instance, Unlisted
from tristable_model.questions import Problem
from tristable_model.roster import GENDERS, Kind, Roster
from tristable_model.sources import Cnf, ThreeDM

INSTANCE_KEYS = ("format", "kind", "unlisted", "groups", "preferences")


def problem_from_json(document: Json) -> Problem:
    strict_json.require_format(document)
    kind = _choice(document, "kind", (*get_args(Kind), "valuations", "3dm", "cnf"))
    if kind in ("3dm", "cnf"):
        return source_from_json(document, kind)
    if kind == "valuations":
        return _valuations_from_json(document)
    warn_of_unknown_keys(document, INSTANCE_KEYS)
    unlisted = _choice(document, "unlisted", get_args(Unlisted))
    with under("groups"):
        roster = Roster.of_groups(kind, rows(document, "groups"))
    with under("preferences"):
        entries = _entries(roster, member(document, "preferences", dict))
        return Instance.from_entries(roster, entries, unlisted)


def source_from_json(document: Json, kind: str) -> ThreeDM | Cnf:
    """Read what a reduction starts from: a 3DM instance or a formula."""
    if kind == "3dm":
        warn_of_unknown_keys(document, ("format", "kind", "m", "edges", "text"))
        with under("edges"):
            return ThreeDM(member(document, "m", int), tuple(map(tuple, rows(document, "edges"))))
    warn_of_unknown_keys(document, ("format", "kind", "variables", "clauses"))
    with under("clauses"):
        return Cnf(member(document, "variables", int), tuple(map(tuple, rows(document, "clauses"))))


def _valuations_from_json(document: Json) -> Instance:
    warn_of_unknown_keys(document, ("format", "kind", "players", "values"))
    players = member(document, "players", list)
    with under("values"):
        instance = from_valuations(member(document, "values", dict), players=players)
        if strangers := instance.names[len(players) :]:
            raise InputError(f"{excerpt(strangers[0])} is not among the players")
    return instance


def _choice(document: Json, key: str, choices: tuple[str, ...]) -> Any:
    with under(key):
        require_choice(key, member(document, key, str), choices)
    return document[key]


@without_gc()
def _entries(roster: Roster, preferences: Json) -> Ints:
    """The rows (player, tier, partners) of all lists."""
    if strangers := preferences.keys() - set(roster.names):
        raise InputError(f"{excerpt(min(strangers))} has a list, but is in no group")
    width = 1 if roster.kind == "cyclic" else 2
    names: list[str] = []
    owners, tiers = array("i"), array("i")
    for player, name in enumerate(roster.names):
        with under(name):
            lengths, listed = _list(member(preferences, name, list), width)
        names += listed
        owners.extend([player] * sum(lengths))
        tiers.extend(chain.from_iterable(map(repeat, count(), lengths)))
    partners = roster.players(names)
    if (partners < 0).any():
        raise InputError(f"{excerpt(names[partners.argmin()])} is in no group")
    entries = np.column_stack([owners, tiers, partners.reshape(-1, width)])
    if fault := first_fault(roster, entries):
        owner, cause = fault
        raise strict_json.KeyedError(cause, roster.names[owner])
    return entries


def _list(written: list[Any], width: int) -> tuple[list[int], list[str]]:
    """The length of each tier, and the names. An entry is a name or a pair of names."""
    with suppress(TypeError, LookupError):
        ties = [
            each if type(each if width == 1 else each[0]) is list else [each] for each in written
        ]
        entries = list(chain.from_iterable(ties))
        names = entries if width == 1 else list(chain.from_iterable(entries))
        are_pairs = width == 1 or {*map(type, entries), *map(len, entries)} <= {list, 2}
        if are_pairs and set(map(type, names)) <= {str}:
            return list(map(len, ties)), names
    entry = "a name" if width == 1 else "a pair of names"
    raise InputError(f"each entry must be {entry}, and each tie a list of entries")


def first_fault(
    roster: Roster, entries: Ints, titles: Sequence[str] = GENDERS
) -> tuple[int, str] | None:
    """A player who ranks players of a wrong group or an entry twice, and a message that says so."""
    size = max(roster.n, 1) if roster.gendered else 1
    own, first, second = (entries[:, column] // size for column in (0, 2, -1))
    if roster.kind == "cyclic":
        wrong = first != (own + 1) % 3
    else:
        wrong = (first == own) | (second == own) | (first == second)
    if wrong.any():
        owner, _, *entry = entries[wrong.argmax()].tolist()
        return owner, roster.refusal(owner, entry, titles)

    ends = np.minimum(entries[:, 2], entries[:, -1]), np.maximum(entries[:, 2], entries[:, -1])
    keys = roster.keys(np.column_stack([entries[:, 0], *ends]))
    if np.diff(np.sort(keys)).all():
        return None
    again = np.setdiff1d(np.arange(len(keys)), np.unique(keys, return_index=True)[1])
    owner, _, *entry = entries[again[0]].tolist()
    return owner, f"{roster.spelt([owner])} ranks {roster.spelt(sorted(entry))} twice"
