"""Lists as text: lines that declare the groups, if any, and one list a line."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import filterfalse
from math import inf

from tristable_model.errors import InputError, excerpt, located
from tristable_model.guessing.drafts import SETTINGS, Draft, Group, Listed
from tristable_model.guessing.groups import named_like
from tristable_model.guessing.lines import Line, Role, classify, raw_words, skip
from tristable_model.guessing.lists import Typed, is_enclosed
from tristable_model.guessing.vocabulary import Sign, TwoReadings, Vocabulary, pieces_of, unquote
from tristable_model.roster import GENDERS
from tristable_model.words import canonical_name

GROUP_HEADER = re.compile(r"^[^\S\n]*+(women|men|dogs|players)[^\S\n]*+:", re.I | re.M)
_GROUP_TITLES = (*GENDERS, "players")
_NOT_IN_A_GROUP = (Sign.BETTER, Sign.TIE, Sign.JOIN, Sign.COLON, Sign.REST)
_CANDIDATES = 100  # so many lines are tried as groups, which bounds the time; a round figure


def draft_of_text(lines: list[Line], marks: Sequence[str] = ()) -> Draft:
    """Sort lines into settings, groups, lists and titles. With `marks` they are a gadget's."""
    draft = _read_settings(lines, is_gadget=bool(marks))
    owners = dict.fromkeys(line.label for line in lines if line.label and not line.keyword)
    labels = Vocabulary(owners, marks=marks)
    draft.classes = [read_group(line, labels) for line in lines if line.keyword == "class"]
    lines = [line for line in lines if line.keyword in ("", *_GROUP_TITLES)]
    header, players = _find_header(lines, labels, is_short=draft.unlisted is not None)
    draft.groups = _read_groups(header, lines, labels)
    if header and not marks:  # a gadget keeps the lists of strangers, to refuse them
        players = {name for group in draft.groups for name in group.names}
    lists = _skip_titles(lines, header, players)
    typed = zip(lists, Typed.all_of([line.body for line in lists]), strict=True)
    draft.lists = [Listed(line.label, written, line.number) for line, written in typed]
    return draft


def _read_settings(lines: list[Line], is_gadget: bool) -> Draft:
    draft, declared = Draft([]), set()
    for line in (line for line in lines if line.keyword not in ("", "class")):
        with located(line=line.number):
            if line.keyword in declared and not is_gadget:
                raise InputError(f"a second '{line.keyword}:' line; quote a player of that name")
            declared.add(line.keyword)
            if line.keyword in SETTINGS:
                draft.declare(line.keyword, " ".join(map(unquote, raw_words(line.body))))
    return draft


def _find_header(
    lines: list[Line], labels: Vocabulary, is_short: bool
) -> tuple[list[Line], set[str]]:
    """The lines that declare the groups, and the players as far as the lists show them."""
    header = [line for line in lines if line.keyword]
    if not labels.marks and _is_whole(header, lines):
        return header, set()
    mentions = _Mentions(lines, labels, is_short)
    if labels.marks and header:  # a gadget may lack a group
        return header, mentions.players
    return mentions.header(), mentions.players


def _is_whole(header: list[Line], lines: list[Line]) -> bool:
    """Whether the keyword lines declare all groups. `players` may be just one of three groups."""
    if [line.keyword for line in header] != ["players"]:
        return {line.keyword for line in header} == {*GENDERS}
    size = len(raw_words(header[0].body))
    labelled = [line for line in lines if line.label]
    return len(labelled) < 3 * size + 3 or sum(len(raw_words(x.body)) == size for x in labelled) < 3


class _Mentions:
    """Tells groups from lists where keywords do not.

    Lists mention players and never groups, so a label that no list mentions may be a group's.
    """

    def __init__(self, lines: list[Line], labels: Vocabulary, is_short: bool) -> None:
        self._lines, self._labels = lines, labels
        self._is_short, self._is_gadget = is_short, bool(labels.marks)
        self._mentioned: set[str] = set()
        self._rankers: set[str] = set()  # the labels of the lines that mention somebody
        self._only_names: dict[Line, set[str]] = {}  # the lines with no sign of an order
        for line in lines:
            self._note(line)
        self._labelled = [line for line in lines if line.label and not line.keyword]
        self.players = {line.label for line in self._labelled if self._is_a_list(line)}

    def _note(self, line: Line) -> None:
        try:
            words = set(self._labels.read(line.body))
        except InputError:
            if self._labels.share_of_players(line.body) < 0.5:
                return
            words = {self._labels.numbers.get(each, Sign.SPACE) for each in pieces_of(line.body)}
        names = {self._labels.names[word] for word in words if word >= 0}
        self._mentioned |= names
        self._is_short |= Sign.REST in words
        if names:
            self._rankers.add(line.label)
        has_only_names = line.label and words.isdisjoint(_NOT_IN_A_GROUP)
        if has_only_names and len(self._only_names) < _CANDIDATES:
            self._only_names[line] = names

    def _is_a_list(self, line: Line) -> bool:
        if line.label in self._mentioned:
            return True
        if self._is_gadget:  # few of its players are mentioned, and a misspelt list is no title
            return " " not in line.label or line.label in self._rankers or not pieces_of(line.body)
        if line.sets_an_option:
            return False
        if not pieces_of(line.body):
            return bool(line.body) or self._is_short
        return classify(line.body, self._labels) is Role.DATA

    def _candidates(self) -> list[Line]:
        """The lines that may declare groups."""
        # The groups G1, G2 and G3 are named alike too, so compare with mentioned players if any.
        alike = [*self._mentioned] if self._rankers & self._mentioned else self._labels.names
        spare = [
            line
            for line in self._only_names
            if not (line.sets_an_option or line.label in self._mentioned)
            and not named_like(line.label, alike)
        ]
        by_keyword = [line for line in self._lines if line.keyword and line not in spare]
        return sorted(by_keyword + ([line for line in spare if line.body] or spare))

    def header(self) -> list[Line]:
        header = self._candidates()
        if not header or any(line.keyword for line in header):
            return header
        owners = self.players - {line.label for line in header}
        covered = set().union(*(self._only_names[line] for line in header))
        above = {line.label for line in self._labelled if line.number < header[0].number}
        return header if self._are_groups(header, covered, owners, above.isdisjoint(owners)) else []

    def _are_groups(
        self, header: list[Line], covered: set[str], owners: set[str], leads: bool
    ) -> bool:
        """Whether lines are groups, by the names they cover and whether they lead the lists.

        With short lists, a line that nobody mentions may also be the list of a player.
        """
        are_exact = len(header) == 3 and covered == owners
        if self._is_gadget:
            return leads and are_exact and bool(covered)
        if leads and covered:
            cover_most = len(header) in (1, 3) and 3 * len(covered & owners) > 2 * len(owners)
            return cover_most or (len(header) > 1 and not self._is_short)
        if leads:  # they are headings
            return len(header) == 3
        if are_exact and self._is_short:
            subject = f"the lines of {', '.join(excerpt(line.label) for line in header)}"
            advice = "declare the groups above the lists"
            raise TwoReadings.of(subject, "three groups", "the lists of three more players", advice)
        return are_exact


def _read_groups(header: list[Line], lines: list[Line], labels: Vocabulary) -> list[Group]:
    """A heading such as `women:`, which names nobody, has the owners of the lists under it."""
    # But in a gadget it is an empty group, if another group names its players.
    has_headings = not labels.marks or not any(line.body for line in header)
    groups = []
    for line in header:
        group = read_group(line, labels)
        if has_headings and not line.body:
            end = min((each.number for each in header if each.number > line.number), default=inf)
            names = [each.label for each in lines if line.number < each.number < end and each.label]
            group = group._replace(names=names)
        groups.append(group)
    return groups


def read_group(line: Line, labels: Vocabulary) -> Group:
    with located(line=line.number):
        vocabulary, words = _read_members(line.body, labels)
        if stray := next((word for word in words if word in _NOT_IN_A_GROUP), None):
            raise InputError(f"expected names only, but found {vocabulary.spelt([stray])!r}")
    title = line.keyword if line.keyword in _GROUP_TITLES else line.label
    return Group(title, [vocabulary.names[word] for word in words if word >= 0], line.number)


def _read_members(text: str, labels: Vocabulary) -> tuple[Vocabulary, list[int]]:
    """Read the names of a group: as owners of lists if they all are, and else word by word."""
    with suppress(InputError):
        if Sign.JOIN not in (words := labels.read(text)):
            return labels, words
    text = text.rstrip(".,; ")
    text = text[1:-1] if is_enclosed(text) else text
    names = (word for word in raw_words(text) if word[0] == '"' or pieces_of(word))
    vocabulary = Vocabulary(canonical_name(unquote(name)) for name in names)
    return vocabulary, vocabulary.read(text)


def _skip_titles(lines: list[Line], header: list[Line], players: set[str]) -> list[Line]:
    """Keep the lists. Skip all above the header, and above the lists what is not about players."""
    times = Counter(line.label for line in lines if line.label)
    names, lists = Vocabulary(players.union(times)), []
    top = header[0].number if header else 0
    for line in filterfalse(header.__contains__, lines):
        is_above = line.number < top
        # A title such as 'n = 5' may stand above the list of a player n.
        is_namesake = is_above and ":" not in line.text and times[line.label] > 1
        if line.label in players and not is_namesake:
            lists.append(line)
        elif is_above or line.sets_an_option or (not lists and _is_title(line, names)):
            skip(line.number, line.text, classify(line.text, Vocabulary(players)))
        elif _may_be_list(line, names):
            lists.append(line)
        else:
            raise InputError(
                f"expected a list such as 'a1: b1 d1 > ...', not {excerpt(line.text)}; "
                "a list or a group must stay on one line, and a remark starts with #",
                line.number,
            )
    return lists


def _is_title(line: Line, names: Vocabulary) -> bool:
    said = line.body if line.label else line.text
    return bool(names.names) and classify(said, names) is not Role.DATA


def _may_be_list(line: Line, names: Vocabulary) -> bool:
    has_no_player = pieces_of(line.body) and classify(line.body, names) is Role.TITLE
    return bool(line.label) and not has_no_player
