"""Splitting the text of a table into rows of cells."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, zip_longest
from typing import NamedTuple

from tristable_model import limits
from tristable_model.errors import InputError
from tristable_model.guessing.tables.headings import PLAYER_HEADING, bears_on_order
from tristable_model.guessing.vocabulary import pieces_of

MISSING = {"-", "NA", "N/A", "NaN", "nan", "None", "null"}
_FIRST_DELIMITER = re.compile(r'^(?:"[^"\n]*+"|[^"\n\t;,|&])*+([\t;,|&])', re.M)
_QUOTED_CELL = re.compile(r'(?<![^\n\t;,])"[^"]*+"')
_QUOTED_WORDS = re.compile(r'"[^"]*+"( +("[^"]*+"|[\w.]+))+ *')  # as R's write.table has them
_NO_ROW = re.compile(r"\s*#|```|sep=.$|[-:|+ ]+$")  # a comment, Excel's hint, or a rule
_COMMENT_SIGN = re.compile(r"\s*#+ ?")
_TOP = 200  # so many lines settle the delimiter; a round figure, not tuned


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def _delimiters_of(text: str) -> list[str | None]:
    """What may divide the cells, the likeliest first. None stands for an owner and a whole list."""
    top = _QUOTED_CELL.sub('"x"', "\n".join(text.split("\n", _TOP)[:_TOP]))
    lines = [line for line in top.split("\n") if line and not _NO_ROW.match(line)]
    first = Counter(_FIRST_DELIMITER.findall("\n".join(lines))).most_common(1)
    if 2 * sum(bool(_QUOTED_WORDS.fullmatch(line)) for line in lines) > len(lines):
        return [" ", None]
    if not first or first[0][1] < 2:
        return [None]
    # A comma may come first and yet be part of a name.
    others = [each for each in "\t;|" if 2 * sum(each in line for line in lines) > len(lines)]
    return [*dict.fromkeys([first[0][0], *others])]


def ways_to_split(text: str, by_spaces: bool = False) -> Iterator[list[Row]]:
    """Yield the rows for each likely delimiter. A comment is one only if it heads the columns."""
    lines = text.split("\n")
    for likely in _delimiters_of(text):
        delimiter = likely or (" " if by_spaces else None)
        rows = split_rows(enumerate(lines, 1), delimiter)
        header = _commented_header(lines, rows, delimiter) if "#" in text and rows else None
        yield sorted([*rows, header]) if header else rows


def columns_of(rows: list[Row]) -> list[tuple[str, ...]]:
    """The columns that are not empty, filled up to one length."""
    return list(filter(any, zip_longest(*(row.cells for row in rows), fillvalue="")))


def tidy_cell(cell: str) -> str:
    """Normalise a cell's spaces and Unicode, and turn the 2.0 that pandas writes back into 2."""
    cell = unicodedata.normalize("NFC", " ".join(cell.replace("\u200b", "").split()))
    return re.sub(r"^([0-9]+)\.0+$", r"\1", cell)


def split_rows(
    lines: Iterable[tuple[int, str]], delimiter: str | None, tidy: Callable[[str], str] = tidy_cell
) -> list[Row]:
    """Split numbered lines into tidy cells, as CSV."""
    tidy, rest = cache(tidy), iter(lines)  # cached, so that equal cells are one object

    def split(line: str) -> list[str]:
        if delimiter is None:
            return line.split(None, 1)
        ended = (each + "\n" for _, each in chain([(0, line)], rest))  # a cell may have line breaks
        return next(csv.reader(ended, delimiter=delimiter, skipinitialspace=True))

    rows, previous = [], csv.field_size_limit(limits.FILE_BYTES)
    try:
        for number, line in rest:
            cells = [] if _NO_ROW.match(line) else list(map(tidy, split(line)))
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error as error:
        raise InputError(f"malformed table: {error}", number) from None
    finally:
        csv.field_size_limit(previous)
    return rows


def _commented_header(lines: list[str], rows: list[Row], delimiter: str | None) -> Row | None:
    """The comment just above the first full row, if it has a heading for each of its cells."""
    top = next(row for row in rows if len(row.cells) >= len(rows[-1].cells))
    number = next((n for n in range(top.line - 1, 0, -1) if lines[n - 1].strip()), 0)
    if not number or not (sign := _COMMENT_SIGN.match(lines[number - 1])):
        return None
    comment = lines[number - 1][sign.end() :]
    header = next(iter(split_rows([(number, comment)], delimiter)), Row(number, []))
    if delimiter is None:
        fits = len(comment.split()) == len(lines[top.line - 1].split())
    else:
        fits = len(header.cells) == len(top.cells)
    return header if fits and _are_headings(header.cells, rows) else None


def _are_headings(cells: Sequence[str], rows: list[Row]) -> bool:
    names = {word for row in rows for cell in row.cells[:3] for word in (cell, *cell.split())}
    is_a_list = any(cell in names and not cell.isdigit() for cell in cells)
    return any(map(bears_on_order, cells)) and not is_a_list


def add_corner(rows: list[Row]) -> list[Row]:
    """R writes no heading over the names of the rows, so its header is one cell short."""
    if len(rows) < 4 or {len(row.cells) for row in rows[1:]} != {len(rows[0].cells) + 1}:
        return rows
    line, header = rows[0]
    firsts = {row.cells[0] for row in rows[1:]}
    is_a_list = any(not firsts.isdisjoint([cell, *pieces_of(cell)]) for cell in header[1:])
    heads_the_names = PLAYER_HEADING.fullmatch(header[0]) and not rows[1].cells[0].isdigit()
    if is_a_list or heads_the_names or len(header) < 2:
        return rows
    return [Row(line, ["", *header]), *rows[1:]]
