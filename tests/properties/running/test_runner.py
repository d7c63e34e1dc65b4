"""Verdicts, shrinking and old witnesses, on claims written as a user would write them."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st

from brute_force import Profile, matchings
from command_line import refusal, run, run_json
from tristable import (
    InputError,
    assume,
    at_least,
    claim,
    every,
    formulas,
    generate,
    is_consistent,
    load,
    profiles,
    search,
    solve,
    three_dm_instances,
)
from tristable_encodings.settings import using
from tristable_properties.running import runner
from tristable_properties.running.catalogue import built_in
from tristable_properties.running.runner import Plan, run_claim
from tristable_properties.running.trial import attempt_alone
from tristable_properties.witnesses.witness import Witness

SOLVABLE = """\
from tristable import claim, profiles, solve

@claim(over=profiles(n=(2, 3)))
def every_profile_is_solvable(instance):
    print("noise")
    assert solve(instance).status == "found"
"""


def outcome_of(body, plan=None, **options):
    return run_claim(claim(**options)(body), plan or Plan("quick"))


def is_solvable(instance):
    assert solve(instance).status == "found"


def is_small(number):
    assert number < 5


def test_sampling_never_proves_and_exhausting_does():
    assert outcome_of(is_small, over=st.integers(0, 3)).verdict == "held"
    assert outcome_of(is_small, over=every(range(4))).verdict == "proved"
    assert outcome_of(is_small, over=[every(range(4)), st.just(1)]).verdict == "held"


def test_a_counterexample_is_shrunk():
    outcome = outcome_of(is_small, over=st.integers(0, 10**6))
    assert (outcome.verdict, outcome.witness.case) == ("refuted", 5)


@pytest.mark.parametrize("give_up", [assume, hypothesis.assume])
@pytest.mark.parametrize("over", [st.integers(), every([1, 2]), st.nothing(), every([])])
def test_a_hypothesis_that_is_never_met_is_vacuous(give_up, over):
    def never(_):
        give_up(False)

    assert outcome_of(never, over=over).verdict == "vacuous"


def test_cases_that_only_look_alike_are_all_tried():
    def has_no_minus_sign(number):
        assert "-" not in str(number)

    def has_no_one(array):
        assert not array.any()

    arrays = [np.zeros(5000), np.eye(5000, 1, -2500).ravel()]
    assert outcome_of(has_no_minus_sign, over=every([0.0, -0.0])).verdict == "refuted"
    assert outcome_of(has_no_one, over=every(arrays)).verdict == "refuted"


def test_the_witness_is_the_case_before_the_claim_changed_it():
    def pops(numbers):
        assert numbers.pop() < 5

    assert outcome_of(pops, over=st.lists(st.integers(), min_size=1)).witness.case == [5]


def test_an_existence_claim_needs_an_example():
    assert outcome_of(is_small, over=st.integers(0, 9), exists=True).verdict == "proved"
    assert outcome_of(is_small, over=st.integers(5, 9), exists=True).verdict == "unknown"
    assert outcome_of(is_small, over=every([5, 6]), exists=True).verdict == "refuted"


@pytest.mark.parametrize(
    "body, over, cause",
    [
        (lambda x: 1 / 0, st.integers(), "ZeroDivisionError"),
        (lambda x: x > 0, st.integers(), "must assert"),
        (lambda x: sys.exit(0), every([1]), "SystemExit"),
        (lambda x: at_least(0.5, 0), every([1]), "exact"),
        (lambda x: assume(solve(x)), profiles(), "neither true nor false"),
        (lambda x: None, st.integers().map(lambda x: x.missing), "AttributeError"),
    ],
)
def test_a_fault_in_the_claim_is_an_error_and_no_refutation(body, over, cause):
    outcome = outcome_of(body, over=over)
    assert (outcome.verdict, outcome.witness) == ("error", None) and cause in outcome.message


@pytest.mark.parametrize("kind", ["3gsm", "cyclic"])
def test_a_claim_that_fails_only_at_first_sight_is_an_error(kind):
    seen = set()

    def flaky(instance):
        is_new = instance not in seen
        seen.add(instance)
        assert not is_new

    outcome = outcome_of(flaky, over=profiles(n=(3, 4), kind=kind))
    assert outcome.verdict == "error" and "the same thing twice" in outcome.message


def test_an_error_on_a_simpler_case_is_a_warning():
    def is_tiny(instance):
        assert 1 / (instance.n - 1) > 1

    large = Plan("quick", earlier=Witness("is_tiny", generate("uniform", 3)))
    outcome = outcome_of(is_tiny, large, over=profiles(n=(1, 3)))
    assert (outcome.verdict, outcome.witness.case.n) == ("refuted", 2)
    [warning] = outcome.warnings
    assert warning.endswith("after its witness was found: ZeroDivisionError: division by zero")


@pytest.mark.parametrize("is_flaky", [False, True])
def test_a_crash_in_shrinking_is_not_hidden_and_hides_nothing(is_flaky, monkeypatch):
    seen = set()

    def false(instance):
        was_seen = instance in seen
        seen.add(instance)
        assert was_seen and is_flaky

    monkeypatch.setattr(runner, "simplify", lambda *_: {}["oops"])
    outcome = outcome_of(false, over=profiles(n=1))
    assert outcome.verdict == ("error" if is_flaky else "refuted")
    assert "KeyError: 'oops'" in outcome.warnings[0]


@pytest.mark.parametrize("name", [c.id for c in built_in().values() if c.expected == "refuted"])
def test_no_refuted_built_in_claim_hides_an_error(name):
    outcome = run_claim(built_in()[name], Plan("quick"))
    assert (outcome.verdict, outcome.findings.error, outcome.warnings) == ("refuted", None, ())


def test_a_built_in_claim_is_checked_for_flakiness(monkeypatch):
    def passing(claim, case, *_, searched=False):
        trial = attempt_alone(claim, case, *_, searched=searched)
        return replace(trial, result="passed") if searched else trial

    monkeypatch.setattr(runner, "attempt_alone", passing)
    assert run_claim(built_in()["theorem-3.3-construction"], Plan("quick")).verdict == "error"


def test_a_traceback_is_kept_under_a_folder_named_as_a_library():
    Path("hypothesis").mkdir()
    Path("hypothesis/mine.py").write_text(SOLVABLE.replace('print("noise")', "profiles(n=-1)"))
    assert 'mine.py", line 5' in run("check", "hypothesis/mine.py").stderr


def test_an_undecided_solve_is_neither_a_refutation_nor_a_pass():
    def asserting(instance):
        assert solve(instance, timeout=0).status == "found"

    def swallowing(instance):
        with pytest.raises(Exception, match="time"):
            solve(instance, timeout=0)

    for body in (asserting, swallowing):
        assert outcome_of(body, over=profiles(n=3)).verdict == "unknown"


@pytest.mark.parametrize("expected", ["none", "unknown"])
def test_an_undecided_search_settles_nothing_either(expected):
    def asserting(n):
        assert search("unsolvable", n, kind="cyclic", timeout=0).status == expected

    assert outcome_of(asserting, over=every([4])).verdict == "unknown"


def test_replay_runs_no_search_and_says_so():
    body = "def solvable(n):\n    assert search('unsolvable', n).status == 'none'\n"
    Path("mine.py").write_text(f"from tristable import *\n@claim(over=every([2]))\n{body}")
    [row] = run_json("check", "mine.py", code=1)["claims"]
    [result] = run_json("replay", row["witness"], "mine.py", "--strict", code=3)["witnesses"]
    assert not result["checked"] and "asks a solver" in result["unchecked"][0]


def test_an_endless_claim_is_cut_off():
    def endless(_):
        while True:
            pass

    with using(timeout=0.2):
        assert outcome_of(endless, over=st.integers()).verdict == "unknown"


def test_the_smallest_slack_is_recorded_exactly():
    outcome = outcome_of(lambda x: at_least(x, Fraction(1, 3), "x"), over=every([4, 2, 9]))
    assert outcome.smallest_slacks["x"].slack == Fraction(5, 3)


@pytest.mark.parametrize("seed", range(3))
def test_shrinking_removes_players(seed):
    large = Witness("is_solvable", generate("unsolvable", 5, seed=seed))
    with using(seed=seed):
        outcome = outcome_of(is_solvable, Plan(earlier=large), over=profiles(n=(2, 5)))
    instance = outcome.witness.case
    assert (outcome.cases, instance.n, instance.is_strict) == (1, 2, True)
    assert all(len(s) < 2 for s in Profile(instance).stable())


def test_an_old_witness_outside_the_domain_is_not_used():
    old = Plan("quick", earlier=Witness("is_solvable", generate("unsolvable", 2)))
    for over in (profiles(n=1), profiles(n=2, master_list=True), profiles(n=2, kind="cyclic")):
        assert outcome_of(is_solvable, old, over=over).verdict == "held"
    solvable = profiles(n=2).filter(lambda instance: solve(instance).status == "found")
    assert outcome_of(is_solvable, old, over=solvable).verdict == "held"


DOMAINS = [
    profiles(n=(0, 4)),
    profiles(n=(1, 3), kind="3psa"),
    profiles(n=(0, 4), kind="cyclic"),
    profiles(n=(1, 3), kind="cyclic", ties=True, short_lists=True),
    profiles(n=(1, 3), consistent=True),
    profiles(n=(1, 3), kind="3psa", consistent=True),
    profiles(n=(1, 3), master_list=True),
    profiles(n=(1, 3), kind="3psa", master_list=True),
    profiles(n=(1, 4), ties=True),
    profiles(n=(1, 4), short_lists=True),
    profiles(n=(1, 4), short_lists=True, unlisted="last"),
    three_dm_instances(m=(0, 4)),
    formulas((1, 12)),
]


@pytest.mark.parametrize("domain", DOMAINS, ids=repr)
@hypothesis.settings(max_examples=30)
@hypothesis.given(data=st.data())
def test_strategies_stay_in_their_domains(domain, data):
    assert domain.admits(data.draw(domain))


@hypothesis.settings(max_examples=40)
@hypothesis.given(data=st.data(), deficit=st.integers(0, 3))
def test_the_deficit_is_the_one_asked_for(data, deficit):
    problem = data.draw(three_dm_instances(m=(1, 4), deficit=deficit))
    assert max(map(len, matchings(problem))) == problem.m - deficit


@hypothesis.settings(max_examples=10)
@hypothesis.given(profiles(n=3, consistent=True))
def test_consistent_profiles_are_consistent(instance):
    assert is_consistent(instance) and Profile(instance).is_consistent()


@pytest.mark.parametrize(
    "declare",
    [
        lambda: profiles(n=(3, 2)),
        lambda: profiles(n=100_000),
        lambda: profiles(consistent=True, ties=True),
        lambda: claim(over=[1, 2]),
        lambda: claim(over=profiles(), expected="maybe"),
        lambda: every(range),
    ],
)
def test_bad_declarations_are_refused(declare):
    with pytest.raises(InputError):
        declare()


def test_a_users_file_under_check_and_replay():
    Path("mine.py").write_text(SOLVABLE)
    [row] = run_json("check", "mine.py", code=1)["claims"]
    assert (row["id"], row["verdict"]) == ("every_profile_is_solvable", "refuted")
    assert load(row["witness"]).n == 2
    assert run_json("replay", row["witness"], "mine.py", "--strict")["complete"]
    alone = run_json("replay", row["witness"])
    assert (alone["valid"], alone["complete"]) == (True, False)
    assert "give its file, 'mine.py'" in run("replay", row["witness"]).stdout
    assert run("replay", row["witness"], "--strict").exit_code == 3


def test_a_refutation_that_is_expected_passes_and_one_that_vanishes_fails():
    Path("a.py").write_text(SOLVABLE.replace("3)))", "3)), expected='refuted')"))
    Path("b.py").write_text(SOLVABLE.replace("(2, 3)))", "1), expected='refuted')"))
    assert [run("check", name).exit_code for name in ("a.py", "b.py")] == [0, 1]


def test_a_users_error_has_its_traceback_and_exit_2():
    Path("mine.py").write_text(SOLVABLE.replace('print("noise")', "instance.size"))
    result = run("check", "mine.py")
    assert result.exit_code == 2 and 'File "mine.py", line 5' in result.stderr
    Path("empty.py").write_text("x = 1")
    assert "no claim" in refusal("check", "empty.py")
    assert "did you mean 'lemma-4.1'" in refusal("check", "lemma-41")


def test_a_users_file_under_pytest():
    holds = "\n@claim(over=profiles(n=1))\ndef holds(instance):\n    assert instance.n == 1\n"
    broken = "\n@claim(over=profiles(n=1))\ndef broken(instance):\n    instance.size\n"
    Path("mine.py").write_text(SOLVABLE + holds + broken)
    result = subprocess.run([sys.executable, "-m", "pytest", "-q", "mine.py"], capture_output=True)
    assert b"1 failed, 1 passed, 1 error" in result.stdout
    assert run("replay", "tristable-out/witnesses/every_profile_is_solvable.json").exit_code == 0


def test_the_plugin_costs_other_projects_nothing():
    loaded = "{'numpy', 'tristable_model', 'tristable_properties'} & sys.modules.keys()"
    body = f"assert 'tristable.pytest_plugin' in sys.modules and not {loaded}"
    Path("test_other.py").write_text(f"import sys\ndef test_imports():\n    {body}\n")
    assert subprocess.run([sys.executable, "-m", "pytest", "-q"]).returncode == 0
