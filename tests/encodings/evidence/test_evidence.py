"""Witnesses: every decided answer has one, and no change to one gets past replay."""

import hashlib
import json
from pathlib import Path

import dratify
import pytest
from hypothesis import given, settings, strategies as st

from command_line import refusal, run, run_json
from digests import digest_of
from roommates import valued, with_spares
from samples import NOTIONS, TESTS, small_instance, small_three_dm
from tristable import InputError, Undecided, dumps, generate, load, replay, save, solve
from tristable_encodings.evidence import answers as evidence
from tristable_encodings.evidence.answers import Invalid, require_refutation
from tristable_encodings.frozen.plain import encode
from tristable_encodings.settings import current
from tristable_encodings.solving import proofs as certifying
from tristable_encodings.solving.proofs import refute
from tristable_model import limits
from tristable_model.questions import Goal

STORED = TESTS / "stored" / "witnesses"
CASES = TESTS / "cases" / "evidence"
QUESTIONS = [[], ["--size", "1"], ["--size", "any"], ["--count"], ["--maximize", "size"]]


def stored(name):
    for proof in STORED.glob("*.drat"):
        Path(proof.name).write_bytes(proof.read_bytes())
    return json.loads((STORED / f"{name}.json").read_text())


def verdict(document, *, unsealed=True):
    """Why replay rejects a document. Without its fingerprint, only the mathematics can object."""
    kept = {key: value for key, value in document.items() if key != "fingerprint" or not unsealed}
    Path("changed.json").write_text(json.dumps(kept))
    return replay("changed.json").problem


@pytest.mark.parametrize("seed", range(24))
def test_every_decided_answer_has_evidence(seed):
    save(small_instance(seed), "instance.json")
    options = [f"--{key}={value}" for key, value in NOTIONS[seed // 3 % 6].items()]
    options += ["--engine", ["auto", "z3", "kissat", "cadical"][seed % 4], "--witness", "w.json"]
    for question in [*QUESTIONS, ["--maximize", "stability"]]:
        assert run("solve", "instance.json", *question, *options).exit_code in (0, 1)
        assert replay("w.json").complete
        Path("w.json").unlink()


def test_a_proof_of_z3_needs_none_of_the_clauses_that_it_deletes():
    save(generate("uniform", 5, kind="3psa", seed=5), "instance.json")
    assert run("solve", "instance.json", "--engine", "z3", "--witness", "w.json").exit_code == 1
    assert replay("w.json").complete


@pytest.mark.parametrize("family, n", [("zero-sum", 5), ("opposed", 6)])
def test_z3_leaves_no_step_out_of_a_long_proof(family, n, monkeypatch):
    def by_z3(formula):
        assert current().engine == "z3"
        return refute(formula)

    monkeypatch.setattr(certifying, "refute", by_z3)
    save(generate(family, n), "instance.json")
    run_json("solve", "instance.json", "--count", "--engine", "z3", "--witness", "w.json")
    assert replay("w.json").complete


@pytest.mark.parametrize(
    "command", [["solve", "instance.json"], ["search", "instability", "--n", 2]]
)
def test_no_proof_is_saved_that_would_not_replay(command, monkeypatch):
    def faulty(formula):
        return "c long\n" * 50_000 + "0\n" if current().engine in broken else refute(formula)

    monkeypatch.setattr(certifying, "refute", faulty)
    save(generate("uniform", 5, kind="3psa", seed=5), "instance.json")
    command = [*command, "--engine", "z3", "--witness", "w.json"]
    broken = {"z3", "cadical"}
    assert run(*command).exit_code == 70 and not Path("w.json").exists()
    broken = {"z3"}
    assert run(*command).exit_code in (0, 1)
    assert any("DRAT" in fact for fact in replay("w.json").checked)


def test_a_proof_that_is_too_large_to_replay_is_not_saved(appendix_b, monkeypatch):
    monkeypatch.setattr(limits, "PROOF_BYTES", 1)
    assert "larger" in run_json("solve", appendix_b, "--witness", "w.json", code=3)["reason"]
    assert not Path("w.json").exists()


def test_a_forged_proof_of_a_false_none_is_invalid():
    assert solve(load(CASES / "false-none.json")).status == "found"
    result = run("replay", CASES / "false-none.json")
    assert result.exit_code == 1 and "invalid: the proof does not refute" in result.stdout


def test_nothing_is_checked_on_the_strength_of_an_unproved_answer():
    result = replay(CASES / "unproved-answer.json")
    assert result.checked == [] and not result.complete
    assert run("replay", CASES / "unproved-answer.json", "--strict").exit_code in (1, 3)


def test_a_true_refutation_is_unchecked_without_its_proof():
    witness = stored("lemma-a.1-each")
    del witness["answers"][0]["proof"]
    assert verdict(witness) is None
    result = replay("changed.json")
    assert result.checked == ["a solution of size 15"] and "violates" in result.unchecked[-1]


def test_of_two_claims_with_one_id_replay_takes_that_of_the_witness():
    for name, truth in ("false.py", False), ("true.py", True):
        Path(name).write_text(HUNGRY.replace("raise MemoryError", f"assert {truth}"))
    run("check", "false.py", "--effort", "quick")
    [witness] = Path("tristable-out/witnesses").glob("*.json")
    assert replay(witness, ["false.py", "true.py"]).complete


@pytest.mark.parametrize(
    "options, words",
    [
        ([], "does this 3GSM instance with n = 2 have a stable marriage? (weak stability"),
        (["--size", 3], "have a stable submarriage of size 3?"),
        (["--size", "any", "--count"], "how many stable submarriages of any size"),
        (["--maximize", "size"], "how large can a stable submarriage"),
        (["--maximize", "stability"], "how few triples can block a marriage"),
        (["--stability", "super", "--blockers", "anyone"], "super stability; blockers: anyone"),
    ],
)
def test_replay_states_the_question(appendix_b, options, words):
    run("solve", appendix_b, *options, "--witness", "w.json")
    assert words in run("replay", "w.json").stdout.splitlines()[1]
    assert words in run_json("replay", "w.json")["witnesses"][0]["question"]


def test_replay_states_a_question_about_3dm():
    run("solve", "-", "--witness", "w.json", stdin="2 2\n0 1 1\n0 0 1\n")
    assert replay("w.json").question == (
        "how large can a matching of this 3DM instance with m = 2 be?"
    )


@pytest.mark.parametrize("where", ["the proof", "the claim"])
def test_a_lack_of_memory_says_nothing_about_a_witness(where, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    witness = STORED / "lemma-a.1-each.json"
    if where == "the proof":
        monkeypatch.setattr(evidence, "flaw_in", exhausted)
    else:
        Path("mine.py").write_text(HUNGRY)
        document = stored("found") | {"claim": "hungry", "origin": {"file": "", "sha256": ""}}
        del document["families"]
        verdict(document)
        witness = "changed.json"
    files = [str(file) for file in Path().glob("*.py")]
    with pytest.raises(Undecided, match="memory"):
        replay(witness, files)
    result = run("replay", witness, *files)
    assert (result.exit_code, result.stdout) == (3, "") and "memory ran out" in result.stderr


HUNGRY = """
from tristable import claim, profiles

@claim("hungry", over=profiles(n=4))
def hungry(instance):
    raise MemoryError
"""


def test_exported_proofs_satisfy_another_checker():
    run("search", "instability", "--n", 2, "--witness", "none.json")
    witnesses = [*(STORED / f"{n}.json" for n in ("none", "found", "lemma-3.4-2")), "none.json"]
    result = run_json("replay", *witnesses, CASES / "false-none.json", "--export", "a/b", code=1)
    accepted = {
        file.stem: dratify.check_proof(
            dratify.parse_dimacs(file.read_text()),
            file.with_suffix(".drat").read_text(),
            check_rat=False,
        ).ok
        for file in Path("a/b").glob("*.cnf")
    }
    assert accepted == {"none": True, "none-2": True, "lemma-3.4-2": True, "false-none": False}
    listed = [name for each in result["witnesses"] for name in each["exported"]]
    assert sorted(listed) == sorted(map(str, Path("a/b").iterdir()))
    assert "folder" in refusal("replay", "none.json", "--export", "none.json")


@pytest.mark.parametrize("seed", range(6))
def test_every_answer_about_3dm_has_evidence(seed):
    save(small_three_dm(seed), "edges")
    for question in QUESTIONS:
        assert run("solve", "edges", *question, "--witness", "w.json").exit_code in (0, 1)
        assert replay("w.json").complete


def test_answers_of_the_fast_routes_have_evidence():
    for instance in (generate("unsolvable", 10), generate("class-table", 12)):
        save(instance, "instance.json")
        run("solve", "instance.json", "--witness", "w.json")
        assert replay("w.json").complete


@pytest.mark.parametrize("file", sorted(STORED.glob("*.json")), ids=lambda file: file.stem)
def test_witnesses_of_format_1_stay_valid(file):
    assert replay(file).complete


def test_the_plain_encoding_is_frozen():
    """If this fails, stored proofs no longer fit. Undo the change, or add a new version beside."""
    expected = json.loads((STORED.parent / "plain-1-digests.json").read_text())
    assert len(expected) == 24
    assert {text: digest_of(text) for text in expected} == expected


@pytest.mark.parametrize("claim", ["three-quarters", "lemma-c.1"])
@pytest.mark.parametrize("instance", [with_spares(4), valued(3, players=3)], ids=repr)
def test_a_claim_on_profiles_speaks_of_no_spare_players_or_valuations(claim, instance):
    """With five players n is still 1, and the bound of three-quarters for that n is exceeded."""
    assert instance.is_strict and instance.is_complete
    witness = {"format": "tristable/1", "kind": "witness", "claim": claim}
    witness["instance"] = json.loads(dumps(instance, format="json"))
    assert "does not speak about" in verdict(witness)


def test_a_changed_preference_is_rejected():
    witness = stored("theorem-3.3-construction")
    witness["instance"]["preferences"]["a1"].reverse()
    assert "not the one" in verdict(witness, unsealed=False)
    assert "does not speak about" in verdict(witness)
    none = stored("none")
    none["instance"]["preferences"]["d1"].reverse()
    assert "does not refute" in verdict(none)


def test_an_embedding_is_rebuilt_from_its_source():
    witness = stored("lemma-3.4-2")
    witness["source"]["edges"].append([1, 1, 1])
    assert verdict(witness)


@pytest.mark.parametrize("name", ["theorem-3.3-construction", "lemma-3.4-2", "found", "optimal"])
def test_a_changed_marriage_is_rejected(name):
    witness = stored(name)
    families = witness["families"]
    assert verdict(witness) is None
    assert verdict(witness | {"families": families[1:]})
    assert verdict(witness | {"families": [families[0]] * len(families)})
    shifted = [[a, b, families[i - 1][2]] for i, (a, b, _) in enumerate(families)]
    assert verdict(witness | {"families": shifted})


@pytest.mark.parametrize(
    "other", ["lemma-4.1", "lemma-3.4-2", "theorem-3.2-class-table", "theorem-3.3", "nonsense"]
)
def test_a_changed_claim_is_rejected(other):
    assert verdict(stored("theorem-3.3-construction") | {"claim": other})
    assert verdict(stored("found") | {"claim": other})


def test_the_result_of_a_search_passes_for_no_other_claim():
    run("search", "unsolvable", "--n", 2, "--witness", "search.json")
    witness = json.loads(Path("search.json").read_text())
    assert verdict(witness) is None and verdict(witness | {"claim": "lemma-4.1"})


def test_a_changed_answer_is_rejected():
    none, found, count = stored("none"), stored("found"), stored("count")
    assert verdict(none | {"status": "found"})
    assert verdict(none | {"question": none["question"] | {"size": 1}})
    assert "missing" in verdict(none | {"proof": None})
    assert verdict(found | {"status": "optimal"})
    assert verdict(count | {"count": count["count"] + 1})
    assert verdict(count | {"count": count["count"] - 1, "marriages": count["marriages"][:-1]})


def test_a_changed_proof_is_rejected():
    witness = stored("hard-none")
    file = Path(witness["proof"]["file"])
    steps = file.read_text().splitlines()
    for damage in (steps[len(steps) // 2 :], [*steps[:3], "0"], [], ["0"], ["what"], ["99 0", "0"]):
        file.write_text(text := "".join(f"{step}\n" for step in damage))
        assert "not the one" in verdict(witness)
        resealed = witness["proof"] | {"sha256": hashlib.sha256(text.encode()).hexdigest()}
        assert "the proof" in verdict(witness | {"proof": resealed})
    file.unlink()
    assert "missing" in verdict(witness)


def test_a_proof_does_not_fit_a_satisfiable_formula():
    unsolvable, solvable = (encode(generate("class-table", n), Goal(n, n)).formula for n in (2, 4))
    with pytest.raises(Invalid):
        require_refutation(solvable, refute(unsolvable))
    assert refute(solvable) is None


def test_nothing_outside_the_folder_is_read():
    witness = stored("none")
    Path("link.drat").symlink_to(STORED / witness["proof"]["file"])
    for name in (str(STORED / witness["proof"]["file"]), "../proof.drat", "link.drat"):
        assert "not in the folder" in verdict(
            witness | {"proof": witness["proof"] | {"file": name}}
        )


def test_no_code_of_a_witness_runs():
    Path("trap.py").write_text("open('sprung', 'w')")
    assert (
        verdict(stored("found") | {"claim": "x", "origin": {"file": "trap.py", "sha256": ""}})
        is None
    )
    assert not replay("changed.json").complete and not Path("sprung").exists()


def test_newer_formats_are_refused_and_not_called_invalid():
    witness = stored("none")
    for change in (
        {"format": "tristable/2"},
        {"proof": witness["proof"] | {"encoding": "plain/9"}},
    ):
        Path("new.json").write_text(json.dumps(witness | change))
        assert "upgrade" in refusal("replay", "new.json")


def test_one_invalid_witness_among_several_gives_exit_1():
    verdict(stored("found") | {"families": []})
    result = run_json("replay", STORED / "found.json", "changed.json", code=1)
    assert [each["valid"] for each in result["witnesses"]] == [True, False] and not result["valid"]


JUNK = st.sampled_from(
    [None, -1, 10**20, True, "", "x", [], [[]], [[[]]], [[1, 2, 3]], {}, {"a": 1}]
)


@settings(max_examples=150)
@given(st.sampled_from(["none", "count", "optimal", "lemma-a.1-each"]), JUNK, st.data())
def test_no_damage_makes_replay_crash(name, junk, data):
    document = place = stored(name)
    while True:
        key = data.draw(st.sampled_from(sorted(place) if isinstance(place, dict) else [0]))
        if not (isinstance(place[key], dict | list) and place[key] and data.draw(st.booleans())):
            break
        place = place[key]
    place[key] = junk
    try:
        assert isinstance(verdict(document), str | None)
    except InputError as error:
        assert error.file == "changed.json"
