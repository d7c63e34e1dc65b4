"""The witness of a conjecture that has a proof for each size: its check, and its JSON.

`campaign --keep-proofs` stores a file of gzipped LRAT for each cube, in a folder beside the
witness. It is named by the digest of the formula and by the cube. So the witness need not list
the files, and one that is not the proof of its cube fails the check.
"""

import gzip
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.evidence import lrat
from tristable_encodings.evidence.answers import Invalid, Proof, ProofCheck, require_known_encoding
from tristable_encodings.evidence.cubes import Cube, Cubes
from tristable_encodings.evidence.verification import Replay
from tristable_encodings.frozen.conjectures import VERSION, VERSIONS, ProfileFormula
from tristable_encodings.settings import current
from tristable_model import limits
from tristable_model.errors import InputError, Undecided, excerpt
from tristable_model.formats.files import make_folder, read_bytes, write_atomically
from tristable_model.formats.strict_json import Json, member, rows, warn_of_unknown_keys
from tristable_model.space import Space
from tristable_properties.witnesses.document import proof_from_json, proof_to_json

if TYPE_CHECKING:  # they load Hypothesis, which most witnesses do not need
    from tristable_properties.language.claim import Claim
    from tristable_properties.language.conjecture import Conjecture

_GZIP_WINDOW = 16 + zlib.MAX_WBITS


def cube_name(cube: Cube) -> str:
    return "-".join(map(str, cube)) or "all"


def _path(witnesses: Path, digest: str, cube: Cube) -> Path:
    return witnesses / f"{digest[:16]}.cubes" / f"{cube_name(cube)}.lrat.gz"


def pack_proof(proof: bytes, formula: Formula) -> bytes:
    """Turns CaDiCaL's proof of a cube into the content of its file, and checks that."""
    standard = lrat.standard(proof, formula.literals())
    require_lrat_refutation(formula, standard, "the solver's proof")
    return gzip.compress(standard, compresslevel=3, mtime=0)


def keep_proof(witnesses: Path, digest: str, cube: Cube, data: bytes) -> None:
    make_folder((path := _path(witnesses, digest, cube)).parent)
    write_atomically(path, data)


def is_kept(witnesses: Path, digest: str, cube: Cube) -> bool:
    return _path(witnesses, digest, cube).is_file()


def kept_proof(witnesses: Path, digest: str, cube: Cube) -> bytes:
    path = _path(witnesses, digest, cube)
    if not path.resolve().is_relative_to(witnesses.resolve()):
        raise Invalid(f"the proof {path.name} is not in the folder of the witness")
    data = read_bytes(path, limits.PROOF_BYTES)
    try:
        return zlib.decompressobj(_GZIP_WINDOW).decompress(data, limits.PROOF_BYTES)
    except zlib.error:
        raise Invalid(f"the proof {path.parent.name}/{path.name} is damaged") from None


def require_lrat_refutation(formula: Formula, proof: bytes, title: str) -> None:
    if not lrat.refutes(proof, formula.literals(), current().deadline):
        raise Invalid(f"{title} does not refute its formula")


@dataclass(frozen=True)
class Cover:
    """Cubes that are said to be refuted. Only those with a kept proof can be checked."""

    formula: str
    """The digest of the formula that the cubes divide."""
    cubes: frozenset[Cube]
    encoding: str = VERSION
    folder: Path | None = field(default=None, compare=False)
    """That of the witness, where kept proofs are looked for."""


Theorem: TypeAlias = Mapping[int, Proof | Cover]
LratExport: TypeAlias = Callable[[Formula, bytes, str], None]
"""Gets the formula of a cube, its proof, and a name for the two."""


def theorem_to_json(theorem: Theorem, beside: Path, inline: int) -> list[Json]:
    entries = []
    for n, each in theorem.items():
        if isinstance(each, Proof):
            entry = proof_to_json(each, beside, inline)
        else:
            cubes = sorted(each.cubes)
            entry = {"formula": each.formula, "cubes": cubes, "encoding": each.encoding}
        entries.append({"n": n} | entry)
    return entries


def theorem_from_json(entries: list[Json], folder: Path | None) -> Theorem:
    theorem: dict[int, Proof | Cover] = {}
    for entry in entries:
        if (n := member(entry, "n", int)) in theorem:
            raise Invalid(f"there are two proofs for n = {n}")
        if "cubes" in entry:
            warn_of_unknown_keys(entry, ("n", "encoding", "formula", "cubes"))
            cubes = frozenset(map(cube_from_json, rows(entry, "cubes")))
            digest, encoding = member(entry, "formula", str), member(entry, "encoding", str)
            theorem[n] = Cover(digest, cubes, encoding, folder)
        else:
            theorem[n] = proof_from_json(entry, folder)
    return theorem


def cube_from_json(options: list[object]) -> Cube:
    cube = tuple(each for each in options if type(each) is int)
    if len(cube) < len(options):
        raise InputError(f"a cube is a list of whole numbers, not {excerpt(options)}")
    return cube


def verify(
    claim: "Claim", theorem: Theorem, check: ProofCheck, export: LratExport | None = None
) -> Replay:
    """Builds the conjecture's formula again for each size, and checks the proof against it."""
    from tristable_properties.language.conjecture import Conjecture

    if not isinstance(claim, Conjecture):
        raise Invalid(f"{claim.id} is no conjecture, so no proof can be about it")
    if strangers := theorem.keys() - {space.n for space in claim.spaces}:
        raise Invalid(f"{claim.id} does not speak about n = {min(strangers)}")
    result = Replay()
    for space in claim.spaces:
        if (proof := theorem.get(space.n)) is None:
            raise Invalid(f"the proof for n = {space.n} is missing")
        require_known_encoding(proof.encoding, VERSIONS)
        profiles = _counterexamples(claim, space)
        if isinstance(proof, Proof):
            if proof.encoding != profiles.version:
                raise Invalid(f"the proof is about {proof.encoding}, but {claim.id} is not")
            check(profiles.formula, proof.text)
            result.checked.append(f"the DRAT proof that {claim.shown_by_proof(space)}")
        else:
            proved = _verify_cover(profiles, proof, space.n, export)
            domain = f"every {space}{claim.hypothesis}"
            result.checked.append(f"the formula of {claim.id}, and that its cubes cover {domain}")
            _describe_cubes(result, space.n, proved, len(proof.cubes))
        if renamings := ", ".join(profiles.renamings):
            result.checked.append(f"that nothing changes if players are renamed {renamings}")
    return result


def _counterexamples(claim: "Conjecture", space: Space) -> ProfileFormula:
    try:
        return claim.counterexamples(space)
    except (InputError, Undecided, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the code of {claim.id} failed: {error!r}") from None


def _describe_cubes(result: Replay, n: int, proved: int, total: int) -> None:
    if proved:
        result.checked.append(f"the LRAT proofs of cubes at n = {n} ({proved:,} of {total:,})")
    if missing := total - proved:
        result.unchecked.append(
            f"the conjecture at n = {n}, where cubes have no stored proof "
            f"({missing:,} of {total:,}); campaign --keep-proofs stores them"
        )


def _verify_cover(profiles: ProfileFormula, cover: Cover, n: int, export: LratExport | None) -> int:
    """Checks that the cubes cover all profiles, and each kept proof. Returns how many there are."""
    if cover.formula != profiles.formula.digest():
        raise Invalid(f"the cubes at n = {n} are those of another statement")
    cubes, folder = Cubes(profiles), cover.folder
    if not cubes.cover_all(cover.cubes, current().deadline):
        raise Invalid(f"the cubes do not cover all profiles with n = {n}")
    if not all(map(cubes.has, cover.cubes)):
        raise Invalid(f"a cube at n = {n} chooses an option that is not there")
    if folder is None:
        return 0
    kept = [each for each in sorted(cover.cubes) if is_kept(folder, cover.formula, each)]
    for cube in kept:
        formula, proof = cubes.formula(cube), kept_proof(folder, cover.formula, cube)
        name = cube_name(cube)
        if export:
            export(formula, proof, f"n{n}-{name}")
        require_lrat_refutation(formula, proof, f"the proof of cube {name} at n = {n}")
    return len(kept)
