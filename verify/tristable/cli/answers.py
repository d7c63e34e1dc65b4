"""Answers as text and as JSON. The text is a marriage file, with everything else in comments."""

from collections.abc import Iterator

from tristable.cli.frame import Exit
from tristable_model.errors import InputError
from tristable_model.formats.marriage import write_marriage
from tristable_model.formats.strict_json import Json
from tristable_model.formats.words import counted
from tristable_model.instance import Instance
from tristable_model.questions import (
    Answer,
    Function,
    Objective,
    Question,
    Solvable,
    checked_solution,
    spelt,
)
from tristable_model.stability import WEAK

EXIT_CODES = {"found": Exit.YES, "optimal": Exit.YES, "none": Exit.NO, "unknown": Exit.UNDECIDED}
_SHORT_LISTS = (
    "here everyone must marry; with short lists the literature lets players stay single, "
    "and block: that is --size any --blockers anyone"
)


def answer_to_json(answer: Answer, list_all: bool = False) -> Json:
    keys = ["status", "size", "families", "blocking", "count", "lower", "upper", "reason", "engine"]
    if list_all:
        keys.append("marriages")
    return {key: getattr(answer, key) for key in keys}


def solved_to_json(problem: Solvable, question: Question, answer: Answer, list_all: bool) -> Json:
    document = answer_to_json(answer, list_all)
    if question.minimize or isinstance(question.maximize, Function):
        document["cost"] = answer.cost
    if question.fractional:
        from tristable_properties.witnesses.answers import weights_to_json

        document["weights"] = weights_to_json(answer.weights)
    if note := _note(problem, question, answer):
        document["note"] = note
    return document


def answer_to_text(problem: Solvable, question: Question, answer: Answer, list_all: bool) -> str:
    comments = [f"{answer.status}: {_headline(problem, question, answer)}"]
    comments += filter(None, [_note(problem, question, answer)])
    comments += _circumstances(problem, question, answer)
    if answer.weights is not None:
        width = max((len(str(weight)) for weight in answer.weights.values()), default=0)
        comments += (f"  {weight!s:>{width}}  {spelt(f)}" for f, weight in answer.weights.items())
        if answer.status == "found":
            comments.append(f"a largest matching within its support has size {answer.size}:")
    text = "".join(f"# {comment}\n" for comment in comments)
    if list_all:
        listed = enumerate(answer.marriages or (), 1)
        return text + "".join(f"# {number}\n{write_marriage(each)}" for number, each in listed)
    return text + write_marriage(() if question.count else answer.families or ())


def _noun(problem: Solvable, question: Question, size: int | str | None, s: str = "") -> str:
    stable = "" if question.ignores_blocking else "stable "
    if not isinstance(problem, Instance):
        noun = f"matching{s}"
    elif size is None or size == problem.n:
        return f"{stable}marriage{s}"
    else:
        noun = f"{stable}submarriage{s}"
    return noun if size in (None, "any") else f"{noun} of size {size}"


def _headline(problem: Solvable, question: Question, answer: Answer) -> str:
    objective, among = question.objective(problem), question.goal(problem).proviso
    if answer.status == "unknown":
        return answer.reason or ""
    if answer.weights is not None:
        support = counted(len(answer.weights), "family", "families")
        return (
            f"a stable fractional marriage of weight {sum(answer.weights.values())}, on {support}"
        )
    if question.count:
        nouns = (f"{_noun(problem, question, question.size, s)}{among}" for s in ("", "s"))
        number = counted(answer.count or 0, *nouns)
        if objective and answer.count:
            return f"{objective.optimum} is {answer.cost}, in {number}"
        return number
    if answer.status == "none":
        noun = objective.noun if objective else _noun(problem, question, question.size)
        return f"there is no {noun}{among}"
    if objective and answer.lower is not None:
        return objective.tells(answer.lower)
    return f"a {_noun(problem, question, answer.size)}{among}"


def _note(problem: Solvable, question: Question, answer: Answer) -> str | None:
    """Why a "none" may not be about what was meant."""
    if answer.status != "none":
        return None
    if both := set(question.force) & set(question.forbid):
        return f"{spelt(min(both))} is both forced and forbidden"
    try:
        checked_solution(problem, question.force)
    except InputError as error:
        return f"the forced families are impossible: {error.cause}"
    has_short_lists = isinstance(problem, Instance) and not problem.is_complete
    everyone_marries = question.size is None and not isinstance(question.maximize, str)
    return _SHORT_LISTS if has_short_lists and everyone_marries else None


def _so_far(objective: Objective | None, answer: Answer) -> Iterator[str]:
    """What an answer that was cut short has established."""
    if objective is None or answer.lower is None or answer.upper is None:
        if objective is None and answer.marriages is not None:
            yield f"at least {answer.lower or 0} so far"
    elif objective.step > 0 and answer.cost is None:
        yield f"the best {objective.quantity} is between {answer.lower} and {answer.upper}"
        if answer.families is not None:
            blockers = counted(answer.blocking or 0, "blocking triple")
            yield f"the best found has size {answer.size}, and {blockers}"
    elif answer.lower != answer.upper:
        bounds = f"between {answer.lower} and {answer.upper}"
        best = ", that of the best found" if objective.step < 0 else f"; {answer.cost} was found"
        yield f"{objective.optimum} is {bounds}{best}"
    else:
        so_far = f", in at least {len(answer.marriages)} so far" if answer.marriages else ""
        yield f"{objective.optimum} is {answer.cost}{so_far}"


def _circumstances(problem: Solvable, question: Question, answer: Answer) -> Iterator[str]:
    if answer.status == "unknown":
        yield from _so_far(question.objective(problem), answer)
    if question.notion != WEAK:
        yield f"stability: {question.notion.stability}; blockers: {question.notion.blockers}"
    if answer.engine:
        yield f"engine: {answer.engine}"
    elif answer.status != "unknown":
        yield "no solver was needed"
