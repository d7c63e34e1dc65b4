"""Finding the lists in a table: its settings, its groups, and the layout that fits best."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import chain
from operator import attrgetter

from tristable_model.errors import InputError, located
from tristable_model.guessing.drafts import Draft, Group
from tristable_model.guessing.tables.cells import Row, add_corner, columns_of, ways_to_split
from tristable_model.guessing.tables.layout import COLUMNS_TRIED, Layout, counts_up
from tristable_model.guessing.vocabulary import pieces_of
from tristable_model.roster import GENDERS

_SETTING = re.compile(r"(kind|unlisted)[\s:=]+(\w+)", re.I)
_CONVINCING = 0.9  # a fit at which the later columns are not tried; a round figure, not tuned


def draft_of_table(text: str, marks: Sequence[str] = (), is_survey: bool = False) -> Draft | None:
    """Read a table of lists, with the `marks` of a gadget. Return None if the text is not one."""
    for rows in ways_to_split(text):
        draft = Draft([], is_survey=is_survey)
        draft.groups, lists = _rows_of_groups(add_corner(_take_settings(rows, draft)))
        layout = _best_layout(lists, marks, draft)
        if layout and layout.fit > 0.5:
            layout.fill()
            return draft
    return None


def _take_settings(rows: list[Row], draft: Draft) -> list[Row]:
    """Move rows such as `unlisted,last` into the draft, and return the others."""
    others = []
    for row in rows:
        if len(row.cells) < 100 and (match := _SETTING.fullmatch(" ".join(row.cells).strip())):
            keyword = match[1].lower()
            with located(line=row.line):
                if getattr(draft, keyword):
                    raise InputError(f"a second '{keyword}' row")
                draft.declare(keyword, match[2])
        else:
            others.append(row)
    return others


def _best_layout(rows: list[Row], marks: Sequence[str], draft: Draft) -> Layout | None:
    """Look for the players in the first three columns and rows, and then in later columns."""
    columns = columns_of(rows)
    rows = list(map(Row, (row.line for row in rows), zip(*columns, strict=True)))
    layout = partial(Layout, mentioned=_mentioned_in(columns), marks=marks, draft=draft)
    layouts = [layout(rows, column) for column in range(min(len(columns), 3))]
    top = next((i for i, row in enumerate(rows) if sum(map(bool, row.cells)) > 2), len(rows))
    turned = [Row(rows[top].line, column[top:]) for column in columns if any(column[top:])]
    layouts += (layout(turned, row, above=rows[:top]) for row in range(min(len(rows) - top, 3)))
    if all(each.fit < _CONVINCING for each in layouts):
        layouts += (layout(rows, column) for column in range(3, min(len(columns), COLUMNS_TRIED)))
    return max(layouts, key=attrgetter("fit"), default=None)


def _mentioned_in(columns: list[tuple[str, ...]]) -> set[str]:
    """What may be the name of a player: a cell that comes twice, or a part of a cell."""
    cells = Counter(chain.from_iterable(columns))
    mentioned = {cell for cell, times in cells.items() if times > 1}
    return mentioned.union(each for cell in cells for each in pieces_of(cell) if each != cell)


def _rows_of_groups(rows: list[Row]) -> tuple[list[Group], list[Row]]:
    """Split off the first three rows if they declare the groups, as the lines of a text do."""
    filled = [[*filter(None, row.cells)] for row in rows[:3]]
    if len(rows) > 3 and filled[0][0].casefold() == "players":
        names, owners = filled[0][1:], {row.cells[0] for row in rows[1:]}
        is_header = counts_up(names) and not (len(names) % 3 and len(owners - {""}) % 3)
        if 2 * len(owners.intersection(names)) > len(names) and not is_header:
            return [Group("players", names, rows[0].line)], rows[1:]
    if len(rows) < 6 or sorted(cells[0].casefold() for cells in filled) != sorted(GENDERS):
        return [], rows
    if any(cell.casefold() in GENDERS for row in rows[3:] for cell in row.cells[:3]):
        return [], rows
    return [Group(each[0], each[1:], rows[i].line) for i, each in enumerate(filled)], rows[3:]
