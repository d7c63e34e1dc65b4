"""Running a user's function on known lists, with no solver."""

from dataclasses import replace
from typing import Any

from tristable_encodings.cnf.formula import TRUE
from tristable_encodings.frozen.notions import Definition
from tristable_encodings.logic.lists import KnownLists
from tristable_encodings.logic.profile import Profile, Statement
from tristable_encodings.logic.statements import said_by
from tristable_encodings.logic.unknowns import Values
from tristable_encodings.settings import current
from tristable_model.instance import Instance
from tristable_model.questions import Code, Function, Question, Solvable
from tristable_model.roster import Roster


def define(function: Function, code: Code, instance: Instance, option: str) -> Function:
    definition = Definition(code, instance, current().deadline, is_number=option != "where")
    return Function(function.name, function.file, definition.digest(), meaning=definition)


def define_functions(question: Question, problem: Solvable) -> Question:
    """The question, ready to be answered or verified."""
    defined: dict[str, Any] = {
        option: define(function, function.code, problem, option)
        for option, function in question.functions.items()
        if function.code and isinstance(problem, Instance)
    }
    return replace(question, **defined) if defined else question


def holds_of(statement: Statement | None, instance: Instance, values: Values | None = None) -> bool:
    """The players go by their places in the groups, under the names that `generate` gives."""
    lists = KnownLists(instance, deadline=current().deadline, values=values)
    lists.roster = Roster.numbered(instance.kind, instance.n, instance.roster.spare)
    return said_by(statement, lists, Profile(lists)).literal == TRUE
