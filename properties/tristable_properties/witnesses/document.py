"""What every witness file has: its format, its claim, its instance, and its proofs."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tristable_encodings.evidence.answers import Invalid, Proof
from tristable_model import limits
from tristable_model.errors import InputError, excerpt, located
from tristable_model.formats import strict_json
from tristable_model.formats.files import Source, read_bytes, source_name, write_atomically
from tristable_model.formats.stored import problem_from_json
from tristable_model.formats.strict_json import Json, member, optional
from tristable_model.questions import Problem


@dataclass(frozen=True)
class Document:
    fields: Json
    claim: str
    instance: Problem | None
    folder: Path | None
    """Where the files of its proofs lie. None if it came from standard input."""


@contextmanager
def open_witness(path: Source) -> Iterator[Document]:
    """Reads a witness file. An `InputError` within the block gets the file's name and a line."""
    with located(file=source_name(path), line=1):
        data = read_bytes(path)
        try:
            text = data.decode(json.detect_encoding(data))
        except UnicodeDecodeError:
            raise InputError("this is no witness, which is JSON in UTF-8") from None
        if not strict_json.is_json(text):
            raise InputError(
                "this is no witness, which is JSON; check and solve --witness write them"
            )
        with strict_json.keys_as_lines(text):
            yield document_of(strict_json.parse_object(text), path)


def document_of(fields: Json, path: Source) -> Document:
    """Raises `InputError` if this is no witness, and `Invalid` if its instance was changed."""
    strict_json.require_format(fields)
    if fields.get("kind") != "witness":
        raise InputError(f"this is no witness: its kind is {excerpt(fields.get('kind'))}")
    strict_json.warn_of_unknown_keys(fields, strict_json.OUTPUT_KEYS)
    claim, instance = member(fields, "claim", str), problem_under(fields, "instance")
    if "fingerprint" in fields and (instance and instance.fingerprint) != fields["fingerprint"]:
        raise Invalid("the instance is not the one that this witness was written for")
    return Document(fields, claim, instance, None if path == "-" else Path(path).parent)


def problem_under(fields: Json, key: str) -> Problem | None:
    return problem_from_json(member(fields, key, dict)) if key in fields else None


def proof_to_json(proof: Proof, beside: Path, inline: int = 0) -> Json:
    """Returns a proof's entry. A proof of over `inline` characters goes into a file of its own."""
    digest = hashlib.sha256(proof.text.encode()).hexdigest()
    entry: Json = {"encoding": proof.encoding, "sha256": digest}
    if proof.length is not None:
        entry["length"] = proof.length
    if len(proof.text) <= inline:
        return entry | {proof.form: proof.text}
    # Named by content, so that a new run cannot damage the proof of an older witness.
    file = beside.with_name(f"{beside.stem[:100]}.{digest[:8]}.{proof.form}")
    write_atomically(file, proof.text)
    return entry | {"file": file.name}


def proof_from_json(entry: Json, folder: Path | None, *, with_length: bool = False) -> Proof:
    form = "tree" if "tree" in entry else "drat"
    inline = optional(entry, form, str)
    keys = "length" if with_length else "n", "file" if inline is None else form
    strict_json.warn_of_unknown_keys(entry, ("encoding", "sha256", *keys))
    text = _read_beside(member(entry, "file", str), folder) if inline is None else inline
    text = text.replace("\r\n", "\n")  # as version control may have converted it
    if hashlib.sha256(text.encode(errors="replace")).hexdigest() != member(entry, "sha256", str):
        raise Invalid("the proof is not the one that this witness was written with")
    length = optional(entry, "length", int) if with_length else None
    return Proof(text, member(entry, "encoding", str), length)


def _read_beside(name: str, folder: Path | None) -> str:
    if folder is None:
        raise InputError("its proof lies in a file beside it, so name the witness by its path")
    try:
        file = (folder / name).resolve()
        if file.parent != folder.resolve():
            raise Invalid(f"the proof {excerpt(name)} is not in the folder of the witness")
        present = file.is_file()
    except (OSError, ValueError, RuntimeError):
        present = False
    if not present:
        raise Invalid(f"the proof {excerpt(name)} is missing from the folder of the witness")
    return read_bytes(file, limits.PROOF_BYTES).decode(errors="replace")
