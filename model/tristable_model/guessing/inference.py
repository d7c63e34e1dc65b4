"""From a draft to an instance. What it leaves unsaid is inferred, where the lists settle it."""

from collections.abc import Sequence
from itertools import islice, product
from math import prod
from typing import NamedTuple

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, warn
from tristable_model.formats.files import without_gc
from tristable_model.guessing.drafts import Draft, Group, Listed, Lists, at, require_entries_fit
from tristable_model.guessing.groups import Groupings, group_rule, require_groups, unequal_sizes
from tristable_model.guessing.lists import Ranking
from tristable_model.guessing.vocabulary import TwoReadings, Vocabulary
from tristable_model.instance import Instance
from tristable_model.roster import GENDERS, Kind, Roster
from tristable_model.words import spell

_SAMPLE = 7  # so many lists vote on the kind, lest one typo change it; a round figure, not tuned


class _Fit(NamedTuple):
    """One way to read a draft."""

    instance: Instance
    groups: Sequence[Group]


@without_gc()
def infer_instance(draft: Draft) -> Instance:
    """Build the instance of a draft, and add to its notes what was inferred."""
    if not draft.groups:
        fit = _read_undeclared(draft)
    elif _share_numbers(draft.groups):
        fit = _read_numbered(draft)
    else:
        fit = _read_declared(draft)
    if draft.unclear_line and fit.instance.kind == "3psa":
        cause = f"this may be a header or a list, and {len(fit.instance.names)} players were read"
        warn(f"{cause}; name them all in a first row 'players,...'", draft.unclear_line)
    draft.notes += _notes(fit, is_declared=bool(draft.groups))
    return fit.instance


class _Reader:
    """Reads the lists of a draft whose players are known.

    A class is a named set of players, so that lists can be written like the paper's tables.
    The vocabulary numbers the classes after the players.
    """

    def __init__(self, draft: Draft, names: Sequence[str]) -> None:
        limits.require_within(limits.PLAYERS, len(names), "players", "the instance")
        self.draft, self.names = draft, names
        players = Vocabulary(names)
        words = [*names, *(each.title for each in draft.classes)]
        self._vocabulary = Vocabulary(words, remark="" if draft.groups else ", who has no list")
        self._classes = _class_members(draft.classes, players)
        self.owners: dict[int, Listed] = {}
        for each in draft.lists:
            owner = players.numbers.get(each.owner)
            if owner is None or self.owners.setdefault(owner, each) is not each:
                advice = ""
                if each.owner.isdigit() and not draft.groups:
                    advice = "; to use the same numbers in each group, declare the groups"
                with at(each.place):
                    players.number(each.owner)  # refuses a stranger
                    raise InputError(f"{excerpt(each.owner)} has a second list{advice}")

    def mentioned_by(self, listed: Listed) -> list[int]:
        with at(listed.place):
            words = listed.written.players(self._vocabulary)
        return [player for word in words for player in self._members(word)[:1]]

    def sample(self) -> list[tuple[int, list[int]]]:
        """The first owners with a list that is not empty, and whom they mention."""
        mentions = ((owner, self.mentioned_by(each)) for owner, each in self.owners.items())
        return list(islice((each for each in mentions if each[1]), _SAMPLE))

    def read_lists(self, width: int, gendered: bool) -> Lists:
        if self._classes:  # they make a short file stand for long lists
            rankings = (each.read(self._vocabulary, width) for each in self.draft.lists)
            sizes = [sum(map(self._size, ranking.entries(width))) for ranking in rankings]
            require_entries_fit(sizes, [each.place for each in self.draft.lists])
        lists = Lists(width)
        for owner, listed in self.owners.items():
            ranking = listed.read(self._vocabulary, width)
            if self._classes:
                ranking = self._expand_classes(owner, ranking, width, gendered)
            lists.add(owner, ranking, listed.place)
        return lists

    def _members(self, word: int) -> list[int]:
        return [word] if word < len(self.names) else self._classes[word - len(self.names)]

    def _size(self, entry: tuple[int, ...]) -> int:
        return prod(len(self._members(word)) for word in entry)

    def _expand_classes(self, owner: int, ranking: Ranking, width: int, gendered: bool) -> Ranking:
        """A product of two classes is one tier: the pairs that are not ranked yet."""
        ranked: set[tuple[int, ...]] = set()
        players: list[int] = []
        ranks: list[int] = []
        for entry, rank in zip(ranking.entries(width), ranking.ranks, strict=True):
            products = product(*map(self._members, entry))
            found = list(dict.fromkeys(tuple(sorted(each)) for each in products))
            if not gendered and max(entry) >= len(self.names):
                found = [pair for pair in found if len({owner, *pair}) == 3]
            # An entry that adds nothing is kept, so that `Lists` refuses it as a repetition.
            fresh = [each for each in found if each not in ranked] or found
            ranked.update(fresh)
            players += (player for each in fresh for player in each)
            ranks += [rank] * len(fresh)
        return Ranking(players, ranks, ranking.rest)


def _class_members(classes: Sequence[Group], players: Vocabulary) -> list[list[int]]:
    members: dict[str, list[int]] = {}
    for title, names, place in classes:
        with at(place):
            if title in players.numbers or title in members:
                raise InputError(f"the class name {excerpt(title)} is already in use")
            if len(set(names)) < len(names):
                raise InputError(f"the class {excerpt(title)} lists a player twice")
            members[title] = list(map(players.number, names))
    return list(members.values())


def _fit(
    draft: Draft, kind: Kind, groups: Sequence[Group], lists: Lists, names: Sequence[str]
) -> _Fit:
    """Build the instance, from lists whose players are indices into `names`."""
    with at(groups[-1].place):
        roster = Roster.of_groups(kind, [group.names for group in groups])
    with at(draft.lists[-1].place if draft.lists else groups[-1].place):
        titles = [group.title for group in groups]
        return _Fit(lists.instance(roster, roster.players(names), titles, draft.unlisted), groups)


def _read_declared(draft: Draft) -> _Fit:
    groups = draft.groups
    require_groups(groups, draft.kind)
    reader = _Reader(draft, [name for group in groups for name in group.names])
    n = max(len(reader.names) // 3, 1)
    kind = draft.kind or ("3psa" if len(groups) == 1 else _vote_on_kind(reader, n))
    lists = reader.read_lists(1 if kind == "cyclic" else 2, gendered=kind != "3psa")
    titles = [group.title.casefold() for group in groups]
    if sorted(titles) == sorted(GENDERS):
        groups = [groups[titles.index(gender)] for gender in GENDERS]
    if kind == "cyclic":  # each group must rank the next, so they may have to be turned round
        steps = _count_steps(lists.rows(), n)
        step = (draft.groups.index(groups[1]) - draft.groups.index(groups[0])) % 3
        if steps[3 - step] > steps[step]:
            groups = [draft.groups[(3 - step) * turn % 3] for turn in range(3)]
    return _fit(draft, kind, groups, lists, reader.names)


def _vote_on_kind(reader: _Reader, n: int) -> Kind:
    votes = [len({player // n for player in players}) == 1 for _, players in reader.sample()]
    return "cyclic" if 2 * sum(votes) > len(votes) else "3gsm"


def _count_steps(rows: Ints, n: int) -> Ints:
    """How many entries name the owner's own group, the next one and the one before."""
    return np.bincount((rows[:, 2] // n - rows[:, 0] // n) % 3, minlength=3)


def _read_undeclared(draft: Draft) -> _Fit:
    """Try each kind. Exactly one must fit, and if none does, the likeliest says why."""
    reader = _Reader(draft, list(dict.fromkeys(each.owner for each in draft.lists)))
    fits, errors = [], []
    for width in _widths(reader):
        lists = None
        try:
            lists = reader.read_lists(width, gendered=draft.kind != "3psa")
            found = _groupings(draft, lists, reader.names)
            fits += [_fit(draft, kind, groups, lists, reader.names) for kind, groups in found]
            if not _may_be_short(draft, lists):
                break  # complete lists fit no other reading
        except InputError as error:
            if lists and isinstance(error, TwoReadings):
                raise
            errors.append(error)
    if not fits:
        raise errors[0]
    return _only_fit(fits, prefers_cyclic=draft.lists_single_names)


def _may_be_short(draft: Draft, lists: Lists) -> bool:
    return draft.unlisted is not None or lists.has_rest


def _only_fit(fits: list[_Fit], prefers_cyclic: bool) -> _Fit:
    if prefers_cyclic:
        fits = [each for each in fits if each.instance.kind == "cyclic"] or fits
    if len(fits) == 1:
        return fits[0]
    first, second = (
        f"{instance.kind} with {' '.join(_spell_set(group.names) for group in groups)}"
        for instance, groups in fits[:2]
    )
    raise TwoReadings.of("the lists", first, second, "declare the groups, or the kind")


def _widths(reader: _Reader) -> list[int]:
    """The numbers of names that an entry may have, the likelier first."""
    if reader.draft.kind:
        return [1 if reader.draft.kind == "cyclic" else 2]
    sample = reader.sample()
    if not sample and reader.names:
        raise TwoReadings("empty lists do not settle the groups; declare them")
    # In cyclic lists no two players rank each other.
    mutual = [owner in reader.mentioned_by(reader.owners[first]) for owner, (first, *_) in sample]
    repeats = [len(set(players)) < len(players) for _, players in sample]
    if 2 * max(sum(mutual), sum(repeats)) >= len(sample):
        return [2] if any(repeats) or len(reader.names) <= 3 else [2, 1]
    return [1, 2]


def _groupings(draft: Draft, lists: Lists, names: Sequence[str]) -> list[tuple[Kind, list[Group]]]:
    """The kinds and groups that the lists allow: one, or two of several."""
    size, is_short = len(names), _may_be_short(draft, lists)
    kind: Kind = "cyclic" if lists.width == 1 else "3gsm"
    genderless: tuple[Kind, list[Group]] = "3psa", [Group("players", names)]
    may_be_genderless = not draft.kind and kind == "3gsm" and size > 3
    longest = (size - 1) ** 2 // 4  # of a list with three groups, even of unequal size
    if draft.kind == "3psa" or (may_be_genderless and np.median(lists.lengths) > longest):
        return [genderless]
    if not size:
        return [(kind, list(map(Group, GENDERS, [[], [], []])))]
    may_be_genderless &= is_short
    groupings = Groupings(size, np.delete(lists.rows(), 1, axis=1))  # the tier does not matter
    if equal := list(islice(groupings.within(size // 3), 2)):
        found = [(kind, list(map(Group, GENDERS, _by_colour(names, each)))) for each in equal]
        are_complete = (lists.lengths >= (size // 3) ** lists.width).all()
        return [found[0], genderless] if may_be_genderless and not are_complete else found
    if (colours := next(groupings.within(size), None)) is not None:
        cause = unequal_sizes([Group(_spell_set(g), g) for g in _by_colour(names, colours)])
        if may_be_genderless:
            cause += "; or, if there are no groups, declare the kind 3psa"
        raise TwoReadings(cause) if is_short else InputError(cause)
    if may_be_genderless:
        return [genderless]
    raise InputError(
        f"the players do not fall into three groups that {group_rule(kind == 'cyclic')}; "
        "declare the groups to see which list is at fault"
    )


def _by_colour(names: Sequence[str], colours: Ints) -> list[list[str]]:
    return [[names[p] for p in np.flatnonzero(colours == each).tolist()] for each in range(3)]


def _share_numbers(groups: Sequence[Group]) -> bool:
    numbers = [set(group.names) for group in groups]
    return (
        len(groups) == 3
        and bool(numbers[0] & numbers[1] & numbers[2])
        and all(name.isascii() and name.isdigit() for each in numbers for name in each)
    )


def _read_numbered(draft: Draft) -> _Fit:
    """Read cyclic lists where each group has the same numbers, in the order of the groups."""
    groups = [
        group._replace(names=[letter + name for name in group.names])
        for group, letter in zip(draft.groups, "abd", strict=True)
    ]
    require_groups(groups, draft.kind)
    n, lists = len(groups[0].names), Lists(1)
    with at(draft.lists[-1].place if draft.lists else groups[-1].place):
        if len(draft.lists) != 3 * n:
            raise InputError(
                f"the groups have the same numbers, so {3 * n} lists must follow in their order, "
                f"but there are {len(draft.lists)}"
            )
    numbers = [Vocabulary(group.names, run=1) for group in draft.groups]
    owners: set[int] = set()
    for index, (name, written, place) in enumerate(draft.lists):
        own, ranked = index // n, (index // n + 1) % 3
        with at(place):
            owner = own * n + numbers[own].number(name)
            if owner in owners:
                raise InputError(f"{excerpt(name)} of the {groups[own].title} has a second list")
            owners.add(owner)
            _require_no_pairs(draft, written.players(numbers[ranked]))
            ranking = written.ranking(numbers[ranked], 1)
        lists.add(owner, ranking._replace(players=[ranked * n + p for p in ranking.players]), place)
    renamed = "The groups have the same numbers, so their players got the letters a, b and d."
    draft.notes.insert(0, renamed)
    return _fit(draft, "cyclic", groups, lists, [name for each in groups for name in each.names])


def _require_no_pairs(draft: Draft, players: list[int]) -> None:
    if draft.kind == "3gsm" or (not draft.kind and len(players) >= 2 * len(set(players)) > 0):
        first, second, third = (group.title for group in draft.groups)
        raise TwoReadings.of(
            f"with the same numbers in each group, a pair in a list of the {second}",
            f"({first}, {third})",
            f"({third}, {first})",
            "give the players distinct names, such as a1, b1 and d1",
        )


def _spell_set(names: Sequence[str]) -> str:
    more = ", …" if len(names) > 6 else ""
    return "{" + ", ".join(map(spell, names[:6])) + more + "}"


def _notes(fit: _Fit, is_declared: bool) -> list[str]:
    instance, groups = fit
    if is_declared:
        titles = [group.title for group in groups]
        members = (f"{group.title} {_spell_set(group.names)}" for group in groups)
        notes = [f"Groups: {', '.join(members)}."]
    else:
        titles = [_spell_set(group.names) for group in groups]
        notes = [f"Groups, as the lists settle them: {', '.join(titles)}."]
    if instance.kind == "cyclic":
        notes.append(f"The lists are cyclic, best first: {' → '.join([*titles, titles[0]])}.")
    else:
        notes.append("The lists rank pairs, best first.")
    if instance.stored_count and instance.list_lengths.min() < instance.roster.pair_count:
        left_out = "tied last" if instance.unlisted == "last" else "unacceptable"
        notes.append(f"What a list leaves out is {left_out}.")
    return notes
