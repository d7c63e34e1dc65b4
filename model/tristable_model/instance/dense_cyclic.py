"""Long cyclic lists, held as a table of 3n² ranks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples, count_triangles, freeze
from tristable_model.errors import InputError
from tristable_model.instance.base import Instance, Unlisted
from tristable_model.instance.cyclic import CyclicInstance, Pairs
from tristable_model.instance.scores import UNLISTED, close_gaps_in_rows
from tristable_model.roster import Roster

_TRIPLES_AT_ONCE = 2**14  # small enough to stay in the cache; a round figure


@dataclass(frozen=True, eq=False, repr=False)
class DenseCyclicInstance(CyclicInstance, storage="table"):
    tiers: Ints
    """The `table`, but with `UNLISTED` for what a player leaves out. Any gaps are closed."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.roster.has_table or self.tiers.shape != (3 * self.n, self.n):
            raise InputError("cyclic lists take 3n rows of n scores, within the limit on entries")
        tiers = close_gaps_in_rows(self.tiers)
        last = tiers.max(axis=1, initial=UNLISTED) + 1
        is_unlisted = tiers == UNLISTED
        table = np.where(is_unlisted, last[:, None], tiers) if is_unlisted.any() else tiers
        freeze(tiers, table, last)
        vars(self).update(tiers=tiers, table=table, last=last)

    @cached_property
    def pairs(self) -> Pairs:  # type: ignore[override]
        lengths = self.list_lengths // max(self.n, 1)
        order = np.argsort(self.table, axis=1, kind="stable").astype(np.int32)
        player = np.repeat(np.arange(3 * self.n, dtype=np.int32), lengths)
        column = order[np.arange(self.n) < lengths[:, None]]
        partner = column + (player // max(self.n, 1) + 1) % 3 * self.n
        pairs = Pairs(player, partner, self.table[player, column])
        freeze(*pairs)
        return pairs

    def rank_of(self, players: Ints, partners: Ints) -> Ints:
        return self.table[players, partners % max(self.n, 1)]

    @cached_property
    def list_lengths(self) -> Ints:
        lengths: Ints = self.n * (self.tiers != UNLISTED).sum(axis=1)
        return lengths

    def count_below(self, bounds: Ints, tighter: Ints | None = None) -> int:
        arrows = self.table < bounds[:, None]
        count = count_triangles(self.by_group(arrows))
        if tighter is not None:
            count -= count_triangles(self.by_group(arrows & (self.table >= tighter[:, None])))
        return count

    def triples_below(
        self, bounds: Ints, tighter: Ints | None = None, *, in_order: bool = True
    ) -> Iterator[Ints]:
        return scan_table(self, bounds, tighter)

    def entries(self) -> Iterator[Ints]:
        for player, row in enumerate(self.table):
            order = np.argsort(row, kind="stable")[: self.list_lengths[player] // self.n]
            partners = order + self.roster.ranked_by(player).start
            yield np.column_stack([np.full(len(order), player), row[order], partners])

    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> Instance:
        players = np.broadcast_to(np.arange(3 * self.n)[:, None], self.table.shape)
        scores = np.where(self.tiers != UNLISTED, score(players, self.table), UNLISTED)
        return Instance.from_table(self.roster, scores, unlisted)

    def _among(self, roster: Roster, kept: Mask) -> Instance:
        columns = np.roll(kept.reshape(3, self.n), -1, axis=0).repeat(self.n, axis=0)
        scores = self.tiers[kept[:, None] & columns].reshape(3 * roster.n, roster.n)
        return Instance.from_table(roster, scores, self.unlisted)

    @property
    def _content(self) -> tuple[Ints, ...]:
        return self.last, self.table


def scan_table(instance: CyclicInstance, bounds: Ints, tighter: Ints | None) -> Iterator[Ints]:
    """Yield the triples below the bounds in order, by testing all n³, a few women at a time."""
    n = instance.n
    step = max(_TRIPLES_AT_ONCE // max(n * n, 1), 1)

    def arrows(below: Ints) -> tuple[Mask, Mask, Mask]:
        """The women's, the men's and the dogs', each indexed by a woman, a man and a dog."""
        women, men, dogs = instance.by_group(instance.table < below[:, None])
        return women[:, :, None], np.broadcast_to(men, (n, n, n)), dogs.T[:, None, :]

    def anyone(cubes: tuple[Mask, Mask, Mask], rows: slice) -> Mask:
        return cubes[0][rows] | cubes[1][rows] | cubes[2][rows]

    needed = bounds if tighter is None else tighter
    (women, men, dogs), tight, listing = arrows(bounds), arrows(needed), arrows(instance.last)
    has_unlisted = (needed > instance.last).any() and instance.has_unlisted_families
    for is_listed in [True, False] if has_unlisted else [True]:
        for start in range(0, n, step):
            some = slice(start, start + step)
            found = women[some] & men[some] & dogs[some] & anyone(tight, some)
            found &= anyone(listing, some) == is_listed
            yield np.argwhere(found).astype(np.int32, order="C") + as_triples([start, n, 2 * n])
