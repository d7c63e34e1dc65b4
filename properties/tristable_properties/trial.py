"""Trying a claim on one case."""

import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import strategies as st
from hypothesis.errors import UnsatisfiedAssumption

from tristable_encodings.evidence import Evidence
from tristable_encodings.settings import Oracle, using
from tristable_model.errors import Fault, InputError, Undecided, reason_for
from tristable_model.questions import Answer, Question, Solvable
from tristable_properties.bounds import Measurement, Unmet, measuring
from tristable_properties.cases import snapshot
from tristable_properties.claim import Claim

Result: TypeAlias = Literal["passed", "failed", "unmet", "undecided", "error"]

QUIET = settings(
    settings.get_profile("default"),
    database=None,
    deadline=None,
    derandomize=False,
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
    verbosity=Verbosity.quiet,
)
"""The same on every machine: Hypothesis would otherwise behave differently when CI is set."""


@dataclass(frozen=True)
class Trial:
    case: Any
    result: Result
    message: str = ""
    answers: tuple[Evidence, ...] = ()
    measurements: tuple[Measurement, ...] = ()


def attempt(claim: Claim, value: object, oracle: Oracle, *, searched: bool = False) -> Trial:
    """Run the body, noting what `solve` tells it. One undecided call leaves the case undecided."""
    if not __debug__:
        raise InputError("python -O removes the assertions that claims are made of; run without it")
    answers: dict[tuple[Solvable, Question], Answer] = {}
    undecided: list[str] = []

    def give_up(reason: str) -> None:
        undecided.append(reason)
        raise Undecided(reason)

    def recording(problem: Solvable, question: Question) -> Answer:
        answer = answers.get((problem, question))
        answer = oracle(problem, question) if answer is None else answer
        if answer.status == "unknown":
            give_up(answer.reason or "")
        return answers.setdefault((problem, question), answer)

    case, judging = value, False
    result: Result = "passed"
    message = ""
    with using(oracle=recording, on_unknown=give_up), measuring() as measurements:
        try:
            if claim.search is not None and not searched:
                case = claim.search(value)
            if claim.where is not None and not claim.where(case):
                raise Unmet
            answers.clear()
            judging, case, given_to_the_body = True, snapshot(case), case
            _require_nothing_returned(claim, given_to_the_body)
        except (Unmet, UnsatisfiedAssumption):
            result = "unmet"
        except (Undecided, MemoryError) as error:
            undecided.append(reason_for(error))
        except (Fault, KeyboardInterrupt):
            raise
        except BaseException as error:
            if _is_for_hypothesis(error):
                raise
            if judging and (isinstance(error, AssertionError) or type(error).__name__ == "Failed"):
                result, message = "failed", _failed_assertion(error)
            else:
                result, message = "error", user_traceback(error)
    if undecided:
        return Trial(case, "undecided", undecided[0])
    evidence = tuple(Evidence(*asked, answer) for asked, answer in answers.items())
    return Trial(case, result, message, evidence, tuple(measurements))


def _require_nothing_returned(claim: Claim, case: object) -> None:
    body: Callable[[object], object] = claim.body or claim
    if (returned := body(case)) is not None:
        raise TypeError(f"a claim must assert, but {claim.id} returned {returned!r}")


def _is_for_hypothesis(error: BaseException) -> bool:
    return not isinstance(error, Exception) and type(error).__module__.startswith("hypothesis")


def _failed_assertion(error: BaseException) -> str:
    return str(error) or f"this fails: {traceback.extract_tb(error.__traceback__)[-1].line}"


def user_traceback(error: BaseException) -> str:
    """A traceback from the first frame that is not the runner's."""
    summary = traceback.TracebackException.from_exception(error)
    runner = Path(__file__).parent
    while summary.stack and (
        Path(summary.stack[0].filename).parent == runner
        or {"hypothesis", "<frozen importlib._bootstrap>"}
        & {*Path(summary.stack[0].filename).parts}
    ):
        del summary.stack[0]
    return "".join(summary.format()).rstrip()


def attempt_alone(claim: Claim, value: object, oracle: Oracle, *, searched: bool = False) -> Trial:
    """`attempt` as a Hypothesis test of its own, so that a body may call `note` and `target`."""
    trials = []

    @settings(QUIET, max_examples=1, phases=[Phase.generate])
    @given(st.none())
    def once(_: None) -> None:
        trials.append(attempt(claim, value, oracle, searched=searched))

    with warnings.catch_warnings(action="ignore"):
        once()
    return trials[0]
