"""Small parts, against the brute force on whole profiles."""

from itertools import combinations

import numpy as np
import pytest

from brute_force import Profile
from tristable import Instance, break_ties, solve
from tristable_model.constructions.class_table import class_table
from tristable_model.constructions.small_mss import (
    FIVE_OF_SIX,
    FOUR_OF_EIGHT,
    FOUR_OF_SEVEN,
    Part,
    copies,
)
from tristable_model.roster import Roster


def test_the_part_of_six_is_the_papers_example():
    assert copies(FIVE_OF_SIX, 2) == break_ties(class_table(2))


@pytest.mark.parametrize("seed", range(6))
def test_a_part_has_its_limit_within_a_whole_profile(seed):
    """Five players, and four who rank nothing, so that each arrangement can be completed."""
    rng = np.random.default_rng(seed)
    pairs = [list(combinations(sorted({*range(5)} - {p}), 2)) for p in range(5)]
    part = Part((5,), tuple(tuple(own[i] for i in rng.permutation(6)) for own in pairs))
    lists = [[[pair] for pair in own] for own in part.lists] + [[]] * 4
    whole = Instance.from_lists(Roster.numbered("3psa", 3), lists)
    inside = set(whole.names[:5])
    married = (inside.intersection(sum(each, ())) for each in Profile(whole).stable())
    assert part.most_married() == max(map(len, married))


def test_five_of_the_eight_are_never_married_by_brute_force():
    assert max(map(len, Profile(break_ties(copies(FOUR_OF_EIGHT, 3), seed=1)).stable())) == 1


@pytest.mark.parametrize(
    "part, n, mss", [(FIVE_OF_SIX, 6, 5), (FOUR_OF_SEVEN, 5, 3), (FOUR_OF_EIGHT, 4, 2)]
)
def test_the_solver_finds_copies_within_the_bound_of_their_part(part, n, mss):
    assert solve(copies(part, n), size=mss + 1).status == "none"
