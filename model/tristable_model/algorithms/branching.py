"""Every stable submarriage of a small instance, by a tree search that needs no solver.

An *option* is a triple, or that one player stays single. A node of the tree says which options are
still open, and its children place the player who has fewest. One rule closes options: if two
members of a triple will surely leave for it, the third must hold something as good. Once everyone
is placed, that rule is the definition of stability.

Nodes are worked on in batches. An option has a row with one bit for each node, so that a machine
word serves 64 of them.

`are_submarriages` and `blocking_counts` re-check thousands of its results at once. They follow the
definitions, and share no line with the search.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tristable_model.arrays import Ints, Mask, accumulate, by_player
from tristable_model.instance import Instance
from tristable_model.stability import Notion

Bits: TypeAlias = NDArray[np.uint64]


class _Nodes(NamedTuple):
    """A batch, with a column for each node."""

    open: Mask
    taken: Ints
    """The options that were chosen, a row for each level of the tree."""


class Tree:
    def __init__(self, instance: Instance, notion: Notion) -> None:
        """The instance must be `completed`."""
        self._roster, self._is_super = instance.roster, notion.stability == "super"
        self._rows = np.flatnonzero(instance.acceptable)
        """The first options. One for each single player follows, and one that is never open."""
        count, everyone = len(self._rows), instance.roster.everyone
        # A single player will leave for any triple or, where only the married block, for none.
        single = len(instance.triples) if notion.blockers == "anyone" else -1
        # The option of staying single names its player three times, to have a triple's shape.
        members = np.concatenate([instance.triples[self._rows], everyone.repeat(3).reshape(-1, 3)])
        ranks = np.concatenate([instance.ranks[self._rows], np.full((len(everyone), 3), single)])
        places, tier_starts, tier_ends = _places(members.T, ranks.T)
        places[:, count:] = tier_starts[:, count:]  # staying single takes one place on a list

        self._members, options = members, np.arange(len(members))
        self._lists = np.full((places.max() + 2, len(everyone)), len(options))
        """A column for each player, with their options from best to worst, from row 1 on."""
        self._lists[places + 1, members.T] = options
        self._has = np.zeros((len(everyone), len(options) + 1), dtype=bool)
        self._has[members.T, options] = True

        def cells(rows: Ints) -> Ints:
            return rows * len(everyone) + members.T

        self._own, self._above = cells(places + 1)[:, :count], cells(tier_starts)
        """For each member, the option's cell in the lists, and the last cell above its tier."""
        but_itself = tier_ends - (places + 1 == tier_ends)
        self._keeping = cells(but_itself if notion.stability == "weak" else tier_starts)[:, :count]
        """The last cell with another option that keeps the member from leaving for the triple."""

    def stable(self, size: int, batch: int) -> Iterator[Ints]:
        """For each batch of nodes, the stable submarriages of this size that are among them.

        Each is a row of ascending indices into the instance's triples. Most batches have none.
        """
        roster, count = self._roster, len(self._rows)
        # `shares` has the number of families, and then the number of singles in each group.
        singles = roster.quota * (roster.n - size) + roster.spare
        shares = np.array([size] + [singles] * len(roster.groups))
        kinds = np.repeat(np.arange(len(shares)), [count, *map(len, roster.groups)])
        none = np.empty((0, size), dtype=np.intp)
        root = _Nodes(np.append(shares[kinds] > 0, False)[:, None], np.empty((0, 1), dtype=np.intp))
        levels = [iter([root])] if size <= roster.n else []
        while levels:
            if (nodes := next(levels[-1], None)) is None:
                levels.pop()
                continue
            if singles:
                so_far = (kinds[nodes.taken, None] == np.arange(len(shares))).sum(axis=0)
                nodes.open[:-1] &= (so_far < shares).T[kinds]
            nodes.open[nodes.taken, np.arange(nodes.taken.shape[1])] = True
            nodes = self._narrow(nodes)
            if len(nodes.taken) == shares.sum():
                yield self._rows[np.sort(nodes.taken.T)[:, :size]]
            else:
                levels.append(self._children(nodes, batch))
                yield none

    def _narrow(self, nodes: _Nodes) -> _Nodes:
        """Closes options by the rule, and drops the nodes where some player has none left."""
        bits, count = _pack(nodes.open), len(self._rows)
        # A second round pays only in a wide batch, and a third never.
        for _ in range(min(bits.shape[1], 2)):
            a, b, c = _or_down(bits.take(self._lists, axis=0)).take(self._keeping, axis=0)
            needed = np.zeros((self._lists.size, bits.shape[1]), dtype=np.uint64)
            needed[self._own] = ~np.array([b | c, a | c, a | b])
            too_low = _or_down(needed.reshape(*self._lists.shape, -1)).take(self._above, axis=0)
            bits[:-1] &= ~np.bitwise_or.reduce(too_low)
            if self._is_super:  # a triple also blocks if all three members are indifferent
                bits &= np.bitwise_and.reduce(a | b | c | bits[:count])
        has_an_option = np.bitwise_or.reduce(bits.take(self._lists, axis=0))
        alive = np.flatnonzero(_unpack(np.bitwise_and.reduce(has_an_option)))
        return _Nodes(_unpack(bits).take(alive, axis=1), nodes.taken[:, alive])

    def _children(self, nodes: _Nodes, batch: int) -> Iterator[_Nodes]:
        columns = np.arange(nodes.taken.shape[1])
        choices = nodes.open.take(self._lists, axis=0).sum(axis=0, dtype=np.int16)
        choices[self._members[nodes.taken], columns[:, None]] = len(self._lists)
        lists = self._lists[:, choices.argmin(axis=0)]
        places, parents = np.nonzero(nodes.open[lists, columns])
        for start in range(0, len(parents), batch):
            some = parents[start : start + batch]
            options = lists[places[start : start + batch], some]
            rivals = self._has[self._members[options].T].any(axis=0).T
            still_open = nodes.open.take(some, axis=1) & ~rivals
            yield _Nodes(still_open, np.vstack([nodes.taken[:, some], options]))


def are_submarriages(instance: Instance, rows: Ints) -> Mask:
    """Which of these rows of indices into the triples are acceptable and disjoint."""
    players = np.sort(instance.triples[rows].reshape(len(rows), 3 * rows.shape[1]))
    return np.asarray(instance.acceptable[rows].all(axis=1) & np.diff(players).all(axis=1))


def blocking_counts(instance: Instance, rows: Ints, notion: Notion) -> Ints:
    """How many triples of a `completed` instance block each submarriage."""
    triples, ranks, each = instance.triples, instance.ranks, np.arange(len(rows))
    # A single player will leave for any triple or, where only the married block, for none.
    single = len(triples) if notion.blockers == "anyone" else -1
    held = np.full((len(instance.names), len(rows)), single, dtype=np.int32)
    held[triples.take(rows.T, axis=0), each[:, None]] = ranks.take(rows.T, axis=0)
    offered, current = ranks.T[:, :, None], held.take(triples.T, axis=0)
    blocks = instance.acceptable[:, None] & (offered <= current).all(axis=0)
    blocks &= (offered < current).sum(axis=0, dtype=np.int8) >= notion.strict_members
    blocks[rows.T, each] = False
    counts: Ints = blocks.sum(axis=0, dtype=np.int32)
    return counts


def _places(players: Ints, ranks: Ints) -> tuple[Ints, Ints, Ints]:
    """Each entry's place on its player's list, and where its tier starts and ends there."""
    keys = by_player(players, ranks + 1)
    order = keys.argsort(axis=None, kind="stable")
    ordered, places = keys.take(order), np.empty(keys.shape, dtype=np.intp)
    places.put(order, np.arange(len(order)))
    top = ordered.searchsorted(by_player(players, 0))
    return places - top, ordered.searchsorted(keys) - top, ordered.searchsorted(keys + 1) - top


def _or_down(table: Bits) -> Bits:
    """Joins each cell of the lists with all cells above it, and returns one row for each cell."""
    accumulate(np.bitwise_or, table, out=table)
    return table.reshape(-1, table.shape[-1])


def _pack(rows: Mask) -> Bits:
    octets = np.packbits(rows, axis=1)
    padded = np.zeros((len(rows), -(-octets.shape[1] // 8) * 8), dtype=np.uint8)
    padded[:, : octets.shape[1]] = octets
    return padded.view(np.uint64)


def _unpack(bits: NDArray[Any]) -> Mask:
    return np.unpackbits(bits.view(np.uint8), axis=-1).view(np.bool_)
