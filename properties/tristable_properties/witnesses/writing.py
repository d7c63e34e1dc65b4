"""Answers and proofs as the entries of a witness."""

import hashlib
from pathlib import Path

from tristable_encodings.evidence.answers import Evidence, Proof
from tristable_model.formats.files import write_atomically
from tristable_model.formats.strict_json import Json
from tristable_properties.witnesses.answers import FUNCTION_KEYS, weights_to_json

_LARGEST_NUMBER = 10**28  # that the strict reader takes; a larger cost is written as text


def answer_to_json(evidence: Evidence, beside: Path, inline: int) -> Json:
    question, answer, proof = evidence.question, evidence.answer, evidence.proof
    asked = {"size": question.size, "maximize": question.maximize, "count": question.count}
    keys = "families", "blocking", "count", "marriages"
    told = {key: getattr(answer, key) for key in keys}
    told["weights"] = weights_to_json(answer.weights)
    document: Json = {"question": asked | vars(question.notion) | question.options}
    for option, function in question.functions.items():
        document["question"][option] = {key: getattr(function, key) for key in FUNCTION_KEYS}
    document["status"] = answer.status
    document |= {key: value for key, value in told.items() if value is not None}
    if answer.cost is not None:
        document["cost"] = answer.cost if abs(answer.cost) < _LARGEST_NUMBER else str(answer.cost)
    if proof is not None:
        document["proof"] = proof_to_json(proof, beside, inline)
    return document


def proof_to_json(proof: Proof, beside: Path, inline: int = 0) -> Json:
    """Returns a proof's entry. A proof of over `inline` characters goes into a file of its own."""
    digest = hashlib.sha256(proof.drat.encode()).hexdigest()
    entry: Json = {"encoding": proof.encoding, "sha256": digest}
    if proof.length is not None:
        entry["length"] = proof.length
    if len(proof.drat) <= inline:
        return entry | {"drat": proof.drat}
    # Named by content, so that a new run cannot damage the proof of an older witness.
    file = beside.with_name(f"{beside.stem[:100]}.{digest[:8]}.drat")
    write_atomically(file, proof.drat)
    return entry | {"file": file.name}
