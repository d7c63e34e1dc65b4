"""Preference profiles. Uniform ones almost always have a stable marriage, so most are not."""

from typing import get_args

import numpy as np
from hypothesis import strategies as st

from tristable_model.constructions.consistent_cores import consistent_core, with_consistent_core
from tristable_model.errors import InputError, require_choice
from tristable_model.generators import coarsened, generate, truncated
from tristable_model.instance import Instance, Unlisted
from tristable_model.orders import break_ties, follows_master_list, is_consistent
from tristable_model.roster import Kind, require_dense_fits
from tristable_properties.sources import Domain, size_range, spelt_range

_SEEDS = st.integers(0, 2**32 - 1)


def _families(kind: Kind, n: int) -> list[str]:
    if kind == "cyclic":
        return ["cyclic"]
    planted = ["unsolvable"] * (n > 1)
    special = ["class-table"] * (n % 2 == 0) + ["balanced"] * (kind == "3gsm")
    common = ["uniform", "opposed", "zero-sum", "master-list", "consistent"]
    return planted + common + special + planted


@st.composite
def _nudged(draw: st.DrawFn, instance: Instance) -> Instance:
    """Move a few pairs to the top of a list. Such small steps let `target` climb."""
    if instance.kind == "cyclic" or not instance.n:
        return instance
    places = st.tuples(st.integers(0, len(instance.triples) - 1), st.integers(0, 2))
    moves = draw(st.lists(places, max_size=4))
    scores = instance.ranks + len(moves)
    for rank, place in enumerate(moves):
        scores[place] = rank
    return Instance.from_scores(instance.roster, instance.triples, scores)


def profiles(
    n: int | tuple[int, int] = (1, 4),
    *,
    kind: Kind = "3gsm",
    consistent: bool = False,
    master_list: bool = False,
    ties: bool = False,
    short_lists: bool = False,
    unlisted: Unlisted = "unacceptable",
) -> Domain[Instance]:
    """A strategy for profiles with n in a range, strict and complete unless told otherwise.

    It mixes uniform profiles with planted unsolvable parts, opposed rankings, master lists and
    orders of the class table. `ties` and `short_lists` allow what they name, and `unlisted` says
    what a short list makes of the other pairs. Consistent profiles get unsolvable parts too.
    """
    sizes = size_range("n", n)
    require_choice("kind", kind, get_args(Kind))
    require_choice("unlisted", unlisted, get_args(Unlisted))
    require_dense_fits(kind, sizes[-1])
    structured = ["consistent"] * consistent + ["master-list"] * master_list
    if structured and (len(structured) > 1 or ties or short_lists or kind == "cyclic"):
        raise InputError(
            f"{structured[0]} profiles rank all pairs strictly; drop the other options"
        )
    least_unsolvable = consistent_core(kind).n if consistent else None
    allows_ties = ties or (short_lists and unlisted == "last")

    @st.composite
    def draws(draw: st.DrawFn) -> Instance:
        size = draw(st.sampled_from(sizes))
        family, seed = draw(st.sampled_from(structured or _families(kind, size))), draw(_SEEDS)
        if least_unsolvable and size >= least_unsolvable and draw(st.integers(0, 3)) == 3:
            return with_consistent_core(kind, size, seed)
        instance, rng = generate(family, size, kind=kind, seed=seed), np.random.default_rng(seed)
        if family == "class-table":
            instance = instance.completed() if ties else break_ties(instance, seed=seed)
        if not structured:
            instance = draw(_nudged(instance))
        if ties:
            instance = coarsened(instance, draw(st.sampled_from([0, 0.2, 0.5, 0.9])), rng)
        if short_lists:
            cut = draw(st.sampled_from([0, 0.3, 0.6, 1.0])) * rng.random(3 * size)
            instance = truncated(
                instance, np.round(instance.last * (1 - cut)).astype(int), unlisted
            )
        return instance

    def contains(case: object) -> bool:
        return (
            isinstance(case, Instance)
            and (case.kind, case.n in sizes) == (kind, True)
            and (allows_ties or case.is_strict)
            and (case.is_complete or (short_lists and unlisted == "unacceptable"))
            and (not consistent or is_consistent(case))
            and (not master_list or follows_master_list(case))
        )

    traits = " and ".join(["ties"] * ties + ["short lists"] * short_lists)
    title = " ".join([*structured, kind if kind == "cyclic" else kind.upper(), "profiles"])
    title += f" with {traits}" if traits else ""
    return Domain(draws(), f"{title}, {spelt_range('n', sizes)}", contains)
