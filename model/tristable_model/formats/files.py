"""Loading and saving. The kind of a file is told from its content."""

import re
from typing import Literal

from tristable_model.cnf import Cnf
from tristable_model.errors import InputError, located, require_choice
from tristable_model.formats.atomic import write_atomically
from tristable_model.formats.decoding import Source, decode, line_at, read_bytes, source_name
from tristable_model.formats.dimacs import read_dimacs, write_dimacs
from tristable_model.formats.json_form import problem_from_json, problem_to_json
from tristable_model.formats.marriage import read_marriage
from tristable_model.formats.strict_json import (
    dump_object,
    is_json,
    keys_as_lines,
    member,
    parse_object,
    require_format,
)
from tristable_model.formats.text import read_instance, write_instance
from tristable_model.formats.three_dm import number_rows, read_three_dm, write_three_dm
from tristable_model.instance import Instance
from tristable_model.matching import ThreeDM
from tristable_model.questions import Problem, Solution, Solvable

_GROUP_HEADER = re.compile(r"^[^\S\n]*+(women|men|dogs|players)[^\S\n]*+:", re.I | re.M)
_JSON_START = re.compile(r"^[^\S\n]*+\{", re.M)
_DIMACS_HEADER = re.compile(r"^[^\S\n]*+p[^\S\n]++cnf\b", re.I | re.M)


def loads(content: bytes | str) -> Problem:
    """Read an instance, a 3DM instance or a CNF formula. Of a witness, read its instance.

    >>> loads("2 1\\n0 1 1")
    ThreeDM(m=2, edges=((0, 1, 1),))
    """
    return _problem_in(decode(content))


def _problem_in(text: str) -> Problem:
    if is_json(text):
        with keys_as_lines(text), located(line=1):
            document = parse_object(text)
            if "instance" not in document:
                return problem_from_json(document)
            if "format" in document:
                require_format(document)
            return problem_from_json(member(document, "instance", dict))
    if _GROUP_HEADER.search(text):
        return read_instance(text)
    if _DIMACS_HEADER.search(text):
        return read_dimacs(text)
    if next(number_rows(text), None):
        return read_three_dm(text)
    if start := _JSON_START.search(text):
        raise InputError(
            "JSON starts here; remove the text around it", line_at(text, start.start())
        )
    raise InputError(
        "no header found: an instance has 'women:', 'men:' and 'dogs:' or 'players:', "
        "a 3DM file a line 'm edges', and a DIMACS file 'p cnf variables clauses'",
        1,
    )


def load(path: Source) -> Problem:
    """`loads` on the content of a file, or of standard input for `-`."""
    with located(file=source_name(path)):
        return _problem_in(decode(read_bytes(path)))


def load_instance(path: Source) -> Instance:
    """`load`, where only an instance with preferences will do."""
    problem = load(path)
    if not isinstance(problem, Instance):
        cause = "this command needs preferences; get them with 'tristable reduce --to 3gsm'"
        raise InputError(cause, file=source_name(path))
    return problem


def load_marriage(path: Source, problem: Solvable) -> Solution:
    """Read the families of a submarriage of an instance, or the edges of a 3DM matching."""
    with located(file=source_name(path)):
        return read_marriage(decode(read_bytes(path)), problem)


def dumps(problem: Problem, format: Literal["text", "json"] = "text") -> str:
    """A problem in the form that `loads` reads back as an equal one."""
    require_choice("the format", format, ("text", "json"))
    if format == "json":
        return dump_object(problem_to_json(problem))
    if isinstance(problem, ThreeDM):
        return write_three_dm(problem)
    return write_dimacs(problem) if isinstance(problem, Cnf) else write_instance(problem)


def save(problem: Problem, path: Source) -> None:
    """Write a problem, whole or not at all: as JSON if the name ends in `.json`, else as text."""
    write_atomically(path, dumps(problem, "json" if str(path).endswith(".json") else "text"))
