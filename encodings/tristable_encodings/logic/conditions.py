"""Conditions and numbers, as an author combines them. They have no truth value in Python."""

from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, NoReturn, TypeAlias, TypeVar

import numpy as np

from tristable_encodings.logic.trace import current_trace, require_fresh
from tristable_model.errors import InputError, excerpt


class Weighted(NamedTuple):
    """The weights of the true parts add up to `least` or more."""

    least: int
    weights: list[int]
    are_repeats: bool
    """Whether the weights come from counting a condition several times, and from no factor."""


Truth: TypeAlias = "Condition | bool"
Rule: TypeAlias = Literal["literal", "not", "all", "odd"] | int | Weighted
"""A number is the least count of true parts. A "literal" has the parts (circuit, literal)."""

_T = TypeVar("_T")

_NO_TRUTH_VALUE = (
    "a condition is neither true nor false until the profile is known, so Python cannot test it. "
    "For `a and b`, `a or b` and `not a` write `a & b`, `a | b` and `~a`; for `if a: b` write "
    "`a.implies(b)`; for `all` and `any` write `all_of` and `any_of`; "
    "for `assert a` write `yield a`"
)


class Condition:
    """Combine conditions with `&`, `|`, `~`, `==`, `!=` and `implies`."""

    __slots__ = ("literal", "parts", "read_by", "rule")
    __array_ufunc__ = None  # so that NumPy's booleans leave the operators to this class
    __hash__ = object.__hash__

    literal: int

    def __init__(self, rule: Rule, parts: tuple[Any, ...]) -> None:
        self.rule, self.parts = rule, parts
        self.read_by: object = None
        """The run of a function that last turned it into a literal, which is `literal`."""

    def __invert__(self) -> "Condition":
        negated: Condition = self.parts[0] if self.rule == "not" else Condition("not", (self,))
        return negated

    def __and__(self, other: Truth) -> "Condition":
        return Condition("all", (self, condition(other)))

    def __or__(self, other: Truth) -> "Condition":
        return ~(~self & ~condition(other))

    def __xor__(self, other: Truth) -> "Condition":
        return Condition("odd", (self, condition(other)))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __ne__(self, other: Truth) -> "Condition":  # type: ignore[override]
        return self ^ other

    def __eq__(self, other: Truth) -> "Condition":  # type: ignore[override]
        return Condition("odd", (self, condition(other), condition(True)))

    def implies(self, other: Truth) -> "Condition":
        return ~note_statement(self & ~condition(other), "implies")

    def __bool__(self) -> NoReturn:
        raise InputError(_NO_TRUTH_VALUE)

    def __add__(self, other: object) -> NoReturn:
        raise InputError("conditions are no numbers; write `count_of(conditions) >= k`")

    __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __add__
    __lt__ = __le__ = __gt__ = __ge__ = __add__

    def __repr__(self) -> str:
        return "<a condition>"


def condition(value: object) -> Condition:
    if isinstance(value, Condition):
        return value
    if isinstance(value, bool | np.bool_):
        return Condition("all", ()) if value else ~Condition("all", ())
    mend = ""
    if isinstance(value, Integral):
        mend = "; `~` turns a plain True or False into a number, so write `not` before those"
    elif isinstance(value, Number):
        mend = "; compare it, as in `count_of(...) >= 1`, in brackets if `&` or `|` is beside it"
    elif isinstance(value, Iterable) and not isinstance(value, str):
        mend = "; join several with `all_of` or `any_of`"
    raise InputError(f"{excerpt(value)} is no condition{mend}")


def note_statement(statement: Condition, name: str) -> Condition:
    current_trace().note_statement(statement, name)
    return statement


def _as_conditions(given: tuple[Any, ...]) -> tuple[Condition, ...]:
    if len(given) != 1 or not isinstance(given[0], Iterable):
        return tuple(map(condition, given))
    conditions = tuple(map(condition, require_fresh(given[0])))
    current_trace().note_join(len(conditions))
    return conditions


def all_of(*conditions: "Truth | Iterable[Truth]") -> Condition:
    """Each of some conditions holds. They come as arguments, or in one iterable."""
    return note_statement(Condition("all", _as_conditions(conditions)), "all_of")


def any_of(*conditions: "Truth | Iterable[Truth]") -> Condition:
    """At least one of some conditions holds. They come as arguments, or in one iterable."""
    none_holds = Condition("all", tuple(~each for each in _as_conditions(conditions)))
    return ~note_statement(none_holds, "any_of")


def count_of(*conditions: "Truth | Iterable[Truth]") -> "Number":
    """How many of some conditions hold. They come as arguments, or in one iterable."""
    return Number(0, _as_conditions(conditions))


def from_the_top(root: _T, parts_of: Callable[[_T], list[_T]]) -> list[_T]:
    """Each part of an expression once, after all that it is a part of. No depth is too great."""
    found, seen, path = [], set(), [(root, parts_of(root))]
    while path:
        whole, waiting = path[-1]
        if not waiting:
            found.append(whole)
            path.pop()
        elif id(part := waiting.pop()) not in seen:
            seen.add(id(part))
            path.append((part, parts_of(part)))
    return found[::-1]


class Number:
    """A whole number that depends on conditions.

    Numbers add, subtract and multiply by an integer, exactly. A comparison is a condition.
    """

    __slots__ = ("_addends", "_counted", "_offset")
    __array_ufunc__ = None

    def __init__(
        self,
        offset: int,
        counted: tuple[Condition, ...] = (),
        addends: tuple[tuple[int, "Number"], ...] = (),
    ) -> None:
        # Addends, each with a factor, are kept as a tree, so that a long `sum` takes linear time.
        self._offset, self._counted, self._addends = offset, counted, addends

    def terms(self) -> tuple[int, list[int], list[Condition], bool]:
        """Multiply it out: a constant, weights of 0 or more, their conditions, and `are_repeats`.

        A part may be shared, so it waits until all that contain it have said how often it counts.
        """
        constant, weights, conditions = 0, list[int](), list[Condition]()
        added, subtracted = Counter({id(self): 1}), Counter[int]()
        scaled, are_repeats = set[int](), True
        for part in from_the_top(self, lambda part: [addend for _, addend in part._addends]):
            plus, minus = added.pop(id(part), 0), subtracted.pop(id(part), 0)
            constant += (plus - minus) * part._offset
            weights += [plus] * len(part._counted)
            conditions += part._counted
            if minus:  # -c is (not c) - 1
                constant -= minus * len(part._counted)
                weights += [minus] * len(part._counted)
                conditions += (~each for each in part._counted)
            if part._counted and id(part) in scaled:
                are_repeats = False
            for factor, addend in part._addends:
                added[id(addend)] += abs(factor) * (minus if factor < 0 else plus)
                subtracted[id(addend)] += abs(factor) * (plus if factor < 0 else minus)
                if abs(factor) != 1 or id(part) in scaled:
                    scaled.add(id(addend))
        return constant, weights, conditions, are_repeats

    def __add__(self, other: "Number | int") -> "Number":
        return Number(0, (), ((1, self), (1, number(other))))

    def __sub__(self, other: "Number | int") -> "Number":
        return Number(0, (), ((1, self), (-1, number(other))))

    def __rsub__(self, other: int) -> "Number":
        return number(other) - self

    def __mul__(self, factor: int) -> "Number":
        if isinstance(factor, Number):
            raise InputError("a number can be multiplied only by a plain integer")
        return Number(0, (), ((number(factor)._offset, self),))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Number":
        return self * -1

    def __abs__(self) -> "Number":
        constant, weights, conditions, _ = self.terms()
        # With t the total weight, -(k + sum of w·c) is k + sum of w·(not c), less 2k + t.
        is_negative = self < 0
        flipped = ((w, count_of(c ^ is_negative)) for w, c in zip(weights, conditions, strict=True))
        shift = -(2 * constant + sum(weights)), count_of(is_negative)
        return Number(constant, (), (*flipped, shift))

    def __truediv__(self, other: object) -> NoReturn:
        raise InputError("numbers have no quotients or powers; scale the other side by multiplying")

    __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __pow__ = __truediv__

    def __ge__(self, other: "Number | int") -> Condition:
        if type(other) is int and not self._addends:
            return Condition(other - self._offset, self._counted)
        constant, weights, conditions, are_repeats = (self - other).terms()
        return Condition(Weighted(-constant, weights, are_repeats), tuple(conditions))

    def __le__(self, other: "Number | int") -> Condition:
        return number(other) >= self

    def __gt__(self, other: "Number | int") -> Condition:
        return ~(self <= other)

    def __lt__(self, other: "Number | int") -> Condition:
        return ~(self >= other)

    def __eq__(self, other: "Number | int") -> Condition:  # type: ignore[override]
        return (self >= other) & (self <= other)

    def __ne__(self, other: "Number | int") -> Condition:  # type: ignore[override]
        return ~(self == other)

    def __bool__(self) -> NoReturn:
        raise InputError("a count is unknown until the profile is; write `count_of(...) >= 1`")

    def __repr__(self) -> str:
        return "<a number>"


def number(value: object) -> Number:
    if isinstance(value, Number):
        return value
    if isinstance(value, Integral | np.bool_):
        return Number(int(value))
    mend = ""
    if isinstance(value, Real | Decimal):
        mend = "; numbers are exact, so scale all of them to integers"
    elif isinstance(value, Condition):
        mend = "; `count_of(condition)` is 1 or 0"
    raise InputError(f"{excerpt(value)} is neither an integer nor a count{mend}")
