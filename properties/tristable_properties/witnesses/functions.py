"""A user's functions in a witness, which holds their names and digests and none of their code."""

import re

from tristable_model.errors import InputError, excerpt
from tristable_model.formats.strict_json import Json, member, under, warn_of_unknown_keys
from tristable_model.questions import Function, Question
from tristable_model.questions.question import FUNCTION_OPTIONS

_KEYS = "name", "file", "sha256"


def functions_to_json(question: Question) -> Json:
    return {
        option: {key: getattr(function, key) for key in _KEYS}
        for option, function in question.functions.items()
    }


def cost_to_json(cost: int) -> int | str:
    """A cost that is too long for a number of the reader is written as text."""
    return cost if abs(cost) < 10**28 else str(cost)


def cost_from_text(text: str) -> int:
    if not re.fullmatch("-?[0-9]{1,4300}", text):
        raise InputError(f"a cost is a whole number, not {excerpt(text)}")
    return int(text)


def own_question_from_json(options: Json) -> Question:
    for option in FUNCTION_OPTIONS:
        if isinstance(entry := options[option], dict):
            with under(option):
                warn_of_unknown_keys(entry, _KEYS)
                name, file, sha256 = (member(entry, key, str) for key in _KEYS)
            options = options | {option: Function(name, file, sha256)}
    return Question.of(**options)
