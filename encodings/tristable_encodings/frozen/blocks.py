"""`blocks/1`: weak stability with large ties, by counting, which plain clauses cannot do.

Players fall into classes, such as the six of the class table, and three classes span a *block* of
triples. A player's *base rank* of a block is the worst that they give any triple in it, and a
triple that a member ranks better than that is an *exception*.

A player takes an exception, or just a *seat* in a block at their base rank. If a block's classes
fill equally many seats, its players can be put into families in any way: nobody is then worse off
than at their base rank. So the formula grows with the classes and exceptions, not with n³.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations_with_replacement
from weakref import WeakKeyDictionary

import numpy as np

from tristable_encodings.cnf.counting import require_between, unary_count
from tristable_encodings.cnf.formula import FALSE, TRUE, Formula, is_true
from tristable_encodings.cnf.ladder import Ladder
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solution

_MOST_CLASSES = 9
_LARGE_TIER = 4


@dataclass(frozen=True)
class Blocks:
    classes: list[Ints]
    spans: Ints
    """For each block its three classes, in ascending order."""
    base: Ints
    """By player and block, the base rank."""
    exceptions: Ints
    """Rows of the instance."""
    of_exception: Ints
    """The block of each exception."""

    @classmethod
    def of(cls, instance: Instance, class_of: Ints) -> "Blocks":
        """For any partition of a complete instance in which no class mixes genders."""
        roster, count = instance.roster, int(class_of.max(initial=-1)) + 1
        classes = [np.flatnonzero(class_of == c) for c in range(count)]

        def has_triples(span: tuple[int, ...]) -> bool:
            first = sorted({p for c in span for p in classes[c][: span.count(c)].tolist()})
            return len(first) == 3 and roster.is_triple(*first)

        candidates = combinations_with_replacement(range(count), 3)
        spans = as_triples([span for span in candidates if has_triples(span)])
        number = np.zeros((count,) * 3, dtype=np.intp)
        number[tuple(spans.T)] = np.arange(len(spans))
        block = number[tuple(np.sort(class_of[instance.triples], axis=1).T)]

        cells = instance.triples, block[:, None]
        base = np.zeros((3 * roster.n, len(spans)), dtype=np.int32)
        stored = np.zeros_like(base)
        np.maximum.at(base, cells, instance.ranks)
        np.add.at(stored, cells, 1)
        for b, span in enumerate(spans.tolist()):
            for c in set(span):
                x, y = (len(classes[o]) - (o == c) for o in _others(span, c))
                pairs = x * y if len(set(_others(span, c))) == 2 else x * (x - 1) // 2
                partly_unlisted = classes[c][stored[classes[c], b] < pairs]
                base[partly_unlisted, b] = instance.last[partly_unlisted]
        exceptions = np.flatnonzero((instance.ranks < base[cells]).any(axis=1))
        return cls(classes, spans, base, exceptions, block[exceptions])


def _others(span: list[int], own: int) -> list[int]:
    return span[: span.index(own)] + span[span.index(own) + 1 :]


def blocks_behind_ties(instance: Instance) -> Blocks | None:
    """Blocks that describe an instance much more briefly than its triples do, if there are any.

    Players go into one class when the same large tiers mention them.
    """
    size = 3 * instance.n
    if not instance.is_complete or 2 * int(instance.last.sum()) > instance.list_lengths.sum():
        return None
    first_tier = np.cumsum(instance.last + 1) - instance.last - 1
    tier = (first_tier[instance.triples] + instance.ranks).astype(np.int64)
    large = instance.listed & (np.bincount(tier.ravel())[tier] >= _LARGE_TIER) if size else tier > 0
    tiers = int(tier.max(initial=0)) + 1
    partners = (np.roll(instance.triples, by, axis=1).astype(np.int64) for by in (1, 2))
    mentions = np.unique(np.concatenate([(each * tiers + tier)[large] for each in partners]))
    by_player = np.split(mentions % tiers, np.searchsorted(mentions, tiers * np.arange(1, size)))
    numbers: dict[tuple[int, bytes], int] = {}
    class_of = np.zeros(size, dtype=np.intp)
    for group, players in enumerate(instance.roster.groups.tolist()):
        for player in players:
            signature = group, by_player[player].tobytes()
            class_of[player] = numbers.setdefault(signature, len(numbers))
    if len(numbers) > _MOST_CLASSES:
        return None
    blocks = Blocks.of(instance, class_of)
    return blocks if 2 * len(blocks.exceptions) <= len(instance.triples) else None


_found: WeakKeyDictionary[Instance, Blocks | None] = WeakKeyDictionary()


def blocks_of(instance: Instance) -> Blocks | None:
    """The blocks behind an instance's ties, sought only once."""
    if instance not in _found:
        _found[instance] = blocks_behind_ties(instance)
    return _found[instance]


def encode(instance: Instance, goal: Goal) -> "BlockEncoding | None":
    """None if the instance has no blocks."""
    blocks = blocks_of(instance)
    return BlockEncoding(instance, goal, blocks) if blocks else None


class BlockEncoding:
    def __init__(self, instance: Instance, goal: Goal, blocks: Blocks) -> None:
        """For weakly stable submarriages of the goal's least size, which only the married block."""
        self.instance, self._blocks = instance, blocks
        self.formula = formula = Formula()
        self._shares = [Counter(span) for span in blocks.spans.tolist()]
        """For each block, how many members of a family come from each class."""

        self._seats = np.full(blocks.base.shape, FALSE, dtype=np.int32)
        for block, shares in enumerate(self._shares):
            for c in shares:
                self._seats[blocks.classes[c], block] = formula.variables(len(blocks.classes[c]))
        player, block_of_seat = np.nonzero(self._seats != FALSE)
        self._triples = instance.triples[blocks.exceptions]
        ranks = instance.ranks[blocks.exceptions]
        self._chosen = formula.variables(len(blocks.exceptions))
        self._holds = holds = Ladder(
            formula,
            np.append(self._triples, player),
            np.append(ranks, blocks.base[player, block_of_seat]),
            np.append(np.repeat(self._chosen, 3), self._seats[player, block_of_seat]),
            all_married=goal.least == instance.n,
        )
        for group in instance.roster.groups:
            married = instance.roster.quota * goal.least
            require_between(formula, holds.married(group), married, married)

        members = self._triples.T
        formula.add_clauses(*holds.at_least(members, ranks.T), *-holds.married(members))
        for block in range(len(self._shares)):
            self._forbid_blocking_within(block)
        self._add_up([self._families_in(block) for block in range(len(self._shares))])

    def _forbid_blocking_within(self, block: int) -> None:
        """Some class has too few players who would gain by a triple of the block."""
        formula, holds, enough = self.formula, self._holds, []
        for c, share in self._shares[block].items():
            players = self._blocks.classes[c]
            tempted = formula.variables(len(players))
            content = holds.at_least(players, self._blocks.base[players, block])
            formula.add_clauses(content, -holds.married(players), tempted)
            enough.append(unary_count(formula, tempted, share)[share])
        formula.add_clause(np.negative(enough))

    def _families_in(self, block: int) -> Ints:
        """Their number in unary, exceptions included, on which the block's classes must agree."""
        classes, shares = self._blocks.classes, self._shares[block]
        most = min(len(classes[c]) // share for c, share in shares.items())
        number = np.concatenate([[TRUE], self.formula.variables(most), [FALSE]])
        for c, share in shares.items():
            present = np.array([self._is_in(player, block) for player in classes[c]])
            count = unary_count(self.formula, present, share * most + 1)
            families = number[-(-np.arange(len(count)) // share)]
            self.formula.add_clauses(-count, families)
            self.formula.add_clauses(count, -families)
        return number

    def _is_in(self, player: int, block: int) -> int:
        own = (self._triples == player).any(axis=1) & (self._blocks.of_exception == block)
        ways = np.append(self._chosen[own], self._seats[player, block])
        return int(unary_count(self.formula, ways, 1)[1])

    def _add_up(self, numbers: list[Ints]) -> None:
        """A class's blocks hold all its married players. This follows, but only by counting."""
        for c, players in enumerate(self._blocks.classes):
            parts = [
                number[1:-1]
                for number, shares in zip(numbers, self._shares, strict=True)
                for _ in range(shares[c])
            ]
            total = unary_count(self.formula, self._holds.married(players), len(players) + 1)
            partial = np.array([TRUE, FALSE])
            for part in parts:
                partial = self._plus(partial, np.concatenate([[TRUE], part, [FALSE]]), len(players))
            self.formula.add_clauses(-total[: len(partial)], partial)
            self.formula.add_clauses(total[: len(partial)], -partial)

    def _plus(self, left: Ints, right: Ints, most: int) -> Ints:
        """The sum of two unary numbers, each from TRUE to FALSE. It may not exceed `most`."""
        digits = min(len(left) + len(right) - 4, most)
        total = np.concatenate([[TRUE], self.formula.variables(digits), [FALSE]])
        i, j = np.indices((len(left) - 1, len(right) - 1)).reshape(2, -1)
        self.formula.add_clauses(-left[i], -right[j], total[np.minimum(i + j, digits + 1)])
        self.formula.add_clauses(
            left[i + 1], right[j + 1], -total[np.minimum(i + j + 1, digits + 1)]
        )
        return total

    def solution(self, model: Mask) -> Solution:
        seated = is_true(self._seats, model)
        families = [self._triples[is_true(self._chosen, model)]]
        for block, shares in enumerate(self._shares):
            members = (self._blocks.classes[c] for c in shares)
            columns = [
                players[seated[players, block]].reshape(-1, share)
                for players, share in zip(members, shares.values(), strict=True)
            ]
            families.append(as_triples(np.sort(np.hstack(columns), axis=1)))
        return self.instance.roster.named(np.vstack(families))
