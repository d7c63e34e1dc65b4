"""Problems and marriages as JSON: as tristable writes them, or as plain dictionaries and lists."""

import re
from collections.abc import Collection
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from tristable_model.errors import InputError, excerpt, require_choice, unknown
from tristable_model.formats.stored import INSTANCE_KEYS, source_from_json
from tristable_model.formats.strict_json import (
    OUTPUT_KEYS,
    Json,
    KeyedError,
    is_json,
    member,
    parse_object,
    require_format,
    rows,
    under,
    warn_of_unknown_keys,
)
from tristable_model.guessing.drafts import SETTINGS, Draft
from tristable_model.guessing.mappings import draft_of_mapping
from tristable_model.roster import GENDERS
from tristable_model.sources import Cnf, ThreeDM
from tristable_model.words import QUOTED

_SET_OF_NAMES = re.compile(rf"\s*\{{\s*(?:{QUOTED}\s*,|[^\s\"':}}]+[^:]*$)")


def read_problem(document: Json) -> Draft | ThreeDM | Cnf:
    document = _lower_keys(_in_full(document))
    if "format" in document:
        require_format(document)
    kind = _read_choice(document, "kind", (*SETTINGS["kind"], "3dm", "cnf"))
    if kind in ("3dm", "cnf"):
        return source_from_json(document, kind)
    if "groups" not in document and all(gender in document for gender in GENDERS):
        document["groups"] = {gender: document.pop(gender) for gender in GENDERS}
    for key in INSTANCE_KEYS:  # other keys may be notes, but not near misses of a missing one
        if key not in document and (near := get_close_matches(key, document, 1, cutoff=0.8)):
            raise KeyedError(unknown("key", near[0], [key]).cause, near[0])
    preferences = member(document, "preferences", dict)
    warn_of_unknown_keys(document, INSTANCE_KEYS)
    unlisted = _read_choice(document, "unlisted", SETTINGS["unlisted"])
    return draft_of_mapping(preferences, document.get("groups"), kind, unlisted)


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
    if (
        isinstance(folded.get("preferences"), dict)
        or isinstance(folded.get("format"), str)
        or str(folded.get("kind")).casefold() in ("3dm", "cnf")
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
        require_format(document)
    _warn_of_other_keys(document, ("format", "instance", "families"))
    return member(document, "instance", dict)


def read_families(text: str) -> list[Any] | None:
    """The families of a marriage, or None if the text is not JSON."""
    if text.lstrip().startswith("["):
        with suppress(InputError):  # then it may be a list as Python prints it
            listed = parse_object(f'{{"families": {text}}}')["families"]
            if all(isinstance(each, list | dict) for each in listed):
                return [list(each.values()) if isinstance(each, dict) else each for each in listed]
    if not is_json(text) or _SET_OF_NAMES.match(text):
        return None
    document = parse_object(text)
    if "format" in document:
        require_format(document)
    if document.get("families", ...) is None:
        raise InputError(f"this answer has no families: it is {document.get('status')!r}", 1)
    families = rows(document, "families")
    size = ["size"] if document.get("size") == len(families) else []
    _warn_of_other_keys(document, ["format", "families", *size])
    return families


def _warn_of_other_keys(document: Json, known: Collection[str]) -> None:
    is_ours = "status" in document or document.get("kind") == "witness"
    warn_of_unknown_keys(document, OUTPUT_KEYS if is_ours else known)
