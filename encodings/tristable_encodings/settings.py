"""The engine, seed and deadline in force.

They travel in a context variable, so that `check --engine z3 --timeout 60` also governs the calls
of `solve` inside a user's claim.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NoReturn, TypeAlias, get_args

from tristable_encodings.engines.interface import EngineName
from tristable_model.deadline import Deadline
from tristable_model.errors import Undecided, reason_for, require_choice, require_count
from tristable_model.questions import Answer, Question, Solvable

Oracle: TypeAlias = Callable[[Solvable, Question], Answer]


class NeedsSolver(Undecided):
    """Solvers are out of bounds, as in a replay."""


class StrictOracle:
    """An oracle that raises in place of an undecided answer, so that nothing is made of one.

    It remembers the first time, since a user's code may catch the exception.
    """

    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        self.reason = ""
        self.cause: type[Exception] | None = None

    def __call__(self, problem: Solvable, question: Question) -> Answer:
        answer = self._oracle(problem, question)
        if answer.status == "unknown":
            self.give_up(Undecided(answer.reason or ""))
        return answer

    def note(self, error: Undecided | MemoryError) -> None:
        if self.cause is None:
            self.reason, self.cause = reason_for(error), type(error)

    def give_up(self, error: Undecided | MemoryError) -> NoReturn:
        self.note(error)
        raise Undecided(reason_for(error))


@dataclass(frozen=True)
class Settings:
    engine: str = "auto"
    seed: int = 0
    deadline: Deadline = field(default_factory=Deadline)
    oracle: Oracle | None = None
    """Answers in place of the solvers: a trial records with it, and replay looks up."""
    offline: bool = False
    """Whether solvers are out of bounds, as in a replay."""
    engines_used: set[str] = field(default_factory=set)

    def require_solvers(self) -> None:
        if self.offline:
            error = NeedsSolver("it asks a solver something that no witness can answer")
            self.undecided(error)
            raise error

    def undecided(self, error: Undecided | MemoryError) -> None:
        """Work other than `solve` has ended undecided. Within a claim, this raises."""
        if isinstance(self.oracle, StrictOracle):
            self.oracle.give_up(error)


_current: ContextVar[Settings] = ContextVar("tristable settings")


def current() -> Settings:
    return _current.get(None) or Settings()


@contextmanager
def using(
    engine: str | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    oracle: Oracle | None = None,
    offline: bool = False,
) -> Iterator[Settings]:
    """Change what is given for the time of a block. A deadline only ever comes nearer."""
    outer = current()
    if engine is not None:
        require_choice("the engine", engine, get_args(EngineName))
    inner = Settings(
        engine or outer.engine,
        outer.seed if seed is None else require_count("the seed", seed),
        min(outer.deadline, Deadline.after(timeout)),
        oracle or outer.oracle,
        offline or outer.offline,
    )
    token = _current.set(inner)
    try:
        yield inner
    finally:
        _current.reset(token)
        outer.engines_used.update(inner.engines_used)
