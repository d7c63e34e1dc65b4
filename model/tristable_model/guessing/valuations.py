"""Valuations as some input states them, their checks, and their forms as text and as JSON."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple
from unicodedata import normalize

from tristable_model.errors import InputError, excerpt, located, warn
from tristable_model.formats.files import is_whole_number, whole_number
from tristable_model.formats.strict_json import Json, member, optional, warn_of_unknown_keys
from tristable_model.formats.values import checked_value, from_valuations, rows_of
from tristable_model.guessing.drafts import Place, at
from tristable_model.guessing.lines import Line, Role, classify, skip
from tristable_model.guessing.text import read_group
from tristable_model.guessing.vocabulary import TOKEN, Vocabulary, unquote
from tristable_model.instance import Instance
from tristable_model.words import canonical_name

# A comma before three digits may divide thousands, so that is no number here.
NUMBER = re.compile(r"[-+−]?(?:[0-9]*(?:\.|,(?![0-9]{3}$)))?[0-9]+(?:[eE][-+]?[0-9]+)?")
_FRACTION = re.compile(r"-?[0-9]{1,9}/[1-9][0-9]{0,8}")


class Given(NamedTuple):
    """What a player gives to some others. The values may still be text."""

    owner: str
    values: Sequence[tuple[str, object]]
    place: Place


@dataclass
class Valuations:
    form: str
    rows: list[Given]
    players: Sequence[str] = ()
    """All players, if they are declared."""
    has_one_row_each: bool = True
    warnings: list[tuple[str, int]] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)
    """Like the warnings, they wait until this reading is chosen."""

    def instance(self) -> Instance:
        if self.faults:
            raise self.faults[0]
        values: dict[str, dict[str, int]] = {}
        declared = Vocabulary(self.players)
        for owner, given, place in self.rows:
            with at(place):
                if not owner:
                    raise InputError("the row names no player; a remark starts with #")
                if owner in values and self.has_one_row_each:
                    raise InputError(f"the values of {excerpt(owner)} are given twice")
                row = values.setdefault(owner, {})
                for other, value in given:
                    if other in row:
                        raise InputError(f"{excerpt(owner)} names {excerpt(other)} twice")
                    row[other] = checked_value(owner, other, _number(value))
                for name in (owner, *(other for other, _ in given)) if self.players else ():
                    declared.number(name)  # refuses a stranger
        with at(self.rows[-1].place if self.rows else 1):
            instance = from_valuations(values, players=self.players)
        for cause, line in self.warnings:
            warn(cause, line)
        _warn_of_near_names(instance.names if not self.players else ())
        return instance


def _number(value: object) -> object:
    if not isinstance(value, str):
        return value
    if is_whole_number(value):
        return whole_number(value)
    if NUMBER.fullmatch(value):
        return float(value.replace(",", ".").replace("−", "-"))
    return Fraction(value) if _FRACTION.fullmatch(value) else value


def _warn_of_near_names(names: Sequence[str]) -> None:
    first: dict[str, str] = {}
    for name in names:
        if (
            other := first.setdefault(
                re.sub(r"[\s.'’]", "", normalize("NFKC", name).casefold()), name
            )
        ) != name:
            warn(f"{excerpt(other)} and {excerpt(name)} were read as two players")


def valuations_of_text(lines: list[Line]) -> Valuations:
    """Read lines such as `Ann: Bob 3, Cy 1`. What stands above `kind` may be a title."""
    found = Valuations("A line for each player", [])
    names = Vocabulary(dict.fromkeys(x.label for x in lines if x.label and not x.keyword))
    keywords = [line.keyword for line in lines]
    for index, line in enumerate(lines):
        with located(line=line.number):
            if (
                line.keyword not in ("", "kind", "players")
                or keywords.count(line.keyword or "?") > 1
            ):
                raise InputError(f"valuations cannot have this '{line.keyword}:' line")
            is_early = "kind" in keywords[index:-1] and classify(line.body, names) is Role.TITLE
            if line.keyword:
                continue
            if is_early or (names.names and not line.label and not found.rows):
                skip(line.number, line.text, classify(line.text, names))
            elif not line.label:
                raise InputError(
                    f"expected values as in 'Ann: Bob 3, Cy 1', not {excerpt(line.text)}"
                )
            else:
                found.rows.append(Given(line.label, _entries(line.body, names), line.number))
    if "players" in keywords:
        named = Vocabulary({*names.names, *(x for row in found.rows for x, _ in row.values)})
        found.players = read_group(lines[keywords.index("players")], named).names
    return found


def _entries(text: str, names: Vocabulary) -> list[tuple[str, object]]:
    """Split a line into names with their values. Without commas, each name is one word."""
    entries: list[tuple[str, object]] = []
    words = (word for word in TOKEN.findall(text.rstrip(".")) if word not in ("(", ")", ":", "="))
    for is_comma, run in groupby(words, {",", ";"}.__contains__):
        if is_comma:
            continue
        *parts, value = each = [*run]
        name = " ".join(map(unquote, parts))
        if not name or not re.search("[0-9]", value):
            raise InputError(f"expected a name and a whole number, not {excerpt(' '.join(each))}")
        if name not in names.numbers and any(map(NUMBER.fullmatch, parts[1:-1])):
            for start in range(0, len(each), 2):
                entries += _entries(" ".join(each[start : start + 2]), names)
        else:
            entries.append((canonical_name(name), value))
    return entries


def are_values(mapping: Json) -> bool:
    """Whether a JSON object gives numbers, and not lists. The parser leaves fractions as text."""
    rows = [row for row in mapping.values() if isinstance(row, dict)]
    values = [value for row in rows for value in row.values()]
    are_numbers = all(NUMBER.fullmatch(str(value)) for value in values)
    return len(rows) == len(mapping) and bool(values) and are_numbers


def valuations_of_json(document: Json) -> Valuations:
    key = next((key for key in ("valuations", "preferences") if key in document), "values")
    warn_of_unknown_keys(document, ("format", "kind", "players", key))
    with at(key):
        players = list(map(canonical_name, optional(document, "players", list) or ()))
        values = (
            document[key] if isinstance(document.get(key), list) else member(document, key, dict)
        )
        rows = [
            Given(canonical_name(x), [(canonical_name(y), value) for y, value in row], str(x))
            for x, row in rows_of(values, players)
        ]
    return Valuations("A JSON object", rows, players)
