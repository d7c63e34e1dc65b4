"""Lists or values as some input states them, and the checks that all their forms share."""

import re
from array import array
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, islice
from typing import NamedTuple, TypeAlias, get_args
from unicodedata import normalize

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt, located, require_choice, warn
from tristable_model.formats.files import is_whole_number, whole_number
from tristable_model.formats.stored import first_fault
from tristable_model.formats.strict_json import under
from tristable_model.formats.values import Values, add_values, valued_instance
from tristable_model.guessing.lists import Ranking, Written
from tristable_model.guessing.vocabulary import Vocabulary
from tristable_model.instance import Instance, Unlisted
from tristable_model.questions import Problem
from tristable_model.roster import Kind, Roster
from tristable_model.words import canonical_name

Place: TypeAlias = int | str | None
"""A line, or a key of a mapping."""

SETTINGS = {"kind": get_args(Kind), "unlisted": get_args(Unlisted)}
# A comma before three digits may divide thousands, so that is no number here.
NUMBER = re.compile(r"[-+−]?(?:[0-9]*(?:\.|,(?![0-9]{3}$)))?[0-9]+(?:[eE][-+]?[0-9]+)?")
_FRACTION = re.compile(r"-?[0-9]{1,9}/[1-9][0-9]{0,8}")
_ROWS_AT_ONCE = 2**18  # bounds the memory of the checks; a round figure, not tuned


class Reading(NamedTuple):
    problem: Problem
    notes: list[str]
    """Sentences that say how the file was understood."""


class Group(NamedTuple):
    title: str
    names: Sequence[str]
    place: Place = None


class Listed(NamedTuple):
    owner: str
    written: Written
    place: Place

    def read(self, vocabulary: Vocabulary, width: int) -> Ranking:
        with at(self.place):
            return self.written.ranking(vocabulary, width)


@dataclass
class Draft:
    """What every reader makes of its input. All names are canonical."""

    lists: list[Listed]
    groups: list[Group] = field(default_factory=list)
    kind: Kind | None = None
    unlisted: Unlisted | None = None
    classes: list[Group] = field(default_factory=list)
    lists_single_names: bool = False
    """Whether the form suggests cyclic lists, which then win where lists of pairs fit too."""
    unclear_line: int | None = None
    """A row that may be a header or a list, if the players can be of any number."""
    may_be_survey: bool = False
    is_survey: bool = False
    """Whether the choices will get scores, so that an empty cell keeps its place."""
    notes: list[str] = field(default_factory=list)
    """Sentences that say how the input was read, where that is not obvious."""

    def declare(self, setting: str, value: str) -> None:
        require_choice(setting, value.casefold(), SETTINGS[setting])
        setattr(self, setting, value.casefold())


def at(place: Place) -> AbstractContextManager[None]:
    return under(place) if isinstance(place, str) else located(line=place)


class Given(NamedTuple):
    """What a player gives to some others. The values may still be text."""

    owner: str
    values: Sequence[tuple[object, object]]
    place: Place


def read_values(
    form: str, rows: Sequence[Given], players: Sequence[str] = (), are_edges: bool = False
) -> Reading:
    """Check values and build their instance. If `players` are declared, there are no others."""
    values: Values = {}
    declared = Vocabulary(players)
    for owner, given, place in rows:
        with at(place):
            if not owner:
                raise InputError("the row names no player; a remark starts with #")
            numbers = [(other, _number(value)) for other, value in given]
            add_values(values, canonical_name(owner), numbers, may_extend=are_edges)
            if players:
                for name in owner, *dict(given):
                    declared.number(name)  # refuses a stranger
    with at(rows[-1].place if rows else 1):
        instance = valued_instance(values, list(map(canonical_name, players)))
    if not players:
        _warn_of_near_names(instance.names)
    return Reading(instance, [f"{form}: valuations. Higher is better, and what is left out is 0."])


def _number(value: object) -> object:
    if not isinstance(value, str):
        return value
    if is_whole_number(value):
        return whole_number(value)
    if NUMBER.fullmatch(value):
        return float(value.replace(",", ".").replace("−", "-"))
    return Fraction(value) if _FRACTION.fullmatch(value) else value


def _warn_of_near_names(names: Sequence[str]) -> None:
    first: dict[str, str] = {}
    for name in names:
        letters = re.sub(r"[\s.'’]", "", normalize("NFKC", name).casefold())
        if first.setdefault(letters, name) != name:
            warn(f"{excerpt(first[letters])} and {excerpt(name)} were read as two players")


class Lists:
    """Collects one list for each player. Their numbers are provisional until `instance`."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.owners: list[int] = []
        self._places: list[Place] = []
        self._ends, self._rests = array("q", [0]), array("i")
        self._players, self._ranks = array("i"), array("i")

    def add(self, owner: int, ranking: Ranking, place: Place) -> None:
        self.owners.append(owner)
        self._places.append(place)
        self._players.extend(ranking.players)
        self._ranks.extend(ranking.ranks)
        self._ends.append(len(self._ranks))
        self._rests.append(-1 if ranking.rest is None else ranking.rest)

    @property
    def lengths(self) -> Ints:
        return np.diff(self._ends)

    @property
    def has_rest(self) -> bool:
        return max(self._rests, default=-1) >= 0

    def rows(self) -> Ints:
        """Each entry as its owner, its tier and its players."""
        rows = np.empty((len(self._ranks), 2 + self.width), dtype=np.int32)
        rows[:, 0] = np.repeat(np.array(self.owners, dtype=np.int32), self.lengths)
        rows[:, 1] = self._ranks
        rows[:, 2:] = np.asarray(self._players).reshape(-1, self.width)
        return rows

    def instance(
        self, roster: Roster, numbers: Ints, titles: Sequence[str], unlisted: Unlisted | None
    ) -> Instance:
        """Check the lists and build their instance.

        `numbers` has each player's place in the roster, and `titles` name its groups.
        """
        rows, owners = self.rows(), numbers[self.owners]
        for column in (0, *range(2, rows.shape[1])):
            rows[:, column] = numbers[rows[:, column]]
        cuts = np.searchsorted(self._ends, np.arange(0, len(rows), _ROWS_AT_ONCE))
        for some in np.split(rows, np.asarray(self._ends)[cuts]):  # of whole lists
            if fault := first_fault(roster, some, titles):
                owner, cause = fault
                with at(self._places[owners.tolist().index(owner)]):
                    raise InputError(cause)

        full = roster.n if self.width == 1 else roster.pair_count
        short = self.lengths < full
        rests = np.full(len(roster.names), -1, dtype=np.int32)
        rests[owners] = self._rests
        if unlisted is None and len(lacking := np.flatnonzero(short & (rests[owners] < 0))):
            with at(self._places[lacking[0]]):
                raise _too_short(roster, owners[lacking[0]], self._part(rows, lacking[0]), full)
        if len(absent := np.flatnonzero(np.bincount(owners, minlength=len(roster.names)) == 0)):
            names = roster.spelt(absent[:8])
            raise InputError(f"no list for {names}; every player needs one, even if empty")
        if self.has_rest and unlisted == "unacceptable":
            rows = self._with_rests(roster, rows, owners, full)
        elif self.has_rest:
            rows = rows[rows[:, 1] != rests[rows[:, 0]]]
        return Instance.from_entries(roster, rows, unlisted or "last")

    def _part(self, rows: Ints, index: int) -> Ints:
        return rows[self._ends[index] : self._ends[index + 1]]

    def _with_rests(self, roster: Roster, rows: Ints, owners: Ints, full: int) -> Ints:
        """Write out what each '...' stands for, since what stays unlisted is unacceptable."""
        has_rest = np.asarray(self._rests) >= 0
        require_entries_fit(np.where(has_rest, full, self.lengths).tolist(), self._places)
        added = array("i")
        for index in np.flatnonzero(has_rest).tolist():
            for entry in _missing(roster, int(owners[index]), self._part(rows, index)):
                added.extend((owners[index], self._rests[index], *entry))
        return np.concatenate([rows, np.asarray(added).reshape(-1, rows.shape[1])])


def require_entries_fit(lengths: Sequence[int], places: Sequence[Place]) -> None:
    if sum(lengths) > limits.LIST_ENTRIES:
        with at(places[bisect(list(accumulate(lengths)), limits.LIST_ENTRIES)]):
            whole = "written out, the lists"
            limits.require_within(limits.LIST_ENTRIES, sum(lengths), "entries", whole)


def _missing(roster: Roster, owner: int, rows: Ints) -> Iterator[tuple[int, ...]]:
    listed = set(map(tuple, np.sort(rows[:, 2:], axis=1).tolist()))
    cyclic = roster.kind == "cyclic"
    everything = zip(roster.ranked_by(owner)) if cyclic else roster.pairs_of(owner)
    return (entry for entry in everything if entry not in listed)


def _too_short(roster: Roster, owner: int, rows: Ints, full: int) -> InputError:
    examples = ", ".join(map(roster.spelt, islice(_missing(roster, owner, rows), 4)))
    return InputError(
        f"the list of {roster.spelt([owner])} lacks {full - len(rows):,} of {full:,} entries, "
        f"such as {examples}; add them, end a typed list with '...' to tie them last, "
        "or declare 'unlisted' as last or unacceptable"
    )
