"""The commands that find a marriage. The text is a marriage file, with all else in comments."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from tristable.cli import command
from tristable.cli.command import Output
from tristable.cli.exits import Exit
from tristable.cli.terminal import progress, say
from tristable_encodings.evidence import wording
from tristable_encodings.settings import current
from tristable_model.algorithms import Method, approximation
from tristable_model.errors import InputError, Undecided, located
from tristable_model.formats.files import source_name
from tristable_model.formats.strict_json import Json
from tristable_model.formats.writers import marriage_csv, write_marriage
from tristable_model.guessing.files import load, load_instance
from tristable_model.guessing.marriages import read_family
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.questions import Answer, Function, Maximized, Question, Solution, Solvable
from tristable_model.questions.problems import checked_solution, singles_in, solvable
from tristable_model.sources import ThreeDM
from tristable_model.stability import WEAK, Stability
from tristable_model.words import counted, spelt

_FUNCTION = "FILE.py:NAME"
_SHORT_LISTS = (
    "with short lists the literature lets players stay single, "
    "and block: that is --size any --blockers anyone"
)
_Format = Annotated[Literal["text", "csv"], typer.Option(help="csv is a table for a spreadsheet.")]


def solve(
    file: command.File,
    size: command.SizeOption = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar=_FUNCTION, help="Only solutions for which this function holds."),
    ] = None,
    maximize: Annotated[
        str | None,
        typer.Option(metavar="WHAT", help=f"size (MSS), stability (MSM), welfare or {_FUNCTION}."),
    ] = None,
    minimize: Annotated[
        str | None,
        typer.Option(metavar="COST", help=f"egalitarian, regret, sex-equal or {_FUNCTION}."),
    ] = None,
    count: Annotated[bool, typer.Option("--count", help="Count the solutions.")] = False,
    list_all: Annotated[bool, typer.Option("--all", help="List the solutions.")] = False,
    force: Annotated[
        list[str] | None,
        typer.Option(metavar="FAMILY", help="Only solutions with this family. May be repeated."),
    ] = None,
    forbid: Annotated[
        list[str] | None,
        typer.Option(metavar="FAMILY", help="Only solutions without it. It can still block."),
    ] = None,
    fractional: Annotated[
        bool, typer.Option("--fractional", help="Find a stable fractional marriage.")
    ] = False,
    stability: Annotated[
        Literal[Stability, "none"],
        typer.Option(help="What it takes to block, given ties. With none, nothing blocks."),
    ] = "weak",
    blockers: command.BlockersOption = None,
    witness: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save evidence that replay can check.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show why none exists.")] = False,
    scores: command.ScoresOption = None,
    format: _Format = "text",
) -> Output:
    """Find a stable marriage, or for a 3DM file a largest matching.

    ```
    tristable solve instance.txt --witness evidence.json
    tristable solve instance.txt --maximize size --timeout 60
    tristable solve instance.txt --minimize egalitarian --force "a1 b1 d1"
    tristable solve instance.txt --stability none --minimize mine.py:blocking_players
    tristable solve short-lists.txt --size any --blockers anyone
    tristable solve survey.csv --scores 5,4,3,2,1 --maximize welfare --format csv -o teams.csv
    tristable generate class-table --n 2 | tristable solve - --explain
    ```
    """
    from tristable_encodings.evidence.functions import define_functions
    from tristable_encodings.solving.solve import answer_to

    question_on = partial(
        Question.of,
        stability,
        blockers,
        where=_parse_where(where),
        minimize=_parse_measure(minimize),
        maximize=_parse_measure(maximize),
        size=command.parse_size(size),
        count=count or list_all,
        fractional=fractional,
    )
    question = question_on(None)  # options that clash are refused before the file is read
    if explain:
        _require_explainable(question)
    with progress("solving"), located(file=source_name(file)):
        problem = solvable(load(file, scores=scores))
        if explain and not isinstance(problem, Instance):
            raise InputError("--explain lists blocking triples, and a 3DM instance has none")
        if format == "csv":
            _require_one_table(problem, question, explain)
        forced = _parse_families("force", force, problem)
        forbidden = _parse_families("forbid", forbid, problem)
        question = question_on(problem).about(problem, forced, forbidden)
        if question.functions:
            from tristable_properties.diagnostics.watch import warning_of_slips

            with warning_of_slips():
                question = define_functions(question, problem)
        _require_printable(question)
        answer = answer_to(problem, question)
        is_saved, triples = True, None
        try:
            if witness and answer.status != "unknown":
                is_saved = command.save_answer(problem, question, answer, witness)
            if explain:
                triples = _explain(problem, question, answer)
        except Undecided as error:
            reason = f"{error} before the evidence for the answer '{answer.status}' was complete"
            answer = replace(answer, status="unknown", reason=reason)
    if witness and answer.status == "unknown":
        say("there is no evidence to save for an undecided answer")
    extras = {"explanation": triples} if explain else {}
    why = _commented(wording.explanation_in_words(problem, question, triples))
    return Output(
        lambda: _to_text(problem, question, answer, list_all, format) + why,
        lambda: _to_json(answer) | _further_keys(problem, question, answer, list_all) | extras,
        command.EXIT_CODES[answer.status] if is_saved else Exit.BAD_INPUT,
        other_format="csv" if format == "text" else None,
    )


def approx(
    file: command.File,
    method: Annotated[Method, typer.Option(help="greedy is AMSM or ASA.")] = "best",
    maximize: Annotated[Maximized, typer.Option(help="What to make large.")] = "stability",
    stability: command.StabilityOption = "weak",
    blockers: command.BlockersOption = None,
    scores: command.ScoresOption = None,
    format: _Format = "text",
) -> Output:
    """Find a nearly stable marriage, or a large stable submarriage, in polynomial time.

    ```
    tristable approx instance.txt --method greedy
    tristable approx instance.txt --maximize size
    ```
    """
    with progress("approximating"), located(file=source_name(file)):
        instance = load_instance(file, scores=scores)
        answer = approximation.approx(
            instance,
            method=method,
            maximize=maximize,
            stability=stability,
            blockers=blockers,
            seed=current().seed,
            timeout=current().deadline.remaining,
        )
    lines = [
        f"{method}: size {answer.size}, with {counted(answer.blocking or 0, 'blocking triple')}",
        answer.reason,
    ]
    return Output(
        lambda: _as_file(instance, filter(None, lines), answer.families, format),
        lambda: _to_json(answer) | {"method": method},
        command.EXIT_CODES[answer.status],
        other_format="csv" if format == "text" else None,
    )


def _load_function(reference: str) -> Function:
    from tristable_properties.running.user_files import function_named, split_reference

    file, name = split_reference(reference)
    return Function(name, file.name, code=function_named(reference))


def _parse_where(references: list[str] | None) -> Function | None:
    if references and len(references) > 1:
        raise InputError("--where takes one function; write one that yields the conditions of both")
    return _load_function(references[0]) if references else None


def _parse_measure(text: str | None) -> Function | str | None:
    return _load_function(text) if text and (":" in text or text.endswith(".py")) else text


def _parse_families(option: str, texts: list[str] | None, problem: Solvable) -> Solution:
    try:
        return tuple(read_family(text, problem) for text in texts or ())
    except InputError as error:
        raise InputError(f"in {option}, {error.cause}") from None


def _require_explainable(question: Question) -> None:
    others = [f"--{option} {_FUNCTION}" for option in question.functions]
    if question.ignores_blocking:
        others.append("--stability none")
    if others:
        raise InputError(f"--explain does not go with {others[0]}: it lists blocking triples")
    if question.fractional:
        raise InputError("--fractional does not go with --explain: there always is a solution")
    if question.maximize:
        raise InputError("--explain is for stable marriages of a given size, not for an optimum")


def _require_one_table(problem: Solvable, question: Question, explain: bool) -> None:
    if question.count or question.fractional or explain:
        others = "--count, --all, --fractional or --explain"
        raise InputError(f"--format csv is a table of one marriage, and does not go with {others}")
    if not isinstance(problem, Instance):
        raise InputError("--format csv is a table of players, and a 3DM instance has none")


def _require_printable(question: Question) -> None:
    for function in question.functions.values():
        if max(-function.known.least, function.known.most) >= 10**4300:
            cause = f"{function.name} can have more than 4,300 digits, which Python does not print"
            raise InputError(f"{cause}; call solve from Python", file=function.file)


def _explain(problem: Solvable, question: Question, answer: Answer) -> Solution | None:
    from tristable_encodings.solving.explanations import unavoidable_blockers

    if answer.status != "none" or not isinstance(problem, Instance):
        return None
    return unavoidable_blockers(problem, replace(question, count=False).goal(problem))


def _to_json(answer: Answer) -> Json:
    keys = ["status", "size", "families", "blocking", "count", "lower", "upper", "reason", "engine"]
    return {key: getattr(answer, key) for key in [*keys, "singles"]}


def _further_keys(problem: Solvable, question: Question, answer: Answer, list_all: bool) -> Json:
    document: Json = {"marriages": answer.marriages} if list_all else {}
    if question.minimize or question.maximize not in (None, "size", "stability"):
        document["cost"] = answer.cost
    if question.fractional:
        from tristable_properties.witnesses.answers import weights_to_json

        document["weights"] = weights_to_json(answer.weights)
    if note := _note(problem, question, answer):
        document["note"] = note
    return document


def _commented(lines: Iterable[str]) -> str:
    return "".join(f"# {line}\n" for line in lines)


def _as_file(
    problem: Solvable, comments: Iterable[str], families: Solution | None, format: str = "text"
) -> str:
    """Without families there is no table, since an empty one would read as a submarriage."""
    if format == "csv" and families is not None and isinstance(problem, Instance):
        say("\n".join(comments))
        return marriage_csv(problem, families)
    text = _commented(comments) + write_marriage(families or ())
    singles = singles_in(problem, families) if wording.expects_singles(problem) else None
    return f"{text}# single: {spelt(singles)}\n" if singles else text


def _to_text(
    problem: Solvable, question: Question, answer: Answer, list_all: bool, format: str
) -> str:
    families = None if question.count else answer.families
    text = _as_file(problem, _comments(problem, question, answer), families, format)
    listed = enumerate(answer.marriages or () if list_all else (), 1)
    return text + "".join(_as_file(problem, [str(number)], each) for number, each in listed)


def _comments(problem: Solvable, question: Question, answer: Answer) -> Iterator[str]:
    yield f"{answer.status}: {wording.answer_in_words(problem, question, answer)}"
    if note := _note(problem, question, answer):
        yield note
    if answer.status == "unknown":
        yield from wording.progress_in_words(question.objective(problem), answer)
    if question.notion != WEAK:
        yield f"stability: {question.notion.stability}; blockers: {question.notion.blockers}"
    if answer.engine:
        yield f"engine: {answer.engine}"
    elif answer.status != "unknown":
        yield "no solver was needed"
    if answer.weights is not None:
        width = max((len(str(weight)) for weight in answer.weights.values()), default=0)
        yield from (f"  {weight!s:>{width}}  {spelt(f)}" for f, weight in answer.weights.items())
        if answer.status == "found":
            yield f"a largest matching within its support has size {answer.size}:"


def _note(problem: Solvable, question: Question, answer: Answer) -> str | None:
    """Why a "none" may not be about what was meant."""
    if answer.status != "none":
        return None
    if both := set(question.force) & set(question.forbid):
        return f"{spelt(min(both))} is both forced and forbidden"
    try:
        checked_solution(problem, question.force)
    except InputError as error:
        return f"the forced families are impossible: {error.cause}"
    if question.size is not None or question.maximize == "size" or isinstance(problem, ThreeDM):
        return None
    who = f"all but {problem.roster.spare}" if problem.roster.spare else "everyone"
    if isinstance(problem, ValuedInstance) and (problem.matrix < 0).any():
        return f"here {who} must marry, even at a loss; --size any lets players stay single"
    is_meant = problem.is_complete or question.maximize == "stability"
    return None if is_meant else f"here {who} must marry; {_SHORT_LISTS}"
