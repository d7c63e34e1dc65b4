"""What a reduction starts from: a 3DM instance, or a formula in DIMACS as SATLIB ships it."""

import re
from collections.abc import Iterator
from itertools import dropwhile, takewhile

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, located, require_count
from tristable_model.formats.files import is_whole_number, whole_number
from tristable_model.guessing.lines import Role, numbered_lines, raw_words, skip, worded_lines
from tristable_model.sources import Cnf, ThreeDM, checked_edge

Rows = Iterator[tuple[int, list[str]]]
DIMACS_HEADER = re.compile(r"^[^\S\n]*+p[^\S\n]++cnf\b", re.I | re.M)


def number_rows(text: str) -> Rows:
    """The words of each line, from the first line that holds only numbers."""
    rows = ((number, raw_words(line)) for number, line in worded_lines(text))
    return dropwhile(lambda row: not all(map(is_whole_number, row[1])), rows)


def read_three_dm(text: str) -> ThreeDM:
    """Read a line `m edges`, and then one triple a line, counted from 0."""
    rows = number_rows(text)
    header_line, header = next(rows, (1, []))
    with located(line=header_line):
        if len(header) != 2:
            raise InputError(
                "expected the 3DM header 'm edges' or the DIMACS header 'p cnf variables clauses' "
                f"before {excerpt(' '.join(header))}"
            )
        m, declared = (require_count("a size", whole_number(word)) for word in header)
        limits.require_within(limits.ELEMENTS, m, "elements in a part", "the 3DM instance")
        limits.require_within(limits.EDGES, declared, "edges", "the 3DM instance")
    edges = []
    for number, row in rows:
        with located(line=number):
            edges.append(checked_edge(list(map(whole_number, row)), m))
    if len(edges) != declared:
        cause = f"the header declares {declared:,} edges, but {len(edges):,} follow"
        raise InputError(cause, header_line)
    for number, title in takewhile(lambda row: row[0] < header_line, worded_lines(text)):
        skip(number, title, Role.DATA if len(re.findall("[0-9]+", title)) >= 3 else Role.TITLE)
    return ThreeDM(m, tuple(edges))


def read_dimacs(text: str) -> Cnf:
    """Read a formula. Its clauses may span lines, and `%` ends it."""
    rows = _dimacs_rows(text)
    header_line, variables, declared = _read_header(rows)
    clauses, open_lines = _read_clauses(rows, variables)
    if clauses[declared:] == [()]:  # some SATLIB files end in a spare 0
        clauses.pop()
    if len(clauses) != declared:
        cause = f"the header declares {declared:,} clauses, but {len(clauses):,} follow"
        if open_lines and len(clauses) < declared:
            cause += f"; {len(open_lines):,} lines lack a closing 0, first line {open_lines[0]}"
        raise InputError(cause, header_line)
    return Cnf(variables, tuple(clauses))


def _dimacs_rows(text: str) -> Rows:
    """Yield the words of each line but the comments. One such as `count: 3` gets a warning."""
    for number, line in numbered_lines(text):
        if line[0] not in "cC#":
            yield number, line.split()
        elif line[0] != "#" and line[1:2].isalpha():
            skip(number, line)


def _role_of(row: list[str]) -> Role:
    """As `classify`, with literals in place of players."""
    literals = sum(is_whole_number(word.strip(",;()")) for word in row)
    return Role.DATA if 2 * literals > len(row) else Role.TITLE


def _read_header(rows: Rows) -> tuple[int, int, int]:
    """The header's line, and the numbers of variables and clauses. Text above it is a title."""
    for number, row in rows:
        if [word.casefold() for word in row[:2]] == ["p", "cnf"]:
            break
        if all(map(is_whole_number, row)):
            raise InputError("a clause stands before the header 'p cnf variables clauses'", number)
        skip(number, " ".join(row), _role_of(row))
    else:
        raise InputError("the header 'p cnf variables clauses' is missing", 1)
    with located(line=number):
        if len(row) != 4:
            raise InputError(f"expected 'p cnf variables clauses', not {excerpt(' '.join(row))}")
        variables, clauses = (require_count("a size", whole_number(word)) for word in row[2:])
        limits.require_within(limits.VARIABLES, variables, "variables", "the formula")
        limits.require_within(limits.CLAUSES, clauses, "clauses", "the formula")
    return number, variables, clauses


def _read_clauses(rows: Rows, variables: int) -> tuple[list[tuple[int, ...]], list[int]]:
    """The clauses, and the lines that end within one."""
    clauses, clause, open_lines = [], [], []
    for number, row in rows:
        if row[0] == "%":
            skip(number, " ".join(row[1:]), _role_of(row[1:-1]))
            if late := next((line for line, words in rows if words != ["0"]), None):
                raise InputError("only 0 may follow the '%' that ends the formula", late)
            break
        with located(line=number):
            for literal in map(whole_number, row):
                if abs(literal) > variables:
                    raise InputError(f"variable {abs(literal)} is beyond the {variables} declared")
                if literal:
                    clause.append(literal)
                else:
                    clauses.append(tuple(clause))
                    clause = []
        if clause:
            open_lines.append(number)
    if clause:
        cause = "the last clause lacks its closing 0; is the file cut off?"
        raise InputError(cause, open_lines[-1])
    return clauses, open_lines
