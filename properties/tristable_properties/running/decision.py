"""Deciding a conjecture with a solver, size by size."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from tristable_encodings.evidence.answers import Proof
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_encodings.logic.unknowns import PartialValues
from tristable_encodings.solving.profiles import Model, simpler_counterexamples
from tristable_encodings.solving.proofs import checked_proof
from tristable_encodings.solving.solve import answer_to
from tristable_model.errors import Fault, InputError, Undecided
from tristable_model.space import Space
from tristable_properties.diagnostics.watch import Watch
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.running.outcome import Findings
from tristable_properties.running.trial import Trial, attempt_alone


def counterexamples(conjecture: Conjecture, findings: Findings) -> Iterator[Trial]:
    """Yield counterexamples of the least size, simplest last. Each smaller size gets a proof.

    With `exists` they are examples.
    """
    conjecture.require_fits()
    for space in conjecture.spaces:
        with Watch() as watch:
            try:
                profiles = conjecture.counterexamples(space)
            finally:  # a slip may be the cause of an error
                findings.warn(*watch.slips)
        with closing(simpler_counterexamples(profiles)) as found:
            trial = None
            for model in found:
                trial = confirm(conjecture, model)
                yield trial
        if trial:
            return
        proof = Proof(checked_proof(profiles.formula), profiles.version)
        if is_empty(conjecture, space):
            findings.empty_sizes.append(space.n)
        else:
            findings.cases += 1
        findings.proofs[space.n] = proof
    # Nearly everything holds of one family, so such a proof says next to nothing.
    larger = findings.proofs.keys() - {0, 1}
    if findings.cases and larger and larger <= set(findings.empty_sizes):
        findings.warn("no profile with n above 1 meets its `where`")


def is_empty(conjecture: Conjecture, space: Space) -> bool:
    """Whether no profile of a proved size meets `where`. One that does is tried by plain code."""
    if conjecture.domain is None:
        return False
    member = next(simpler_counterexamples(ProfileFormula(space, conjecture.domain)), None)
    if member is not None:
        member = Model(member.instance, PartialValues(member.unknowns))
        confirm(conjecture, member, settles=False)
    return member is None


def confirm(conjecture: Conjecture, model: Model, *, settles: bool = True) -> Trial:
    """Try the conjecture on a profile with plain code, which must agree with the solver."""
    instance, conjecture = model.instance, conjecture.given(model.unknowns)
    trial = attempt_alone(conjecture, instance, answer_to)
    if trial.result == "undecided":
        raise Undecided(trial.message)
    if trial.result != ("passed" if conjecture.exists == settles else "failed"):
        cause = f"plain code and the solver disagree about {conjecture.id} at n = {instance.n}"
        if conjecture.is_ours:
            raise Fault(cause)
        mend = "it must say the same each time, and depend on p only through its conditions"
        raise InputError(f"{cause}; {mend}\n{trial.message}".rstrip())
    message = trial.message or conjecture.verdict_on(instance, holds=True)
    return replace(trial, message=message, unknowns=model.unknowns)
