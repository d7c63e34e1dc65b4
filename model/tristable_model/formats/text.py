"""Instances as text: a header that names the players, then one list a line."""

import re
from dataclasses import dataclass, field
from typing import cast, get_args

import numpy as np

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, located, require_choice
from tristable_model.formats.classes import Classes, Tier
from tristable_model.formats.decoding import numbered_lines
from tristable_model.formats.lists import LONG_LIST, Lists
from tristable_model.formats.words import KEYWORDS, Sign, Word, names_only, raw_words, spell, words
from tristable_model.instance import Instance, Unlisted
from tristable_model.roster import GENDERS, Kind, Roster, canonical_name

_NAME = r"\w++(?:\.\w++)*+"
_TIDY_LIST = re.compile(
    rf"(?P<owner>{_NAME}): (?P<pairs>{_NAME} {_NAME}(?: [>=] {_NAME} {_NAME})*+)"
    r"(?P<rest> > \.\.\.)?"
)


@dataclass
class _Layout:
    """The lines of a file sorted by their role, with their numbers."""

    headers: dict[str, tuple[int, list[str]]] = field(default_factory=dict)
    classes: list[tuple[int, str]] = field(default_factory=list)
    others: list[tuple[int, str]] = field(default_factory=list)

    def setting(self, keyword: str, choices: tuple[str, ...]) -> str | None:
        if keyword not in self.headers:
            return None
        number, values = self.headers[keyword]
        value = " ".join(values).casefold()
        with located(line=number):
            require_choice(keyword, value, choices)
        return value


def _layout(text: str) -> _Layout:
    layout = _Layout()
    for number, line in numbered_lines(text):
        start = raw_words(line[:1000])[:3]
        keyword = start[0].casefold() if start else ""
        if keyword == "class" and start[2:] == [":"]:
            layout.classes.append((number, line))
        elif keyword in KEYWORDS and keyword != "class" and start[1:2] == [":"]:
            with located(line=number):
                if keyword in layout.headers:
                    raise InputError(f"a second '{keyword}:' line; quote a player of that name")
                layout.headers[keyword] = number, names_only(words(line)[2:])
        elif start or (len(line) > 1000 and raw_words(line)):
            layout.others.append((number, line))
    return layout


def _roster(layout: _Layout) -> Roster:
    titles = [title for title in (*GENDERS, "players") if title in layout.headers]
    seen: dict[str, str] = {}
    for title in sorted(titles, key=layout.headers.__getitem__):
        number, names = layout.headers[title]
        with located(line=number):
            for name in map(canonical_name, names):
                if name in seen:
                    where = "twice" if seen[name] == title else f"in both {seen[name]} and {title}"
                    raise InputError(f"the player {excerpt(name)} is listed {where}")
                seen[name] = title
    with located(line=max((layout.headers[title][0] for title in titles), default=1)):
        if titles not in (list(GENDERS), ["players"]):
            raise InputError(
                "the header needs the lines 'women:', 'men:' and 'dogs:', or else 'players:' "
                f"alone, but has {', '.join(titles) or 'none of them'}"
            )
        groups = [layout.headers[title][1] for title in titles]
        return Roster.of_groups("3gsm" if len(titles) == 3 else "3psa", groups)


def _without_title(layout: _Layout, roster: Roster) -> list[tuple[int, str]]:
    """The lists. Above the header, a line that is no player's list is a title."""
    first_header = min(number for number, _ in layout.headers.values())

    def is_list(line: str) -> bool:
        start = raw_words(line)[:2]
        return start[1:] == [":"] and start[0].strip('"') in roster

    return [(n, line) for n, line in layout.others if n > first_header or is_list(line)]


def _parse_list(line: str) -> tuple[str, list[Tier], bool]:
    """The owner, the tiers, and whether the list ends in '...'."""
    found = words(line)
    if len(found) < 2 or isinstance(found[0], Sign) or found[1] is not Sign.COLON:
        raise InputError(f"expected a list such as 'a1: b1 d1 > ...', not {excerpt(line)}")
    owner, body = found[0], found[2:]
    has_rest = body[-1:] == [Sign.REST]
    ties_with_rest = has_rest and body[-2:-1] == [Sign.TIE]
    if has_rest:
        body = body[:-2] if body[-2:-1] in ([Sign.BETTER], [Sign.TIE]) else body[:-1]
    tiers = _tiers(body)
    return owner, tiers + [[]] * (has_rest and not ties_with_rest), has_rest


def _tiers(body: list[Word]) -> list[Tier]:
    tiers: list[Tier] = [[[]]] if body else []
    for word in body:
        if isinstance(word, str):
            tiers[-1][-1].append(word)
        elif word is Sign.REST:
            raise InputError("'...' stands for all the rest, so it must end the list")
        elif word is Sign.COLON or not tiers[-1][-1]:
            raise InputError(f"unexpected {word.value!r}; a name should stand here")
        elif word is Sign.TIE:
            tiers[-1].append([])
        else:
            tiers.append([[]])
    if tiers and not tiers[-1][-1]:
        raise InputError("the list ends in a sign; a list must stay on one line")
    return tiers


def _kind(layout: _Layout, roster: Roster, lines: list[tuple[int, str]]) -> Kind:
    allowed = ("3gsm", "cyclic") if roster.gendered else ("3psa",)
    if declared := layout.setting("kind", allowed):
        return cast(Kind, declared)
    for number, line in lines if roster.gendered else ():
        with located(line=number):
            tiers = _parse_list(line)[1]
        if tiers and tiers[0]:
            return "cyclic" if len(tiers[0][0]) == 1 else "3gsm"
    return roster.kind


def _require_expansion_fits(
    lines: list[tuple[int, str]], classes: Classes, lists: Lists, rest_expands: bool
) -> None:
    """Classes, and '...' among unacceptable pairs, make a short file stand for long lists."""
    copies, entries, first_excess = lists.roster.n if lists.width == 1 else 1, 0, None
    for number, line in lines:
        with located(line=number):
            _, tiers, has_rest = _parse_list(line)
        named = sum(classes.size(names) for tier in tiers for names in tier)
        entries += copies * (max(named, lists.full_length) if has_rest and rest_expands else named)
        if entries > limits.LIST_ENTRIES:
            first_excess = first_excess or number
    with located(line=first_excess):
        limits.require_within(limits.LIST_ENTRIES, entries, "entries", "written out, the lists")


def _read_at_once(line: str, lists: Lists) -> bool:
    """The quick way for a long list that is spelt as `write_instance` spells it."""
    if len(line) < 6 * LONG_LIST or not (match := _TIDY_LIST.fullmatch(line)):
        return False
    found = match["pairs"].split()
    ranks = np.cumsum([False, *(sign == ">" for sign in found[2::3])])
    del found[2::3]
    owner = int(lists.roster.players([match["owner"]])[0])
    return owner >= 0 and lists.add_at_once(owner, found, ranks, has_rest=bool(match["rest"]))


def read_instance(text: str) -> Instance:
    layout = _layout(text)
    roster = _roster(layout)
    lines = _without_title(layout, roster)
    roster = Roster(_kind(layout, roster, lines), roster.names)
    unlisted = cast(Unlisted | None, layout.setting("unlisted", get_args(Unlisted)))
    lists, classes = Lists(roster, unlisted), Classes(layout.classes, roster)
    if classes or unlisted == "unacceptable" or roster.kind == "cyclic":
        _require_expansion_fits(lines, classes, lists, unlisted == "unacceptable")
    for number, line in lines:
        if _read_at_once(line, lists):
            continue
        with located(line=number):
            name, tiers, has_rest = _parse_list(line)
            owner = roster.player(name)
            if classes:
                entries = list(classes.expand(lists, owner, tiers))
            else:
                entries = [[lists.entry(owner, names) for names in tier] for tier in tiers]
            lists.add(owner, entries, has_rest=has_rest)
    with located(line=max(number for number, _ in [*layout.headers.values(), *lines])):
        return lists.instance()


def write_instance(instance: Instance) -> str:
    names = list(map(spell, instance.names))
    titles = GENDERS if instance.roster.gendered else ("players",)
    lines = [
        " ".join([f"{title}:", *(names[player] for player in group)])
        for title, group in zip(titles, instance.roster.groups.tolist(), strict=True)
    ]
    if instance.kind == "cyclic" and not len(instance.triples):
        lines.append("kind: cyclic")  # no list shows it
    if instance.unlisted == "unacceptable":
        lines.append("unlisted: unacceptable")
    short = (instance.list_lengths < instance.roster.pair_count) & (instance.unlisted == "last")
    vocabulary = np.array([*names, "=", ">"], dtype=object)
    for name, entries, has_rest in zip(names, instance.entries(), short.tolist(), strict=True):
        signs = len(names) + (np.diff(entries[:, 1], append=-1) != 0)
        spelt = vocabulary[np.column_stack([entries[:, 2:], signs])].ravel().tolist()
        lines.append(" ".join([f"{name}:", *([*spelt, "..."] if has_rest else spelt[:-1])]))
    return "\n".join([*lines, ""])
