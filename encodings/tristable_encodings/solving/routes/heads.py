"""Showing "none" from the heads of the lists, where the reason for it often lies."""

from collections.abc import Callable, Iterator

import numpy as np

from tristable_encodings.frozen.heads import encode, shortest_heads
from tristable_encodings.frozen.versions import PLAIN
from tristable_encodings.solving.session import session
from tristable_encodings.solving.suitability import best_version, is_small
from tristable_model.arrays import Ints
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal

# Round figures. Trying long heads before the guesses made solvable cyclic lists five times slower.
_SHORT = 9
_CONFLICTS = 5000
_CONFLICTS_WITH_SINGLES = 20_000  # their formula is smaller, and no other is as quick
_MOST_PATHS = 1_000_000
_LONGEST_SHARE = 8  # a head is at most one part in so many of its list
_FAR_MORE = 3  # times as many triples as chance gives


def suits(instance: Instance, goal: Goal) -> bool:
    """Whether the lists are long, and no special encoding does better."""
    if is_small(instance):
        return False
    if isinstance(instance, CyclicInstance):
        return not instance.is_sparse
    return best_version(instance, goal) == PLAIN


def refutes_by_short_heads(instance: Instance, goal: Goal) -> bool:
    return refuting_length(instance, goal, lambda length: length <= _SHORT) is not None


def refutes_by_long_heads(instance: Instance, goal: Goal) -> bool:
    """These take long enough that the guesses at a solution go first."""
    return refuting_length(instance, goal, lambda length: length > _SHORT) is not None


def refuting_length(
    instance: Instance, goal: Goal, is_wanted: Callable[[int], bool] = lambda _: True
) -> int | None:
    """A length at which the heads have no weakly stable marriage. None shows nothing."""
    conflicts = _CONFLICTS_WITH_SINGLES if instance.roster.spare else _CONFLICTS
    for length in filter(is_wanted, _lengths(instance)):
        with session(encode(instance, goal, length=length).formula) as solver:
            if solver.solve(conflicts=conflicts).satisfiable is False:
                return length
    return None


def _lengths(instance: Instance) -> Iterator[int]:
    """Growing lengths, for as long as the heads are a small part of the lists."""
    if isinstance(instance, CyclicInstance):
        length = 4
        while 2 * length <= instance.n and 3 * instance.n * length**2 <= _MOST_PATHS:
            yield length
            length += (length + 1) // 2
        return
    needed, length, before = shortest_heads(instance), 4, 1
    while 16 * length <= instance.roster.pair_count:
        can_block = int((needed <= length).sum())
        if can_block > before:
            yield length
        length, before = 4 * length, max(can_block, before)
    if (end := _end_of_agreement(instance, needed)) > length // 4:
        yield end


def _end_of_agreement(instance: Instance, needed: Ints) -> int:
    """Where the heads stop sharing more triples than independent lists would, or 0.

    A reduction writes its gadgets first, and lets the rest of each list be arbitrary.
    """
    pairs = instance.roster.pair_count
    longest = pairs // _LONGEST_SHARE
    shared = np.cumsum(np.bincount(needed[needed <= longest], minlength=longest + 1))
    by_chance = instance.roster.triple_count * (np.arange(longest + 1) / pairs) ** 3
    excess = shared - _FAR_MORE * by_chance
    end = int(excess.argmax())
    return end if excess[end] > instance.n and end < longest else 0
