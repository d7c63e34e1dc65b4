"""Checking a witness again with plain code. No solver is imported, and no code of the witness runs.

Each stored answer is verified first. Then the claim itself runs on the stored case, and whatever
it asks `solve` is answered from those verified answers.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from tristable_encodings.evidence import Evidence, Invalid, verified
from tristable_encodings.settings import NEEDS_A_SOLVER, current, using
from tristable_model.errors import InputError, excerpt, located
from tristable_model.formats.decoding import Source, source_name
from tristable_model.questions import Answer, Question, Solvable, impossible_goal
from tristable_properties.cases import is_opaque
from tristable_properties.witness import SOLVE, Witness, load_witness

if TYPE_CHECKING:
    from tristable_properties.claim import Claim

_Answers = dict[tuple[Solvable, Question], Answer]


@dataclass
class Replay:
    """What a replay established, and what it could not. Look at `valid`: this is no boolean."""

    claim: str | None = None
    problem: str | None = None
    """Why the witness is invalid."""
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    @property
    def valid(self) -> bool:
        """Whether everything that could be checked is right."""
        return self.problem is None

    @property
    def complete(self) -> bool:
        return self.valid and not self.unchecked

    def __bool__(self) -> bool:
        raise TypeError("a replay is neither true nor false; look at its `valid` and `complete`")


def replay(path: Source, claim_files: Iterable[Source] = ()) -> Replay:
    """Re-check a witness file. The `.py` files that define users' claims are run to get them."""
    result = Replay()
    try:
        witness = load_witness(path)
        result.claim = witness.claim
        with located(file=source_name(path)):
            answers = {
                (each.problem, each.question): _verify(each, witness, result)
                for each in witness.answers
            }
            if witness.search:
                result.checked, result.unchecked = witness.search.verified(), witness.search.trusted
                return result
        if witness.claim != SOLVE and (claim := _claim_of(witness, claim_files, result)):
            _rerun(claim, witness, answers, result)
    except Invalid as error:
        result.problem = str(error)
    return result


def _verify(evidence: Evidence, witness: Witness, result: Replay) -> Answer:
    answer = verified(evidence)
    if answer.families is not None:
        blocked = "" if answer.blocking is None else f" and {answer.blocking} blocking triples"
        listed = f", one of {answer.count} listed" if answer.count else ""
        result.checked.append(f"a solution of size {answer.size}{blocked}{listed}")
    if impossible_goal(evidence.problem, evidence.question, answer) is not None:
        excluded = "" if answer.families is None else "other " if answer.count else "better "
        if evidence.proof:
            result.checked.append(f"the DRAT proof that there is no {excluded}solution")
        elif witness.claim == SOLVE:
            raise Invalid(f"the proof that there is no {excluded}solution is missing")
        else:
            result.unchecked.append(f"that there is no {excluded}solution: no proof is stored")
    return answer


def _claim_of(witness: Witness, files: Iterable[Source], result: Replay) -> "Claim | None":
    from tristable_properties.catalogue import built_in, entries_in

    name = excerpt(witness.claim)
    own = {entry.claim.id: entry.claim for file in files for entry in entries_in(Path(file))}
    claim = (own if witness.origin else built_in()).get(witness.claim)
    if witness.origin is None and claim is None:
        raise Invalid(f"there is no built-in claim {name}")
    if witness.origin and claim is None:
        file = excerpt(witness.origin.file)
        result.unchecked.append(f"the claim {name} itself: give its file, {file}, to replay too")
    elif is_opaque(witness.case):
        result.unchecked.append(f"the claim {name} itself: JSON could not hold its case")
        return None
    return claim


def _rerun(claim: "Claim", witness: Witness, answers: _Answers, result: Replay) -> None:
    from tristable_properties.trial import attempt_alone

    def look_up(problem: Solvable, question: Question) -> Answer:
        missing = Answer("unknown", reason="the claim asks a question that it has no answer to")
        return answers.get((problem, question), missing)

    try:
        covered = claim.body is not None and claim.covers(witness.case)
    except (InputError, AttributeError, TypeError):
        covered = False
    if covered is False:
        raise Invalid(f"{claim.id} does not speak about the case in this witness")
    with using(offline=True):
        trial = attempt_alone(claim, witness.case, look_up, searched=True)
    current().deadline.check()
    if witness.origin and (trial.result, trial.message) == ("undecided", NEEDS_A_SOLVER):
        result.unchecked.append(f"the claim {excerpt(claim.id)} itself: {NEEDS_A_SOLVER}")
        return
    if trial.result != ("passed" if claim.exists else "failed"):
        last_line = trial.message.rpartition("\n")[2]
        reasons = {
            "passed": f"{claim.id} holds on the case in this witness",
            "failed": f"the case is no example of {claim.id}: {trial.message}",
            "unmet": f"the case does not meet the hypothesis of {claim.id}",
            "undecided": f"the witness is incomplete: {trial.message}",
            "error": f"{claim.id} cannot be tried on the case in this witness: {last_line}",
        }
        raise Invalid(reasons[trial.result])
    if covered is None:
        result.unchecked.append("that the claim's strategy can draw this case")
    violation = f"the case violates {claim.id}: {trial.message}"
    if witness.message != trial.message:
        violation += " (the witness's own message says something else)"
    result.checked.append(f"the case is an example of {claim.id}" if claim.exists else violation)
