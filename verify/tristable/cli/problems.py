"""The commands that write a problem (generate, reduce, export), and decode, which leads back."""

from typing import Annotated, Literal

import typer

from tristable.cli import command
from tristable.cli.command import Output
from tristable.cli.exits import Exit
from tristable.cli.terminal import progress, say
from tristable_encodings.cnf.formula import WRITERS
from tristable_encodings.settings import current
from tristable_encodings.solving.suitability import best_encoding
from tristable_model import generators
from tristable_model.constructions import reductions
from tristable_model.errors import InputError, located
from tristable_model.formats.files import source_name
from tristable_model.formats.writers import dumps, problem_to_json, write_marriage
from tristable_model.guessing.files import load
from tristable_model.guessing.marriages import load_marriage
from tristable_model.instance import Instance, Unlisted
from tristable_model.questions import Problem, Question, full_size, solvable
from tristable_model.questions.problems import singles_in
from tristable_model.roster import Family, Kind
from tristable_model.sources import Cnf, ThreeDM
from tristable_model.stability import blocking

To = Annotated[reductions.Target, typer.Option(help="The kind of problem to reduce to.")]
Via = Annotated[reductions.Via | None, typer.Option(help="The embedding of 3DM in 3GSM or 3PSA.")]


def _problem_output(problem: Problem) -> Output:
    with_text = isinstance(problem, ThreeDM)
    return Output(
        lambda: dumps(problem),
        lambda: problem_to_json(problem) | ({"text": dumps(problem)} if with_text else {}),
    )


def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help=", ".join(generators.FAMILIES))],
    n: Annotated[int | None, typer.Option("--n", "-n", help="The number of families.")] = None,
    players: Annotated[int | None, typer.Option(help="In place of --n: so many roommates.")] = None,
    kind: Annotated[
        Kind | None,
        typer.Option(help="3gsm by default; 3psa has no genders; cyclic ranks players."),
    ] = None,
    ties: Annotated[float, typer.Option(help="The chance that a tier joins the one above.")] = 0.0,
    length: Annotated[int | None, typer.Option(help="Cut each list after so many tiers.")] = None,
    unlisted: Annotated[Unlisted, typer.Option(help="What the pairs left out are.")] = "last",
) -> Output:
    """Write a profile of a named family.

    ```
    tristable generate class-table --n 4
    tristable generate uniform --n 10 --kind 3psa --seed 7 -o instance.json
    ```
    """
    if n is None and players is None:
        raise InputError("give the size, with --n or --players")
    with progress("generating"):
        instance = generators.generate(
            family,
            n,
            players=players,
            kind=kind,
            seed=current().seed,
            ties=ties,
            length=length,
            unlisted=unlisted,
        )
    return _problem_output(instance)


def reduce(
    file: command.File, to: To = "3gsm", via: Via = None, scores: command.ScoresOption = None
) -> Output:
    """Apply the reductions CNF → 3DM → 3GSM → 3PSA, chained as needed.

    --via consistent gives strict, complete, consistent lists. --to cyclic turns short cyclic lists
    into complete ones, by Lam and Plaxton's reduction.

    ```
    tristable reduce edges.3dm --to 3gsm --via paper
    tristable reduce formula.cnf --to 3gsm --via repaired -o instance.txt
    tristable reduce short-lists.txt --to cyclic
    ```
    """
    with progress("reducing"), located(file=source_name(file)):
        source = load(file, scores=scores)
        reduction = reductions.reduce(source, to=to, via=via)
    if via is not None and (to == "3dm" or isinstance(source, Instance)):
        say(f"--via {via} has no effect, since this reduction does not embed 3DM")
    for note in reduction.notes:
        say(note)
    return _problem_output(reduction.result)


def decode(
    file: command.File,
    solution: Annotated[
        str, typer.Argument(metavar="SOLUTION", help="What solve printed for the reduced problem.")
    ],
    to: To = "3gsm",
    via: Via = None,
    scores: command.ScoresOption = None,
) -> Output:
    """Turn a solution of a reduced problem back into a solution of FILE.

    Give the options that you gave to reduce. The exit code is 0 if the matching is perfect, the
    assignment satisfies the formula, or nobody blocks the families of the short cyclic lists.

    ```
    tristable reduce formula.cnf --to 3dm | tristable solve - -o matching.txt
    tristable decode formula.cnf matching.txt --to 3dm
    ```
    """
    command.require_one_standard_input(file, solution)
    with progress("decoding"), located(file=source_name(file)):
        source = load(file, scores=scores)
        reduction = reductions.reduce(source, to=to, via=via)
        families = load_marriage(solution, reduction.result)
        if to == "cyclic" and isinstance(source, Instance):
            return _families_output(source, reduction.families(families))
        if not isinstance(source, Cnf):
            edges = reduction.matching(families)
            return Output(
                lambda: f"# a matching of size {len(edges)}\n{write_marriage(edges)}",
                lambda: {"size": len(edges), "families": edges},
                Exit.YES if len(edges) == full_size(solvable(source)) else Exit.NO,
            )
        literals = reduction.assignment(families)
    failed = source.unsatisfied(set(literals))
    return Output(
        lambda: f"c unsatisfied clauses: {failed}\nv {' '.join(map(str, [*literals, 0]))}\n",
        lambda: {"assignment": literals, "unsatisfied": failed},
        Exit.NO if failed else Exit.YES,
    )


def _families_output(source: Instance, families: tuple[Family, ...]) -> Output:
    count = blocking(source, families, blockers="anyone").count
    size, singles = len(families), singles_in(source, families)
    heading = f"# a solution of size {size}; blocking triples: {count}"
    return Output(
        lambda: f"{heading}\n{write_marriage(families)}",
        lambda: {"size": size, "families": families, "singles": singles, "blocking": count},
        Exit.NO if count else Exit.YES,
    )


def export(
    file: command.File,
    format: Annotated[Literal["dimacs", "smt2"], typer.Option(help="The language.")] = "dimacs",
    size: command.SizeOption = None,
    stability: command.StabilityOption = "weak",
    blockers: command.BlockersOption = None,
    scores: command.ScoresOption = None,
) -> Output:
    """Write a formula that is satisfiable exactly when solve, with these options, finds something.

    For a 3DM file it asks for a perfect matching, unless --size is given.

    ```
    tristable export instance.txt --format dimacs -o formula.cnf && z3 formula.cnf
    tristable export instance.txt --format smt2 --size 3 | z3 -in
    ```
    """
    with progress("encoding"), located(file=source_name(file)):
        problem = solvable(load(file, scores=scores))
        wanted = full_size(problem) if size is None else command.parse_size(size)
        question = Question.of(stability, blockers, problem, size=wanted).about(problem)
        version, encoding = best_encoding(problem, question.goal(problem), literal=True)
        formula = encoding.formula
        text = "\n".join(WRITERS[format](formula)) + "\n"
    sizes = {"variables": formula.variable_count, "clauses": formula.clause_count}
    return Output(lambda: text, lambda: {"encoding": version.name, **sizes, "formula": text})
