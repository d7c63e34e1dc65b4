"""`shrink`, as a function and as a command."""

import signal
from random import Random

import pytest

from brute_force import Profile
from command_line import refusal, run, run_json, spawn
from samples import ROOT
from tristable import (
    Fault,
    InputError,
    Instance,
    dumps,
    generate,
    load,
    loads,
    replay,
    save,
    shrink,
    solve,
)
from tristable_encodings.shrinking import shrink as shrinking
from tristable_encodings.shrinking.heads import Heads, unsolvable_core

CASES = ROOT / "tests" / "cases" / "cyclic"
FORTY_FIVE = CASES / "lam-plaxton-45.txt"


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    monkeypatch.setattr(shrinking, "_STEPS_OF_THE_FIRST_ROUND", 100)


def marriages(instance, **notion):
    return [each for each in Profile(instance).stable(**notion) if len(each) == instance.n]


def without_each_entry(instance):
    lists = list(instance.lists())
    for player, tiers in enumerate(lists):
        for place in range(len(tiers)):
            shorter = [*lists[:player], tiers[:place] + tiers[place + 1 :], *lists[player + 1 :]]
            yield Instance.from_lists(instance.roster, shorter, instance.unlisted)


@pytest.mark.parametrize(
    "instance",
    [
        generate("unsolvable", 9),
        generate("unsolvable", 5, kind="3psa"),
        generate("class-table", 6),
        generate("class-table", 2, kind="3psa"),
    ],
    ids=repr,
)
def test_lists_of_pairs_shrink_to_the_entries_that_matter(instance):
    small = shrink(instance, rounds=6)
    assert (small.kind, small.unlisted, small.n) == (instance.kind, "last", 2)
    assert set(small.names) <= set(instance.names) and not marriages(small)
    assert all(map(marriages, without_each_entry(small)))


def test_the_command_takes_lam_and_plaxton_below_twenty():
    result = run("shrink", FORTY_FIVE, "--rounds", 3, "-o", "small.txt", "--witness", "small.json")
    small = load("small.txt")
    assert result.exit_code == 0 and f"reached n = {small.n}" in result.stderr
    assert (small.kind, small.unlisted) == ("cyclic", "last") and small.n < 20
    assert replay("small.json").complete and load("small.json") == small
    for shorter in Random(0).sample(list(without_each_entry(small)), 10):
        assert solve(shorter, engine="cadical").status == "found"


def test_the_same_seed_gives_the_same_result():
    save(instance := generate("class-table", 6), "table.txt")
    printed = run("shrink", "table.txt", "--rounds", 1, "--seed", 3, "--engine", "z3").stdout
    assert printed == dumps(shrink(instance, rounds=1, seed=3))
    assert run_json("shrink", "table.txt", "--rounds", 1)["kind"] == "3gsm"


def test_short_lists_keep_that_every_solution_is_blocked():
    small = shrink(load(CASES / "short-lists-3.txt"), rounds=1)
    assert small.unlisted == "unacceptable" and not Profile(small).stable(blockers="anyone")


def test_short_lists_keep_a_marriage_if_they_have_one():
    # The only marriage is blocked by a1 b2 d1, which alone is an unblocked solution.
    instance = loads(
        "unlisted: unacceptable\nwomen: a1 a2 a3\nmen: b1 b2 b3\ndogs: d1 d2 d3\n"
        "a1: b2 d1 > b1 d1\na2: b2 d2\na3: b3 d3\n"
        "b1: a1 d1\nb2: a1 d1 > a2 d2\nb3: a3 d3\n"
        "d1: a1 b2 > a1 b1\nd2: a2 b2\nd3: a3 b3\n"
    )
    assert shrink(instance, rounds=1) == instance.restrict(["a1", "a2", "b1", "b2", "d1", "d2"])


def test_short_lists_with_no_marriage_become_one_family():
    small = shrink(generate("uniform", 5, length=1, unlisted="unacceptable"), rounds=1)
    assert (small.n, small.unlisted, small.stored_count) == (1, "unacceptable", 0)


@pytest.mark.parametrize("unlisted", ["last", "unacceptable"])
def test_the_search_calls_heads_unsolvable_exactly_when_they_are(unlisted):
    source = load(CASES / ("eight.txt" if unlisted == "last" else "short-lists-3.txt"))
    rng, verdicts = Random(1), set()
    for _ in range(25):
        heads = shrinking._mutate(Heads.of(source), rng)
        core = unsolvable_core(heads, rng)
        verdicts.add(core is None)
        if unlisted == "unacceptable":
            assert bool(Profile(heads.instance()).stable(blockers="anyone")) == (core is None)
        elif repaired := unsolvable_core(heads, rng, repair=True):
            assert solve(repaired.instance()).status == "none"
    assert verdicts == {True, False}


def test_a_slip_of_the_search_is_a_fault_and_no_result(monkeypatch):
    def one_triangle(heads, _):
        yield heads.keeping(next(heads.triangles()))

    monkeypatch.setattr(shrinking, "anneal", one_triangle)
    with pytest.raises(Fault, match="stable marriage"):
        shrink(load(CASES / "eight.txt"), rounds=1)


def test_bad_input_is_refused():
    save(generate("cyclic", 4), "solvable.txt")
    assert "solvable.txt: it has a stable marriage" in refusal("shrink", "solvable.txt")
    assert "needs preferences" in refusal("shrink", "-", stdin="p cnf 1 1\n1 0\n")
    with pytest.raises(InputError, match="rounds"):
        shrink(generate("class-table", 2), rounds=0)
    with pytest.raises(InputError, match="load"):
        shrink("big.txt")


def test_an_undecided_input_exits_3_and_writes_no_instance():
    result = run("shrink", FORTY_FIVE, "--timeout", 0)
    assert (result.exit_code, result.stdout) == (3, "") and "unknown" in result.stderr


def test_a_timeout_leaves_the_best_so_far(monkeypatch):
    def ends_early(heads, _):
        yield heads
        raise shrinking.Undecided("the time ran out")

    monkeypatch.setattr(shrinking, "anneal", ends_early)
    result = run("shrink", FORTY_FIVE)
    small = loads(result.stdout)
    assert result.exit_code == 0 and small.n < 45 and solve(small).status == "none"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_best_so_far(stop):
    with spawn(
        "shrink", FORTY_FIVE, "--timeout", 100, "-o", "small.txt", "--witness", "w"
    ) as process:
        assert process.stderr.readline().startswith("reached n = ")
        process.send_signal(stop)
        assert "solve FILE --witness" in process.communicate()[1]
    small = load("small.txt")
    assert process.returncode == 130 and small.n < 45 and solve(small).status == "none"
