"""The command that shows a file to a person."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Annotated, Literal

import typer

from tristable.cli import command
from tristable.cli.command import Output
from tristable.pictures.exhibit import Exhibit, Subject, exhibit_of, subjects_of
from tristable.pictures.latex import as_latex
from tristable.pictures.picture import Extent
from tristable.pictures.plain_text import as_text
from tristable_encodings.evidence.answers import Invalid
from tristable_model.errors import InputError, located, require_choice
from tristable_model.formats.files import read_bytes, source_name
from tristable_model.formats.strict_json import is_json, keys_as_lines, parse_object
from tristable_model.formats.writers import dumps, problem_to_json
from tristable_model.guessing.charsets import decode
from tristable_model.guessing.files import read
from tristable_model.guessing.marriages import load_marriage
from tristable_model.instance.graph import MOST_ARROWS, MOST_PLAYERS
from tristable_model.questions import Problem, solvable
from tristable_model.stability import notion_for
from tristable_model.words import printable
from tristable_properties.witnesses.document import document_of
from tristable_properties.witnesses.witness import Witness, witness_in

_ABRIDGED = Extent(rows=120, whole=36, lead=5)  # in 3GSM, all rows to n = 40, whole lists to n = 6


def show(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A witness, an instance, 3DM or DIMACS; or -.")
    ],
    marriage: Annotated[
        str | None, typer.Argument(metavar="[MARRIAGE]", help="Families to mark on the instance.")
    ] = None,
    format: Annotated[
        Literal["text", "latex", "svg"], typer.Option(help="A table for a paper; a graph.")
    ] = "text",
    full: Annotated[bool, typer.Option("--full", help="Leave out no player and no entry.")] = False,
    extract: Annotated[
        str | None,
        typer.Option(metavar="PICTURE", help="Write the instance with this number or label."),
    ] = None,
    stability: command.StabilityOption = "weak",
    blockers: command.BlockersOption = None,
    scores: command.ScoresOption = None,
) -> Output:
    """Print an instance or a witness, with its families and blocking triples marked.

    For an instance, it first says how the file was understood.

    ```
    tristable show tristable-out/witnesses/theorem-3.3-construction.json
    tristable show instance.txt --format latex -o table.tex
    tristable show instance.txt marriage.txt
    tristable show survey.csv teams.csv --scores 5,4,3,2,1 --format svg -o teams.svg
    tristable show witness.json --extract 2 -o image.txt
    ```
    """
    command.require_one_standard_input(file, marriage or "")
    if marriage is None and (stability != "weak" or blockers == "anyone"):
        raise InputError("--stability and --blockers say how a MARRIAGE is judged, so give one")
    if extract is not None and (marriage is not None or format != "text"):
        raise InputError("--extract writes a file, and goes with neither MARRIAGE nor --format")
    extent = Extent() if full else _ABRIDGED
    with located(file=source_name(file)):
        witness, notes = _load_as_witness(file, scores)
        if extract is not None:
            problem = _extract(witness, extract)
            return Output(lambda: dumps(problem), lambda: problem_to_json(problem))
        if marriage is None:
            return _output(witness, exhibit_of(witness, extent), notes, format)
        if witness.instance is None:
            raise InputError("this witness has no instance to mark a marriage on")
        families = load_marriage(marriage, solvable(witness.instance))
        origin = f"the families of {source_name(marriage)}"
        notion = notion_for(witness.instance, stability, blockers)
        picture = Subject(witness.instance, families, origin, notion).draw(extent)
    return _output(Witness("", witness.instance), Exhibit((), (picture,)), notes, format)


def _output(witness: Witness, exhibit: Exhibit, notes: list[str], format: str) -> Output:
    # No proof has a message, unless someone typed one in.
    message = witness.message if witness.proofs is None else ""
    lines = [f"witness for {witness.claim}", *message.split("\n")] if witness.claim else []
    heading = [printable(line) for line in lines if line]
    explained = replace(exhibit, facts=(*map(printable, notes), *exhibit.facts))
    svg = exhibit.pictures[0].svg if len(exhibit.pictures) == 1 else ""
    if format == "svg" and not svg:
        limit = f"at most {MOST_PLAYERS} players and {MOST_ARROWS:,} values"
        raise InputError(f"--format svg draws one instance with valuations, of {limit}")
    if format == "svg":
        return Output(lambda: svg, dict)
    return Output(
        lambda: as_latex(heading, exhibit) if format == "latex" else as_text(heading, explained),
        lambda: {
            "claim": witness.claim or None,
            "message": message or None,
            "understood": notes,
            "facts": exhibit.facts,
            "pictures": [
                {k: v for k, v in asdict(p).items() if k != "svg"} for p in exhibit.pictures
            ],
        },
        other_format="svg" if svg and format == "text" else None,
    )


def _extract(witness: Witness, wanted: str) -> Problem:
    subjects = subjects_of(witness)
    by_name = {str(number): each.problem for number, each in enumerate(subjects, 1)}
    by_name |= {each.label: each.problem for each in witness.attachments if each.label}
    if not by_name:
        raise InputError("this witness has no instance to extract")
    require_choice("--extract", wanted, by_name)
    return by_name[wanted]


def _load_as_witness(file: str, scores: Sequence[int] | None) -> tuple[Witness, list[str]]:
    """Reads a witness, or wraps a problem as one with no claim and notes on how it was read."""
    text = decode(read_bytes(file))
    document = parse_object(text) if is_json(text) else {}
    if document.get("kind") == "witness" and scores is None:
        try:
            with keys_as_lines(text):
                return witness_in(document_of(document, file)), []
        except Invalid as error:
            raise InputError(str(error)) from None
    problem, notes = read(text, scores)
    return Witness("", problem), notes
