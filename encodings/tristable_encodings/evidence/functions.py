"""Running the functions that a question names, so that each has its meaning on the instance."""

from dataclasses import replace
from typing import Any

from tristable_encodings.formulas.notions.definition import Definition
from tristable_encodings.settings import current
from tristable_model.instance import Instance
from tristable_model.questions import Code, Function, Question, Solvable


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
