"""Lists as tables: a row or a column for each player, and a cell for each tier, best first.

The players are in the column whose cells the others mention. Beside it may stand a column of
groups, one of row numbers and others that are skipped, and above it titles and a header.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import TypeVar

from tristable_model.errors import InputError, excerpt, located, warn
from tristable_model.guessing.drafts import Draft, Group, Listed
from tristable_model.guessing.groups import named_like
from tristable_model.guessing.lines import Role, classify, skip
from tristable_model.guessing.lists import Cells, Typed, Written, is_enclosed
from tristable_model.guessing.tables import headings
from tristable_model.guessing.tables.cells import MISSING, Row
from tristable_model.guessing.vocabulary import Vocabulary, pieces_of
from tristable_model.roster import GENDERS
from tristable_model.words import spell

# Round figures, not tuned. Each trades the time to judge a layout against the risk of a wrong one.
COLUMNS_TRIED = 32  # forms put many columns of their own before the name
_SAMPLE = 12

T = TypeVar("T")


def _folded(title: str) -> str:
    return unicodedata.normalize("NFKC", title).casefold().rstrip(".:")


def _sample(many: list[T]) -> list[T]:
    return many[:: len(many) // _SAMPLE + 1]


def counts_up(cells: Sequence[str]) -> bool:
    words = " ".join(cells).split()
    return any(words == [*map(str, range(start, start + len(words)))] for start in (0, 1))


class Layout:
    """The table as it reads if the players are in a given column."""

    def __init__(
        self,
        rows: list[Row],
        column: int,
        mentioned: set[str],
        marks: Sequence[str],
        draft: Draft,
        above: list[Row] | None = None,
    ) -> None:
        """For a transposed table, `above` holds the title rows that stood above it."""
        self._column, self._mentioned, self._draft = column, mentioned, draft
        self._row_word = "row" if above is None else "column"
        self._column_word = "column" if above is None else "row"
        owners = dict.fromkeys(filter(None, (row.cells[column] for row in rows)))
        self._names = Vocabulary(owners, marks=marks)
        start, self._header = self._find_header(rows)
        self._skipped, self._rows = [*(above or ()), *rows[:start]], rows[start:]
        self._above = rows[:start]
        others = [c for c in range(len(rows[0].cells)) if c != column]
        outer = {*others[:COLUMNS_TRIED], *others[-COLUMNS_TRIED:]}  # enough to judge a layout
        self._groups = self._column_of_groups(sorted(outer))
        others = [c for c in others if c not in self._groups and not self._numbers_the_rows(c)]
        self._remarks = [c for c in others if c in outer and self._has_no_players(c)]
        self._tiers = [c for c in others if c not in self._remarks]

    def _find_header(self, rows: list[Row]) -> tuple[int, Row | None]:
        """Where the lists start, and the last row above them with a cell beside the players."""
        lists = (i for i, row in enumerate(rows) if self._is_list(row, rows[i + 1 :]))
        start, column = next(lists, len(rows)), self._column
        beside = slice(column + 1, None) if column + 1 < len(rows[0].cells) else slice(column)
        headed = [i for i, row in enumerate(rows[:start]) if any(row.cells[beside])]
        while self._draft.is_survey and len(headed) > 1 and self._is_an_answer(rows, headed):
            headed.pop()
        return (headed[-1] + 1, rows[headed[-1]]) if headed else (start, None)

    def _is_an_answer(self, rows: list[Row], headed: list[int]) -> bool:
        """Whether the last row of a header is rather somebody who names only strangers."""
        owner, *cells = rows[headed[-1]].cells[self._column :]
        above = (cell for i in headed[:-1] for cell in rows[i].cells)
        are_names = len({*cells} - {""}) == sum(map(bool, cells))
        is_plain = owner and are_names and not any(map(headings.bears_on_order, cells))
        return bool(is_plain) and any(map(headings.names_a_choice, above))

    def _is_list(self, row: Row, below: list[Row]) -> bool:
        owner, cells = row.cells[self._column], [*filter(None, row.cells[self._column + 1 :])]
        if not owner or self._numbers_the_columns(row, below):
            return False
        is_heading = cells and headings.PLAYER_HEADING.fullmatch(owner)  # it may come twice
        if (owner in self._mentioned and not is_heading) or named_like(owner, self._names.names):
            return True
        if not owner.isdigit() and counts_up([cell for cell in cells if cell[0].isdigit()]):
            cells = [cell for cell in cells if not cell[0].isdigit()]
        return any(map(self._names.understands, _sample(cells)))

    def _numbers_the_columns(self, row: Row, below: list[Row]) -> bool:
        """Whether a row such as 0,1,2 is a header. In doubt, the players come in threes."""
        owner, *cells = row.cells[self._column :]
        if not any(cells) or not counts_up([owner, *cells]):
            return False
        if owner in (owners := {each.cells[self._column] for each in below}):
            return True
        lists = (" ".join(each.cells[self._column + 1 :]).split() for each in below)
        declared = [group.names for group in self._draft.groups if group.title == "players"]
        is_player = any(owner in words for words in chain(declared, lists))
        return not is_player and (len(below) % 3 != 2 or not owners >= {*" ".join(cells).split()})

    def _values(self, column: int) -> list[str]:
        return [row.cells[column] for row in self._rows]

    def _heading(self, column: int) -> str:
        return self._header.cells[column] if self._header else ""

    def _is_headed_as_a_choice(self, column: int) -> bool:
        """Whether its heading is like "2nd choice". A bare number may be pandas's."""
        heading = self._heading(column)
        return not heading.isdigit() and headings.names_a_choice(heading)

    def _column_of_groups(self, columns: list[int]) -> list[int]:
        """The column that names the groups, if any: by its heading, or else by its equal thirds."""
        candidates = sorted(filter(self._has_titles, columns), key=lambda c: abs(c - self._column))
        headed = [c for c in candidates if headings.GROUP_HEADING.fullmatch(self._heading(c))]
        even = [c for c in candidates if self._has_equal_groups(c)]
        unheaded = [c for c in candidates if not self._heading(c) and self._looks_like_groups(c)]
        return [*(c for c in headed if c in even), *even, *headed, *unheaded][:1]

    def _has_titles(self, column: int) -> bool:
        """Whether a column has few values. Left of the players it may have gaps of merged cells."""
        if not self._rows or not self._rows[0].cells[column]:
            return False
        if column > self._column and (
            not self._has_no_players(column) or not all(self._values(column))
        ):
            return False
        values = set(map(_folded, self._values(column))) - {""}
        return len(values) < min(len(self._rows), 5) or values == {*GENDERS}

    def _has_equal_groups(self, column: int) -> bool:
        sizes = Counter(map(_folded, self._titles_in(column)))
        return (len(sizes) == 3 and len({*sizes.values()}) == 1) or {*sizes} == {"players"}

    def _looks_like_groups(self, column: int) -> bool:
        return column < self._column and not self._rows[0].cells[column][0].isdigit()

    def _numbers_the_rows(self, column: int) -> bool:
        return column < self._column and counts_up(
            sorted(self._values(column), key=lambda each: (len(each), each))
        )

    def _has_no_players(self, column: int) -> bool:
        """Whether a column holds something else, such as times or remarks, and not typos."""
        names, heading = self._names, self._heading(column)
        cells = (row.cells[column] for row in self._rows)
        filled = list(islice((x for x in cells if x not in MISSING and pieces_of(x)), _SAMPLE))
        if any(names.understands(x) or classify(x, names) is Role.DATA for x in filled):
            return False
        if not filled or (column < self._column and not self._is_headed_as_a_choice(column)):
            return bool(filled)
        return not headings.names_a_choice(heading) if heading else len(filled) > 2

    def _may_stand_first(self, column: int) -> bool:
        """Whether a column can be left of the players. Unknown names may be the real players."""
        if column not in self._remarks:
            return column not in self._tiers
        heading, owner = self._heading(self._column), self._rows[0].cells[self._column]
        is_plain = heading and not headings.bears_on_order(heading) and not owner.isdigit()
        return bool(is_plain) or any(sign in self._rows[0].cells[column] for sign in ":/@")

    def _list_of(self, row: Row) -> list[str]:
        cells = filter(None, map(row.cells.__getitem__, self._tiers))
        return [cell for cell in cells if cell not in MISSING or cell in self._names.numbers]

    @cached_property
    def fit(self) -> float:
        """The score of this layout: up to 1, for distinct players who mention only each other.

        A heading such as "player" over their column adds 0.6, which is enough alone.
        """
        if len(self._rows) < 3 or self._is_headed_as_a_choice(self._column):
            return 0
        headed = headings.PLAYER_HEADING.fullmatch(self._heading(self._column))
        if not headed and not all(map(self._may_stand_first, range(self._column))):
            return 0
        known = [
            self._certainty(cell)
            if self._groups or row.cells[self._column] not in pieces_of(cell)
            else 0
            for row in _sample(self._rows)
            for cell in _sample(self._list_of(row))
            if pieces_of(cell)
        ]
        distinct = len(set(zip(self._group_titles(), self._values(self._column), strict=True)))
        share = sum(known) / max(len(known), 1) * distinct / len(self._rows)
        return share + 0.6 if headed else share

    def _certainty(self, cell: str) -> float:
        """How surely a cell names players. It is less sure if 12 must be read as 1 and 2."""
        if not self._names.understands(cell):
            return 0
        return 0.6 if cell.isdigit() and cell not in self._names.numbers else 1

    def _titles_in(self, column: int) -> Iterator[str]:
        title, spellings = "", {"": ""}
        for cell in self._values(column):
            if cell:
                title = spellings.setdefault(_folded(cell), cell)
            yield title

    def _group_titles(self) -> Iterable[str]:
        return self._titles_in(self._groups[0]) if self._groups else [""] * len(self._rows)

    def fill(self) -> None:
        draft, each = self._draft, self._row_word
        draft.notes.append(f"A table with a {each} for each player, and a cell for each tier.")
        shared, doubts = self._settle_the_tiers()
        if self._tiers != sorted(self._tiers):
            order = excerpt(", ".join(map(self._heading, self._tiers)))
            draft.notes.append(f"The headings give the order of the choices: {order}.")
        players = Vocabulary(self._values(self._column))
        top = self._header or self._rows[0]
        if draft.unlisted and not draft.groups and self._may_be_header_or_list(top, players):
            draft.unclear_line = top.line
        for row in self._skipped:
            if not doubts.intersection(row.cells):
                self._skip(row, players)
        draft.lists_single_names = all(map(self._is_headed_as_a_choice, self._tiers)) and any(
            cell in players.numbers for cell in self._list_of(self._rows[0])
        )
        cells = [cell for row in _sample(self._rows) for cell in _sample(self._list_of(row))]
        has_names = len(self._tiers) == 1 or any(cell in players.numbers for cell in cells)
        draft.may_be_survey = has_names and not (draft.kind or draft.groups)
        written = self._with_gaps(shared) if draft.is_survey else self._written(players, shared)
        groups = self._by_group(written, players)
        draft.lists = list(chain.from_iterable(groups.values()))
        if self._groups and draft.is_survey:
            title = excerpt(self._heading(self._groups[0]) or next(iter(groups)))
            warn(f"the {self._column_word} {title} was skipped: with scores there are no groups")
        elif self._groups:
            draft.groups = [
                Group(title, [each.owner for each in lists], lists[-1].place)
                for title, lists in groups.items()
            ]

    def _may_be_header_or_list(self, row: Row, players: Vocabulary) -> bool:
        """Whether a row such as 0,1,2 could be the list of a player whom nobody mentions."""
        owner, *cells = row.cells[self._column :]
        are_players = any(cells) and all(map(players.understands, filter(None, cells)))
        return are_players and owner not in self._mentioned and counts_up([owner, *cells])

    def _skip(self, row: Row, players: Vocabulary) -> None:
        cells = [*filter(None, row.cells)]
        text = " ".join(cells)
        if self._draft.is_survey and not self._header:
            warn(f"{excerpt(text)} was skipped; if it is a player, add a header", row.line)
            return
        if row is self._header:  # a heading may be a number, or have a name among its words
            roles = {classify(cell, players) for cell in cells if not cell[0].isdigit()}
            roles -= {Role.REMARK}
        else:
            roles = {classify(cell, players) for cell in cells}
        skip(row.line, text, max(roles, default=Role.TITLE))

    def _by_group(self, written: Sequence[Written], players: Vocabulary) -> dict[str, list[Listed]]:
        groups: dict[str, list[Listed]] = {}
        for row, title, tiers in zip(self._rows, self._group_titles(), written, strict=True):
            if not (owner := row.cells[self._column]):
                cause = f"a {self._row_word} of the table names no player; a remark starts with #"
                raise InputError(cause, row.line)
            groups.setdefault(title, []).append(Listed(owner, tiers, row.line))
        may_share_numbers = len(groups) == 3 and all(map(str.isdigit, players.names))
        if 2 * len(players.numbers) <= len(self._rows) and not may_share_numbers:
            advice = "give each one, with a cell for each choice"
            cause = f"players have several {self._row_word}s here; {advice}"
            raise InputError(cause, self._rows[0].line)
        return groups

    def _with_gaps(self, shared: str | None) -> Sequence[Written]:
        """The list of each row, in which a choice that was left out keeps its place."""
        if shared:
            raise headings.unclear(shared)
        columns = [c for c in self._tiers if any(self._values(c))]
        rows = ((row.cells, self._list_of(row)) for row in self._rows)
        return [Cells([x[c] if x[c] in kept else "" for c in columns], None) for x, kept in rows]

    def _written(self, players: Vocabulary, shared: str | None) -> Sequence[Written]:
        """The list of each row.

        A single column holds whole lists. If it could also be the first tier, its cells are put
        in brackets, so that one with several entries is refused as having two readings.
        """
        lists = list(map(self._list_of, self._rows))
        if len(self._tiers) != 1:
            return [Cells(cells, shared) for cells in lists]
        texts = [spell(text) if text in players.numbers else text for text in map("".join, lists)]
        heading = self._heading(self._tiers[0])
        is_short = self._draft.unlisted is not None
        # pandas heads both a first column and a series of lists with 0.
        may_be_tier = is_short if heading in ("", "0") else headings.FIRST_TIER.fullmatch(heading)
        if may_be_tier and not any(">" in text for text in texts):
            return [Typed(text if is_enclosed(text) else f"({text})", True) for text in texts]
        return Typed.all_of(texts)

    def _settle_the_tiers(self) -> tuple[str | None, set[str]]:
        """Order the columns of choices. Return `Order.shared`, and the headings warned of."""
        line = (self._header or self._rows[0]).line
        self._remarks += filter(self._has_no_players, self._tiers)
        self._tiers = [column for column in self._tiers if column not in self._remarks]
        filled = [column for column in self._tiers if any(row.cells[column] for row in self._rows)]
        header = [[row.cells[column] for column in filled] for row in self._above]
        with located(line=line):
            self._require_choices()
            (order, shared, _), doubts = headings.order_of(
                [*filter(any, header[:-1]), list(map(self._heading, filled))]
            )
        if order != sorted(order):
            self._tiers = [filled[place] for place in order]
        for column in self._remarks:
            title = excerpt(self._heading(column) or next(filter(None, self._values(column))))
            warn(f"the {self._column_word} {title} names no player, and was skipped", line)
        if doubts:
            first = next(filter(self._list_of, self._rows), self._rows[0])
            warn(headings.doubt(doubts, first.cells[self._column], self._list_of(first)), line)
        return shared, set(doubts)

    def _require_choices(self) -> None:
        left = [c for c in self._tiers if c < self._column and not self._is_headed_as_a_choice(c)]
        if wrong := left if self._tiers else self._remarks:
            raise InputError(
                f"the {self._column_word} {excerpt(self._heading(wrong[0]))} holds neither groups "
                "nor choices of players who have a list; remove it. A matrix of values has the "
                "same names on both margins; for other scores call from_utility in Python"
            )
