"""The layout of the page's SVG: the graph of what rests on what, and a chart for each bound."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil, floor, log10
from statistics import fmean

import networkx as nx

from tristable_model.words import printable
from tristable_properties.language.recorder import Measurement
from tristable_properties.running.outcome import Outcome

# In pixels, to suit the 11px monospace of page.css.
_CHARACTER_WIDTH, _PADDING, _GUTTER = 6.7, 7, 42
_BOX_ROOM, _LINE_ROOM = 34, 14
_LONGEST_LABEL = 28
_SWEEPS = 12  # more of them straighten the links, and take longer; not tuned

_ACROSS, _UPWARD = (44, 250), (118, 8)
"""The ends of the axes, within the `viewBox` in parts.html."""
_MOST_POINTS, _MOST_STEPS = 40, 5
"""As many dots, and steps between ticks, as there is room for."""
_LARGEST = 10**100
"""Labels are written as floats, which end a little above the cube of this."""


@dataclass(frozen=True)
class Node:
    id: str
    label: str
    x: int
    y: int
    width: int


@dataclass(frozen=True)
class Link:
    result: str
    step: str
    path: str
    """The `d` attribute of an SVG path."""


@dataclass(frozen=True)
class Layout:
    width: int
    height: int
    nodes: list[Node]
    links: list[Link]


def lay_out_graph(outcomes: Sequence[Outcome]) -> Layout | None:
    """Put each proof to the right of its result.

    This is Sugiyama's method: columns, waypoints for the long links, then rows by barycentres.
    """
    steps: dict[str, Iterable[str]] = {each.id: each.claim.rests_on for each in outcomes}
    graph = nx.DiGraph(steps)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    if not graph:
        return None
    column: dict[Hashable, int] = dict(_columns(graph).items())
    routes: dict[tuple[str, str], list[Hashable]] = {}
    for result, step in graph.edges:
        between = {(step, at): at for at in range(column[result] + 1, column[step])}
        column.update(between.items())  # links to one step share their waypoints
        routes[result, step] = [result, *between, step]
    routed: nx.DiGraph[Hashable] = nx.DiGraph()
    for route in routes.values():
        nx.add_path(routed, route)
    y = _heights(routed, column)

    labels = {name: _label(name) for name in graph}
    widths = [0] * (max(column.values()) + 1)
    for name, label in labels.items():
        needed = round(len(label) * _CHARACTER_WIDTH) + 2 * _PADDING
        widths[column[name]] = max(widths[column[name]], needed)
    lefts = list(accumulate((width + _GUTTER for width in widths), initial=2))

    def path(route: Sequence[Hashable]) -> str:
        pieces: list[str] = []
        for start, end in pairwise(route):
            left, right = lefts[column[start] + 1] - _GUTTER, lefts[column[end]]
            middle = (left + right) // 2
            pieces.append(f"{'L' if pieces else 'M'}{left} {y[start]}")
            pieces.append(f"C{middle} {y[start]} {middle} {y[end]} {right} {y[end]}")
        return "".join(pieces)

    return Layout(
        lefts[-1] - _GUTTER + 2,
        max(y.values()) + _BOX_ROOM // 2,
        [Node(n, labels[n], lefts[column[n]], y[n], widths[column[n]]) for n in graph],
        [Link(*ends, path(route)) for ends, route in routes.items()],
    )


def _label(name: str) -> str:
    text = printable(str(name))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _columns(graph: "nx.DiGraph[str]") -> dict[str, int]:
    acyclic = nx.condensation(graph)  # a user's claims may rest on each other
    generations = enumerate(nx.topological_generations(acyclic))
    depth = {part: at for at, parts in generations for part in parts}
    for part in acyclic:
        if not acyclic.in_degree(part):  # nothing holds it on the left, so it moves to its steps
            depth[part] = min((depth[step] for step in acyclic[part]), default=1) - 1
    return {name: depth[acyclic.graph["mapping"][name]] for name in graph}


def _heights(graph: "nx.DiGraph[Hashable]", column: dict[Hashable, int]) -> dict[Hashable, int]:
    columns: list[list[Hashable]] = [[] for _ in range(max(column.values()) + 1)]
    y: dict[Hashable, float] = {}
    for place, node in enumerate(nx.dfs_preorder_nodes(graph)):
        columns[column[node]].append(node)
        y[node] = place * _BOX_ROOM
    for nodes in (columns + columns[::-1]) * _SWEEPS:
        aim = {node: fmean(y[other] for other in nx.all_neighbors(graph, node)) for node in nodes}
        nodes.sort(key=aim.__getitem__)
        rooms = [_LINE_ROOM if isinstance(node, tuple) else _BOX_ROOM for node in nodes]
        y.update(zip(nodes, _space_out([aim[node] for node in nodes], rooms), strict=True))
    top = min(y.values()) - _BOX_ROOM // 2
    return {node: round(height - top) for node, height in y.items()}


def _space_out(aims: Sequence[float], rooms: Sequence[int]) -> list[float]:
    """Return the nearest heights at which no boxes overlap, by pooling adjacent violators."""
    offsets = [end - room / 2 for end, room in zip(accumulate(rooms), rooms, strict=True)]
    pools: list[list[float]] = []
    for aim, offset in zip(aims, offsets, strict=True):
        pools.append([aim - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    levels = [level for pool in pools for level in [fmean(pool)] * len(pool)]
    return [level + offset for level, offset in zip(levels, offsets, strict=True)]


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
        self.ticks = [(self.place(k * step), _tick_label(k * step)) for k in multiples]

    def place(self, value: Fraction | int) -> float:
        start, end = self.ends
        share = Fraction(value - self._low, self._high - self._low)
        return round(start + (end - start) * float(share), 1)


def _round_step(least: Fraction) -> Fraction:
    """The smallest step of at least this length that is 1, 2 or 5 times a power of ten."""
    power = Fraction(10) ** floor(log10(least.numerator) - log10(least.denominator))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _tick_label(value: Fraction) -> str:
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
