"""Valuations as tables: a matrix, rows of from, to and value, or a survey with scores."""

import re
from collections.abc import Sequence
from typing import cast

from tristable_model.errors import InputError, excerpt, plain, unknown
from tristable_model.guessing.lists import Cells
from tristable_model.guessing.tables.cells import MISSING, Row, ways_to_split
from tristable_model.guessing.tables.search import draft_of_table
from tristable_model.guessing.valuations import NUMBER, Given, Valuations
from tristable_model.roster import is_collection

_FROM = re.compile(r"from|source|src|rater|giver|sender|ego", re.I)
_TO = re.compile(r"to|target|dst|rated|ratee|receiver|alter", re.I)
_VALUE = re.compile(r"(value|valuation|weight|score|rating|point|utility)s?", re.I)
_RANK = re.compile(r"rank|choice|place|position|order|tier|priority|pref", re.I)
_BLANKS = {"", "0", *MISSING}
_TITLES = 10  # so many rows may stand above the numbers; a round figure, not tuned


def valuations_of_table(text: str, is_declared: bool) -> Valuations | None:
    """Read a matrix or an edge list. Return None if the text is neither."""
    for split in ways_to_split(text, by_spaces=True):
        margin = min((next(i for i, x in enumerate(row.cells) if x) for row in split), default=0)
        rows = [Row(line, cells[margin:]) for line, cells in split]
        if found := _edges(rows, is_declared) or _matrix(rows, is_declared):
            return found
    return None


def _edges(rows: list[Row], is_declared: bool) -> Valuations | None:
    def is_edge(cells: Sequence[str]) -> bool:
        return len(cells) > 2 and bool(NUMBER.fullmatch(cells[2])) and not any(cells[3:])

    found = Valuations("Rows of from, to and value", [], has_one_row_each=False)
    for index, (line, cells) in enumerate(rows[:_TITLES]):
        named = [[c for c, x in enumerate(cells) if h.fullmatch(x)] for h in (_FROM, _TO, _VALUE)]
        if all(named):
            columns, start = [each[0] for each in named], index + 1
            skipped = (x for c, x in enumerate(cells) if x and c not in columns)
            found.warnings += ((f"the column {excerpt(x)} was skipped", line) for x in skipped)
            break
    else:
        columns = [0, 1, 2]
        start = next((i for i, row in enumerate(rows[:_TITLES]) if is_edge(row.cells)), len(rows))
        if start == len(rows) or any(any(row.cells[3:]) for row in rows[start:]):
            return None
        sources, targets = ({row.cells[c] for row in rows[start:] if row.cells[c:]} for c in (0, 1))
        if start and (above := rows[start - 1].cells)[2:] and above[0] in sources | targets:
            start -= 1  # it is no header, but has a bad value
        heading = "".join(rows[start - 1].cells[2:3]) if start else ""
        are_names = not all(map(NUMBER.fullmatch, sources & targets))
        if not (is_declared or _VALUE.fullmatch(heading)):
            if not are_names or _RANK.search(heading):
                return None
            if heading:
                cause = f"the column {excerpt(heading)} was read as values, the higher the better"
                found.warnings.append((cause, rows[start - 1].line))
    for line, cells in rows[start:]:
        owner, other, value = ("".join(cells[column : column + 1]) for column in columns)
        found.rows.append(Given(owner, [(other, value)] if other or value else [], line))
    return _with_titles(found, rows[:start])


def _with_titles(found: Valuations, above: list[Row]) -> Valuations:
    """Take the players from a row `players`, and warn of another title that names some."""
    owners = {row.owner for row in found.rows}
    for line, (first, *others) in above:
        if first.casefold().rstrip(":") == "players" and owners.intersection(others):
            found.players = [*filter(None, others)]
        elif owners.intersection([first, *others]) or re.match("(?i)kind|unlisted", first):
            found.warnings.append((f"{excerpt(' '.join([first, *others]))} was skipped", line))
    return found


def _matrix(rows: list[Row], is_declared: bool) -> Valuations | None:
    tops = (
        i
        for i, row in enumerate(rows[:-3][:_TITLES])
        if _heads_a_matrix(row, rows[i + 1 :], is_declared)
    )
    if (top := next(tops, None)) is None:
        return None
    (line, header), owners = rows[top], {row.cells[0]: None for row in rows[top + 1 :]}
    names = header if header[0] in owners.keys() - header[1:] else header[1:]  # R has no corner
    found = Valuations("A matrix with a row for what each player gives", [], [*filter(None, names)])
    if odd := sorted(owners.keys() ^ found.players):
        cause = f"the margins of the matrix differ: only one has {', '.join(map(excerpt, odd[:4]))}"
        found.faults.append(InputError(cause, line))
    for number, (owner, *cells) in rows[top + 1 :]:
        row = dict(zip(names, cells, strict=False))
        if {*found.players} - {owner, *row} or any(cells[len(names) :]):
            found.faults.append(InputError("the row must have one cell for each player", number))
        given = [
            (x, v) for x, v in row.items() if v not in _BLANKS and (x, v.lower()) != (owner, "x")
        ]
        found.rows.append(Given(owner, given, number))
    ranks = {*map(str, range(1, len(owners)))}
    if not is_declared and all({x for _, x in row.values} == ranks for row in found.rows):
        cause = "these may be ranks, but were read as values, the higher the better"
        found.warnings.append((f"{cause}; if that is right, add the row 'kind,valuations'", line))
    return _with_titles(found, rows[:top])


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


def valuations_of_survey(text: str, scores: Sequence[int]) -> Valuations | None:
    """Read a table in which each names some others. A choice has the score of its column."""
    given = list(map(plain, scores)) if is_collection(scores) else []
    if {*map(type, given)} != {int}:
        raise InputError(f"scores are whole numbers such as [3, 2, 1], not {excerpt(scores)}")
    if not (draft := draft_of_table(text, is_survey=True)):
        return None
    if draft.kind or draft.unlisted or draft.groups:
        raise InputError("with scores all are roommates, with no groups, 'kind' or 'unlisted'")
    found = Valuations(f"A table of choices with the scores {excerpt(given)}", [])
    owners = dict.fromkeys(each.owner for each in draft.lists)
    for owner, written, place in sorted(draft.lists, key=lambda each: cast(int, each.place)):
        line, cells = cast(int, place), cast(Cells, written).cells
        tiers = [_names_in(cell, owners) for cell in cells]
        if len(tiers) == 1:  # a single column holds whole lists
            tiers = [[name] for name in tiers[0]]
        if any(tiers[len(given) :]):
            raise InputError(
                f"{excerpt(owner)} has more choices than the {len(given)} scores", line
            )
        values = [(name, score) for tier, score in zip(tiers, given, strict=False) for name in tier]
        found.rows.append(Given(owner, values, line))
        remark = " has no row, and was added as a player"
        strangers = (name for name, _ in values if name not in owners)
        found.warnings += ((unknown("name", x, owners, remark).cause, line) for x in strangers)
    return found


def _names_in(cell: str, owners: dict[str, None]) -> list[str]:
    """The names in a cell. One that is unknown stays whole, even if it has spaces."""
    if cell in owners:
        return [cell]
    dividers = "[;>]" if any("," in name for name in owners) else "[,;>]"
    parts = filter(None, map(str.strip, re.split(dividers, cell)))
    words = ([x] if x in owners or {*x.split()} - owners.keys() else x.split() for x in parts)
    return [name for each in words for name in each]
