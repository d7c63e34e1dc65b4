"""Loading a problem, from text or from JSON. The form of a file is told from its content."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from os import PathLike
from typing import IO, Any

from tristable_model.errors import InputError, excerpt, located, right_call
from tristable_model.formats.files import Source, line_at, read_bytes, source_name
from tristable_model.formats.strict_json import is_json, keys_as_lines, parse_object
from tristable_model.guessing.charsets import decode, files_in, read_open
from tristable_model.guessing.drafts import Draft, Reading
from tristable_model.guessing.inference import infer_instance
from tristable_model.guessing.lines import lines_of, without_latex
from tristable_model.guessing.objects.documents import read_problem, unwrap_instance
from tristable_model.guessing.sources import DIMACS_HEADER, number_rows, read_dimacs, read_three_dm
from tristable_model.guessing.tables.search import draft_of_table
from tristable_model.guessing.text import GROUP_HEADER, draft_of_text
from tristable_model.guessing.valuations import read_survey, values_or_else
from tristable_model.instance import Instance
from tristable_model.questions import Problem

# A list such as '1: 3 4', or a header such as 'player,1,2'.
_LISTS = re.compile(
    r"^[^#\n]{0,100}?[0-9]\s*[:=]|^[^#\d\n]{0,100}?[,;](?:0[,;]1|1[,;]2)$"
    r'|^"?(?:unlisted|player|name)"?[,;\t]',
    re.M | re.I,
)
_NO_CELLS = re.compile(r"(?![0-9]+[-/.][0-9]+[-/.])[^\t,;|&]+")  # a date's time has a colon too
_TIME = re.compile(r"[^:]*\b[0-9]{1,2}:[0-9]{2}\b")
_JSON_START = re.compile(r'^[^\S\n]*+\{\s*"', re.M)


def loads(
    content: bytes | str, *, encoding: str | None = None, scores: Sequence[int] | None = None
) -> Problem:
    """Read an instance, a 3DM instance or a CNF formula. Of a witness, read its instance.

    `encoding` is that of bytes which have no byte order mark. With `scores`, a table in which each
    player names some others is read as valuations: a first choice gets the first score, and so on.

    >>> loads("2 1\\n0 1 1")
    ThreeDM(m=2, edges=((0, 1, 1),))
    """
    if isinstance(content, bytearray | memoryview):
        content = bytes(content)
    if not isinstance(content, bytes | str):
        raise InputError(f"loads takes text or bytes, not {excerpt(content)}{right_call(content)}")
    with files_in(encoding):
        return read(decode(content), scores).problem


def load(
    path: Source | IO[Any], *, encoding: str | None = None, scores: Sequence[int] | None = None
) -> Problem:
    """Read a file as `loads` reads text. Give its path, an open file, or `-` for standard input."""
    if not isinstance(path, str | PathLike) and hasattr(path, "read"):
        name = getattr(path, "name", None)
        with files_in(encoding), located(file=name if isinstance(name, str) else None):
            return read(decode(read_open(path)), scores).problem
    if not isinstance(path, str | PathLike) or set(str(path)) & {"\n", "\0"}:
        raise InputError(
            f"load takes a path or an open file, not {excerpt(path)}{right_call(path)}"
        )
    with files_in(encoding), located(file=source_name(path)):
        return read(decode(read_bytes(path)), scores).problem


def read(text: str, scores: Sequence[int] | None = None) -> Reading:
    if scores is not None:
        return read_survey(text, scores)
    if not is_json(text):
        return values_or_else(lambda: _read_text(text), text)
    with located(line=1), keys_as_lines(text):
        found = read_problem(unwrap_instance(parse_object(text)))
        return _infer(found) if isinstance(found, Draft) else found


def _infer(draft: Draft) -> Reading:
    try:
        return Reading(infer_instance(draft), draft.notes)
    except InputError as error:
        if draft.may_be_survey:
            error.cause += (
                "; or, if each just names some others, give the choices values with "
                "--scores 5,4,3,2,1 (in Python, scores=)"
            )
        raise


def _read_text(text: str) -> Reading:
    if header := GROUP_HEADER.search(text):
        return _infer(draft_of_text(lines_of(without_latex(text, header.start()))))
    if DIMACS_HEADER.search(text):
        return Reading(read_dimacs(text), [])
    widths = [len(row) for _, row in islice(number_rows(text), 8)]
    if not widths:
        return _infer(_read_lists(text))
    try:
        return Reading(read_three_dm(text), [])
    except InputError:
        # Players may be numbers too, but rows of three are more likely edges.
        if widths[0] <= 3 and set(widths[1:]) <= {3} and not _LISTS.search(text):
            with suppress(InputError):
                return _infer(_read_lists(text))
            raise
    return _infer(_read_lists(text))


def _read_lists(text: str) -> Draft:
    """Read lists that have no keyword line of a group: as a table, unless most have a label."""
    if start := _JSON_START.search(text):
        cause = "JSON starts here; remove the text around it"
        raise InputError(cause, line_at(text, start.start()))
    text = without_latex(text)
    lines = lines_of(text)
    labelled = sum(bool(_NO_CELLS.fullmatch(line.label)) for line in lines)
    starts_with_times = bool(lines) and not lines[0].label and _TIME.match(lines[-1].text)
    if (2 * labelled <= len(lines) or starts_with_times) and (draft := draft_of_table(text)):
        return draft
    if labelled >= 3 and (draft := draft_of_text(lines)).lists:
        return draft
    if len(lines) == 1 and len(text) < 1000 and re.search(r"\w\.[a-z]{3,4}$", text):
        raise InputError(f"{excerpt(text)} looks like the name of a file{right_call(text)}", 1)
    raise InputError(
        "no lists found: an instance has lines such as 'a1: b2 > b1', or a table with each "
        "player's choices by name (for values, see --scores, or from_utility in Python); a 3DM "
        "file has a line 'm edges', and a DIMACS file 'p cnf variables clauses'",
        1,
    )


def load_instance(path: Source, *, scores: Sequence[int] | None = None) -> Instance:
    """Read a file that must hold an instance with preferences."""
    problem = load(path, scores=scores)
    if not isinstance(problem, Instance):
        cause = "this command needs preferences; get them with 'tristable reduce --to 3gsm'"
        raise InputError(cause, file=source_name(path))
    return problem
