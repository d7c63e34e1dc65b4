"""Marriages and 3DM matchings: a family to a line or to a bracket, or JSON."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from tristable_model.arrays import as_triples
from tristable_model.errors import InputError, excerpt, located, warn
from tristable_model.formats import strict_json
from tristable_model.formats.files import Source, line_at, read_bytes, source_name, whole_number
from tristable_model.formats.strict_json import is_json, keys_as_lines, under
from tristable_model.formats.writers import as_cell
from tristable_model.guessing.charsets import decode
from tristable_model.guessing.lines import Role, classify, skip, worded_lines
from tristable_model.guessing.lists import names_and_gaps, without_stop
from tristable_model.guessing.objects.documents import warn_of_other_keys
from tristable_model.guessing.tables.cells import columns_of, split_rows, tidy_cell
from tristable_model.guessing.vocabulary import Sign, Vocabulary, pieces_of
from tristable_model.questions import Solution, Solvable, checked_solution, full_size
from tristable_model.sources import ThreeDM, checked_edge
from tristable_model.stability import require_acceptable
from tristable_model.words import QUOTED, spelt

_EMPTY_ANSWER = re.compile(r"# (none|unknown):")
_COUNT = re.compile(r"# (?:found:|optimal:.*, in) [0-9,]+ (?:stable|matching)")
_RULE = re.compile(r"sep=.|\|[-:| ]*--[-:| ]*")  # Excel's hint, or under a header in Markdown
_MARRIAGE_NAME = re.compile(
    r"\$?(?:(?:\\mu|μ|M|marriage|matching|families)\S{0,4}?\s*[=:]+|[A-Z][\d_{}'*]*\s*:?=)\s*", re.I
)
_SET_OF_NAMES = re.compile(rf"\s*\{{\s*(?:{QUOTED}\s*,|[^\s\"':}}]+[^:]*$)")
_ROW_NUMBER = re.compile(r'(?:family\s*)?[("]?([0-9]{1,9})[.):"]*[\s,;]+', re.I)
_MEMBER = re.compile(r"member [123]|woman|man|dog", re.I)
_TEAMS_HEADER = re.compile(
    r'^(?![^\S\n]*#|```)[^\n]{0,200}?(?P<first>(?P<member>member [123])|\bwoman)[" ]*+'
    r'(?P<delimiter>[,;\t|])[" ]*+(?:member [123]|man\b)',
    re.I | re.M,
)
_HEADING = re.compile(r"(?:wom[ae]n|m[ae]n|dogs?|players?|members?|family)[_0-9]*", re.I)

Numbered = tuple[int, str]


def load_marriage(path: Source, problem: Solvable) -> Solution:
    """Read the families of a submarriage of an instance, or the edges of a 3DM matching."""
    with located(file=source_name(path)):
        names = () if isinstance(problem, ThreeDM) else problem.names
        return read_marriage(decode(read_bytes(path), names), problem)


def read_marriage(text: str, problem: Solvable) -> Solution:
    with keys_as_lines(text):
        if (families := _json_families(text)) is not None:
            with under("families"):
                return checked_solution(problem, families)
    if not isinstance(problem, ThreeDM):
        text = _teams_as_text(text, problem.names)
    vocabulary = _vocabulary(problem, text)
    lines = [
        (number, _without_name(line, vocabulary))
        for number, line in worded_lines(text)
        if not _RULE.fullmatch(line)
    ]
    if not lines:
        _refuse_other_answers(text)
    titles = _titles(lines, vocabulary, full_size(problem))
    lines = _without_numbers(lines[len(titles) :], vocabulary)
    if titles:
        lines = _without_remarks(lines, vocabulary)
    solution = checked_solution(problem, list(_check(_families(lines, vocabulary), problem)))
    for number, line in titles:
        _skip_title(number, line, vocabulary, len(solution), problem)
    return solution


def _teams_as_text(text: str, players: Sequence[str]) -> str:
    """Restate a table like that of `marriage_csv` as a family to a line, each on its old line."""
    match = _TEAMS_HEADER.search(text)
    if not match or (match["first"] in players and text.count(match["first"]) == 1):
        return text  # in the second case it is a family
    lines, top = text.split("\n"), line_at(text, match.start())
    (_, header), *rows = split_rows(enumerate(lines[top - 1 :], top), match["delimiter"], str)
    skipped = [c for c, heading in enumerate(header) if not _MEMBER.fullmatch(heading.strip())]
    names = {name: name for name in players} | {as_cell(name): name for name in players}

    def members(cells: Sequence[str]) -> list[str]:
        kept = (cell for c, cell in enumerate(cells) if cell.strip() and c not in skipped)
        return [names.get(cell) or names.get(tidy_cell(cell), cell) for cell in kept]

    teams = {number: members(cells) for number, cells in rows}
    are_plain = all(len(team) in (1, 3) and names.keys() >= {*team} for team in teams.values())
    if not match["member"] and teams and (len(header) > 3 or not are_plain):
        return text  # tables of women, men and dogs have other forms too
    _require_true_singles(teams, players)
    for heading in (header[c] for c in skipped if header[c].strip()):
        warn(f"the column {excerpt(heading)} was skipped", top)
    lines[top - 1] = ""
    for number, team in teams.items():
        lines[number - 1] = spelt(team) if len(team) > 1 else ""
    return "\n".join(lines)


def _require_true_singles(teams: dict[int, list[str]], players: Sequence[str]) -> None:
    """A row with one name is a single, who must be a player that no earlier row has."""
    free = set(players)
    for number, team in teams.items():
        if len(team) == 1 and team[0] not in free:
            raise InputError(f"the single {excerpt(team[0])} is no player, or has a family", number)
        free.difference_update(team)


def read_family(text: str, problem: Solvable) -> tuple[Any, ...]:
    """Read one family or edge, written as in a file. Only its names are checked."""
    vocabulary = _vocabulary(problem, text)
    names = [vocabulary.names[word] for word in vocabulary.read(text) if word >= 0]
    return tuple(map(whole_number, names) if isinstance(problem, ThreeDM) else names)


def _json_families(text: str) -> list[Any] | None:
    """The families of a marriage, or None if the text is not JSON."""
    if text.lstrip().startswith("["):
        with suppress(InputError):  # then it may be a list as Python prints it
            listed = strict_json.parse_object(f'{{"families": {text}}}')["families"]
            if all(isinstance(each, list | dict) for each in listed):
                return [list(each.values()) if isinstance(each, dict) else each for each in listed]
    if not is_json(text) or _SET_OF_NAMES.match(text):
        return None
    document = strict_json.parse_object(text)
    if "format" in document:
        strict_json.require_format(document)
    if document.get("families", ...) is None:
        raise InputError(f"this answer has no families: it is {document.get('status')!r}", 1)
    families = strict_json.rows(document, "families")
    size = ["size"] if document.get("size") == len(families) else []
    warn_of_other_keys(document, ["format", "families", "singles", *size])
    return families


def _refuse_other_answers(text: str) -> None:
    """The text that solve prints when it has no families would read as the empty submarriage."""
    if status := _EMPTY_ANSWER.match(text):
        raise InputError(f"this answer has no families: it is {status[1]!r}", 1)
    if _COUNT.match(text):
        raise InputError("this answer has no families: it is a count", 1)


def _vocabulary(problem: Solvable, text: str) -> Vocabulary:
    if isinstance(problem, ThreeDM):
        return Vocabulary(set(re.findall("(?<![0-9])[-+−]?[0-9]+", text)), run=1)
    return Vocabulary(problem.names, run=3)


def _without_name(line: str, vocabulary: Vocabulary) -> str:
    """Remove the `M =` from `M = {...}`, unless M is a player."""
    name = _MARRIAGE_NAME.match(line)
    if not name or classify(name[0], vocabulary) is not Role.TITLE:
        return line
    if (rest := line[name.end() :]).isdigit():  # as in the title 'm = 3'
        return line
    return rest if not pieces_of(rest) or classify(rest, vocabulary) is Role.DATA else line


def _titles(lines: list[Numbered], vocabulary: Vocabulary, full: int) -> list[Numbered]:
    """The lines at the top that are mostly not about players, or head a table's columns."""

    def is_title(line: Numbered) -> bool:
        return bool(pieces_of(line[1])) and classify(line[1], vocabulary) is not Role.DATA

    found = list(takewhile(is_title, lines))
    first, *others = lines[len(found) :] or [(0, "")]
    if re.fullmatch(r"[,;\t]?0[,;\t]1[,;\t]2", first[1]):  # as pandas heads them
        is_family = "0" in vocabulary.numbers and first[1][0] == "0" and len(others) != full
        if not is_family:
            found.append(first)
    return found


def _is_header(line: str) -> bool:
    words = pieces_of(line)
    return words == ["0", "1", "2"] or (len(words) > 2 and all(map(_HEADING.fullmatch, words)))


def _without_numbers(lines: list[Numbered], vocabulary: Vocabulary) -> list[Numbered]:
    """Remove the row numbers, if every line has one before its three names."""
    counters = [match for _, line in lines if (match := _ROW_NUMBER.match(line))]
    if len({match[1] for match in counters}) == len(lines):
        rest = [(n, line[match.end() :]) for (n, line), match in zip(lines, counters, strict=True)]
        with suppress(InputError):
            if all(sum(word >= 0 for word in vocabulary.read(line)) == 3 for _, line in rest):
                return rest
    return lines


def _without_remarks(lines: list[Numbered], vocabulary: Vocabulary) -> list[Numbered]:
    """Remove a table's columns that name no player, with a warning, if three columns do."""
    delimiter = lines and re.search("[\t;,]", lines[0][1])
    if not delimiter:
        return lines
    rows = split_rows(lines, delimiter[0], str.strip)
    columns = columns_of(rows)
    players = [each for each in columns if all(map(vocabulary.numbers.__contains__, each))]
    others = [" ".join(each).strip() for each in columns if each not in players]
    if len(players) != 3 or {classify(each, vocabulary) for each in others} != {Role.TITLE}:
        return lines
    warn(f"a column that names no player was skipped: {excerpt(others[0])}", lines[0][0])
    families = zip(rows, *players, strict=True)
    return [(row.line, spelt(family)) for row, *family in families]


def _families(lines: list[Numbered], vocabulary: Vocabulary) -> Iterator[tuple[int, list[str]]]:
    """Yield each three names with their line. Only within brackets may they span lines."""
    words: list[int] = []
    for number, line in lines:
        with located(line=number):
            words += without_stop(vocabulary.read(line))
            players = [word for word in words if word >= 0]
            is_open = words.count(Sign.OPEN) > words.count(Sign.CLOSE)
            if len(players) % 3 and is_open and number < lines[-1][0]:
                continue
            _require_threes(words, players, vocabulary)
        names = [vocabulary.names[player] for player in players]
        words = []
        yield from ((number, names[start : start + 3]) for start in range(0, len(names), 3))


def _require_threes(words: list[int], players: list[int], vocabulary: Vocabulary) -> None:
    if stray := {Sign.BETTER, Sign.TIE, Sign.REST, Sign.STOP}.intersection(words):
        raise InputError(f"expected names only, but found {vocabulary.spelt([min(stray)])!r}")
    if len(players) == 3:
        return
    gaps = names_and_gaps([word for word in words if word != Sign.COLON])[1]
    for start in range(0, len(players), 3):
        inner = set(gaps[start + 1 : start + 3])
        if start + 3 > len(players) or len(inner) > 1 or any(g.dip or g.change for g in inner):
            near = excerpt(vocabulary.spelt(players[start : start + 4]))
            raise InputError(f"a family is three names, in one line or one bracket; see {near}")


def _check(families: Iterator[tuple[int, list[str]]], problem: Solvable) -> Iterator[Any]:
    homes: dict[int, int] = {}
    for number, names in families:
        with located(line=number):
            if isinstance(problem, ThreeDM):
                yield checked_edge(list(map(whole_number, names)), problem.m)
                continue
            triple = problem.triple(names)
            require_acceptable(problem, as_triples(triple))
            for player in triple:
                if player in homes:
                    name = excerpt(problem.names[player])
                    raise InputError(f"{name} already has a family, on line {homes[player]}")
                homes[player] = number
        yield names


def _skip_title(
    number: int, line: str, vocabulary: Vocabulary, size: int, problem: Solvable
) -> None:
    """Skip a line above the families, unless some are missing and it may be a misspelt one."""
    if size and _is_header(line):
        return
    role, has_edges = classify(line, vocabulary), isinstance(problem, ThreeDM)
    if size == full_size(problem) or (has_edges and size and role is Role.TITLE):
        skip(number, line, role)
        return
    cause = (
        f"{excerpt(line)} is no {'edge of three numbers' if has_edges else 'family'}, and without "
        f"it there are {size} of {full_size(problem)}; if it is a title, start it with #"
    )
    try:
        vocabulary.read(line)
    except InputError as error:
        cause += f"; otherwise: {error.cause}"
    raise InputError(cause, number)
