"""`@conjecture`, as a user meets it."""

import json
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

from brute_force import Profile
from command_line import run, run_json
from grids import IS_FULL
from samples import TESTS
from tristable import (
    InputError,
    any_of,
    check,
    claim,
    conjecture,
    count_of,
    profiles,
    replay,
    solve,
)
from tristable_encodings.evidence.answers import Proof
from tristable_properties.witnesses.witness import load_witness, save_witness

FILE = """\
from tristable import conjecture

@conjecture(n=(2, 3), kind="cyclic")
def true(p):
    return p.has_stable_marriage()

@conjecture(n=(2, 3), kind="cyclic", expected="refuted")
def false(p):
    return p.has_stable_marriage(stability="strong")
"""


def result_of(body, **options):
    [result] = check(conjecture(**{"n": 2} | options)(body))
    return result


def women_share_a_list(p):
    first, *others = p.groups[0]
    for woman in others:
        for x, y in combinations(p.options(first), 2):
            yield p.prefers(woman, x, y) == p.prefers(first, x, y)


@pytest.mark.parametrize("engine", ["z3", "cadical", "kissat"])
def test_each_engine_proves_and_refutes_with_evidence(engine):
    Path("mine.py").write_text(FILE)
    true, false = run_json("check", "mine.py", "--engine", engine, "--jobs", 1)["claims"]
    assert (true["verdict"], false["verdict"]) == ("proved", "refuted")
    assert "n = 3" in false["message"] and "proved for n = 2" in false["message"]
    assert run_json("replay", true["witness"], false["witness"], "mine.py")["complete"]
    assert not replay(true["witness"]).complete
    counterexample = load_witness(false["witness"]).case
    assert all(len(each) < 3 for each in Profile(counterexample).stable(stability="strong"))


def test_pytest_runs_conjectures():
    Path("mine.py").write_text(FILE.replace(', expected="refuted"', ""))
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "mine.py"]
    output = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert "1 failed, 1 passed" in output and "a1: b" in output


@pytest.mark.parametrize("kind", ["3gsm", "3psa", "cyclic"])
@pytest.mark.parametrize("traits", [{"ties": True}, {"short_lists": True}], ids=str)
def test_a_counterexample_is_one_for_solve_too(kind, traits):
    result = result_of(lambda p: p.has_stable_marriage(stability="super"), kind=kind, **traits)
    assert result.verdict == "refuted" and result.case.kind == kind
    assert solve(result.case, stability="super").status == "none"


def test_a_counterexample_is_as_plain_as_the_domain_allows():
    result = result_of(lambda p: p.prefers("b2", "d1", "d2"), n=3, kind="cyclic")
    lists = {x: [tier[0][0] for tier in own] for x, own in result.case.preferences.items()}
    assert lists.pop("b2") == ["d2", "d1", "d3"]
    assert all(each == sorted(each) for each in lists.values())


def test_an_empty_domain_is_vacuous_and_an_empty_size_is_named():
    def circular(p):
        b = p.groups[1]
        return p.prefers("a1", b[0], b[1]) & p.prefers("a1", b[1], b[-1])

    assert (
        result_of(lambda p: ~p.has_stable_marriage(), kind="cyclic", where=circular).verdict
        == "vacuous"
    )
    some = result_of(lambda p: p.has_stable_marriage(), n=(2, 3), kind="cyclic", where=circular)
    assert some.verdict == "proved" and "no profile meets the hypothesis at n = 2" in some.scope


def test_out_of_time_is_unknown_with_the_sizes_that_were_proved():
    def body(p):
        while p.n == 3:
            pass
        return p.has_stable_marriage()

    [result] = check(conjecture(n=(1, 3), kind="cyclic")(body), timeout=4 if IS_FULL else 2)
    assert (result.verdict, result.witness) == ("unknown", None)
    assert "proved for n = 1, 2" in result.message


def asserting(p):
    assert p.has_stable_marriage()


@pytest.mark.parametrize(
    "body, mend",
    [
        (lambda p: True if p.has_stable_marriage() else None, "a.implies(b)"),
        (lambda p: p.has_stable_marriage() and True, "a & b"),
        (lambda p: not p.has_stable_marriage(), "~a"),
        (lambda p: any(p.is_stable(m) for m in p.marriages()), "any_of"),
        (asserting, "yield a"),
        (lambda p: None, "returns nothing"),
        (lambda p: ~True, "write `not`"),
        (lambda p: sum(map(p.is_stable, p.marriages())) > 1, "count_of"),
        (lambda p: count_of(map(p.is_stable, p.marriages())), "compare it"),
        (lambda p: p.accepts("x9", ("b1", "d1")), "the players are a1 a2"),
        (lambda p: p.prefers("a1", "b1", "b2"), "p.options('a1')"),
        (lambda p: p.is_stable([p.triples[0], p.triples[1]]), "overlap"),
        (lambda p: p.has_stable_marriage(stability="firm"), "weak"),
        (lambda p: solve(p).status == "found", "unknown profile p"),
    ],
)
def test_a_slip_is_an_error_that_says_what_to_write(body, mend):
    result = result_of(body)
    assert result.verdict == "error" and mend in result.message


@pytest.mark.filterwarnings("ignore:.*depends on the profile")
def test_a_body_that_yields_nothing_gets_a_warning():
    with pytest.warns(UserWarning, match="yields no condition"):
        result_of(lambda p: (True for _ in ()))


@pytest.mark.filterwarnings("ignore:.*depends on the profile")
def test_a_body_that_changes_its_mind_gets_no_verdict():
    calls = iter(range(99))
    assert result_of(lambda p: next(calls) > 0).verdict == "error"


def test_a_size_that_cannot_fit_is_refused_before_any_is_tried():
    result = result_of(lambda p: p.has_stable_marriage(), n=(2, 9), kind="cyclic")
    assert (result.verdict, result.cases) == ("error", 0) and "the limit is" in result.message
    with pytest.raises(InputError, match="the limit is"):
        conjecture(n=40)


def test_only_code_that_crashed_is_blamed(tmp_path):
    (file := tmp_path / "mine.py").write_text(
        "from tristable import conjecture\n"
        "conjecture('large', n=7, kind='cyclic')(lambda p: p.has_stable_marriage())\n"
        "conjecture('broken', n=2)(lambda p: 1 / 0)\n"
    )
    large, broken = (run("check", file, name, "--out", tmp_path) for name in ("large", "broken"))
    assert large.exit_code == broken.exit_code == 2
    assert "the limit is 120,000,000" in large.stdout and "own code" not in large.output
    assert "own code failed" in broken.stdout and "ZeroDivisionError" in broken.stderr


def test_a_formula_that_outgrows_the_limit_while_built_is_no_crash(monkeypatch):
    monkeypatch.setattr("tristable_encodings.logic.circuit.MOST_LITERALS", 100)
    result = result_of(lambda p: p.has_stable_marriage(), n=3)
    assert result.verdict == "error" and result.message.startswith("the first part of the formula")


def test_one_domain_serves_sampling_and_shrinking_too():
    seen = []

    @claim(over=profiles((2, 4), kind="cyclic", where=women_share_a_list), cases=30)
    def small(instance):
        seen.append(instance)
        assert instance.n < 3

    [result] = check(small)
    assert (result.verdict, result.case.n) == ("refuted", 3)
    assert all(len({str(each.preferences[a]) for a in each.groups[0]}) == 1 for each in seen)


def test_the_two_kinds_of_where_are_not_confused():
    [result] = check(claim(over=profiles(2), where=women_share_a_list)(lambda _: None))
    assert result.verdict == "error" and "profiles(where=...)" in result.message
    result = result_of(lambda p: True, where=lambda instance: instance.is_strict)
    assert result.verdict == "error" and "@claim(where=...)" in result.message


def test_a_notion_of_ones_own_is_a_function_of_prefers():
    def is_stable(p, marriage):
        held = {player: family for family in marriage for player in family}
        gains = ([p.prefers(x, t, held[x]) for x in t] for t in p.triples)
        return ~any_of(a & b & c for a, b, c in gains)

    def agrees(p):
        return (is_stable(p, each) == p.is_stable(each) for each in p.marriages())

    assert result_of(agrees, ties=True).verdict == "proved"


def test_no_forged_theorem_replays():
    Path("mine.py").write_text(FILE)
    true, false = (load_witness(each.witness) for each in check("mine.py", out="out"))
    small, large = true.proofs[2], true.proofs[3]
    for forged, problem in [
        (replace(true, claim="false"), "does not refute"),
        (replace(true, proofs={2: small}), "n = 3 is missing"),
        (replace(true, proofs={2: small, 3: small}), "does not refute"),
        (replace(true, proofs={2: small, 3: Proof("0\n", large.encoding)}), "does not refute"),
        (replace(true, proofs={2: small, 3: large, 4: large}), "does not speak about n = 4"),
        (replace(true, claim="lemma-4.1", origin=None), "no conjecture"),
        (replace(false, claim="true"), "holds on the case"),
    ]:
        save_witness(forged, Path("forged.json"))
        assert problem in replay("forged.json", ["mine.py"]).problem
    empty = json.loads(Path("out/witnesses/true.json").read_text()) | {"proofs": []}
    Path("forged.json").write_text(json.dumps(empty))
    assert not replay("forged.json", ["mine.py"]).valid


def test_a_stored_theorem_and_a_stored_log_of_cubes_replay():
    folder = TESTS / "stored" / "conjectures-1"
    assert replay(folder / "theorem.json", [folder / "theorem.py"]).complete
    for name in ("witnesses/theorem.json", "logs/theorem.jsonl"):
        assert replay(folder / "campaign" / name, [folder / "theorem.py"]).valid


ROOMMATES = """\
from itertools import permutations
from tristable import conjecture

def from_valuations(p):
    def worth(x, pair):
        return sum(p.unknown("value", x, y, between=(0, 2)) for y in pair)
    for x in p.names:
        for one, other in permutations(p.options(x), 2):
            yield p.prefers(x, one, other) == (worth(x, one) > worth(x, other))

@conjecture(n=2, kind="3psa", ties=True, where=from_valuations, expected="refuted")
def solvable(p):
    return p.has_stable_marriage()
"""


def test_six_roommates_with_additive_valuations_have_no_stable_matching():
    Path("mine.py").write_text(ROOMMATES)
    [result] = check("mine.py", out="out")
    names, value = result.case.names, result.unknowns
    assert (result.verdict, result.warnings, len(names), len(value)) == ("refuted", [], 6, 30)

    def worth(x, room):
        return sum(value["value", x, y] for y in room if y != x)

    for room in combinations(names, 3):
        home = {x: room if x in room else set(names) - set(room) for x in names}
        rooms = combinations(names, 3)
        assert any(all(worth(x, new) > worth(x, home[x]) for x in new) for new in rooms)
    assert replay(result.witness, ["mine.py"]).complete
    witness = load_witness(result.witness)
    for forged in ({}, dict.fromkeys(value, 0), {key: v + 3 for key, v in value.items()}):
        save_witness(replace(witness, unknowns=forged), Path("forged.json"))
        assert not replay("forged.json", ["mine.py"]).valid


def test_a_stored_theorem_and_counterexample_with_unknowns_replay():
    folder = TESTS / "stored" / "conjectures-2"
    for name in ("theorem", "counterexample", "example", "no_example"):
        assert replay(folder / f"{name}.json", [folder / "scores.py"]).complete


def test_an_unknown_that_only_the_body_names_takes_all_its_values():
    def body(p):
        return p.unknown("mood") | p.prefers("a1", "b2", "b1") | p.prefers("a2", "b1", "b2")

    assert result_of(body, kind="cyclic", where=women_share_a_list).verdict == "proved"
    assert result_of(body, kind="cyclic").unknowns == {("mood",): False}


@pytest.mark.parametrize(
    "body, mend",
    [
        (lambda p: p.unknown(["a1"]), "tuples and frozensets"),
        (lambda p: p.unknown("x", between=(2, 1)) > 0, "two integers"),
        (lambda p: p.unknown("x", between=range(2)) > 0, "two integers"),
        (lambda p: p.unknown("x") & (p.unknown("x", between=(0, 1)) > 0), "between=None and"),
    ],
)
def test_a_misused_unknown_is_an_error(body, mend):
    result = result_of(body)
    assert result.verdict == "error" and mend in result.message


def test_exists_gives_an_example_or_a_proof_for_each_size():
    Path("mine.py").write_text(
        "from tristable import conjecture\n"
        "for kind in '3gsm', 'cyclic':\n"
        "    conjecture(kind, n=(1, 2), kind=kind, exists=True)(lambda p: ~p.has_stable_marriage())"
    )
    some, none = check("mine.py", out="out")
    assert (some.verdict, some.as_expected) == ("proved", True)
    assert (none.verdict, none.as_expected, none.case) == ("refuted", False, None)
    assert all(len(each) < 2 for each in Profile(some.case).stable()) and some.case.n == 2
    assert all(replay(each.witness, ["mine.py"]).complete for each in (some, none))
    save_witness(replace(load_witness(none.witness), claim="3gsm"), Path("forged.json"))
    assert not replay("forged.json", ["mine.py"]).valid
    Path("mine.py").write_text(Path("mine.py").read_text().replace("True", "False"))
    assert not any(replay(each.witness, ["mine.py"]).valid for each in (some, none))
