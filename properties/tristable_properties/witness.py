"""Witness files: one JSON object, with large proofs in files beside it. They hold no code."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tristable_encodings.evidence import Evidence, Invalid, Proof
from tristable_model import limits
from tristable_model.cnf import Cnf
from tristable_model.errors import InputError, excerpt, located
from tristable_model.formats.atomic import write_atomically
from tristable_model.formats.decoding import Source, decode, read_bytes, source_name
from tristable_model.formats.json_form import problem_from_json, problem_to_json
from tristable_model.formats.strict_json import (
    FORMAT,
    Json,
    dump_object,
    is_json,
    keys_as_lines,
    member,
    optional,
    parse_object,
    require_format,
    rows,
    under,
)
from tristable_model.questions import Answer, Problem, Question, Solvable
from tristable_model.stability import Notion
from tristable_properties.cases import (
    Case,
    problems_in,
    solution_from_json,
    value_from_json,
    value_to_json,
)
from tristable_properties.search.certificate_json import certificate_from_json, certificate_to_json
from tristable_properties.search.certificates import Certificate

SOLVE = "solve"
"""The `claim` of a witness that is evidence for one answer of `solve`."""

_INLINE_PROOF_CHARACTERS = 20_000


@dataclass(frozen=True)
class Origin:
    """The file of a user's claim. Replay never opens it unless it is named on the command line."""

    file: str
    sha256: str


@dataclass(frozen=True)
class Witness:
    claim: str
    case: Any
    answers: tuple[Evidence, ...] = ()
    """What `solve` told the claim about this case."""
    message: str = ""
    origin: Origin | None = None
    search: Certificate | None = None
    """The result of a search over all profiles, whose example is the case."""

    @property
    def instance(self) -> Problem | None:
        return next(problems_in(self.case), None)

    @classmethod
    def of_answer(cls, evidence: Evidence) -> "Witness":
        return cls(SOLVE, evidence.problem, (evidence,))

    @classmethod
    def of_search(cls, certificate: Certificate) -> "Witness":
        return cls("search", certificate.example, message=str(certificate), search=certificate)


def save_witness(witness: Witness, path: Path) -> None:
    """Write the proofs and then the witness, so that it never names a file that is not there."""
    instance, case = witness.instance, witness.case
    document: Json = {"format": FORMAT, "kind": "witness", "claim": witness.claim}
    if witness.message:
        document["message"] = witness.message
    if witness.origin:
        document["origin"] = vars(witness.origin)
    if instance is not None:
        document |= {"instance": problem_to_json(instance), "fingerprint": instance.fingerprint}
    if witness.search:
        document["search"] = certificate_to_json(witness.search)
        if witness.search.exhaustion and witness.search.exhaustion.proof:
            document["proof"] = proof_to_json(witness.search.exhaustion.proof, path)
    elif isinstance(case, Case):
        document["families"] = case.families
        if case.source is not None:
            document["source"] = problem_to_json(case.source)
    elif case is not instance or instance is None:
        document["value"] = value_to_json(case, instance)
    if witness.claim == SOLVE:
        document |= _answer_to_json(witness.answers[0], path, inline=0)
    elif witness.answers:
        document["answers"] = [
            {"about": value_to_json(evidence.problem, instance)["problem"]}
            | _answer_to_json(evidence, path, _INLINE_PROOF_CHARACTERS)
            for evidence in witness.answers
        ]
    write_atomically(path, dump_object(document))


def _answer_to_json(evidence: Evidence, beside: Path, inline: int) -> Json:
    question, answer, proof = evidence.question, evidence.answer, evidence.proof
    asked = {"size": question.size, "maximize": question.maximize, "count": question.count}
    told = {key: getattr(answer, key) for key in ("families", "blocking", "count", "marriages")}
    document = {"question": asked | vars(question.notion), "status": answer.status}
    document |= {key: value for key, value in told.items() if value is not None}
    if proof is not None:
        document["proof"] = proof_to_json(proof, beside, inline)
    return document


def proof_to_json(proof: Proof, beside: Path, inline: int = 0) -> Json:
    """A proof's entry in a witness. Unless it is short, the proof goes into a file beside it."""
    digest = hashlib.sha256(proof.drat.encode()).hexdigest()
    entry = {"encoding": proof.encoding, "sha256": digest}
    if len(proof.drat) <= inline:
        return entry | {"drat": proof.drat}
    # Named by content, so that a new run cannot damage the proof of an older witness.
    file = beside.with_name(f"{beside.stem[:100]}.{digest[:8]}.drat")
    write_atomically(file, proof.drat)
    return entry | {"file": file.name}


def load_witness(path: Source) -> Witness:
    """Raises `InputError` for a file that is no witness, and `Invalid` for one that was changed."""
    with located(file=source_name(path), line=1):
        text = decode(read_bytes(path))
        if not is_json(text):
            raise InputError(
                "this is no witness, which is JSON; check and solve --witness write them"
            )
        with keys_as_lines(text):
            return witness_from_json(parse_object(text), path)


def witness_from_json(document: Json, path: Source) -> Witness:
    """The path is where the document came from, and so where its proofs lie."""
    require_format(document)
    if document.get("kind") != "witness":
        raise InputError(f"this is no witness: its kind is {excerpt(document.get('kind'))}")
    claim, folder = member(document, "claim", str), None if path == "-" else Path(path).parent
    instance, source = (
        problem_from_json(member(document, key, dict)) if key in document else None
        for key in ("instance", "source")
    )
    if "fingerprint" in document and (instance and instance.fingerprint) != document["fingerprint"]:
        raise Invalid("the instance is not the one that this witness was written for")
    if claim == SOLVE:
        return Witness.of_answer(_evidence(document, _solvable(instance), folder))
    if search := optional(document, "search", dict):
        if claim != "search":
            raise Invalid(f"the result of a search is no witness for {excerpt(claim)}")
        entry = optional(document, "proof", dict)
        proof = proof_from_json(entry, folder) if entry else None
        with under("search"):
            return Witness.of_search(certificate_from_json(search, instance, proof))
    case: object = instance
    if "value" in document:
        with under("value"):
            case = value_from_json(document["value"], instance)
    elif "families" in document:
        case = Case(_solvable(instance), solution_from_json(document, "families"), source)
    answers = []
    for told in optional(document, "answers", list) or []:
        with under("answers"):
            about = value_from_json({"problem": member(told, "about", object)}, instance)
            answers.append(_evidence(told, _solvable(about), folder))
    origin = optional(document, "origin", dict)
    return Witness(
        claim,
        case,
        tuple(answers),
        optional(document, "message", str) or "",
        Origin(member(origin, "file", str), member(origin, "sha256", str)) if origin else None,
    )


def _solvable(problem: Problem | None) -> Solvable:
    if problem is None or isinstance(problem, Cnf):
        raise InputError("an answer must be about an instance or a 3DM instance")
    return problem


def _evidence(document: Json, problem: Solvable, folder: Path | None) -> Evidence:
    asked = member(document, "question", dict)
    with under("question"):
        notion = Notion(asked.get("stability", "weak"), asked.get("blockers", "married"))
        count = optional(asked, "count", bool) or False
        question = Question(asked.get("size"), asked.get("maximize"), count, notion)
    status: Any = member(document, "status", str)
    listed = rows(document, "marriages") if "marriages" in document else []
    answer = Answer(
        status,
        solution_from_json(document, "families") if "families" in document else None,
        optional(document, "blocking", int),
        optional(document, "count", int),
        tuple(solution_from_json({"marriages": each}, "marriages") for each in listed),
    )
    entry = optional(document, "proof", dict)
    return Evidence(problem, question, answer, (entry and proof_from_json(entry, folder)) or None)


def proof_from_json(entry: Json, folder: Path | None) -> Proof:
    inline = optional(entry, "drat", str)
    drat = _read_beside(member(entry, "file", str), folder) if inline is None else inline
    drat = drat.replace("\r\n", "\n")  # as version control may have converted it
    if hashlib.sha256(drat.encode(errors="replace")).hexdigest() != member(entry, "sha256", str):
        raise Invalid("the proof is not the one that this witness was written with")
    return Proof(drat, member(entry, "encoding", str))


def _read_beside(name: str, folder: Path | None) -> str:
    if folder is None:
        raise InputError("its proof lies in a file beside it, so name the witness by its path")
    try:
        file = (folder / name).resolve()
        if file.parent != folder.resolve():
            raise Invalid(f"the proof {excerpt(name)} is not in the folder of the witness")
        present = file.is_file()
    except (OSError, ValueError, RuntimeError):
        present = False
    if not present:
        raise Invalid(f"the proof {excerpt(name)} is missing from the folder of the witness")
    return read_bytes(file, limits.PROOF_BYTES).decode(errors="replace")
