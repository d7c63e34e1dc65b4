"""Asking a solver for the proof that an answer needs."""

from dataclasses import replace

from tristable_encodings.engines.session import refutation
from tristable_encodings.evidence import Evidence, Proof
from tristable_model.errors import Fault


def certified(evidence: Evidence) -> Evidence:
    """The evidence with its proof, from the plain encoding whatever route gave the answer."""
    formula = evidence.formula()
    if formula is None:
        return evidence
    drat = refutation(formula)
    if drat is None:
        raise Fault("two engines disagree: one found a solution that the other had ruled out")
    return replace(evidence, proof=Proof(drat))
