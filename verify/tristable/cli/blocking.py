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
from tristable_model.questions import cost_of
from tristable_model.questions.problems import singles_in
from tristable_model.roster import Family
from tristable_model.stability import Blockers, Blocking, notion_for, submarriage
from tristable_model.words import counted, spell

_NAMES_SHOWN = 9  # three families' worth


def blocking(
    file: command.File,
    marriage: Annotated[
        str, typer.Argument(metavar="MARRIAGE", help="One family a line, or JSON with families.")
    ],
    stability: command.StabilityOption = "weak",
    blockers: command.BlockersOption = None,
    limit: Annotated[int, typer.Option(min=0, help="List at most this many.")] = 10_000,
    scores: command.ScoresOption = None,
) -> Output:
    """List the triples that block a marriage or a submarriage, and who gains what.

    ```
    tristable blocking instance.txt marriage.txt
    tristable approx instance.txt | tristable blocking instance.txt -
    ```
    """
    command.require_one_standard_input(file, marriage)
    instance = load_instance(file, scores=scores)
    families = load_marriage(marriage, instance)
    notion = notion_for(instance, stability, blockers)
    found = Blocking(instance, submarriage(instance, families), notion)
    home = {player: family for family in families for player in family}
    listed = [(t, [_gain(instance, p, t, home.get(p)) for p in t]) for t in islice(found, limit)]
    unmarried = singles_in(instance, families)
    is_whole, measure = len(families) == instance.n, "worth" if instance.is_valued else "choice"
    welfare = cost_of(instance, families, "welfare") if instance.is_valued else None

    def lines() -> Iterator[str]:
        verdict = "unstable" if found.count else "stable"
        triples = counted(found.count, "blocking triple")
        total = "" if welfare is None else f"; welfare {welfare}"
        yield f"{verdict}: {triples}; {len(families)} of {instance.n} families{total}"
        if unmarried:
            yield _singles(unmarried, is_whole, notion.blockers)
        for triple, gains in listed:
            yield " ".join(map(spell, triple))
            for gain in gains:
                before = "no family" if gain["from"] is None else f"{measure} {gain['from']}"
                yield f"  {spell(gain['player'])}: from {before} to {measure} {gain['to']}"
        if found.count > len(listed):
            yield f"and {found.count - len(listed)} more; raise --limit to see them"

    return Output(
        lambda: "\n".join(lines()) + "\n",
        lambda: {
            "blocking": found.count,
            "stable": not found.count,
            "size": len(families),
            "complete": is_whole,
            "unmarried": unmarried,
            "singles": unmarried,
            "triples": [triple for triple, _ in listed],
            "gains": [gains for _, gains in listed],
            **({} if welfare is None else {"welfare": welfare}),
        },
        Exit.NO if found.count else Exit.YES,
    )


def _singles(unmarried: tuple[str, ...], is_whole: bool, blockers: Blockers) -> str:
    shown, more = unmarried[:_NAMES_SHOWN], len(unmarried) - _NAMES_SHOWN
    who = ", ".join(map(spell, shown)) + (f" and {more:,} more" if more > 0 else "")
    caveat = "; they do not block, unless --blockers anyone" if blockers == "married" else ""
    told = f"single: {who}" if is_whole else f"this is not a whole marriage: {who} have no family"
    return told + caveat


def _gain(instance: Instance, player: str, triple: Family, family: Family | None) -> Json:
    def held(among: Family) -> int | None:
        """The worth, which for a single is 0; or the choice, counted from 1."""
        others = [other for other in among if other != player]
        if instance.is_valued:
            return sum(instance.value(player, other) for other in others)
        rank = instance.rank(player, others) if others else None
        return None if rank is None else rank + 1

    return {"player": player, "from": held(family or ()), "to": held(triple)}
