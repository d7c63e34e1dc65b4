"""A witness refutes a claim only if its case meets the hypothesis and breaks the conclusion."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from brute_force import Profile
from grids import scaled
from samples import ROOT
from tristable import Cnf, ThreeDM, generate, replay
from tristable_encodings.solving.solve import answer_to
from tristable_model.algorithms.random_marriage import uniform_marriage
from tristable_model.constructions.class_table import class_table
from tristable_model.instance import Instance
from tristable_model.orders import break_ties
from tristable_model.questions import Question
from tristable_properties.language.cases import Case
from tristable_properties.running.catalogue import built_in
from tristable_properties.running.runner import Plan, explore
from tristable_properties.running.trial import attempt_alone
from tristable_properties.witnesses.witness import Witness, load_witness, save_witness

TRUE = [
    name
    for name, claim in built_in().items()
    if claim.body and claim.expected == "holds" and not claim.exists and claim.over
]


def edits(case, rng):
    """The case as a forger might change it."""
    seed = int(rng.integers(2**32))
    if isinstance(case, Case):
        table = class_table(case.instance.n)
        other = table.roster.named(uniform_marriage(table.roster, rng))
        yield replace(case, instance=break_ties(table, seed=seed))
        yield replace(case, instance=table)
        yield replace(case, families=other)
        yield replace(case, families=case.families[1:])
        yield replace(case, families=case.families[:1] * table.n)
    elif isinstance(case, Instance):
        yield break_ties(case, seed=seed)
        yield case.restrict([])
        yield case.renamed(case.names[::-1])
        family = "uniform" if case.kind == "cyclic" else "opposed"
        yield generate(family, case.n, kind=case.kind, seed=seed, ties=0.5)
    elif isinstance(case, ThreeDM):
        yield ThreeDM(case.m, case.edges[::-1])
        yield ThreeDM(case.m, case.edges[1:])
        yield ThreeDM(case.m, case.edges + case.edges[:1])
    elif isinstance(case, Cnf):
        yield Cnf(case.variables + 1, case.clauses[::-1])
        yield Cnf(case.variables, (*case.clauses, (-case.clauses[0][0],)))
        yield Cnf(case.variables, (*case.clauses, ()))
    elif isinstance(case, str):  # the name of a gadget
        yield from (case[1:], "../" + case, "four-of-eight", "guard")
    else:
        yield from (case - 1, case + 30, -case)


def with_other_optima(rng):
    """True answers, but where it can not the largest matching that `solve` would give."""

    def oracle(problem, question):
        answer = answer_to(problem, question)
        if isinstance(problem, ThreeDM) and problem.m <= 6 and answer.status == "optimal":
            optima = answer_to(problem, Question(answer.size, count=True)).marriages
            return replace(answer, families=optima[rng.integers(len(optima))])
        return answer

    return oracle


def some_cases(claim, rng):
    cases = []
    explore(claim, Plan("quick", samples=6), lambda case, _: cases.append(case))
    return [cases[i] for i in rng.permutation(len(cases))[: scaled(4)]]


def replayed(witness):
    save_witness(witness, Path("forged.json"))
    return replay("forged.json")


@pytest.mark.parametrize("name", TRUE)
def test_no_edited_case_refutes_a_true_claim(name):
    claim, rng, judged = built_in()[name], np.random.default_rng(0), 0
    for original in some_cases(claim, rng):
        for case in (original, *edits(original, rng)):
            answers = ()
            if claim.covers(case):
                trial = attempt_alone(claim, case, with_other_optima(rng), searched=True)
                assert trial.result != "failed", trial.message
                answers, judged = trial.answers, judged + (trial.result == "passed")
            for kept in {len(answers), len(answers) // 2}:
                assert not replayed(Witness(name, case, answers[:kept])).valid
    assert judged


@pytest.mark.parametrize("name", ["appendix-b-step-2", "appendix-b-step-6"])
def test_another_order_refutes_a_false_step_only_if_few_triples_block_under_it(name):
    witness = load_witness(ROOT / "reports" / "witnesses" / f"{name}.json")
    families, n = witness.case.families, witness.case.instance.n
    valid = set()
    for favoured in (families, families[1:], families[:-1], ()):
        order = break_ties(class_table(n), favoured, seed=len(favoured))
        few_block = 128 * len(Profile(order).blocking(families)) < n**3
        assert replayed(replace(witness, case=Case(order, families))).valid == few_block
        valid.add(few_block)
    assert valid == {True, False}


@pytest.mark.parametrize(
    "file, problem",
    [("reordered-tiers", "holds on the case"), ("hypothesis-not-met", "not meet the hypothesis")],
)
def test_a_forged_order_of_the_tiers_is_invalid(file, problem):
    assert problem in replay(ROOT / "tests" / "cases" / "evidence" / f"{file}.json").problem
