"""Campaigns for conjectures: cube and conquer."""

import gzip
import json
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest
from pysat.solvers import Solver

from command_line import refusal, run_json, spawn
from grids import scaled
from tristable import replay
from tristable_encodings.engines.cadical_engine import FOR_CUBES, attempt
from tristable_encodings.evidence.cubes import Cubes
from tristable_encodings.evidence.lrat import refutes
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_model.deadline import Deadline
from tristable_model.space import Space
from tristable_properties.campaign import agenda
from tristable_properties.witnesses.witness import load_witness, save_witness

TRUE = """\
from tristable import conjecture, count_of

@conjecture(n=(2, 3), kind="cyclic", rests_on=["a step"])
def mine(p):
    return count_of(map(p.is_stable, p.marriages())) >= [4, 8][p.n - 2]
"""
SELF_CONTAINED = TRUE.replace(', rests_on=["a step"]', "")
HARDER = TRUE.replace("(2, 3)", "(3, 4)").partition("return")[0] + "return p.has_stable_marriage()"
COMMAND = ("campaign", "mine.py", "--out", "out", "--conflicts", 40, "--jobs", 1)
LOG = Path("out/logs/mine.jsonl")


def records():
    return [json.loads(line) for line in LOG.read_text().splitlines()[1:]]


def flat(clauses):
    return np.array([literal for clause in clauses for literal in (*clause, 0)], dtype=np.int32)


def test_no_proof_with_hints_passes_for_a_formula_that_has_a_model():
    rng, refuted, tried = Random(0), 0, 0
    for _ in range(60):
        variables = (rng.sample(range(1, 9), 3) for _ in range(55))
        clauses = [[v * rng.choice([1, -1]) for v in each] for each in variables]
        satisfiable, proof = attempt(flat(clauses).tolist(), None, FOR_CUBES)
        if satisfiable:
            continue
        refuted += refutes(proof, flat(clauses), Deadline())
        model = {v * rng.choice([1, -1]) for v in range(1, 9)}
        mended = flat([c if model & set(c) else [-c[0], *c[1:]] for c in clauses])
        for _ in range(30):
            assert not refutes(proof, mended, Deadline())
            words, tried = proof.split(b" "), tried + 1
            words[rng.randrange(len(words))] = rng.choice([*words, b"0", b"-1", b"", b"d", b"\n"])
            proof = b" ".join(words)
    assert 30 * refuted == tried > 600


@pytest.mark.parametrize(
    "proof", [b"", b"3 0 0", b"3 0 3 0", b"3 0 1 0", b"3 0 2 1 0", b"3 0 -1 0", b"3 0 4 0\n4 0 3 0"]
)
def test_circular_and_empty_hints_prove_nothing(proof):
    assert not refutes(proof, flat([[1, 2], [-1]]), Deadline())


@pytest.mark.parametrize("ties, short_lists", list(product([False, True], repeat=2)))
def test_each_profile_lies_in_exactly_one_cube(ties, short_lists):
    def few(p):
        return (p.prefers(x, *p.options(x)) & p.accepts(x, p.options(x)[1]) for x in p.names[3:])

    profiles = ProfileFormula(Space("cyclic", 2, ties=ties, short_lists=short_lists), few)
    cubes = Cubes(profiles)

    def count(formula):
        with Solver("glucose4", bootstrap_with=list(formula.clauses())) as solver:
            return sum(1 for _ in solver.enum_models())

    parts = cubes.split(())
    assert sum(count(cubes.formula(each)) for each in parts) == count(profiles.formula) > 1
    assert cubes.cover_all(set(parts), Deadline())
    assert not cubes.cover_all(set(parts[1:]), Deadline())


def test_no_cubes_cover_a_counterexample_that_they_leave_out():
    """Below the given cubes, propagation may finish the proof. It must not lose a model."""
    profiles = ProfileFormula(
        Space("cyclic", 3), None, lambda p: p.has_stable_marriage(stability="strong")
    )
    cubes = Cubes(profiles)
    parts = cubes.split(())
    live = [each for each in parts if attempt(cubes.formula(each).literals().tolist(), None, {})[0]]
    assert live and cubes.cover_all(set(parts), Deadline())
    for cube in live:
        assert not cubes.cover_all({*parts, (9,) * 99} - {cube}, Deadline())


def test_a_campaign_proves_cube_by_cube_and_does_only_what_is_missing():
    Path("mine.py").write_text(HARDER)
    with spawn(*COMMAND) as command:
        while "% done" not in (line := command.stderr.readline()):
            assert line
        command.kill()
    before = len(records())
    [row] = run_json(*COMMAND)["claims"]
    assert row["verdict"] == "proved" and "rests on a step" in row["scope"]
    cubes = [(each["n"], tuple(each["cube"])) for each in records()]
    assert len(set(cubes)) == len(cubes) >= max(before, 20)
    assert sum(each["result"] == "split" for each in records()) > 1
    for evidence in (row["witness"], LOG):
        result = replay(evidence, ["mine.py"])
        assert result.valid and not result.complete and "no stored proof" in result.unchecked[0]

    witness = load_witness(row["witness"])
    cover = witness.proofs[4]
    shallowest = min(cover.cubes, key=len)
    for forged, problem in [
        (replace(cover, cubes=frozenset({shallowest})), "do not cover"),
        (replace(cover, cubes=frozenset({(9,), (-1,)})), "do not cover"),
        (replace(cover, formula="0"), "another statement"),
    ]:
        save_witness(replace(witness, proofs={**witness.proofs, 4: forged}), Path("forged.json"))
        assert problem in replay("forged.json", ["mine.py"]).problem

    *lines, last = LOG.read_text().splitlines()
    damaged = json.dumps(json.loads(last) | {"cube": []})
    LOG.write_text("\n".join([lines[0], damaged, *lines[1:], ""]))
    assert not replay(LOG, ["mine.py"]).valid
    assert run_json(*COMMAND)["claims"] == [row] and len(records()) == len(cubes) + 1


@pytest.mark.parametrize("options", [(), ("--engine", "z3"), ("--estimate",)], ids=str)
def test_a_counterexample_in_a_cube_ends_the_run_with_its_witness(options):
    Path("mine.py").write_text(TRUE.replace("8]", "30]"))
    [row] = run_json(*COMMAND, *options, code=1)["claims"]
    assert row["verdict"] == "refuted" and replay(row["witness"], ["mine.py"]).complete


@pytest.mark.parametrize(
    "old, new, verdict, code",
    [("rests_on", "where=lambda p: False, rests_on", "vacuous", 1), ("[4, 8]", "[4]", "error", 2)],
)
def test_an_empty_domain_and_a_failing_body_prove_nothing(old, new, verdict, code):
    Path("mine.py").write_text(TRUE.replace(old, new))
    [row] = run_json(*COMMAND, code=code)["claims"]
    assert (row["verdict"], row["witness"]) == (verdict, None)


def test_a_log_is_refused_if_a_module_behind_the_conjecture_has_changed(monkeypatch):
    Path("mine.py").write_text(TRUE.replace("8]", "int(__import__('os').environ['LEAST'])]"))
    monkeypatch.setenv("LEAST", "1")
    assert run_json(*COMMAND[:4], "--jobs", 1)["claims"][0]["verdict"] == "proved"
    monkeypatch.setenv("LEAST", "30")
    assert "has changed" in refusal(*COMMAND)


def test_an_estimate_gives_the_cubes_and_their_cost_with_a_spread(monkeypatch):
    monkeypatch.setattr(agenda, "_ENOUGH_PROBES", scaled(100))
    Path("mine.py").write_text(HARDER)
    whole = run_json("campaign", "mine.py", "--estimate", "--jobs", 1)
    assert whole["cubes"] == 2 and whole["core_seconds"] > 0
    split = run_json(*COMMAND, "--estimate", "--timeout", 120)
    assert split["probes"] >= scaled(100) and not LOG.exists()
    counts = split["cubes_by_probe"]
    assert 64 <= counts[0] < split["cubes"] < counts[-1]
    low, high = split["core_seconds_range"]
    assert low < split["core_seconds"] < high


@pytest.mark.parametrize("engine", ["auto", "z3"])
def test_kept_proofs_make_the_replay_complete(engine):
    Path("mine.py").write_text(SELF_CONTAINED)
    [row] = run_json(*COMMAND, "--keep-proofs", "--engine", engine)["claims"]
    assert all(replay(each, ["mine.py"]).complete for each in (row["witness"], LOG))
    one, *others = sorted(Path("out/witnesses").glob("*.cubes/*"), key=lambda f: f.stat().st_size)
    others[-1].write_bytes(one.read_bytes())
    assert not replay(row["witness"], ["mine.py"]).valid


def test_proofs_can_be_added_to_a_finished_campaign_and_only_the_missing_ones_run_again():
    Path("mine.py").write_text(SELF_CONTAINED)
    [row] = run_json(*COMMAND[:4], "--jobs", 1)["claims"]
    assert len(records()) == 2 and not replay(row["witness"], ["mine.py"]).complete
    run_json(*COMMAND, "--keep-proofs")
    next(Path("out/witnesses").glob("*.cubes/*")).unlink()
    assert not replay(row["witness"], ["mine.py"]).complete
    for options in (["--keep-proofs"], []):
        run_json(*COMMAND, *options)
        assert len(records()) == 5
        assert all(replay(each, ["mine.py"]).complete for each in (row["witness"], LOG))


def with_a_flipped_bit(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


@pytest.mark.parametrize(
    "damage, options",
    [
        (lambda data: b"", ["--keep-proofs"]),
        (lambda data: b"", []),
        (lambda data: data[: len(data) // 2], ["--keep-proofs"]),
        (lambda data: gzip.compress(b"no proof\n"), ["--keep-proofs"]),
        (with_a_flipped_bit, ["--keep-proofs"]),
    ],
)
def test_a_cube_whose_kept_proof_is_damaged_is_solved_again(damage, options):
    Path("mine.py").write_text(SELF_CONTAINED)
    run_json(*COMMAND, "--keep-proofs")
    proof = max(Path("out/witnesses").glob("*.cubes/*"), key=lambda file: file.stat().st_size)
    before = len(records())
    proof.write_bytes(damage(proof.read_bytes()))
    [row] = run_json(*COMMAND, *options)["claims"]
    assert (row["verdict"], len(records())) == ("proved", before + 1)
    result = replay(row["witness"], ["mine.py"])
    assert result.valid and result.complete


UNKNOWNS = """\
from tristable import conjecture

@conjecture(n=2, kind="cyclic", where=lambda p: p.unknown("x", between=(0, 3)) >= 2)
def mine(p):
    return p.unknown("x", between=(0, 3)) >= 1

@conjecture(n=2, kind="cyclic", expected="refuted")
def false(p):
    return p.unknown("x", between=(0, 3)) != 2
"""


def test_conjectures_with_unknowns(on_dask):
    Path("mine.py").write_text(UNKNOWNS)
    proved, refuted = run_json(*COMMAND, "--keep-proofs")["claims"]
    assert load_witness(refuted["witness"]).unknowns == {("x",): 2}
    for each in (proved["witness"], refuted["witness"], LOG):
        assert replay(each, ["mine.py"]).complete


def test_options_that_do_not_fit_are_refused():
    Path("mine.py").write_text(TRUE)
    assert "takes no --cases" in refusal(*COMMAND, "--cases", 5)
    assert "proves nothing" in refusal(*COMMAND, "--estimate", "--keep-proofs")
    assert "there is none" in refusal("campaign", "lemma-4.1", "--cases", 1, "--keep-proofs")
    assert "needs --out" in refusal("campaign", "mine.py")
    assert "needs --cases" in refusal("campaign", "lemma-4.1", "--out", "out")
    assert "one conjecture" in refusal("campaign", "lemma-4.1", "--estimate")
    assert "there is none" in refusal("campaign", "lemma-4.1", "--cases", 1, "--conflicts", 5)
