"""Replay of the witness of a claim: its stored answers, and then the claim's own code."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from tristable.replaying import functions
from tristable.replaying.exports import Export
from tristable_encodings.evidence.answers import Evidence, Invalid, ProofCheck
from tristable_encodings.evidence.verification import Replay
from tristable_encodings.settings import NeedsSolver, current, using
from tristable_model.errors import Fault, InputError, excerpt, located
from tristable_model.formats.files import Source, source_name
from tristable_model.questions import Answer, Question, Solvable
from tristable_properties.language.cases import is_opaque
from tristable_properties.language.claim import Claim
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.language.recorder import Attachment
from tristable_properties.running.catalogue import built_in, entries_in, entry_for
from tristable_properties.running.exceptions import is_skip
from tristable_properties.running.trial import Trial, attempt_alone
from tristable_properties.witnesses import theorems
from tristable_properties.witnesses.answers import verify_answer
from tristable_properties.witnesses.witness import Witness


class StoredAnswers:
    """The answers of a witness, verified, for the claim's calls of `solve`.

    An answer about the claim's own functions waits until the claim asks with them.
    """

    def __init__(self, witness: Witness, check: ProofCheck, result: Replay) -> None:
        self._check, self._result = check, result
        self._verified: dict[tuple[Solvable, Question], tuple[Answer, bool]] = {}
        self.waiting = [each for each in witness.answers if each.question.functions]
        self.flaw: Invalid | None = None
        self.all_proved = True
        """Whether each answer that was looked up has the proof that it needs."""
        for evidence in witness.answers:
            if not evidence.question.functions:
                self._verify(evidence)

    def _verify(self, evidence: Evidence) -> None:
        answer, part = verify_answer(evidence, self._check)
        self._verified[evidence.problem, evidence.question] = answer, not part.unchecked
        self._result.include(part)

    def look_up(self, problem: Solvable, question: Question) -> Answer:
        """The claim's oracle."""
        for evidence in list(self.waiting):
            if (evidence.problem, evidence.question) == (problem, question):
                self.waiting.remove(evidence)
                try:
                    self._verify(replace(evidence, question=question))
                except Invalid as flaw:  # raised here, the claim's own code could catch it
                    self.flaw = flaw
        if (problem, question) not in self._verified:
            return Answer("unknown", reason="the claim asks a question that it has no answer to")
        answer, is_proved = self._verified[problem, question]
        self.all_proved &= is_proved
        return answer


def replay_claim(
    path: Source,
    witness: Witness,
    files: Iterable[Source],
    check: ProofCheck,
    export: Export | None,
) -> Replay:
    result = Replay()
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
            result.include(_verify_case(claim, witness, answers))
        finally:
            if answers.flaw:
                raise answers.flaw
    else:
        write = export.write_lrat if export else None
        with using(offline=True):
            result.include(theorems.verify(claim, witness.proofs, check, write))
        if witness.message or witness.attachments or witness.unknowns:
            result.differences.append("it has a message or objects, which no proof bears out")
    for unasked in answers.waiting:
        result.include(functions.without_functions(unasked))
    return result


def _claim_of(witness: Witness, files: Iterable[Source]) -> Claim | None:
    entries = [entry for file in files for entry in entries_in(Path(file))]
    if witness.origin is None:
        return built_in().get(witness.claim)
    entry = entry_for(witness.claim, witness.origin, entries)
    return entry.claim if entry else None


def _verify_case(claim: Claim, witness: Witness, answers: StoredAnswers) -> Replay:
    """Runs the claim on the stored case, and answers its calls of `solve` from `answers`."""
    claim = claim.given(witness.unknowns)
    itself = f"the claim {excerpt(claim.id)} itself"
    if is_opaque(witness.case):
        return Replay(unchecked=[f"{itself}: JSON could not hold its case"])
    is_covered = _require_covered(claim, witness.case)
    try:
        with using(offline=True):
            trial = attempt_alone(claim, witness.case, answers.look_up, searched=True)
    except BaseException as error:
        if isinstance(error, Fault) and not answers.all_proved:
            raise Invalid(f"an answer with no proof leads to a contradiction: {error}") from None
        if not is_skip(error):
            raise
        return Replay(unchecked=[f"{itself}: it skips here: {error}"])
    current().deadline.check()
    if trial.cause and issubclass(trial.cause, MemoryError):
        raise MemoryError
    if trial.cause is NeedsSolver and witness.origin:
        return Replay(unchecked=[f"{itself}: {trial.message}"])
    _require_settled(claim, trial)
    return _report(claim, witness, trial, is_covered=is_covered, is_proved=answers.all_proved)


def _require_covered(claim: Claim, case: object) -> bool:
    """Refuse a case that the claim is not about. Return whether it is known to be about it."""
    try:
        covered = claim.body is not None and claim.covers(case)
    except (InputError, AttributeError, TypeError):
        covered = False
    if covered is False:
        raise Invalid(f"{claim.id} does not speak about the case in this witness")
    return covered is not None


def _require_settled(claim: Claim, trial: Trial) -> None:
    if trial.result == ("passed" if claim.exists else "failed"):
        return
    last_line = trial.message.rpartition("\n")[2]
    reasons = {
        "passed": f"{claim.id} holds on the case in this witness",
        "failed": f"the case is no example of {claim.id}: {trial.message}",
        "unmet": f"the case does not meet the hypothesis of {claim.id}",
        "undecided": f"the witness is incomplete: {trial.message}",
        "error": f"{claim.id} cannot be tried on the case in this witness: {last_line}",
    }
    raise Invalid(reasons[trial.result])


def _report(
    claim: Claim, witness: Witness, trial: Trial, *, is_covered: bool, is_proved: bool
) -> Replay:
    result = _compare_attachments(witness.attachments, trial.attachments)
    if witness.unknowns and not isinstance(claim, Conjecture):
        result.differences.append(f"it has unknowns, and {claim.id} has none")
    if not is_covered:
        result.unchecked.append("that the claim's strategy can draw this case")
    if not is_proved:
        finding = f"is an example of {claim.id}" if claim.exists else f"violates {claim.id}"
        result.unchecked.append(f"that the case {finding}: this rests on an answer with no proof")
        return result
    result.checked.insert(0, _finding(claim, witness, trial.message))
    return result


def _finding(claim: Claim, witness: Witness, message: str) -> str:
    """Words it as the claim does now, and never as the witness does."""
    if claim.exists:
        return f"the case is an example of {claim.id}"
    said, stored = message.splitlines(), witness.message.splitlines()
    violation = f"the case violates {claim.id}: {'; '.join(said)}"
    # Below its first line, pytest words the values that an assertion compared in its own way.
    compared = slice(None if witness.unknowns else 1)
    if stored and sorted(stored[compared]) != sorted(said[compared]):
        violation += " (the witness's own message says something else)"
    return violation


def _compare_attachments(stored: tuple[Attachment, ...], now: tuple[Attachment, ...]) -> Replay:
    result, labels = Replay(), {each.label for each in stored}
    drawn_now = [(each.problem, each.families) for each in now]
    for each in stored:
        name = f"the attachment {excerpt(each.label)}"
        if each.label and (each, each.notion) in [(other, other.notion) for other in now]:
            result.checked.append(f"{name} is what the claim attaches")
        elif each.label:
            result.differences.append(f"{name} differs from what the claim attaches")
        elif (each.problem, each.families) not in drawn_now:
            # No difference: a claim that loops over a set may fail on another marriage each time.
            result.checked.append("the claim now judges another marriage than the witness draws")
    result.checked += [
        f"the claim attaches {excerpt(each.label)} too, which the witness lacks"
        for each in now
        if each.label and each.label not in labels
    ]
    return result
