"""Instances from dictionaries and functions, with NumPy's values wherever Python's serve."""

import io
import json
import tracemalloc
from collections import namedtuple
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from grids import seeds
from samples import APPENDIX_B, small_instance
from tristable import (
    Cnf,
    InputError,
    ThreeDM,
    break_ties,
    dumps,
    from_preferences,
    from_utility,
    generate,
    load,
    loads,
    profiles,
    replay,
    save,
)
from tristable_model.orders import follows_master_list
from tristable_properties.witnesses.values import value_from_json, value_to_json

TABLE = loads(APPENDIX_B)


def test_an_instance_is_rebuilt_from_its_own_attributes():
    for each in map(small_instance, seeds(120)):
        stated = {"groups": each.groups, "kind": each.kind, "unlisted": each.unlisted}
        assert from_preferences(each.preferences, **stated) == each


@pytest.mark.parametrize("kind", ["3gsm", "3psa", "cyclic"])
def test_complete_lists_settle_everything(kind):
    for seed in range(12):
        each = generate("uniform", 2 + seed % 2, kind=kind, seed=seed, ties=seed // 4 * 0.4)
        assert from_preferences(each.preferences) == each
        assert from_preferences(json.loads(dumps(each, "json"))["preferences"]) == each


def test_short_lists_need_a_word():
    with pytest.raises(InputError, match="declare 'unlisted'"):
        from_preferences(TABLE.preferences)
    with pytest.raises(InputError, match=r"two ways, as 3gsm .* or as 3psa"):
        from_preferences(TABLE.preferences, unlisted="last")
    assert from_preferences(TABLE.preferences, kind="3gsm", unlisted="last") == TABLE
    ended = {name: [*tiers, ...] for name, tiers in TABLE.preferences.items()}
    assert from_preferences(ended, groups=list(map(set, TABLE.groups))) == TABLE


@pytest.mark.parametrize("dtype", [np.int64, np.uint8, float, str])
def test_numbers_as_names_and_arrays_as_lists(dtype):
    rows = np.array([[2, 3], [3, 2], [5, 4], [4, 5], [0, 1], [1, 0]])
    players = np.arange(6).astype(dtype)
    lists = dict(zip(players, rows.astype(dtype), strict=True))
    expected = loads("0: 2 > 3\n1: 3 > 2\n2: 5 > 4\n3: 4 > 5\n4: 0 > 1\n5: 1 > 0")
    assert from_preferences(lists) == expected
    assert from_preferences(lists, groups=players.reshape(3, 2)) == expected


@pytest.mark.parametrize("groups", [np.arange(9).reshape(3, 3), [range(6)]], ids=["3gsm", "3psa"])
def test_utilities_give_the_ranks(groups):
    scores = np.random.default_rng(0).integers(0, 4, (9, 9, 9))
    asked = []

    def utility(*triple):
        asked.append(triple)
        return scores[triple] or None

    instance = from_utility(groups, utility)
    assert len(set(asked)) == len(asked) == 3 * instance.roster.triple_count
    for player, x, y in asked:
        better = {scores[each] for each in asked if each[0] == player} - {0}
        rank = sum(score > scores[player, x, y] for score in better)
        assert x < y and instance.rank(player, (x, y)) == (rank if scores[player, x, y] else None)


def test_a_utility_gets_the_callers_objects_and_may_be_exact():
    class Person(namedtuple("Person", "name age")):
        def __str__(self):
            return self.name

    groups = [[Person(f"{letter}{i}", i) for i in (1, 2)] for letter in "abd"]
    instance = from_utility(groups, lambda _, x, y: 1 + Fraction(2 * x.age + y.age, 10**30))
    assert instance.is_strict and instance.unlisted == "last"
    assert instance.preferences["b1"][:2] == [[("a2", "d2")], [("a2", "d1")]]


def test_tiers_and_pairs_may_be_iterators():
    stated = {"groups": TABLE.groups, "unlisted": "last"}
    lists = TABLE.preferences.items()
    assert from_preferences({p: list(map(iter, tiers)) for p, tiers in lists}, **stated) == TABLE
    pairs = {p: [list(map(iter, tier)) for tier in tiers] for p, tiers in lists}
    assert from_preferences(pairs, **stated) == TABLE


def test_a_masked_score_is_unacceptable():
    scores = np.ma.masked_less(np.arange(6), 3)
    instance = from_utility([(0, 1), (2, 3), (4, 5)], lambda _, x, y: scores[x])
    assert instance.preferences["0"] == [[("3", "4"), ("3", "5")]]


def test_open_files():
    save(TABLE, "table.txt")
    for mode in "r", "rb":
        with Path("table.txt").open(mode) as file:
            assert load(file) == TABLE
    assert load(io.BytesIO(APPENDIX_B.encode("utf-16"))) == load(io.StringIO(APPENDIX_B)) == TABLE
    with pytest.raises(InputError, match=r"table\.txt: cannot be read"):
        load(file)


@pytest.mark.parametrize(
    "call, mend",
    [
        (lambda: loads({"a1": []}), "from_preferences"),
        (lambda: loads(Path("table.txt")), r"load\(file\)"),
        (lambda: loads("table.txt"), r"load\(file\)"),
        (lambda: load({"a1": []}), "from_preferences"),
        (lambda: load(APPENDIX_B), r"loads\(text\)"),
        (lambda: dumps({"a1": []}), "from_preferences"),
        (lambda: save("table.txt", TABLE), r"save\(problem, path\)"),
        (lambda: save(TABLE, io.StringIO()), "dumps"),
        (lambda: from_preferences("table.txt"), "load"),
        (lambda: from_preferences(np.zeros((3, 3))), "from_utility"),
        (lambda: from_preferences({"a1": {"b1": 3}}), "from_utility"),
        (lambda: from_preferences({"a1": {"b1", "b2"}}), "best first"),
        (lambda: from_preferences({1: [2], "1": [2], 2: [1]}), "second list"),
        (lambda: from_preferences(TABLE.preferences, groups=TABLE.names), "three lists"),
        (lambda: from_preferences(TABLE.preferences, kind="cyclic"), "list of 'a1'.*a name"),
        (lambda: from_utility(TABLE.groups, np.zeros(3)), "lambda player, x, y"),
        (lambda: from_utility(TABLE.groups, lambda *_: np.nan), "None for an unacceptable"),
        (lambda: from_utility(TABLE.groups, lambda player, x: 1), "lambda player, x, y"),
        (lambda: from_preferences(SimpleNamespace(items=lambda: [(1, [])] * 2)), "second list"),
        (lambda: from_utility(TABLE.groups, lambda *_: 1j), "no order"),
        (lambda: from_utility([range(2)] * 3, max), "in both women and men"),
        (lambda: from_utility(np.arange(900).reshape(3, -1), max), "limit"),
        (lambda: ThreeDM(2, 3), "list of edges"),
        (lambda: Cnf(2, [1, 2]), "list of literals"),
        (lambda: break_ties(TABLE, seed="x"), "whole number"),
        (lambda: generate(ties="x"), "probability"),
    ],
)
def test_a_wrong_call_names_the_right_one(call, mend):
    with pytest.raises(InputError, match=mend):
        call()


def test_wrong_types_beside_an_instance_are_input_errors():
    for call in lambda: replay("witness.json", 3), lambda: profiles(2, where=3):
        with pytest.raises(InputError, match="takes"):
            call()


def test_numpy_in_arguments():
    assert profiles((np.int64(1), np.int64(2))).admits(generate("uniform", 2))
    rows = [[0, 1, 1], [1, 0, 0]]
    assert ThreeDM(np.int8(2), np.array(rows)).fingerprint == ThreeDM(2, rows).fingerprint
    assert ThreeDM(2, rows).matching(np.array(rows)) == ((0, 1, 1), (1, 0, 0))
    mixed = Cnf(np.int8(2), [np.array([1, 2]), (np.int64(-1), 2)])
    assert mixed.fingerprint == Cnf(2, [[1, 2], [-1, 2]]).fingerprint
    options = {"seed": np.array(1), "ties": np.float32(0.5), "length": np.uint8(3)}
    assert generate(n=np.int8(12), **options) == generate(n=12, seed=1, ties=0.5, length=3)
    assert break_ties(TABLE, seed=np.array(1)) == break_ties(TABLE, seed=1)


@pytest.mark.parametrize("case", [np.eye(2), np.zeros((0, 3), np.int8), np.array(["a1"]), np.True_])
def test_a_witness_holds_numpy_cases(case):
    read = value_from_json(json.loads(json.dumps(value_to_json(case, None))), None)
    np.testing.assert_array_equal(read, case, strict=True)


def test_cyclic_master_lists():
    def lists_by_group(instance):
        return [len({str(instance.preferences[p]) for p in group}) for group in instance.groups]

    shared, one = generate("master-list", 7, kind="cyclic"), generate("one-master-list", 7)
    assert lists_by_group(shared) == [1, 1, 1] and follows_master_list(shared)
    assert lists_by_group(one) == [1, 7, 7] and not follows_master_list(one)


def test_cyclic_lists_never_become_triples():
    """Past n = 222 the triples are over the limit, and they would take gigabytes."""
    instance = generate("cyclic", 225, ties=0.1)
    tracemalloc.start()
    try:
        assert loads(dumps(instance)) == instance
        assert tracemalloc.get_traced_memory()[1] < 100 * 3 * 225**2
    finally:
        tracemalloc.stop()
    assert loads(dumps(instance, "json")) == from_preferences(instance.preferences) == instance
