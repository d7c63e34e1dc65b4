"""Witnesses: every decided answer has one, and no change to one gets past replay."""

import hashlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from command_line import refusal, run, run_json
from digests import digest_of
from samples import NOTIONS, small_instance, small_three_dm
from tristable import InputError, generate, replay, save
from tristable_encodings.engines.session import refutation
from tristable_encodings.evidence import Invalid, require_refutation
from tristable_encodings.plain.encoding import encode
from tristable_model.questions import Goal

STORED = Path(__file__).parent / "stored" / "witnesses"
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


@pytest.mark.parametrize("seed", range(6))
def test_every_answer_about_3dm_has_evidence(seed):
    save(small_three_dm(seed), "edges")
    for question in QUESTIONS:
        assert run("solve", "edges", *question, "--witness", "w.json").exit_code in (0, 1)
        assert replay("w.json").complete


def test_answers_of_the_fast_routes_have_evidence_about_the_plain_formula():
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
    assert verdict(none | {"question": {"size": 1}})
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
        require_refutation(solvable, refutation(unsolvable))
    assert refutation(solvable) is None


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
