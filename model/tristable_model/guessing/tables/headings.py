"""The order of a table's choices, as their headings give it.

Headings that contradict an order are refused. Only known words are read without a warning.
"""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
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
    "premier deuxième troisième quatrième cinquième sixième",
    "erste zweite dritte vierte fünfte sechste",
    "erster zweiter dritter vierter fünfter sechster",
    "primera segunda tercera cuarta quinta sexta",
    "primeira segunda terceira quarta quinta sexta",
    "prima seconda terza quarta quinta sesta",
    "eerste tweede derde vierde vijfde zesde",
    "一 二 三 四 五 六",
)
_NUMBERS = {word: n for words in _ORDINALS for n, word in enumerate(words.split(), 1)}
_NUMBERS["première"] = 1
_BEST = {"best", "top", "most", "highest", "favourite", "favorite"}
_WORST = {"worst", "bottom", "least", "lowest", "last"}
_MIDDLE = {"middle", "medium"}
_NEUTRAL = {
    *("choice", "preference", "preferences", "preferred", "liked", "pick", "option", "rank"),
    *("tier", "your", "my", "the", "required", "optional", "if", "any", "st", "nd", "rd", "th"),
    *("e", "er", "re", "ère", "ème", "eme", "ra", "da", "ste", "de", "te", "º", "ª"),  # as in 1er
}
_HARMLESS = re.compile(
    r"[a-z]|choices|prefs?|picks|options|ranking|ranked|list|order|from|to|of|and|pair"
    r"|wom[ae]n|m[ae]n|dogs?|question|qid|import|id|text|response|col|column"
    r"|choix|v(œ|oe)u|wahl|wunsch|opci[oó]n|opção|escolha|scelta|keuze|preferencia|第|志愿|希望"
)
# What may number the question, and not the choice: any bare number, one like Q2, or nothing.
_QUESTION_NUMBERS = (r"[0-9]+(?![^\W_])", r"(?i)\bq(uestion)? ?[0-9._]+|^[0-9.]+[.:)] ", "$")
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
    is_stated: bool = False
    """Whether the headings give the order. If not, it is from left to right."""


def _spaced(heading: str) -> str:
    """The heading in lower case, with spaces within `Stars1`, `willNot` and `will_not`."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z0-9])", " ", heading).casefold()


def _words(heading: str) -> list[str]:
    return re.findall(r"[0-9]{1,9}|第|(?<=第)\w|[^\W\d_]+", _spaced(heading))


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


def order_of(rows: Sequence[Sequence[str]]) -> tuple[Order, list[str]]:
    """The order that the rows of a header give, and the headings that leave a doubt about it.

    The last row decides, unless it states no order, or only numbers where another has words.
    """
    orders = [(best_first(rows[-1]), rows[-1])]
    doubts = [each for row in rows for each in row if not _is_known(_without_pandas(each, row))]
    for row in reversed(rows[:-1]):
        order = Order([], None)
        with suppress(InputError):
            order = best_first(row)
        if not order.columns:
            doubts += row
        elif order.is_stated and not all(map(str.isdecimal, row)):
            orders.append((order, row))
    chosen, _ = max(orders, key=lambda each: (each[0].is_stated, _has_words(each[1])))
    for order, row in orders:
        if order.is_stated and order.columns != chosen.columns and _has_words(row):
            doubts += row
    return chosen, [*dict.fromkeys(filter(None, doubts))]


def _is_known(heading: str) -> bool:
    return all(map(_HARMLESS.fullmatch, _unknown(_words(heading))))


def _has_words(headings: Sequence[str]) -> bool:
    return any(word in _NEUTRAL or word in _NUMBERS for word in _words(" ".join(headings)))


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
        return Order(as_they_stand, shared, len(times) > 1)
    if len(filled) < len(headings):  # a column with no heading has a place only among ordered ones
        raise unclear(", ".join(headings))
    return Order(sorted(as_they_stand, key=keys.__getitem__), shared, True)


def _without_pandas(heading: str, headings: Sequence[str]) -> str:
    """pandas numbers an empty heading, and a repeated one."""
    stem, _, number = heading.rpartition(".")
    if stem and number.isdecimal() and stem in headings:
        return stem
    return "" if heading.startswith("Unnamed: ") else heading


def _places(headings: list[str], alternate: bool) -> dict[str, tuple[float, ...]]:
    """The place of each heading, by the words that set it apart. Empty means left to right."""
    all_say_worst = bool(_WORST.intersection(*map(_words, headings)))
    for heading in headings:
        folded = _spaced(heading)
        if _NO_CHOICES.search(folded) or (all_say_worst and not _BEST_TO_WORST.search(folded)):
            raise unclear(heading)
    if len(headings) == 1:  # over whole lists, it may still have a word for each choice
        parts = [part for part in headings[0].split() if _place(_words(part))]
        if len(parts) > 2 and best_first(parts).columns != [*range(len(parts))]:
            raise unclear(headings[0])
        return {}
    own = _own_words(headings)
    if alternate or _are_letters_in_order(["".join(words) for words in own.values()]):
        return {}
    return _plain_places(own)


def _own_words(headings: list[str]) -> dict[str, list[str]]:
    """The words that set each heading apart, without a question's number if the rest suffices."""
    for number in _QUESTION_NUMBERS:
        words = {heading: Counter(_words(re.sub(number, " ", heading))) for heading in headings}
        common = reduce(and_, words.values())
        own = {heading: [*(each - common).elements()] for heading, each in words.items()}
        times = Counter(map(_place, own.values()))
        if () not in times and {*times.values()} in ({1}, {2}):
            break
    return own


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


def doubt(headings: Sequence[str], owner: str, cells: Sequence[str]) -> str:
    quoted = ", ".join(map(excerpt, headings[:4]))
    return (
        f"the headings {quoted} are not known to mean choices, but were read so: "
        f"{excerpt(owner)} chooses {excerpt(', '.join(cells))}, best first; "
        "if that is right, head the choices 1, 2, 3, ..."
    )
