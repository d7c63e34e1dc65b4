"""Problems as JSON that people write: keys in any case, and a plain dictionary for the whole."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from tristable_model.errors import InputError, excerpt, require_choice, unknown
from tristable_model.formats import strict_json
from tristable_model.formats.stored import INSTANCE_KEYS, source_from_json
from tristable_model.formats.strict_json import Json, KeyedError, member, optional, under
from tristable_model.formats.values import rows_of
from tristable_model.guessing.drafts import NUMBER, SETTINGS, Draft, Given, Reading, read_values
from tristable_model.guessing.objects.mappings import draft_of_mapping
from tristable_model.roster import GENDERS
from tristable_model.words import canonical_name


def read_problem(document: Json) -> Draft | Reading:
    document = _lower_keys(_in_full(document))
    if "format" in document:
        strict_json.require_format(document)
    kind = _read_choice(document, "kind", (*SETTINGS["kind"], "valuations", "3dm", "cnf"))
    if kind == "valuations":
        return _read_valuations(document)
    if kind in ("3dm", "cnf"):
        return Reading(source_from_json(document, kind), [])
    if "groups" not in document and all(gender in document for gender in GENDERS):
        document["groups"] = {gender: document.pop(gender) for gender in GENDERS}
    for key in INSTANCE_KEYS:  # other keys may be notes, but not near misses of a missing one
        if key not in document and (near := get_close_matches(key, document, 1, cutoff=0.8)):
            raise KeyedError(unknown("key", near[0], [key]).cause, near[0])
    preferences = member(document, "preferences", dict)
    strict_json.warn_of_unknown_keys(document, INSTANCE_KEYS)
    unlisted = _read_choice(document, "unlisted", SETTINGS["unlisted"])
    return draft_of_mapping(preferences, document.get("groups"), kind, unlisted)


def _read_valuations(document: Json) -> Reading:
    key = next((key for key in ("valuations", "preferences") if key in document), "values")
    strict_json.warn_of_unknown_keys(document, ("format", "kind", "players", key))
    with under(key):
        players = list(map(canonical_name, optional(document, "players", list) or ()))
        is_matrix = isinstance(document.get(key), list)
        values = document[key] if is_matrix else member(document, key, dict)
        rows = [Given(canonical_name(x), row, str(x)) for x, row in rows_of(values, players)]
    return read_values("A JSON object", rows, players)


def _are_values(mapping: Json) -> bool:
    """Whether a JSON object gives numbers, and not lists. The parser leaves fractions as text."""
    rows = [row for row in mapping.values() if isinstance(row, dict)]
    values = [value for row in rows for value in row.values()]
    are_numbers = all(NUMBER.fullmatch(str(value)) for value in values)
    return len(rows) == len(mapping) and bool(values) and are_numbers


def _read_choice(document: Json, key: str, choices: tuple[str, ...]) -> Any:
    if document.get(key) is None:
        return None
    value = member(document, key, str).casefold()
    with under(key):
        require_choice(key, value, choices)
    return value


def _in_full(document: Json) -> Json:
    """Turn a plain dictionary of lists into the full form, keeping its other keys."""
    folded = {key.casefold(): value for key, value in document.items()}
    if _are_values(document):
        return {"kind": "valuations", "values": document}
    if isinstance(values := folded.get("values"), dict) and _are_values(values):
        return document if "kind" in folded else document | {"kind": "valuations"}
    if (
        isinstance(folded.get("preferences"), dict)
        or isinstance(folded.get("format"), str)
        or str(folded.get("kind")).casefold() in ("valuations", "3dm", "cnf")
    ):
        return document
    if "families" in folded:
        raise KeyedError("these are the families of a marriage, not an instance", "families")
    if not document:
        raise InputError("the JSON object is empty")
    beside = ["groups"]
    if all(isinstance(folded.get(each), list) for each in GENDERS):
        beside += GENDERS
    has_nested = any(isinstance(folded[key], list | dict) for key in folded.keys() - beside)

    def is_a_list(key: str, value: object) -> bool:
        if key in beside or (key in INSTANCE_KEYS and isinstance(value, str)):
            return False
        return not has_nested or isinstance(value, list | dict)

    lists = {key: value for key, value in document.items() if is_a_list(key.casefold(), value)}
    return {key: document[key] for key in document if key not in lists} | {"preferences": lists}


def _lower_keys(document: Json) -> Json:
    folded: Json = {}
    for key, value in document.items():
        if key.casefold() in folded:
            raise KeyedError(f"the JSON key {excerpt(key)} is repeated", key)
        folded[key.casefold()] = value
    return folded


def unwrap_instance(document: Json) -> Json:
    """The instance within a witness or an answer. Any other document is returned as it is."""
    if document.get("kind") == "witness" and "instance" not in document:
        raise InputError("this witness holds no instance; replay and show take it")
    if isinstance(document.get("instance", []), list):  # absent, or the list of a player
        return document
    if "format" in document:
        strict_json.require_format(document)
    warn_of_other_keys(document, ("format", "instance", "families"))
    return member(document, "instance", dict)


def warn_of_other_keys(document: Json, known: Collection[str]) -> None:
    is_ours = "status" in document or document.get("kind") == "witness"
    strict_json.warn_of_unknown_keys(document, strict_json.OUTPUT_KEYS if is_ours else known)
