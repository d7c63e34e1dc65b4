"""The command line. Only the command that is run is loaded, and `--help` loads none."""

import ast
import inspect
import re
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from tristable import __version__

_MODULES = {
    "check": "checking",
    "campaign": "checking",
    "search": "search",
    "solve": "solve",
    "blocking": "blocking",
    "approx": "solve",
    "generate": "problems",
    "reduce": "problems",
    "decode": "problems",
    "export": "problems",
    "states": "states",
    "shrink": "shrink",
    "replay": "replay",
    "show": "show",
}
"""Each command is the function of its name in this module."""

_WATCH_THE_CLOCK = "check", "campaign", "search", "shrink"


def _as_help(docstring: str | None) -> str:
    """Fenced examples in the form that keeps their lines from being joined."""
    return re.sub(r"(?s)```\n(.*?)\n```", "\b\n\\1", inspect.cleandoc(docstring or ""))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"tristable {__version__}")
        raise typer.Exit


def tristable(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Check claims about three-dimensional stable matching, with witnesses that can be replayed.

    ```
    tristable check
    tristable generate uniform --n 6 | tristable solve -
    ```

    Exit codes: 0 yes, 1 no, 2 bad input, 3 undecided, 70 a fault of the program, 130 interrupted.
    """


def _summary(name: str) -> str:
    """The first line of a command's docstring, read without running its module."""
    nodes = ast.parse(Path(__file__).with_name(f"{_MODULES[name]}.py").read_bytes()).body
    [function] = (node for node in nodes if isinstance(node, ast.FunctionDef) and node.name == name)
    return (ast.get_docstring(function) or "").partition("\n")[0]


def load_command(name: str) -> Callable[..., None]:
    from tristable.cli.command import as_command

    function = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    return as_command(function, watches_the_clock=name in _WATCH_THE_CLOCK)


def application(words: Sequence[str]) -> typer.Typer:
    """The program for a command line. Commands that it does not name can only be listed."""
    app = typer.Typer(
        name="tristable",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # loading Rich takes longer than all the rest of `--help`
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback(help=_as_help(tristable.__doc__))(tristable)
    starts_with_a_command = bool(words) and words[0] in _MODULES
    for name in words[:1] if starts_with_a_command else _MODULES:
        if name in words:
            command = load_command(name)
            app.command(help=_as_help(command.__doc__))(command)
        else:
            app.command(name, short_help=_summary(name))(lambda: None)
    return app
