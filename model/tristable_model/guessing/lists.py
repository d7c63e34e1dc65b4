"""The grammar of one list, typed in a line or spread over the cells of a table.

    list  = tier, then more tiers after one kind of divider:  >  or  ;  or  ,  or a space
    tier  = entries joined by  =  or  ~,  or standing together in brackets
    entry = one name in cyclic lists, else two;  ...  may be the last

Where `>` and `=` stand between all entries, they alone decide, and commas and brackets are free.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple, Protocol

from tristable_model.errors import InputError, excerpt
from tristable_model.guessing.tables.headings import unclear
from tristable_model.guessing.vocabulary import Sign, TwoReadings, Vocabulary, spelling

_RELATIONS = {Sign.BETTER, Sign.TIE}
_PUNCTUATION = {Sign.COMMA, Sign.SEMICOLON, Sign.JOIN, Sign.OPEN, Sign.CLOSE}


class Ranking(NamedTuple):
    """One list: the players of all its entries in a row, and the tier of each entry."""

    players: list[int]
    ranks: Sequence[int]
    rest: int | None = None
    """The tier that also holds all that the list leaves out."""

    def entries(self, width: int) -> Iterator[tuple[int, ...]]:
        return zip(*(self.players[column::width] for column in range(width)), strict=True)


class Written(Protocol):
    """One player's list as it was written, in any form of input. An entry is `width` names."""

    def players(self, vocabulary: Vocabulary) -> list[int]: ...

    def ranking(self, vocabulary: Vocabulary, width: int) -> Ranking: ...


@dataclass(frozen=True, slots=True)
class Typed:
    text: str
    enclosed: bool = False
    """Whether all lists of the file are in brackets, which then need not mean a tie."""
    like_json: bool = False
    """Whether all those brackets are square."""

    @classmethod
    def all_of(cls, texts: Sequence[str]) -> list["Typed"]:
        filled = [text for text in texts if text.strip(".…")]
        enclosed = all(map(is_enclosed, filled))
        like_json = all(text.startswith("[") for text in filled)
        return [cls(text, enclosed, like_json) for text in texts]

    def players(self, vocabulary: Vocabulary) -> list[int]:
        return [word for word in vocabulary.read(self.text) if word >= 0]

    def ranking(self, vocabulary: Vocabulary, width: int) -> Ranking:
        words = _widen_marks(without_stop(vocabulary.read(self.text)), vocabulary, width)
        if not self.enclosed or _by_relations(words, width):
            return _read_ranking(words, vocabulary, width)
        listed = _read_ranking(words[1:-1], vocabulary, width)
        like_json = self.like_json and Sign.COMMA in words
        if like_json or listed.ranks != [*range(len(listed.ranks))] or len(listed.ranks) < 2:
            return listed
        tied = listed._replace(ranks=[0] * len(listed.ranks))
        raise _either(excerpt(self.text), listed, tied, vocabulary, width)


@dataclass(frozen=True, slots=True)
class Cells:
    """A list that is written across cells. Each cell is a tier, or half of a pair."""

    cells: Sequence[str]
    shared: str | None
    """A heading whose place two columns share, which only the halves of a pair may."""

    def players(self, vocabulary: Vocabulary) -> list[int]:
        return [word for word in self._words(vocabulary) if word >= 0]

    def ranking(self, vocabulary: Vocabulary, width: int) -> Ranking:
        are_names = all(map(vocabulary.numbers.__contains__, self.cells))
        if self.shared and (width == 1 or not are_names):
            raise unclear(self.shared)
        if width == 1 and are_names:
            players = list(map(vocabulary.numbers.__getitem__, self.cells))
            return Ranking(players, range(len(players)))
        words = _widen_marks(self._words(vocabulary), vocabulary, width)
        return _read_ranking(words, vocabulary, width)

    def _words(self, vocabulary: Vocabulary) -> list[int]:
        words: list[int] = []
        for cell in self.cells:
            tier = (
                [vocabulary.numbers[cell]] if cell in vocabulary.numbers else vocabulary.read(cell)
            )
            words += [Sign.OPEN, *tier, Sign.CLOSE] if len(tier) > 1 else tier
            words.append(Sign.COMMA)
        return words


def is_enclosed(text: str) -> bool:
    """Whether one pair of brackets holds all of a text."""
    if not text.startswith(tuple("([{")):
        return False
    *inside, end = accumulate((each in "([{") - (each in ")]}") for each in text.rstrip(" .,;"))
    return all(inside) and not end


def without_stop(words: list[int]) -> list[int]:
    while words and words[-1] in (Sign.STOP, Sign.COMMA, Sign.SEMICOLON):
        words.pop()
    return words


def _widen_marks(words: list[int], vocabulary: Vocabulary, width: int) -> list[int]:
    """Repeat each mark of a gadget until it is as wide as an entry."""
    if not vocabulary.marks:
        return words
    return [word for word in words for _ in range(width if word in vocabulary.marks else 1)]


def _read_ranking(words: list[int], vocabulary: Vocabulary, width: int) -> Ranking:
    return _by_relations(words, width) or _by_gaps(words, vocabulary, width)


def _by_relations(words: list[int], width: int) -> Ranking | None:
    """Read a list with `>` or `=` between all entries, or return None. This is the fast path."""
    words = [word for word in words if word not in _PUNCTUATION]
    has_rest = words[-1:] == [Sign.REST]
    ties_with_rest = words[-2:] == [Sign.TIE, Sign.REST]
    if has_rest:
        del words[-2 if _RELATIONS.intersection(words[-2:]) else -1 :]
    if not words:
        return Ranking([], [], 0 if has_rest else None)
    relations = words[width :: width + 1]
    if len(words) % (width + 1) != width or not _RELATIONS.issuperset(relations):
        return None
    del words[width :: width + 1]
    if min(words) < 0:
        return None
    ranks = list(accumulate(map(Sign.BETTER.__eq__, relations), initial=0))
    return Ranking(words, ranks, ranks[-1] + (not ties_with_rest) if has_rest else None)


class Gap(NamedTuple):
    """What stands between two names."""

    divider: int
    """The strongest sign that is no bracket."""
    dip: int
    change: int
    """The lowest and the final depth of brackets, against that at its start."""


@lru_cache(maxsize=1024)
def _gap(signs: tuple[int, ...]) -> Gap:
    dividers = [sign for sign in signs if sign not in (Sign.OPEN, Sign.CLOSE)]
    strong = [sign for sign in dividers if sign >= Sign.BETTER]
    if stray := [sign for sign in strong if sign > Sign.JOIN] or strong[1:]:
        raise _unexpected(stray[0])
    depths = [*accumulate(((s == Sign.OPEN) - (s == Sign.CLOSE) for s in signs), initial=0)]
    return Gap(max(dividers, default=Sign.SPACE), min(depths), depths[-1])


def names_and_gaps(words: list[int]) -> tuple[list[int], list[Gap]]:
    """The names, and the gap before each and after the last."""
    names, gaps = [], []
    signs: tuple[int, ...] = ()
    for word in words:
        if word >= Sign.REST:
            names.append(word)
            gaps.append(_gap(signs))
            signs = ()
        else:
            signs += (word,)
    return names, [*gaps, _gap(signs)]


def _unexpected(sign: int) -> InputError:
    return InputError(f"unexpected {spelling(sign)!r}; a name should stand here")


def _by_gaps(words: list[int], vocabulary: Vocabulary, width: int) -> Ranking:
    names, gaps = names_and_gaps(words)
    if Sign.REST in names[:-1]:
        raise InputError("'...' stands for all the rest, so it must end the list")
    if gaps[0].divider >= Sign.BETTER:
        raise _unexpected(gaps[0].divider)
    if gaps[-1].divider >= Sign.BETTER:
        raise InputError("the list ends in a sign; a list must stay on one line")
    has_rest = names[-1] == Sign.REST
    players = names[: len(names) - has_rest]
    if width == 2:
        _require_pairs(players, gaps, vocabulary)
    dividers = _dividers(gaps[0], gaps[width : len(names) : width], gaps[-1])

    def divided_by(weakest: int) -> Ranking:
        steps = (weakest <= divider <= Sign.BETTER for divider in dividers)
        ranks = list(accumulate(steps, initial=0))
        rest = ranks.pop() + (dividers[-1] < weakest) if has_rest else None
        return Ranking(players, ranks, rest)

    used = set(dividers[: len(dividers) - has_rest]) - {Sign.TIE}
    if len(used) > 1:
        raise _either("the list", divided_by(Sign.SPACE), divided_by(max(used)), vocabulary, width)
    return divided_by(Sign.SPACE)


def _require_pairs(players: list[int], gaps: list[Gap], vocabulary: Vocabulary) -> None:
    """Require that all pairs are written alike, so that a missing name cannot shift the others."""
    for first in range(0, len(players), 2):
        within = gaps[first + 1]
        if (
            first + 1 == len(players)
            or (within != gaps[1] and {within.divider, gaps[1].divider} != {Sign.SPACE, Sign.JOIN})
            or within.divider in _RELATIONS
            or within.dip
            or within.change
            or gaps[first + 2].divider == Sign.JOIN
        ):
            near = excerpt(vocabulary.spelt(players[first : first + 1]))
            raise InputError(f"expected a pair at {near}, written like the others of its list")


def _dividers(first: Gap, between: list[Gap], last: Gap) -> list[int]:
    """The sign between each two entries. Within brackets it is a tie."""
    dividers, depth, lowest, tie_depth = [], first.change, first.dip, 0
    for divider, dip, change in between:
        if divider == Sign.JOIN:
            raise InputError("two names are joined as a pair, but these lists rank single players")
        lowest = min(lowest, depth + dip)
        if depth + dip > 0 and (divider == Sign.BETTER or tie_depth not in (0, depth + dip)):
            raise InputError("brackets mean a tie, so they cannot hold '>' or another tie")
        tie_depth, depth = depth + dip, depth + change
        dividers.append(Sign.TIE if tie_depth > 0 else divider)
    if lowest < 0 or depth + last.change:
        raise InputError("the brackets of the list do not match")
    return dividers


def _either(
    subject: str, first: Ranking, second: Ranking, vocabulary: Vocabulary, width: int
) -> TwoReadings:
    start = max(next(i for i, rank in enumerate(first.ranks) if rank != second.ranks[i]) - 3, 0)

    def spelt(reading: Ranking) -> str:
        shown = range(start, min(start + 6, len(reading.ranks)))
        tiers = (
            " = ".join(vocabulary.spelt(reading.players[i * width :][:width]) for i in tier)
            for _, tier in groupby(shown, reading.ranks.__getitem__)
        )
        before = "… " if start else ""
        after = " …" if shown.stop < len(first.ranks) else ""
        return f"'{before}{' > '.join(tiers)}{after}'"

    return TwoReadings.of(subject, spelt(first), spelt(second), "write it with '>' and '='")
