"""Asking a solver for the proof that an answer needs."""

from dataclasses import replace

from tristable_encodings.engines.session import refutation
from tristable_encodings.evidence import Evidence, Invalid, Proof, require_refutation
from tristable_model.errors import Fault

_CHECKED_AT_ONCE = 200_000  # characters and clauses; more take seconds, and are left to replay


def certified(evidence: Evidence) -> Evidence:
    """The evidence with its proof, from the plain encoding whatever route gave the answer."""
    formula = evidence.formula()
    if formula is None:
        return evidence
    drat = refutation(formula)
    if drat is None:
        raise Fault("two engines disagree: one found a solution that the other had ruled out")
    if len(drat) + formula.clause_count <= _CHECKED_AT_ONCE:
        try:
            require_refutation(formula, drat)
        except Invalid as error:
            raise Fault(f"a solver's proof failed its re-check: {error}") from None
    return replace(evidence, proof=Proof(drat))
