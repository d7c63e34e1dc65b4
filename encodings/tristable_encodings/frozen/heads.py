"""Weakly stable marriages of lists that are cut short, with the rest of each list tied last.

Tying entries only removes strict preferences, and making a pair acceptable in last place creates
no blocker. So every marriage that is stable in any sense gives a model. Two things must hold for
that. A cut is at the end of a tier, since one within a tie would add strict preferences. And the
formula is for weak stability whatever was asked, since ties make the other notions harder to meet.
"""

import numpy as np

from tristable_encodings.frozen.pair_graph import PairGraph
from tristable_encodings.frozen.pairs import PairEncoding
from tristable_encodings.frozen.plain import Encoding, MarriageEncoding
from tristable_model.arrays import Ints
from tristable_model.instance import UNLISTED, Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal
from tristable_model.stability import Notion


def encode(instance: Instance, goal: Goal, *, length: int) -> Encoding | None:
    """Each list keeps the tiers that end within its first `length` entries.

    For cyclic lists there are O(n · length²) clauses, and they hold whatever players are added.
    """
    weakly_stable = Goal(instance.n, instance.n)
    if isinstance(instance, CyclicInstance):
        player, partner, rank = instance.pairs
        kept = tier_ends(instance, player, rank) <= length
        graph = PairGraph.of_arcs(instance.n, player[kept], partner[kept], rank[kept])
        encoding = PairEncoding(instance, graph.without_idle_tails(), weakly_stable, tails=True)
        encoding.add_paths_and_triangles()
        return encoding
    if instance.roster.spare:
        return _with_singles(instance, goal, length)
    # Only a triple in all three heads can block, so each head can end with the last such triple.
    can_block, last = shortest_heads(instance) <= length, np.full(3 * instance.n, -1)
    np.maximum.at(last, instance.triples[can_block], instance.ranks[can_block])
    cut = instance.rescored(lambda p, ranks: np.where(ranks <= last[p], ranks, UNLISTED), "last")
    return MarriageEncoding(cut, weakly_stable)


def _with_singles(instance: Instance, goal: Goal, length: int) -> Encoding | None:
    """A single would leave for a pair that became acceptable, so all must be so already."""
    if not instance.is_complete:
        return None
    listed, kept = instance.listed, np.zeros(instance.triples.shape, dtype=bool)
    kept[listed] = tier_ends(instance, instance.triples[listed], instance.ranks[listed]) <= length
    cut = instance.rescored(lambda _, ranks: np.where(kept, ranks, UNLISTED), "last")
    return MarriageEncoding(
        cut, Goal(instance.n, instance.n, Notion(blockers=goal.notion.blockers))
    )


def tier_ends(instance: Instance, players: Ints, ranks: Ints) -> Ints:
    """For each of all the listed entries, how many its player ranks as well or better."""
    first_tier = np.cumsum(instance.last + 1) - instance.last - 1
    tiers = first_tier[players] + ranks
    before = np.append(0, np.cumsum(np.bincount(tiers)))
    ends: Ints = before[tiers + 1] - before[first_tier[players]]
    return ends


def shortest_heads(instance: Instance) -> Ints:
    """For each stored triple, the least length at which all three members keep it."""
    listed = instance.listed
    ends = np.full(listed.shape, np.iinfo(np.int64).max)
    ends[listed] = tier_ends(instance, instance.triples[listed], instance.ranks[listed])
    lengths: Ints = ends.max(axis=1)
    return lengths
