"""Submarriages and the triples that block them. Every solver answer is checked here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from tristable_model.arrays import Ints, as_triples
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.instance import Instance, require_instance
from tristable_model.instance.base import STRICT_MEMBERS, Standing
from tristable_model.instance.notebook import blockers_as_html
from tristable_model.roster import Family, is_collection
from tristable_model.user_code import observe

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
        return STRICT_MEMBERS[self.stability]


WEAK = Notion()


def notion_for(instance: object, stability: Stability, blockers: Blockers | None) -> Notion:
    """By default singles block if there are valuations or spare players, as in the literature."""
    if blockers is None:
        has_singles = isinstance(instance, Instance) and instance.expects_singles
        blockers = "anyone" if has_singles else "married"
    return Notion(stability, blockers)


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
        self._instance = instance
        may_block = np.full(len(instance.names), notion.blockers == "anyone")
        may_block[families] = True
        # Values are compared as they are, since their ranks may be too many to hold.
        held = families[:0] if instance.is_valued else held_ranks(instance, families)
        standing = Standing(families, held, may_block, notion.stability)
        self._blockers = instance.blocking_triples(standing)
        self.count: int = self._blockers.count

    @property
    def stored(self) -> Ints:
        """The blocking triples that some member lists."""
        return self._blockers.stored

    def __iter__(self) -> Iterator[Family]:
        names = self._instance.names
        for some in self._blockers.pieces():
            yield from ((names[a], names[b], names[c]) for a, b, c in some.tolist())

    def __len__(self) -> int:
        return self.count

    def __repr__(self) -> str:
        return f"<Blocking: {self.count} triples>"

    def _repr_html_(self) -> str:
        return blockers_as_html(self.count, self)


def blocking(
    instance: Instance,
    families: Families,
    *,
    stability: Stability = "weak",
    blockers: Blockers | None = None,
) -> Blocking:
    """The triples that block a submarriage. Their `count` is the paper's ins.

    >>> from tristable_model.constructions.class_table import class_table
    >>> list(blocking(class_table(2), [("a1", "b1", "d1"), ("a2", "b2", "d2")]))
    [('a2', 'b2', 'd1')]
    """
    rows, notion = submarriage(instance, families), notion_for(instance, stability, blockers)
    return Blocking(*observe(Judged(instance, rows, notion)))
