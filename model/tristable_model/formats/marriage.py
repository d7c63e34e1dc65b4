"""Marriage files: one family a line, or any JSON object with `families`."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from tristable_model.arrays import as_triples
from tristable_model.errors import InputError, excerpt, located
from tristable_model.formats.decoding import numbered_lines, whole_number
from tristable_model.formats.strict_json import (
    is_json,
    keys_as_lines,
    parse_object,
    require_format,
    rows,
    under,
)
from tristable_model.formats.three_dm import number_rows
from tristable_model.formats.words import names_only, raw_words, spell, words
from tristable_model.instance import Instance
from tristable_model.matching import ThreeDM, checked_edge
from tristable_model.questions import Solution, Solvable, checked_solution
from tristable_model.stability import require_acceptable

_EMPTY_ANSWER = re.compile(r"# (none|unknown):")


def read_marriage(text: str, problem: Solvable) -> Solution:
    if is_json(text):
        with keys_as_lines(text), under("families"):
            document = parse_object(text)
            if "format" in document:
                require_format(document)
            if document.get("families", ...) is None:
                raise InputError(f"this answer has no families: it is {document.get('status')!r}")
            return checked_solution(problem, rows(document, "families"))
    # The text that solve prints when it has nothing would read as the empty submarriage.
    if (status := _EMPTY_ANSWER.match(text)) and not any(map(raw_words, text.split("\n"))):
        raise InputError(f"this answer has no families: it is {status[1]!r}", 1)
    if isinstance(problem, ThreeDM):
        return problem.matching(_edges(text, problem))
    return checked_solution(problem, _families(text, problem))


def _edges(text: str, problem: ThreeDM) -> Iterator[tuple[int, ...]]:
    if not next(number_rows(text), None):
        for number, line in numbered_lines(text):
            if raw_words(line):
                raise InputError(f"expected an edge, as three numbers, not {excerpt(line)}", number)
    for number, row in number_rows(text):
        with located(line=number):
            yield checked_edge(list(map(whole_number, row)), problem.m)


def _families(text: str, instance: Instance) -> Iterator[list[str]]:
    def is_title(row: tuple[int, str]) -> bool:
        found = [word.strip('"') for word in raw_words(row[1])]
        return len(found) != 3 and not any(word in instance.roster for word in found)

    lines = [row for row in numbered_lines(text) if raw_words(row[1])]
    homes: dict[int, int] = {}
    for number, line in list(dropwhile(is_title, lines)) or lines:
        with located(line=number):
            names = names_only(words(line))
            triple = instance.triple(names)
            require_acceptable(instance, as_triples(triple))
            for player in triple:
                if homes.setdefault(player, number) != number:
                    name = excerpt(instance.names[player])
                    raise InputError(f"{name} already has a family, on line {homes[player]}")
        yield names


def write_marriage(families: Solution) -> str:
    return "".join(" ".join(map(spell, family)) + "\n" for family in families)
