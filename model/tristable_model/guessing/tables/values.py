"""Valuations as tables: a matrix, rows of from, to and value, or a survey with scores."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from tristable_model.errors import InputError, excerpt, plain, unknown, warn
from tristable_model.guessing.drafts import NUMBER, Given, Listed, Reading, read_values
from tristable_model.guessing.lists import Cells
from tristable_model.guessing.tables.cells import MISSING, Row, ways_to_split
from tristable_model.guessing.tables.search import draft_of_table
from tristable_model.roster import is_collection

_FROM = re.compile(r"from|source|src|rater|giver|sender|ego", re.I)
_TO = re.compile(r"to|target|dst|rated|ratee|receiver|alter", re.I)
_VALUE = re.compile(r"(value|valuation|weight|score|rating|point|utility)s?", re.I)
_RANK = re.compile(r"rank|choice|place|position|order|tier|priority|pref", re.I)
_BLANKS = {"", "0", *MISSING}
_TITLES = 10  # so many rows may stand above the numbers; a round figure, not tuned


def find_values(text: str, is_declared: bool = False) -> Callable[[], Reading] | None:
    """The function that reads a matrix or an edge list, if the text is one. Only it complains."""
    for split in ways_to_split(text, by_spaces=True):
        margin = min((next(i for i, x in enumerate(row.cells) if x) for row in split), default=0)
        rows = [Row(line, cells[margin:]) for line, cells in split]
        if found := _headed_edges(rows) or _plain_edges(rows, is_declared):
            return found
        for top, row in enumerate(rows[:-3][:_TITLES]):
            if _heads_a_matrix(row, rows[top + 1 :], is_declared):
                return partial(_read_matrix, rows, top, is_declared)
    return None


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _headed_edges(rows: list[Row]) -> Callable[[], Reading] | None:
    """Edges under the headings from, to and value, in any columns."""
    for top, (_, cells) in enumerate(rows[:_TITLES]):
        named = [[c for c, x in enumerate(cells) if h.fullmatch(x)] for h in (_FROM, _TO, _VALUE)]
        if all(named):
            columns = [each[0] for each in named]
            others = (cell for c, cell in enumerate(cells) if cell and c not in columns)
            doubts = [f"the column {excerpt(cell)} was skipped" for cell in others]
            return partial(_read_edges, rows, top + 1, columns, doubts)
    return None


def _plain_edges(rows: list[Row], is_declared: bool) -> Callable[[], Reading] | None:
    """Edges as rows of three cells. Numbered players, or ranks, may be lists instead."""
    edges = (NUMBER.fullmatch(_cell(row, 2)) and not any(row.cells[3:]) for row in rows[:_TITLES])
    start = next((index for index, is_edge in enumerate(edges) if is_edge), None)
    if start is None or any(any(row.cells[3:]) for row in rows[start:]):
        return None
    sources = {row.cells[0] for row in rows[start:]}
    targets = {row.cells[1] for row in rows[start:] if len(row.cells) > 1}
    if start and len(rows[start - 1].cells) > 2 and rows[start - 1].cells[0] in sources | targets:
        start -= 1  # it is no header, but has a bad value
    heading, doubts = _cell(rows[start - 1], 2) if start else "", []
    if not is_declared and not _VALUE.fullmatch(heading):
        if all(map(NUMBER.fullmatch, sources & targets)) or _RANK.search(heading):
            return None
        if heading:
            doubts = [f"the column {excerpt(heading)} was read as values, the higher the better"]
    return partial(_read_edges, rows, start, [0, 1, 2], doubts)


def _read_edges(rows: list[Row], start: int, columns: list[int], doubts: list[str]) -> Reading:
    for doubt in doubts:
        warn(doubt, rows[start - 1].line)
    edges = []
    for row in rows[start:]:
        owner, other, value = (_cell(row, column) for column in columns)
        edges.append(Given(owner, [(other, value)] if other or value else [], row.line))
    players = _players_in(rows[:start], edges)
    return read_values("Rows of from, to and value", edges, players, are_edges=True)


def _players_in(titles: list[Row], rows: list[Given]) -> list[str]:
    """The names in a row `players`, if any. Another title that names some gets a warning."""
    owners, players = {row.owner for row in rows}, []
    for line, (first, *others) in titles:
        if first.casefold().rstrip(":") == "players" and owners.intersection(others):
            players = [*filter(None, others)]
        elif owners.intersection([first, *others]) or re.match("(?i)kind|unlisted", first):
            warn(f"{excerpt(' '.join([first, *others]))} was skipped", line)
    return players


def _read_matrix(rows: list[Row], top: int, is_declared: bool) -> Reading:
    (line, header), *body = rows[top:]
    owners = {row.cells[0] for row in body}
    names = header if header[0] in owners - {*header[1:]} else header[1:]  # R has no corner
    players = [*filter(None, names)]
    if odd := sorted(owners ^ {*players}):
        shown = ", ".join(map(excerpt, odd[:4]))
        raise InputError(f"the margins of the matrix differ: only one has {shown}", line)
    given = [_row_of_matrix(row, names) for row in body]
    ranks = {*map(str, range(1, len(owners)))}
    if not is_declared and all({value for _, value in row.values} == ranks for row in given):
        cause = "these may be ranks, but were read as values, the higher the better"
        warn(f"{cause}; if that is right, add the row 'kind,valuations'", line)
    players = _players_in(rows[:top], given) or players
    return read_values("A matrix with a row for what each player gives", given, players)


def _row_of_matrix(row: Row, names: Sequence[str]) -> Given:
    owner, *cells = row.cells
    values = dict(zip(names, cells, strict=False))
    if {*names} - {"", owner, *values} or any(cells[len(names) :]):
        raise InputError("the row must have one cell for each player", row.line)
    if values.get(owner) in ("x", "X"):
        del values[owner]
    return Given(owner, [(name, x) for name, x in values.items() if x not in _BLANKS], row.line)


def _heads_a_matrix(header: Row, body: list[Row], is_declared: bool) -> bool:
    """Whether numbers follow under the names of their rows. Numbered players may have lists."""
    (first, *cells), owners = body[0].cells, {row.cells[0] for row in body}
    numbers = [cell in _BLANKS or bool(NUMBER.fullmatch(cell)) for cell in cells]
    if sum(map(bool, header.cells)) < 3 or 2 * sum(numbers) <= len(numbers):
        return False
    if first.isdigit() and not is_declared:
        diagonal = dict(zip(header.cells[1:], cells, strict=False)).get(first)
        return diagonal in _BLANKS and owners <= {*header.cells}
    shared = {*map(str.casefold, owners)}.intersection(map(str.casefold, header.cells))
    return is_declared or 2 * len(shared) > len(owners)


def read_choices(text: str, scores: Sequence[int]) -> Reading | None:
    """Read a table in which each names some others. A choice has the score of its column."""
    given = list(map(plain, scores)) if is_collection(scores) else []
    if {*map(type, given)} != {int}:
        raise InputError(f"scores are whole numbers such as [3, 2, 1], not {excerpt(scores)}")
    if not (draft := draft_of_table(text, is_survey=True)):
        return None
    if draft.kind or draft.unlisted or draft.groups:
        raise InputError("with scores all are roommates, with no groups, 'kind' or 'unlisted'")
    owners = dict.fromkeys(each.owner for each in draft.lists)
    lists = sorted(draft.lists, key=lambda each: cast(int, each.place))
    rows = [_scored(each, given, owners) for each in lists]
    return read_values(f"A table of choices with the scores {excerpt(given)}", rows)


def _scored(choices: Listed, scores: list[int], owners: dict[str, None]) -> Given:
    owner, line = choices.owner, cast(int, choices.place)
    tiers = [_names_in(cell, owners) for cell in cast(Cells, choices.written).cells]
    if len(tiers) == 1:  # a single column holds whole lists
        tiers = [[name] for name in tiers[0]]
    if any(tiers[len(scores) :]):
        raise InputError(f"{excerpt(owner)} has more choices than the {len(scores)} scores", line)
    values = [(name, score) for tier, score in zip(tiers, scores, strict=False) for name in tier]
    for name in (name for name, _ in values if name not in owners):
        warn(unknown("name", name, owners, " has no row, and was added as a player").cause, line)
    return Given(owner, values, line)


def _names_in(cell: str, owners: dict[str, None]) -> list[str]:
    """The names in a cell. One that is unknown stays whole, even if it has spaces."""
    if cell in owners:
        return [cell]
    dividers = "[;>]" if any("," in name for name in owners) else "[,;>]"
    names = []
    for part in filter(None, map(str.strip, re.split(dividers, cell))):
        is_several = part not in owners and all(word in owners for word in part.split())
        names += part.split() if is_several else [part]
    return names
