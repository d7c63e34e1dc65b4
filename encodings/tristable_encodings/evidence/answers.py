"""Answers with the evidence for them, and the check of that evidence without a solver."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import TypeAlias

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.evidence.farkas import flaw_in_tree
from tristable_encodings.evidence.rup import flaw_in
from tristable_encodings.frozen.program import ProgramEncoding
from tristable_encodings.frozen.versions import ENCODINGS, PLAIN, PROGRAM
from tristable_encodings.settings import current
from tristable_model.arrays import as_triples
from tristable_model.errors import InputError, excerpt
from tristable_model.fractional import Weights, require_stable_fractional
from tristable_model.instance import Instance
from tristable_model.questions import Answer, Bounds, Goal, Question, Solution, Solvable
from tristable_model.questions.problems import singles_in
from tristable_model.stability import Blocking, submarriage


class Invalid(Exception):
    """Evidence does not show what it says."""


@dataclass(frozen=True)
class Proof:
    text: str
    encoding: str = PLAIN.name
    length: int | None = None
    """Where the lists are cut, if the encoding cuts them."""

    @property
    def form(self) -> str:
        """Its key in a witness, and the suffix of its file."""
        return "tree" if self.encoding == PROGRAM.name else "drat"

    @property
    def title(self) -> str:
        return "proof by branch and bound" if self.form == "tree" else "DRAT proof"


@dataclass(frozen=True)
class Evidence:
    """A decided answer, with the proof that there is no solution, or no better or other one."""

    problem: Solvable
    question: Question
    answer: Answer
    proof: Proof | None = None

    @property
    def impossible(self) -> tuple[Solvable, Goal] | None:
        """What the proof must rule out, or None if no proof is needed."""
        return self.question.impossible(self.problem, self.answer)


ProofCheck: TypeAlias = Callable[[Formula, str], None]


def require_refutation(formula: Formula, drat: str) -> None:
    """Raises `Invalid` unless each step follows by unit propagation, up to the empty clause."""
    if flaw := flaw_in(drat, formula.clauses(), formula.variable_count, current().deadline):
        raise Invalid(f"the proof does not refute the formula: {flaw}")


def verify_evidence(evidence: Evidence, check: ProofCheck = require_refutation) -> Answer:
    """The answer that the evidence shows, rebuilt from its solutions and its proof.

    Raises `Invalid` if that is not the stated answer. A missing proof is the caller's to report.
    """
    try:
        shown = _shown_by_solutions(evidence.problem, evidence.question, evidence.answer)
    except InputError as error:
        raise Invalid(f"the families do not answer the question: {error}") from None
    if evidence.answer.weights is not None and shown.weights is None:
        raise Invalid("there are weights, but the question is not for a fractional marriage")
    if evidence.answer.marriages and not evidence.question.count:
        raise Invalid("solutions are listed, but the question is not for a count")
    for key in ("status", "blocking", "count", "cost"):
        stated, actual = getattr(evidence.answer, key), getattr(shown, key)
        if stated is not None and stated != actual:
            raise Invalid(f"the {key} is given as {excerpt(stated)}, but it is {excerpt(actual)}")
    if proof := evidence.proof:
        require_known_encoding(proof.encoding, [*ENCODINGS, PROGRAM.name])
        if (impossible := replace(evidence, answer=shown).impossible) is None:
            raise Invalid("there is a proof, but the answer leaves nothing to rule out")
        if proof.form == "tree":
            require_tree(*impossible, proof)
        else:
            check(_formula(*impossible, proof), proof.text)
    return replace(shown, singles=singles_in(evidence.problem, shown.families))


def require_tree(problem: Solvable, goal: Goal, proof: Proof) -> None:
    """Raises `Invalid` unless the tree refutes the goal's integer program."""
    missing = ", ".join(PROGRAM.unsupported(problem, goal))
    if missing or not isinstance(problem, Instance):
        raise Invalid(f"the proof is about {PROGRAM.name}, which does not support {missing}")
    if proof.length is not None:
        raise Invalid(f"{PROGRAM.name} takes no length")
    program = ProgramEncoding(problem, goal).program
    if flaw := flaw_in_tree(proof.text, program, current().deadline):
        raise Invalid(f"the proof does not refute the integer program: {flaw}")


def require_known_encoding(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(
            f"the proof is about the encoding {excerpt(name)}, "
            f"and this version knows {', '.join(known)}; upgrade tristable"
        )


def _formula(problem: Solvable, goal: Goal, proof: Proof) -> Formula:
    version = ENCODINGS[proof.encoding]
    if version.cuts_lists != (proof.length is not None):
        raise Invalid(f"{version.name} takes {'a' if version.cuts_lists else 'no'} length")
    options = {} if proof.length is None else {"length": proof.length}
    if (encoding := version.encode(problem, goal, **options)) is None:
        cause = f"the proof is about {version.name}, which cannot encode this question"
        missing = ", ".join(version.unsupported(problem, goal))
        raise Invalid(f"{cause}: it does not support {missing}" if missing else cause)
    return encoding.formula


def _shown_by_solutions(problem: Solvable, question: Question, stated: Answer) -> Answer:
    goal, objective = question.goal(problem), question.objective(problem)
    families = None if stated.families is None else goal.checked(problem, stated.families)
    answer = Answer("none" if families is None else "found", families)
    if question.count:
        marriages = tuple(sorted({goal.checked(problem, m) for m in stated.marriages or ()}))
        if families != min(marriages, default=None):
            raise InputError("they are not the first of those listed")
        answer = replace(answer, count=len(marriages), marriages=marriages)
    if isinstance(problem, Instance) and question.fractional:
        answer = replace(answer, weights=_weights_around(families, problem, stated.weights))
    if families is None:
        return answer
    if isinstance(problem, Instance):
        blocking = Blocking(problem, submarriage(problem, families), question.notion).count
        answer = replace(answer, blocking=0 if question.ignores_blocking else blocking)
    if objective is None:
        return answer
    value = objective.value(families)
    if any(objective.value(each) != value for each in answer.marriages or ()):
        raise InputError("those listed differ in cost")
    cost = objective.answer(families, Bounds(value, value)).cost
    return replace(answer, status="optimal", lower=value, upper=value, cost=cost)


def _weights_around(
    families: Solution | None, instance: Instance, stated: Weights | None
) -> Weights:
    """Checks that the weights are stable and cover the families, and returns them in order."""
    if families is None or stated is None:
        raise Invalid("there is always a stable fractional marriage, but none is given")
    try:
        require_stable_fractional(instance, stated)
    except InputError as error:
        raise Invalid(f"the weights are no stable fractional marriage: {error}") from None
    support = sorted((instance.roster.triple(f), weight) for f, weight in stated.items() if weight)
    names = instance.roster.named(as_triples([triple for triple, _ in support]))
    if not set(families) <= set(names):
        raise InputError("they are not within the support of the weights")
    return {family: weight for family, (_, weight) in zip(names, support, strict=True)}
