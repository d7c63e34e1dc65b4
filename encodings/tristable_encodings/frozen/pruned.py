"""`pruned/1`: the plain formula for short lists, without the options that one step rules out.

An *option* is a stored triple, or one player alone for "married to a pair that nobody lists". It
is in no stable marriage if taking it leaves some triple sure to block: each member of that triple
either is in the option and prefers the triple, or loses every option that is as good. A SAT solver
could learn this, but would have to find each of 100,000 such small arguments by itself.
"""

import numpy as np

from tristable_encodings.frozen.plain import MarriageEncoding
from tristable_model.arrays import Ints, Mask, by_player
from tristable_model.instance import Instance
from tristable_model.questions import Goal

_RIVALS = 3  # a player with more options that are as good is not examined
_PAIRS_AT_ONCE = 2**18


def encode(instance: Instance, goal: Goal) -> MarriageEncoding:
    """For whole marriages that nothing blocks, to which alone the argument applies."""
    families, may_be_left_over = viable_options(instance)
    encoding = MarriageEncoding(instance, Goal(goal.least, goal.most, goal.notion), among=families)
    if instance.has_unlisted_families and not may_be_left_over.all():
        formula = encoding.formula
        formula.add_clauses(-encoding.left_over[~may_be_left_over])
        # These units go first, so that whoever reads the clauses can drop most at a glance.
        formula.blocks.insert(1, formula.blocks.pop())
    return encoding


def viable_options(instance: Instance, rounds: int = 8) -> tuple[Mask, Mask]:
    """The stored triples that may be families, and the players who may have an unlisted one."""
    everyone = np.arange(3 * instance.n, dtype=np.int32)
    alone = np.column_stack([everyone, np.full((len(everyone), 2), -1, dtype=np.int32)])
    members = np.vstack([instance.triples, alone])
    ranks = np.vstack([instance.ranks, instance.last[alone]])
    live = np.append(instance.acceptable, np.full(len(alone), instance.has_unlisted_families))
    for _ in range(rounds):
        doomed = _Round(instance, members, ranks, live).doomed()
        if not len(doomed):
            break
        live[doomed] = False
    return live[: len(instance.triples)], live[len(instance.triples) :]


def plainly_unsolvable(instance: Instance) -> bool:
    """Whether one round of this leaves some player without an option."""
    families, may_marry = viable_options(instance, rounds=1)
    may_marry[instance.triples[families]] = True
    return not may_marry.all()


class _Round:
    def __init__(self, instance: Instance, members: Ints, ranks: Ints, live: Mask) -> None:
        self.instance, self.members, self.ranks = instance, members, ranks
        option, seat = np.nonzero(live[:, None] & (members >= 0))
        player, rank = members[option, seat], ranks[option, seat]
        order = np.argsort(by_player(player, rank), kind="stable")
        option, player, rank = option[order], player[order], rank[order]
        self.options, self.keys = option, by_player(player, rank)
        counts = np.bincount(player, minlength=3 * instance.n)
        place = np.arange(len(player)) - (np.cumsum(counts) - counts)[player]
        near = place <= _RIVALS
        self.best = np.zeros((3 * instance.n, _RIVALS + 1), dtype=np.int32)
        """Each player's first live options, with their ranks in `best_ranks`."""
        self.best_ranks = np.full(self.best.shape, np.iinfo(np.int32).max)
        self.best[player[near], place[near]] = option[near]
        self.best_ranks[player[near], place[near]] = rank[near]

    def doomed(self) -> Ints:
        """Pair each threatening triple with every option that one of its members likes less."""
        instance = self.instance
        few_rivals = instance.ranks < self.best_ranks[instance.triples, _RIVALS]
        threats = np.flatnonzero(instance.listed.all(axis=1) & (few_rivals.sum(axis=1) >= 2))
        players, ranks = instance.triples[threats].ravel(), instance.ranks[threats].ravel()
        first = np.searchsorted(self.keys, by_player(players, ranks + 1))
        counts = np.searchsorted(self.keys, by_player(players + 1, 0)) - first
        ends, found = np.cumsum(counts), [np.zeros(0, dtype=np.int64)]
        for start in range(0, int(counts.sum()), _PAIRS_AT_ONCE):
            pairs = np.arange(start, min(start + _PAIRS_AT_ONCE, ends[-1]))
            seat = np.searchsorted(ends, pairs, side="right")
            options = self.options[first[seat] + pairs - (ends - counts)[seat]]
            found.append(options[self._sure_to_block(threats[seat // 3], options)])
        return np.concatenate(found)

    def _sure_to_block(self, threats: Ints, options: Ints) -> Mask:
        taken = self.members[options]
        sure = np.ones(len(threats), dtype=bool)
        for players, ranks in zip(
            self.instance.triples[threats].T, self.instance.ranks[threats].T, strict=True
        ):
            seats = taken == players[:, None]
            inside = seats.any(axis=1)
            sure &= self.best_ranks[players, _RIVALS] > np.where(inside, -1, ranks)
            as_good = self.best_ranks[players, :_RIVALS] <= ranks[:, None]
            rivals = self.members[self.best[players, :_RIVALS]]
            clash = (rivals[:, :, :, None] == taken[:, None, None, :]) & (rivals >= 0)[..., None]
            cut_off = (clash.any(axis=(2, 3)) | ~as_good).all(axis=1)
            held = self.ranks[options, seats.argmax(axis=1)]  # it means nothing unless inside
            sure &= np.where(inside, held > ranks, cut_off)
        return sure
