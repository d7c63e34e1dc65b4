"""The order of a table's choices, as their headings give it. Any doubt is a refusal."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from math import inf
from operator import and_
from typing import NamedTuple

from tristable_model.errors import InputError, excerpt

PLAYER_HEADING = re.compile(r"(your |full )*(player|agent|person|name|id)s?", re.I)
GROUP_HEADING = re.compile(r"(your )?(group|role|side|set|type|gender)s?", re.I)
FIRST_TIER = re.compile(r"\D*[01]\D*|.*first.*", re.I)

_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth",
    "one two three four five six seven eight nine ten eleven twelve",
)
_NUMBERS = {word: n for words in _ORDINALS for n, word in enumerate(words.split(), 1)}
_BEST = {"best", "top", "most", "highest", "favourite", "favorite"}
_WORST = {"worst", "bottom", "least", "lowest", "last"}
_MIDDLE = {"middle", "medium"}
_NEUTRAL = {
    *("choice", "preference", "preferences", "preferred", "liked", "pick", "option", "rank"),
    *("tier", "your", "my", "the", "required", "optional", "if", "any", "st", "nd", "rd", "th"),
}
_NO_CHOICES = re.compile(
    r"\b(not|cannot|never|(avoid|veto|refus|reject|exclu|dislik|unaccept|unwant|blacklist)\w*"
    r"|points?|pts|stars?|scores?|weights?|ratings?|grades?|utility)\b"
    r"|n['’]t\b|\b[2-9] ?(=|is) ?(best|most|top)"
)
_BEST_TO_WORST = re.compile(r"\b(best|most|first|top)\b.*\bto\b.*\b(worst|least|last|bottom)\b")
_BEST_IN_BRACKETS = re.compile(r"[(=-] ?(best|most|top|highest)", re.I)  # as in '3 (best)'


class Order(NamedTuple):
    columns: list[int]
    """The columns of choices, best first."""
    shared: str | None
    """A heading whose place two columns share. Their cells must then be the halves of a pair."""


def _spaced(heading: str) -> str:
    """The heading in lower case, with spaces within `Stars1`, `willNot` and `will_not`."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z0-9])", " ", heading).casefold()


def _words(heading: str) -> list[str]:
    return re.findall(r"[0-9]{1,9}|[^\W\d_]+", _spaced(heading))


def _place(words: list[str]) -> tuple[float, ...]:
    """Where the words put a choice, or () if they do not say."""
    numbers = [int(w) if w.isdecimal() else _NUMBERS.get(w) for w in words]
    if found := tuple(number for number in numbers if number is not None):
        return found
    for known, place in (_WORST, (inf, 1)), (_MIDDLE, (inf, 0)), (_BEST, (1,)):
        if known.intersection(words):
            return place
    return ()


def _unknown(words: list[str]) -> set[str]:
    return {word for word in words if word not in _NEUTRAL and not _place([word])}


def names_a_choice(heading: str) -> bool:
    """Whether a heading is like "3rd choice" or "3", and says nothing else."""
    return bool(_place(words := _words(heading))) and not _unknown(words)


def bears_on_order(heading: str) -> bool:
    return bool(_place(_words(heading)) or _NO_CHOICES.search(_spaced(heading)))


def best_first(headings: Sequence[str]) -> Order:
    """Order the columns of choices by their headings, or refuse them.

    >>> best_first(["Least preferred", "Middle", "Most preferred"]).columns
    [2, 1, 0]
    """
    as_typed = [_without_pandas(heading, headings) for heading in headings]
    filled, as_they_stand = [*filter(None, as_typed)], [*range(len(headings))]
    distinct = list(dict.fromkeys(filled))
    alternate = len(distinct) == 2 < len(as_typed) and as_typed[2:] == as_typed[:-2]
    places = _places(distinct, alternate) if distinct else {}
    if alternate:  # as in man, dog, man, dog
        return Order(as_they_stand, distinct[0])
    if len(distinct) == 1 and names_a_choice(distinct[0]):
        places = {distinct[0]: (1,)}
    if not places:
        return Order(as_they_stand, None)
    keys = [places[heading] for heading in filled]
    times = Counter(keys)
    shared = next((heading for heading in filled if times[places[heading]] > 1), None)
    if shared and {*times.values()} != {2}:
        raise unclear(shared)
    if keys == sorted(keys):
        return Order(as_they_stand, shared)
    if len(filled) < len(headings):  # a column with no heading has a place only among ordered ones
        raise unclear(", ".join(headings))
    return Order(sorted(as_they_stand, key=keys.__getitem__), shared)


def _without_pandas(heading: str, headings: Sequence[str]) -> str:
    """pandas numbers an empty heading, and a repeated one."""
    stem, _, number = heading.rpartition(".")
    if stem and number.isdecimal() and stem in headings:
        return stem
    return "" if heading.startswith("Unnamed: ") else heading


def _places(headings: list[str], alternate: bool) -> dict[str, tuple[float, ...]]:
    """The place of each heading, by the words that set it apart. Empty means left to right."""
    common = reduce(and_, (Counter(_words(heading)) for heading in headings))
    all_say_worst = not _WORST.isdisjoint(common)
    for heading in headings:
        folded = _spaced(heading)
        if _NO_CHOICES.search(folded) or (all_say_worst and not _BEST_TO_WORST.search(folded)):
            raise unclear(heading)
    if len(headings) == 1:  # over whole lists, it may still have a word for each choice
        parts = [part for part in headings[0].split() if _place(_words(part))]
        if len(parts) > 2 and best_first(parts).columns != [*range(len(parts))]:
            raise unclear(headings[0])
        return {}
    own = {heading: [*(Counter(_words(heading)) - common).elements()] for heading in headings}
    if alternate or _are_letters_in_order(["".join(words) for words in own.values()]):
        return {}
    return _plain_places(own)


def _are_letters_in_order(words: list[str]) -> bool:
    return all(len(word) == 1 and word.isalpha() for word in words) and words == sorted(words)


def _plain_places(own: dict[str, list[str]]) -> dict[str, tuple[float, ...]]:
    """Place headings by their own words, none of which may be strange or contradict the order."""
    places = {heading: _place(words) for heading, words in own.items()}
    order = sorted(set(places.values()))
    uses = Counter(word for words in own.values() for word in _unknown(words))
    for heading, words in own.items():
        is_strange = len(order) > 1 and any(uses[word] == 1 for word in _unknown(words))
        is_false_best = _BEST_IN_BRACKETS.search(heading) and places[heading] != order[0]
        is_false_worst = _WORST.intersection(words) and places[heading] != order[-1]
        if not places[heading] or is_strange or is_false_best or is_false_worst:
            raise unclear(heading)
    if all(map(str.isdecimal, own)) and [*places.values()] == order[::-1]:
        raise unclear(" ".join(own))  # these may be points
    return places


def unclear(heading: str) -> InputError:
    return InputError(
        f"the heading {excerpt(heading)} does not plainly say which choice its column is; "
        "put the best first and head the choices 1, 2, 3, ...; remove a column that is no choice, "
        "and start a title with #"
    )
