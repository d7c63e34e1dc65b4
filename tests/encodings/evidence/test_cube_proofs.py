"""The kept proofs of cubes: replay checks each one, and exports it as standard LRAT."""

import gzip
import json
import runpy
import shutil
from pathlib import Path

import pytest

from command_line import run
from samples import TESTS
from tristable import replay
from tristable_encodings.cnf.formula import Formula
from tristable_encodings.engines.cadical_engine import FOR_CUBES, attempt
from tristable_encodings.evidence.answers import Invalid
from tristable_encodings.evidence.cubes import Cubes
from tristable_properties.witnesses import theorems
from tristable_properties.witnesses.theorems import Cover
from tristable_properties.witnesses.witness import Origin, Witness, save_witness

CASES = TESTS / "cases" / "evidence"


@pytest.fixture
def proofs():
    """Writes w.json, with one cube at n = 2 and several at n = 3. Returns the latter's files."""
    shutil.copy(TESTS / "stored" / "conjectures-1" / "theorem.py", "theorem.py")
    conjecture, covers = runpy.run_path("theorem.py")["theorem"], {}
    for space in conjecture.spaces:
        profiles = conjecture.counterexamples(space)
        cubes, digest = Cubes(profiles), profiles.formula.digest()
        parts = [()] if space.n == 2 else [(a, b) for a in range(3) for b in range(3)]
        for cube in parts:
            formula = cubes.formula(cube)
            _, proof = attempt(formula.literals().tolist(), None, FOR_CUBES)
            theorems.keep_proof(Path(), digest, cube, theorems.pack_proof(proof, formula))
        covers[space.n] = Cover(digest, frozenset(parts))
    origin = Origin("theorem.py", "")
    save_witness(Witness("theorem", None, origin=origin, proofs=covers), Path("w.json"))
    return sorted(Path().glob("*.cubes/?-?.lrat.gz"))


def is_standard_lrat(dimacs, lrat):
    """The definition: input clauses are numbered from 1, and each hint but the last is a unit."""
    lines = [line for line in dimacs.splitlines() if line[0] not in "cp"]
    known = {number: set(map(int, line.split()[:-1])) for number, line in enumerate(lines, 1)}
    for line in lrat.splitlines():
        number, *rest = map(int, line.split())
        assert number > max(known)
        clause, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
        false = set(clause)
        for hint in hints[:-1]:
            [forced] = known[hint] - false
            false.add(-forced)
        assert known[hints[-1]] <= false
        known[number] = set(clause)
    return not known[number]


def test_each_cube_is_checked_and_exported(proofs):
    result = replay("w.json", "theorem.py", export="out")
    assert result.complete and "the LRAT proofs of cubes at n = 3 (9 of 9)" in result.checked
    exported = list(Path("out").glob("*.lrat"))
    assert len(exported) == 10 and Path("out/w-n3-0-1.lrat") in exported
    for file in exported:
        assert is_standard_lrat(file.with_suffix(".cnf").read_text(), file.read_text())
    assert run("replay", *Path().glob("*.cubes"), "w.json", "theorem.py").exit_code == 0


def test_a_cube_without_its_proof_is_not_verified(proofs):
    proofs[0].unlink()
    result = run("replay", "w.json", "theorem.py", "--strict")
    assert result.exit_code == 3 and "not verified" in result.stdout.splitlines()[0]
    assert "no stored proof (1 of 9)" in result.stdout


def test_a_changed_proof_is_invalid(proofs):
    small, *_, large = sorted(proofs, key=lambda file: file.stat().st_size)
    data = large.read_bytes()
    steps = gzip.decompress(data).splitlines(keepends=True)
    forged = [b"", b"999999 0 0\n", b"".join(steps[:-1]), steps[-1], b"nonsense"]
    for damage in *map(gzip.compress, forged), data[: len(data) // 2], b"?" * 9, small.read_bytes():
        large.write_bytes(damage)
        assert not replay("w.json", "theorem.py").valid


def test_a_cube_that_is_none_is_invalid(proofs):
    document = json.loads(Path("w.json").read_text())
    document["proofs"][1]["cubes"].append([7])
    Path("w.json").write_text(json.dumps(document))
    shutil.copy(proofs[0], proofs[0].with_name("7.lrat.gz"))
    assert "not there" in replay("w.json", "theorem.py").problem


def test_only_a_checked_proof_is_packed():
    formula = Formula()
    with pytest.raises(Invalid):
        theorems.pack_proof(b"", formula)
    formula.add_clause([])
    assert gzip.decompress(theorems.pack_proof(b"", formula)) == b"3 0 2 0\n"


def test_a_typed_cube_verifies_nothing_and_exports_nothing():
    result = run("replay", CASES / "one-empty-cube.json", "--export", "out")
    first, *others = result.stdout.splitlines()
    assert "not verified" in first and not any("campaign checked" in line for line in others)
    assert "wrote nothing" in result.stderr and not list(Path("out").iterdir())
    assert run("replay", CASES / "one-empty-cube.json", "--strict").exit_code == 3


def test_proofs_that_a_campaign_stored_stay_valid():
    stored = TESTS / "stored" / "cube-proofs-1"
    assert replay(stored / "w.json", stored.with_name("conjectures-1") / "theorem.py").complete
