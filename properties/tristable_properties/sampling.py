"""Driving Hypothesis, so that a seed alone fixes what it draws."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any
from unittest.mock import patch

import hypothesis
from hypothesis import Phase, given, settings
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

from tristable_properties.trial import QUIET, Trial

_TARGET_LABEL = "tristable: {}"
_FARTHEST = Fraction(10**18)  # an exact slack may be too large for a float


class Stop(BaseException):
    """Ends a run from within. Hypothesis would take an `Exception` for a failure to shrink."""


class _Wanted(Exception):
    pass


@contextmanager
def _without_local_constants() -> Iterator[None]:
    # Hypothesis likes to draw literals that it finds in whatever modules happen to be loaded.
    none_found = providers.Constants()  # type: ignore[attr-defined]
    with patch.object(providers, "_get_local_constants", lambda: none_found, create=True):
        yield


def sample(
    strategy: SearchStrategy[Any],
    judge: Callable[[Any], Trial],
    is_wanted: Callable[[Trial], bool],
    examples: int,
    seed: int,
) -> None:
    """Judge drawn values until one is wanted, and then ever simpler ones. The last is simplest."""

    @hypothesis.seed(seed)
    @settings(QUIET, max_examples=examples, phases=[Phase.generate, Phase.target, Phase.shrink])
    @given(strategy)
    def test(value: object) -> None:
        trial = judge(value)
        hypothesis.assume(trial.result != "unmet")
        if is_wanted(trial):
            raise _Wanted
        for label in dict.fromkeys(each.label for each in trial.measurements):
            slack = min(each.slack for each in trial.measurements if each.label == label)
            hypothesis.target(-float(min(slack, _FARTHEST)), label=_TARGET_LABEL.format(label))

    with (
        _without_local_constants(),
        warnings.catch_warnings(action="ignore", category=hypothesis.errors.HypothesisWarning),
        suppress(_Wanted, Unsatisfiable, Flaky),
    ):
        test()
