"""Evidence beyond the plain encoding: restrictions, costs, fractions, blocks and pruning."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import dratify
import pytest

from brute_force import Profile, disjoint_sets
from command_line import refusal, run, run_json, witness_of
from digests import later_digests
from samples import NOTIONS, TESTS, small_instance
from tristable import ThreeDM, generate, reduce, replay, solve
from tristable_encodings.frozen.versions import ENCODINGS
from tristable_encodings.solving.proofs import refute
from tristable_encodings.solving.session import session
from tristable_model.questions import Bound, Goal, cost_of
from tristable_model.stability import Notion

STORED = TESTS / "stored" / "witnesses"


def objection(witness, asked=None, **changes):
    forged = witness | changes | {"question": witness["question"] | (asked or {})}
    Path("forged.json").write_text(json.dumps(forged))
    return replay("forged.json").problem


def repaired(edges):
    return reduce(ThreeDM(2, edges), to="3gsm", via="repaired").result


def test_the_later_encodings_are_frozen():
    """If this fails, stored proofs no longer fit. Undo the change, or add a new version beside."""
    stored = json.loads((STORED.parent / "later-digests.json").read_text())
    for file in STORED.parent.glob("encodings/*.json"):
        stored |= json.loads(file.read_text())
    assert stored.keys() | {"plain/1"} == ENCODINGS.keys()
    for version, problems in stored.items():
        assert {text: later_digests(version, text) for text in problems} == problems


@pytest.mark.parametrize("seed", range(6, 14))
def test_every_restricted_answer_has_evidence(seed):
    instance = small_instance(seed)
    first, *_, last = map(" ".join, Profile(instance).triples)
    options = [f"--{key}={value}" for key, value in NOTIONS[seed % 6].items()]
    options += ["--engine", ["auto", "z3", "kissat", "cadical"][seed % 4]]
    options += [["--force", last], ["--forbid", first]][seed % 2]
    questions = [[], ["--count"], ["--maximize", "size"], ["--maximize", "stability"]]
    questions += [["--minimize", "egalitarian"], ["--minimize", "regret", "--count"]]
    for question in questions + [["--minimize", "sex-equal"]] * instance.roster.gendered:
        witness_of(instance, *question, *options)


def test_restricted_answers_about_3dm_have_evidence():
    witness = witness_of(
        ThreeDM(2, [(0, 0, 0), (0, 0, 1), (0, 1, 0), (1, 1, 1)]), "--force", "0 1 0"
    )
    assert witness["families"] == [[0, 1, 0]] and "with 0 1 0" in replay("w.json").question
    assert "does not refute" in objection(witness, {"force": [], "forbid": [[0, 0, 1]]})


@pytest.mark.parametrize("measure", ["egalitarian", "regret", "sex-equal"])
def test_a_forged_optimum_is_invalid(measure):
    instance = generate("uniform", 4, seed=1)
    witness = witness_of(instance, "--minimize", measure)
    best = solve(instance, minimize=measure, all=True).marriages
    worse = next(m for m in solve(instance, all=True).marriages if m not in best)
    assert "cost is given as" in objection(witness, cost=witness["cost"] - 1)
    assert "does not refute" in objection(witness, families=worse, cost=None)
    assert "missing" in objection(witness, proof=None)
    assert "cannot encode" in objection(witness, proof=witness["proof"] | {"encoding": "plain/1"})
    assert "forbidden" in objection(witness, {"forbid": witness["families"][:1]})
    assert "forced" in objection(witness, {"force": worse})
    both = sorted([*best, worse])
    assert "differ in cost" in objection(witness, {"count": True}, families=both[0], marriages=both)


def test_a_none_under_restrictions_is_no_none_without_them():
    instance = generate("uniform", 3)
    families = {family for marriage in solve(instance, all=True).marriages for family in marriage}
    never = next(triple for triple in Profile(instance).triples if triple not in families)
    witness = witness_of(instance, "--force", " ".join(never))
    assert witness["status"] == "none" and f"with {' '.join(never)}?" in replay("w.json").question
    assert "cannot encode" in objection(witness, {"force": []})
    assert "does not refute" in objection(witness, {"force": [min(families)]})
    Path("new.json").write_text(json.dumps(witness | {"question": {"prefer": []}}))
    assert "upgrade" in refusal("replay", "new.json")


def test_no_part_of_a_question_or_an_answer_is_passed_over():
    witness = witness_of(generate("uniform", 3), "--minimize", "regret")
    assert "not for a count" in objection(witness, marriages=[[["a1", "b1", "d1"]]])
    Path("other.json").write_text(
        json.dumps(witness | {"question": witness["question"] | {"notion": "super"}})
    )
    assert "no option 'notion'" in refusal("replay", "other.json")


@pytest.mark.parametrize("seed", range(6, 24))
def test_no_version_refutes_a_goal_that_a_solution_meets(seed):
    """A witness may name any version, also one that `solve` would not have chosen."""
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6]
    measures = [None, "egalitarian", "regret"] + ["sex-equal"] * instance.roster.gendered
    for families in {len(each): each for each in Profile(instance).stable(**notion)}.values():
        for measure in measures if len(families) == instance.n else [None]:
            ceiling = measure and Bound(measure, cost_of(instance, families, measure))
            size, force = len(families), families[: seed % 2]
            goal = Goal(size, size, Notion(**notion), force=force, bound=ceiling)
            for version in ENCODINGS.values():
                options = {"length": 1 + seed % 3} if version.cuts_lists else {}
                if (encoding := version.encode(instance, goal, **options)) is not None:
                    with session(encoding.formula) as solver:
                        assert solver.solve().satisfiable


@pytest.mark.parametrize("seed", range(18))
def test_a_fractional_answer_has_a_largest_matching_and_evidence(seed):
    instance = small_instance(seed)
    witness = witness_of(instance, "--fractional")
    support = [tuple(each["family"]) for each in witness["weights"]]
    assert len(witness["families"]) == max(map(len, disjoint_sets(support, set)))


def test_forged_weights_are_invalid():
    witness = witness_of(generate("class-table", 2), "--fractional")
    weights = witness["weights"]
    assert sum(Fraction(each["weight"]) for each in weights) == 2
    for weight, words in ("1/3", "blocks"), ("2/3", "more than 1"), ("-1/2", "negative"):
        assert words in objection(witness, weights=[weights[0] | {"weight": weight}, *weights[1:]])
    assert "two weights" in objection(witness, weights=[*weights, weights[0]])
    assert "none is given" in objection(witness, weights=None)
    assert "none is given" in objection(witness, families=[], weights=None, proof=None)
    assert "within the support" in objection(witness, families=[["a2", "b2", "d2"]])
    assert "does not refute" in objection(witness, families=[])
    assert "missing" in objection(witness, proof=None)
    assert "not for a fractional" in objection(witness, {"fractional": False, "size": "any"})
    for inexact in (0.5, "0.5", "1/0", "1e999999999"):
        changed = witness | {"weights": [weights[0] | {"weight": inexact}]}
        Path("inexact.json").write_text(json.dumps(changed))
        assert "weight" in refusal("replay", "inexact.json")


def test_a_fractional_marriage_is_drawn():
    witness_of(generate("class-table", 2), "--fractional")
    assert "a1: [b1 d1 (1/2)] > {b2 d2 (1/2)} > ..." in run("show", "w.json").stdout
    assert r"\{$b_{2}$~$d_{2}$~(1/2)\}" in run("show", "w.json", "--format", "latex").stdout
    assert "a2 b2 d1 (1/2)" in run_json("show", "w.json")["pictures"][0]["weights"]


def test_a_fractional_question_obeys_the_timeout():
    answer = solve(generate("zero-sum", 24), fractional=True, timeout=0.1)
    assert (answer.status, answer.weights) == ("unknown", None)


@pytest.mark.parametrize(
    "version, word, instance",
    [
        ("blocks/1", "block", generate("class-table", 10)),
        ("pruned/1", "pruning", repaired([(0, 0, 0), (1, 0, 1)])),
    ],
)
def test_a_none_of_a_fast_route_names_its_argument_and_fits_no_other_question(
    version, word, instance
):
    witness = witness_of(instance)
    assert witness["proof"]["encoding"] == version
    assert f"rests on the {word} argument" in run("replay", "w.json", "--strict").stdout
    assert "cannot encode" in objection(witness, {"maximize": "stability"})
    assert "cannot encode" in objection(witness, {"size": 1, "blockers": "anyone"})
    assert objection(witness, {"size": 1})
    forced = witness_of(instance, "--force", " ".join(next(zip(*instance.groups, strict=True))))
    assert forced["proof"] == witness["proof"]


def test_a_none_that_is_due_to_its_restrictions_is_proved_with_them():
    witness = witness_of(generate("class-table", 12), "--force", "a1 b1 d1", "--force", "a1 b2 d2")
    assert witness["proof"]["encoding"] == "restricted/1"
    assert "does not refute" in objection(
        witness, proof=witness["proof"] | {"encoding": "blocks/1"}
    )


def test_a_block_proof_for_one_size_shows_nothing_where_the_single_may_block():
    """There a part of a stable submarriage need not be stable, so one size is not all sizes."""
    table = generate("class-table", 12)
    drat = refute(ENCODINGS["blocks/1"].encode(table, Goal(13, 13)).formula)
    proof = {"encoding": "blocks/1", "drat": drat}
    proof["sha256"] = hashlib.sha256(drat.encode()).hexdigest()
    witness = witness_of(table) | {"status": "none", "proof": proof}
    del witness["families"], witness["blocking"]
    assert objection(witness, {"size": 13}) is None
    assert "does not refute" in objection(witness)
    assert "cannot encode" in objection(witness, {"size": "any", "blockers": "anyone"})


def test_exported_proofs_of_every_version_satisfy_another_checker():
    names = ["blocks", "egalitarian", "fractional", "pruned"]
    run_json("replay", *(STORED / f"{name}.json" for name in names), "--export", "out")
    for name in names:
        formula = dratify.parse_dimacs(Path(f"out/{name}.cnf").read_text())
        assert dratify.check_proof(
            formula, Path(f"out/{name}.drat").read_text(), check_rat=False
        ).ok


CLAIM = """
from tristable import assume, claim, profiles, solve

@claim("fair", over=profiles(n=3))
def fair(instance):
    best = solve(instance, minimize="egalitarian")
    assume(best.status == "optimal")
    other = solve(instance, minimize="regret", forbid=[best.families[0][::-1]])
    assert other.status == "none" or not solve(instance, fractional=True).weights
"""


def test_a_claim_that_asks_these_questions_gets_a_witness_that_replays():
    Path("mine.py").write_text(CLAIM)
    checked = run("check", "mine.py", "--effort", "quick")
    assert checked.exit_code == 1, checked.output
    result = replay("tristable-out/witnesses/fair.json", ["mine.py"])
    assert result.complete and "violates fair" in result.checked[-1]
