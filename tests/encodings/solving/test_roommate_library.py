"""The library around `solve`, on valuations and spare players, against the brute force."""

import copy
import pickle
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from command_line import run
from grids import seeds
from roommates import Roommates, valued, with_spares
from tristable import (
    InputError,
    Instance,
    all_of,
    approx,
    blocking,
    break_ties,
    check,
    count_of,
    from_preferences,
    from_valuations,
    generate,
    is_consistent,
    reduce,
    replay,
    save,
    search,
    shrink,
    solve,
    stable_set_sizes,
)
from tristable_encodings.frozen.versions import PLAIN
from tristable_encodings.solving import optima
from tristable_encodings.solving.explanations import unavoidable_blockers
from tristable_encodings.solving.session import decide
from tristable_model.algorithms import local_search
from tristable_model.algorithms.random_marriage import first_come
from tristable_model.questions import Goal, Question
from tristable_model.roster import Roster
from tristable_model.stability import Notion
from tristable_properties.running.shrinking import simplify
from tristable_properties.witnesses.witness import load_witness

MAKERS = pytest.mark.parametrize("make", [valued, with_spares])
BLOCKERS = pytest.mark.parametrize("blockers", ["anyone", "married"])


def whole(brute):
    return [each for each in brute.submarriages() if len(each) == brute.instance.n]


def is_unsolvable(instance):
    brute = Roommates(instance)
    return all(map(brute.blocking, whole(brute)))


def survey(players, seed=0):
    """Each names one to five others, mostly neighbours."""
    rng = Random(seed)
    named = (
        rng.sample([-4, -3, -2, -1, 1, 2, 3, 4, 50], rng.randint(1, 5)) for _ in range(players)
    )
    return from_valuations(
        {
            x: {(x + step) % players: 5 - place for place, step in enumerate(steps)}
            for x, steps in enumerate(named)
        }
    )


@MAKERS
@BLOCKERS
@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("seed", seeds(96))
def test_approx_reports_what_it_found(make, blockers, is_large, seed, monkeypatch):
    monkeypatch.setattr(local_search, "_MOST_AS_TRIPLES", 0 if is_large else 60)
    instance = make(seed)
    brute = Roommates(instance)
    stability = "weak" if make is valued else ["weak", "strong", "super"][seed % 3]
    for maximize in "stability", "size":
        options = {"maximize": maximize, "stability": stability, "blockers": blockers, "seed": seed}
        best, *others = (
            approx(instance, method=m, **options) for m in ("best", "random", "greedy")
        )
        for answer in best, *others:
            assert tuple(sorted(answer.families)) in brute.submarriages()
            assert answer.blocking == len(brute.blocking(answer.families, stability, blockers))
            assert sorted(sum(answer.families, answer.singles)) == sorted(instance.names)
            assert (answer.status == "unknown") == (maximize == "size" and answer.blocking > 0)
            if maximize == "stability" and instance.is_complete:
                assert answer.size == instance.n
        for other in others[: (maximize == "stability") if is_large else 2]:
            assert (-best.size, best.blocking) <= (-other.size, other.blocking)


@MAKERS
@pytest.mark.parametrize("seed", seeds(96))
def test_approx_lets_singles_block_and_gets_within_one_of_the_best(make, seed):
    instance = make(seed)
    brute, answer = Roommates(instance), approx(instance)
    assert answer.blocking == len(brute.blocking(answer.families))
    if instance.is_complete:
        assert answer.blocking <= 1 + min(len(brute.blocking(each)) for each in whole(brute))


@MAKERS
@BLOCKERS
@pytest.mark.parametrize("seed", seeds(96))
def test_the_tabu_search_counts_as_the_definition_does(make, blockers, seed):
    instance, rng = make(seed), np.random.default_rng(seed)
    brute, full = Roommates(instance), instance.completed()
    start = first_come(rng.permutation(full.triples[full.acceptable]))
    notion = Notion("weak", blockers)
    before = len(brute.blocking(instance.roster.named(start), blockers=blockers))
    assert local_search._Marriage(instance, start, notion).blocking == before
    end = instance.roster.named(local_search.improve(instance, notion, start, range(20), rng))
    assert len(end) == len(start)
    assert len(brute.blocking(end, blockers=blockers)) <= before


@pytest.mark.parametrize("players", [10, 11, 14])
def test_approx_chooses_well_who_stays_single(players):
    instance = generate("uniform", players=players, seed=1)
    answer = approx(instance)
    assert answer.blocking == len(Roommates(instance).blocking(answer.families))
    assert answer.blocking == solve(instance, maximize="stability").blocking


@pytest.mark.parametrize("maximize", ["stability", "size"])
@pytest.mark.parametrize("players", [300, 1000])
def test_approx_places_a_large_class_with_friends(players, maximize):
    instance = survey(players)
    answer = approx(instance, maximize=maximize)
    assert (answer.status, answer.size, answer.blocking) == ("found", players // 3, 0)
    worths = [instance.value(x, y) for family in answer.families for x in family for y in family]
    assert sum(worths) > 3 * players


def test_blocking_needs_no_ranks_and_what_needs_them_is_refused_with_the_limit(monkeypatch):
    matrix = np.random.default_rng(0).integers(-(10**9), 10**9, (420, 420))
    np.fill_diagonal(matrix, 0)
    instance = from_valuations(matrix)
    families = approx(instance, timeout=0).families
    held = {x: sum(instance.value(x, y) for y in family) for family in families for x in family}
    first = instance.names[:25]
    wanted = [
        t
        for t in combinations(first, 3)
        if all(sum(instance.value(x, y) for y in t) > held[x] for x in t)
    ]
    assert [t for t in blocking(instance, families) if set(t) <= set(first)] == wanted
    monkeypatch.setattr(optima, "approx", None)  # no time goes to a heuristic first
    for maximize in None, "welfare", "size":
        with pytest.raises(InputError, match="the limit is 33,000,000"):
            solve(instance, maximize=maximize, timeout=1000)


@MAKERS
@pytest.mark.parametrize("seed", seeds(64))
def test_stable_sets_and_the_first_greedy_step(make, seed):
    instance = make(seed)
    if not instance.is_complete:
        return
    brute = Roommates(instance)

    def is_kept_by(t, other):
        return any(brute.utility(x, [other]) <= brute.utility(x, [t]) for x in set(t) & set(other))

    sizes = [sum(is_kept_by(t, other) for other in brute.triples) for t in brute.triples]
    assert stable_set_sizes(instance).tolist() == sizes
    assert approx(instance, method="greedy").families[0] == brute.triples[np.argmax(sizes)]


@BLOCKERS
@pytest.mark.parametrize("seed", seeds(128))
def test_small_lists_are_solved_and_listed_without_a_solver(blockers, seed):
    instance = with_spares(seed)
    brute, stability = Roommates(instance), ["weak", "strong", "super"][seed % 3]
    stable = [m for m in brute.submarriages() if not brute.blocking(m, stability, blockers)]
    options = {"stability": stability, "blockers": blockers}
    listed = solve(instance, size="any", all=True, **options)
    assert (sorted(listed.marriages), listed.engine) == (sorted(stable), None)
    assert solve(instance, maximize="size", **options).size == max(map(len, stable), default=None)


@MAKERS
@BLOCKERS
@pytest.mark.parametrize("seed", seeds(96))
def test_an_explanation_is_enough_and_none_of_it_is_spare(make, blockers, seed):
    instance, rng = make(seed), Random(seed)
    brute = Roommates(instance)
    for size in range(instance.n + 1):
        for force in [], *([t] for t in rng.sample(brute.triples, min(len(brute.triples), 2))):
            fitting = [m for m in brute.submarriages() if len(m) == size and {*force} <= {*m}]
            blocked = [set(brute.blocking(each, blockers=blockers)) for each in fitting]
            if all(blocked):
                question = Question.of("weak", blockers, size=size).about(instance, force)
                reasons = set(unavoidable_blockers(instance, question.goal(instance)))
                assert all(each & reasons for each in blocked)
                assert all(any(each & reasons == {t} for each in blocked) for t in reasons)


@pytest.mark.parametrize("unlisted", ["last", "unacceptable"])
@pytest.mark.parametrize("seed", seeds(32))
def test_shrink_keeps_lists_with_singles_unsolvable(unlisted, seed):
    players = [4, 5, 7, 8][seed % 4]
    drawn = (
        generate(
            "zero-sum", players=players, seed=1000 * seed + k, length=3 * players, unlisted=unlisted
        )
        for k in range(1000)
    )
    instance = next(each for each in drawn if solve(each).status == "none")
    small = shrink(instance, rounds=1)
    assert is_unsolvable(small)
    assert set(small.names) <= set(instance.names)
    assert small.list_lengths.sum() <= instance.list_lengths.sum()


@MAKERS
@pytest.mark.parametrize("seed", seeds(64))
def test_copies_and_parts_keep_the_values_and_the_place_of_a_single(make, seed):
    instance, rng = make(seed), Random(seed)
    brute = Roommates(instance)
    renamed = instance.renamed(name + "'" for name in instance.names)
    copies = pickle.loads(pickle.dumps(instance)), copy.deepcopy(instance), make(seed)
    for same in *copies, renamed.renamed(instance.names), reduce(instance, to="3psa").result:
        assert (same, hash(same)) == (instance, hash(instance))
        assert (same.fingerprint, same.valuations) == (instance.fingerprint, instance.valuations)
    assert renamed != instance
    assert renamed.fingerprint != instance.fingerprint
    completed = Roommates(instance.completed())
    for families in brute.submarriages()[::7]:
        assert completed.blocking(families) == brute.blocking(families)
    kept = rng.sample(instance.names, rng.randint(3, len(instance.names)))
    part = Roommates(instance.restrict(kept))
    for families in part.submarriages()[::3]:
        inside = [t for t in brute.blocking(families) if set(t) <= set(kept)]
        assert sorted(blocking(part.instance, families, blockers="anyone")) == inside


def test_values_with_the_same_lists_are_told_apart():
    once, lower = (
        from_valuations({x: {y: y + shift for y in range(6) if y != x} for x in range(6)})
        for shift in (1, -9)
    )
    lists = from_preferences(once.preferences)
    assert once.preferences == lower.preferences
    assert (
        len({once, lower, lists}) == len({each.fingerprint for each in (once, lower, lists)}) == 3
    )
    assert is_consistent(lower)


@pytest.mark.parametrize("seed", seeds(64))
def test_breaking_ties_with_singles(seed):
    instance = with_spares(seed)
    brute = Roommates(instance)
    families = brute.submarriages()[-1]
    strict = break_ties(instance, families, seed)
    assert strict.is_strict
    assert sorted(blocking(strict, families)) == brute.blocking(families)


@pytest.mark.parametrize("seed", seeds(64))
def test_fractional_marriages_with_spare_players(seed):
    instance = with_spares(seed)
    brute, answer = Roommates(instance), solve(instance, fractional=True)
    own = {x: [t for t in answer.weights if x in t] for x in instance.names}
    loads = {x: sum(map(answer.weights.get, own[x])) for x in own}
    assert max(loads.values()) <= 1

    def is_content(x, t):
        return loads[x] == 1 and all(brute.utility(x, [u]) >= brute.utility(x, [t]) for u in own[x])

    assert all(any(is_content(x, t) for x in t) for t in brute.triples)
    assert answer.size == max(len(m) for m in brute.submarriages() if {*m} <= {*answer.weights})


@MAKERS
@pytest.mark.parametrize("seed", seeds(48))
def test_the_profile_of_a_function_knows_singles(make, seed):
    instance = make(seed)
    brute = Roommates(instance)
    some = brute.submarriages()[:: 1 + len(brute.triples)]

    def agrees(p, m):
        yield p.has_stable_marriage() == (not is_unsolvable(instance))
        for families in some:
            blockers = brute.blocking(families)
            yield p.is_stable(families) == (not blockers)
            yield count_of(p.blocks(t, families) for t in p.triples) == len(blockers)
        yield all_of(
            p.prefers(x, t, u) == (brute.utility(x, [t]) > brute.utility(x, [u]))
            for t, u in combinations(brute.triples, 2)
            for x in set(t) & set(u)
        )

    assert solve(instance, size="any", stability="none", where=agrees).status == "found"


@pytest.mark.parametrize(
    "family", ["uniform", "consistent", "master-list", "opposed", "zero-sum", "unsolvable"]
)
def test_generate_takes_any_number_of_players(family):
    assert generate(family, players=6, seed=3) == generate(family, 2, kind="3psa", seed=3)
    for players in 7, 8:
        instance = generate(family, players=players, seed=players)
        assert (len(instance.names), instance.is_strict, instance.is_complete) == (players, 1, 1)
        assert is_consistent(instance) == (family == "consistent")
        assert is_unsolvable(instance) or family != "unsolvable"


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: generate("uniform", 2, players=7), "give no n"),
        (lambda: generate("uniform", players=6, kind="3gsm"), "no other kind"),
        (lambda: generate("uniform", players=2), "2 players"),
        (lambda: generate("uniform", players=7.5), "players"),
        (lambda: generate("uniform", players=1000), "the limit is"),
        (lambda: generate("class-table", players=7), "multiple of three"),
        (lambda: generate("small-mss", players=8), "multiple of three"),
        (lambda: generate("cyclic", players=6), "three genders"),
        (lambda: from_valuations(np.broadcast_to(0, (10**5,) * 2)), "the limit is 5,000"),
        (lambda: approx(survey(1000), method="greedy"), "lists of 1,000 players .* the limit"),
        (lambda: shrink(valued(13)), "shrink is not supported with valuations"),
        (lambda: break_ties(valued(13)), "break_ties is not supported with valuations"),
        (lambda: approx(valued(13), stability="strong"), "strong.* not supported with valuations"),
        (lambda: approx(valued(13), maximize="welfare"), "welfare"),
        (lambda: reduce(valued(13), to="3gsm"), "no reduction leads"),
        (lambda: reduce(valued(13), to="cyclic"), "cyclic"),
        (lambda: valued(13).restrict(["0", "1"]), "2 players"),
        (lambda: search("mss", 2, kind="3psa", start=generate(players=7)), "the start"),
        (lambda: search(lambda _: 0, 1, kind="3psa", start=valued(0)), "the start"),
    ],
)
def test_what_has_no_meaning_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


CLAIM = """
from hypothesis import strategies as st
from roommates import *
from tristable import *

CASE = {case}

@claim(over={source})
def nobody_is_placed(case):
    attach("nobody", [])
    best = solve(case, maximize="stability")
    assert blocking(case, best.families).count == best.blocking
    assert not best.families, "placed"
"""


@MAKERS
@pytest.mark.parametrize("seed", [4, 14, 22])
@pytest.mark.parametrize("source", ["every([CASE])", "st.just(CASE)"])
def test_a_claim_about_roommates_is_refuted_and_replayed(make, seed, source):
    Path("mine.py").write_text(CLAIM.format(source=source, case=f"{make.__name__}({seed})"))
    [result] = check("mine.py", out="out")
    assert (result.verdict, result.case) == ("refuted", make(seed))
    [path] = Path("out").glob("witnesses/*.json")
    assert replay(path, "mine.py").complete == source.startswith("every")
    assert not result.warnings
    assert {each.notion.blockers for each in load_witness(path).attachments} == {"anyone"}


@pytest.mark.parametrize("players", [4, 6, 8])
def test_a_simplified_counterexample_keeps_its_values(players):
    tried = []
    small = simplify(valued(2, players), lambda case: tried.append(case) or case.n > 0)
    assert len(small.names) == 3 + players % 3
    assert all(each.valuations is not None for each in tried if each.names)


@BLOCKERS
@pytest.mark.parametrize("seed", seeds(16))
def test_the_routes_for_large_lists_take_singles(blockers, seed):
    instance = generate(["uniform", "consistent"][seed % 2], players=17, seed=seed, ties=0.3)
    for size in instance.n, instance.n - 2:
        goal = Goal(size, size, Notion("weak", blockers))
        exists = decide(PLAIN.encode(instance, goal)) is not None
        assert (solve(instance, size=size, blockers=blockers).status == "found") == exists


def test_lists_of_very_many_players_that_say_little():
    instance = Instance.from_lists(Roster.numbered("3psa", 33_333, 1), [[[(1, 5)]]])
    assert solve(instance).singles == ("p100000",)


def test_a_notebook_shows_the_values():
    assert "<svg" in valued(14)._repr_html_()
    assert "and 970 more players" in survey(1000)._repr_html_()


@MAKERS
@pytest.mark.parametrize("seed", seeds(64))
def test_an_exported_formula_has_a_model_if_there_is_a_solution(make, seed):
    instance = make(seed)
    brute = Roommates(instance)
    save(instance, "i.json")
    for size in range(instance.n + 1):
        assert run("export", "i.json", "--size", size, "-o", "f.cnf").exit_code == 0
        with Solver(bootstrap_with=CNF(from_file="f.cnf").clauses) as solver:
            exists = any(len(m) == size and not brute.blocking(m) for m in brute.submarriages())
            assert solver.solve() == exists
