"""Weakly stable marriages of lists that are cut short, with the rest of each list tied last.

Tying entries only removes strict preferences, and making a pair acceptable in last place creates
no blocker. So every marriage that is stable in any sense gives a model. Two things must hold for
that. A cut is at the end of a tier, since one within a tie would add strict preferences. And the
formula is for weak stability whatever was asked, since ties make the other notions harder to meet.
"""

import numpy as np

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.cnf.ladder import Ladder
from tristable_encodings.frozen.pair_graph import PairGraph
from tristable_encodings.frozen.pairs import PairEncoding
from tristable_encodings.frozen.plain import Encoding, MarriageEncoding
from tristable_model.arrays import Ints, Mask
from tristable_model.instance import UNLISTED, Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal, Solution


def encode(instance: Instance, goal: Goal, *, length: int) -> Encoding:
    """Each list keeps the tiers that end within its first `length` entries.

    For cyclic lists there are O(n · length²) clauses, and they hold whatever players are added.
    """
    weakly_stable = Goal(instance.n, instance.n)
    if isinstance(instance, CyclicInstance):
        kept = tier_ends(instance, instance.pairs.player, instance.pairs.rank) <= length
        graph = PairGraph.of(instance, kept).without_idle_tails()
        encoding = PairEncoding(instance, graph, weakly_stable, tails=True)
        encoding.add_paths_and_triangles()
        return encoding
    # Only a triple in all three heads can block, so each head can end with the last such triple.
    can_block, last = shortest_heads(instance) <= length, np.full(len(instance.names), -1)
    np.maximum.at(last, instance.triples[can_block], instance.ranks[can_block])
    cut = instance.rescored(lambda p, ranks: np.where(ranks <= last[p], ranks, UNLISTED), "last")
    if instance.roster.spare and goal.notion.blockers == "anyone":
        return HeadsWithSingles(cut)
    return MarriageEncoding(cut, weakly_stable)


class HeadsWithSingles:
    """Only a triple in all three heads may block, so being single is one more way to be last.

    Most families are *one-sided*: a single member lists them. They stay out of the ladders, which
    keeps proofs short. Such a family leaves a pair last, and lifts its third to some *step*: a
    rank of theirs at which a triple could block. Each head ends in a step.
    """

    def __init__(self, heads: Instance) -> None:
        self.formula = formula = Formula()
        triples, ranks, listed = heads.triples, heads.ranks, heads.listed
        listers = listed.sum(axis=1)
        shared, tempting, one_sided = listers > 1, listers == 3, listers == 1
        self._roster, self._families = heads.roster, triples[shared]
        self._chosen = formula.variables(len(self._families))

        stride = int(heads.last.max()) + 1
        seats = triples.astype(np.int64) * stride + ranks
        steps = np.unique(seats[tempting])
        lifted = formula.variables(len(steps))
        holds = Ladder(
            formula,
            np.append(self._families, steps // stride),
            np.append(ranks[shared], steps % stride),
            np.append(np.repeat(self._chosen, 3), lifted),
            all_married=False,
        )
        formula.add_clauses(*holds.at_least(triples[tempting].T, ranks[tempting].T))

        # A player is lifted to a step only by a one-sided family that is formed.
        step_of = np.searchsorted(steps, seats[one_sided][listed[one_sided]])
        formed = formula.variables(len(step_of))
        for step, variable in enumerate(lifted):
            formula.add_clause(np.append(-variable, formed[step_of == step]))
        # Its two other members then hold nothing that they list.
        others = triples[one_sided][~listed[one_sided]].reshape(-1, 2)
        pairs, pair_of = np.unique(others, axis=0, return_inverse=True)
        thirds = Ladder(formula, pair_of, step_of, formed, all_married=False)  # one to a pair
        is_left_last = thirds.married(np.arange(len(pairs)))
        formula.add_clauses(-is_left_last[:, None], -holds.better(pairs, heads.last[pairs]))

    def solution(self, model: Mask) -> Solution:
        return self._roster.named(self._families[model[self._chosen]])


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
