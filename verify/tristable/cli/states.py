"""The command that lists the stable states of a gadget."""

from collections.abc import Iterable
from itertools import chain, islice
from typing import Annotated

import typer

from tristable.cli.command import Output
from tristable.cli.exits import Exit
from tristable_model.algorithms.gadget import UNLISTED, Entry, Gadget, State, married_in
from tristable_model.formats.strict_json import Json
from tristable_model.guessing.gadgets import load_gadget
from tristable_model.words import counted, spell

_SHOWN = 5  # states; a round figure


def states(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="The gadget's lists, as text or JSON; or -.")
    ],
    singles: Annotated[
        bool, typer.Option("--singles", help="Let players stay single, as in a submarriage.")
    ] = False,
) -> Output:
    """List what the players of a gadget can hold, in any instance around them.

    A gadget is a few players with the heads of their lists. The marks outside, outside2, ... stand
    for options with other players, and all else is tied last. What holds in every stable state
    holds in every weakly stable marriage of every instance that contains the gadget.

    ```
    tristable states guard.txt
    tristable states part.txt --singles --json
    ```
    """
    gadget = load_gadget(file)
    found = gadget.stable_states(singles)
    first = list(islice(found, 1))
    return Output(
        lambda: _as_text(gadget, chain(first, found)),
        lambda: _as_json([*first, *found]),
        Exit.YES if first else Exit.NO,
    )


def _as_json(found: list[State]) -> Json:
    most_married = max(map(married_in, found), default=None)
    return {"count": len(found), "most_married": most_married, "states": found}


def _as_text(gadget: Gadget, found: Iterable[State]) -> str:
    count, most_married, shown = 0, 0, []
    held: set[tuple[str, Entry | None]] = set()
    for count, state in enumerate(found, 1):  # there may be too many to keep
        held.update(state.items())
        if most_married < len(state):
            most_married = max(most_married, married_in(state))
        if count <= _SHOWN:
            shown.append(", ".join(f"{spell(p)}: {_spelt(entry)}" for p, entry in state.items()))
    if not count:
        return "no stable state: no instance that contains this gadget has a stable marriage\n"
    married = f"at most {most_married} of the {len(gadget.lists)} players are married"
    if not any(entry is None for _, entry in held):
        married = f"all {len(gadget.lists)} players are married"
    lines = [f"{counted(count, 'stable state')}; {married}", "Each player can hold:"]
    for player, entries in gadget.lists.items():
        possible = (entry for entry in (*entries, UNLISTED, None) if (player, entry) in held)
        lines.append(f"  {spell(player)}: {' | '.join(map(_spelt, possible))}")
    lines.append("States:" if count <= _SHOWN else f"The first {_SHOWN} states (--json has all):")
    return "\n".join([*lines, *(f"  {each}" for each in shown), ""])


def _spelt(entry: Entry | None) -> str:
    if entry is None:
        return "(single)"
    if entry == UNLISTED:
        return UNLISTED
    return spell(entry) if isinstance(entry, str) else " ".join(map(spell, entry))
