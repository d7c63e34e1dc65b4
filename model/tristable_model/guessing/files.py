"""Loading a problem, from text or from JSON. The form of a file is told from its content."""

import re
import warnings
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from os import PathLike
from typing import IO, Any, NamedTuple

from tristable_model.errors import (
    InputError,
    InputWarning,
    excerpt,
    located,
    require_choice,
    right_call,
    unknown,
    warn,
)
from tristable_model.formats import strict_json
from tristable_model.formats.files import Source, line_at, read_bytes, source_name
from tristable_model.formats.stored import INSTANCE_KEYS, source_from_json
from tristable_model.formats.strict_json import (
    Json,
    KeyedError,
    is_json,
    keys_as_lines,
    member,
    under,
)
from tristable_model.guessing.charsets import decode, files_in, read_open
from tristable_model.guessing.drafts import SETTINGS, Draft
from tristable_model.guessing.inference import infer_instance
from tristable_model.guessing.lines import lines_of, without_latex
from tristable_model.guessing.mappings import draft_of_mapping
from tristable_model.guessing.sources import number_rows, read_dimacs, read_three_dm
from tristable_model.guessing.tables.search import draft_of_table
from tristable_model.guessing.tables.values import valuations_of_survey, valuations_of_table
from tristable_model.guessing.text import draft_of_text
from tristable_model.guessing.valuations import (
    Valuations,
    are_values,
    valuations_of_json,
    valuations_of_text,
)
from tristable_model.instance import Instance
from tristable_model.questions import Problem
from tristable_model.roster import GENDERS
from tristable_model.sources import Cnf, ThreeDM

_GROUP_HEADER = re.compile(r"^[^\S\n]*+(women|men|dogs|players)[^\S\n]*+:", re.I | re.M)
# A list such as '1: 3 4', or a header such as 'player,1,2'.
_LISTS = re.compile(
    r"^[^#\n]{0,100}?[0-9]\s*[:=]|^[^#\d\n]{0,100}?[,;](?:0[,;]1|1[,;]2)$"
    r'|^"?(?:unlisted|player|name)"?[,;\t]',
    re.M | re.I,
)
_NO_CELLS = re.compile(r"(?![0-9]+[-/.][0-9]+[-/.])[^\t,;|&]+")  # a date's time has a colon too
_TIME = re.compile(r"[^:]*\b[0-9]{1,2}:[0-9]{2}\b")
_JSON_START = re.compile(r'^[^\S\n]*+\{\s*"', re.M)
_VALUATIONS = re.compile(
    r'^[ \t\xa0,;|]*+(?:kind[^\S\n]*+[:=]|"?kind"?(?=[ \t,;|]))[ \t\xa0,;|"]*+valuations'
    r'[ \t\xa0,;|"]*+(?:#.*)?$',
    re.I | re.M,
)
_LIST_SETTING = re.compile(r"^\W?(kind\W+(cyclic|3gsm|3psa)|unlisted)\b", re.I | re.M)
_VALUE_LINE = re.compile(r":[^\S\n]*[^\W\d][^\n\d]{0,40}\d* -?[0-9]+(?:,|$)", re.M)
_TOP = 2**18  # so many characters show the form of a file; a round figure, not tuned
_DIMACS_HEADER = re.compile(r"^[^\S\n]*+p[^\S\n]++cnf\b", re.I | re.M)


class Reading(NamedTuple):
    problem: Problem
    notes: list[str]
    """Sentences that say how the file was understood."""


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
        return _read_survey(text, scores)
    if not is_json(text):
        return _read_valuations(text) or _read_with_advice(text)
    with located(line=1), keys_as_lines(text):
        return _infer(read_problem(_unwrap_instance(strict_json.parse_object(text))))


def _infer(found: Draft | Valuations | ThreeDM | Cnf) -> Reading:
    if isinstance(found, Valuations):
        note = f"{found.form}: valuations. Higher is better, and what is left out is 0."
        return Reading(found.instance(), [note])
    if not isinstance(found, Draft):
        return Reading(found, [])
    try:
        return Reading(infer_instance(found), found.notes)
    except InputError as error:
        if found.may_be_survey:
            error.cause += (
                "; or, if each just names some others, give the choices values with "
                "--scores 5,4,3,2,1 (in Python, scores=)"
            )
        raise


def _read_survey(text: str, scores: Sequence[int]) -> Reading:
    text = _VALUATIONS.sub("", text)
    is_other = is_json(text) or _GROUP_HEADER.search(text) or valuations_of_table(text, False)
    if is_other or not (survey := valuations_of_survey(text, scores)):
        raise InputError("scores need a table in which each player names some others, best first")
    return _infer(survey)


def _read_valuations(text: str) -> Reading | None:
    """Read valuations that are declared, or a table of them that is not also one of lists."""
    if _VALUATIONS.search(text):
        rest = _VALUATIONS.sub("", text)
        table = None if _ends_labelled(rest) else valuations_of_table(rest, is_declared=True)
        return _infer(table or valuations_of_text(lines_of(_VALUATIONS.sub("kind:", text))))
    top = text[:_TOP].rpartition("\n")[0] if len(text) > _TOP else text
    if (
        _ends_labelled(top)
        or _DIMACS_HEADER.search(top)
        or not valuations_of_table(top, is_declared=False)
    ):
        return None
    if not (table := valuations_of_table(text, is_declared=False)):
        return None
    if not _succeeds(lambda: _read_text(text)):
        return None if _LIST_SETTING.search(top) else _infer(table)
    if _succeeds(table.instance):
        warn("this table was read as lists; to read it as values, add the row 'kind,valuations'")
    return None


def _ends_labelled(text: str) -> bool:
    return any(line.label for line in lines_of(text)[-1:])


def _succeeds(reading: Callable[[], object]) -> bool:
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=InputWarning):
        reading()
        return True
    return False


def _read_with_advice(text: str) -> Reading:
    try:
        return _read_text(text)
    except InputError as error:
        if len(_VALUE_LINE.findall(text[:_TOP])) > 1:
            error.cause += "; if these are values, add the line 'kind: valuations'"
        raise


def _read_text(text: str) -> Reading:
    if header := _GROUP_HEADER.search(text):
        return _infer(draft_of_text(lines_of(without_latex(text, header.start()))))
    if _DIMACS_HEADER.search(text):
        return _infer(read_dimacs(text))
    widths = [len(row) for _, row in islice(number_rows(text), 8)]
    if not widths:
        return _infer(_read_lists(text))
    try:
        return _infer(read_three_dm(text))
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


def read_problem(document: Json) -> Draft | Valuations | ThreeDM | Cnf:
    document = _lower_keys(_in_full(document))
    if "format" in document:
        strict_json.require_format(document)
    kind = _read_choice(document, "kind", (*SETTINGS["kind"], "valuations", "3dm", "cnf"))
    if kind == "valuations":
        return valuations_of_json(document)
    if kind in ("3dm", "cnf"):
        return source_from_json(document, kind)
    if "groups" not in document and all(gender in document for gender in GENDERS):
        document["groups"] = {gender: document.pop(gender) for gender in GENDERS}
    for key in INSTANCE_KEYS:  # other keys may be notes, but not near misses of a missing one
        if key not in document and (near := get_close_matches(key, document, 1, cutoff=0.8)):
            raise KeyedError(unknown("key", near[0], [key]).cause, near[0])
    preferences = member(document, "preferences", dict)
    strict_json.warn_of_unknown_keys(document, INSTANCE_KEYS)
    unlisted = _read_choice(document, "unlisted", SETTINGS["unlisted"])
    return draft_of_mapping(preferences, document.get("groups"), kind, unlisted)


def _read_choice(document: Json, key: str, choices: tuple[str, ...]) -> Any:
    if document.get(key) is None:
        return None
    value = member(document, key, str).casefold()
    with under(key):
        require_choice(key, value, choices)
    return value


def _in_full(document: Json) -> Json:
    """Turn a plain dictionary of lists into the full form, keeping its other keys."""
    folded = {key.casefold(): value for key, value in document.items()}
    if are_values(document):
        return {"kind": "valuations", "values": document}
    if isinstance(values := folded.get("values"), dict) and are_values(values):
        return document if "kind" in folded else document | {"kind": "valuations"}
    if (
        isinstance(folded.get("preferences"), dict)
        or isinstance(folded.get("format"), str)
        or str(folded.get("kind")).casefold() in ("valuations", "3dm", "cnf")
    ):
        return document
    if "families" in folded:
        raise KeyedError("these are the families of a marriage, not an instance", "families")
    if not document:
        raise InputError("the JSON object is empty")
    beside = ["groups"]
    if all(isinstance(folded.get(each), list) for each in GENDERS):
        beside += GENDERS
    has_nested = any(isinstance(folded[key], list | dict) for key in folded.keys() - beside)

    def is_a_list(key: str, value: object) -> bool:
        if key in beside or (key in INSTANCE_KEYS and isinstance(value, str)):
            return False
        return not has_nested or isinstance(value, list | dict)

    lists = {key: value for key, value in document.items() if is_a_list(key.casefold(), value)}
    return {key: document[key] for key in document if key not in lists} | {"preferences": lists}


def _lower_keys(document: Json) -> Json:
    folded: Json = {}
    for key, value in document.items():
        if key.casefold() in folded:
            raise KeyedError(f"the JSON key {excerpt(key)} is repeated", key)
        folded[key.casefold()] = value
    return folded


def _unwrap_instance(document: Json) -> Json:
    """The instance within a witness or an answer. Any other document is returned as it is."""
    if document.get("kind") == "witness" and "instance" not in document:
        raise InputError("this witness holds no instance; replay and show take it")
    if isinstance(document.get("instance", []), list):  # absent, or the list of a player
        return document
    if "format" in document:
        strict_json.require_format(document)
    warn_of_other_keys(document, ("format", "instance", "families"))
    return member(document, "instance", dict)


def warn_of_other_keys(document: Json, known: Collection[str]) -> None:
    is_ours = "status" in document or document.get("kind") == "witness"
    strict_json.warn_of_unknown_keys(document, strict_json.OUTPUT_KEYS if is_ours else known)
