"""Ways to find a solution on cyclic lists. None of them can show that there is none."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tristable_encodings.frozen.pair_graph import PairGraph
from tristable_encodings.frozen.pairs import on_graph
from tristable_encodings.frozen.plain import MarriageEncoding
from tristable_encodings.frozen.versions import PAIRS
from tristable_encodings.settings import current
from tristable_encodings.solving.routes.unaided import is_mostly_unlisted, solutions_among
from tristable_encodings.solving.session import decide
from tristable_encodings.solving.suitability import are_alike, best_version, is_small
from tristable_model.algorithms.cyclic import guesses
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal, Solution
from tristable_model.stability import Notion

_LONG = 222  # the largest n whose triples can all be written out
# The others are round figures, which keep a failed guess cheap beside the whole formula.
_ANNEALINGS = 2
_ANNEALINGS_ON_LONG_LISTS = 20
_CONFLICTS = 12_000
_LISTED_TRIPLES_PER_FAMILY = 10
_SHORTEST_FOR_BANDS = 16
_WIDEST_BAND = 32
_MOST_PATHS_IN_A_BAND = 4_000_000


def suits_guesses(instance: CyclicInstance, goal: Goal) -> bool:
    """Whoever names an engine gets that engine, unless the lists are very long."""
    if is_small(instance):
        return False
    n = instance.n
    # Only among the married does a part of a stable marriage stay stable.
    size_suits = goal.least <= n and (goal.most >= n or goal.notion.blockers == "married")
    has_many_triples = not instance.is_sparse and instance.acceptable_count >= n * n
    return size_suits and has_many_triples and (current().engine == "auto" or n > _LONG)


def suits_bands(instance: CyclicInstance, goal: Goal) -> bool:
    is_long = instance.n >= _SHORTEST_FOR_BANDS and not instance.is_sparse
    return is_long and best_version(instance, goal) == PAIRS


def suits_listed_triples(instance: CyclicInstance, goal: Goal) -> bool:
    most = _LISTED_TRIPLES_PER_FAMILY * instance.n
    return is_mostly_unlisted(instance, goal) and instance.count_below(instance.last) <= most


def try_listed_triples(instance: CyclicInstance, goal: Goal) -> Iterator[Solution]:
    """Only a triple that all its members list can block. If none does, the rest marry in order."""
    unblocked = replace(goal, notion=Notion("weak", "anyone"), least=0, most=instance.n)
    found = decide(MarriageEncoding(instance.acceptable_part(), unblocked), _CONFLICTS)
    if found is not None and instance.is_complete:
        families = instance.roster.triples(found)
        rest = np.setdiff1d(np.arange(3 * instance.n), families).reshape(3, -1).T
        yield from solutions_among([np.vstack([families, rest])], instance, goal)


def guess_quickly(instance: CyclicInstance, goal: Goal) -> Iterator[Solution]:
    """Serial dictatorship, and for weak stability proposals."""
    deadline, rng = current().deadline, np.random.default_rng(current().seed)
    yield from solutions_among(guesses.guess_by_dictators(instance, deadline), instance, goal)
    if goal.notion.stability == "weak":
        proposed = guesses.guess_by_proposals(instance, rng, deadline)
        yield from solutions_among(proposed, instance, goal)


def guess_by_beliefs(instance: CyclicInstance, goal: Goal) -> Iterator[Solution]:
    times = _ANNEALINGS_ON_LONG_LISTS if instance.n > _LONG else _ANNEALINGS
    rng = np.random.default_rng(current().seed)
    annealed = guesses.guess_by_annealing(instance, times, rng, current().deadline)
    return solutions_among(annealed, instance, goal)


def try_bands(instance: CyclicInstance, goal: Goal) -> Iterator[Solution]:
    """Solves formulas for the best part of each list, as if the rest were unacceptable.

    Whoever holds a partner from that part would not leave for the rest, so a whole marriage that
    is stable there is stable. Where lists are alike, the i-th most popular player can expect about
    their i-th choice, and their part ends a little below that.
    """
    n, whole = instance.n, PairGraph.of(instance)
    expected = np.zeros(3 * n, dtype=np.int64)
    if are_alike(whole):
        expected = whole.mean_ranks.reshape(3, n).argsort(axis=1).argsort(axis=1).ravel()
    families = instance.roster.triples(goal.force)
    expected[families] = instance.ranks_of(families)
    for width in sorted({min(n // part + 1, _WIDEST_BAND) for part in (8, 4)}):
        band = whole.keeping(whole.rank <= expected[whole.player] + width)
        if band.path_count > 4 * _MOST_PATHS_IN_A_BAND:
            return
        band = band.keeping(band.in_triangles())
        if band.path_count > _MOST_PATHS_IN_A_BAND:
            return
        encoding = on_graph(instance, band, goal)
        encoding.add_paths_and_triangles()
        solution = decide(encoding, _CONFLICTS)
        if solution is not None:
            yield solution
