"""The hardness of MSS: heredity, the repaired embedding, and its form with consistent lists."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations
from math import ceil
from typing import get_args

from tristable_model.constructions.embeddings import CONSISTENT_EMBEDDINGS, RepairedEmbedding
from tristable_model.errors import Fault
from tristable_model.guessing.gadgets import stable_states
from tristable_model.instance import Instance
from tristable_model.orders import is_consistent
from tristable_model.sources import ThreeDM
from tristable_model.stability import Stability, blocking
from tristable_properties.claims.vocabulary import confirm, one_in, solve
from tristable_properties.claims.vocabulary.quantities import best, deficit, least_ins
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import at_least, classify
from tristable_properties.language.sources import every
from tristable_properties.language.strategies.problems import three_dm_instances
from tristable_properties.language.strategies.profiles import profiles


@claim(
    "heredity",
    over=[
        profiles(n=(1, 5), ties=True, short_lists=True),
        profiles(n=(1, 3), kind="3psa", ties=True, short_lists=True, unlisted="last"),
    ],
)
def part_of_a_stable_submarriage_is_stable(instance: Instance) -> None:
    """A subset of a stable submarriage is stable."""
    for stability in get_args(Stability):
        families = solve(instance, maximize="size", stability=stability).families or ()
        for size in range(1, len(families)):
            for part in combinations(families, size):
                assert not blocking(instance, part, stability=stability).count


@claim(
    "repaired-exact",
    over=[three_dm_instances((1, 6), deficit=(1, 6)), three_dm_instances((1, 6), deficit=0)],
)
def the_repaired_embedding_is_exact(problem: ThreeDM) -> None:
    """The repaired embedding has a super-stable marriage if opt = m, else no weakly stable one."""
    embedding, matching = RepairedEmbedding(problem), best(problem)
    instance, perfect = embedding.instance, len(matching) == problem.m
    classify("without a perfect matching", not perfect)
    answer = solve(instance)
    assert answer.status == ("found" if perfect else "none")
    if perfect:
        if blocking(instance, embedding.marriage(matching), stability="super").count:
            assert solve(instance, stability="super").status == "found"
            raise Fault("the marriage built from a perfect matching is not super-stable")
        decoded = embedding.matching(answer.families or ())
        confirm(len(decoded) == problem.m, "a stable marriage was read as an imperfect matching")


@claim(
    "repaired-gap",
    over=three_dm_instances((1, 3), deficit=(1, 3)),
    rests_on=["repaired-guard", "heredity"],
)
def the_repaired_embedding_keeps_a_linear_gap(problem: ThreeDM) -> None:
    """In the repaired embedding every marriage has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉."""
    _require_linear_gap(RepairedEmbedding(problem).instance, deficit(problem))


def _require_linear_gap(instance: Instance, missing: int) -> None:
    """Asserts both bounds for an embedding whose source has m − opt = `missing`."""
    # By heredity, a stable submarriage above the bound would contain one of this size.
    too_large = instance.n - ceil(Fraction(missing, 3)) + 1
    assert solve(instance, size=too_large).status == "none", f"MSS ≥ {too_large}"
    if missing > 1:  # MSS < n has just shown that ins ≥ 1
        at_least(least_ins(instance), missing, "the least ins")


_FOR_EVERY_N = "every stable state of the gadget, and so every n"


def _guard_gadget(kind: str) -> dict[str, list[object]]:
    """A woman and her guards. Her `outside` is a neighbour with another, or with a guard."""
    genders = [set("apq"), set("rs"), set("tu")] if kind == "3gsm" else []
    gadget: dict[str, list[object]] = {}
    for player, scores in CONSISTENT_EMBEDDINGS[kind].GUARD_SCORES.items():
        sums = {(x, y): scores[x] + scores[y] for x, y in combinations(scores, 2)}
        pairs = [pair for pair in sums if not any(gender.issuperset(pair) for gender in genders)]
        gadget[player] = [*sorted(pairs, key=sums.__getitem__, reverse=True)]
    gadget["a"].insert(0, "outside")
    return gadget


def _require_two_neighbours(kind: str) -> None:
    """She holds two neighbours if she holds `outside` and no guard is married outside."""
    states = list(stable_states(_guard_gadget(kind)))
    for state in states:
        assert state["a"] == "outside" and "..." not in state.values(), f"{state} is stable"
    assert states, "no state is stable"


@claim("consistent-guard", over=every(["3gsm"], _FOR_EVERY_N))
def six_guards_hold_a_woman_to_her_neighbours(kind: str) -> None:
    """In the consistent embedding, a woman and her six guards can be married with no triple of
    them blocking, but only if she holds two of her neighbours.
    """
    _require_two_neighbours(kind)


@claim("consistent-guard-3psa", over=every(["3psa"], _FOR_EVERY_N))
def three_guards_do_so_without_genders(kind: str) -> None:
    """In the consistent embedding for 3PSA, a player and her three guards can be married with no
    triple of them blocking, but only if she holds two of her neighbours.
    """
    _require_two_neighbours(kind)


def _without_perfect_matching(count: int) -> Iterator[ThreeDM]:
    yield from [ThreeDM(1, ()), ThreeDM(2, ((0, 0, 0), (1, 0, 0))), ThreeDM(2, ())][:count]


# A proof of "none" on complete lists takes seconds, so only the solvable side is sampled.
claim_on_3dm_3 = partial(
    claim,
    over=[
        every(_without_perfect_matching, "instances with opt < m ≤ 2: {}", up_to=(1, 2, 3)),
        three_dm_instances((1, 3), deficit=0),
    ],
    where=lambda case: isinstance(case, ThreeDM) and case.max_degree() <= 3,
)


def _require_the_gap(kind: str, problem: ThreeDM) -> None:
    embedding, matching = CONSISTENT_EMBEDDINGS[kind](problem), best(problem)
    instance = embedding.instance
    if len(matching) == problem.m:
        assert not blocking(instance, embedding.marriage(matching)).count
    else:
        _require_linear_gap(instance, problem.m - len(matching))
    if problem.m < 3 and one_in(4, problem):
        confirm(instance.is_strict and is_consistent(instance), "additive lists are inconsistent")


@claim_on_3dm_3("consistent-gap", rests_on=["consistent-guard", "heredity"])
def consistent_lists_keep_a_linear_gap(problem: ThreeDM) -> None:
    """The consistent embedding of 3DM-3 in 3GSM has a stable marriage if opt = m. Every marriage
    has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉.
    """
    _require_the_gap("3gsm", problem)


@claim_on_3dm_3("consistent-gap-3psa", rests_on=["consistent-guard-3psa", "heredity"])
def consistent_lists_keep_the_gap_without_genders(problem: ThreeDM) -> None:
    """The consistent embedding of 3DM-3 in 3PSA has a stable matching if opt = m. Every matching
    has ins ≥ m − opt, and MSS ≤ n − ⌈(m − opt)/3⌉.
    """
    _require_the_gap("3psa", problem)
