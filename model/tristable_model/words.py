"""The words of files and messages. A name with signs in it is quoted as in JSON."""

import json
import re
import unicodedata
from collections.abc import Iterable
from math import isfinite

from tristable_model.errors import InputError, excerpt, plain

BARE = r'(?:[^\s\u200b\ufeff,;()>≻=∼:#"…⋯.]++|\.(?!\.\.))++'
QUOTED = r'"(?:[^"\\]++|\\.)*+"'
KEYWORDS = ("women", "men", "dogs", "players", "unlisted", "kind", "class")
OPTIONS = (
    *("stability", "blockers", "size", "maximize", "minimize", "count", "force", "forbid"),
    *("fractional", "engine", "seed", "timeout"),
)
"""The options of commands, which users sometimes write into an instance's file."""

_PLAIN_NAME = re.compile(BARE)


def canonical_name(name: object) -> str:
    """One spelling for each name: composed Unicode, and numbers as their digits."""
    name = plain(name)
    if isinstance(name, float) and isfinite(name):  # arrays often hold whole numbers as floats
        name = int(name) if name.is_integer() else repr(name)
    if isinstance(name, bool) or not isinstance(name, str | int) or name == "":
        raise InputError(f"{excerpt(name)} is not a name")
    text = str(name)
    if text.isascii():
        return text
    if any(unicodedata.category(character) == "Cs" for character in text):
        raise InputError(f"the name {excerpt(name)} is not valid Unicode")
    return unicodedata.normalize("NFC", text)


def spell(name: object) -> str:
    """Write a name as one printable word that reads back as itself, in quotes if need be."""
    text = str(name)
    if not text.isprintable():
        return json.dumps(text).replace("\x7f", "\\u007f")
    if _PLAIN_NAME.fullmatch(text) and text.casefold() not in KEYWORDS and text[0] != "{":
        return text
    return json.dumps(text, ensure_ascii=False)


def printable(text: str) -> str:
    """Escape the control characters of a text, for a terminal or a page."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def advice_on_setting(text: str) -> str:
    """Say where the setting that a text names belongs. Empty if it names none."""
    words = re.findall(r"[^\W\d]+", text.casefold())
    if option := next((word for word in words if word in OPTIONS), None):
        return f"; that is an option of the command, --{option}"
    if {"weak", "strong", "super"}.intersection(words):
        return "; that is an option of the command, --stability"
    if {"kind", "unlisted", "unacceptable"}.intersection(words):
        return "; an instance declares that as in 'kind: cyclic' or 'unlisted: last'"
    return ""


def spelt(family: Iterable[object]) -> str:
    return " ".join(map(spell, family))
