"""A preference profile: the players, the triples they list, and each member's rank of each."""

import hashlib
import json
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self, TypeAlias, cast, get_args

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.errors import InputError, excerpt, require_choice, right_call
from tristable_model.instance.notebook import lists_as_html
from tristable_model.instance.scores import UNLISTED, close_gaps, score_triples, table_behind
from tristable_model.roster import Family, Kind, Roster, is_collection

Unlisted: TypeAlias = Literal["last", "unacceptable"]
Storage: TypeAlias = Literal["triples", "table", "pairs", "values"]
Tiers: TypeAlias = Sequence[Sequence[Sequence[int]]]
"""One player's list: tiers, best first, of pairs of players (cyclic: of single players)."""

STRICT_MEMBERS = {"weak": 3, "strong": 1, "super": 0}
"""For each stability, how many members of a blocking triple must strictly gain."""

_TRIPLES_AT_ONCE = 2**20  # bounds temporary arrays; a round figure
_SIBLINGS: dict[Storage, Callable[..., "Instance"]] = {}


class Standing(NamedTuple):
    """Where a submarriage leaves the players, and the stability that it is judged by."""

    families: Ints
    held: Ints
    """Each player's rank of their family. That of a single player is above their `last`."""
    may_block: Mask
    stability: str


class BlockingTriples(Protocol):
    """The triples that block a submarriage, as rows of players."""

    count: int

    @property
    def stored(self) -> Ints:
        """Those that some member lists."""

    def pieces(self) -> Iterator[Ints]:
        """All of them, some at a time."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance(ABC):
    """An immutable, hashable 3GSM, 3PSA or cyclic instance.

    Programs may rely on `n`, `kind`, `unlisted`, `names`, `groups`, `is_strict`, `is_complete`,
    `preferences`, `rank`, `value`, `valuations` and `restrict`. The arrays are internal.

    `triples` has the *stored* triples, which are those that some member lists. `ranks[t, c]` is
    the tier, from 0, in which the player `triples[t, c]` puts triple t, and `last[p]` is the rank
    of everything that p does not list. A sibling either holds these, or builds them when read
    and has its own way to the counts that follow from them.

    The constructors pick the sibling by the lists alone, so equal instances are held alike.
    """

    storage: ClassVar[Storage] = "triples"

    roster: Roster
    unlisted: Unlisted
    triples: Ints = field(init=False)
    ranks: Ints = field(init=False)
    last: Ints = field(init=False)

    def __init_subclass__(cls, storage: Storage | None = None) -> None:
        if storage:
            cls.storage, _SIBLINGS[storage] = storage, cls

    def __new__(cls, roster: object = None, *_: object, **__: object) -> Self:
        """As with `pathlib.Path`, an abstract class gives its default sibling. Pickles call it."""
        if not isinstance(roster, Roster):
            raise InputError("an instance is built by from_preferences, from_utility or load")
        sibling: Any = _SIBLINGS[cls.storage] if cls.__abstractmethods__ else cls
        return cast(Self, super().__new__(sibling))

    def __post_init__(self) -> None:
        require_choice("unlisted", self.unlisted, get_args(Unlisted))

    @staticmethod
    def from_scores(
        roster: Roster, triples: Ints, scores: Ints, unlisted: Unlisted = "last"
    ) -> "Instance":
        """Build from triples in index order, with small scores: lower is better, or `UNLISTED`."""
        if roster.has_table and (table := table_behind(roster, triples, scores)) is not None:
            return Instance.from_table(roster, table, unlisted)
        someone_lists = (scores != UNLISTED).any(axis=1)
        if not someone_lists.all():
            triples, scores = triples[someone_lists], scores[someone_lists]
        ranks, last = close_gaps(roster, triples, scores)
        return _SIBLINGS["triples"](roster, unlisted, as_triples(triples), ranks, last)

    @staticmethod
    def from_table(roster: Roster, scores: Ints, unlisted: Unlisted = "last") -> "Instance":
        """Build cyclic lists: `scores[p, j]` is p's score of player j of the next group."""
        dense = _SIBLINGS["table"](roster, unlisted, scores)
        if roster.are_few(int(np.count_nonzero(scores != UNLISTED))):
            return Instance.from_entries(roster, np.vstack(list(dense.entries())), unlisted)
        return dense

    @staticmethod
    def from_entries(roster: Roster, entries: Ints, unlisted: Unlisted = "last") -> "Instance":
        """Build from rows (player, tier, partner, partner); cyclic rows have one partner."""
        if roster.kind != "cyclic":
            return Instance.from_scores(roster, *score_triples(roster, entries), unlisted)
        player, rank, partner = entries.T
        if roster.are_few(len(entries)):
            return _SIBLINGS["pairs"](roster, unlisted, (player, partner, rank))
        table = np.full((3 * roster.n, roster.n), UNLISTED, dtype=np.int32)
        table[player, partner % max(roster.n, 1)] = rank
        return _SIBLINGS["table"](roster, unlisted, table)

    @staticmethod
    def from_lists(
        roster: Roster, lists: Iterable[Tiers], unlisted: Unlisted = "last"
    ) -> "Instance":
        rows = [
            (player, rank, *partners)
            for player, tiers in enumerate(lists)
            for rank, tier in enumerate(tiers)
            for partners in tier
        ]
        width = 3 if roster.kind == "cyclic" else 4
        return Instance.from_entries(roster, np.array(rows, np.int32).reshape(-1, width), unlisted)

    @abstractmethod
    def ranks_of(self, triples: Ints) -> Ints:
        """Each member's rank of each triple, stored or not."""

    @abstractmethod
    def entries(self) -> Iterator[Ints]:
        """Each player's list, best first, as the rows that `from_entries` takes."""

    @abstractmethod
    def rescored(self, score: Callable[[Ints, Ints], Ints], unlisted: Unlisted) -> "Instance":
        """Copy with each listed rank replaced by `score(players, ranks)`, or by `UNLISTED`."""

    @abstractmethod
    def blocking_triples(self, standing: Standing) -> BlockingTriples:
        """What `stability.Blocking` reports."""

    @abstractmethod
    def _among(self, roster: Roster, kept: Mask) -> "Instance":
        """The lists of the `kept` players, who make up the roster."""

    @property
    @abstractmethod
    def _content(self) -> tuple[Ints, ...]:
        """The arrays that tell this instance from others of its roster."""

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
        return self.ranks < self.last[self.triples]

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
        return np.bincount(self.triples[self.listed], minlength=len(self.names))

    @property
    def stored_count(self) -> int:
        """How many triples some member lists."""
        return len(self.triples)

    @property
    def acceptable_count(self) -> int:
        """How many of them can be a family or block."""
        return int(self.acceptable.sum())

    def _pieces(self) -> Iterator[tuple[Ints, Ints]]:
        """The stored triples in index order, and their ranks, a bounded number at a time."""
        for start in range(0, len(self.triples), _TRIPLES_AT_ONCE):
            rows = slice(start, start + _TRIPLES_AT_ONCE)
            yield self.triples[rows], self.ranks[rows]

    @cached_property
    def single_ranks(self) -> Ints:
        """The best tier that each player would not leave for if single. It is what that costs."""
        has_a_tail = (self.list_lengths < self.roster.pair_count) & (self.unlisted == "last")
        return self.last + has_a_tail

    @property
    def extent(self) -> str:
        """Its size in words. That is n, unless n does not tell the number of players."""
        return f"{len(self.names)} players" if self.expects_singles else f"n = {self.n}"

    @property
    def expects_singles(self) -> bool:
        """Whether being single is part of the model, as with valuations or spare players."""
        return self.is_valued or self.roster.spare > 0

    @property
    def is_valued(self) -> bool:
        return self.storage == "values"

    @property
    def valuations(self) -> dict[str, dict[str, int]] | None:
        """For each player, the values that are not 0. None if the instance has lists."""
        return None

    def value(self, player: object, other: object) -> int:
        """The value that a player gives another, if the instance has valuations."""
        raise InputError("this instance has lists, and no values; ask for a rank")

    @property
    def is_sparse(self) -> bool:
        """Whether these are short cyclic lists of many players, for which a table is wasteful."""
        return self.storage == "pairs"

    @property
    def has_unlisted_families(self) -> bool:
        """Whether a triple that is not stored can be a family."""
        return self.unlisted == "last" and self.stored_count < self.roster.triple_count

    @property
    def is_complete(self) -> bool:
        """Whether every triple is acceptable to its members."""
        return self.unlisted == "last" or self._lists_everything

    @property
    def _lists_everything(self) -> bool:
        return int(self.list_lengths.sum()) == 3 * self.roster.triple_count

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

    def rank(self, player: str, pair: str | Iterable[str]) -> int | None:
        """The tier, from 0, in which a player puts a pair, or None if it is unacceptable.

        In a cyclic instance, one name from the group that the player ranks serves for the pair.
        """
        owner, triple = self.roster.player(player), self.roster.triple_with(player, pair)
        rank = int(self.ranks_of(as_triples(triple))[0, triple.index(owner)])
        return None if self.unlisted == "unacceptable" and rank == self.last[owner] else rank

    def triple(self, family: Iterable[object]) -> list[int]:
        """The players of a family given by names, in any order."""
        return self.roster.triple(family)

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
        if self.unlisted != "last" or self._lists_everything:
            return self
        return self._with_last_tier_listed()

    def _with_last_tier_listed(self) -> "Instance":
        triples = self.roster.all_triples()
        return Instance.from_scores(self.roster, triples, self.ranks_of(triples))

    def renamed(self, names: Iterable[str]) -> Self:
        """The same lists, with a new name for each player in turn."""
        roster = Roster(self.kind, tuple(names))
        if len(roster.names) != len(self.names):
            raise InputError(f"{len(self.names)} players cannot take {len(roster.names)} names")
        return replace(self, roster=roster)

    def restrict(self, players: Iterable[str]) -> "Instance":
        """The preferences among the named players, equally many from each group."""
        if not is_collection(players):
            raise InputError(f"restrict takes a list of names, not {excerpt(players)}")
        kept = np.zeros(len(self.names), dtype=bool)
        kept[[self.roster.player(name) for name in players]] = True
        groups = [[self.names[p] for p in group[kept[group]]] for group in self.roster.groups]
        return self._among(Roster.of_groups(self.kind, groups), kept)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the content. Witnesses store it, so it never changes.

        It covers every listed triple, which for cyclic lists takes time in proportion to n³.
        """
        digest = hashlib.sha256(json.dumps([self.kind, self.unlisted, self.names]).encode())
        for triples, _ in self._pieces():
            digest.update(np.ascontiguousarray(triples, "<i4").data)
        for triples, ranks in self._pieces():
            scores = np.where(ranks < self.last[triples], ranks, UNLISTED)
            digest.update(np.ascontiguousarray(scores, "<i4").data)
        return digest.hexdigest()

    @cached_property
    def _checksum(self) -> int:
        """A hash that is the same in every process, and far cheaper than the fingerprint."""
        checksum = zlib.crc32(json.dumps([self.kind, self.unlisted, self.names]).encode())
        for array in self._content:
            checksum = zlib.crc32(np.ascontiguousarray(array, "<i4").ravel().data, checksum)
        return checksum

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Instance)
            and (self.roster, self.unlisted) == (other.roster, other.unlisted)
            and all(map(np.array_equal, self._content, other._content))
        )

    def __hash__(self) -> int:
        return self._checksum

    def __reduce__(self) -> tuple[object, ...]:
        # Through the constructor, so that a copy's arrays are read-only too.
        return type(self), tuple(getattr(self, each.name) for each in fields(self) if each.init)

    def _summary(self) -> str:
        lists = "complete" if self.is_complete else "short"
        lists = f"strict {lists} lists" if self.is_strict else f"{lists} lists with ties"
        return f"{self.kind}, {self.extent}, {lists}"

    def __repr__(self) -> str:
        # Cases that hold an instance are told apart by how they print, hence the checksum.
        return f"<Instance {self._summary()}, {self._checksum:08x}>"

    def _repr_html_(self) -> str:
        return lists_as_html(self._summary(), self.roster, self.entries(), self.unlisted)


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        cause = f"expected an instance with preferences, not {excerpt(value)}"
        raise InputError(cause + right_call(value))
