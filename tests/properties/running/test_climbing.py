"""Local search for a worst case: in claims that state a bound, and in `search` on a function."""

from fractions import Fraction
from random import Random

import pytest

from samples import ROOT
from tristable import (
    InputError,
    assume,
    at_least,
    at_most,
    claim,
    classify,
    every,
    generate,
    load,
    profiles,
    search,
    solve,
)
from tristable_model.orders import follows_master_list, is_consistent
from tristable_properties.running.ledger import save_evidence
from tristable_properties.running.runner import Plan, explore, run_claim
from tristable_properties.running.user_files import names_in


def diagonal_ranks(instance):
    """How a1 b1 d1, a2 b2 d2, ... are ranked. It is 0 only if they are everyone's first choice."""
    families = zip(*instance.groups, strict=True)
    return sum(instance.rank(x, set(family) - {x}) for family in families for x in family)


def bounded(over, bound, cases=150, tried=None):
    def ranks_are_poor(instance):
        if tried is not None:
            tried.append(instance)
        classify("even", diagonal_ranks(instance) % 2 == 0)
        at_least(diagonal_ranks(instance), bound, "ranks")

    return claim(over=over, cases=cases)(ranks_are_poor)


def test_climbing_refutes_what_sampling_leaves_standing():
    false = bounded(profiles(3), 10)
    assert explore(false, Plan()).witness is None  # as in a campaign
    outcome = run_claim(false, Plan())
    assert outcome.verdict == "refuted" and diagonal_ranks(outcome.witness.case) < 10


def test_the_false_ratio_of_the_rank_sum_algorithm_is_refuted():
    names = names_in(ROOT / "tests/cases/algorithms/rank_sum.py")
    outcome = run_claim(names["five_sixths"].but(cases=400), Plan(shrink=False))
    assert outcome.findings.climbed and names["ratio"](outcome.witness.case) < Fraction(5, 6)


def test_a_claim_that_holds_counts_its_climb_apart_and_keeps_its_closest_case(tmp_path):
    tried = []
    outcome = run_claim(bounded(profiles((2, 3)), 0, 40, tried), Plan())
    assert (outcome.verdict, outcome.cases, outcome.findings.climbed) == ("held", 40, 40)
    assert "40 more by local search, which proves nothing" in outcome.scope
    values = list(map(diagonal_ranks, tried))
    assert len(set(tried)) == 80 and diagonal_ranks(outcome.closest_case) == min(values)
    path = save_evidence(outcome, tmp_path).smallest_slacks["ranks"].path
    assert load(path) == outcome.closest_case
    assert [summary.size for summary in outcome.by_size] == [2, 3]
    for summary in outcome.by_size:
        samples = [diagonal_ranks(each) for each in tried[:40] if each.n == summary.size]
        assert summary.cases == len(samples)
        assert summary.shares["even"] == sum(value % 2 == 0 for value in samples)
        [closest] = summary.closest
        assert closest.value == min(diagonal_ranks(e) for e in tried if e.n == summary.size)


@pytest.mark.parametrize("kind", ["3gsm", "3psa", "cyclic"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"consistent": True},
        {"master_list": True},
        {"ties": True},
        {"short_lists": True},
        {"short_lists": True, "unlisted": "last"},
    ],
    ids=str,
)
def test_moves_change_a_profile_and_keep_it_in_its_domain(kind, options):
    if kind == "cyclic" and "consistent" in options:
        pytest.skip("cyclic lists are always consistent")
    n, rng = 2 if kind == "3psa" else 3, Random(0)
    domain = profiles(n, kind=kind, **options)
    family = {"consistent": "consistent", "master_list": "master-list"}.get(min(options, default=0))
    unlisted = options.get("unlisted", "unacceptable")
    walk = [generate(family or "uniform", n, kind=kind, unlisted=unlisted)]
    for _ in range(30):
        walk.append(domain.moves.neighbour(walk[-1], 3, rng))
    assert all(map(domain.admits, walk)) and len(set(walk)) > 15
    assert "ties" not in options or not walk[-1].is_strict
    assert options != {"short_lists": True} or not walk[-1].is_complete


def test_a_climb_respects_where_and_filter():
    def a1_likes_b2_d2_least(p):
        return (p.prefers("a1", x, ("b2", "d2")) for x in p.options("a1") if x != ("b2", "d2"))

    domain = profiles(2, where=a1_likes_b2_d2_least).filter(lambda i: i.rank("b1", ("a1", "d1")))
    tried = []
    assert run_claim(bounded(domain, 1, 15, tried), Plan()).findings.climbed == 15
    assert all(i.rank("a1", ("b2", "d2")) == 3 and i.rank("b1", ("a1", "d1")) for i in tried)


def test_a_family_is_never_left_by_climbing_or_shrinking():
    tried, family = [], profiles((2, 3), family="master-list")
    assert run_claim(bounded(family, 0, 30, tried), Plan()).findings.climbed == 0
    assert run_claim(bounded(family, 100, 30, tried), Plan()).verdict == "refuted"
    assert len(tried) > 30 and all(map(follows_master_list, tried))
    assert family.admits(generate("uniform", 2)) is None
    assert family.admits(generate("uniform", 4)) is False


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"family": "unifrom"}, "the family must be one of"),
        ({"family": "uniform", "ties": True}, "only n and kind"),
        ({"family": "unsolvable"}, "n of 2 or more"),
    ],
)
def test_a_family_that_cannot_be_drawn_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        profiles(**options)


def test_a_climb_ends_when_its_domain_is_used_up():
    def ranks_are_small(instance):
        at_most(diagonal_ranks(instance), 6)

    outcome = run_claim(claim(over=profiles((1, 2), kind="cyclic"))(ranks_are_small), Plan())
    assert outcome.verdict == "held" and outcome.cases + outcome.findings.climbed <= 1 + 2**6


def test_search_gives_one_bound_and_never_calls_it_optimal():
    least = search(diagonal_ranks, 2, rounds=2)
    assert (least.status, least.lower, least.upper) == ("unknown", None, 0)
    assert "proves nothing; profiles tried: 300" in least.reason
    most = search(lambda i: Fraction(diagonal_ranks(i), 4), 2, largest=True, rounds=2)
    assert (most.lower, most.upper, diagonal_ranks(most.instance)) == (Fraction(18, 4), None, 18)


def test_a_seed_fixes_the_search():
    found = [search(diagonal_ranks, 3, rounds=1, seed=seed).instance for seed in (1, 1, 2)]
    assert found[0] == found[1] != found[2]


def test_search_begins_at_its_start_and_stays_consistent():
    tried, start = [], generate("consistent", 3, seed=5)
    search(lambda i: tried.append(i) or 0, 3, consistent=True, start=start, rounds=1)
    assert tried[0] == start and len(set(tried)) == 100 and all(map(is_consistent, tried))


def test_search_ends_when_it_has_seen_a_small_space():
    assert search(diagonal_ranks, 1).reason.endswith("profiles tried: 1")
    assert search(diagonal_ranks, 2, kind="cyclic", timeout=60).reason.startswith("no new profile")


def test_assume_leaves_profiles_out():
    def from_three(instance):
        assume(diagonal_ranks(instance) >= 3)
        return diagonal_ranks(instance)

    assert search(from_three, 2, rounds=2).upper == 3
    nothing = search(lambda _: assume(False), 2, rounds=1)
    assert (nothing.upper, nothing.instance) == (None, None) and "assume: 100" in nothing.reason
    with pytest.raises(InputError, match="the start is a profile that `assume` leaves out"):
        search(lambda _: assume(False), 2, start=generate("uniform", 2))


def test_an_undecided_answer_gives_no_value_even_if_the_function_hides_it():
    def careless(instance):
        try:
            return solve(generate("zero-sum", 12), timeout=0).size or 0
        except Exception:
            return -1

    found = search(careless, 2, rounds=1)
    assert found.upper is None and "undecided: 100" in found.reason


def test_ctrl_c_keeps_the_best_so_far():
    values = []

    def interrupted(instance):
        if len(values) == 50:
            raise KeyboardInterrupt
        values.append(diagonal_ranks(instance))
        return values[-1]

    found = search(interrupted, 3)
    assert found.was_interrupted and found.upper == min(values) == diagonal_ranks(found.instance)


def test_a_claim_cannot_be_proved_by_local_search():
    def nothing_is_below_zero(n):
        assert search(diagonal_ranks, n, rounds=1).upper >= 0

    assert run_claim(claim(over=every([2]))(nothing_is_below_zero), Plan()).verdict == "unknown"


@pytest.mark.parametrize(
    "quantity, options, cause",
    [
        (lambda _: 0.5, {}, "an int or a Fraction, not 0.5"),
        (lambda _: None, {}, "an int or a Fraction, not None"),
        (diagonal_ranks, {"rounds": 0}, "1 or more"),
        (diagonal_ranks, {"start": "worst.txt"}, r"load\(file\)"),
        (diagonal_ranks, {"start": generate("uniform", 3)}, "the start has n = 3"),
        ("mss", {"largest": True}, "largest is for a function"),
    ],
)
def test_bad_arguments_are_refused(quantity, options, cause):
    with pytest.raises(InputError, match=cause):
        search(quantity, 2, **options)


@pytest.mark.parametrize("kind, n, value", [("3gsm", 6, 4), ("3psa", 5, 2)])
def test_the_search_for_mss_starts_from_the_small_mss_profile(kind, n, value):
    found = search("mss", n, kind=kind, rounds=1)
    assert (found.status, found.upper) == ("optimal", value)
