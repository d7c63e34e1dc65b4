"""Trying a claim on one case."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from hypothesis import HealthCheck, Phase, Verbosity, given, settings, strategies as st
from hypothesis.errors import HypothesisWarning, UnsatisfiedAssumption
from hypothesis.reporting import with_reporter

from tristable_encodings.evidence.answers import Evidence
from tristable_encodings.settings import Oracle, StrictOracle, using
from tristable_model.errors import Fault, InputError, Undecided
from tristable_properties.diagnostics.assertions import describe_failure, keeping_operands
from tristable_properties.language.cases import problems_in, snapshot
from tristable_properties.language.claim import Claim
from tristable_properties.language.recorder import Attachment, Measurement, Recorder, Unmet
from tristable_properties.running import exceptions
from tristable_properties.witnesses.values import Unknowns
from tristable_properties.witnesses.witness import Origin, Witness

Result: TypeAlias = Literal["passed", "failed", "unmet", "undecided", "error"]

_MEANINGFUL = Fault, Undecided, MemoryError, Unmet, UnsatisfiedAssumption
"""Any of these stands for a group of exceptions that holds it."""

PLAIN = settings(
    settings.get_profile("default"),
    database=None,
    deadline=None,
    derandomize=False,
    print_blob=False,
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
)
"""The same on every machine: Hypothesis would otherwise behave differently when CI is set."""


@dataclass(frozen=True)
class Trial:
    case: Any
    result: Result
    message: str = ""
    answers: tuple[Evidence, ...] = ()
    measurements: tuple[Measurement, ...] = ()
    classes: dict[str, bool] = field(default_factory=dict)
    slips: tuple[str, ...] = ()
    crashed: bool = False
    """Whether the message of an error is a traceback."""
    attachments: tuple[Attachment, ...] = ()
    """They are kept only if the case settles the claim."""
    unknowns: Unknowns = field(default_factory=dict)
    cause: type[Exception] | None = None
    """The kind of error that left the case undecided."""

    def witness(self, claim: str, answers: tuple[Evidence, ...], origin: Origin | None) -> Witness:
        return Witness(
            claim,
            self.case,
            answers,
            self.message,
            origin,
            attachments=self.attachments,
            unknowns=self.unknowns,
        )


def attempt(claim: Claim, value: object, oracle: Oracle, *, searched: bool = False) -> Trial:
    """Run the body, noting what `solve` tells it. One undecided call leaves the case undecided."""
    if not __debug__:
        raise InputError("python -O removes the assertions that claims are made of; run without it")
    recorder = Recorder(oracle)
    strict = StrictOracle(recorder.answer)
    notes: list[object] = []
    case = value
    with recorder, using(oracle=strict), with_reporter(notes.append):
        try:
            with exceptions.ungrouped(*_MEANINGFUL):
                if claim.search is not None and not searched:
                    case = claim.search(value)
                if claim.where is not None and not claim.where(case):
                    raise Unmet
            case, for_the_body = snapshot(case), case
            trial = _run_body(claim, for_the_body, recorder, notes)
        except (Unmet, UnsatisfiedAssumption):
            trial = Trial(case, "unmet")
        except (Undecided, MemoryError) as error:
            strict.note(error)
        except BaseException as error:
            if _is_no_result(error):
                raise
            message = exceptions.user_traceback(error)
            trial = Trial(case, "error", message, crashed=exceptions.is_crash(error))
    if strict.cause:
        return Trial(case, "undecided", strict.reason, cause=strict.cause)
    answers = tuple(Evidence(*asked, answer) for asked, answer in recorder.answers.items())
    trial = replace(trial, case=case, answers=answers, slips=recorder.slips)
    return replace(trial, measurements=tuple(recorder.measurements), classes=recorder.classes)


def _run_body(claim: Claim, case: object, recorder: Recorder, notes: list[object]) -> Trial:
    """Return a trial that passed or failed. Any exception but a failed assertion is raised."""
    recorder.begin_case(next(problems_in(case), None))
    claim = claim.but(body=claim.body and keeping_operands(claim.body))
    try:
        with exceptions.ungrouped(*_MEANINGFUL):
            returned = claim(case)
    except BaseException as error:
        if _is_no_result(error) or not exceptions.is_assertion(error):
            raise
        message = "\n".join([*describe_failure(error), *map(str, notes)])
        return Trial(case, "failed", message, attachments=recorder.attachments(error))
    if returned is not None:
        raise TypeError(f"a claim must assert, but {claim.id} returned {returned!r}")
    return Trial(case, "passed", attachments=recorder.attachments(None) if claim.exists else ())


def _is_no_result(error: BaseException) -> bool:
    """Whether an exception says nothing about the case, and so must go on its way."""
    return isinstance(error, Fault) or _is_for_hypothesis(error) or exceptions.ends_the_claim(error)


def _is_for_hypothesis(error: BaseException) -> bool:
    return not isinstance(error, Exception) and type(error).__module__.startswith("hypothesis")


class _Carried(BaseException):
    pass


@contextmanager
def carried_past_hypothesis() -> Iterator[None]:
    """Hides an exception from Hypothesis, which would take it for a failure and retry the test."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, UnsatisfiedAssumption) or _is_for_hypothesis(error):
            raise
        raise _Carried(error) from None


def run_test(test: Callable[[], None]) -> None:
    """Run a Hypothesis test in silence, and raise what was carried past it."""
    try:
        with with_reporter(lambda _: None), warnings.catch_warnings():
            warnings.filterwarnings("ignore", category=HypothesisWarning)
            test()
    except _Carried as carried:
        [error] = carried.args
    else:
        return
    raise error


def attempt_alone(claim: Claim, value: object, oracle: Oracle, *, searched: bool = False) -> Trial:
    """Runs `attempt` as a Hypothesis test, so that a body may call `note` or `target`."""
    if claim.is_ours:  # they call neither, and a test costs 1.4 ms for each of their cases
        return attempt(claim, value, oracle, searched=searched)
    trials = []

    @settings(PLAIN, max_examples=1, phases=[Phase.generate], verbosity=Verbosity.verbose)
    @given(st.none())
    def once(_: None) -> None:
        with carried_past_hypothesis():
            trials.append(attempt(claim, value, oracle, searched=searched))

    run_test(once)
    return trials[0]
