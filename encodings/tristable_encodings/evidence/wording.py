"""The sentences in which replay states a question and a verified answer."""

from tristable_model.formats.words import counted
from tristable_model.instance import Instance
from tristable_model.questions import Answer, Question, Solvable, full_size


def question_in_words(problem: Solvable, question: Question) -> str:
    objective, notion = question.objective(problem), question.notion
    size = full_size(problem) if question.size is None else question.size
    sized = " of any size" if size == "any" else f" of size {size}"
    if not isinstance(problem, Instance):
        noun, where, terms = "matching", f"this 3DM instance with m = {problem.m}", ""
    else:
        whole = size == problem.n
        noun, sized = ("marriage", "") if whole else ("submarriage", sized)
        kind = "cyclic" if problem.kind == "cyclic" else problem.kind.upper()
        where = f"this {kind} instance with n = {problem.n}"
        terms = f" ({notion.stability} stability; blockers: {notion.blockers})"
        if question.ignores_blocking:
            terms = " (stable or not)"
        else:
            noun = f"stable {noun}"
    among = question.goal(problem).proviso
    if question.fractional:
        return f"what is a stable fractional marriage of {where}, and a largest matching within it?"
    if objective:
        asked = objective.asks(where) + (", and how many have it?" if question.count else "?")
    elif question.count:
        asked = f"how many {noun}s{sized}{among} does {where} have?"
    else:
        asked = f"does {where} have a {noun}{sized}{among}?"
    return asked + terms


def solutions_in_words(problem: Solvable, question: Question, answer: Answer) -> list[str]:
    facts = []
    if answer.weights is not None:
        support = counted(len(answer.weights), "family", "families")
        facts.append(f"a stable fractional marriage with {support} in its support")
    if answer.families is not None:
        is_judged = answer.blocking is not None and not question.ignores_blocking
        blocked = f" and {answer.blocking} blocking triples" if is_judged else ""
        objective = None if answer.cost is None else question.objective(problem)
        cost = f", with {objective.quantity} {answer.cost}" if objective else ""
        listed = f", one of {answer.count} listed" if answer.count else ""
        facts.append(f"a solution of size {answer.size}{blocked}{cost}{listed}")
    return facts


def absence_in_words(answer: Answer) -> str:
    """Says what the proof of an answer rules out."""
    if answer.families is None:
        return "that there is no solution"
    if answer.weights is not None:
        return "that there is no larger matching within the support"
    if not answer.count:
        return "that there is no better solution"
    return "that there is no other solution" + ("" if answer.cost is None else " as good")
