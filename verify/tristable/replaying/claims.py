"""Replay of the witness of a claim: its stored answers, and then the claim's own code."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from tristable.replaying import cases, functions
from tristable.replaying.exports import Export
from tristable_encodings.evidence.answers import Evidence, Invalid, ProofCheck
from tristable_encodings.evidence.verification import Verification
from tristable_encodings.settings import using
from tristable_model.errors import excerpt, located
from tristable_model.formats.decoding import Source, source_name
from tristable_model.questions import Answer, Question, Solvable
from tristable_properties.language.claim import Claim
from tristable_properties.running.catalogue import built_in, entries_in, entry_for
from tristable_properties.witnesses import theorems
from tristable_properties.witnesses.answers import verify_answer
from tristable_properties.witnesses.witness import Witness


class StoredAnswers:
    """The answers of a witness, verified, for the claim's calls of `solve`.

    An answer about the claim's own functions waits until the claim asks with them.
    """

    def __init__(self, witness: Witness, check: ProofCheck, result: Verification) -> None:
        self._check, self._result = check, result
        self._verified: dict[tuple[Solvable, Question], tuple[Answer, bool]] = {}
        self._waiting = [each for each in witness.answers if each.question.functions]
        self._flaw: Invalid | None = None
        for evidence in witness.answers:
            if not evidence.question.functions:
                self._verify(evidence)

    def _verify(self, evidence: Evidence) -> None:
        answer, part = verify_answer(evidence, self._check)
        self._verified[evidence.problem, evidence.question] = answer, not part.unchecked
        self._result.include(part)

    def get(self, problem: Solvable, question: Question) -> tuple[Answer, bool] | None:
        """The answer, and whether it has the proof that it needs."""
        for evidence in list(self._waiting):
            if (evidence.problem, evidence.question) == (problem, question):
                self._waiting.remove(evidence)
                try:
                    self._verify(replace(evidence, question=question))
                except Invalid as flaw:  # raised here, the claim's own code could catch it
                    self._flaw = flaw
        return self._verified.get((problem, question))

    def require_sound(self) -> None:
        if self._flaw:
            raise self._flaw

    def report_unasked(self) -> None:
        for evidence in self._waiting:
            self._result.include(functions.without_functions(evidence))


def replay_claim(
    path: Source,
    witness: Witness,
    files: Iterable[Source],
    check: ProofCheck,
    export: Export | None,
) -> Verification:
    result = Verification()
    with located(file=source_name(path)):
        answers = StoredAnswers(witness, check, result)
    claim, name = _claim_of(witness, files), excerpt(witness.claim)
    if claim is None:
        if witness.origin is None:
            raise Invalid(f"there is no built-in claim {name}")
        file = excerpt(witness.origin.file)
        result.unchecked.append(f"the claim {name} itself: give its file, {file}, to replay too")
    elif witness.proofs is None:
        try:
            result.include(cases.verify(claim, witness, answers.get))
        finally:
            answers.require_sound()
    else:
        write = export.write_lrat if export else None
        with using(offline=True):
            result.include(theorems.verify(claim, witness.proofs, check, write))
        if witness.message or witness.attachments or witness.unknowns:
            result.differences.append("it has a message or objects, which no proof bears out")
    answers.report_unasked()
    return result


def _claim_of(witness: Witness, files: Iterable[Source]) -> Claim | None:
    entries = [entry for file in files for entry in entries_in(Path(file))]
    if witness.origin is None:
        return built_in().get(witness.claim)
    entry = entry_for(witness.claim, witness.origin, entries)
    return entry.claim if entry else None
