"""The property suite itself, and its witnesses."""

import re
from fractions import Fraction
from pathlib import Path

import pytest
from pysat.solvers import Solver

from brute_force import Profile
from command_line import run_json
from grids import IS_FULL
from samples import SHARED
from tristable import Cnf, ThreeDM, check, generate, replay
from tristable_model.algorithms.greedy import handshake_bound
from tristable_model.constructions.genderless import genderless, mixed_only
from tristable_model.roster import Roster
from tristable_properties.claims.ours.stable_sets import sharp_bound
from tristable_properties.claims.paper.greedy import genderless_bound, paper_bound
from tristable_properties.claims.vocabulary.quantities import stable_submarriages
from tristable_properties.claims.vocabulary.scopes import every_profile_below, profile_below
from tristable_properties.language.cases import Case
from tristable_properties.running.catalogue import built_in, select
from tristable_properties.running.ledger import run_all
from tristable_properties.search.quantities import MEASURES

LISTED = SHARED.parent / "claims.md"
CHECKABLE = [name for name, claim in built_in().items() if claim.body]
PROVABLE = [
    name
    for name, claim in built_in().items()
    if claim.body and claim.is_exhaustive and claim.expected == "holds" and not claim.exists
]
TRIVIAL_IF_SOLVABLE = {
    "theorem-3.1-equivalence": "unsolvable",
    "theorem-3.1-transfer": "unsolvable",
    "theorem-3.2-transfer": "unsolvable",
    "lemma-3.4-counting": "without a perfect matching",
    "repaired-exact": "without a perfect matching",
    "repaired-gap": "without a perfect matching",
    "lemma-a.1-some": "unsatisfiable",
    "lemma-a.2": "unsatisfiable",
    "corollary-a.3": "unsatisfiable",
    "corollary-a.5": "unsatisfiable",
    "fractional-exists": "not integral",
    "fractional-support": "not integral",
    "mss-half": "not integral",
    "mss-above-half": "not integral",
    "mss-three-sevenths": "not integral",
    "capped-blockers": "not integral",
    "capped-thresholds": "not integral",
}


@pytest.mark.parametrize("name", CHECKABLE)
def test_each_claim_gets_its_expected_verdict(name):
    [outcome] = run_all(select([name]), "normal" if IS_FULL else "quick", Path("out"))
    assert (outcome.verdict, outcome.cases > 0) == (outcome.expected, True), outcome.message
    assert not outcome.warnings
    if IS_FULL and outcome.verdict == "held":
        assert outcome.cases >= 100
    if name in TRIVIAL_IF_SOLVABLE:
        assert 3 * outcome.findings.shares[TRIVIAL_IF_SOLVABLE[name]] >= outcome.cases
    if outcome.verdict == "refuted" or built_in()[name].exists or outcome.is_conjecture:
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


@pytest.mark.parametrize(
    "quantity, kind, n, bound",
    [
        *(("stable-set", "3gsm", n, f(n)) for f in (paper_bound, sharp_bound) for n in (2, 3)),
        ("stable-set", "3gsm", 4, sharp_bound(4)),
        ("stable-set", "3psa", 2, genderless_bound(2)),
        ("amsm-ratio", "3gsm", 2, Fraction(4, 9)),
        ("amsm-ratio", "3gsm", 3, Fraction(4, 9)),
        ("amsm-ratio", "3psa", 2, Fraction(4, 9)),
    ],
)
def test_a_scope_by_sat_takes_a_search(quantity, kind, n, bound):
    clauses = list(profile_below(quantity, Roster.numbered(kind, n), bound).formula.clauses())
    with Solver("glucose4", bootstrap_with=clauses) as solver:
        solver.conf_budget(100)
        assert solver.solve_limited() is not True
        assert solver.accum_stats()["decisions"] > 1


@pytest.mark.parametrize("kind", ["3gsm", "3psa"])
@pytest.mark.parametrize("quantity", ["stable-set", "amsm-ratio"])
def test_a_scope_by_sat_finds_a_profile_below_a_false_bound(quantity, kind):
    bound = Fraction(MEASURES[quantity].of(generate("uniform", 2, kind=kind)))
    bound = bound + 1 if quantity == "stable-set" else Fraction(1)
    [found] = every_profile_below(quantity, lambda _: bound, kind, (2, 2, 2)).at("normal")
    assert found.is_strict and MEASURES[quantity].of(found) < bound


def test_the_handshake_gives_the_bounds_at_the_other_sizes():
    for n in range(1, 200):
        assert handshake_bound("3gsm", n) >= max(paper_bound(n), sharp_bound(n))
        assert handshake_bound("3psa", n) >= genderless_bound(n)
        for kind in ("3gsm", "3psa"):
            assert MEASURES["amsm-ratio"].argued(Roster.numbered(kind, n)) >= Fraction(4, 9)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", [lambda instance: instance, genderless, mixed_only])
def test_plain_code_lists_the_stable_submarriages(form, seed):
    instance = form(generate("opposed", 3, seed=seed, ties=0.3 * seed))
    listed = {each for size in (1, 2, 3) for each in stable_submarriages(instance, size)}
    assert listed == set(Profile(instance).stable()) - {()}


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
    assert [(o.verdict, o.cases, o.findings.closest) for o in alone] == [
        (o.verdict, o.cases, o.findings.closest) for o in together
    ]


@pytest.mark.skipif(not LISTED.exists(), reason="the list of claims is not in the repository")
def test_every_listed_claim_has_a_row():
    text = LISTED.read_text().partition("## Scarf")[0]
    listed = re.findall(r"^\| `([a-z0-9.-]+)` \|", text, re.M)
    assert len(listed) > 30 and set(listed) <= built_in().keys()


@pytest.mark.parametrize("name", PROVABLE)
def test_a_statement_that_gets_proved_names_the_largest_size_of_its_scope(name):
    claim = built_in()[name]
    for effort in ("quick", "normal", "deep"):
        scopes = [source.scope(effort) for source in claim.over] or [claim.scope]
        for scope in scopes:
            if not re.search(r"every (even )?n(,|$)", scope):
                largest = re.search(r"n [≤=] (?:\d+ to )?(\d+)", scope)[1]
                assert re.search(rf"\b{largest}\b", claim.statement), scope


def test_the_steps_of_built_in_theorems_are_gaps_and_no_warnings():
    theorem, _ = check("theorem-3.3", "appendix-b-step-2", effort="quick")
    assert theorem.refuted_steps and not theorem.warnings
