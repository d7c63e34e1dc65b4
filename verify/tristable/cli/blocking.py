"""The command that lists blocking triples."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated

import typer

from tristable.cli import command
from tristable.cli.command import Output
from tristable.cli.exits import Exit
from tristable_model.formats.strict_json import Json
from tristable_model.guessing.files import load_instance
from tristable_model.guessing.marriages import load_marriage
from tristable_model.instance import Instance
from tristable_model.roster import Family
from tristable_model.stability import Blockers, Blocking, Notion, submarriage
from tristable_model.words import counted, spell

_NAMES_SHOWN = 9  # three families' worth


def blocking(
    file: command.File,
    marriage: Annotated[
        str, typer.Argument(metavar="MARRIAGE", help="One family a line, or JSON with families.")
    ],
    stability: command.StabilityOption = "weak",
    blockers: command.BlockersOption = "married",
    limit: Annotated[int, typer.Option(min=0, help="List at most this many.")] = 10_000,
) -> Output:
    """List the triples that block a marriage or a submarriage, and who gains what.

    ```
    tristable blocking instance.txt marriage.txt
    tristable approx instance.txt | tristable blocking instance.txt -
    ```
    """
    command.require_one_standard_input(file, marriage)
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
    def choice(among: Family) -> int | None:
        rank = instance.rank(player, (other for other in among if other != player))
        return None if rank is None else rank + 1

    return {"player": player, "from": choice(family) if family else None, "to": choice(triple)}
