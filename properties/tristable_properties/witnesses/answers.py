"""The witness of one answer of `solve`: its check, and its JSON."""

import re
from fractions import Fraction
from pathlib import Path
from typing import Any

from tristable_encodings.evidence import wording
from tristable_encodings.evidence.answers import Evidence, Invalid, ProofCheck, verify_evidence
from tristable_encodings.evidence.verification import Replay
from tristable_encodings.frozen.versions import ENCODINGS, PROGRAM
from tristable_model import questions
from tristable_model.errors import InputError, excerpt
from tristable_model.formats import strict_json
from tristable_model.formats.strict_json import Json, member, optional, rows, under
from tristable_model.fractional import Weights
from tristable_model.questions import Answer, Problem, Question, Solution, Solvable
from tristable_model.questions.question import FUNCTION_OPTIONS
from tristable_model.sources import Cnf
from tristable_properties.witnesses.document import Document, proof_from_json, proof_to_json

_FRACTION = re.compile(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")
_OPTIONS = Question().keywords.keys()
_FUNCTION_KEYS = "name", "file", "sha256"
"""What a witness holds of a user's function. It has none of the code."""
_LARGEST_NUMBER = 10**28  # that the strict reader takes; a larger cost is written as text
_ALWAYS_WRITTEN = ("size", "maximize", "stability", "blockers")


def verify(evidence: Evidence, check: ProofCheck) -> Replay:
    """Checks an answer's solutions, and its proof if it needs one."""
    answer, result = verify_answer(evidence, check)
    if result.unchecked:
        raise Invalid(f"the proof {wording.absence_in_words(answer)} is missing")
    result.question = wording.question_in_words(evidence.problem, evidence.question)
    return result


def verify_answer(evidence: Evidence, check: ProofCheck) -> tuple[Answer, Replay]:
    """Returns the answer that the evidence shows. A missing proof is listed as unchecked."""
    answer, question = verify_evidence(evidence, check), evidence.question
    result = Replay(checked=wording.solutions_in_words(evidence.problem, question, answer))
    if evidence.proof:
        result.checked.append(f"the {evidence.proof.title} {wording.absence_in_words(answer)}")
        if argument := ENCODINGS.get(evidence.proof.encoding, PROGRAM).argument:
            result.rests_on.append(argument)
    elif question.impossible(evidence.problem, answer):
        result.unchecked.append(f"{wording.absence_in_words(answer)}: no proof is stored")
    return answer, result


def evidence_in(document: Document) -> Evidence:
    return answer_from_json(document.fields, require_solvable(document.instance), document.folder)


def answer_to_json(evidence: Evidence, beside: Path, inline: int) -> Json:
    question, answer, proof = evidence.question, evidence.answer, evidence.proof
    asked = {"size": question.size, "maximize": question.maximize, "count": question.count}
    keys = "families", "blocking", "count", "marriages"
    told = {key: getattr(answer, key) for key in keys}
    told["weights"] = weights_to_json(answer.weights)
    document: Json = {"question": asked | vars(question.notion) | question.options}
    for option, function in question.functions.items():
        document["question"][option] = {key: getattr(function, key) for key in _FUNCTION_KEYS}
    document["status"] = answer.status
    document |= {key: value for key, value in told.items() if value is not None}
    if answer.cost is not None:
        document["cost"] = answer.cost if abs(answer.cost) < _LARGEST_NUMBER else str(answer.cost)
    if proof is not None:
        document["proof"] = proof_to_json(proof, beside, inline)
    return document


def weights_to_json(weights: Weights | None) -> list[Json] | None:
    if weights is None:
        return None
    return [{"family": family, "weight": str(weight)} for family, weight in weights.items()]


def require_solvable(problem: Problem | None) -> Solvable:
    if problem is None or isinstance(problem, Cnf):
        raise InputError("an answer must be about an instance or a 3DM instance")
    return problem


def answer_from_json(document: Json, problem: Solvable, folder: Path | None) -> Evidence:
    asked = member(document, "question", dict)
    with under("question"):
        question = _question_from_json(asked, problem)
    with under("weights"):
        entries = optional(document, "weights", list)
        weights = None if entries is None else _weights_from_json(entries, problem)
    status: Any = member(document, "status", str)
    listed = rows(document, "marriages") if "marriages" in document else []
    answer = Answer(
        status,
        solution_from_json(document, "families") if "families" in document else None,
        optional(document, "blocking", int),
        optional(document, "count", int),
        tuple(solution_from_json({"marriages": each}, "marriages") for each in listed),
        cost=_cost_from_json(document),
        weights=weights,
    )
    entry = optional(document, "proof", dict)
    proof = proof_from_json(entry, folder, with_length=True) if entry else None
    return Evidence(problem, question, answer, proof)


def _question_from_json(asked: Json, problem: Solvable) -> Question:
    # Ignoring an unknown option would change the question that the witness answers.
    if strangers := asked.keys() - _OPTIONS:
        raise InputError(
            f"this version knows no option {excerpt(min(strangers))}; upgrade tristable"
        )
    options: Json = {key: member(asked, key, object) for key in _ALWAYS_WRITTEN}
    options |= {key: asked.get(key) for key in ("where", "minimize")}
    options["count"] = member(asked, "count", bool)
    options["fractional"] = optional(asked, "fractional", bool) or False
    for option in FUNCTION_OPTIONS:
        if isinstance(entry := options[option], dict):
            with under(option):
                strict_json.warn_of_unknown_keys(entry, _FUNCTION_KEYS)
                name, file, sha256 = (member(entry, key, str) for key in _FUNCTION_KEYS)
            options[option] = questions.Function(name, file, sha256)
    return Question.of(**options).about(problem, asked.get("force"), asked.get("forbid"))


def _cost_from_json(document: Json) -> int | None:
    if not isinstance(text := document.get("cost"), str):
        return optional(document, "cost", int)
    if not re.fullmatch("-?[0-9]{1,4300}", text):
        raise InputError(f"a cost is a whole number, not {excerpt(text)}")
    return int(text)


def _weights_from_json(entries: list[Json], problem: Solvable) -> Weights:
    weights: Weights = {}
    for entry in entries:
        [family] = questions.distinct_families(problem, "weights", [member(entry, "family", list)])
        strict_json.warn_of_unknown_keys(entry, ("family", "weight"))
        if not _FRACTION.fullmatch(weight := member(entry, "weight", str)):
            raise InputError(f"a weight is an exact fraction such as '1/2', not {excerpt(weight)}")
        if family in weights:
            raise Invalid(f"the family {excerpt(family)} has two weights")
        weights[family] = Fraction(weight)
    return weights


def solution_from_json(document: object, key: str) -> Solution:
    return tuple(map(tuple, rows(document, key)))
