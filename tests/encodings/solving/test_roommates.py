"""Valuations and spare players against the brute force: on HiGHS, on clauses, and in replay."""

from pathlib import Path
from random import Random

import numpy as np
import pytest

from grids import seeds
from roommates import Roommates, valued, with_spares
from tristable import (
    InputError,
    Instance,
    blocking,
    count_of,
    from_valuations,
    generate,
    replay,
    solve,
)
from tristable_encodings.evidence.answers import Evidence
from tristable_encodings.frozen.versions import HEADS
from tristable_encodings.settings import using
from tristable_encodings.solving.proofs import certify
from tristable_encodings.solving.routes import program, unaided
from tristable_encodings.solving.session import decide
from tristable_model.questions import Goal, Question
from tristable_model.roster import Roster
from tristable_model.stability import Notion
from tristable_properties.witnesses.witness import Witness, save_witness

MAKERS = pytest.mark.parametrize("make", [valued, with_spares])


def solve_and_replay(instance, engine, force=None, forbid=None, **options):
    answer = solve(instance, engine=engine, force=force, forbid=forbid, **options)
    question = Question.of(**options).about(instance, force, forbid)
    with using(engine):
        evidence = certify(Evidence(instance, question, answer))
    save_witness(Witness.of_answer(evidence), Path("w.json"))
    assert replay("w.json").complete
    return answer


@pytest.fixture(params=["auto", "cadical"])
def engine(request, monkeypatch):
    """Under auto, lists take the integer program too, however small or strict they are."""
    monkeypatch.setattr(program, "is_small", lambda _: False)
    monkeypatch.setattr(program, "_LARGE_TIER", -1)
    monkeypatch.setattr(program, "_MUTUAL_TRIPLES", 99)
    monkeypatch.setattr(program, "_CONFLICTS", 0)
    monkeypatch.setattr(unaided, "_TINY", 0)
    return request.param


@MAKERS
@pytest.mark.parametrize("seed", seeds(96))
def test_blocking_follows_the_definition(make, seed):
    instance = make(seed)
    brute = Roommates(instance)
    for families in brute.submarriages()[:: 1 + seed % 7]:
        assert sorted(blocking(instance, families, blockers="married")) == sorted(
            brute.blocking(families, blockers="married")
        )
        assert sorted(blocking(instance, families)) == sorted(brute.blocking(families))


@MAKERS
@pytest.mark.parametrize("blockers", ["anyone", "married"])
@pytest.mark.parametrize("seed", seeds(96))
def test_every_question_agrees_with_the_brute_force(make, blockers, seed, engine):
    instance, rng = make(seed), Random(seed)
    brute = Roommates(instance)
    stability = rng.choice(["weak"] * 3 + ["none"] + ["strong", "super"] * (make is with_spares))
    picked = rng.choice(brute.triples or [instance.names[:3]])
    given = rng.choice([{}, {}, {"force": [picked]}, {"forbid": [picked]}])
    stable = [
        each
        for each in brute.submarriages()
        if (stability == "none" or not brute.blocking(each, stability, blockers))
        and (not given or (picked in each) == ("force" in given))
    ]

    def ask(**options):
        options |= {"stability": stability, "blockers": blockers} | given
        return solve_and_replay(instance, engine, **options)

    for size in ["any", *range(instance.n + 2)]:
        wanted = [each for each in stable if size in ("any", len(each))]
        assert ask(size=size).families in (wanted or [None])
        if make is valued:
            best = max(map(brute.total, wanted), default=None)
            assert ask(size=size, maximize="welfare").cost == best
    whole = [each for each in stable if len(each) == instance.n]
    assert ask(maximize="size").size == max(map(len, stable), default=None)
    if len(whole) < 20:
        assert sorted(ask(count=True).marriages) == sorted(whole)
    if make is with_spares:
        costs = [[-brute.utility(x, each) for x in instance.names] for each in whole]
        assert ask(minimize="egalitarian").cost == min(map(sum, costs), default=None)
        assert ask(minimize="regret").cost == min(map(max, costs), default=None)


@MAKERS
@pytest.mark.parametrize("seed", seeds(64))
def test_the_fewest_blocking_triples_by_the_option_and_by_a_function(make, seed):
    instance = make(seed)
    brute = Roommates(instance)
    whole = [each for each in brute.submarriages() if len(each) == instance.n]
    fewest = min((len(brute.blocking(each)) for each in whole), default=None)
    assert solve(instance, maximize="stability").blocking == fewest

    def blockers(p, m):
        return count_of(m.blocks(t) for t in p.triples)

    assert solve(instance, stability="none", minimize=blockers).cost == fewest


@pytest.mark.parametrize("seed", seeds(48))
def test_gains_and_losses_compare_with_a_singles_zero(seed):
    instance = valued(seed)
    brute = Roommates(instance)

    def balance(p, m):
        gains = count_of(m.gains(x, t) for t in p.triples for x in t)
        return 100 * gains + count_of(m.loses(x, t) for t in p.triples for x in t)

    def plain(families):
        steps = [
            brute.utility(x, [t]) - brute.utility(x, families) for t in brute.triples for x in t
        ]
        return sum(100 * (step > 0) + (step < 0) for step in steps)

    size = instance.n - seed % 2
    wanted = max(plain(each) for each in brute.submarriages() if len(each) == size)
    assert solve(instance, size=size, stability="none", maximize=balance).cost == wanted


@pytest.mark.parametrize("seed", seeds(160))
def test_heads_keep_a_stable_marriage_with_singles(seed):
    instance = with_spares(seed)
    goal = Goal(instance.n, instance.n, Notion(blockers=["anyone", "married"][seed // 16 % 2]))
    is_solvable = solve(instance, blockers=goal.notion.blockers).status == "found"
    for length in 1, 2, 3, 5, 8, 13, 99:
        if is_solvable:
            assert decide(HEADS.encode(instance, goal, length=length)) is not None


def test_the_example_of_the_interface():
    instance = from_valuations({"Ann": {"Bob": 3, "Cy": 1}, "Bob": {"Ann": 2}, "Cy": {}, "Dee": {}})
    answer = solve(instance, maximize="welfare")
    assert (answer.cost, answer.singles, instance.n, instance.kind) == (6, ("Dee",), 1, "3psa")


def test_values_too_large_for_floating_point_go_to_clauses():
    small = valued(22)
    values = {x: {y: v * 10**8 + 1 for y, v in row.items()} for x, row in small.valuations.items()}
    large = from_valuations(values)
    brute, answer = Roommates(large), solve(large, maximize="welfare", stability="none")
    assert "highs" not in answer.engine
    assert answer.cost == max(brute.total(m) for m in brute.submarriages() if len(m) == large.n)


@pytest.mark.parametrize(
    "options, name",
    [
        ({"stability": "strong"}, "strong"),
        ({"stability": "super"}, "super"),
        ({"minimize": "egalitarian"}, "egalitarian"),
        ({"minimize": "regret"}, "regret"),
        ({"fractional": True}, "fractional"),
    ],
)
def test_what_valuations_do_not_support_is_refused_by_name(options, name):
    with pytest.raises(InputError, match=f"{name}.* not supported with valuations"):
        solve(valued(9), **options)


def test_welfare_needs_valuations():
    with pytest.raises(InputError, match="welfare needs valuations"):
        solve(generate("uniform", 2), maximize="welfare")


@pytest.mark.parametrize("share, suits", [(0.02, True), (1, False)])
def test_lists_with_large_ties_take_the_program_only_if_they_are_sparse(share, suits):
    rng, roster = np.random.default_rng(0), Roster.numbered("3gsm", 20)
    triples = roster.all_triples()[rng.random(roster.triple_count) < share]
    tied = Instance.from_scores(
        roster, triples, rng.integers(0, 2, triples.shape) * (share == 1), "unacceptable"
    )
    assert program.suits(tied, Goal(20, 20, Notion(blockers="anyone"))) == suits


def test_any_size_is_not_empty_where_a_family_is_stable():
    indifferent = from_valuations({0: {3: -1}, 1: {}, 2: {}})
    assert solve(indifferent, size="any").size == 1


@pytest.mark.parametrize("least", [-1, 0])
def test_a_dense_class_is_refused_before_its_lists_are_written_out(least):
    matrix = np.random.default_rng(0).integers(least, 3, (300, 300)) * (1 - np.eye(300, dtype=int))
    dense = from_valuations(matrix)
    with pytest.raises(InputError, match="options or more; the limit is 1,000,000"):
        solve(dense, maximize="welfare")
    assert "_lists" not in vars(dense)
