"""Replay of an answer about a user's functions, whose code comes from their files."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from tristable_encodings.evidence.answers import Evidence, Invalid, ProofCheck
from tristable_encodings.evidence.functions import define
from tristable_encodings.evidence.verification import Replay
from tristable_encodings.evidence.wording import question_in_words
from tristable_model.errors import InputError, excerpt
from tristable_model.formats.files import Source
from tristable_model.instance import Instance
from tristable_model.questions import Function
from tristable_properties.diagnostics.watch import warning_of_slips
from tristable_properties.running.user_files import FileSkipped, names_in
from tristable_properties.witnesses import answers


def verify(evidence: Evidence, files: Iterable[Source], check: ProofCheck) -> Replay:
    problem, question = cast(Instance, evidence.problem), evidence.question
    modules = []
    for file in files:
        with suppress(FileSkipped):  # it may be there for another witness
            modules.append(names_in(Path(file)))
    found: dict[str, Any] = {}
    for option, stored in question.functions.items():
        candidates = [each[stored.name] for each in modules if callable(each.get(stored.name))]
        rebuilt = (define(stored, code, problem, option) for code in candidates)
        with warning_of_slips():
            same = next((each for each in rebuilt if each == stored), None)
        if same:
            found[option] = same
        elif candidates:
            name = excerpt(stored.name)
            raise Invalid(f"the function {name} is not the one that this witness was written with")
    if missing := [stored for option, stored in question.functions.items() if option not in found]:
        result = without_functions(evidence, missing)
        return replace(result, question=question_in_words(problem, question))
    whole = replace(question, **found)
    return answers.verify(replace(evidence, question=whole), check)


def without_functions(evidence: Evidence, missing: Iterable[Function] = ()) -> Replay:
    """Checks what can be checked of an answer when the code of its functions is not at hand."""
    problem, question, answer = evidence.problem, evidence.question, evidence.answer
    goal = replace(question.goal(problem), where=None)
    first = () if answer.families is None else (answer.families,)
    try:
        for solution in (*first, *(answer.marriages or ())):
            goal.checked(problem, solution)
    except InputError as error:
        raise Invalid(f"the families do not answer the question: {error}") from None
    return Replay(
        unchecked=[
            f"the answer, which rests on the function {excerpt(each.name)}: "
            f"give its file, {excerpt(each.file)}, to replay too"
            for each in missing or question.functions.values()
        ]
    )
