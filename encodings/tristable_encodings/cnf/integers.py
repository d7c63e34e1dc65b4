"""Integer arithmetic as SMT-LIB text.

A `Term` has the operators of `int`, and `&` and `|` for its comparisons. So one Python function
states a fact both for Z3, about all values at once, and for plain code, about given ones.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

Operand: TypeAlias = "Term | int"


def _operator(name: str) -> Callable[["Term", Operand], "Term"]:
    return lambda left, right: Term(f"({name} {left} {right})")


@dataclass(frozen=True, eq=False)
class Term:
    text: str

    __add__ = __radd__ = _operator("+")
    __sub__ = _operator("-")
    __mul__ = __rmul__ = _operator("*")
    __mod__ = _operator("mod")
    __lt__ = _operator("<")
    __le__ = _operator("<=")
    __gt__ = _operator(">")
    __ge__ = _operator(">=")
    __eq__ = _operator("=")  # type: ignore[assignment]
    __and__ = _operator("and")
    __or__ = _operator("or")

    def __str__(self) -> str:
        return self.text

    def __invert__(self) -> "Term":
        return Term(f"(not {self})")

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value; join comparisons with & and |")
