"""Arguments that several commands take."""

from typing import Annotated

import typer

from tristable_model.errors import InputError, excerpt
from tristable_model.formats.decoding import is_whole_number, whole_number
from tristable_model.questions import Size
from tristable_model.stability import Blockers, Stability

File = Annotated[
    str, typer.Argument(metavar="FILE", help="Text, JSON, 3DM or DIMACS; - is standard input.")
]
SizeOption = Annotated[
    str | None,
    typer.Option(metavar="K|any", help="A stable submarriage (3DM: a matching) of size K."),
]
StabilityOption = Annotated[Stability, typer.Option(help="What it takes to block, given ties.")]
BlockersOption = Annotated[Blockers, typer.Option(help="Whether the unmarried may block.")]


def parsed_size(text: str | None) -> Size | None:
    if text is None:
        return None
    if text.casefold() == "any":
        return "any"
    if not is_whole_number(text):
        raise InputError(f"--size takes a whole number or 'any', not {excerpt(text)}")
    return whole_number(text)


def require_one_standard_input(*files: str) -> None:
    if files.count("-") > 1:
        raise InputError("only one file can come from standard input")
