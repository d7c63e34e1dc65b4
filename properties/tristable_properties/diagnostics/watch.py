"""Slips that show in a run: in the use of an answer, and in what a function builds on `p`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from types import CellType, CodeType, FrameType, FunctionType, GeneratorType
from typing import Any, NamedTuple, Self, TypeVar

from tristable_encodings.cnf.formula import FALSE, TRUE
from tristable_encodings.logic.statements import Run
from tristable_encodings.logic.trace import Trace
from tristable_model.errors import warn
from tristable_model.questions import Answer
from tristable_model.stability import Judged
from tristable_model.user_code import calling_frame, is_user_code, observer
from tristable_properties.diagnostics import lint
from tristable_properties.diagnostics.source import place, place_of

_ASKED_BY = {"count": "count=True", "marriages": "count=True", "weights": "fractional=True"}
_T = TypeVar("_T")
_EMPTY_MARRIAGE = (
    "an empty marriage was judged stable, which it always is: only married players block, "
    'unless blockers="anyone"'
)


class Watch:
    """The observer that collects slips, each once, for the time of a `with` block."""

    def __init__(self) -> None:
        self._noticed: dict[str, None] = {}
        self.sizes_judged: set[int] = set()
        self.largest_n: int | None = None
        """Of the conjecture that is being stated. Below it, a selection may well be empty."""

    def notice(self, *slips: str) -> None:
        self._noticed.update(dict.fromkeys(slips))

    @property
    def slips(self) -> tuple[str, ...]:
        # A claim about all the parts of a marriage rightly judges the empty one among others.
        only_empty = [_EMPTY_MARRIAGE] if self.sizes_judged == {0} else []
        return (*self._noticed, *only_empty)

    def __enter__(self) -> Self:
        self._token = observer.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        observer.reset(self._token)

    def __call__(self, value: Any) -> Any:
        match value:
            case Judged(instance, families, notion):
                if instance.n and notion.blockers == "married":
                    self.sizes_judged.add(len(families))
                return value
            case Trace():
                return _WatchedTrace(value.circuit, self)
            case Answer():
                return _WatchedAnswer(**vars(value))
        return replace(value, status=_WatchedStatus(value.status))  # what `search` returns


def current_watch() -> Watch:
    """If nobody is watching, this is a new one, which nobody reads."""
    watch = observer.get()
    return watch if isinstance(watch, Watch) else Watch()


@contextmanager
def warning_of_slips() -> Iterator[None]:
    """For a user's functions that may run outside any claim: each slip is an `InputWarning`."""
    if observer.get():
        yield
        return
    with Watch() as watch:
        yield
    for slip in watch.slips:
        warn(slip)


class _WatchedStatus(str):
    def __eq__(self, other: object) -> bool:
        if not isinstance(other, str) or str(other) not in lint.STATUSES:
            current_watch().notice(lint.no_such_status(other))
        return str(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


class _WatchedAnswer(Answer):
    """An answer within a claim. It equals the plain one, and prints as that does."""

    def __getattribute__(self, name: str) -> Any:
        value = super().__getattribute__(name)
        if value is None and name in _ASKED_BY:
            cause = f"the {name} of an answer is None, as it was not asked for"
            current_watch().notice(f"{cause}: give {_ASKED_BY[name]}")
        return _WatchedStatus(value) if name == "status" else value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answer) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(Answer(**vars(self)))

    def __repr__(self) -> str:
        return repr(Answer(**vars(self)))


class _Statement(NamedTuple):
    condition: object
    """It is held, so that its id is not given out again."""
    name: str
    code: CodeType
    line: int

    def __str__(self) -> str:
        return f"{place(self.code, self.line)}: {self.name}(...)"


class _WatchedTrace(Trace):
    def __init__(self, circuit: object, watch: Watch) -> None:
        super().__init__(circuit)
        self._watch, self._notice = watch, watch.notice
        self._dropped: dict[int, _Statement] = {}
        """The statements that have not reached the result, by the ids of their conditions."""
        self._optional: dict[int, _Statement] = {}
        """Those that may rightly go unused, as in a table."""
        self._on_stability: list[tuple[int, int, _Statement]] = []
        """Those on stability that have reached it, after their number as a leaf and variable."""
        self._overruled: _Statement | None = None
        """One of them that was joined with a constant which decides by itself."""
        self._was_filled: dict[tuple[CodeType, int], bool] = {}
        """For each line that joins or counts conditions, whether it ever had any."""
        self._has_run: set[CodeType] = set()

    def note_start(self, run: Run) -> None:
        self._is_largest = run.is_notion or run.n == self._watch.largest_n
        self._notice(*lint.slips_in(run.function, on_p=True))

    def _users_line(self) -> tuple[CodeType, int]:
        frame = calling_frame()
        if frame.f_code not in self._has_run:
            self._lint_callers(frame)
        return frame.f_code, frame.f_lineno

    def _lint_callers(self, frame: FrameType | None) -> None:
        """The stack shows the helpers that no name leads to, such as a method or one in a list."""
        while frame and is_user_code((code := frame.f_code).co_filename):
            is_nested = "<" in code.co_qualname  # then it is read as a part of the one around it
            if code not in self._has_run and not is_nested:
                cells = tuple(CellType() for _ in code.co_freevars)
                function = FunctionType(code, frame.f_globals, closure=cells)
                self._notice(*lint.slips_in(function, on_p=True))
            self._has_run.add(code)
            frame = frame.f_back

    def note_marriages(self) -> None:
        self._users_line()

    def note_statement(self, condition: object, name: str) -> None:
        statements = self._optional if name == "blocks" else self._dropped
        statements[id(condition)] = _Statement(condition, name, *self._users_line())

    def note_join(self, count: int) -> None:
        line = self._users_line()
        self._was_filled[line] = count > 0 or self._was_filled.get(line, False)

    def note_judged(self, size: int) -> None:
        self._watch.sizes_judged.add(size)

    def note_empty_solution(self) -> None:
        if self._is_largest:
            self._notice('with size="any", the empty marriage is a solution for every profile')

    def note_read(self, condition: Any) -> None:
        statement = self._dropped.pop(id(condition), None) or self._optional.get(id(condition))
        if statement and condition.rule == "literal" and abs(condition.parts[1]) != TRUE:
            self._on_stability.append((self.leaves, abs(condition.parts[1]), statement))

    def note_contradiction(self, inputs: list[int], leaves_before: int) -> None:
        """Is the conjunction false even without its statements on stability?"""
        within = list(takewhile(lambda each: each[0] > leaves_before, reversed(self._on_stability)))
        if not within:
            return
        variables = {variable for _, variable, _ in within}
        others = {each for each in inputs if abs(each) not in variables}
        if any(each == FALSE or -each in others for each in others):
            _, _, self._overruled = within[0]

    def follow(self, run: Run, said: Iterable[_T]) -> Iterator[_T]:
        is_empty, yielded_at = True, set()
        for each in said:
            is_empty = False
            if isinstance(said, GeneratorType) and said.gi_frame:
                yielded_at.add(said.gi_frame.f_lineno)
            yield each
        if not self._is_largest:
            return
        if is_empty and not run.is_notion:
            self._notice(f"its body or its `where` yields no condition at n = {run.n}")
        elif isinstance(said, GeneratorType) and run.n > 1:
            for line in lint.idle_loops(said.gi_code, yielded_at):
                cause = f"at n = {run.n} this loop yields nothing"
                self._notice(f"{place(said.gi_code, line)}: {cause}")

    def note_result(self, run: Run, result: object) -> None:
        if result == TRUE and self._is_largest and self._overruled:
            cause = "the result is true without it, as after a hypothesis that is never met"
            self._notice(f"{self._overruled} makes no difference; {cause}")
        if run.is_notion and not run.leaves and run.n > 1:
            cause = f"nothing that {run.name} says depends on the marriage or the profile"
            self._notice(f"{place_of(run.function)}: {cause}")
        if not run.is_outermost:
            return
        for statement in self._dropped.values():
            mend = "return it or yield it"
            self._notice(f"{statement} is built, but never reaches the result; {mend}")
        for line, was_filled in self._was_filled.items():
            if not was_filled and run.n > 1 and self._is_largest:
                cause = f"at n = {run.n} this joins or counts no condition, whenever it runs"
                self._notice(f"{place(*line)}: {cause}")
