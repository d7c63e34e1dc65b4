"""A preference profile: the players, the triples they list, and each member's rank of each."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import Literal, TypeAlias, get_args

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.roster import Family, Kind, Roster

Unlisted: TypeAlias = Literal["last", "unacceptable"]
Tiers: TypeAlias = Sequence[Sequence[Sequence[int]]]
"""One player's list: tiers, best first, of pairs of players (cyclic: of single players)."""

UNLISTED = -1
"""The score of a triple that is not on the member's list."""

_ENTRIES_AT_ONCE = 2**20


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable, hashable 3GSM, 3PSA or cyclic instance.

    Only triples that some member lists are stored, so memory follows the lists and not n³.
    `ranks[t, c]` is the tier, from 0, in which the player `triples[t, c]` puts triple t, and
    `last[p]` is the rank of everything that p does not list.

    Programs may rely on `n`, `kind`, `unlisted`, `names`, `groups`, `is_strict`, `is_complete`,
    `preferences`, `rank` and `restrict`. The arrays belong to the implementation.
    """

    roster: Roster
    unlisted: Unlisted
    triples: Ints
    ranks: Ints
    last: Ints

    def __post_init__(self) -> None:
        require_choice("unlisted", self.unlisted, get_args(Unlisted))
        for array in (self.triples, self.ranks, self.last):
            array.flags.writeable = False

    @classmethod
    def from_scores(
        cls, roster: Roster, triples: Ints, scores: Ints, unlisted: Unlisted = "last"
    ) -> "Instance":
        """From triples in index order and small scores: lower is better, or `UNLISTED`."""
        someone_lists = (scores != UNLISTED).any(axis=1)
        if not someone_lists.all():
            triples, scores = triples[someone_lists], scores[someone_lists]
        return cls(roster, unlisted, as_triples(triples), *_close_gaps(roster, triples, scores))

    @classmethod
    def from_entries(cls, roster: Roster, entries: Ints, unlisted: Unlisted = "last") -> "Instance":
        """From rows (player, tier, partner, partner), or (player, tier, partner) if cyclic."""
        if roster.kind == "cyclic":
            entries = _with_every_third_member(roster, entries)
        if len(entries) == 3 * roster.triple_count:
            triples = roster.all_triples()
        else:
            members = np.sort(entries[:, [0, 2, 3]], axis=1)
            triples = members[np.unique(roster.keys(members), return_index=True)[1]]
        keys, scores = roster.keys(triples), np.full(triples.shape, UNLISTED, dtype=np.int32)
        for some in np.array_split(entries, len(entries) // _ENTRIES_AT_ONCE + 1):
            members = np.sort(some[:, [0, 2, 3]], axis=1)
            rows = np.searchsorted(keys, roster.keys(members))
            scores[rows, (members == some[:, :1]).argmax(axis=1)] = some[:, 1]
        return cls.from_scores(roster, triples, scores, unlisted)

    @classmethod
    def from_lists(
        cls, roster: Roster, lists: Iterable[Tiers], unlisted: Unlisted = "last"
    ) -> "Instance":
        rows = [
            (player, rank, *partners)
            for player, tiers in enumerate(lists)
            for rank, tier in enumerate(tiers)
            for partners in tier
        ]
        width = 3 if roster.kind == "cyclic" else 4
        return cls.from_entries(roster, np.array(rows, np.int32).reshape(-1, width), unlisted)

    @property
    def n(self) -> int:
        """The number of families in a marriage."""
        return self.roster.n

    @property
    def kind(self) -> Kind:
        return self.roster.kind

    @property
    def names(self) -> tuple[str, ...]:
        return self.roster.names

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """Women, men and dogs, or for 3PSA the one group of all players."""
        return self.roster.named(self.roster.groups)

    @cached_property
    def listed(self) -> Mask:
        """For each stored triple, which members list it."""
        listed: Mask = self.ranks < self.last[self.triples]
        return listed

    @property
    def scores(self) -> Ints:
        """The ranks in the form that `from_scores` takes."""
        return np.where(self.listed, self.ranks, np.int32(UNLISTED))

    @cached_property
    def acceptable(self) -> Mask:
        """Which stored triples can be a family or block."""
        if self.unlisted == "last":
            return np.ones(len(self.triples), dtype=bool)
        return np.asarray(self.listed.all(axis=1))

    @cached_property
    def list_lengths(self) -> Ints:
        """How many pairs each player lists."""
        return np.bincount(self.triples[self.listed], minlength=3 * self.n)

    @property
    def has_unlisted_families(self) -> bool:
        """Whether a triple that is not stored can be a family."""
        return self.unlisted == "last" and len(self.triples) < self.roster.triple_count

    @property
    def is_complete(self) -> bool:
        """Whether every triple is acceptable to its members."""
        return self.unlisted == "last" or int(self.listed.sum()) == 3 * self.roster.triple_count

    @property
    def is_strict(self) -> bool:
        """Whether no player is indifferent between two pairs (cyclic: between two players)."""
        copies = self.n if self.kind == "cyclic" else 1
        tied_last = self.roster.pair_count - self.list_lengths > copies
        return bool((self.list_lengths == copies * self.last).all()) and not (
            self.unlisted == "last" and tied_last.any()
        )

    @cached_property
    def _keys(self) -> Ints:
        return self.roster.keys(self.triples)

    def rows_of(self, triples: Ints) -> Ints:
        """Where each triple is stored, or -1."""
        if not len(self.triples):
            return np.full(len(triples), -1)
        wanted = self.roster.keys(triples)
        rows = np.searchsorted(self._keys, wanted).clip(max=len(self.triples) - 1)
        return np.where(self._keys[rows] == wanted, rows, -1)

    def ranks_of(self, triples: Ints) -> Ints:
        """Each member's rank of each triple, stored or not."""
        rows, ranks = self.rows_of(triples), self.last[triples]
        ranks[rows >= 0] = self.ranks[rows[rows >= 0]]
        return ranks

    def rank(self, player: str, pair: Iterable[str]) -> int | None:
        """The tier, from 0, in which a player puts a pair, or None if it is unacceptable."""
        owner, triple = self.roster.player(player), self.triple((player, *pair))
        rank = int(self.ranks_of(as_triples(triple))[0, triple.index(owner)])
        return None if self.unlisted == "unacceptable" and rank == self.last[owner] else rank

    def triple(self, family: Iterable[object]) -> list[int]:
        """The players of a family given by names, in any order."""
        if isinstance(family, str) or not isinstance(family, Iterable):
            raise InputError(f"a family is a list of three names, not {excerpt(family)}")
        players = sorted(map(self.roster.player, family))
        if len(players) != 3 or not self.roster.is_triple(*players):
            needed = "a woman, a man and a dog" if self.roster.gendered else "three players"
            raise InputError(f"{self.roster.spelt(players)} is no family: that takes {needed}")
        return players

    def entries(self) -> Iterator[Ints]:
        """Each player's list, best first, as the rows that `from_entries` takes."""
        size = 3 * self.n
        step = max(size * _ENTRIES_AT_ONCE // max(self.triples.size, 1), 1)
        for start in range(0, size, step):
            players = range(start, min(start + step, size))
            entries = self._entries_of(players)
            yield from np.split(entries, np.searchsorted(entries[:, 0], players[1:]))

    def _entries_of(self, players: range) -> Ints:
        wanted = self.listed & (self.triples >= players.start) & (self.triples < players.stop)
        row, column = np.divmod(np.flatnonzero(wanted), 3)
        owner, rank = self.triples[row, column], self.ranks[row, column]
        if self.kind == "cyclic":
            successor = self.triples[row, (column + 1) % 3]
            return np.unique(np.column_stack([owner, rank, successor]), axis=0)
        others = np.array([[1, 2], [0, 2], [0, 1]])[column]
        entries = np.column_stack([owner, rank, self.triples[row[:, None], others]])
        return entries[np.lexsort((rank, owner))]

    def lists(self) -> Iterator[list[list[tuple[int, ...]]]]:
        """Each player's tiers, in the form that `from_lists` takes."""
        for entries in self.entries():
            tiers = groupby(entries.tolist(), itemgetter(1))
            yield [[tuple(row[2:]) for row in tier] for _, tier in tiers]

    @property
    def preferences(self) -> dict[str, list[list[Family]]]:
        """A copy of each player's listed tiers, best first: pairs of names (cyclic: 1-tuples)."""
        return {
            name: [[tuple(self.names[p] for p in pair) for pair in tier] for tier in tiers]
            for name, tiers in zip(self.names, self.lists(), strict=True)
        }

    def completed(self) -> "Instance":
        """The same preferences with the tied last tier written out."""
        if not self.has_unlisted_families and (self.unlisted != "last" or self.listed.all()):
            return self
        triples = self.roster.all_triples()
        return Instance.from_scores(self.roster, triples, self.ranks_of(triples))

    def restrict(self, players: Iterable[str]) -> "Instance":
        """The preferences among the named players, equally many from each group."""
        kept = np.zeros(3 * self.n, dtype=bool)
        kept[[self.roster.player(name) for name in players]] = True
        groups = [[self.names[p] for p in group[kept[group]]] for group in self.roster.groups]
        rows, renumbered = kept[self.triples].all(axis=1), np.cumsum(kept) - 1
        roster = Roster.of_groups(self.kind, groups)
        return Instance.from_scores(
            roster, renumbered[self.triples[rows]], self.scores[rows], self.unlisted
        )

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the content. Witnesses store it, so it never changes."""
        digest = hashlib.sha256(json.dumps([self.kind, self.unlisted, self.names]).encode())
        for array in (self.triples, self.scores):
            digest.update(array.astype("<i4").tobytes())
        return digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __reduce__(self) -> tuple[object, ...]:
        # Through the constructor, so that a copy's arrays are read-only too.
        return Instance, (self.roster, self.unlisted, self.triples, self.ranks, self.last)

    def __repr__(self) -> str:
        return f"<Instance {self.kind}, n = {self.n}, {self.fingerprint[:8]}>"


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError(f"expected an instance with preferences, not {excerpt(value)}")


def _close_gaps(roster: Roster, triples: Ints, scores: Ints) -> tuple[Ints, Ints]:
    """Turn scores into ranks 0, 1, 2, ... for each player by counting, without a sort."""
    room = np.zeros(3 * roster.n, dtype=np.int32)
    for column in range(3):
        np.maximum.at(room, triples[:, column], scores[:, column].astype(np.int32) + 1)
    end = np.cumsum(room + 1, dtype=np.int64) - 1  # each player's final slot stands for UNLISTED
    start = end - room

    def slots(column: int) -> Ints:
        players, score = triples[:, column], scores[:, column]
        return np.where(score == UNLISTED, end[players], start[players] + score)

    used = np.zeros(int(room.sum()) + len(room), dtype=bool)
    used[end] = True
    for column in range(3):
        used[slots(column)] = True
    before = np.cumsum(used, dtype=np.int32) - used
    ranks = np.empty(triples.shape, dtype=np.int32)
    for column in range(3):
        ranks[:, column] = before[slots(column)] - before[start][triples[:, column]]
    return ranks, before[end] - before[start]


def _with_every_third_member(roster: Roster, entries: Ints) -> Ints:
    n = roster.n
    limits.require_within(
        limits.LIST_ENTRIES, len(entries) * n, "entries", "the cyclic lists, as lists of pairs,"
    )
    thirds = (entries[:, :1] // max(n, 1) + 2) % 3 * n + np.arange(n, dtype=np.int32)
    return np.column_stack([np.repeat(entries, n, axis=0), thirds.ravel()])
