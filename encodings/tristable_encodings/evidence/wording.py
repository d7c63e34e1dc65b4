"""The sentences in which `solve` and `replay` state a question and its answer."""

from collections.abc import Iterator

from tristable_model.arrays import as_triples
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.questions import Answer, Objective, Question, Size, Solution, Solvable
from tristable_model.words import counted, spelt


def expects_singles(problem: Solvable) -> bool:
    """Whether singles are part of the model, so that a text about a marriage names them."""
    return isinstance(problem, Instance) and problem.expects_singles


def _noun(problem: Solvable, question: Question, size: Size | None, ending: str = "") -> str:
    """What solutions are called, such as "stable submarriages of size 2 without a1 b1 d1"."""
    is_stable = not question.ignores_blocking and question.maximize != "stability"
    stable = "stable " if is_stable else ""
    if not isinstance(problem, Instance):
        noun = "matching"
    elif size in (None, problem.n) and question.maximize != "size":
        noun, size = f"{stable}marriage", None
    else:
        noun = f"{stable}submarriage"
    sized = "" if size in (None, "any") else f" of size {size}"
    return f"{noun}{ending}{sized}{question.goal(problem).proviso}"


def _optimum(objective: Objective) -> str:
    return f"the {'largest' if objective.step > 0 else 'least'} {objective.quantity}"


def question_in_words(problem: Solvable, question: Question) -> str:
    objective, notion, size = question.objective(problem), question.notion, question.size
    if isinstance(problem, Instance):
        kind = "cyclic" if problem.kind == "cyclic" else problem.kind.upper()
        where = f"this {'valued' if problem.is_valued else kind} instance with {problem.extent}"
        terms = f" ({notion.stability} stability; blockers: {notion.blockers})"
    else:
        where, terms = f"this 3DM instance with m = {problem.m}", ""
        size = problem.m if size is None and question.count else size
    if question.fractional:
        return f"what is a stable fractional marriage of {where}, and a largest matching within it?"
    if question.ignores_blocking:
        terms = " (stable or not)"
    if objective:
        asked = _objective_in_words(objective, f"a {_noun(problem, question, size)} of {where}")
        return asked + (", and how many have it?" if question.count else "?") + terms
    any_size = " of any size" if size == "any" else ""
    if question.count:
        nouns = _noun(problem, question, size, f"s{any_size}")
        return f"how many {nouns} does {where} have?{terms}"
    return f"does {where} have a {_noun(problem, question, size, any_size)}?{terms}"


def _objective_in_words(objective: Objective, solution: str) -> str:
    if objective.measure == "size":
        return f"how large can {solution} be"
    if objective.measure == "stability":
        return f"how few triples can block {solution}"
    return f"what is {_optimum(objective)} of {solution}"


def answer_in_words(problem: Solvable, question: Question, answer: Answer) -> str:
    if answer.status == "unknown":
        return answer.reason or ""
    if answer.weights is not None:
        weight = sum(answer.weights.values())
        support = counted(len(answer.weights), "family", "families")
        return f"a stable fractional marriage of weight {weight}, on {support}"
    objective, noun = question.objective(problem), _noun(problem, question, question.size)
    if question.count:
        number = counted(answer.count or 0, noun, _noun(problem, question, question.size, "s"))
        if objective and answer.count:
            return f"{_optimum(objective)} is {answer.cost}, in {number}"
        return number
    if answer.status == "none":
        return f"there is no {noun}"
    if objective is None:
        return f"a {_noun(problem, question, answer.size)}"
    if objective.measure == "size":
        return f"a largest {noun} has size {answer.size} of {objective.ideal}"
    if objective.measure == "stability":
        least = f"the least number of blocking triples is {answer.blocking}"
        return least + (f" in a {noun}" if objective.goal.proviso else f" (MSM = {answer.lower})")
    return f"{_optimum(objective)} of a {noun} is {answer.cost}"


def progress_in_words(objective: Objective | None, answer: Answer) -> Iterator[str]:
    """What an answer that was cut short has established."""
    if objective is None and answer.marriages is not None:
        yield f"at least {answer.lower or 0} so far"
    if objective is None or answer.upper is None:
        return
    if answer.lower is None:
        if objective.measure == "welfare":
            yield f"{_optimum(objective)} is at most {answer.upper}, if there is a solution"
        return
    bounds = f"between {answer.lower} and {answer.upper}"
    if objective.measure in ("size", "stability"):
        yield f"the best {objective.quantity} is {bounds}"
        if answer.families is not None:
            blockers = counted(answer.blocking or 0, "blocking triple")
            yield f"the best found has size {answer.size}, and {blockers}"
    elif answer.lower != answer.upper:
        best = ", that of the best found" if objective.step < 0 else f"; {answer.cost} was found"
        yield f"{_optimum(objective)} is {bounds}{best}"
    else:
        so_far = f", in at least {len(answer.marriages)} so far" if answer.marriages else ""
        yield f"{_optimum(objective)} is {answer.cost}{so_far}"


def explanation_in_words(
    problem: Solvable, question: Question, triples: Solution | None
) -> Iterator[str]:
    if triples:
        yield f"One of these {len(triples)} triples always blocks, and none of them can be spared:"
    elif triples is not None:
        wanted = f"that many acceptable, disjoint families{question.goal(problem).proviso}"
        yield f"No triple needs to block: {wanted} do not exist."
    for triple in triples or ():
        if isinstance(problem, ValuedInstance):
            x, y, z = problem.worths_of(as_triples(problem.triple(triple)))[0]
            yield f"  {spelt(triple)} (worth {x}, {y} and {z} to them)"
        else:
            yield f"  {spelt(triple)}"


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
