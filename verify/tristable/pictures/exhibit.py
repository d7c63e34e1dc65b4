"""What there is to see in a witness."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tristable.pictures.picture import Extent, Picture, picture_of
from tristable_encodings.evidence.answers import Evidence, Proof
from tristable_encodings.evidence.wording import expects_singles
from tristable_model.errors import InputError
from tristable_model.fractional import Weights
from tristable_model.instance import Instance
from tristable_model.questions import Problem, Solution, spelt
from tristable_model.stability import Blocking, Notion, notion_for
from tristable_model.words import counted, printable
from tristable_properties.language.cases import Case, printed, problems_in
from tristable_properties.language.recorder import Attachment
from tristable_properties.witnesses.theorems import Cover
from tristable_properties.witnesses.witness import Witness

# Round figures, which keep an exhibit short and quick to draw.
_SHOWN = 6  # problems, and answers, of one witness
_CHARACTERS = 2000  # of a case that has no picture
_MARRIAGES_TRIED_UP_TO = 9  # the number of players up to which all marriages are gone through


@dataclass(frozen=True)
class Subject:
    """A problem to draw, with the families to mark on it."""

    problem: Problem
    families: Solution | None = None
    origin: str = ""
    notion: Notion | None = None
    weights: Weights | None = None
    label: str = ""

    def draw(self, extent: Extent) -> Picture:
        origin = printable(self.origin)
        notion = self.notion or notion_for(self.problem, "weak", None)
        try:
            picture = picture_of(self.problem, extent, self.families, notion, self.weights)
        except InputError as error:
            if not self.label:  # only an attachment may be what is no submarriage
                raise
            picture = picture_of(self.problem, extent)
            origin = printable(f"{self.origin}, but they cannot be marked: {error}")
        return replace(picture, label=printable(self.label), origin=origin)


@dataclass(frozen=True)
class Exhibit:
    facts: tuple[str, ...]
    pictures: tuple[Picture, ...]


def exhibit_of(witness: Witness, extent: Extent) -> Exhibit:
    """Describes and draws what a witness says. Only `replay` checks that it is true."""
    case = witness.case
    about_it = [each for each in witness.answers if each.problem == witness.instance]
    facts = [_answer(each) for each in about_it[:_SHOWN]]
    if witness.search:
        facts += [f"Not proved: {printable(each)}" for each in witness.search.trusted]
    elif witness.proofs is not None:
        facts += [_proof(n, proof) for n, proof in witness.proofs.items()]
    elif not isinstance(case, Case | Problem):
        text = printable(printed(case))
        if len(text) > _CHARACTERS:
            text = f"{text[:_CHARACTERS]}..."
        facts.insert(0, f"The case is {text}")
    subjects = subjects_of(witness)
    shown = subjects if extent.rows is None else subjects[: _SHOWN + len(witness.attachments)]
    if hidden := len(subjects) - len(shown):
        facts.append(f"`show --full` draws {counted(hidden, 'more instance')}.")
    return Exhibit(tuple(facts), tuple(each.draw(extent) for each in shown))


def _proof(n: int, proof: Proof | Cover) -> str:
    form = f"a {proof.title}" if isinstance(proof, Proof) else counted(len(proof.cubes), "cube")
    return f"Evidence for n = {n}: {form}."


def subjects_of(witness: Witness) -> list[Subject]:
    """First comes the marriage that the claim judged, so that the picture fits the message."""
    case, attached = witness.case, witness.attachments
    judged = [_attachment_subject(each) for each in attached if each.judged]
    if isinstance(case, Case):
        others = [each for each in judged if each.families != case.families]
        judged = [Subject(case.instance, case.families, "the families of the case"), *others]
    given = [_attachment_subject(each) for each in attached if not each.judged]
    drawn = {each.problem for each in (*judged, *given)}
    in_case = [each for each in dict.fromkeys(problems_in(case)) if each not in drawn]
    drawn.update(in_case)
    solved = dict.fromkeys(each.problem for each in witness.answers if each.problem not in drawn)
    return [
        *judged,
        *(_answer_subject(each, witness.answers) for each in in_case),
        *given,
        *(_answer_subject(each, witness.answers, "solved by the claim") for each in solved),
    ]


def _attachment_subject(attachment: Attachment) -> Subject:
    problem, families = attachment.problem, attachment.families
    origin = "" if families is None else "the families that the claim attached"
    if attachment.judged:
        origin = f"the families that the claim gave to blocking ({attachment.judged})"
    return Subject(problem, families, origin, attachment.notion, label=attachment.label)


def _answer_subject(problem: Problem, answers: Sequence[Evidence], label: str = "") -> Subject:
    """With the first solution that `solve` gave, or if it gave none, with the nearest marriage."""
    about_it = [each for each in answers if each.problem == problem]
    for each in about_it:
        if (families := each.answer.families) is not None:
            origin = f"the answer of {_command(each)}"
            notion = None if each.question.ignores_blocking else each.question.notion
            return Subject(problem, families, origin, notion, each.answer.weights, label)
    if isinstance(problem, Instance) and (notion := _unsolvable_under(problem, about_it)):
        origin = "a marriage with the fewest blocking triples, as none is stable"
        return Subject(problem, _least_blocked(problem, notion), origin, notion, label=label)
    return Subject(problem, label=label)


def _unsolvable_under(instance: Instance, answers: list[Evidence]) -> Notion | None:
    """The notion under which a small instance is said to have no stable marriage."""
    if len(instance.names) > _MARRIAGES_TRIED_UP_TO or not instance.is_complete:
        return None
    asked = (each.question for each in answers if each.answer.status == "none")
    asked = (q for q in asked if not (q.functions or q.ignores_blocking or q.force or q.forbid))
    return next((each.notion for each in asked if each.size in (None, instance.n)), None)


def _least_blocked(instance: Instance, notion: Notion) -> Solution:
    marriages = instance.roster.marriages()
    return instance.roster.named(min(marriages, key=lambda m: Blocking(instance, m, notion).count))


def _answer(evidence: Evidence) -> str:
    answer = evidence.answer
    told = [printable(answer.status)]
    if answer.count is not None:
        told.append(counted(answer.count, "solution"))
    elif answer.size is not None:
        told.append(f"size {answer.size}")
    if answer.cost is not None:
        measure = "welfare" if evidence.question.maximize == "welfare" else "cost"
        told.append(f"{measure} {answer.cost}")
    if answer.blocking:
        told.append(counted(answer.blocking, "blocking triple"))
    if evidence.proof:
        told.append(f"with a {evidence.proof.title}")
    return f"{_command(evidence)} answers: {', '.join(told)}."


def _command(evidence: Evidence) -> str:
    """The command line that asks a question: options with a value by name, and then the flags."""
    question, words, flags = evidence.question, ["solve"], []
    options = question.options
    if expects_singles(evidence.problem) and not (question.ignores_blocking or question.fractional):
        options["blockers"] = question.notion.blockers  # here `married` is not the default
    for name, value in sorted(options.items()):
        if value is True:
            flags.append(f"--{name}")
        elif isinstance(value, tuple):
            words += [f"--{name} {shlex.quote(spelt(family))}" for family in value]
        else:
            words.append(f"--{name} {value}")
    return printable(" ".join(words + flags))
