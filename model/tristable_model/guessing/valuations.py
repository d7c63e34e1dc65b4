"""Valuations as text: telling them from lists, and reading a line for each player."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby

from tristable_model.errors import InputError, InputWarning, excerpt, located, warn
from tristable_model.formats.strict_json import is_json
from tristable_model.guessing.drafts import NUMBER, Given, Reading, read_values
from tristable_model.guessing.lines import Line, Role, classify, lines_of, skip
from tristable_model.guessing.sources import DIMACS_HEADER
from tristable_model.guessing.tables.values import find_values, read_choices
from tristable_model.guessing.text import GROUP_HEADER, read_group
from tristable_model.guessing.vocabulary import TOKEN, Vocabulary, unquote
from tristable_model.words import canonical_name

_DECLARATION = re.compile(
    r'^[ \t\xa0,;|]*+(?:kind[^\S\n]*+[:=]|"?kind"?(?=[ \t,;|]))[ \t\xa0,;|"]*+valuations'
    r'[ \t\xa0,;|"]*+(?:#.*)?$',
    re.I | re.M,
)
_LIST_SETTING = re.compile(r"^\W?(kind\W+(cyclic|3gsm|3psa)|unlisted)\b", re.I | re.M)
_VALUE_LINE = re.compile(r":[^\S\n]*[^\W\d][^\n\d]{0,40}\d* -?[0-9]+(?:,|$)", re.M)
_TOP = 2**18  # so many characters show the form of a file; a round figure, not tuned


def read_survey(text: str, scores: Sequence[int]) -> Reading:
    text = _DECLARATION.sub("", text)
    is_other = is_json(text) or GROUP_HEADER.search(text) or find_values(text)
    if is_other or not (reading := read_choices(text, scores)):
        raise InputError("scores need a table in which each player names some others, best first")
    return reading


def values_or_else(read_lists: Callable[[], Reading], text: str) -> Reading:
    """Read valuations if the text declares them, or is a table of them and not also of lists."""
    if _DECLARATION.search(text):
        rest = _DECLARATION.sub("", text)
        read_table = None if _ends_labelled(rest) else find_values(rest, is_declared=True)
        return read_table() if read_table else _read_lines(_DECLARATION.sub("kind:", text))
    top = text[:_TOP].rpartition("\n")[0] if len(text) > _TOP else text
    may_be_table = not _ends_labelled(top) and not DIMACS_HEADER.search(top) and find_values(top)
    if may_be_table and (read_table := find_values(text)):
        are_lists = _succeeds(read_lists)
        if not are_lists and not _LIST_SETTING.search(top):
            return read_table()
        if are_lists and _succeeds(read_table):
            advice = "to read it as values, add the row 'kind,valuations'"
            warn(f"this table was read as lists; {advice}")
    try:
        return read_lists()
    except InputError as error:
        if len(_VALUE_LINE.findall(text[:_TOP])) > 1:
            error.cause += "; if these are values, add the line 'kind: valuations'"
        raise


def _ends_labelled(text: str) -> bool:
    return any(line.label for line in lines_of(text)[-1:])


def _succeeds(reading: Callable[[], object]) -> bool:
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
        reading()
        return True
    return False


def _read_lines(text: str) -> Reading:
    """Read lines such as `Ann: Bob 3, Cy 1`. What stands above `kind` may be a title."""
    lines = lines_of(text)
    names = Vocabulary(dict.fromkeys(x.label for x in lines if x.label and not x.keyword))
    top = next((line.number for line in lines[:-1] if line.keyword == "kind"), 0)
    settings: dict[str, Line] = {}
    rows: list[Given] = []
    for line in lines:
        is_title = line.number < top and classify(line.body, names) is Role.TITLE
        with located(line=line.number):
            if line.keyword in ("kind", "players") and line.keyword not in settings:
                settings[line.keyword] = line
            elif line.keyword:
                raise InputError(f"valuations cannot have this '{line.keyword}:' line")
            elif is_title or (names.names and not line.label and not rows):
                skip(line.number, line.text, classify(line.text, names))
            elif line.label:
                rows.append(Given(line.label, _entries(line.body, names), line.number))
            else:
                example = "'Ann: Bob 3, Cy 1'"
                raise InputError(f"expected values as in {example}, not {excerpt(line.text)}")
    named = Vocabulary({*names.names, *(str(other) for row in rows for other, _ in row.values)})
    players = read_group(settings["players"], named).names if "players" in settings else ()
    return read_values("A line for each player", rows, players)


def _entries(text: str, names: Vocabulary) -> list[tuple[str, str]]:
    """Split a line into names with their values. Without commas, each name is one word."""
    tokens = (word for word in TOKEN.findall(text.rstrip(".")) if word not in ("(", ")", ":", "="))
    runs = groupby(tokens, lambda word: word in (",", ";"))
    entries: list[tuple[str, str]] = []
    for words in (list(run) for is_comma, run in runs if not is_comma):
        name, value = " ".join(map(unquote, words[:-1])), words[-1]
        if not name or not re.search("[0-9]", value):
            raise InputError(f"expected a name and a whole number, not {excerpt(' '.join(words))}")
        if name not in names.numbers and any(map(NUMBER.fullmatch, words[1:-2])):
            for start in range(0, len(words), 2):
                entries += _entries(" ".join(words[start : start + 2]), names)
        else:
            entries.append((canonical_name(name), value))
    return entries
