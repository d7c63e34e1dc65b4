"""Roommates who give each other scores, as in McKay and Manlove's model.

A family is *worth* to a member the sum of their values of the other two. A single player has 0.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples, freeze
from tristable_model.errors import InputError
from tristable_model.instance.base import BlockingTriples, Instance, Standing, Unlisted
from tristable_model.instance.notebook import valuations_as_html
from tristable_model.roster import Roster

_STRIDE = np.int64(2**33)  # more than two worths can differ by


@dataclass(frozen=True, eq=False, repr=False)
class ValuedInstance(Instance, storage="values"):
    """Each player ranks all pairs by their worth. Those lists are written out only when read."""

    matrix: Ints
    """By row and column, what a player gives another. The diagonal is 0."""

    def __post_init__(self) -> None:
        freeze(self.matrix)

    def value(self, player: object, other: object) -> int:
        return int(self.matrix[self.roster.player(player), self.roster.player(other)])

    @property
    def valuations(self) -> dict[str, dict[str, int]]:
        return {
            name: {self.names[other]: int(row[other]) for other in np.flatnonzero(row)}
            for name, row in zip(self.names, self.matrix, strict=True)
        }

    def worths_of(self, triples: Ints) -> Ints:
        """What each triple is worth to each of its members."""
        first, second = (self.matrix[triples, np.roll(triples, by, axis=1)] for by in (1, 2))
        worths: Ints = first.astype(np.int64) + second
        return worths

    @cached_property
    def _tiers(self) -> Ints:
        """A key for each player and each worth that some pair has to them, best first."""
        keys = [np.zeros(0, dtype=np.int64)]
        count = sum(comb(len(np.unique(row)), 2) for row in self.matrix)
        limits.require_within(limits.LIST_ENTRIES, count, "sums of two values", "the lists")
        for player, row in enumerate(self.matrix):
            values, times = np.unique(np.delete(row, player).astype(np.int64), return_counts=True)
            one, other = np.triu_indices(len(values), 1)
            worths = np.append(values[one] + values[other], 2 * values[times > 1])
            keys.append(np.unique(player * _STRIDE - worths))
        return np.concatenate(keys)

    @cached_property
    def _starts(self) -> Ints:
        """Where each player's tiers begin, and last where they all end."""
        return self._tiers.searchsorted(np.arange(len(self.names) + 1) * _STRIDE - _STRIDE // 2)

    def ranks_at(self, players: Ints, worths: Ints | int) -> Ints:
        """How many of each player's tiers are worth more."""
        places = self._tiers.searchsorted(players * _STRIDE - worths)
        return (places - self._starts[players]).astype(np.int32)

    def worths_at(self, players: Ints, ranks: Ints | int) -> Ints:
        worths: Ints = players * _STRIDE - self._tiers[self._starts[players] + ranks]
        return worths

    @property
    def extremes(self) -> tuple[Ints, Ints]:
        """The least and the most that each player can have, married or single."""
        everyone = self.roster.everyone
        worst, best = self.worths_at(everyone, self.last - 1), self.worths_at(everyone, 0)
        return worst.clip(max=0), best.clip(min=0)

    def ranks_of(self, triples: Ints) -> Ints:
        return self.ranks_at(triples, self.worths_of(triples))

    @cached_property
    def single_ranks(self) -> Ints:
        return self.ranks_at(self.roster.everyone, 0)

    @cached_property  # type: ignore[misc]
    def last(self) -> Ints:
        return np.diff(self._starts).astype(np.int32)

    @cached_property
    def _lists(self) -> Instance:
        return self._with_last_tier_listed()

    @cached_property  # type: ignore[misc]
    def triples(self) -> Ints:
        return self._lists.triples

    @cached_property  # type: ignore[misc]
    def ranks(self) -> Ints:
        return self._lists.ranks

    @cached_property
    def list_lengths(self) -> Ints:
        return np.full(len(self.names), self.roster.pair_count)

    @property
    def stored_count(self) -> int:
        return self.roster.triple_count

    acceptable_count = stored_count

    def entries(self) -> Iterator[Ints]:
        return self._lists.entries()

    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> Instance:
        return self._lists.rescored(score, unlisted)

    def blocking_triples(self, standing: Standing) -> BlockingTriples:
        require_weak(standing.stability)
        return _Blockers(self, standing)

    def _among(self, roster: Roster, kept: Mask) -> Instance:
        return ValuedInstance(roster, self.unlisted, self.matrix[np.ix_(kept, kept)])

    @property
    def _content(self) -> tuple[Ints, ...]:
        return (self.matrix,)

    @cached_property
    def fingerprint(self) -> str:
        content = json.dumps(["valuations", self.names, self.valuations])
        return hashlib.sha256(content.encode()).hexdigest()

    def _summary(self) -> str:
        return f"valuations, {self.extent}"

    def _repr_html_(self) -> str:
        return valuations_as_html(self._summary(), self.names, self.matrix)


def require_weak(stability: str) -> None:
    if stability != "weak":
        raise InputError(f"{stability} stability is not supported with valuations; weak is")


class _Blockers:
    """They are found from their first member, who values one partner above half of what they hold.

    So the time follows the values that are high enough, times the number of players.
    """

    def __init__(self, instance: ValuedInstance, standing: Standing) -> None:
        self._matrix = instance.matrix
        self._held = np.zeros(len(instance.names), dtype=np.int64)
        self._held[standing.families] = instance.worths_of(standing.families)
        self._held[~standing.may_block] = _STRIDE
        self.count = sum(int(np.count_nonzero(blocks)) for *_, blocks in self._tables())

    def _tables(self) -> Iterator[tuple[int, Ints, Mask]]:
        """A first member x, later players y whom x holds dear, and which later z they block by."""
        matrix, held, everyone = self._matrix, self._held, np.arange(len(self._held))
        for x, row in enumerate(matrix):
            z = slice(x + 1, None)
            is_dear = 2 * row[z] > held[x]
            if len(y := everyone[z][is_dear]):
                blocks = (y[:, None] < everyone[z]) | ~is_dear  # each pair only once
                blocks &= row[y, None] + row[z] > held[x]
                blocks &= matrix[y, x, None] + matrix[y, z] > held[y, None]
                blocks &= matrix[z, x] + matrix[z, y].T > held[z]
                yield x, y, blocks

    def pieces(self) -> Iterator[Ints]:
        for x, y, blocks in self._tables():
            if blocks.any():
                row, column = np.nonzero(blocks)
                triples = np.sort(np.column_stack([np.full_like(row, x), y[row], x + 1 + column]))
                yield triples[np.lexsort(triples.T[::-1])]

    @property
    def stored(self) -> Ints:
        limits.require_within(limits.LIST_ENTRIES // 3, self.count, "blocking triples", "a list")
        return as_triples(np.vstack([as_triples([]), *self.pieces()]))
