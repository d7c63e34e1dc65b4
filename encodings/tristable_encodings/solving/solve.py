"""`solve`: every question about one instance."""

from dataclasses import replace
from typing import Literal

from tristable_encodings.engines.interface import EngineName
from tristable_encodings.evidence.functions import define_functions
from tristable_encodings.settings import current, using
from tristable_encodings.solving.listing import list_solutions
from tristable_encodings.solving.optima import find_optimum, stable_start
from tristable_encodings.solving.routes import find, recheck
from tristable_model.algorithms.scarf import scarf
from tristable_model.errors import Undecided, reason_for
from tristable_model.fractional import support_of
from tristable_model.instance import Instance
from tristable_model.questions import (
    Answer,
    Code,
    Cost,
    Goal,
    Maximized,
    Problem,
    Question,
    Size,
    Solution,
    Solvable,
    require_flag,
    solvable,
)
from tristable_model.questions.problems import singles_in
from tristable_model.stability import Blockers, Families, Stability


def solve(
    instance: Problem,
    *,
    size: Size | None = None,
    where: Code | None = None,
    maximize: Maximized | Literal["welfare"] | Code | None = None,
    minimize: Cost | Code | None = None,
    count: bool = False,
    all: bool = False,
    force: Families | None = None,
    forbid: Families | None = None,
    fractional: bool = False,
    stability: Stability | Literal["none"] = "weak",
    blockers: Blockers | None = None,
    engine: EngineName | None = None,
    seed: int | None = None,
    timeout: float | None = None,
) -> Answer:
    """Find a stable marriage, or for a 3DM instance a largest matching.

    `size` asks for a stable submarriage of that size, or of "any". `maximize` is "size" for MSS
    or "stability" for MSM, or with valuations "welfare". `minimize` is "egalitarian", "regret" or
    "sex-equal". These fill in `cost`.
    `count` and `all` both fill in `count` and `marriages`. Each question can be put among
    the solutions that have the families in `force` and none of those in `forbid`. `fractional`
    asks for the `weights` of a stable fractional marriage, and a largest matching among them.

    `where`, `minimize` and `maximize` also take a function of the profile `p` and a marriage `m`,
    which gives a condition or a number. With `stability="none"` no triple blocks.

    The engine, seed and timeout default to those of the run that this call is part of.

    >>> from tristable_model.constructions.class_table import class_table
    >>> solve(class_table(2)).status, solve(class_table(2), maximize="size").size
    ('none', 1)
    >>> solve(class_table(4), minimize="regret", force=[("a1", "b1", "d1")]).cost
    1
    """
    problem = solvable(instance)
    question = Question.of(
        stability,
        blockers,
        problem,
        size=size,
        where=where,
        maximize=maximize,
        minimize=minimize,
        count=require_flag("count", count) | require_flag("all", all),
        fractional=require_flag("fractional", fractional),
    ).about(problem, force, forbid)
    with using(engine, seed, timeout) as settings:
        try:
            question = define_functions(question, problem)
        except (Undecided, MemoryError) as error:
            settings.undecided(error)
            return Answer("unknown", reason=reason_for(error))
        return (settings.oracle or answer_to)(problem, question)


def answer_to(problem: Solvable, question: Question) -> Answer:
    """Ask the solvers."""
    with using() as settings:
        try:
            answer = _answer(problem, question)
        except (Undecided, MemoryError) as error:
            answer = Answer("unknown", reason=reason_for(error))
    if isinstance(problem, Instance) and answer.families is not None and answer.blocking is None:
        answer = replace(answer, blocking=0)
    singles = singles_in(problem, answer.families)
    return replace(answer, singles=singles, engine="+".join(sorted(settings.engines_used)) or None)


def _answer(problem: Solvable, question: Question) -> Answer:
    if isinstance(problem, Instance) and question.fractional:
        return _fractional(problem, question)
    if question.count:
        return _count(problem, question)
    if objective := question.objective(problem):
        return find_optimum(objective)
    found = _find_any(problem, question.goal(problem))
    return Answer("none" if found is None else "found", found)


def _count(problem: Solvable, question: Question) -> Answer:
    """All solutions, or if there is an objective all optimal ones."""
    if (objective := question.objective(problem)) is None:
        return list_solutions(problem, question.goal(problem))
    optimum = _answer(problem, replace(question, count=False))
    if optimum.status == "none":
        return Answer("none", count=0, marriages=())
    if optimum.status == "unknown":
        return optimum
    every = list_solutions(problem, objective.reaching(objective.value(optimum.families or ())))
    if every.status == "unknown":
        optimum = replace(optimum, status="unknown", reason=every.reason)
    families = optimum.families if every.families is None else every.families
    return replace(optimum, families=families, count=every.count, marriages=every.marriages)


def _find_any(problem: Solvable, goal: Goal) -> Solution | None:
    """For any size the empty submarriage would often do, but nobody is asking for that."""
    if goal.least < goal.most:
        if (start := stable_start(problem, goal)) is not None:
            return recheck(problem, goal, start)
        is_valued = isinstance(problem, Instance) and problem.is_valued
        may_be_empty = (goal.is_restricted or is_valued) and not goal.force
        if may_be_empty and (found := find(problem, replace(goal, least=1))):
            return found
    return find(problem, goal)


def _fractional(instance: Instance, question: Question) -> Answer:
    weights = scarf(instance, current().deadline)
    answer = Answer("found", tuple(weights), weights=weights)
    if any(weight < 1 for weight in weights.values()):
        largest = _answer(support_of(instance, weights), Question(maximize="size"))
        if largest.status == "unknown":
            return replace(largest, weights=weights)
        answer = replace(answer, families=largest.families)
    recheck(instance, question.goal(instance), answer.families or ())
    return answer
