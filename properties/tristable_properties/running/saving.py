"""Saving a claim's evidence in a folder that other runs may share."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from tristable_model.errors import InputError
from tristable_model.formats.files import make_folder, write_atomically
from tristable_model.formats.writers import dumps
from tristable_properties.running.outcome import Outcome
from tristable_properties.witnesses.folder import add_place, file_stem, witness_path
from tristable_properties.witnesses.witness import Witness, save_witness


def save_evidence(outcome: Outcome, folder: Path) -> Outcome:
    """Save the witness, or the closest cases of a claim that holds. A failure becomes a warning."""
    try:
        if outcome.witness:
            return replace(outcome, witness_path=save_in(folder, outcome.witness))
        return _save_closest(outcome, folder) if outcome.holds else outcome
    except InputError as error:
        lost = f"its {'witness' if outcome.witness else 'closest case'} is not saved: {error}"
        return replace(outcome, warnings=(*outcome.warnings, lost))


def save_in(folder: Path, witness: Witness) -> Path:
    """Save a witness under a name that no other file's claim has taken, or is about to take."""
    with lock(make_folder(folder / "witnesses")):
        path = witness_path(folder, witness.claim, witness.origin)
        save_witness(replace(witness, origin=add_place(witness.origin, folder)), path)
    return path


def _save_closest(outcome: Outcome, folder: Path) -> Outcome:
    """Write one file for each bound. Its name has a digest, so no other run overwrites it."""
    closest, smallest = dict(outcome.findings.closest), outcome.smallest_slacks
    for key, measured in closest.items():
        if measured is smallest[measured.label] and measured.case is not None:
            text = dumps(measured.case)
            digest = hashlib.sha256(text.encode()).hexdigest()[:8]
            path = make_folder(folder / "closest") / f"{file_stem(outcome.id)}-{digest}.txt"
            write_atomically(path, text)
            closest[key] = replace(measured, path=path)
    return replace(outcome, findings=replace(outcome.findings, closest=closest))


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
