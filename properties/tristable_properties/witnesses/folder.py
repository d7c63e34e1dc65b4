"""Where in a run's folder the witness of a claim lies."""

import hashlib
import json
import os
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tristable_encodings.evidence.answers import Invalid
from tristable_model.errors import InputError
from tristable_properties.witnesses.witness import Origin, Witness, load_witness, origin_from_json

_BUILT_IN = Origin("", "")


def file_stem(claim: str) -> str:
    """An id may be any text, and a file name may not."""
    name = re.sub(r"[^a-z0-9_.-]|^[.-]", "_", claim.lower())[:80]
    if name != claim:
        name += "-" + hashlib.sha256(claim.encode(errors="replace")).hexdigest()[:8]
    return name


def add_place(origin: Origin | None, folder: Path) -> Origin | None:
    """Adds the `place`. It is a digest of a relative path, so it says nothing about the machine."""
    if origin is None or origin.path is None:
        return origin
    try:
        way = Path(os.path.relpath(origin.path, folder.resolve()))
    except ValueError:  # on another drive
        way = origin.path
    return replace(origin, place=hashlib.sha256(os.fsencode(way.as_posix())).hexdigest()[:16])


def witness_path(folder: Path, claim: str, origin: Origin | None) -> Path:
    """Named by the id, and by the claim's file too if another file's claim has taken that name."""
    own = add_place(origin, folder) or _BUILT_IN
    names = claim, f"{claim}@{own.file}", f"{claim}@{own.file}@{own.place}"
    owners = {path: _owner(path) for path in (_named(folder, name) for name in names)}
    held = [path for path, owner in owners.items() if owner and _is_same_file(owner, own)]
    free = [path for path, owner in owners.items() if owner is None]
    return [*held, *free, _named(folder, names[-1])][0]


def _named(folder: Path, name: str) -> Path:
    return folder / "witnesses" / f"{file_stem(name)}.json"


def _owner(witness: Path) -> Origin | None:
    """None if there is no such witness, or it is too damaged to tell."""
    try:
        entry = json.loads(witness.read_bytes()).get("origin")
        return origin_from_json(entry) if entry else _BUILT_IN
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return None


def _is_same_file(one: Origin, other: Origin) -> bool:
    return one.place == other.place if one.place and other.place else one.file == other.file


def earlier_witness(folder: Path | None, claim: str, origin: Origin | None) -> Witness | None:
    with suppress(InputError, Invalid):
        return None if folder is None else load_witness(witness_path(folder, claim, origin))
    return None
