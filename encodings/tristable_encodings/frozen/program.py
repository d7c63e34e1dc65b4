"""`program/1`: weakly stable submarriages as an integer program.

| Variable      | Means                                                                    |
|---------------|--------------------------------------------------------------------------|
| `taken[o]`    | the *option* o is taken: a triple, or one or two players *with anyone*   |
| `holds(v, r)` | v has taken an option of rank r or better                                |
| `free[v]`     | v has taken none                                                         |

An option with anyone counts at the worst rank that it can give. Its players are put into families
afterwards, which can only please them more, and so makes no triple block and no cost worse.
"""

import numpy as np

from tristable_encodings.cnf.ladder import Rungs
from tristable_encodings.cnf.linear import ZERO, Program
from tristable_model import limits
from tristable_model.arrays import Ints, Mask, by_player
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.questions import Goal, Solution

_ANYONE = -1


def only_friends_matter(instance: Instance, goal: Goal) -> bool:
    """Whether nobody is the worse for a stranger, or for a family, and all may have one."""
    if not isinstance(instance, ValuedInstance) or (instance.matrix < 0).any() or goal.forbid:
        return False
    may_all_block = goal.notion.blockers == "anyone" or not goal.leaves_singles(instance)
    return (may_all_block or goal.max_blocking > 0) and goal.least <= instance.n <= goal.most


class ProgramEncoding:
    def __init__(self, instance: Instance, goal: Goal) -> None:
        """The goal lets either no triple block, or all."""
        self.instance, self.program = instance, Program()
        self._among_friends = only_friends_matter(instance, goal)
        forced = instance.roster.triples(goal.force)
        if isinstance(instance, ValuedInstance) and self._among_friends:
            options = _options_among_friends(instance, forced)
        else:
            options = _options_above_the_bottom(instance, goal, forced)
        self.members, self._ranks, self._dues = options
        limits.require_within(limits.OPTIONS, len(self.members), "options", "the integer program")
        self.taken = self.program.variables(len(self.members))
        self._add_ladders()
        self._limit_families(goal)
        for families, number in (goal.force, len(goal.force)), (goal.forbid, 0):
            self.program.add_rows(1, number, number, (0, self._variables_of(families), 1))
        if not goal.max_blocking:
            self._forbid_blocking(goal)
        if goal.bound:
            self._limit_cost(goal.bound.value * -goal.bound.step)

    def _add_ladders(self) -> None:
        """A player has a rung for each tier: the one above it, plus the options in that tier."""
        program, everyone = self.program, self.instance.roster.everyone
        option, seat = np.nonzero(self.members != _ANYONE)
        seats = np.stack([self.members[option, seat], self._ranks[option, seat]])
        _, firsts, tier = np.unique(by_player(*seats), return_index=True, return_inverse=True)
        players, ranks = seats[:, firsts]
        rungs, rows = program.variables(len(players)), np.arange(len(players))
        above = np.where(np.diff(players, prepend=-1) == 0, rungs - 1, ZERO)
        terms = (rows, rungs, -1), (rows, above, 1), (tier, self.taken[option], 1)
        program.add_rows(len(rows), 0, 0, *terms)
        self._holds = Rungs(players, ranks, rungs, never=ZERO)
        self._free = program.variables(len(everyone))
        has_an_option = self._holds.married(everyone)
        program.add_rows(len(everyone), 1, 1, (everyone, [self._free, has_an_option], 1))

    def _limit_families(self, goal: Goal) -> None:
        instance, program = self.instance, self.program
        if self._among_friends:  # the free players fill up the pairs, and form the other families
            program.add_rows(1, 0, instance.n, (0, self.taken, 1))
            return
        least, groups = goal.least, instance.roster.groups
        singles_would_block = goal.notion.blockers == "anyone" and not goal.max_blocking
        if singles_would_block and instance.is_complete and not instance.is_valued:
            least = max(least, instance.n)
        size, (count, members) = program.variables(1, instance.n), groups.shape
        program.add_rows(1, 0, min(goal.most, instance.n), (0, size, 1))
        program.add_rows(1, min(least, instance.n + 1), instance.n + 1, (0, size, 1))
        rows = np.arange(count)[:, None]
        terms = (rows, self._free[groups], 1), (rows, size, instance.roster.quota)
        program.add_rows(count, members, members, *terms)

    def _variables_of(self, families: Solution) -> Ints:
        """Those of the families that are options. The others cannot be taken."""
        roster = self.instance.roster
        is_wanted = np.isin(roster.keys(self.members), roster.keys(roster.triples(families)))
        return self.taken.compress(is_wanted & (self.members[:, 2] != _ANYONE))

    def _forbid_blocking(self, goal: Goal) -> None:
        """Some member is content. If the triple is a family all are, which tightens the row."""
        instance, members, ranks = self.instance, self.members, self._ranks
        singles_block = goal.notion.blockers == "anyone" and goal.leaves_singles(instance)
        free_players_block = singles_block or self._among_friends
        tempts_single = (ranks < instance.single_ranks[members]) & free_players_block
        tempts = tempts_single | (ranks < _bottom_ranks(instance)[members])
        kept = tempts.all(axis=1) & (members[:, 2] != _ANYONE)
        rows = np.arange(kept.sum())[:, None]
        as_good = self._holds.at_least(members[kept], ranks[kept])
        content_single = np.where(tempts_single[kept], ZERO, self._free[members[kept]])
        terms = (rows, as_good, 1), (rows, content_single, 1), (rows, self.taken[kept, None], -2)
        self.program.add_rows(len(rows), 1, 3, *terms)

    @property
    def costs(self) -> Ints:
        """For each variable: the welfare, negated, or for lists the egalitarian cost."""
        costs = np.zeros(len(self.program.upper), dtype=np.int64)
        costs[self.taken] = self._dues.sum(axis=1, where=self.members != _ANYONE)
        if not self.instance.is_valued:
            costs[self._free] = self.instance.single_ranks
        return costs

    def _limit_cost(self, most: int) -> None:
        """Dividing by the common factor rounds the bound, which the relaxation would not do."""
        costs = self.costs
        unit = int(np.gcd.reduce(costs, initial=0)) or 1
        least = min(int(costs.clip(max=0).sum()), most) // unit
        self.program.add_rows(1, least, most // unit, (0, np.arange(len(costs)), costs // unit))

    def solution(self, values: Ints) -> Solution:
        roster, taken = self.instance.roster, self.members[values[self.taken] > 0]
        is_alone = taken[:, 1] == _ANYONE
        families, waiting = taken[~is_alone], np.isin(roster.everyone, taken[is_alone, 0])
        if self._among_friends:  # the free players fill the gaps, and the rest of them wait
            gaps = families == _ANYONE
            fillers, rest = np.split(np.setdiff1d(roster.everyone, families), [gaps.sum()])
            families[gaps] = fillers
            waiting[rest] = True
        return roster.named(np.vstack([np.sort(families), roster.families_of(waiting)]))


def _bottom_ranks(instance: Instance) -> Ints:
    """Each player's worst acceptable tier."""
    return (instance.last if instance.is_valued else instance.single_ranks) - 1


def _with_anyone(rows: Ints, filler: int) -> Ints:
    return np.pad(rows, ((0, 0), (0, 3 - rows.shape[1])), constant_values=filler)


def _distinct(instance: Instance, triples: list[Ints]) -> Ints:
    rows: Ints = np.sort(np.vstack(triples))
    return rows[np.unique(instance.roster.keys(rows), return_index=True)[1]]


def _options_among_friends(instance: ValuedInstance, forced: Ints) -> tuple[Ints, Ints, Ints]:
    """Each connected triple and each linked pair: its members, their ranks and their costs.

    Any other family is worth to its members what its linked pair is, or nothing.
    """
    linked: Mask = (instance.matrix != 0) | (instance.matrix.T != 0)
    degrees = linked.sum(axis=1)
    at_least = int((degrees * (degrees - 1)).sum()) // 6  # a triple is up to three paths
    limits.require_within(limits.OPTIONS, at_least, "options or more", "the integer program")
    paths = [forced]
    for player, row in enumerate(linked):
        friends = np.flatnonzero(row)
        ends = friends[np.column_stack(np.triu_indices(len(friends), 1))]
        paths.append(_with_anyone(ends, player))
    triples, pairs = _distinct(instance, paths), np.argwhere(np.triu(linked))
    members = np.vstack([triples, _with_anyone(pairs, _ANYONE)])
    to_each_other = _with_anyone(instance.matrix[pairs, pairs[:, ::-1]], 0)
    worths = np.vstack([instance.worths_of(triples), to_each_other])
    return members, instance.ranks_at(members.clip(min=0), worths), -worths


def _options_above_the_bottom(
    instance: Instance, goal: Goal, forced: Ints
) -> tuple[Ints, Ints, Ints]:
    """The same for the acceptable triples. Where any triple can be a family, each player alone
    stands for those that are at the bottom of all three lists.
    """
    if isinstance(instance, ValuedInstance):  # refuse before the lists are written out
        matrix = instance.matrix
        above = (matrix > matrix.min(axis=1, keepdims=True)).sum(axis=1) - 1
        at_least = int((above * (above - 1)).sum()) // 6
        limits.require_within(limits.OPTIONS, at_least, "options or more", "the integer program")
    full = instance.completed() if goal.forbid else instance
    bottom, alone = _bottom_ranks(full), full.roster.everyone[:0, None]
    triples = full.triples[full.acceptable]
    if full.is_complete and not goal.forbid:
        kept = (full.ranks < bottom[triples]).any(axis=1)
        if full.is_valued:  # three singles may block by a triple at the bottom
            kept |= (full.ranks < full.single_ranks[triples]).all(axis=1)
        triples, alone = _distinct(full, [triples[kept], forced]), full.roster.everyone[:, None]
    members = np.vstack([triples, _with_anyone(alone, _ANYONE)])
    ranks = np.vstack([full.ranks_of(triples), _with_anyone(bottom[alone], 0)])
    if isinstance(full, ValuedInstance):
        return members, ranks, -full.worths_at(members.clip(min=0), ranks)
    return members, ranks, ranks
