"""Any case as JSON, and what goes with it: attachments, and the values of unknowns."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from tristable_model.errors import InputError, excerpt
from tristable_model.formats.stored import problem_from_json
from tristable_model.formats.strict_json import Json, member, optional, rows, warn_of_unknown_keys
from tristable_model.formats.writers import problem_to_json
from tristable_model.questions import Problem
from tristable_model.stability import notion_for
from tristable_properties.language.cases import Opaque, printed
from tristable_properties.language.recorder import Attachment

Unknowns: TypeAlias = Mapping[tuple[Any, ...], bool | int]


def value_to_json(value: object, instance: Problem | None) -> Any:
    """Any case as JSON. Objects are tagged, and the witness's own instance is only referred to."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufU":
        parts = [value.dtype.str, list(value.shape), value.ravel().tolist()]
        return {"array": value_to_json(parts, instance)}
    if isinstance(value, np.bool_ | np.floating):
        value = value.item()
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) < 2**53 else {"integer": hex(int(value))}
    if isinstance(value, float):
        return {"float": value.hex()}
    if isinstance(value, Fraction):
        return {"fraction": value_to_json([value.numerator, value.denominator], instance)}
    if isinstance(value, Problem):
        return {"problem": "instance" if value == instance else problem_to_json(value)}
    if isinstance(value, list):
        return [value_to_json(item, instance) for item in value]
    if type(value) is tuple or type(value) is dict:
        items = list(value.items() if isinstance(value, dict) else value)
        return {type(value).__name__: value_to_json(items, instance)}
    return {"repr": printed(value)}


def value_from_json(value: Any, instance: Problem | None) -> Any:
    if isinstance(value, list):
        return [value_from_json(item, instance) for item in value]
    if not isinstance(value, dict):
        return value
    if len(value) != 1 or not value.keys() <= _READERS.keys():
        raise InputError(f"{excerpt(value)} is no value of a case")
    if value == {"problem": "instance"} and instance is not None:
        return instance
    [tag] = value
    kind, read = _READERS[tag]
    try:
        content: Any = member(value, tag, kind)
        return read(value_from_json(content, instance) if kind is list else content)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(f"{excerpt(value)} is no value of a case: {error}") from None


def _array_from_json(parts: list[Any]) -> Any:
    dtype, shape, items = parts
    if (kind := np.dtype(dtype).kind) not in "biufU":
        raise ValueError("an array holds numbers or text")
    # Text gets the width that it needs, and not a stated one.
    return np.array(items, str if kind == "U" else dtype).reshape(shape)


_READERS: dict[str, tuple[type, Callable[[Any], object]]] = {
    "problem": (dict, problem_from_json),
    "integer": (str, lambda digits: int(digits, 16)),
    "float": (str, float.fromhex),
    "fraction": (list, lambda parts: Fraction(*map(int, parts))),
    "tuple": (list, tuple),
    "dict": (list, dict),
    "array": (list, _array_from_json),
    "repr": (str, Opaque),
}
"""For each tag, the JSON type of its content, and how to read that."""


def attachment_to_json(attachment: Attachment, instance: Problem | None) -> Json:
    about = value_to_json(attachment.problem, instance)["problem"]
    entry = {"label": attachment.label, "about": about, "families": attachment.families}
    if attachment.judged:
        entry |= {"judged": attachment.judged} | vars(attachment.notion)
    return entry


def attachment_from_json(entry: Json, instance: Problem | None) -> Attachment:
    label = member(entry, "label", str)
    warn_of_unknown_keys(entry, ("label", "about", "families", "judged", "stability", "blockers"))
    problem = value_from_json({"problem": member(entry, "about", object)}, instance)
    listed = None if entry.get("families") is None else rows(entry, "families")
    if not all(type(name) in (str, int) for family in listed or () for name in family):
        raise InputError(f"{excerpt(listed)} is no list of families")
    notion = notion_for(problem, entry.get("stability", "weak"), entry.get("blockers"))
    families = None if listed is None else tuple(map(tuple, listed))
    return Attachment(label, problem, families, notion, optional(entry, "judged", str) or "")


def unknowns_to_json(unknowns: Unknowns) -> list[Json]:
    return [
        {"key": _key_to_json(key), "value": value_to_json(value, None)}
        for key, value in unknowns.items()
    ]


def _key_to_json(key: object) -> Any:
    """A tuple is a list, and a frozenset is {"set": [...]}, sorted so that files are the same."""
    if isinstance(key, frozenset):
        return {"set": sorted(map(_key_to_json, key), key=repr)}
    return list(map(_key_to_json, key)) if isinstance(key, tuple) else value_to_json(key, None)


def unknowns_from_json(entries: list[Json]) -> Unknowns:
    unknowns = {}
    for entry in entries:
        key = _key_from_json(member(entry, "key", list))
        value = value_from_json(member(entry, "value", object), None)
        warn_of_unknown_keys(entry, ("key", "value"))
        if not isinstance(value, int) or key in unknowns:
            raise InputError(f"the unknown {excerpt(key)} must have one whole number as its value")
        unknowns[key] = value
    return unknowns


def _key_from_json(written: Any) -> Any:
    if isinstance(written, list):
        return tuple(map(_key_from_json, written))
    if isinstance(written, dict) and "set" in written:
        return frozenset(map(_key_from_json, member(written, "set", list)))
    if not isinstance(part := value_from_json(written, None), str | int):
        raise InputError(f"{excerpt(written)} is no part of the key of an unknown")
    return part
