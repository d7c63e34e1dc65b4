"""Stable states: against their definition, and against the marriages of surrounding instances."""

import json
import random
import re
from itertools import permutations, product
from pathlib import Path

import pytest

from brute_force import Profile
from grids import seeds
from samples import TESTS
from tristable import InputError, InputWarning, ThreeDM, from_preferences, generate, load
from tristable_model.constructions.embeddings import RepairedEmbedding
from tristable_model.constructions.small_mss import gadget_file
from tristable_model.guessing.gadgets import load_gadget, stable_states

CASES = TESTS / "cases" / "gadgets"
KINDS = "3gsm", "3psa", "cyclic"


def surroundings(seed, size):
    """An instance with ties, some of its players, and how each of these would write an entry."""
    rng, kind = random.Random(seed), KINDS[seed % 3]
    strict = generate("uniform", 3, kind=kind, seed=seed)
    inside = rng.sample(strict.names, size)
    lists, gadget, written = {}, {}, {}
    for player, tiers in strict.preferences.items():
        entries = sorted((each for [each] in tiers), key=lambda e: not set(e) <= set(inside))
        entries[:5] = rng.sample(entries[:5], len(entries[:5]))
        lists[player] = []
        for entry in entries:
            if not lists[player] or rng.random() < 0.8:
                lists[player].append([])
            lists[player][-1].append(entry)
    for player in inside:
        gadget[player] = []
        for rank, tier in enumerate(lists[player][: rng.randrange(1, 5)]):
            for entry in tier:
                own = entry[0] if kind == "cyclic" else tuple(rng.sample(entry, 2))
                is_inside = set(entry) <= set(inside)
                written[player, frozenset(entry)] = own if is_inside else f"outside{rank + 2}"
            gadget[player].append([*dict.fromkeys(written[player, frozenset(e)] for e in tier)])
    instance = from_preferences(lists, groups=strict.groups, kind=kind)
    return instance, gadget, written


def listed_states(gadget, kind, singles):
    Path("gadget.json").write_text(json.dumps({"kind": kind, "preferences": gadget}))
    return [tuple(state.values()) for state in stable_states("gadget.json", singles=singles)]


@pytest.mark.parametrize("seed", seeds(30))
def test_each_stable_marriage_of_a_surrounding_instance_gives_a_listed_state(seed):
    instance, gadget, written = surroundings(seed, 5 + seed % 2)
    listed = {each: {*listed_states(gadget, instance.kind, each)} for each in (False, True)}
    for families in Profile(instance).stable():
        held = {}
        for family in families:
            for seat, player in enumerate(family):
                others = [family[seat - 2]] if instance.kind == "cyclic" else {*family} - {player}
                held[player] = written.get((player, frozenset(others)), "...")
        assert tuple(map(held.get, gadget)) in listed[len(families) < 3]


def by_definition(gadget, is_cyclic, singles):
    rank = {p: {e: r for r, tier in enumerate(tiers) for e in tier} for p, tiers in gadget.items()}

    def entry(x, y, z):
        spellings = [y] if is_cyclic else [(y, z), (z, y)]
        return next((each for each in spellings if each in rank[x]), "...")

    def holds_together(state):
        if is_cyclic:
            arrows = {x: y for x, y in state.items() if y in gadget}
            homes = [(x, y, arrows[y]) for x, y in arrows.items() if y in arrows]
            held = list(arrows.values())
            if len({*held}) < len(held) or None in map(state.get, held):
                return False
        else:
            homes = [(x, *pair) for x, pair in state.items() if isinstance(pair, tuple)]
        families = {frozenset(each) for each in homes}
        return len(frozenset().union(*families)) == 3 * len(families) and all(
            (state[y], state[z]) == (entry(y, z, x), entry(z, x, y)) for x, y, z in homes
        )

    def gains(state, x, y, z):
        return state[x] and rank[x].get(entry(x, y, z), 99) < rank[x].get(state[x], 99)

    for held in product(*([*rank[p], "...", *([None] if singles else [])] for p in gadget)):
        state = dict(zip(gadget, held, strict=True))
        if holds_together(state) and not any(
            gains(state, x, y, z) and gains(state, y, z, x) and gains(state, z, x, y)
            for x, y, z in permutations(gadget, 3)
        ):
            yield held


@pytest.mark.parametrize("seed", [30 + seed for seed in seeds(24)])
def test_the_states_are_those_of_the_definition_and_each_comes_once(seed):
    instance, gadget, _ = surroundings(seed, 5)
    singles = seed % 2 == 0
    expected = by_definition(gadget, instance.kind == "cyclic", singles)
    found = listed_states(gadget, instance.kind, singles)
    assert sorted(found, key=repr) == sorted(expected, key=repr)


@pytest.mark.parametrize("path", [CASES / "guard.txt", gadget_file("guard")])
def test_the_guard(path):
    [state] = stable_states(path)
    assert (state["a"], state["p"], state["q"]) == ("outside", ("s", "t"), ("r", "u"))
    assert len(list(stable_states(path, singles=True))) == 190


def test_the_guard_in_the_file_is_that_of_the_repaired_embedding():
    lists = RepairedEmbedding(ThreeDM(1, ((0, 0, 0),))).instance.preferences
    for player, entries in load_gadget(gadget_file("guard")).lists.items():
        built = [pair for [pair] in lists[f"{player}0.2"]]
        if player == "a":
            built[:3] = ["outside"]
        assert built == [e if e == "outside" else (f"{e[0]}0.2", f"{e[1]}0.2") for e in entries]


def test_the_part_of_eight():
    states = list(stable_states(CASES / "four-of-eight.txt", singles=True))
    assert (len(states), max(sum(map(bool, each.values())) for each in states)) == (202, 4)
    assert load_gadget(CASES / "four-of-eight.txt") == load_gadget(gadget_file("four-of-eight"))


def lists_in(text):
    Path("gadget.txt").write_text(text.replace(" / ", "\n"))
    return load_gadget("gadget.txt").lists


@pytest.mark.parametrize(
    "text, first",
    [
        ("A title / a: outside / b: a d / d: ...", {"outside": 0}),
        ("a: outside = (d, b) > outside2 / b: / d:", {"outside": 0, ("d", "b"): 0, "outside2": 1}),
        ("a: outside, b d / b: / d:", {"outside": 0, ("b", "d"): 1}),
        ("a: outside > b d = ... / b: / d:", {"outside": 0}),
        ("a: b, c / b: d, e / c: / d: / e:", {"b": 0, "c": 1}),
        ("a: b c / b: d / c: / d:", {"b": 0, "c": 1}),
        ("kind: cyclic / unlisted: last / a: b c / b: / c:", {"b": 0, "c": 1}),
        ("kind: cyclic / a: (b c) / b: / c:", {"b": 0, "c": 0}),
        ("kind: cyclic / a: [b, c] / b: / c:", {"b": 0, "c": 1}),
        ("a: b d / b: / d:", {("b", "d"): 0}),
        ("a: b d / b: a d / d: a b", {("b", "d"): 0}),
        ("women: a / men: b / dogs: / a: outside / b:", {"outside": 0}),
        ("size: a b / a: outside / b:", {"outside": 0}),
        ("name,1,2 / a,outside,b d / b,a d, / d,a b,", {"outside": 0, ("b", "d"): 1}),
        ("a,outside,b / b,d,outside2 / d,a,", {"outside": 0, "b": 1}),
    ],
)
def test_ways_to_write_a_gadget(text, first):
    assert lists_in(text)["a"] == first


@pytest.mark.parametrize("form", [r"\1 > \2", r"\1 \2", r"\1, \2", r"[\1, \2]"])
def test_cyclic_lists_of_two_are_read_as_an_instance_reads_them(form):
    text = re.sub(r"(\w+) (\w+)", form, (CASES / "spaces.txt").read_text())
    Path("gadget.txt").write_text(text)
    assert load("gadget.txt").kind == "cyclic"
    assert load_gadget("gadget.txt") == load_gadget(CASES / "clean.txt")
    assert len(list(stable_states("gadget.txt"))) == 19


@pytest.mark.parametrize("name", ["named-groups.txt", "headings.txt"])
def test_groups_are_declared_as_in_an_instance(name):
    gadget = load_gadget(CASES / name)
    assert gadget.lists == load_gadget(CASES / "guard.txt").lists
    assert gadget.groups == (("a", "p", "q"), ("r", "s"), ("t", "u"))


def test_a_mark_may_follow_a_tab():
    assert load_gadget(CASES / "tab.txt").lists["a"] == {"outside": 0, ("b", "d"): 1, "outside2": 2}
    assert {"a": "outside2"} in stable_states({"a": "outside >\toutside2"})


def test_a_mapping_may_end_its_lists_with_dots_and_have_numbers_as_names():
    lists = {1: ["outside", 2, "..."], 2: [3, ...], 3: "1 > outside"}
    assert [state["1"] for state in stable_states(lists)].count("2") == 3


@pytest.mark.parametrize(
    "text, cause",
    [
        ("a: outsde > b d / b: / d:", "line 1: unknown player 'outsde'.*did you mean 'outside'"),
        ("a: b d / b: a e / d:", "line 2: unknown player 'e', who has no list"),
        ("b: a e / d:", "line 1: unknown player 'a', who has no list"),
        ("class B: b / a: outside / b:", "line 1: a gadget has no classes"),
        ("a: b d > d b / b: / d:", "'a' ranks 'd b' twice"),
        ("a: a b / b: a d > ... / d:", "'a' cannot rank 'a b'"),
        ("a: b d > d e / b: a / d: / e:", "'a' ranks pairs, but 'b' ranks single players"),
        ("kind: 3psa / a: b outside outside2 d / b: / d:", "a mark stands for whole entries"),
        ("a: b / b: a", "do not fall into three groups"),
        ("women: a c / men: b / dogs: d / a: b c / b: / c: / d:", "declared groups do not"),
        ("players: a b / a: outside", "the groups must name each player"),
        ("a: outside / women: / b:", "the groups must name each player"),
        ("a: outside / a: outside2", "second list"),
        ("outside: ...", "is a mark"),
        ("unlisted: unacceptable / a: outside", "tied last"),
        ("a: outside > / b d / b: / d:", "line 2: expected a list"),
        ("a: b, c / b: d, e / d: / e", "line 4: expected a list"),
        ("3 1 / 0 1 2", "line 1: expected a list"),
    ],
)
def test_a_slip_in_a_gadget_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        lists_in(text)


def test_a_title_that_mentions_a_player_gets_a_warning():
    with pytest.warns(InputWarning, match="mentions players"):
        lists_in("The guards of a / a: outside")


def test_what_is_no_gadget_is_refused_at_the_call():
    for wrong in ({}, [("a", [])], "a: b\nb: c", generate("cyclic", 40).preferences):
        with pytest.raises(InputError):
            stable_states(wrong)
