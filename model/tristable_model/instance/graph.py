"""Valuations as a graph in SVG. The players stand in a ring, and each value is an arrow."""

from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from tristable_model.arrays import Ints
from tristable_model.words import printable

MOST_PLAYERS, MOST_ARROWS = 120, 1000  # round figures, past which nothing can be made out
_FEW_ARROWS = 40  # up to which all bear their value; of more, only those within a family do
_ROW, _LEAST_RADIUS, _LETTER = 48, 180, 9  # in pixels, to suit letters of 13


def valued_by(row: Ints) -> list[int]:
    """The players whose value in a row is not 0, highest first."""
    return sorted(np.flatnonzero(row).tolist(), key=lambda other: -row[other])


def graph_as_svg(names: Sequence[str], matrix: Ints, families: Sequence[list[int]] = ()) -> str:
    """Each family stands together on a green patch. The result is empty if the graph is too big."""
    arrows = np.count_nonzero(matrix)
    if len(names) > MOST_PLAYERS or arrows > MOST_ARROWS:
        return ""
    homes = {player: family for family in families for player in family}
    order = [*homes, *(player for player in range(len(names)) if player not in homes)]
    radius, largest = max(_LEAST_RADIUS, _ROW * len(names) // 4), abs(matrix).max(initial=1)
    places = dict(zip(order, _ring(len(order), radius), strict=True))
    shapes = [_path("M{} {} {}Z", [places[p] for p in each], "#cfead9", 22) for each in families]
    labels = []
    for x, y in np.argwhere(matrix).tolist():
        start, end, value, is_own = places[x], places[y], matrix[x, y], y in homes.get(x, ())
        # An arrow bends inwards to clear the ring, and to one side to clear the arrow back.
        bend = (start + end) / 2 * (1 - 60 / radius) + 22j * (end - start) / abs(end - start)
        back = (bend - end) / abs(bend - end)
        points = [start, bend, *(end + back * step for step in (7, 14 + 3j, 14 - 3j))]
        colour = "#c2571a" if value < 0 else "#1a7240" if is_own else "#a3aab3"
        shapes.append(_path("M{0}Q{1} {2}M{3} {2} {4}", points, colour, 0.5 + abs(value) / largest))
        if is_own or arrows <= _FEW_ARROWS:
            labels.append(_text(0.49 * start + 0.42 * bend + 0.09 * end, str(value), "middle"))
    for player, place in places.items():
        shapes.append(_path("M{}h0", [place], "black", 9))
        step, anchor = (15, "start") if place.real > 0 else (-15, "end")
        labels.append(_text(place + step, printable(names[player]), anchor))
    x, y = radius + 24 + _LETTER * max((len(printable(n)) for n in names), default=0), radius + 20
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-x} {-y} {2 * x} {2 * y}" '
        f'width="{2 * x}" style="max-width: 100%; font: 13px sans-serif; background: white" '
        f'stroke-linecap="round" stroke-linejoin="round">\n{"".join(shapes + labels)}</svg>\n'
    )


def _ring(count: int, radius: int) -> Iterator[complex]:
    """Points as complex numbers, clockwise. Equal steps of height leave room for the names."""
    for side, rows in ((1, (count + 1) // 2), (-1, count // 2)):
        for height in ((2 * row + 1) / rows - 1 for row in range(rows)):
            yield side * radius * complex((1 - height**2) ** 0.5, height)


def _path(form: str, points: Sequence[complex], colour: str, width: float) -> str:
    steps = form.format(*(f"{point.real:.0f},{point.imag:.0f}" for point in points))
    return f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{width:.1f}"/>\n'


def _text(at: complex, text: str, anchor: str) -> str:
    place = f'x="{at.real:.0f}" y="{at.imag + 4:.0f}" text-anchor="{anchor}"'
    halo = 'stroke="white" stroke-width="3" paint-order="stroke"'
    return f"<text {place} {halo}>{escape(text)}</text>\n"
