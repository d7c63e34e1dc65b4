"""What a claim may say besides `assert`, and the recorder of all that it does on one case."""

import traceback
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from numbers import Rational
from pathlib import Path
from types import CodeType
from typing import Any, Literal, SupportsIndex, TypeAlias

from tristable_encodings.settings import Oracle
from tristable_model import questions
from tristable_model.errors import InputError, excerpt, plain
from tristable_model.instance import Instance
from tristable_model.questions import Answer, Problem, Question, Solution, Solvable
from tristable_model.roster import is_collection
from tristable_model.stability import WEAK, Families, Judged, Notion, notion_for
from tristable_model.user_code import calling_frame, observe, observer
from tristable_model.words import canonical_name
from tristable_properties.diagnostics.watch import Watch

Exact: TypeAlias = SupportsIndex | Fraction

_MOST_JUDGED = 3  # marriages that a witness draws, so that its pictures stay few


class Unmet(Exception):
    """A case does not meet the claim's hypothesis."""


@dataclass(frozen=True)
class Measurement:
    label: str
    value: Fraction
    relation: Literal[">=", "<="]
    bound: Fraction
    case: Problem | None = field(default=None, compare=False)
    """The runner adds the case that was measured, and `path` once that is saved."""
    path: Path | None = field(default=None, compare=False)

    @property
    def slack(self) -> Fraction:
        return self.value - self.bound if self.relation == ">=" else self.bound - self.value


@dataclass(frozen=True)
class Attachment:
    label: str
    """Empty for a marriage that was judged, but not attached."""
    problem: Problem
    families: Solution | None = None
    notion: Notion = field(default=WEAK, compare=False)
    judged: str = field(default="", compare=False)
    """Where the claim gave the families to `blocking`, if it did."""


class Recorder(Watch):
    """Records one trial: the answers that the claim gets, its bounds, attachments and slips."""

    def __init__(self, oracle: Oracle) -> None:
        super().__init__()
        self._oracle = oracle
        self.answers: dict[tuple[Solvable, Question], Answer] = {}
        self.measurements: list[Measurement] = []
        self.classes: dict[str, bool] = {}
        self.instance: Problem | None = None
        """The instance in the case, which `attach(label, families)` is about."""
        self.attached: dict[str, Attachment] = {}
        self._judged: dict[tuple[CodeType, int], tuple[Judged, int]] = {}
        """For each line that called `blocking`, the latest last: its last call, and how many."""

    def begin_case(self, instance: Problem | None) -> None:
        """What it took to find the case is no part of its witness."""
        self.instance = instance
        self.answers.clear()
        self._judged.clear()

    def answer(self, problem: Solvable, question: Question) -> Answer:
        """The claim's oracle. The same question always gets the same answer."""
        if (answer := self.answers.get((problem, question))) is None:
            answer = self._oracle(problem, question)
        if answer.status != "unknown":
            self.answers[problem, question] = answer
        return observe(answer)

    def __call__(self, value: Any) -> Any:
        if isinstance(value, Judged):
            frame = calling_frame()
            line = frame.f_code, frame.f_lineno
            _, calls = self._judged.pop(line, (None, 0))
            self._judged[line] = value, calls + 1
        return super().__call__(value)

    def attachments(self, failure: BaseException | None) -> tuple[Attachment, ...]:
        """The judged marriages come first: those of the failing line, or else the latest."""
        frames = traceback.walk_tb(failure.__traceback__) if failure else ()
        failing = {(frame.f_code, number) for frame, number in frames}
        lines = [line for line in self._judged if line in failing] or list(self._judged)
        attached = [_in_canonical_order(each) for each in self.attached.values()]
        marriages: list[Attachment] = []
        for code, number in reversed(lines[-_MOST_JUDGED:]):
            (instance, rows, notion), calls = self._judged[code, number]
            where = f"judged in line {number}, in {code.co_name}"
            if calls > 1:
                where = f"the last of {calls:,} marriages {where}"
            marriage = Attachment("", instance, instance.roster.named(rows), notion, where)
            label = next((a.label for a in attached if replace(a, label="") == marriage), "")
            marriages.append(replace(marriage, label=label))
        return tuple(dict.fromkeys([*marriages, *attached]))


def classify(label: str, condition: object) -> None:
    """Have the report say what share of the cases meets a condition, as in "41% unsolvable"."""
    is_met = bool(condition)
    if isinstance(recorder := observer.get(), Recorder):
        recorder.classes[label] = is_met


def assume(hypothesis: object) -> None:
    """Leave a case that the claim is not about. If that is every case, the claim is `vacuous`."""
    if not hypothesis:
        raise Unmet


def at_least(value: Exact, bound: Exact, label: str = "the value") -> None:
    """Assert a lower bound, steer the cases toward it, and record the slack for the report."""
    _require(Measurement(label, exact(value), ">=", exact(bound)))


def at_most(value: Exact, bound: Exact, label: str = "the value") -> None:
    """As `at_least`, for an upper bound."""
    _require(Measurement(label, exact(value), "<=", exact(bound)))


def exact(number: object) -> Fraction:
    if not isinstance(number := plain(number), Rational):
        raise TypeError(f"bounds are exact: give an int or a Fraction, not {number!r}")
    return Fraction(int(number.numerator), int(number.denominator))


def _require(measured: Measurement) -> None:
    if isinstance(recorder := observer.get(), Recorder):
        recorder.measurements.append(measured)
    if measured.slack < 0:
        side = "below" if measured.relation == ">=" else "above"
        raise AssertionError(
            f"{measured.label} is {measured.value}, {side} the bound {measured.bound}"
        )


def attach(label: str, subject: Problem | Families, families: Families | None = None) -> None:
    """Put your own marriage or instance into the witness, to be drawn under its label.

    `attach(label, families)` is a marriage of the case's instance. `attach(label, instance)` is
    another instance, and may have `families` too. A label that is used again keeps its last value.
    Outside a claim, nothing is kept.
    """
    if not isinstance(label, str) or not label:
        raise InputError(f"attach takes a label first, such as 'mine', not {excerpt(label)}")
    if not isinstance(recorder := observer.get(), Recorder):
        return
    if isinstance(subject, Problem):
        problem = subject
    elif families is not None:
        raise InputError(f"attach takes an instance before the families, not {excerpt(subject)}")
    elif recorder.instance is None:
        raise InputError("the case has no instance, so write attach(label, instance, families)")
    else:
        problem, families = recorder.instance, _copy_families(recorder.instance, subject)
    copied = None if families is None else _copy_families(problem, families)
    recorder.attached[label] = Attachment(label, problem, copied, notion_for(problem, "weak", None))


def _copy_families(problem: Problem, families: object) -> Solution:
    """The families need not be a submarriage, since that may be the fault that the claim finds."""
    listed = list(families) if is_collection(families) else [None]
    rows = [[*map(canonical_name, each)] for each in listed if is_collection(each)]
    if len(rows) < len(listed):
        mend = "; give its .families" if hasattr(families, "families") else ""
        raise InputError(f"attach takes families or an instance, not {excerpt(families)}{mend}")
    if isinstance(questions.solvable(problem), Instance):
        return tuple(sorted(map(tuple, rows)))
    return tuple(tuple(int(each) if each.isdecimal() else each for each in row) for row in rows)


def _in_canonical_order(attachment: Attachment) -> Attachment:
    with suppress(InputError):
        if attachment.families is not None:
            problem = questions.solvable(attachment.problem)
            families = questions.checked_solution(problem, attachment.families)
            return replace(attachment, families=families)
    return attachment
