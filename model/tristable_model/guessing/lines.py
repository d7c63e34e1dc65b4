"""The lines of a typed file, and what each is: data, or a title that a reader skips.

A plain title is skipped in silence. One that may have been meant to count gets a warning.
"""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum, auto
from typing import NamedTuple

from tristable_model.errors import InputError, excerpt, warn
from tristable_model.formats.files import without_gc
from tristable_model.guessing.vocabulary import TOKEN, Vocabulary, unquote
from tristable_model.words import BARE, KEYWORDS, OPTIONS, QUOTED, advice_on_setting

_LABEL = re.compile(rf'({BARE})\s+(->|→)\s|((?:{QUOTED}|[^":>=≻∼]++)++)(:=?|=)')
_APPLIED = re.compile(r"\w+\((.+)\)\s*")  # as in P(a1)
_NEXT_SET = re.compile(r"(?<=\})[\s,;]+(?:and\s+)?(?=\w+\s*=\s*\\?\{)")
_LIKE_A_SETTING = re.compile(r"[^\W\d](?:[^\d:=]{0,24}|\w*\s*)[:=]\s*\S|.*--\w")
_BEFORE_COMMENT = re.compile(rf'(?:[^"#]++|{QUOTED}?)*+')
_LATEX_LIST = re.compile(r'^[^#"\n]*?(?:[:=&][^#"\n]*\\succ|&[^#"\n]*\\\\\s*$)', re.M)
_LATEX_NAME = re.compile(r"^\S*(?:\\succ|\\\\)\S*[^\S\n]*:", re.M)
_MATH_LINE = re.compile(r"^[^\S\n]*+\$[^$\n]++\$", re.M)
_TYPESETTING = re.compile(
    r"\$|(?<=\\succ)_(?:\{(?:[^{}\n]|\{\w*\})*\}|\w)|\\(?:begin|end)\{.*|\\[][\\]"
    r"|\\(?:hline|toprule|midrule|bottomrule)|&(?=\s*[:=])"
)


class Line(NamedTuple):
    number: int
    text: str
    label: str = ""
    """What stands before the colon, if there is one."""
    body: str = ""
    keyword: str = ""

    @property
    def sets_an_option(self) -> bool:
        """Whether it sets n, or an option of a command. `N` with names after it is a group."""
        label = self.label.casefold()
        return label in OPTIONS or (label == "n" and self.body.rstrip(".").isdigit())


class Role(IntEnum):
    """What a line or a cell is, by the share of its words that are players."""

    TITLE = auto()
    REMARK = auto()
    DATA = auto()


def classify(text: str, players: Vocabulary) -> Role:
    share = players.share_of_players(text)
    if share > 0.5:
        return Role.DATA
    return Role.REMARK if share else Role.TITLE


def skip(number: int, text: str, role: Role = Role.TITLE) -> None:
    """Pass over a line, with a warning if it looks like a setting or is no plain title."""
    advice, words = advice_on_setting(text), re.findall(r"\w+", text.casefold())
    is_meant = advice and (
        len(words) <= 3 or words[0] in OPTIONS or {"unlisted", "unacceptable"}.intersection(words)
    )
    if is_meant or (_LIKE_A_SETTING.match(text) and (advice or role is Role.TITLE)):
        warn(f"{excerpt(text)} looks like a setting, but was skipped{advice}", number)
    elif role is not Role.TITLE:
        warn(f"{excerpt(text)} mentions players, but was skipped as a title", number)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, trimmed, with their numbers."""
    for number, line in enumerate(text.split("\n"), 1):
        if trimmed := line.strip():
            yield number, trimmed


def worded_lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that have words, without their comments."""
    for number, line in numbered_lines(text):
        is_fence = line.startswith("```") and ":" not in line and line.count(" ") < 2  # Markdown's
        if not is_fence and _has_words(line := _without_comment(line)):
            yield number, line


@without_gc()
def lines_of(text: str) -> list[Line]:
    """The worded lines with their labels. Each of several sets in one line counts as a line."""
    lines = []
    for number, line in worded_lines(text):
        parts = _NEXT_SET.split(line) if "}" in line and '"' not in line else [line]
        lines += [_split_label(number, part) for part in parts]
    return lines


def _split_label(number: int, text: str) -> Line:
    match = _LABEL.match(text)
    head = (match[1] or match[3]) if match else ""
    words = raw_words(head)
    if not match or not words:
        return Line(number, text)
    keyword, label = _keyword(words, match[4]), head.strip(" \t,;")
    if keyword or len(words) == 1 or (len(words) == 2 and _APPLIED.fullmatch(head)):
        with suppress(InputError):  # then it is a title, or an unknown player
            label = unquote(words[-1])
    body = text[match.end() :].strip()
    return Line(number, text, unicodedata.normalize("NFC", label), body, keyword)


def _keyword(words: list[str], sign: str | None) -> str:
    first = words[0].casefold()
    is_keyword = first in KEYWORDS and len(words) == (2 if first == "class" else 1)
    return first if is_keyword and (sign == ":" or first in ("kind", "unlisted")) else ""


def raw_words(line: str) -> list[str]:
    """The words of a line as they were typed, without its commas, parentheses and comment."""
    return [word for word in TOKEN.findall(_without_comment(line)) if word not in ",;()"]


def _has_words(text: str) -> bool:
    return text[:1].isalnum() or any(match[0] not in ",;()" for match in TOKEN.finditer(text))


def _without_comment(line: str) -> str:
    return _BEFORE_COMMENT.findall(line)[0].rstrip() if "#" in line else line


def without_latex(text: str, header: int | None = None) -> str:
    """If the lists are in LaTeX, drop what only typesets them.

    `header` is the position of the line that declares the groups, if there is one. Text above it
    may be a title, and declared names may contain dollar signs, so neither shows that it is LaTeX.
    """
    is_latex = (header is None and "$" in text and _MATH_LINE.search(text)) or (
        "\\" in text and _LATEX_LIST.search(text, header or 0) and not _LATEX_NAME.search(text)
    )
    return _TYPESETTING.sub("", text) if is_latex else text
