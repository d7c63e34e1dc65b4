"""From a formula to a marriage, and back."""

from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from brute_force import Profile
from command_line import refusal, run, run_json
from grids import grid, seeds
from samples import SHARED, needs_shared, small_instance
from tristable import (
    Cnf,
    InputError,
    InputWarning,
    ThreeDM,
    blocking,
    generate,
    is_consistent,
    load,
    reduce,
    solve,
)
from tristable_model.constructions.embeddings import CONSISTENT_EMBEDDINGS

FORMULAS = {
    "plain": "p cnf 3 2\n1 -2 3 0\n-1 0\n",
    "unsatisfiable": "p cnf 2 3\n1 2 0\n-1 0\n-2 0\n",
    "long clause": "p cnf 5 5\n1 2 3 4 5 0\n-1 0\n-2 0\n-3 0\n-5 0\n",
    "long and unsatisfiable": "p cnf 4 5\n1 2 3 4 0\n-1 0\n-2 0\n-3 0\n-4 0\n",
    "tautology": "p cnf 2 2\n1 -1 2 0\n-2 0\n",
    "repeated literal": "p cnf 1 1\n-1 -1 0\n",
    "unused variable": "p cnf 4 1\n3 0\n",
    "empty clause": "p cnf 1 2\n1 0\n0\n",
    "no clause": "p cnf 2 0\n",
}


def satisfies(literals, formula):
    return all(set(clause) & set(literals) for clause in formula.clauses)


@pytest.mark.parametrize("route", [["--to", "3dm"], ["--to", "3gsm", "--via", "repaired"]])
@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_goes_there_and_back(name, route):
    Path("formula.cnf").write_text(FORMULAS[name])
    formula = load("formula.cnf")
    assignments = product(*((v, -v) for v in range(1, formula.variables + 1)))
    satisfiable = any(satisfies(each, formula) for each in assignments)
    assert run("reduce", "formula.cnf", *route, "-o", "reduced").exit_code == 0
    size = ["--size", load("reduced").m] if "3dm" in route else []
    assert run("solve", "reduced", *size, "-o", "solution").exit_code == 1 - satisfiable
    if satisfiable:
        literals = run_json("decode", "formula.cnf", "solution", *route)["assignment"]
        assert satisfies(literals, formula) and len(literals) == formula.variables
    else:
        assert "no families" in refusal("decode", "formula.cnf", "solution", *route)


@pytest.mark.parametrize("seed", [seed for seed in seeds(45) if seed % 3 != 1])
def test_dropping_the_genders_keeps_the_stable_marriages(seed):
    instance = small_instance(seed)
    assert solve(reduce(instance, to="3psa").result, all=True) == solve(instance, all=True)


def test_an_embedding_that_is_not_used_is_announced():
    result = run("reduce", "-", "--to", "3dm", "--via", "paper", stdin=FORMULAS["plain"])
    assert result.exit_code == 0 and "--via paper has no effect" in result.stderr


def test_splitting_a_clause_is_announced():
    result = run("reduce", "-", "--to", "3dm", stdin=FORMULAS["long clause"])
    assert result.stderr == "clauses of more than three literals, split: 1\n"


@pytest.mark.parametrize("to", ["3gsm", "3psa"])
@pytest.mark.parametrize("via", ["paper", "repaired", "consistent"])
def test_a_marriage_decodes_to_a_matching(to, via):
    Path("edges").write_text("1 1\n0 0 0\n")
    instance = run("reduce", "edges", "--to", to, "--via", via).stdout
    marriage = run("solve", "-", stdin=instance).stdout
    decoded = run_json("decode", "edges", "-", "--to", to, "--via", via, stdin=marriage)
    assert decoded["families"] == [[0, 0, 0]]


@pytest.mark.parametrize(
    "to, via",
    [("3gsm", "paper"), ("3psa", "repaired"), ("3gsm", "consistent"), ("3psa", "consistent")],
)
def test_a_dense_result_is_refused_with_its_size(to, via):
    with pytest.raises(InputError, match=r"n = [\d,]+.* entries; the limit"):
        reduce(Cnf(3, ((1, 2, 3),) * 4), to=to, via=via)


@needs_shared
@pytest.mark.parametrize(
    "name, status", grid([("aim-50-1_6-yes1-1", "found")], full=[("dubois20", "none")])
)
def test_public_formulas(name, status):
    formula = load(SHARED / "dimacs" / f"{name}.cnf")
    reduction = reduce(formula, to="3dm")
    answer = solve(reduction.result, size=reduction.result.m)
    assert answer.status == status
    assert status == "none" or satisfies(reduction.assignment(answer.families), formula)


@needs_shared
def test_the_malformed_public_formula():
    assert "202 lines lack a closing 0" in refusal("solve", SHARED / "dimacs" / "dubois100.cnf")


@pytest.mark.parametrize("to, n", [("3gsm", 18), ("3psa", 12)])
def test_the_consistent_embedding_breaks_ties_as_small_scores_would(to, n):
    embedding = CONSISTENT_EMBEDDINGS[to](ThreeDM(2, ((0, 0, 0), (0, 1, 1), (1, 0, 0))))
    instance = embedding.instance
    assert instance.n == n and instance.is_strict and is_consistent(instance)
    for scores, tiers in zip(embedding._scores().tolist(), instance.lists(), strict=True):
        exact = [score + Fraction(1, 2 ** (j + 3)) for j, score in enumerate(scores)]
        sums = [exact[x] + exact[y] for [(x, y)] in tiers]
        assert sums == sorted(sums, reverse=True)


@pytest.mark.parametrize("to", ["3gsm", "3psa"])
@pytest.mark.parametrize("via", ["repaired", "consistent"])
def test_an_element_without_an_edge_leaves_no_stable_marriage(to, via):
    assert solve(reduce(ThreeDM(1, ()), to=to, via=via).result).status == "none"


def test_a_formula_goes_through_consistent_lists_and_back():
    reduction = reduce(Cnf(1, ((-1,),)), to="3psa", via="consistent")
    embedding = reduction._embedding
    marriage = embedding.marriage(solve(embedding.source).families)
    assert reduction.result.n == 72 and not blocking(reduction.result, marriage).count
    assert reduction.assignment(marriage) == (-1,)


@pytest.mark.parametrize("unlisted", ["last", "unacceptable"])
def test_cyclic_lists_are_written_out_as_lists_of_pairs(unlisted):
    cyclic = generate("cyclic", 3, length=2, unlisted=unlisted)
    written_out = reduce(cyclic, to="3gsm").result
    assert written_out.kind == "3gsm"
    assert Profile(written_out).stable(blockers="anyone") == Profile(cyclic).stable(
        blockers="anyone"
    )


def test_ties_are_said_to_endanger_what_a_family_is_named_for():
    with pytest.warns(InputWarning, match="unsolvable may have larger solutions"):
        generate("unsolvable", 8, kind="cyclic", ties=0.5)
