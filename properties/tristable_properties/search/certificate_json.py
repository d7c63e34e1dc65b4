"""A certificate as the member `search` of a witness. The proof's own entry is the caller's."""

import re
from fractions import Fraction
from typing import Any

import numpy as np

from tristable_encodings.evidence import Invalid, Proof
from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.formats.strict_json import Json, member, optional, rows, under
from tristable_model.instance import Instance
from tristable_model.roster import Roster
from tristable_properties.search.certificates import Certificate
from tristable_properties.search.exhaustion import Exhaustion
from tristable_properties.search.quantities import MEASURES
from tristable_properties.search.space import Space


def certificate_to_json(certificate: Certificate) -> Json:
    space, exhaustion = certificate.space, certificate.exhaustion
    document: Json = {"quantity": certificate.measure.name, "kind": space.kind, "n": space.n}
    document["consistent"] = space.consistent
    document |= dict(zip(("lower", "upper"), map(str, certificate.interval), strict=True))
    document["trusted"] = certificate.trusted
    if exhaustion is not None:
        spelt = np.array(exhaustion.space.roster.names)[exhaustion.submarriages].tolist()
        document["formula"] = {
            "n": exhaustion.space.n,
            "symmetry_breaking": exhaustion.renamed,
            "blocked": [[" ".join(family) for family in families] for families in spelt],
        }
    return document


def certificate_from_json(document: Json, example: object, proof: Proof | None) -> Certificate:
    quantity = member(document, "quantity", str)
    require_choice("the quantity", quantity, MEASURES)
    kind: Any = member(document, "kind", str)
    consistent, measure = member(document, "consistent", bool), MEASURES[quantity]
    space = Space(kind, member(document, "n", int), consistent)
    lower, upper = (_fraction(document, key) for key in ("lower", "upper"))
    if lower > upper:
        raise Invalid(f"the lower bound {lower} is above the upper bound {upper}")
    reached, bound = (lower, upper) if measure.maximised else (upper, lower)
    if not isinstance(example, Instance | None):
        raise InputError("a search is about instances with preferences")
    exhaustion = None
    if formula := optional(document, "formula", dict):
        proved = Space(kind, member(formula, "n", int), consistent)
        renamed = member(formula, "symmetry_breaking", bool)
        with under("blocked"):
            blocked = _submarriages(rows(formula, "blocked"), proved.roster)
        exhaustion = Exhaustion(measure.name, proved, bound, renamed, blocked, proof)
    return Certificate(measure, space, example, reached, bound, exhaustion)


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
