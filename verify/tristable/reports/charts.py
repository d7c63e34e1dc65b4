"""Observed values against their bound as the size grows, laid out for the page's SVG."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, log10

from tristable_properties.language.bounds import Measurement
from tristable_properties.running.outcome import Outcome

_ACROSS, _UPWARD = (44, 250), (118, 8)
"""The ends of the axes, within the `viewBox` in parts.html."""
_MOST_POINTS, _MOST_STEPS = 40, 5
"""As many dots, and steps between ticks, as there is room for."""
_LARGEST = 10**100
"""Labels are written as floats, which end a little above the cube of this."""


class Axis:
    """Maps values to positions. It counts in fractions, since floats may not tell values apart."""

    def __init__(self, values: Sequence[Fraction | int], ends: tuple[int, int]) -> None:
        self.ends, self._low, self._high = ends, min(values), max(values)
        if self._low == self._high:
            self._low, self._high = self._low - 1, self._high + 1
        step = _round_step(Fraction(self._high - self._low, _MOST_STEPS))
        if all(value.denominator == 1 for value in values):
            step = max(step, Fraction(1))
        multiples = range(ceil(self._low / step), floor(self._high / step) + 1)
        self.ticks = [(self.place(k * step), _label(k * step)) for k in multiples]

    def place(self, value: Fraction | int) -> float:
        start, end = self.ends
        share = Fraction(value - self._low, self._high - self._low)
        return round(start + (end - start) * float(share), 1)


def _round_step(least: Fraction) -> Fraction:
    """The smallest step of at least this length that is 1, 2 or 5 times a power of ten."""
    power = Fraction(10) ** floor(log10(least.numerator) - log10(least.denominator))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _label(value: Fraction) -> str:
    return f"{float(value):.5g}" if abs(value) < 10**5 else f"{float(value):.2g}"


class Chart:
    """One bound of one claim. Of too many points it shows the closest of each stretch."""

    def __init__(self, claim: str, size_name: str, by_size: dict[int, Measurement]) -> None:
        self.claim, self.size_name = claim, size_name
        points, length = sorted(by_size.items()), ceil(len(by_size) / _MOST_POINTS)
        stretches = (points[start : start + length] for start in range(0, len(points), length))
        self.points = [min(stretch, key=_slack) for stretch in stretches]
        # Of equal slacks, the one at the largest size says most.
        self.tightest = min(reversed(self.points), key=_slack)
        self.x = Axis([size for size, _ in self.points], _ACROSS)
        self.y = Axis([y for _, each in self.points for y in (each.value, each.bound)], _UPWARD)


def _slack(point: tuple[int, Measurement]) -> Fraction:
    return point[1].slack


def charts_of(outcomes: Sequence[Outcome]) -> Iterator[Chart]:
    """A chart for each bound whose measurements change with the size."""
    for outcome in outcomes:
        series: dict[tuple[str, str], dict[int, Measurement]] = defaultdict(dict)
        for (label, name, size), measured in outcome.findings.closest.items():
            if all(-_LARGEST < each < _LARGEST for each in (size, measured.value, measured.bound)):
                series[str(label), name][size] = measured
        for (_, name), by_size in sorted(series.items()):
            if len({(each.value, each.bound) for each in by_size.values()}) > 1:
                yield Chart(outcome.id, name, by_size)
