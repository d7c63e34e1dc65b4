"""All the profiles of one kind and size: what a search, a conjecture or a strategy ranges over."""

from dataclasses import dataclass
from functools import cached_property
from typing import get_args

from tristable_model.errors import InputError, require_choice, require_count
from tristable_model.instance import Instance
from tristable_model.orders import is_consistent
from tristable_model.roster import Kind, Roster


@dataclass(frozen=True)
class Space:
    """Lists are strict and complete, unless `ties` or `short_lists` allows more."""

    kind: Kind
    n: int
    consistent: bool = False
    ties: bool = False
    short_lists: bool = False
    """What such a list leaves out is unacceptable."""

    def __post_init__(self) -> None:
        require_choice("kind", self.kind, get_args(Kind))
        object.__setattr__(self, "n", require_count("n", self.n))
        if self.consistent and self.kind == "cyclic":
            raise InputError("cyclic lists are always consistent; drop that option")

    @cached_property
    def roster(self) -> Roster:
        return Roster.numbered(self.kind, self.n)

    def __contains__(self, instance: Instance) -> bool:
        return (
            (instance.kind, len(instance.names)) == (self.kind, 3 * self.n)
            and not instance.is_valued
            and (self.ties or instance.is_strict)
            and (self.short_lists or instance.is_complete)
            and (not self.consistent or is_consistent(instance))
        )

    def title(self, noun: str = "profile") -> str:
        kind = self.kind if self.kind == "cyclic" else self.kind.upper()
        title = f"consistent {kind} {noun}" if self.consistent else f"{kind} {noun}"
        allowed = {"ties": self.ties, "short lists": self.short_lists}
        traits = " and ".join(trait for trait in allowed if allowed[trait])
        return f"{title} with {traits}" if traits else title

    def __str__(self) -> str:
        return f"{self.title()} {'and' if self.ties or self.short_lists else 'with'} n = {self.n}"
