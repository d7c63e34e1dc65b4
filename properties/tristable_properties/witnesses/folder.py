"""Where the witness of a claim lies in a run's folder, which other runs may share."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from tristable_encodings.evidence.answers import Invalid
from tristable_model.errors import InputError
from tristable_model.formats.files import make_folder
from tristable_properties.witnesses.witness import Origin, Witness, load_witness, save_witness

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
    paths = [folder / "witnesses" / f"{file_stem(name)}.json" for name in names]
    owners = {path: _owner(path) for path in paths}
    held = [path for path, owner in owners.items() if owner and _is_same_file(owner, own)]
    free = [path for path, owner in owners.items() if owner is None]
    return [*held, *free, paths[-1]][0]


def _owner(witness: Path) -> Origin | None:
    """None if there is no such witness, or it is too damaged to tell."""
    try:
        entry = json.loads(witness.read_bytes()).get("origin")
        return Origin.from_json(entry) if entry else _BUILT_IN
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        return None


def _is_same_file(one: Origin, other: Origin) -> bool:
    return one.place == other.place if one.place and other.place else one.file == other.file


def earlier_witness(folder: Path | None, claim: str, origin: Origin | None) -> Witness | None:
    with suppress(InputError, Invalid):
        return None if folder is None else load_witness(witness_path(folder, claim, origin))
    return None


def save_in(folder: Path, witness: Witness) -> Path:
    """Save a witness under a name that no other file's claim has taken, or is about to take."""
    with lock(make_folder(folder / "witnesses")):
        path = witness_path(folder, witness.claim, witness.origin)
        save_witness(replace(witness, origin=add_place(witness.origin, folder)), path)
    return path


@contextmanager
def lock(path: Path, refusal: InputError | None = None) -> Iterator[None]:
    """Lock a file or folder until the block or the process ends.

    If another process holds the lock, wait for it, or raise `refusal` if one is given.
    """
    with ExitStack() as stack:
        try:
            import fcntl

            flags = os.O_RDONLY if path.is_dir() else os.O_WRONLY | os.O_CREAT
            descriptor = os.open(path, flags, 0o666)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX | (fcntl.LOCK_NB if refusal else 0))
        except (ImportError, OSError) as error:  # where the system cannot lock, go on without
            if refusal and isinstance(error, BlockingIOError):
                raise refusal from None
        yield
