"""Lists of pairs, held as the triples that someone lists. Memory follows the lists, not n³."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from tristable_model.arrays import Ints, Mask, freeze
from tristable_model.instance.base import STRICT_MEMBERS, Instance, Standing, Unlisted
from tristable_model.instance.scores import ENTRIES_AT_ONCE, UNLISTED
from tristable_model.roster import Roster


@dataclass(frozen=True, eq=False, repr=False)
class TripleInstance(Instance, storage="triples"):
    triples: Ints
    ranks: Ints
    last: Ints

    def __post_init__(self) -> None:
        super().__post_init__()
        freeze(self.triples, self.ranks, self.last)

    def ranks_of(self, triples: Ints) -> Ints:
        rows, ranks = self.rows_of(triples), self.last[triples]
        ranks[rows >= 0] = self.ranks[rows[rows >= 0]]
        return ranks

    def entries(self) -> Iterator[Ints]:
        size = len(self.names)
        step = max(size * ENTRIES_AT_ONCE // max(self.triples.size, 1), 1)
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

    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> Instance:
        scores = np.where(self.listed, score(self.triples, self.ranks), UNLISTED)
        return Instance.from_scores(self.roster, self.triples, scores, unlisted)

    def blocking_triples(self, standing: Standing) -> "_Blockers":
        return _Blockers(self, standing)

    def _among(self, roster: Roster, kept: Mask) -> Instance:
        rows, renumbered = kept[self.triples].all(axis=1), np.cumsum(kept) - 1
        return Instance.from_scores(
            roster, renumbered[self.triples[rows]], self.scores[rows], self.unlisted
        )

    @property
    def _content(self) -> tuple[Ints, ...]:
        return self.last, self.triples, self.ranks


class _Blockers:
    """Those that nobody lists are counted, and visited only if they are asked for."""

    def __init__(self, instance: Instance, standing: Standing) -> None:
        families, held, may_block, stability = standing
        self._instance, self._families, self._stability = instance, families, stability
        self._single = held > instance.last
        current = held[instance.triples]
        willing = may_block[instance.triples] & (instance.ranks <= current)
        blocks = instance.acceptable & willing.all(axis=1)
        blocks &= (instance.ranks < current).sum(axis=1) >= STRICT_MEMBERS[stability]
        own_rows = instance.rows_of(families)
        blocks[own_rows[own_rows >= 0]] = False
        self.stored: Ints = instance.triples[blocks]
        self._at_bottom = may_block & (held >= instance.last) & instance.has_unlisted_families
        self.count: int = len(self.stored) + self._count_unlisted(int((own_rows < 0).sum()))

    def _unlisted_within(self, players: Mask) -> int:
        if not players.any():
            return 0
        stored = int(players[self._instance.triples].all(axis=1).sum())
        return self._instance.roster.count_among(players) - stored

    def _count_unlisted(self, unlisted_families: int) -> int:
        # Only players at the bottom accept a triple that nobody lists, and only the single gain.
        bottom, single = self._at_bottom, self._single
        if self._stability == "weak":
            return self._unlisted_within(bottom & single)
        if self._stability == "strong":
            return self._unlisted_within(bottom) - self._unlisted_within(bottom & ~single)
        return self._unlisted_within(bottom) - unlisted_families

    def pieces(self) -> Iterator[Ints]:
        yield self.stored
        if self.count == len(self.stored):
            return
        candidates = self._at_bottom & (self._single | (self._stability != "weak"))
        inside = self._instance.triples[candidates[self._instance.triples].all(axis=1)]
        passed_over = {tuple(row) for row in inside.tolist() + self._families.tolist()}
        for triple in self._instance.roster.triples_among(candidates):
            gains = sum(self._single[player] for player in triple)
            if gains >= STRICT_MEMBERS[self._stability] and triple not in passed_over:
                yield np.array([triple])
