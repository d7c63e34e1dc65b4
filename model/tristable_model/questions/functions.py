"""A notion or a cost of one's own: a function of the profile `p` and a marriage `m`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from inspect import isroutine, unwrap
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from tristable_model.errors import InputError, excerpt
from tristable_model.questions.problems import Solution

Code: TypeAlias = Callable[[Any, Any], object]


def source_of(code: Code) -> tuple[str, str, int | None]:
    """The name of a function, and its file and first line as far as it has any."""
    while isinstance(code, partial):
        code = code.func
    name = getattr(code, "__name__", type(code).__name__)
    body = getattr(unwrap(code) if isroutine(code) else type(code).__call__, "__code__", None)
    return (name, body.co_filename, body.co_firstlineno) if body else (name, "", None)


class Meaning(Protocol):
    """What a function says about the marriages of one instance."""

    least: int
    most: int
    """With `least`, bounds on its value."""

    def value(self, solution: Solution) -> int:
        """Runs the function on known families, with no solver. A condition gives 1 or 0."""


@dataclass(frozen=True)
class Function:
    """A function as a witness names it. Two are equal if they give the same clauses."""

    name: str = field(compare=False)
    file: str = field(compare=False)
    sha256: str = ""
    code: Code | None = field(default=None, compare=False, repr=False)
    """As the user gave it. Once it has run on an instance, `meaning` takes its place."""
    meaning: Meaning | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, code: Code) -> "Function":
        name, file, _ = source_of(code)
        return cls(name, Path(file).name, code=code)

    def __str__(self) -> str:
        return f"{self.file}:{self.name}"

    @property
    def known(self) -> Meaning:
        if self.meaning is None:
            raise InputError(f"the function {excerpt(self.name)} is needed, and was not given")
        return self.meaning
