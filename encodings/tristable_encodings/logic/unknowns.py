"""The unknowns of a conjecture: their keys, and the free bits that make up their values."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

from tristable_model.errors import InputError, excerpt

Key: TypeAlias = tuple[Any, ...]
Values: TypeAlias = Mapping[Key, int]
"""The value of a condition is a bool."""


class PartialValues(dict[Key, int]):
    """Values for some unknowns. Each of the others has its least."""


class Unknown(NamedTuple):
    key: Key
    between: tuple[int, int] | None
    """None for a condition."""

    @property
    def least(self) -> int:
        return self.between[0] if self.between else 0

    @property
    def weights(self) -> list[int]:
        """The weights of its bits: 1, 2, 4, ... and a remainder, so that no sum is out of range."""
        left = self.between[1] - self.least if self.between else 1
        weights: list[int] = []
        while left:
            weights.append(min(2 ** len(weights), left))
            left -= weights[-1]
        return weights

    def admits(self, value: object) -> bool:
        if self.between is None:
            return isinstance(value, bool)
        return type(value) is int and self.between[0] <= value <= self.between[1]


class Bit(NamedTuple):
    """A bit of an unknown. With its range, so that unknowns of two ranges are never symmetric."""

    key: Key
    between: tuple[int, int] | None
    place: int

    @property
    def name(self) -> str:
        return spell_key(self.key)

    def renamed(self, names: Mapping[str, str]) -> "Bit":
        return self._replace(key=_rename(self.key, names))


def unknown_of(key: Key, between: object) -> Unknown:
    """Check the arguments of `p.unknown`."""
    match between:
        case None:
            return Unknown(_rename(key, {}), None)
        case (Integral() as least, Integral() as most) if not isinstance(between, range):
            if int(least) <= int(most):
                return Unknown(_rename(key, {}), (int(least), int(most)))
    raise InputError(f"between takes two integers (least, most), not {excerpt(between)}")


def _rename(part: Any, names: Mapping[str, str]) -> Any:
    if isinstance(part, str):
        return names.get(part, str(part))
    if isinstance(part, Integral):
        return int(part)
    if isinstance(part, tuple | frozenset):
        parts = (_rename(each, names) for each in part)
        return tuple(parts) if isinstance(part, tuple) else frozenset(parts)
    allowed = "strings, integers, and tuples and frozensets of them"
    raise InputError(f"the key of an unknown consists of {allowed}, not {excerpt(part)}")


def spell_key(part: object) -> str:
    """A key as text that is the same in every process, which the order of a set is not."""
    if isinstance(part, frozenset):
        return f"{{{', '.join(sorted(map(spell_key, part)))}}}"
    return f"({', '.join(map(spell_key, part))})" if isinstance(part, tuple) else repr(part)
