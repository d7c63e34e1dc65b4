"""The log of one claim: a line of JSON that says which campaign it is, then one for each batch.

Lines are only ever added. Every later release must read what this one writes.
"""

import hashlib
import json
import os
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from tristable_encodings.evidence.answers import Invalid
from tristable_encodings.frozen.conjectures import VERSION
from tristable_model.errors import InputError, excerpt, located, require_choice
from tristable_model.formats.files import make_folder, read_bytes, write_atomically
from tristable_model.formats.strict_json import FORMAT, Json, member, optional, require_format, rows
from tristable_properties.campaign.job import Batch, CubeBatch, Job, PackedWitness, Part
from tristable_properties.language.recorder import Measurement
from tristable_properties.running.outcome import Findings
from tristable_properties.witnesses.folder import file_stem, witness_path
from tristable_properties.witnesses.theorems import (
    Cover,
    cube_from_json,
    is_kept,
    keep_proof,
    kept_proof,
)
from tristable_properties.witnesses.witness import Origin, Witness, load_witness

_ABSENT_IN_THE_FIRST_RELEASE: Json = {"discarded": "", "warnings": []}


class Log:
    def __init__(self, folder: Path, job: Job) -> None:
        """Raises `InputError` if the folder has a log of this claim from another campaign."""
        self.path = folder / "logs" / f"{file_stem(job.claim)}.jsonl"
        self._folder, self.job = folder, job
        self._header: Json = {
            "format": FORMAT,
            "kind": "campaign-log",
            "claim": job.claim,
            "sha256": job.origin and job.origin.sha256,
            "seed": job.seed,
            "engine": job.engine,
            "file": job.origin and job.origin.file,
            "place": job.origin and job.origin.place,
        }
        first = next(self._lines(), b"")
        # Only our own first line, missing or torn, is written anew.
        self._has_header = first.endswith(b"\n") or not as_line(self._header).startswith(first)
        if self._has_header:
            with located(file=str(self.path), line=1):
                header = _header_in(first)
                self._require_same_campaign(header)
                if "file" in header:  # the witness keeps its name, even if the folder has moved
                    self.job = replace(job, origin=_origin_in(header))

    @property
    def witness_path(self) -> Path:
        return witness_path(self._folder, self.job.claim, self.job.origin)

    def _lines(self) -> Iterator[bytes]:
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            yield from file

    def _require_same_campaign(self, header: Json) -> None:
        mends = {
            "kind": "this is no campaign log; move it away",
            "claim": f"this log is about the claim {excerpt(header.get('claim'))}; move it away",
            "sha256": "the claim's file has changed since this campaign began; restore it",
            "seed": f"this campaign began with --seed {header.get('seed')}; give that",
            "engine": f"this campaign began with --engine {header.get('engine')}; give that",
        }
        for key, mend in mends.items():
            if header.get(key) != self._header[key]:
                raise InputError(f"{mend}, or choose another --out")

    def results(self) -> Iterator[Batch | CubeBatch]:
        """The logged results, without those whose line is damaged or whose evidence is gone."""
        results, saved = list(read_results(self._lines())), None
        with suppress(OSError):
            saved = hashlib.sha256(self.witness_path.read_bytes()).hexdigest()
        needs_proofs = self.job.keep_proofs
        for each in _latest_cubes(results):
            place = self._folder / "witnesses", each.formula, each.part.cube
            if each.parts or (_is_whole(*place) if is_kept(*place) else not needs_proofs):
                yield each
            elif is_kept(*place):  # unless a new proof takes its place, the witness is invalid
                self.job = replace(self.job, keep_proofs=True)
        batches = [each for each in results if isinstance(each, Batch)]
        settled = {batch.number for batch in batches if batch.witness}
        for batch in batches:
            # In an old log without checksums, a damaged number could hide a batch with a witness.
            if batch.number not in settled or (batch.witness and batch.witness.sha256 == saved):
                yield batch

    def append(self, result: Batch | CubeBatch) -> None:
        if isinstance(result, CubeBatch) and result.proof is not None:
            keep_proof(self._folder / "witnesses", result.formula, result.part.cube, result.proof)
        if not self._has_header:
            make_folder(self.path.parent)
            write_atomically(self.path, as_line(self._header))
            self._has_header = True
        try:
            with self.path.open("a+b") as file:
                file.seek(-1, os.SEEK_END)
                end_of_torn_line = b"" if file.read() == b"\n" else b"\n"
                file.write(end_of_torn_line + as_line(result_to_json(result)))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", file=str(self.path)) from None


def _is_whole(witnesses: Path, formula: str, cube: tuple[int, ...]) -> bool:
    """Whether a kept proof passes gzip's checksum, and goes on to the empty clause."""
    with suppress(Invalid):
        proof = kept_proof(witnesses, formula, cube)
        return bool(re.fullmatch(rb"\d+ 0 [\d ]+ 0\n", proof[proof.rfind(b"\n", 0, -1) + 1 :]))
    return False


def _latest_cubes(results: Iterable[Batch | CubeBatch]) -> list[CubeBatch]:
    """The last result of each cube. One that ran again for its proof may have been split then."""
    return list({each.part: each for each in results if isinstance(each, CubeBatch)}.values())


def _header_in(line: bytes) -> Json:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or "format" not in header:
        raise InputError("this is no campaign log; move it away, or choose another --out")
    require_format(header)
    try:
        return _strip_checksum(header)
    except InputError:
        raise InputError("the first line is damaged; move the log away, or restore it") from None


def _origin_in(header: Json) -> Origin | None:
    file, digest, place = (optional(header, key, str) or "" for key in ("file", "sha256", "place"))
    return Origin(file, digest, place=place) if digest else None


def witness_in(path: Path) -> Witness:
    """What a log has to show: the witness that it names, or else the cubes that it refuted."""
    first, *lines = read_bytes(path).splitlines() or [b""]
    with located(file=str(path), line=1):
        header = _header_in(first)
        claim, origin = member(header, "claim", str), _origin_in(header)
        results, folder = list(read_results(lines)), path.resolve().parents[1]
        cube_batches = _latest_cubes(results)
        if any(each.witness for each in results):
            return load_witness(witness_path(folder, claim, origin))
        if not cube_batches:
            raise InputError("this log has neither a witness nor a cube, so nothing to replay")
    cubes: dict[tuple[int, str, str], set[tuple[int, ...]]] = defaultdict(set)
    for each in cube_batches:
        refuted = cubes[each.part.n, each.formula, each.encoding]
        if not each.parts:
            refuted.add(each.part.cube)
    covers = {
        n: Cover(formula, frozenset(own), encoding, folder / "witnesses")
        for (n, formula, encoding), own in cubes.items()
    }
    return Witness(claim, None, origin=origin, proofs=covers)


def as_line(record: Json) -> bytes:
    """A record as a line that ends with its checksum."""
    return f"{json.dumps(record | {'crc': _checksum(record)})}\n".encode()


def _checksum(record: Json) -> int:
    return zlib.crc32(f"{json.dumps(record)}\n".encode())


def _strip_checksum(record: Json) -> Json:
    """Check and remove a record's checksum. Earlier releases gave one only to cubes."""
    rest = {key: value for key, value in record.items() if key != "crc"}
    if ("crc" in record or "cube" in record) and record.get("crc") != _checksum(rest):
        raise InputError("the line is damaged")
    return rest


def read_results(lines: Iterable[bytes]) -> Iterator[Batch | CubeBatch]:
    """The results of the lines that are wholly understood: written anew, they would be the same."""
    for line in lines:
        with suppress(ValueError, TypeError, AttributeError, ArithmeticError, RecursionError):
            record = _strip_checksum(json.loads(line))
            if "cube" not in record:
                record = _ABSENT_IN_THE_FIRST_RELEASE | record
            result = _result_from_json(record)
            if json.loads(json.dumps(result_to_json(result))) == record:
                yield result


def result_to_json(result: Batch | CubeBatch) -> Json:
    engines, warnings = sorted(result.findings.engines), list(result.findings.slips)
    if isinstance(result, CubeBatch):
        return {
            **vars(result.part),
            "formula": result.formula,
            **({} if result.encoding == VERSION else {"encoding": result.encoding}),
            "result": "split" if result.parts else "refuted, and the proof checked",
            "parts": result.parts,
            "empty": result.is_empty,
            "engines": engines,
            "seconds": [round(result.solving, 3), round(result.checking, 3)],
            "warnings": warnings,
        }
    return {
        "batch": result.number,
        "witness": result.witness.sha256 if result.witness else None,
        "engines": engines,
        "closest": [
            [*key, str(each.value), each.relation, str(each.bound)]
            for key, each in result.findings.closest.items()
        ],
        "cases": " ".join(f"{digest:016x}" for digest in result.cases),
        "discarded": " ".join(f"{digest:016x}" for digest in result.discarded),
        "warnings": warnings,
    }


def _result_from_json(record: Json) -> Batch | CubeBatch:
    findings = Findings(engines=set(map(str, member(record, "engines", list))))
    findings.warn(*map(str, member(record, "warnings", list)))
    if "cube" in record:
        solving, checking = map(float, member(record, "seconds", list))
        return CubeBatch(
            findings=findings,
            part=Part(member(record, "n", int), cube_from_json(member(record, "cube", list))),
            formula=member(record, "formula", str),
            encoding=optional(record, "encoding", str) or VERSION,
            parts=tuple(map(cube_from_json, rows(record, "parts"))),
            solving=solving,
            checking=checking,
            is_empty=member(record, "empty", bool),
        )
    for label, name, size, value, relation, bound in member(record, "closest", list):
        require_choice("the relation", relation, (">=", "<="))
        measured = Measurement(str(label), Fraction(value), relation, Fraction(bound))
        findings.closest[measured.label, str(name), int(size)] = measured
    witness = optional(record, "witness", str)
    return Batch(
        member(record, "batch", int),
        tuple(int(digest, 16) for digest in member(record, "cases", str).split()),
        tuple(int(digest, 16) for digest in member(record, "discarded", str).split()),
        witness=None if witness is None else PackedWitness(witness),
        findings=findings,
    )
