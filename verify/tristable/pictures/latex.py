"""An exhibit as LaTeX tables that need no package."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from tristable.pictures.exhibit import Exhibit
from tristable.pictures.picture import Item, Picture, Role, Row, Sign
from tristable_model.words import counted

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O"}
_LETTERS |= {"ł": "l", "Ł": "L", "ı": "i"}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvdc", strict=True))


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return f"$\\{name.title() if letter.isupper() else name}$"


_ESCAPES: dict[str, str] = (
    {special: f"\\{special}" for special in "#$%&_{}"}
    | {joiner: f"{{{joiner}}}" for joiner in "-`'[]*"}  # they form ligatures, or extend a \\
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "¬": r"$\lnot$",
        "′": "$'$",
        "ς": r"$\varsigma$",
        "µ": r"$\mu$",
    }
    | {letter: _greek(letter) for letter in _GREEK}
    | {greek: f"${like}$" for greek, like in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)}
    | {letter: f"\\{name}{{}}" for letter, name in _LETTERS.items()}
    | {sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)
_SIGNS: dict[Sign, str] = {"": "", ",": ", ", ">": r" $\succ$ ", "=": r" $\sim$ ", "∨": r" $\lor$ "}
_MARKS: dict[Role, str] = {
    "family": r"\textbf{%s}",
    "share": r"\{%s\}",
    "blocking": r"\underline{%s}",
    "gap": r"\emph{(%s~more)}",
}
_LEGEND: dict[Role, str] = {
    "family": "own in bold",
    "share": "other weights in braces",
    "blocking": "blocking underlined",
}

_INDEXED = re.compile(rf"(?<![^ ¬])([A-Za-z{_GREEK}])([0-9]+)(?![^ ])")
"""A name such as a1, which is set as a letter with a subscript."""

# A tabular cannot break across pages, so a tall picture is a stack of short ones. Heights are
# estimated in characters. These are round figures that fit the page of the class `article`.
_LINE = 55
_WHOLE, _PIECE = 32 * _LINE, 8 * _LINE
_WIDEST_LABEL = 8


def _escape(text: str) -> str:
    """ASCII that pdflatex sets in its default fonts. What they lack is given as its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _names(text: str) -> str:
    parts = _INDEXED.split(text)
    typeset = [_escape(parts[0])]
    for letter, index, rest in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        typeset += [f"${_escape(letter).strip('$')}_{{{index}}}$", _escape(rest)]
    return "".join(typeset)


def _character(character: str) -> str:
    if character in _ESCAPES or " " <= character <= "~":
        return _ESCAPES.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    letter, mark = parts[0], parts[1:]
    if mark in _ACCENTS and (letter.isascii() or letter in _ESCAPES):
        return f"\\{_ACCENTS[mark]}{{{_character(letter)}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def as_latex(heading: Sequence[str], exhibit: Exhibit) -> str:
    comments = [f"% {_escape(line)}" for line in (*heading, *exhibit.facts)]
    tables = ["\n".join(_table(picture)) for picture in exhibit.pictures]
    tables = tables or ["\n".join(_words_alone([*heading, *exhibit.facts]))]
    return "\n".join([*comments, "\n\n".join(tables)]) + "\n"


def _words_alone(lines: Sequence[str]) -> Iterator[str]:
    """A proof has no picture, and comments would leave the page empty."""
    yield r"\noindent\begin{tabular}{@{}p{\linewidth}@{}}"
    yield from (rf"  \raggedright {_escape(line)} \tabularnewline" for line in lines)
    yield r"\end{tabular}"


def _table(picture: Picture) -> Iterator[str]:
    labels = (_width(row.label) for row in picture.rows)
    margin = max((width for width in labels if width <= _WIDEST_LABEL), default=1)
    columns = rf"p{{{margin}em}}p{{\dimexpr\linewidth-{margin}em-4\tabcolsep\relax}}"
    begin = rf"\noindent\begin{{tabular}}{{{columns}}}"
    yield from (f"% {_escape(picture.title)}", begin)
    if picture.label:
        yield rf"  & \raggedright \textbf{{{_escape(picture.label)}}} \tabularnewline"
    yield r"  \hline"
    for number, piece in enumerate(_pieces(picture.rows)):
        if number:
            yield from (r"\end{tabular}\par\nointerlineskip", begin)
        yield from (_line(row, margin) for row in piece)
    if picture.omitted_rows:
        yield rf"  $\vdots$ & \emph{{{counted(picture.omitted_rows, 'more row')}}} \\"
    yield r"  \hline"
    legend = [text for role, text in _LEGEND.items() if role in picture.roles]
    if caption := "; ".join(filter(None, [picture.origin, picture.summary, *legend])):
        yield rf"  & \raggedright {_escape(caption)} \tabularnewline"
    yield r"\end{tabular}"


def _line(row: Row, margin: int) -> str:
    label, entries = _names(row.label), "".join(map(_item, row.items))
    if _width(row.label) > margin:
        label = rf"\multicolumn{{2}}{{l}}{{{label}}} \\"
    return rf"  {label} & \raggedright {entries} \tabularnewline"


def _pieces(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """The rows of each tabular of the stack."""
    parts = [part for row in rows for part in _parts(row)]
    room = _WHOLE if sum(map(_height, parts)) <= _WHOLE else _PIECE
    piece: list[Row] = []
    for part in parts:
        if piece and sum(map(_height, [*piece, part])) > room:
            yield piece
            piece = []
        piece.append(part)
    yield piece


def _width(text: str) -> int:
    return sum(8 if "U+" in _character(each) else 1 for each in text)


def _length(item: Item) -> int:
    return _width(item.text) + (9 if item.role == "gap" else 3)


def _height(row: Row) -> int:
    lines = 1 + sum(map(_length, row.items)) // _LINE + (_width(row.label) > _WIDEST_LABEL)
    return lines * _LINE


def _parts(row: Row) -> Iterator[Row]:
    """A long list goes on in rows with no label."""
    label, start, length = row.label, 0, 0
    for place, item in enumerate(row.items):
        if length > _PIECE:
            yield Row(label, row.items[start:place])
            label, start, length = "", place, 0
        length += _length(item)
    yield Row(label, row.items[start:])


def _item(item: Item) -> str:
    text = r"$\cdots$" if item.role == "rest" else _names(item.text)
    mark = _MARKS.get(item.role, "%s")
    if item.role == "family" and "$" in text:
        mark %= r"\boldmath{}%s"
    if _width(item.text) > _LINE // 2:  # a line may break between long names
        return _SIGNS[item.sign] + " ".join(mark % word for word in text.split(" "))
    return _SIGNS[item.sign] + mark % text.replace(" ", "~")
