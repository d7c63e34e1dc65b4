"""The proof checker: nothing refutes a formula that has a model, and true proofs pass."""

import random
from itertools import product

import pytest

from grids import seeds
from tristable import Undecided, generate
from tristable_encodings.engines import cadical_engine
from tristable_encodings.engines.cadical_engine import refute
from tristable_encodings.evidence.rup import flaw_in
from tristable_encodings.frozen.plain import encode
from tristable_model.deadline import Deadline
from tristable_model.questions import Goal

VARIABLES = 6
ASSIGNMENTS = [set(each) for each in product(*((v, -v) for v in range(1, VARIABLES + 1)))]


def models(clauses):
    return [true for true in ASSIGNMENTS if all(not true.isdisjoint(c) for c in clauses)]


def random_clause(rng, lengths=(1, 2, 2, 3, 3, 3, 4, 4, 5)):
    """Literals may repeat, and may stand beside their negation."""
    return [rng.choice([-1, 1]) * rng.randint(1, VARIABLES) for _ in range(rng.choice(lengths))]


def barely_satisfiable(rng):
    """A formula with a model, and a clause that takes the last one away."""
    clauses = []
    while models([*clauses, last := random_clause(rng, (2, 3, 3, 3, 4, 5))]):
        clauses.append(last)
    return clauses, last


def line(clause, deleted=False):
    return " ".join(map(str, ["d"] * deleted + [*clause, 0]))


def flaw(steps, clauses):
    return flaw_in("\n".join(steps), map(list, clauses), VARIABLES, Deadline())


def propagation_refutes(clauses, clause):
    """RUP, word for word."""
    true = {-literal for literal in clause}
    while not any(-literal in true for literal in true):
        rests = [{literal for literal in each if -literal not in true} for each in clauses]
        units = {literal for rest in rests if len(rest) == 1 for literal in rest}
        if not all(rests) or units <= true:
            return not all(rests)
        true |= units
    return True


@pytest.mark.parametrize("seed", seeds(40))
def test_a_step_passes_exactly_if_it_follows_by_unit_propagation(seed):
    rng = random.Random(seed)
    clauses, _ = barely_satisfiable(rng)
    clauses, lemmas = clauses[: rng.randint(len(clauses) // 2, len(clauses))], []
    for _ in range(60):
        clause = random_clause(rng)
        passed = "ends before" in flaw(map(line, [*lemmas, clause]), clauses)
        assert passed == propagation_refutes(clauses + lemmas, clause)
        lemmas += [clause] * passed


@pytest.mark.parametrize("seed", seeds(40))
def test_a_random_proof_gets_no_false_clause_through(seed):
    """The forger keeps each step that passes, and deletes whatever it likes."""
    rng = random.Random(seed)
    clauses, _ = barely_satisfiable(rng)
    satisfying, known, steps = models(clauses), list(clauses), []
    for _ in range(150):
        clause = random_clause(rng)
        if rng.random() < 0.3:
            steps.append(line(rng.choice(known), deleted=True))
        elif "ends before" in flaw([*steps, line(clause)], clauses):
            assert not any(true.isdisjoint(clause) for true in satisfying)
            steps.append(line(clause))
            known.append(clause)
    assert "does not follow" in flaw([*steps, "0"], clauses)


@pytest.mark.parametrize("seed", seeds(40))
def test_no_mutant_of_a_true_proof_refutes_a_formula_with_a_model(seed):
    rng = random.Random(seed)
    clauses, last = barely_satisfiable(rng)
    literals = [literal for clause in [*clauses, last] for literal in [*clause, 0]]
    proof = [*refute(literals, "").splitlines(), "0"]
    assert flaw(proof, [*clauses, last]) is None
    for _ in range(100):
        words = " ".join(proof).split()
        for _ in range(rng.randint(0, 4)):
            place = rng.randint(0, len(words))
            junk = [line(last), line(rng.choice(clauses), True), "d", "0", "", "7", "-13"]
            junk += map(str, random_clause(rng))
            words[place : place + rng.randint(0, 2)] = [rng.choice(junk)]
        assert flaw([" ".join(words)], clauses)


@pytest.mark.parametrize(
    "proof, cause",
    [
        ("1 0", "step 1 does not follow"),  # RAT, but not implied
        ("7 0 -7 0 0", "no variable 7"),
        ("-12 0 0", "no variable 12"),  # as an index it would be the literal 1
        ("9" * 5000 + " 0", "not DRAT"),
        ("1 d 2 0", "not DRAT"),
        ("1 -1 0 2 2 1 0 d 1 2 0 d 1 2 0 d 0", "ends before"),
        ("", "ends before"),
    ],
    ids=range(7),
)
def test_odd_proofs_are_refused_with_the_cause(proof, cause):
    assert cause in flaw([proof], [[1, 2]])


def test_comments_and_line_breaks_mean_nothing():
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    assert flaw(["c 0", "1", "", " 0 d 1", "2 0 0"], clauses) is None
    assert flaw(["0"], [[]]) is None


def test_the_check_obeys_a_deadline():
    with pytest.raises(Undecided):
        flaw_in("0", [[1], [-1]], 1, Deadline.after(0))


@pytest.mark.parametrize("conflicts", [1, 10_000])
def test_a_proof_passes_whether_or_not_it_is_trimmed(conflicts, monkeypatch):
    monkeypatch.setattr(cadical_engine, "_CONFLICTS_WITH_HINTS", conflicts)
    formula = encode(generate("class-table", 6), Goal(6, 6)).formula
    proof = refute(formula.literals().tolist(), "")
    assert flaw_in(proof, formula.clauses(), formula.variable_count, Deadline()) is None
    assert ("\nd " in proof) == (conflicts == 1)
