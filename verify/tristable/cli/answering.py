"""The commands that answer a question about one instance."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Annotated, Literal

import typer

from tristable.cli.answers import EXIT_CODES, answer_to_json, answer_to_text, solved_to_json
from tristable.cli.frame import Exit, Output
from tristable.cli.options import (
    BlockersOption,
    File,
    SizeOption,
    StabilityOption,
    parsed_size,
    require_one_standard_input,
)
from tristable.cli.terminal import progress, say
from tristable_encodings.settings import current
from tristable_model.algorithms import Method
from tristable_model.errors import InputError, Undecided, located
from tristable_model.formats.atomic import require_writable
from tristable_model.formats.decoding import source_name
from tristable_model.formats.files import load, load_instance, load_marriage
from tristable_model.formats.marriage import read_family, write_marriage
from tristable_model.formats.strict_json import Json
from tristable_model.formats.words import counted, spell
from tristable_model.instance import Instance
from tristable_model.questions import (
    Answer,
    Function,
    Maximized,
    Question,
    Solution,
    Solvable,
    solvable,
)
from tristable_model.roster import Family
from tristable_model.stability import Blockers, Blocking, Notion, Stability, submarriage

_NAMES_SHOWN = 9
_FUNCTION = "FILE.py:NAME"


def solve(
    file: File,
    size: SizeOption = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar=_FUNCTION, help="Only solutions for which this function holds."),
    ] = None,
    maximize: Annotated[
        str | None,
        typer.Option(metavar="WHAT", help=f"size for MSS, stability for MSM, or {_FUNCTION}."),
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
    blockers: BlockersOption = "married",
    witness: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save evidence that replay can check.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show why none exists.")] = False,
) -> Output:
    """Find a stable marriage, or for a 3DM file a largest matching.

    ```
    tristable solve instance.txt --witness evidence.json
    tristable solve instance.txt --maximize size --timeout 60
    tristable solve instance.txt --minimize egalitarian --force "a1 b1 d1"
    tristable solve instance.txt --stability none --minimize mine.py:blocking_players
    tristable solve short-lists.txt --size any --blockers anyone
    tristable generate class-table --n 2 | tristable solve - --explain
    ```
    """
    from tristable_encodings.deciding.solve import answer_to

    if where and where[1:]:
        raise InputError("--where takes one function; write one that yields the conditions of both")
    options = _with_functions(
        where=where[0] if where else None, minimize=minimize, maximize=maximize
    )
    options |= {"size": parsed_size(size), "count": count or list_all, "fractional": fractional}
    asked = Question.of(stability, blockers, **options)
    if explain and (asked.functions or asked.ignores_blocking):
        other = (
            next((f"--{option} {_FUNCTION}" for option in asked.functions), None)
            or "--stability none"
        )
        raise InputError(f"--explain does not go with {other}: it lists blocking triples")
    if explain and fractional:
        raise InputError("--fractional does not go with --explain: there always is a solution")
    if witness:
        require_writable(witness)
    with progress("solving"), located(file=source_name(file)):
        problem = solvable(load(file))
        question = asked.about(
            problem, _families("force", force, problem), _families("forbid", forbid, problem)
        )
        if explain and not isinstance(problem, Instance):
            raise InputError("--explain lists blocking triples, and a 3DM instance has none")
        if explain and maximize:
            raise InputError(
                "--explain is for stable marriages of a given size, not for an optimum"
            )
        if question.functions:
            from tristable_encodings.evidence.functions import define_functions

            question = define_functions(question, problem)
            _require_printable(question)
        answer, triples, is_saved = answer_to(problem, question), None, True
        try:
            if witness and answer.status != "unknown":
                is_saved = _save_evidence(problem, question, answer, witness)
            if explain and answer.status == "none" and isinstance(problem, Instance):
                from tristable_encodings.deciding.explanations import unavoidable_blockers

                triples = unavoidable_blockers(
                    problem, replace(question, count=False).goal(problem)
                )
        except Undecided as error:
            reason = f"{error} before the evidence for the answer '{answer.status}' was complete"
            answer = replace(answer, status="unknown", reason=reason)
    if witness and answer.status == "unknown":
        say("there is no evidence to save for an undecided answer")
    extras = {"explanation": triples} if explain else {}
    return Output(
        lambda: (
            answer_to_text(problem, question, answer, list_all)
            + _explanation(problem, question, triples)
        ),
        lambda: solved_to_json(problem, question, answer, list_all) | extras,
        EXIT_CODES[answer.status] if is_saved else Exit.BAD_INPUT,
    )


def _with_functions(**given: str | None) -> dict[str, object]:
    """The options with a `Function` for each FILE.py:NAME."""
    options: dict[str, object] = dict(given)
    for option, text in given.items():
        if text is not None and (option == "where" or ":" in text or text.endswith(".py")):
            from tristable_properties.running.user_files import function_named, split_reference

            file, name = split_reference(text)
            options[option] = Function(name, file.name, code=function_named(text))
    return options


def _require_printable(question: Question) -> None:
    for function in question.functions.values():
        if max(-function.known.least, function.known.most) >= 10**4300:
            cause = f"{function.name} can have more than 4,300 digits, which Python does not print"
            raise InputError(f"{cause}; call solve from Python", file=function.file)


def _families(option: str, texts: list[str] | None, problem: Solvable) -> Solution:
    try:
        return tuple(read_family(text, problem) for text in texts or ())
    except InputError as error:
        raise InputError(f"in {option}, {error.cause}") from None


def _save_evidence(problem: Solvable, question: Question, answer: Answer, path: Path) -> bool:
    """Returns whether it was written. If not, the answer is still worth printing."""
    from tristable_encodings.deciding.proofs import certified
    from tristable_encodings.evidence.answers import Evidence
    from tristable_properties.witnesses.witness import Witness, save_witness

    witness = Witness.of_answer(certified(Evidence(problem, question, answer)))
    try:
        save_witness(witness, path)
    except InputError as error:
        say(f"tristable: {error}")
        return False
    return True


def _explanation(problem: Solvable, question: Question, triples: Solution | None) -> str:
    if triples is None:
        return ""
    if not triples:
        families = f"that many acceptable, disjoint families{question.goal(problem).proviso}"
        return f"# No triple needs to block: {families} do not exist.\n"
    lead = f"# One of these {len(triples)} triples always blocks, and none of them can be spared:\n"
    return lead + "".join(f"#   {line}\n" for line in write_marriage(triples).splitlines())


def blocking(
    file: File,
    marriage: Annotated[
        str, typer.Argument(metavar="MARRIAGE", help="One family a line, or JSON with families.")
    ],
    stability: StabilityOption = "weak",
    blockers: BlockersOption = "married",
    limit: Annotated[int, typer.Option(min=0, help="List at most this many.")] = 10_000,
) -> Output:
    """List the triples that block a marriage or a submarriage, and who gains what.

    ```
    tristable blocking instance.txt marriage.txt
    tristable approx instance.txt | tristable blocking instance.txt -
    ```
    """
    require_one_standard_input(file, marriage)
    instance = load_instance(file)
    families = load_marriage(marriage, instance)
    found = Blocking(instance, submarriage(instance, families), Notion(stability, blockers))
    home = {player: family for family in families for player in family}
    listed = [(t, [_gain(instance, p, t, home.get(p)) for p in t]) for t in islice(found, limit)]
    unmarried = [name for name in instance.names if name not in home]

    def lines() -> Iterator[str]:
        verdict = "unstable" if found.count else "stable"
        triples = counted(found.count, "blocking triple")
        yield f"{verdict}: {triples}; {len(families)} of {instance.n} families"
        if unmarried:
            yield _not_whole(unmarried, blockers)
        for triple, gains in listed:
            yield " ".join(map(spell, triple))
            for gain in gains:
                before = "no family" if gain["from"] is None else f"choice {gain['from']}"
                yield f"  {spell(gain['player'])}: from {before} to choice {gain['to']}"
        if found.count > len(listed):
            yield f"and {found.count - len(listed)} more; raise --limit to see them"

    return Output(
        lambda: "\n".join(lines()) + "\n",
        lambda: {
            "blocking": found.count,
            "stable": not found.count,
            "size": len(families),
            "complete": not unmarried,
            "unmarried": unmarried,
            "triples": [triple for triple, _ in listed],
            "gains": [gains for _, gains in listed],
        },
        Exit.NO if found.count else Exit.YES,
    )


def _not_whole(unmarried: list[str], blockers: Blockers) -> str:
    shown, more = unmarried[:_NAMES_SHOWN], len(unmarried) - _NAMES_SHOWN
    who = ", ".join(map(spell, shown)) + (f" and {more:,} more" if more > 0 else "")
    caveat = "; they do not block, unless --blockers anyone" if blockers == "married" else ""
    return f"this is not a whole marriage: {who} have no family{caveat}"


def _gain(instance: Instance, player: str, triple: Family, family: Family | None) -> Json:
    def choice(among: Family | None) -> int | None:
        rank = among and instance.rank(player, (other for other in among if other != player))
        return rank + 1 if isinstance(rank, int) else None

    return {"player": player, "from": choice(family), "to": choice(triple)}


def approx(
    file: File,
    method: Annotated[Method, typer.Option(help="greedy is AMSM or ASA.")] = "best",
    maximize: Annotated[Maximized, typer.Option(help="What to make large.")] = "stability",
    stability: StabilityOption = "weak",
    blockers: BlockersOption = "married",
) -> Output:
    """Find a nearly stable marriage, or a large stable submarriage, in polynomial time.

    ```
    tristable approx instance.txt --method greedy
    tristable approx instance.txt --maximize size
    ```
    """
    from tristable_model.algorithms import approximation

    with progress("approximating"), located(file=source_name(file)):
        answer = approximation.approx(
            load_instance(file),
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
    comments = "".join(f"# {line}\n" for line in lines if line)
    return Output(
        lambda: comments + write_marriage(answer.families or ()),
        lambda: answer_to_json(answer) | {"method": method},
        EXIT_CODES[answer.status],
    )
