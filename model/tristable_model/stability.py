"""Submarriages and the triples that block them. Every solver answer is checked here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.instance import Instance, require_instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.instance.notebook import blockers_as_html
from tristable_model.instance.triangles import cyclic_blockers
from tristable_model.observer import observe
from tristable_model.roster import Family, is_collection

Stability: TypeAlias = Literal["weak", "strong", "super"]
Blockers: TypeAlias = Literal["married", "anyone"]
Families: TypeAlias = Iterable[Iterable[object]]


@dataclass(frozen=True)
class Notion:
    """What it takes to block, and who may.

    A triple that is not a family blocks `weak` stability with three strict preferences, `strong`
    stability with three weak ones of which one is strict, and `super` stability with three weak.
    """

    stability: Stability = "weak"
    blockers: Blockers = "married"

    def __post_init__(self) -> None:
        require_choice("stability", self.stability, get_args(Stability))
        require_choice("blockers", self.blockers, get_args(Blockers))

    @property
    def strict_members(self) -> int:
        """How many members of a blocking triple must strictly gain."""
        return {"weak": 3, "strong": 1, "super": 0}[self.stability]


WEAK = Notion()


class Judged(NamedTuple):
    """A call of `blocking`, as an observer sees it."""

    instance: Instance
    families: Ints
    notion: Notion


def submarriage(instance: Instance, families: Families) -> Ints:
    """Turn families of names into rows of players, checked to be disjoint and acceptable."""
    require_instance(instance)
    if not is_collection(families):
        advice = "; give its .families" if hasattr(families, "families") else ""
        raise InputError(
            f"expected families, such as an answer has, not {excerpt(families)}{advice}"
        )
    rows = as_triples(sorted(instance.triple(family) for family in families))
    homes = np.bincount(rows.ravel(), minlength=1)
    if homes.max() > 1:
        raise InputError(f"{excerpt(instance.names[homes.argmax()])} is in two families")
    require_acceptable(instance, rows)
    return rows


def require_acceptable(instance: Instance, families: Ints) -> None:
    if instance.unlisted == "unacceptable":
        refusals = np.argwhere(instance.ranks_of(families) == instance.last[families])
        if len(refusals):
            row, column = refusals[0]
            member, family = instance.names[families[row, column]], families[row]
            raise InputError(
                f"the family {instance.roster.spelt(family)} is unacceptable to {excerpt(member)}"
            )


def held_ranks(instance: Instance, families: Ints) -> Ints:
    """Each player's rank of their own family. A single player gets a rank below all others."""
    held = instance.last + 1
    held[families] = instance.ranks_of(families)
    return held


class Blocking:
    """The triples that block a submarriage: `count` them, or iterate over their names.

    Memory follows the stored lists. Triples that nobody lists are counted, not visited.
    """

    def __init__(self, instance: Instance, families: Ints, notion: Notion = WEAK) -> None:
        self._instance, held = instance, held_ranks(instance, families)
        may_block = (held <= instance.last) | (notion.blockers == "anyone")
        self._blockers = (
            cyclic_blockers(instance, families, notion.stability, held, may_block)
            if isinstance(instance, CyclicInstance)
            else _AmongTriples(instance, families, notion, held, may_block)
        )
        self.count: int = self._blockers.count

    @property
    def stored(self) -> Ints:
        """The blocking triples that some member lists."""
        return self._blockers.stored

    def __iter__(self) -> Iterator[Family]:
        names = self._instance.names
        return ((names[a], names[b], names[c]) for a, b, c in self._blockers)

    def __len__(self) -> int:
        return self.count

    def __repr__(self) -> str:
        return f"<Blocking: {self.count} triples>"

    def _repr_html_(self) -> str:
        return blockers_as_html(self.count, self)


class _AmongTriples:
    """The blocking triples of an instance that is held as triples."""

    def __init__(
        self, instance: Instance, families: Ints, notion: Notion, held: Ints, may_block: Mask
    ) -> None:
        self._instance, self._families, self._notion = instance, families, notion
        self._single = held > instance.last
        current = held[instance.triples]
        blocks = (
            instance.acceptable
            & (may_block[instance.triples] & (instance.ranks <= current)).all(axis=1)
            & ((instance.ranks < current).sum(axis=1) >= notion.strict_members)
        )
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
        if self._notion.stability == "weak":
            return self._unlisted_within(bottom & single)
        if self._notion.stability == "strong":
            return self._unlisted_within(bottom) - self._unlisted_within(bottom & ~single)
        return self._unlisted_within(bottom) - unlisted_families

    def __iter__(self) -> Iterator[Sequence[int]]:
        yield from self.stored.tolist()
        if self.count == len(self.stored):
            return
        candidates = self._at_bottom & (self._single | (self._notion.stability != "weak"))
        inside = self._instance.triples[candidates[self._instance.triples].all(axis=1)]
        passed_over = {tuple(row) for row in inside.tolist() + self._families.tolist()}
        for triple in self._instance.roster.triples_among(candidates):
            gains = sum(self._single[player] for player in triple)
            if gains >= self._notion.strict_members and triple not in passed_over:
                yield triple


def blocking(
    instance: Instance,
    families: Families,
    *,
    stability: Stability = "weak",
    blockers: Blockers = "married",
) -> Blocking:
    """The triples that block a submarriage. Their `count` is the paper's ins.

    >>> from tristable_model.constructions.class_table import class_table
    >>> list(blocking(class_table(2), [("a1", "b1", "d1"), ("a2", "b2", "d2")]))
    [('a2', 'b2', 'd1')]
    """
    judged = Judged(instance, submarriage(instance, families), Notion(stability, blockers))
    return Blocking(*observe(judged))
