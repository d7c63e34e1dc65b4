"""Driving Hypothesis, so that a seed alone fixes what it draws.

This module and `marks` use private names of Hypothesis, which is why its version is bounded.
"""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias
from unittest.mock import patch

import hypothesis
from hypothesis import Phase, given, settings, strategies as st
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from tristable_properties.language.cases import size_of
from tristable_properties.language.recorder import Measurement, Unmet
from tristable_properties.running.trial import PLAIN, Trial, carried_past_hypothesis, run_test

Choices: TypeAlias = Callable[[], str]
"""All that Hypothesis has chosen for a case so far. With `st.data()`, the body makes it grow."""

_REPEATS_IN_A_ROW = 300
"""A round of sampling ends when so many draws in a row were seen before. A round figure."""

_FARTHEST = Fraction(10**18)  # an exact slack may be too large for a float


class Judgement(NamedTuple):
    trial: Trial
    is_new: bool
    settles: bool


class _Stop(Exception):
    """Ends the sampling. Hypothesis shrinks the case first, unless this is carried past it."""


def sample(
    strategy: st.SearchStrategy[Any],
    judge: Callable[[Any, Choices], Judgement],
    cases: int,
    seed: int,
    shrink: bool = True,
) -> None:
    """Judge `cases` new values that meet the hypothesis, or as many as the strategy has.

    Once a value settles the claim, it judges ever simpler ones. The last of those is the simplest.
    """
    counted: set[str] = set()
    by_size: Counter[Hashable] = Counter()
    repeats, settled = 0, False
    phases = [Phase.generate, Phase.target]
    if shrink:
        phases.append(Phase.shrink)

    @hypothesis.seed(seed)
    @settings(PLAIN, max_examples=cases, phases=phases)
    @given(st.data())
    def test(data: st.DataObject) -> None:
        nonlocal repeats, settled

        def choices() -> str:
            return repr(data.conjecture_data.choices)

        with carried_past_hypothesis():
            trial, is_new, settles = judge(_draw(data, strategy), choices)
            repeats = 0 if is_new else repeats + 1
            settled = settled or settles
            if repeats >= _REPEATS_IN_A_ROW and not settled:
                raise _Stop
        if settles:
            raise _Stop
        # Hypothesis counts only what it takes for valid, and the same choices must stay so.
        chosen = choices()
        size = None if isinstance(trial.case, int) else size_of(trial.case)
        if is_new and trial.result != "unmet":
            counted.add(chosen)
            by_size[size] += 1
        hypothesis.assume(chosen in counted)
        # The smallest size has the least slack. So each is steered apart, and for its share only.
        if by_size[size] * len(by_size) <= cases:
            _steer_toward(trial.measurements, size)

    # Hypothesis likes to draw literals that it finds in whatever modules happen to be loaded.
    none_found = providers.Constants()  # type: ignore[attr-defined]
    without_literals = patch.object(providers, "_get_local_constants", lambda: none_found)
    with without_literals, suppress(_Stop, Unsatisfiable):
        run_test(test)


def _draw(data: st.DataObject, strategy: st.SearchStrategy[Any]) -> Any:
    try:
        return data.conjecture_data.draw(strategy)
    except Unmet:
        hypothesis.reject()


def _steer_toward(bounds: tuple[Measurement, ...], size: Hashable) -> None:
    for label in dict.fromkeys(each.label for each in bounds):
        slack = min(each.slack for each in bounds if each.label == label)
        hypothesis.target(-float(min(slack, _FARTHEST)), label=f"tristable: {label}, {size}")
