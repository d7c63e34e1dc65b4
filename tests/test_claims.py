"""The property suite itself, and its witnesses."""

import re
from pathlib import Path

import pytest

from brute_force import Profile
from command_line import run_json
from samples import SHARED, needs_shared
from tristable import Cnf, ThreeDM, generate, replay
from tristable_properties.cases import Case
from tristable_properties.catalogue import built_in, select
from tristable_properties.ledger import run_all

CHECKABLE = [name for name, claim in built_in().items() if claim.body]


@pytest.mark.parametrize("name", CHECKABLE)
def test_each_claim_gets_its_expected_verdict(name):
    [outcome] = run_all(select([name]), "quick", Path("out"))
    assert (outcome.verdict, outcome.cases > 0) == (outcome.expected, True), outcome.message
    if outcome.verdict == "refuted" or built_in()[name].exists:
        assert replay(outcome.witness_path).complete


@pytest.mark.parametrize(
    "name, n",
    [
        ("theorem-3.3-construction", 4),
        ("lemma-3.4-2", 12),
        ("theorem-3.2-class-table", 4),
        ("theorem-3.2-gap", 12),
    ],
)
def test_the_central_witnesses_are_strict_and_stable_by_brute_force(name, n):
    [outcome] = run_all(select([name]), "quick")
    case = outcome.witness.case
    assert case.instance.n == len(case.families) == n
    assert all(len(tier) == 1 for tiers in case.instance.preferences.values() for tier in tiers)
    assert case.instance.is_strict and not Profile(case.instance).blocking(case.families)


@pytest.mark.parametrize("name", CHECKABLE)
def test_no_claim_speaks_about_just_anything(name):
    short = generate("uniform", 40, length=0, unlisted="unacceptable")
    crowded = ThreeDM(1, ((0, 0, 0),) * 4)
    for stranger in (None, "text", short, crowded, Cnf(1, ((1, 1),)), Case(short, ())):
        assert built_in()[name].covers(stranger) is False


def test_hardness_theorems_show_the_refuted_steps_below_them():
    names = ["theorem-1.1", "theorem-2.2", "theorem-3.3", "appendix-b-step-6", "appendix-b-step-2"]
    rows = run_json("check", *names, "--effort", "quick")["claims"]
    assert [row["verdict"] for row in rows[:3]] == ["not-checkable"] * 3
    steps = ["appendix-b-step-2", "appendix-b-step-6"]
    assert [row["refuted_steps"] for row in rows[:3]] == [steps, [], steps]


def test_every_step_that_a_claim_rests_on_exists():
    assert {step for claim in built_in().values() for step in claim.rests_on} <= built_in().keys()


def test_claims_side_by_side_give_the_same_ledger():
    names = ["lemma-4.1", "heredity", "theorem-3.3-construction", "amsm-prefix-unstable"]
    alone, together = (run_all(select(names), "quick", jobs=jobs) for jobs in (1, 2))
    assert [(o.verdict, o.cases, o.closest) for o in alone] == [
        (o.verdict, o.cases, o.closest) for o in together
    ]


@needs_shared
def test_every_listed_claim_has_a_row():
    listed = re.findall(r"^\| `([a-z0-9.-]+)` \|", (SHARED.parent / "claims.md").read_text(), re.M)
    assert len(listed) > 30 and set(listed) <= built_in().keys()
