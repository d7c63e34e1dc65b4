"""Integer arithmetic as SMT-LIB text.

A `Term` has the operators of `int`, and `&` and `|` for its comparisons. So one Python function
states a fact both for Z3, about all values at once, and for plain code, about given ones.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from tristable_encodings.engines.session import integer_solution

Operand: TypeAlias = "Term | int"


@dataclass(frozen=True, eq=False)
class Term:
    text: str

    def __str__(self) -> str:
        return self.text

    def __add__(self, other: Operand) -> "Term":
        return _applied("+", self, other)

    def __sub__(self, other: Operand) -> "Term":
        return _applied("-", self, other)

    def __mul__(self, other: Operand) -> "Term":
        return _applied("*", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __mod__(self, other: int) -> "Term":
        return _applied("mod", self, other)

    def __lt__(self, other: Operand) -> "Term":
        return _applied("<", self, other)

    def __le__(self, other: Operand) -> "Term":
        return _applied("<=", self, other)

    def __gt__(self, other: Operand) -> "Term":
        return _applied(">", self, other)

    def __ge__(self, other: Operand) -> "Term":
        return _applied(">=", self, other)

    def __eq__(self, other: Operand) -> "Term":  # type: ignore[override]
        return _applied("=", self, other)

    def __and__(self, other: "Term") -> "Term":
        return _applied("and", self, other)

    def __or__(self, other: "Term") -> "Term":
        return _applied("or", self, other)

    def __invert__(self) -> "Term":
        return _applied("not", self)

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value; join comparisons with & and |")


def _applied(operator: str, *operands: Operand) -> Term:
    return Term(f"({operator} {' '.join(map(str, operands))})")


def solution(unknowns: Iterable[Term], *facts: Term) -> dict[str, int] | None:
    """Integer values that make the facts true, or None if Z3 shows that there are none."""
    names = [unknown.text for unknown in unknowns]
    lines = [f"(declare-const {name} Int)" for name in names] + [f"(assert {f})" for f in facts]
    return integer_solution("\n".join(lines), names)
