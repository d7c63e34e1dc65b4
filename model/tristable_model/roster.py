"""Who plays, and which triples are open to them.

Players are numbered from 0: women, then men, then dogs. A triple is a row of three
players in ascending order. 3GSM has three groups that send one player each to a family, and 3PSA
one group that sends three. That group may have one or two *spare* players, who must stay single.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations, permutations, product, repeat
from math import comb, factorial, prod
from typing import Literal, TypeAlias, TypeGuard, get_args

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.errors import InputError, excerpt, require_choice, require_count, unknown
from tristable_model.words import canonical_name

Kind: TypeAlias = Literal["3gsm", "3psa", "cyclic"]
Family: TypeAlias = tuple[str, ...]
Submarriage: TypeAlias = tuple[tuple[int, ...], ...]
GENDERS = ("women", "men", "dogs")
_ALWAYS_A_TABLE = 128  # the n up to which a table is under 200 kB, however short the lists


def is_collection(value: object) -> TypeGuard[Iterable[object]]:
    """Whether a value holds several things, as a list or an array does and a name does not."""
    scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not scalar


def pair_count(kind: Kind, n: int, spare: int = 0) -> int:
    """How many pairs each player ranks."""
    return comb(max(3 * n + spare - 1, 0), 2) if kind == "3psa" else n * n


def require_dense_fits(kind: Kind, n: int, spare: int = 0) -> None:
    """Refuse an n at which all triples cannot be written out."""
    require_lists_fit("3gsm" if kind == "cyclic" else kind, n, spare)


def require_lists_fit(kind: Kind, n: int, spare: int = 0) -> None:
    """Refuse an n whose complete lists cannot be stored. Cyclic ones take only 3n² entries."""
    entries = (3 * n + spare) * (n if kind == "cyclic" else pair_count(kind, n, spare))
    size = f"of {3 * n + spare:,} players" if spare else f"at n = {n:,}"
    limits.require_within(limits.LIST_ENTRIES, entries, "entries", f"complete lists {size}")


@dataclass(frozen=True)
class Roster:
    kind: Kind
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        require_choice("kind", self.kind, get_args(Kind))
        limits.require_within(limits.PLAYERS, len(self.names), "players", "the instance")
        if self.spare and (self.gendered or not self.n):
            raise InputError(f"{len(self.names)} players do not divide into families of three")
        if len(set(self.names)) < len(self.names):
            name = Counter(self.names).most_common(1)[0][0]
            raise InputError(f"the player {excerpt(name)} is listed twice")

    @classmethod
    def of_groups(cls, kind: Kind, groups: Sequence[Sequence[object]]) -> "Roster":
        require_choice("kind", kind, get_args(Kind))
        wanted = 1 if kind == "3psa" else 3
        if len(groups) != wanted:
            raise InputError(f"a {kind} instance has {wanted} groups of players, not {len(groups)}")
        if len({len(group) for group in groups}) > 1:
            sizes = (f"{len(group)} {title}" for group, title in zip(groups, GENDERS, strict=True))
            raise InputError(f"the groups must be of equal size, but there are {', '.join(sizes)}")
        return cls(kind, tuple(canonical_name(name) for group in groups for name in group))

    @classmethod
    def numbered(cls, kind: Kind, n: int, spare: int = 0) -> "Roster":
        """Players a1.., b1.., d1.., or p1.. where there are no genders."""
        n = require_count("n", n)
        limits.require_within(limits.PLAYERS, 3 * n, "players", "the instance")
        if kind == "3psa":
            return cls(kind, tuple(f"p{i + 1}" for i in range(3 * n + spare)))
        return cls(kind, tuple(f"{letter}{i + 1}" for letter in "abd" for i in range(n)))

    @property
    def n(self) -> int:
        return len(self.names) // 3

    @property
    def spare(self) -> int:
        return len(self.names) % 3

    @property
    def everyone(self) -> Ints:
        return np.arange(len(self.names))

    @property
    def gendered(self) -> bool:
        return self.kind != "3psa"

    @property
    def has_table(self) -> bool:
        """Whether the lists are cyclic, and each player's rank of each other can be held."""
        return self.kind == "cyclic" and 3 * self.n**2 <= limits.LIST_ENTRIES

    def are_few(self, entries: int) -> bool:
        """Whether cyclic lists do without a table: it cannot fit, or under an eighth is filled."""
        return not self.has_table or (self.n > _ALWAYS_A_TABLE and 8 * entries < 3 * self.n**2)

    @property
    def groups(self) -> Ints:
        """The players, a group to a row."""
        return self.everyone.reshape(3 // self.quota, self.quota * self.n + self.spare)

    @property
    def quota(self) -> int:
        """How many members of a family come from each group."""
        return 1 if self.gendered else 3

    @property
    def pair_count(self) -> int:
        return pair_count(self.kind, self.n, self.spare)

    @property
    def triple_count(self) -> int:
        return len(self.names) * self.pair_count // 3

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: player for player, name in enumerate(self.names)}

    def __contains__(self, name: str) -> bool:
        return unicodedata.normalize("NFC", name) in self._numbers

    def player(self, name: object) -> int:
        if isinstance(name, str) and name in self._numbers:
            return self._numbers[name]
        try:
            return self._numbers[canonical_name(name)]
        except KeyError:
            raise unknown("player", name, self.names) from None

    def players(self, names: Iterable[str]) -> Ints:
        """Look up many names at once. One that is not spelt exactly as in the roster gives -1."""
        return np.fromiter(map(self._numbers.get, names, repeat(-1)), dtype=np.int32)

    def named(self, triples: Ints) -> tuple[Family, ...]:
        return tuple(tuple(self.names[player] for player in row) for row in triples.tolist())

    def spelt(self, players: Iterable[int]) -> str:
        return excerpt(" ".join(self.names[player] for player in players))

    def is_triple(self, first: int, second: int, third: int) -> bool:
        size = self.n if self.gendered else 1
        return len({first // size, second // size, third // size}) == 3

    def all_triples(self) -> Ints:
        """Every triple, in index order."""
        require_dense_fits(self.kind, self.n, self.spare)
        if self.gendered:
            grid = np.indices((self.n,) * 3, dtype=np.int32).reshape(3, -1).T
            return as_triples(grid + np.arange(3, dtype=np.int32) * self.n)
        i, j, k = np.ix_(self.everyone, self.everyone, self.everyone)
        return as_triples(np.argwhere((i < j) & (j < k)))

    def triples_among(self, players: Mask) -> Iterator[tuple[int, ...]]:
        """The triples within a set of players, lazily and in index order."""
        chosen = [group[players[group]].tolist() for group in self.groups]
        return product(*chosen) if self.gendered else combinations(chosen[0], 3)

    def triple(self, family: Iterable[object]) -> list[int]:
        """The players of a family given by names, in any order."""
        if not is_collection(family):
            raise InputError(f"a family is a list of three names, not {excerpt(family)}")
        players = sorted(map(self.player, family))
        if len(players) != 3 or not self.is_triple(*players):
            needed = "a woman, a man and a dog" if self.gendered else "three players"
            raise InputError(f"{self.spelt(players)} is no family: that takes {needed}")
        return players

    def triples(self, families: Iterable[Iterable[object]]) -> Ints:
        return as_triples([self.triple(family) for family in families])

    def triple_with(self, player: object, entry: object) -> list[int]:
        """A triple that an entry of a player's list stands for: a pair, or if cyclic one name."""
        names = list(entry) if is_collection(entry) else [entry]
        if len(names) == 2:
            return self.triple((player, *names))
        if len(names) != 1 or self.kind != "cyclic":
            wanted = "single players" if self.kind == "cyclic" else "pairs of players"
            raise InputError(
                f"in a {self.kind} instance players rank {wanted}, not {excerpt(entry)}"
            )
        owner, partner = self.player(player), self.player(names[0])
        if partner not in self.ranked_by(owner):
            raise InputError(self.refusal(owner, [partner]))
        return sorted([owner, partner, self.ranked_by(partner)[0]])

    def refusal(self, owner: int, entry: Iterable[int], titles: Sequence[str] = GENDERS) -> str:
        """Say why a player cannot rank these others. `titles` name the groups."""
        group = owner // self.n
        if not self.gendered:
            rule = "players rank pairs of two others"
        elif self.kind == "cyclic":
            rule = f"in cyclic lists {titles[group]} rank {titles[(group + 1) % 3]}"
        else:
            first, second = (title for other, title in enumerate(titles) if other != group)
            rule = f"{titles[group]} rank pairs of {first} and {second}, one of each"
        return f"{self.spelt([owner])} cannot rank {self.spelt(entry)}: {rule}"

    def submarriages(self, size: int) -> Iterator[Submarriage]:
        """Every set of so many disjoint triples. There are many, so n must be small."""
        if not self.gendered:
            married = combinations(range(len(self.names)), 3 * size)
            return chain.from_iterable(map(_splits, married))
        women, men, dogs = self.groups.tolist()
        choices = product(
            combinations(women, size), permutations(men, size), permutations(dogs, size)
        )
        return (tuple(zip(*choice, strict=True)) for choice in choices)

    def count_submarriages(self, size: int) -> int:
        if size > self.n:
            return 0
        if self.gendered:
            return comb(self.n, size) ** 3 * factorial(size) ** 2
        return prod(comb(len(self.names) - 3 * k, 3) for k in range(size)) // factorial(size)

    def marriages(self) -> Iterator[Ints]:
        return map(as_triples, self.submarriages(self.n))

    def count_among(self, players: Mask) -> int:
        sizes = [int(players[group].sum()) for group in self.groups]
        return sizes[0] * sizes[1] * sizes[2] if self.gendered else comb(sizes[0], 3)

    def pairs_of(self, player: int) -> Iterator[tuple[int, ...]]:
        """The pairs that a player ranks, in index order."""
        n = self.n
        if not self.gendered:
            return combinations((other for other in range(len(self.names)) if other != player), 2)
        return product(*(range(g * n, g * n + n) for g in range(3) if g != player // n))

    def ranked_by(self, player: int) -> range:
        """The group that a player of a cyclic instance ranks."""
        start = (player // self.n + 1) % 3 * self.n
        return range(start, start + self.n)

    def keys(self, triples: Ints) -> Ints:
        """One number for each triple, ascending with index order."""
        size = np.int64(len(self.names))
        return (triples[:, 0] * size + triples[:, 1]) * size + triples[:, 2]

    def families_of(self, players: Mask | None = None) -> Ints:
        """Put everyone, or equally many players of each group, into families in index order."""
        chosen = self.everyone if players is None else np.flatnonzero(players)
        chosen = chosen[: len(chosen) // 3 * 3]
        return as_triples(chosen.reshape(3, -1).T if self.gendered else chosen)


def _splits(players: tuple[int, ...]) -> Iterator[Submarriage]:
    """Every way to put these players into families, where there are no genders."""
    if not players:
        yield ()
    for partners in combinations(players[1:], 2):
        rest = tuple(player for player in players[1:] if player not in partners)
        yield from (((players[0], *partners), *others) for others in _splits(rest))
