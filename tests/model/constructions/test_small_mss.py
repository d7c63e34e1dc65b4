"""The profiles with a small MSS, against the tables of their proofs and the brute force."""

from itertools import combinations

import pytest

from brute_force import Profile
from command_line import refusal, run
from tristable import generate, loads, solve
from tristable_model.constructions.small_mss import FOUR_OF_EIGHT, small_mss, small_mss_bound
from tristable_model.orders import refines


@pytest.mark.parametrize(
    "kind, n, mss",
    [
        ("3gsm", 1, 1),
        ("3gsm", 2, 1),
        ("3gsm", 3, 2),
        ("3gsm", 4, 3),
        ("3psa", 2, 1),
        ("3psa", 3, 1),
    ],
)
def test_the_brute_force_finds_the_bound(kind, n, mss):
    stable = Profile(generate("small-mss", n, kind=kind)).stable()
    assert max(map(len, stable)) == small_mss_bound(kind, n) == mss


@pytest.mark.parametrize("kind", ["3gsm", "3psa"])
@pytest.mark.parametrize("n", [0, 1, 5, 12])
def test_the_seed_orders_the_tiers(kind, n):
    one, other = (generate("small-mss", n, kind=kind, seed=seed) for seed in (1, 2))
    assert one.is_strict and one.is_complete and (one != other) == (n > 1)
    assert refines(one, small_mss(kind, n))


def test_the_lists_of_a_triangle_and_of_the_pool():
    lists = small_mss("3gsm", 6).preferences
    assert lists["a2"][:2] == [[("b2", "d5"), ("b2", "d6")], [("b5", "d2"), ("b6", "d2")]]
    assert lists["d1"][:2] == [[("a1", "b5"), ("a1", "b6")], [("a5", "b1"), ("a6", "b1")]]
    assert lists["b6"][:4] == [[(f"a{i}", f"d{i}")] for i in (1, 2, 3, 4)]
    assert [len(lists[player]) for player in ("a2", "d1", "b6")] == [3, 3, 5]


def test_the_lower_levels_together_play_0_in_the_part_of_eight():
    lists = list(small_mss("3psa", 8).lists())
    below = range(15)
    cast = [below, *([player] for player in range(15, 22))]

    def tiers_of(role):
        return [[(x, y) for x in cast[i] for y in cast[j]] for i, j in FOUR_OF_EIGHT.lists[role]]

    assert lists[17][:22] == [list(combinations(below, 2)), *tiers_of(3)]
    with_one_below = [(z, x) for z in below if z != 9 for x in range(15, 22)]
    assert lists[9][22:44] == [with_one_below, *tiers_of(0)]


def test_the_command():
    instance = loads(run("generate", "small-mss", "--n", 6).stdout)
    assert solve(instance, maximize="size").size == 4
    assert "no cyclic form" in refusal("generate", "small-mss", "--n", 3, "--kind", "cyclic")
