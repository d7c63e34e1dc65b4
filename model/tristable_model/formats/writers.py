"""Writing problems and marriages, as text or as JSON."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import Literal

import numpy as np

from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, require_choice, right_call
from tristable_model.formats.files import Source, require_path, write_atomically
from tristable_model.formats.strict_json import FORMAT, Json, dump_object
from tristable_model.instance import Instance
from tristable_model.questions.problems import Problem, Solution, singles_in
from tristable_model.roster import GENDERS
from tristable_model.sources import Cnf, ThreeDM
from tristable_model.words import spell, spelt

# A spreadsheet computes what starts with a sign, and converts numbers, truth values and dates.
_NOT_TEXT = re.compile(
    r"(?![1-9][0-9]{0,8}\Z)[\W\d]|(true|false)\Z"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d",
    re.I,
)


def dumps(problem: Problem, format: Literal["text", "json"] = "text") -> str:
    """Write a problem as text or JSON, which `loads` reads back as an equal problem."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected an instance to write, not {excerpt(problem)}{right_call(problem)}"
        )
    require_choice("the format", format, ("text", "json"))
    if format == "json":
        return dump_object(problem_to_json(problem))
    if isinstance(problem, ThreeDM):
        return f"{problem.m} {len(problem.edges)}\n" + _write_rows(problem.edges)
    if isinstance(problem, Cnf):
        clauses = _write_rows((*clause, 0) for clause in problem.clauses)
        return f"p cnf {problem.variables} {len(problem.clauses)}\n" + clauses
    return _write_instance(problem)


def save(problem: Problem, path: Source) -> None:
    """Write a problem, whole or not at all: as JSON if the name ends in `.json`, else as text."""
    if isinstance(path, Problem):
        raise InputError("the problem comes first, as in save(problem, path)")
    advice = "; for an open file, write dumps(problem)" if hasattr(path, "write") else ""
    require_path(path, "save", advice)
    write_atomically(path, dumps(problem, "json" if str(path).endswith(".json") else "text"))


def write_marriage(families: Solution) -> str:
    return "".join(spelt(family) + "\n" for family in families)


def marriage_csv(instance: Instance, families: Solution) -> str:
    """A table with a header, a family to a row, and then each single in a row."""
    members = ("member 1", "member 2", "member 3")
    header = ("woman", "man", "dog") if instance.roster.gendered else members
    singles = [(name, "", "") for name in singles_in(instance, families) or ()]
    rows = ([as_cell(str(name)) for name in row] for row in [*families, *singles])
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([header, *rows])
    return table.getvalue()


def as_cell(name: str) -> str:
    """A name as a spreadsheet keeps it: after an apostrophe, if it would not pass for text."""
    shown = name if name.isprintable() else spell(name)
    return "'" + shown if _NOT_TEXT.match(shown) else shown


def _write_rows(rows: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _write_instance(instance: Instance) -> str:
    names = list(map(spell, instance.names))
    if (values := instance.valuations) is not None:
        rows = (", ".join(f"{spell(x)} {v}" for x, v in row.items()) for row in values.values())
        lines = [f"{name}: {row}".rstrip() for name, row in zip(names, rows, strict=True)]
        return "\n".join(["kind: valuations", " ".join(["players:", *names]), *lines, ""])
    group_titles = GENDERS if instance.roster.gendered else ("players",)
    lines = [
        " ".join([f"{title}:", *(names[player] for player in group)])
        for title, group in zip(group_titles, instance.roster.groups.tolist(), strict=True)
    ]
    if instance.kind == "cyclic" and not instance.list_lengths.any():
        lines.append("kind: cyclic")  # no list shows it
    if instance.unlisted == "unacceptable":
        lines.append("unlisted: unacceptable")
    short = (instance.list_lengths < instance.roster.pair_count) & (instance.unlisted == "last")
    vocabulary = np.array([*names, "=", ">"], dtype=object)
    for name, entries, has_rest in zip(names, instance.entries(), short.tolist(), strict=True):
        signs = len(names) + (np.diff(entries[:, 1], append=-1) != 0)
        spelt = vocabulary[np.column_stack([entries[:, 2:], signs])].ravel().tolist()
        lines.append(" ".join([f"{name}:", *([*spelt, "..."] if has_rest else spelt[:-1])]))
    return "\n".join([*lines, ""])


def problem_to_json(problem: Problem) -> Json:
    if isinstance(problem, ThreeDM):
        edges = list(map(list, problem.edges))
        return {"format": FORMAT, "kind": "3dm", "m": problem.m, "edges": edges}
    if isinstance(problem, Cnf):
        clauses = list(map(list, problem.clauses))
        return {"format": FORMAT, "kind": "cnf", "variables": problem.variables, "clauses": clauses}

    if (values := problem.valuations) is not None:
        players = list(problem.names)
        return {"format": FORMAT, "kind": "valuations", "players": players, "values": values}
    names = np.array(problem.names, dtype=object)

    def list_to_json(entries: Ints) -> list[object]:
        spelt = names[entries[:, 2] if problem.kind == "cyclic" else entries[:, 2:]].tolist()
        if np.diff(entries[:, 1]).all():
            return list(spelt)
        ranked = groupby(zip(entries[:, 1].tolist(), spelt, strict=True), itemgetter(0))
        tiers = ([entry for _, entry in tier] for _, tier in ranked)
        return [tier[0] if len(tier) == 1 else tier for tier in tiers]

    return {
        "format": FORMAT,
        "kind": problem.kind,
        "unlisted": problem.unlisted,
        "groups": list(map(list, problem.groups)),
        "preferences": dict(zip(problem.names, map(list_to_json, problem.entries()), strict=True)),
    }
