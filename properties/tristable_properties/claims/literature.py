"""Results of the wider literature, most as conjectures about every profile of small sizes."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from tristable_model.constructions.cyclic import CORE_SIZE, LamPlaxton, padded_core
from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_model.stability import blocking
from tristable_properties.claims.vocabulary import Condition, Profile, all_of, count_of, solve
from tristable_properties.language.claim import claim
from tristable_properties.language.conjecture import conjecture
from tristable_properties.language.recorder import classify
from tristable_properties.language.sources import every
from tristable_properties.language.strategies.profiles import profiles

_WOMEN, _MEN, _DOGS = range(3)


def looks_first_at(p: Profile, group: int, other: int) -> Iterator[Condition]:
    """A group orders two pairs with different members of another group by those members alone."""
    for player in p.groups[group]:
        own = [triple for triple in p.triples if player in triple]
        for x, y in combinations(p.groups[other], 2):
            with_x, with_y = ([t for t in own if member in t] for member in (x, y))
            x_first = [p.prefers(player, t, u) for t in with_x for u in with_y]
            yield all_of(x_first) | all_of(~each for each in x_first)


def women_and_men_look_at_each_other(p: Profile) -> Iterator[Condition]:
    yield from looks_first_at(p, _WOMEN, _MEN)
    yield from looks_first_at(p, _MEN, _WOMEN)


def each_group_looks_at_the_next(p: Profile) -> Iterator[Condition]:
    for group, following in (_WOMEN, _MEN), (_MEN, _DOGS), (_DOGS, _WOMEN):
        yield from looks_first_at(p, group, following)


@conjecture(
    "always-solvable",
    n=(1, 3),
    source="refuted by Alkan, and by Boros, Gurvich, Jaslar and Krasner",
    expected="refuted",
)
def every_profile_is_solvable(p: Profile) -> Condition:
    """Every 3GSM profile has a stable marriage."""
    return p.has_stable_marriage()


@conjecture("danilov", n=(2, 3), where=women_and_men_look_at_each_other, source="Danilov")
def mutual_priority_is_enough(p: Profile) -> Condition:
    """For n ≤ 3, if women look at men first and men at women first, a stable marriage exists."""
    return p.has_stable_marriage()


@conjecture(
    "lexicographic-cyclic",
    n=(2, 3),
    where=each_group_looks_at_the_next,
    source="asked by Danilov, refuted by Boros, Gurvich, Jaslar and Krasner",
    expected="refuted",
)
def cyclic_priority_is_enough(p: Profile) -> Condition:
    """If women look at men first, men at dogs, and dogs at women, a stable marriage exists."""
    return p.has_stable_marriage()


def women_share_a_list(p: Profile) -> Iterator[Condition]:
    for one, other in combinations(p.groups[0], 2):
        for x, y in combinations(p.groups[1], 2):
            yield p.prefers(one, x, y) == p.prefers(other, x, y)


cyclic_up_to_four = partial(conjecture, n=(2, 4), kind="cyclic")


@cyclic_up_to_four(
    "cyclic-solvable",
    source="Boros, Gurvich, Jaslar and Krasner (n ≤ 3); Eriksson, Sjöstrand and Strimling (n = 4)",
)
def every_small_cyclic_profile_is_solvable(p: Profile) -> Condition:
    """Every cyclic profile with n ≤ 4 has a stable marriage."""
    return p.has_stable_marriage()


@cyclic_up_to_four("cyclic-strong", source="refuted by Biró and McDermid", expected="refuted")
def every_cyclic_profile_is_strongly_solvable(p: Profile) -> Condition:
    """Every cyclic profile has a strongly stable marriage."""
    return p.has_stable_marriage(stability="strong")


@cyclic_up_to_four(
    "cyclic-short-lists",
    short_lists=True,
    source="refuted by Biró and McDermid (n = 6), and in arXiv:2101.08223 (n = 3)",
    expected="refuted",
)
def short_lists_do_no_harm(p: Profile) -> Condition:
    """Every cyclic profile with short lists has a solution, of any size, that nobody blocks."""
    return p.has_stable_marriage(size="any", blockers="anyone")


@cyclic_up_to_four("cyclic-master-list", where=women_share_a_list, source="serial dictatorship")
def one_master_list_is_enough(p: Profile) -> Condition:
    """For n ≤ 4, a cyclic profile whose women share a list has a strongly stable marriage."""
    return p.has_stable_marriage(stability="strong")


@conjecture("cyclic-ten", n=3, kind="cyclic")
def there_are_many_stable_marriages(p: Profile) -> Condition:
    """A cyclic profile of size 3 has at least 10 stable marriages."""
    return count_of(p.is_stable(marriage) for marriage in p.marriages()) >= 10


@claim(
    "cyclic-unsolvable",
    source="this project",
    over=every(
        [padded_core(3 * CORE_SIZE)],
        "heads for eight women, men and dogs, padded to n = 24; that this covers every n ≥ 8 and "
        "every completion is argued on paper",
    ),
    exists=True,
)
def every_size_from_eight_has_an_unsolvable_profile(heads: Instance) -> None:
    """For every n ≥ 8, some complete strict cyclic profile has no stable marriage."""
    # A stable marriage at any n would give one here: docs/proofs/cyclic.md.
    assert solve(heads).status == "none"


def every_solution_is_blocked(p: Profile) -> Condition:
    return ~p.has_stable_marriage(size="any", blockers="anyone")


@claim(
    "lam-plaxton",
    source="Lam and Plaxton (arXiv:1905.02844), reconstructed from memory",
    over=[
        *(profiles(n=n, kind="cyclic", short_lists=True) for n in ((1, 2), 3, 4, 5)),
        profiles(n=3, kind="cyclic", short_lists=True, where=every_solution_is_blocked),
    ],
)
def complete_lists_can_stand_for_short_ones(source: Instance) -> None:
    """The image has a stable marriage exactly if the source has a solution that nobody blocks."""
    reduction = LamPlaxton(source)
    image, solution = reduction.instance, solve(source, size="any", blockers="anyone").families
    classify("unsolvable", solution is None)
    if solution is None:
        assert solve(image).status == "none"
    elif blocking(image, reduction.marriage(solution)).count:
        assert solve(image).status == "found"
        raise Fault("the marriage built from an unblocked solution is not stable")
