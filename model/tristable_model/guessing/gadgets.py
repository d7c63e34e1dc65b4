"""Reading a gadget: lists as an instance has them, with marks, and with groups of any sizes."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from os import PathLike
from typing import Any, cast

import numpy as np

from tristable_model.algorithms.gadget import UNLISTED, Entry, Gadget, State
from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, located
from tristable_model.formats.files import Source, read_bytes, require_path, source_name
from tristable_model.formats.strict_json import is_json, keys_as_lines, parse_object
from tristable_model.guessing.charsets import decode
from tristable_model.guessing.drafts import Draft, Listed, at
from tristable_model.guessing.groups import Groupings, group_rule
from tristable_model.guessing.lines import lines_of, raw_words, without_latex
from tristable_model.guessing.lists import Cells, Typed, Written
from tristable_model.guessing.objects.documents import read_problem
from tristable_model.guessing.objects.mappings import Nested, draft_of_mapping, flatten
from tristable_model.guessing.tables.search import draft_of_table
from tristable_model.guessing.text import draft_of_text
from tristable_model.guessing.vocabulary import Vocabulary

_MARK = re.compile(r"\boutside[0-9]*\b")
_NAMES_BETWEEN_COMMAS = re.compile(r"\w+(\s*[,;]\s*(\w+|\.\.\.))+")


def stable_states(gadget: Mapping[Any, Any] | Source, *, singles: bool = False) -> Iterator[State]:
    """Yield each stable state of a gadget once, as a dict from each player to what they hold.

    The gadget is a mapping of lists, or the path of a file. An entry is a pair, a name if the lists
    are cyclic, or a mark `outside`, `outside2`, ... for options that involve other players. A
    player holds an entry, `"..."` for anything unlisted, or with `singles` None.

    Each weakly stable marriage of each instance that contains the gadget gives one of these states.
    Their number, and the time, can grow exponentially with the number of players.

    >>> lists = {"a": ["outside", ("b", "d")], "b": [("a", "d")], "d": [("a", "b")]}
    >>> for state in stable_states(lists):
    ...     print(state)
    {'a': 'outside', 'b': '...', 'd': '...'}
    {'a': ('b', 'd'), 'b': ('a', 'd'), 'd': ('a', 'b')}
    """
    if isinstance(gadget, Mapping):
        return _build(draft_of_mapping(gadget, None, None, None)).stable_states(singles)
    if not isinstance(gadget, str | PathLike) or "\n" in str(gadget):
        advice = "; give its .preferences" if hasattr(gadget, "preferences") else ""
        raise InputError(
            "stable_states takes a mapping from each player to a list, or the path of a file, "
            f"not {excerpt(gadget)}{advice}"
        )
    return load_gadget(gadget).stable_states(singles)


def load_gadget(path: Source) -> Gadget:
    require_path(path, "stable_states")
    with located(file=source_name(path)):
        text = decode(read_bytes(path))
        if not is_json(text):
            return _build(_read_text(without_latex(text)))
        with keys_as_lines(text):
            draft = read_problem(parse_object(text))
            if not isinstance(draft, Draft):
                raise InputError("a gadget has lists of preferences, and this file has none")
            return _build(draft)


def _marks_in(text: str) -> list[str]:
    return sorted({"outside", *_MARK.findall(text)})


def _read_text(text: str) -> Draft:
    lines, marks = lines_of(text), _marks_in(text)
    has_lists = any(line.label and not line.keyword for line in lines)
    table = None if has_lists else draft_of_table(text, marks)
    return table or draft_of_text(lines, marks)


def _build(draft: Draft) -> Gadget:
    if draft.classes:
        with at(draft.classes[0].place):
            raise InputError("a gadget has no classes; write out the entries")
    if draft.unlisted == "unacceptable":
        raise InputError("in a gadget what is unlisted is tied last, and cannot be unacceptable")
    if not draft.lists:
        raise InputError("the gadget has no lists")
    marks = _marks_in(" ".join(_text_of(each.written) for each in draft.lists))
    owners = [each.owner for each in draft.lists]
    names = Vocabulary(owners, marks=marks, remark=", who has no list")
    is_cyclic = draft.kind == "cyclic" if draft.kind else _is_cyclic(draft, names)
    lists = _read_lists(draft.lists, names, 1 if is_cyclic else 2)
    gadget = Gadget(lists, tuple(tuple(group.names) for group in draft.groups))
    _require_groups(gadget, is_cyclic, is_gendered=is_cyclic or draft.kind == "3gsm")
    return gadget


def _text_of(written: Written) -> str:
    if isinstance(written, Nested):
        return " ".join(map(str, flatten(written.tiers)))
    return written.text if isinstance(written, Typed) else " ".join(cast(Cells, written).cells)


def _adapt(listed: Listed, width: int) -> Listed:
    """Restate a list as the readers of instances take it."""
    written = listed.written
    if isinstance(written, Nested):
        written = replace(written, tiers=_adapt_value(written.tiers, width))
    elif isinstance(written, Typed) and not (written.like_json and "," in written.text):
        written = Typed(written.text)  # in a gadget, every list may well be one tie
    return listed._replace(written=written)


def _adapt_value(value: Any, width: int) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_adapt_value(each, width) for each in value)
    if isinstance(value, str) and value == UNLISTED:
        return ...
    is_mark = isinstance(value, str) and _MARK.fullmatch(value)
    return (value, value) if is_mark and width == 2 else value


def _read_lists(lists: list[Listed], names: Vocabulary, width: int) -> dict[str, dict[Entry, int]]:
    found: dict[str, dict[Entry, int]] = {}
    for listed in lists:
        with at(listed.place):
            if listed.owner in found or _MARK.fullmatch(listed.owner):
                cause = "has a second list" if listed.owner in found else "is a mark, not a player"
                raise InputError(f"{excerpt(listed.owner)} {cause}")
            found[listed.owner] = _read_entries(listed, names, width)
    return found


def _read_entries(listed: Listed, names: Vocabulary, width: int) -> dict[Entry, int]:
    ranking, owner = _adapt(listed, width).read(names, width), listed.owner
    entries: dict[Entry, int] = {}
    for words, rank in zip(ranking.entries(width), ranking.ranks, strict=True):
        first, last = names.names[words[0]], names.names[words[-1]]
        is_one = width == 1 or (first == last and words[0] in names.marks)
        entry: Entry = first if is_one else (first, last)
        subject = excerpt(first if is_one else f"{first} {last}")
        if not is_one and max(words) in names.marks:
            raise InputError(f"a mark stands for whole entries, so {subject} is not a pair")
        if owner in (first, last) or (first == last and not is_one):
            raise InputError(f"{excerpt(owner)} cannot rank {subject}")
        if entry in entries or (last, first) in entries:
            raise InputError(f"{excerpt(owner)} ranks {subject} twice")
        entries[entry] = rank
    return {entry: rank for entry, rank in entries.items() if rank != ranking.rest}


def _is_cyclic(draft: Draft, names: Vocabulary) -> bool:
    """Whether some list has single names, or all go round like those of a cyclic instance."""
    lists = draft.lists
    single = next((each for each in lists if _widths(each, names) == [1]), None)
    if single is None:
        return len(draft.groups) != 1 and _go_round(lists, names)
    if paired := next((each for each in lists if _widths(each, names) == [2]), None):
        owner, other = excerpt(paired.owner), excerpt(single.owner)
        with at(paired.place):
            raise InputError(f"{owner} ranks pairs, but {other} ranks single players")
    return True


def _widths(listed: Listed, names: Vocabulary) -> list[int]:
    """The numbers of names that an entry of the list may have."""
    widths = []
    for width in (1, 2):
        with suppress(InputError):
            _adapt(listed, width).read(names, width)
            widths.append(width)
    text = listed.written.text if isinstance(listed.written, Typed) else ""
    if 1 in widths and _NAMES_BETWEEN_COMMAS.fullmatch(text):  # `b1, b2` is no pair
        has_player = any(word != UNLISTED and not _MARK.fullmatch(word) for word in raw_words(text))
        return [1] if has_player else [1, 2]
    return widths


def _go_round(lists: list[Listed], names: Vocabulary) -> bool:
    """Whether, read as single names, the lists have three groups and close a triangle.

    Then no two players name each other, so as pairs no triple could block.
    """
    if any(isinstance(each.written, Nested) for each in lists):
        return False  # nested values show their pairs
    try:
        rankings = [each.read(names, 1) for each in lists]
        choices = [{word for word in each.players if word not in names.marks} for each in rankings]
        edges = [(x, y) for x, chosen in enumerate(choices) for y in chosen]
        has_triangle = any(x in choices[z] for x, y in edges for z in choices[y])
        return has_triangle and _allow_groups(len(lists), np.array(edges))
    except InputError:
        return False


def _allow_groups(size: int, members: Ints) -> bool:
    """Whether three groups of any sizes fit some rows of an owner and an entry."""
    return next(Groupings(size, members).within(size), None) is not None


def _require_groups(gadget: Gadget, is_cyclic: bool, is_gendered: bool) -> None:
    """Refuse lists that no instance can contain, since their states would say nothing."""
    homes = {player: g for g, group in enumerate(gadget.groups) for player in group}
    if gadget.groups and sorted(chain(*gadget.groups)) != sorted(gadget.lists):
        raise InputError("the groups must name each player who has a list once, and nobody else")
    members, rule = _members(gadget), group_rule(is_cyclic)
    if not len(members):
        return
    if len(gadget.groups) > 1:
        groups = np.array([homes[player] for player in gadget.lists])[members]
        steps = np.unique((groups[:, 1] - groups[:, 0]) % 3)
        if not np.diff(np.sort(groups)).all() or (is_cyclic and len(steps) > 1):
            raise InputError(f"the declared groups do not {rule}")
    elif is_gendered and not _allow_groups(len(gadget.lists), members):
        raise InputError(f"the players do not fall into three groups that {rule}")


def _members(gadget: Gadget) -> Ints:
    """A row for each entry that is no mark: the numbers of its owner and of its players."""
    number = {player: place for place, player in enumerate(gadget.lists)}
    rows = []
    for owner, entries in gadget.lists.items():
        named = ((owner, entry) if isinstance(entry, str) else (owner, *entry) for entry in entries)
        rows += [[number[each] for each in row] for row in named if row[1] in number]
    return np.array(rows)
