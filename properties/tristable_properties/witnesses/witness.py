"""A witness of any kind: one JSON object, with large proofs in files beside it, and no code."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tristable_encodings.evidence.answers import Evidence
from tristable_model.errors import warn
from tristable_model.formats import strict_json
from tristable_model.formats.files import Source, write_atomically
from tristable_model.formats.strict_json import Json, member, optional, under
from tristable_model.formats.writers import problem_to_json
from tristable_model.instance import Instance
from tristable_model.questions import Problem
from tristable_properties.language.cases import SOLVE, Case, problems_in
from tristable_properties.language.recorder import Attachment
from tristable_properties.witnesses import answers, certificates, values
from tristable_properties.witnesses.document import Document, open_witness, problem_under
from tristable_properties.witnesses.theorems import Theorem, theorem_from_json, theorem_to_json

_INLINE_PROOF_CHARACTERS = 20_000  # a round figure, which keeps a witness fit for an editor
_FINGERPRINTED_TRIPLES = 2_000_000
"""A fingerprint visits every listed triple, and short cyclic lists stand for very many."""


@dataclass(frozen=True)
class Origin:
    """The file of a user's claim. Replay never opens it unless it is named on the command line."""

    file: str
    sha256: str
    path: Path | None = field(default=None, compare=False)
    """Where it is on this machine. This is never stored."""
    place: str = field(default="", compare=False)
    """A digest of the way to it from the run's folder, which tells files of one name apart."""

    @classmethod
    def from_json(cls, entry: Json) -> "Origin":
        strict_json.warn_of_unknown_keys(entry, ("file", "sha256", "place"))
        place = optional(entry, "place", str) or ""
        return cls(member(entry, "file", str), member(entry, "sha256", str), place=place)


@dataclass(frozen=True)
class Witness:
    claim: str
    case: Any
    answers: tuple[Evidence, ...] = ()
    """What `solve` told the claim about this case."""
    message: str = ""
    origin: Origin | None = None
    search: certificates.Certificate | None = None
    """The result of a search over all profiles, whose example is the case."""
    proofs: Theorem | None = None
    """For each size, the proof that a conjecture holds. Such a witness has no case."""
    attachments: tuple[Attachment, ...] = ()
    unknowns: values.Unknowns = field(default_factory=dict)
    """The values of a conjecture's unknowns, by their keys."""

    @property
    def instance(self) -> Problem | None:
        return next(problems_in(self.case), None)

    @classmethod
    def of_answer(cls, evidence: Evidence) -> "Witness":
        return cls(SOLVE, evidence.problem, (evidence,))

    @classmethod
    def of_search(cls, certificate: certificates.Certificate) -> "Witness":
        return cls("search", certificate.example, message=str(certificate), search=certificate)


def save_witness(witness: Witness, path: Path) -> None:
    """Write the proofs and then the witness, so that it never names a file that is not there."""
    document: Json = {"format": strict_json.FORMAT, "kind": "witness", "claim": witness.claim}
    if witness.message:
        document["message"] = witness.message
    if origin := witness.origin:
        document["origin"] = {"file": origin.file, "sha256": origin.sha256}
        if origin.place:
            document["origin"]["place"] = origin.place
    if (instance := witness.instance) is not None:
        document["instance"] = problem_to_json(instance)
        if not isinstance(instance, Instance) or instance.stored_count <= _FINGERPRINTED_TRIPLES:
            document["fingerprint"] = instance.fingerprint
    document |= _subject_to_json(witness, path) | _findings_to_json(witness, path)
    write_atomically(path, strict_json.dump_object(document))


def _subject_to_json(witness: Witness, path: Path) -> Json:
    """What the witness is about, besides its instance: a search, a theorem or a case."""
    instance, case = witness.instance, witness.case
    document: Json = {}
    if witness.search:
        document |= certificates.certificate_to_json(witness.search, path)
    elif witness.proofs:
        document["proofs"] = theorem_to_json(witness.proofs, path, _INLINE_PROOF_CHARACTERS)
    elif isinstance(case, Case):
        document["families"] = case.families
        if case.source is not None:
            document["source"] = problem_to_json(case.source)
    elif case is not instance or instance is None:
        document["value"] = values.value_to_json(case, instance)
    return document


def _findings_to_json(witness: Witness, path: Path) -> Json:
    """What was found about the case: answers, attachments, and the values of unknowns."""
    instance = witness.instance
    document: Json = {}
    if witness.claim == SOLVE:
        document |= answers.answer_to_json(witness.answers[0], path, inline=0)
    elif witness.answers:
        document["answers"] = [
            {"about": values.value_to_json(evidence.problem, instance)["problem"]}
            | answers.answer_to_json(evidence, path, _INLINE_PROOF_CHARACTERS)
            for evidence in witness.answers
        ]
    if witness.attachments:
        document["attachments"] = [
            values.attachment_to_json(a, instance) for a in witness.attachments
        ]
    if witness.unknowns:
        document["unknowns"] = values.unknowns_to_json(witness.unknowns)
    return document


def load_witness(path: Source) -> Witness:
    """Raises `InputError` for a file that is no witness, and `Invalid` for one that was changed."""
    with open_witness(path) as document:
        return witness_in(document)


def witness_in(document: Document) -> Witness:
    fields, claim = document.fields, document.claim
    instance, folder = document.instance, document.folder
    if claim == SOLVE:
        return Witness.of_answer(answers.evidence_in(document))
    if optional(fields, "search", dict):
        witness = Witness.of_search(certificates.certificate_in(document))
        if fields.get("message", witness.message) != witness.message:
            warn("its message is not the one that its evidence gives, and was skipped")
        return witness
    case = _case_in(document)
    stored = []
    for told in optional(fields, "answers", list) or []:
        with under("answers"):
            about = values.value_from_json({"problem": member(told, "about", object)}, instance)
            strict_json.warn_of_unknown_keys(told, {"about", *strict_json.OUTPUT_KEYS})
            stored.append(answers.answer_from_json(told, answers.require_solvable(about), folder))
    with under("attachments"):
        attached = optional(fields, "attachments", list) or []
        attachments = tuple(values.attachment_from_json(each, instance) for each in attached)
    with under("unknowns"):
        unknowns = values.unknowns_from_json(optional(fields, "unknowns", list) or [])
    origin, proofs = optional(fields, "origin", dict), optional(fields, "proofs", list)
    return Witness(
        claim,
        case,
        tuple(stored),
        optional(fields, "message", str) or "",
        Origin.from_json(origin) if origin else None,
        proofs=None if proofs is None else theorem_from_json(proofs, folder),
        attachments=attachments,
        unknowns=unknowns,
    )


def _case_in(document: Document) -> object:
    fields, instance = document.fields, document.instance
    if "value" in fields:
        with under("value"):
            return values.value_from_json(fields["value"], instance)
    if "families" in fields:
        source, problem = problem_under(fields, "source"), answers.require_solvable(instance)
        return Case(problem, answers.solution_from_json(fields, "families"), source)
    return instance
