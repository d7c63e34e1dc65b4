"""The engine, seed and deadline in force.

They travel in a context variable, so that `check --engine z3 --timeout 60` also governs the calls
of `solve` inside a user's claim.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from tristable_encodings.engines.interface import ENGINE_MODULES
from tristable_model.deadline import Deadline
from tristable_model.errors import require_choice, require_count
from tristable_model.questions import Answer, Question, Solvable

EngineName: TypeAlias = Literal["auto", "z3", "cadical", "kissat"]
Oracle: TypeAlias = Callable[[Solvable, Question], Answer]


@dataclass(frozen=True)
class Settings:
    engine: str = "auto"
    seed: int = 0
    deadline: Deadline = field(default_factory=Deadline)
    oracle: Oracle | None = None
    """Answers in place of the solvers: the runner records with it, and replay looks up."""
    engines_used: set[str] = field(default_factory=set)


_current: ContextVar[Settings] = ContextVar("tristable settings")


def current() -> Settings:
    return _current.get(None) or Settings()


@contextmanager
def using(
    engine: str | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    oracle: Oracle | None = None,
) -> Iterator[Settings]:
    """Change what is given for the time of a block. A deadline only ever comes nearer."""
    outer = current()
    if engine is not None:
        require_choice("the engine", engine, ("auto", *ENGINE_MODULES))
    inner = Settings(
        engine or outer.engine,
        outer.seed if seed is None else require_count("the seed", seed),
        min(outer.deadline, Deadline.after(timeout)),
        oracle or outer.oracle,
    )
    token = _current.set(inner)
    try:
        yield inner
    finally:
        _current.reset(token)
        outer.engines_used.update(inner.engines_used)
