"""Slips that show in a run: in the use of an answer, and in what a function builds on `p`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from traceback import walk_stack
from types import CodeType, FrameType
from typing import Any, NamedTuple, Self

from tristable_encodings.cnf.formula import FALSE, TRUE
from tristable_encodings.logic.statements import Run
from tristable_encodings.logic.trace import Trace
from tristable_model.errors import warn
from tristable_model.questions import Answer
from tristable_model.stability import Judged
from tristable_model.user_code import calling_frame, is_user_code, observer
from tristable_properties.diagnostics import lint
from tristable_properties.diagnostics.source import definitions_of, nested, place, place_of

_ASKED_BY = {"count": "count=True", "marriages": "count=True", "weights": "fractional=True"}
_PATIENCE = 5_000  # calls and returns; a round figure
_EMPTY_MARRIAGE = (
    "an empty marriage was judged stable, which it always is: only married players block, "
    'unless blockers="anyone"'
)


class Watch:
    """The observer that collects slips, each once, for the time of a `with` block."""

    def __init__(self) -> None:
        self._noticed: dict[str, None] = {}
        self._checked: dict[tuple[int, str], CodeType] = {}
        self.sizes_judged: set[int] = set()
        self.module: object = None  # the conjecture's own, which is read even if it is installed
        self.largest_n: int | None = None
        """Of the conjecture that is being stated. Below it, a selection may well be empty."""

    def notice(self, *slips: str) -> None:
        self._noticed.update(dict.fromkeys(slips))

    def check(self, frame: FrameType, event: str) -> None:
        """Lint a function when it is first entered, and when it is left, as more is bound then."""
        code, is_beside = frame.f_code, frame.f_globals is self.module
        if (id(code), event) in self._checked or not (is_beside or is_user_code(code.co_filename)):
            return
        read = nested(code) if definitions_of(code) else [code]  # inner functions are read with it
        self._checked |= {(id(each), event): each for each in read}
        self.notice(*lint.slips_of(code, on_p=frame))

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
        self._statements: dict[int, _Statement] = {}
        """Those that are not read yet, by the ids of their conditions."""
        self._dropped: dict[tuple[CodeType, int], _Statement | None] = {}
        """For each line a statement, until one reaches the result: a table may be used in part."""
        self._on_stability: dict[int, _Statement] = {}
        """Those on stability, by their literals."""
        self._overruled: _Statement | None = None
        """One of them that was joined with a constant which decides by itself."""
        self._was_filled: dict[tuple[CodeType, int], bool] = {}
        """For each line that joins or counts conditions, whether it ever had any."""
        self._lines: dict[tuple[int, int], tuple[CodeType, int]] = {}
        """The line of each instruction that has asked `p`, by the id of its code and its offset."""

    @contextmanager
    def watching(self, run: Run) -> Iterator[None]:
        self._is_largest = run.is_notion or run.n == self._watch.largest_n
        try:
            self._listen()
            yield
        finally:
            if sys.getprofile() == self._on_event:
                sys.setprofile(None)

    def _listen(self) -> None:
        """A profiler sees every function that runs, but is slow, and so stays only for a while."""
        self._patience = _PATIENCE
        if sys.getprofile() is None:
            sys.setprofile(self._on_event)

    def _on_event(self, frame: FrameType, event: str, _: object) -> None:
        if event in ("call", "return"):
            self._watch.check(frame, event)
        self._patience -= 1
        if self._patience < 0:
            sys.setprofile(None)

    def note_asked(self) -> tuple[CodeType, int]:
        """A new line brings the profiler back, and the stack shows what was entered without it."""
        frame = calling_frame()
        if (key := (id(frame.f_code), frame.f_lasti)) not in self._lines:
            self._lines[key] = frame.f_code, frame.f_lineno
            callers = (caller for caller, _ in walk_stack(frame))
            within = takewhile(lambda each: each.f_code is not Run.call.__code__, callers)
            for caller in reversed(list(within)):
                self._watch.check(caller, "call")
            self._listen()
        return self._lines[key]

    def note_statement(self, condition: Any, name: str) -> None:
        statement = _Statement(condition, name, *self.note_asked())
        if condition.rule == "literal" and abs(condition.parts[1]) != TRUE:
            self._on_stability[condition.parts[1]] = statement
            if name == "blocks":  # either it or its negation may be what is concluded
                self._on_stability[-condition.parts[1]] = statement
        if name != "blocks":
            self._statements[id(condition)] = statement
            self._dropped.setdefault((statement.code, statement.line), statement)

    def note_join(self, count: int) -> None:
        line = self.note_asked()
        self._was_filled[line] = count > 0 or self._was_filled.get(line, False)

    def note_judged(self, size: int) -> None:
        self._watch.sizes_judged.add(size)

    def note_empty_solution(self) -> None:
        if self._is_largest:
            self._notice('with size="any", the empty marriage is a solution for every profile')

    def note_read(self, condition: object) -> None:
        if statement := self._statements.pop(id(condition), None):
            self._dropped[statement.code, statement.line] = None

    def note_contradiction(self, inputs: list[int]) -> None:
        """Stability counts as a conclusion only: as a hypothesis, a lemma may well not need it."""
        # `a.implies(b)` is `~(a & ~b)`, so a conclusion is a negated input.
        conclusions = {each for each in inputs if -each in self._on_stability}
        hypotheses = set(inputs) - conclusions
        if any(each == FALSE or -each in hypotheses for each in hypotheses):
            for each in conclusions:
                self._overruled = self._on_stability[-each]

    def note_result(self, run: Run, result: object) -> None:
        if run.is_silent and self._is_largest and not run.is_notion:
            self._notice(f"its body or its `where` yields no condition at n = {run.n}")
        if result == TRUE and self._is_largest and self._overruled:
            cause = "the result is true without it, as after a hypothesis that is never met"
            self._notice(f"{self._overruled} makes no difference; {cause}")
        if run.is_notion and not run.leaves and run.n > 1:
            cause = f"nothing that {run.name} says depends on the marriage or the profile"
            self._notice(f"{place_of(run.function)}: {cause}")
        if run.is_outermost and (self._is_largest or not self._watch.largest_n):
            self._notice_unused(run.n)

    def _notice_unused(self, n: int) -> None:
        for statement in filter(None, self._dropped.values()):
            self._notice(
                f"{statement} is built, but never reaches the result; return it or yield it"
            )
        for line, was_filled in self._was_filled.items():
            if not was_filled and n > 1 and self._is_largest:
                cause = f"at n = {n} this joins or counts no condition, whenever it runs"
                self._notice(f"{place(*line)}: {cause}")
