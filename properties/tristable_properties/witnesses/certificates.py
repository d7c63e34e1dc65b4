"""The witness of a search: its check, and its JSON."""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from tristable_encodings.evidence.answers import Invalid, Proof, ProofCheck, require_known_encoding
from tristable_encodings.evidence.verification import Replay
from tristable_encodings.frozen import conjectures
from tristable_encodings.frozen.profiles import demand, shortcuts
from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.formats import strict_json
from tristable_model.formats.strict_json import Json, member, optional, rows, under
from tristable_model.instance import Instance
from tristable_model.roster import Roster
from tristable_model.space import Space
from tristable_properties.search.quantities import MEASURES, STATED, Measure, is_within_reach
from tristable_properties.search.state import RefutedFormula, SearchState, searchable
from tristable_properties.witnesses.document import Document, proof_from_json, proof_to_json


@dataclass(frozen=True)
class Certificate:
    """The example reaches one end of the interval, and no profile goes beyond the other."""

    measure: Measure
    space: Space
    example: Instance | None
    reached: Fraction
    bound: Fraction
    refutation: RefutedFormula | None
    """The formula whose proof gives the bound. None if the bound is argued on paper."""

    @classmethod
    def of(cls, search: SearchState) -> "Certificate":
        """Takes the tightest bound that has a proof or needs none."""
        measure, space = search.measure, search.space
        proven = next((each for each in reversed(search.refutations) if each.proof), None)
        bound = proven.bound if proven else search.first_bound
        return cls(measure, space, search.shown, search.reached, bound, proven)

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        return min(self.reached, self.bound), max(self.reached, self.bound)

    @property
    def trusted(self) -> list[str]:
        """The arguments that the bound rests on, and that no program checks."""
        refutation, measure = self.refutation, self.measure
        if refutation is None or refutation.proof is None:
            argument = measure.argument_for(self.bound)
            return [f"the bound {self.bound}: {argument}"] if argument else []
        if not refutation.renamed or refutation.submarriages is None:
            return []
        arguments = shortcuts(measure.name, self.space.kind)
        return [f"symmetry breaking takes on trust that {argument}" for argument in arguments]

    def __str__(self) -> str:
        return self.measure.summary(self.space, *self.interval)


def verify(certificate: Certificate, check: ProofCheck) -> Replay:
    """Measures the example again, and checks the proof of the bound."""
    checked = [*_verify_example(certificate), *_verify_bound(certificate, check)]
    return Replay(checked=checked, unchecked=certificate.trusted)


def _verify_example(certificate: Certificate) -> list[str]:
    measure = certificate.measure
    if certificate.example is None:
        if certificate.reached != measure.mildest(certificate.space.roster):
            raise Invalid(f"the profile that reaches {certificate.reached} is missing")
        return []
    if certificate.example not in certificate.space:
        raise Invalid(f"the instance is no strict, complete {certificate.space}")
    if (value := measure.of(certificate.example)) != certificate.reached:
        raise Invalid(f"{measure.title} is given as {certificate.reached}, but it is {value}")
    return [f"a {certificate.space} {measure.having(certificate.reached)}"]


def _verify_bound(certificate: Certificate, check: ProofCheck) -> list[str]:
    measure, refutation = certificate.measure, certificate.refutation
    if refutation is None or refutation.proof is None:
        if measure.is_beyond(Fraction(measure.argued(certificate.space.roster)), certificate.bound):
            raise Invalid(f"the proof of the bound {certificate.bound} is missing")
        return []
    require_known_encoding(refutation.proof.encoding, [refutation.encoding])
    _require_applicable(refutation, certificate.space)
    check(refutation.formula(), refutation.proof.text)
    part = "" if refutation.space == certificate.space else ", nor then any that contains one"
    beyond = measure.having(certificate.bound, beyond=True)
    return [f"the DRAT proof that there is no {refutation.space} {beyond}{part}"]


def _require_applicable(refutation: RefutedFormula, space: Space) -> None:
    """The formula must be one that has a model if a profile of the space is beyond the bound."""
    quantity, proved, bound = refutation.quantity, refutation.space, refutation.bound
    if proved != space and not (quantity == "mss" and proved.n < space.n):
        raise Invalid(f"a proof for n = {proved.n} says nothing about n = {space.n}")
    if not is_within_reach(quantity, proved):
        raise Invalid(f"no search writes a proof for a {proved}")
    limits = {"unsolvable": 0, "mss": proved.n, "amsm-ratio": 1}
    is_possible = bound.denominator == 1 or quantity == "amsm-ratio"
    if not is_possible or bound > limits.get(quantity, proved.roster.triple_count):
        raise Invalid(f"{bound} is no bound that a proof can be about")
    if refutation.submarriages is None:
        if quantity not in STATED:
            raise Invalid(f"a bound on {quantity} cannot be stated as a conjecture")
        return
    size, _ = demand(quantity, proved.n, bound) or (0, 0)
    for families in refutation.submarriages:
        if not (
            len(families) == size
            and len(np.unique(families)) == 3 * size
            and all(proved.roster.is_triple(*family) for family in families.tolist())
        ):
            raise Invalid(f"the proof blocks something that is no submarriage of size {size}")


def certificate_to_json(certificate: Certificate, beside: Path) -> Json:
    space, refutation = certificate.space, certificate.refutation
    document: Json = {"quantity": certificate.measure.name, "kind": space.kind, "n": space.n}
    document["consistent"] = space.consistent
    document |= dict(zip(("lower", "upper"), map(str, certificate.interval), strict=True))
    document["trusted"] = certificate.trusted
    if refutation is not None:
        document["formula"] = {"n": refutation.space.n, "symmetry_breaking": refutation.renamed}
        if refutation.submarriages is not None:
            spelt = np.array(refutation.space.roster.names)[refutation.submarriages].tolist()
            document["formula"]["blocked"] = [list(map(" ".join, families)) for families in spelt]
    if refutation and refutation.proof:
        return {"search": document, "proof": proof_to_json(refutation.proof, beside)}
    return {"search": document}


def certificate_in(document: Document) -> Certificate:
    if document.claim != "search":
        raise Invalid(f"the result of a search is no witness for {excerpt(document.claim)}")
    entry = optional(document.fields, "proof", dict)
    proof = proof_from_json(entry, document.folder) if entry else None
    with under("search"):
        return _certificate_from_json(document.fields["search"], document.instance, proof)


def _certificate_from_json(document: Json, example: object, proof: Proof | None) -> Certificate:
    quantity = member(document, "quantity", str)
    require_choice("the quantity", quantity, MEASURES)
    strict_json.warn_of_unknown_keys(document, {"formula", *strict_json.OUTPUT_KEYS})
    kind: Any = member(document, "kind", str)
    consistent, measure = member(document, "consistent", bool), MEASURES[quantity]
    space = searchable(kind, member(document, "n", int), consistent)
    lower, upper = (_fraction(document, key) for key in ("lower", "upper"))
    if lower > upper:
        raise Invalid(f"the lower bound {lower} is above the upper bound {upper}")
    reached, bound = (lower, upper) if measure.maximised else (upper, lower)
    if not isinstance(example, Instance | None):
        raise InputError("a search is about instances with preferences")
    refutation = None
    if formula := optional(document, "formula", dict):
        strict_json.warn_of_unknown_keys(formula, ("n", "symmetry_breaking", "blocked"))
        proved = searchable(kind, member(formula, "n", int), consistent)
        renamed = member(formula, "symmetry_breaking", bool)
        is_stated = proof is not None and proof.encoding == conjectures.VERSION
        with under("blocked"):
            blocked = None if is_stated else _submarriages(rows(formula, "blocked"), proved.roster)
        refutation = RefutedFormula(measure.name, proved, bound, renamed, blocked, proof)
    return Certificate(measure, space, example, reached, bound, refutation)


def _fraction(document: Json, key: str) -> Fraction:
    text = member(document, key, str)
    with under(key):
        if not re.fullmatch(r"[0-9]{1,9}(/[1-9][0-9]{0,8})?", text):
            raise InputError(f"{key} must be a fraction such as 3/4, not {excerpt(text)}")
    return Fraction(text)


def _submarriages(listed: list[list[Any]], roster: Roster) -> Ints:
    size = len(listed[0]) if listed else 0
    families = [str(family).split() for each in listed for family in each]
    if any(len(each) != size for each in listed) or any(len(names) != 3 for names in families):
        raise InputError("the submarriages must have equally many families of three names")
    players = [roster.player(name) for names in families for name in names]
    return np.array(players, dtype=np.int32).reshape(len(listed), size, 3)
