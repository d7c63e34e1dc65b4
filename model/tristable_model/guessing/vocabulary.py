"""Text as players and signs.

A word that is a player's name is always that player. Only other words are cut up, so that `{b1`,
`b1~b2`, `b1d1` and `d1.` can be read while `x[1]` and `St.` can still be names.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import chain

from tristable_model.errors import InputError, excerpt, unknown
from tristable_model.words import BARE, QUOTED, canonical_name, spell


class Sign(IntEnum):
    """The punctuation of a list. Signs are negative, since players are numbered from 0.

    The first four can divide tiers, and are ordered from the weakest to the strongest.
    """

    SPACE = -11
    COMMA = -10
    SEMICOLON = -9
    BETTER = -8
    TIE = -7
    JOIN = -6
    OPEN = -5
    CLOSE = -4
    COLON = -3
    STOP = -2
    REST = -1


_SPELLINGS = {
    Sign.SPACE: (" ", "\xa0", "'", "‘", "’", "“", "”", "&", "$", "\\", r"\quad"),
    Sign.COMMA: (",",),
    Sign.SEMICOLON: (";",),
    Sign.BETTER: (">", "≻", "→", r"\succ"),
    Sign.TIE: ("=", "∼", "~", "≈", r"\sim"),
    Sign.JOIN: ("-", "–", "—", "+", "/", "|"),
    Sign.OPEN: ("(", "[", "{", "⟨", r"\langle"),
    Sign.CLOSE: (")", "]", "}", "⟩", r"\rangle"),
    Sign.COLON: (":",),
    Sign.STOP: (".",),
    Sign.REST: ("...", "…", "⋯", r"\dots", r"\ldots", r"\cdots"),
}
_SIGNS: dict[str, int] = {each: sign for sign, spelt in _SPELLINGS.items() for each in spelt}
_ANY_SIGN = re.compile("|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True))))
_OTHER_RELATION = re.compile(r"[<≺≥≤⪰⪯≽≼≿]|\\(?:prec|succeq|succsim|geq?|leq?)\b")
TOKEN = re.compile(rf"{BARE}|[>≻=∼:…⋯,;()#]|\.{{3,}}|{QUOTED}?")
# Round figures, not tuned, which bound the time to cut up a word that is no name.
_LONGEST_CUT = 2000
_WAYS_KEPT = 8


class TwoReadings(InputError):
    """The input does not settle what it means."""

    @classmethod
    def of(cls, subject: str, first: str, second: str, advice: str) -> "TwoReadings":
        return cls(f"{subject} can be read in two ways, as {first} or as {second}; {advice}")


def spelling(sign: int) -> str:
    return _SPELLINGS[Sign(sign)][0]


def unquote(word: str) -> str:
    try:
        return str(json.loads(word, strict=False)) if word[0] == '"' else word
    except ValueError:
        raise InputError(f"the quoted name {excerpt(word)} is malformed or not closed") from None


def pieces_of(text: str) -> list[str]:
    """Split a text at its signs, for use before the names are known."""
    words = TOKEN.findall(text)
    return [piece for word in words for piece in _ANY_SIGN.split(word.strip('"')) if piece]


class Vocabulary(dict[str, tuple[int, ...]]):
    """Numbers the names of a file. As a dictionary, it remembers what each word stood for."""

    def __init__(
        self, names: Iterable[str], *, marks: Sequence[str] = (), run: int = 2, remark: str = ""
    ) -> None:
        """Up to `run` names may be written together, with nothing between them.

        The `marks` of a gadget are numbered last. The `remark` follows an unknown name's message.
        """
        self._run, self._remark = run, remark
        self.names = [*names, *marks]
        self.marks = range(len(self.names) - len(marks), len(self.names))
        self.numbers = {name: number for number, name in enumerate(self.names)}

    def number(self, name: object) -> int:
        if (spelt := canonical_name(name)) not in self.numbers:
            raise self._unknown(spelt)
        return self.numbers[spelt]

    def read(self, text: str) -> list[int]:
        """Read a text as a list of players and signs."""
        try:
            return self._read(text)
        except KeyError as error:
            raise self._unknown(*error.args) from None

    def understands(self, text: str) -> bool:
        try:
            return text in self.numbers or any(word >= 0 for word in self._read(text))
        except (KeyError, InputError) as error:
            return isinstance(error, TwoReadings)

    def _read(self, text: str) -> list[int]:
        """As `read`, but raise `KeyError` for an unknown word, as a helpful message is slow."""
        words = TOKEN.findall(text) if '"' in text else text.split()
        try:
            return list(chain.from_iterable(map(self.__getitem__, words)))
        except KeyError:
            if not self._has_spaced_names or (whole := self._cut(text)) is None:
                raise
            return list(whole)

    def share_of_players(self, text: str) -> float:
        """The share of a text's words that are players: low in a title, and 1 in a list."""
        words = [word for word in TOKEN.findall(text) if word not in _SIGNS]
        pieces = (each for word in words for each in self._whole_or_in_pieces(word))
        known = list(map(self.understands, pieces))
        return sum(known) / max(len(known), 1)

    def spelt(self, words: Iterable[int]) -> str:
        return " ".join(spell(self.names[word]) if word >= 0 else spelling(word) for word in words)

    def _whole_or_in_pieces(self, word: str) -> list[str]:
        return [word] if self.understands(word) else pieces_of(word)

    def __missing__(self, text: str) -> tuple[int, ...]:
        found: tuple[int, ...]
        if not text.isalnum() and (words := TOKEN.findall(text)) != [text]:
            found = tuple(chain.from_iterable(map(self.__getitem__, words)))
        elif text[0] == '"':
            found = (self.numbers[canonical_name(unquote(text))],)
        elif text[:3] in _SIGNS and not re.match(BARE, text):  # as a name it would be quoted
            found = (_SIGNS[text[:3]],)
        elif (name := unicodedata.normalize("NFC", text)) in self.numbers:
            found = (self.numbers[name],)
        elif (cut := self._cut(name)) is not None:
            found = cut
        else:
            raise KeyError(name)
        self[text] = found
        return found

    @cached_property
    def _has_spaced_names(self) -> bool:
        return any(" " in name for name in self.names)

    @cached_property
    def _lengths(self) -> list[int]:
        return sorted({*map(len, self.names), *map(len, _SIGNS)})

    def _cut(self, text: str) -> tuple[int, ...] | None:
        """Cut a text into names and signs. Return None if that cannot be, and refuse two ways."""
        if len(text) > _LONGEST_CUT or re.match(r"[-.][0-9]", text):  # -1 is not the player 1
            return None
        cuts = [cut for cut in self._all_cuts(text) if Sign.STOP not in cut[:-1]]
        if len(cuts) > 1 and all(map(self.numbers.__contains__, pieces := pieces_of(text))):
            # A player 12 is not read as 1 and 2 when alone, so neither in '12]'.
            cuts = [cut for cut in cuts if sum(word >= 0 for word in cut) <= len(pieces)]
        if len(cuts) > 1:
            first, second = (
                excerpt(self.spelt(word for word in cut if word != Sign.JOIN)) for cut in cuts[:2]
            )
            raise TwoReadings.of(excerpt(text), first, second, "put a space between the names")
        return cuts[0] if cuts else None

    def _all_cuts(self, text: str) -> Iterable[tuple[int, ...]]:
        # For each position: the ways to cut the text before it, each with its last run of names.
        ways: dict[int, list[tuple[tuple[int, ...], int]]] = defaultdict(list, {0: [((), 0)]})
        for start in range(len(text)):
            for so_far, run in ways.pop(start, [])[:_WAYS_KEPT]:
                for word, end in self._words_at(text, start):
                    if word < 0:
                        ways[end].append((so_far if word == Sign.SPACE else (*so_far, word), 0))
                    elif run < self._run:
                        added = (Sign.JOIN, word) if run else (word,)
                        ways[end].append((so_far + added, run + 1))
        return dict.fromkeys(cut for cut, _ in ways[len(text)])

    def _words_at(self, text: str, start: int) -> Iterator[tuple[int, int]]:
        """Yield each name or sign that starts at a position, with its end."""
        for length in self._lengths:
            piece = text[start : start + length]
            word = self.numbers.get(piece, _SIGNS.get(piece))
            if word is not None and len(piece) == length:
                yield word, start + length

    def _unknown(self, word: str) -> InputError:
        if relation := _OTHER_RELATION.search(word):
            return InputError(
                f"'{relation[0]}' has no meaning here; "
                "write each list best first, with '>' for better and '=' for tied"
            )
        pieces = pieces_of(word)
        if any(piece in self.numbers for piece in pieces) or re.match(r"[\[{']|.*[]}'.]$", word):
            word = next((piece for piece in pieces if piece not in self.numbers), word)
        return unknown("player", word, self.names, self._remark)
