"""The routes that need no solver, against the brute force and against the solvers."""

from itertools import product

import numpy as np
import pytest

from brute_force import Profile
from samples import NOTIONS, small_instance
from tristable import generate, solve
from tristable_encodings.evidence.answers import Evidence, verify_evidence
from tristable_encodings.solving import listing
from tristable_encodings.solving.proofs import certify
from tristable_encodings.solving.routes import unaided
from tristable_model.algorithms.branching import Tree, are_submarriages, blocking_counts
from tristable_model.errors import Fault
from tristable_model.questions import Goal, Question
from tristable_model.stability import Notion, submarriage


@pytest.mark.parametrize(
    "seed", [seed for seed in range(3, 57) if seed not in (13, 22, 52)]
)  # slow ones
def test_each_route_agrees_with_brute_force(seed):
    instance = small_instance(seed)
    profile, full = Profile(instance), instance.completed()
    every = profile.submarriages()
    for options, size in product(NOTIONS, range(instance.n + 2)):
        notion = Notion(**options)
        ins = {s: len(profile.blocking(s, **options)) for s in every if len(s) == size}
        stable = sorted(s for s in ins if not ins[s])

        batches = Tree(full, notion).stable(size, batch=5 + 60 * (seed % 2))
        assert sorted(full.roster.named(full.triples[r]) for b in batches for r in b) == stable
        assert list(solve(instance, size=size, all=True, **options).marriages) == stable

        assert unaided.search_the_tree(instance, Goal(size, size, notion)) in (stable or [None])

        some = list(ins)[:: 1 + len(ins) // 20]
        rows = np.array([full.rows_of(submarriage(full, s)) for s in some], dtype=int)
        counts = blocking_counts(full, rows.reshape(len(some), size), notion)
        assert counts.tolist() == [ins[s] for s in some]


@pytest.mark.parametrize("seed", range(18))
def test_wide_batches_agree_with_a_solver(seed):
    kind, options = ["3gsm", "3psa", "cyclic"][seed % 3], NOTIONS[seed // 3]
    instance = generate(
        "uniform",
        4 if kind == "3psa" else 5,
        kind=kind,
        seed=seed,
        ties=0.1,
        length=[None, 4 if kind == "cyclic" else 20][seed % 2],
        unlisted="unacceptable" if seed % 4 == 1 else "last",
    )
    ours, theirs = (solve(instance, all=True, engine=e, **options) for e in ("auto", "cadical"))
    assert (ours.engine, theirs.engine) == (None, "cadical")
    assert ours.marriages == theirs.marriages
    goal = Goal(instance.n, instance.n, Notion(**options))
    if unaided.is_tiny(instance, goal):
        assert unaided.search_the_tree(instance, goal) in (theirs.marriages or [None])


def test_a_count_is_the_same_in_batches_of_any_width():
    tree = Tree(generate("cyclic", 6, seed=100).completed(), Notion())
    narrow, wide = (np.unique(np.vstack(list(tree.stable(6, b))), axis=0) for b in (64, 4096))
    assert len(narrow) > 500
    assert np.array_equal(narrow, wide)


def test_larger_counts_agree_with_a_solver():
    for instance in generate("uniform", 5, kind="3psa"), generate("unsolvable", 9):
        assert solve(instance, all=True).marriages == (
            solve(instance, all=True, engine="cadical").marriages
        )
    assert solve(generate("class-table", 14), count=True).count == 0
    assert solve(generate("uniform", 9), count=True, size=1).count == 9**3


@pytest.mark.parametrize(
    ("rows", "complaint"), [([[0, 7]], "re-check"), ([[0, 1]], "re-check"), ([[0], [0]], "twice")]
)
def test_a_false_list_is_a_fault(rows, complaint, monkeypatch):
    monkeypatch.setattr(Tree, "stable", lambda *_: iter([np.array(rows)]))
    with pytest.raises(Fault, match=complaint):
        solve(generate("class-table", 2), size=len(rows[0]), count=True)


def test_unacceptable_families_are_no_submarriage():
    instance = generate("uniform", 3, length=6, unlisted="unacceptable")
    singly = np.arange(len(instance.triples))[:, None]
    assert 0 < instance.acceptable.sum() < len(singly)
    assert np.array_equal(are_submarriages(instance, singly), instance.acceptable)


@pytest.mark.parametrize("family", ["uniform", "unsolvable"])
def test_a_count_without_a_solver_still_gets_its_proof(family):
    instance = generate(family, 4)
    answer = solve(instance, count=True)
    evidence = certify(Evidence(instance, Question(count=True), answer))
    assert answer.engine is None
    assert evidence.proof
    assert verify_evidence(evidence).count == answer.count


def test_a_list_that_is_cut_short_is_a_lower_bound(monkeypatch):
    all_tied = generate("uniform", 8, ties=1)
    assert solve(all_tied, count=True, timeout=0).lower == 0
    monkeypatch.setattr(listing, "_MOST_HELD", 2000)
    answer = solve(all_tied, count=True)
    assert (answer.status, answer.count) == ("unknown", None)
    assert answer.lower == len(set(answer.marriages)) > 2000
    assert "too many to hold" in answer.reason
