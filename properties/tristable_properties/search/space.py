"""The profiles that a search ranges over."""

from dataclasses import dataclass
from functools import cached_property
from typing import get_args

from tristable_model.errors import InputError, excerpt, require_choice, require_count
from tristable_model.instance import Instance
from tristable_model.orders import is_consistent
from tristable_model.roster import Kind, Roster

LARGEST_N: dict[Kind, int] = {"3gsm": 8, "cyclic": 8, "3psa": 6}
"""Beyond these, plain code cannot go through the marriages of even one profile."""


@dataclass(frozen=True)
class Space:
    """All strict, complete profiles of one kind and size, or only the consistent ones."""

    kind: Kind
    n: int
    consistent: bool = False

    def __post_init__(self) -> None:
        require_choice("kind", self.kind, get_args(Kind))
        object.__setattr__(self, "n", require_count("n", self.n))
        if not 1 <= self.n <= LARGEST_N[self.kind]:
            sizes = f"n from 1 to {LARGEST_N[self.kind]}"
            raise InputError(f"a search over {self.kind} takes {sizes}, not {excerpt(self.n)}")
        if self.consistent and self.kind == "cyclic":
            raise InputError("cyclic lists are always consistent; drop that option")

    @cached_property
    def roster(self) -> Roster:
        return Roster.numbered(self.kind, self.n)

    def __contains__(self, instance: Instance) -> bool:
        return (
            (instance.kind, instance.n) == (self.kind, self.n)
            and instance.is_strict
            and instance.is_complete
            and (not self.consistent or is_consistent(instance))
        )

    def __str__(self) -> str:
        kind = self.kind if self.kind == "cyclic" else self.kind.upper()
        return f"{'consistent ' * self.consistent}{kind} profile with n = {self.n}"
