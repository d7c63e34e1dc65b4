"""The examples of published notions and domains, against their definitions."""

import runpy
from itertools import combinations

import pytest

from brute_force import Profile
from command_line import run_json
from grids import seeds
from samples import ROOT
from tristable import check, generate, solve

EXAMPLES = ROOT / "examples"


def example(name):
    return runpy.run_path(EXAMPLES / f"{name}.py")


def marriages_of(profile):
    return [each for each in profile.submarriages() if len(each) == profile.n]


VERDICTS = {
    "relaxations": ["proved"],
    "popular": ["refuted"],
    "master_list": ["refuted"],
    "additive_roommates": ["refuted", "proved"],
}


@pytest.mark.parametrize("name", VERDICTS)
def test_each_fits_a_screen_and_gets_verdicts_that_replay(name):
    file = EXAMPLES / f"{name}.py"
    assert len(file.read_text().splitlines()) <= 45
    rows = run_json("check", file, "--jobs", 1)["claims"]
    assert [row["verdict"] for row in rows] == VERDICTS[name]
    assert not any(row["warnings"] for row in rows)
    assert run_json("replay", *(row["witness"] for row in rows), file)["complete"]


@pytest.mark.parametrize("seed", seeds(3))
def test_the_relaxations_count_what_they_say(seed):
    instance, costs = generate("unsolvable", 3, seed=seed), example("relaxations")
    profile = Profile(instance)
    blocking = [profile.blocking(each) for each in marriages_of(profile)]
    triples, players = (
        solve(instance, stability="none", minimize=costs[name]).cost
        for name in ("blocking_triples", "blocking_players")
    )
    assert triples == min(map(len, blocking)) > 0
    assert players == min(len(set().union(*each)) for each in blocking)


@pytest.mark.parametrize("seed", seeds(4))
def test_popular_marriages_lose_no_vote(seed):
    instance = generate("uniform", 3, kind="cyclic", seed=seed)
    profile = Profile(instance)

    def margin(marriage, rival):
        ranks, others = ({x: profile.rank(x, t) for t in m for x in t} for m in (marriage, rival))
        return sum((ranks[x] < others.get(x, 9)) - (ranks[x] > others.get(x, 9)) for x in ranks)

    rivals = profile.submarriages()
    expected = {m for m in marriages_of(profile) if all(margin(m, each) >= 0 for each in rivals)}
    answer = solve(instance, stability="none", where=example("popular")["popular"], all=True)
    assert set(answer.marriages) == expected


def test_the_six_roommates_follow_their_master_list_and_have_no_stable_matching():
    [result] = check(example("master_list")["a_master_list_is_enough"])
    profile = Profile(result.case)
    assert not [each for each in marriages_of(profile) if not profile.blocking(each)]
    for tiers in result.case.preferences.values():
        places = [result.unknowns["place", frozenset(pair)] for [pair] in tiers]
        assert len(places) == 10 and all(x < y for x, y in combinations(places, 2))
