"""An exhibit as LaTeX tables that need no package."""

from collections.abc import Iterator, Sequence

from tristable.reports.exhibit import Exhibit
from tristable.reports.picture import Item, Picture, Role, Sign, counted

_ESCAPES = str.maketrans(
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
    }
)
_SIGNS: dict[Sign, str] = {"": "", ",": ", ", ">": r" $\succ$ ", "=": r" $\sim$ ", "∨": r" $\lor$ "}
_MARKS: dict[Role, str] = {
    "family": r"\textbf{%s}",
    "blocking": r"\underline{%s}",
    "gap": r"\emph{(%s~more)}",
}
_LEGEND: dict[Role, str] = {"family": "own in bold", "blocking": "blocking underlined"}


def escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def as_latex(heading: Sequence[str], exhibit: Exhibit) -> str:
    comments = [f"% {escaped(line)}" for line in (*heading, *exhibit.facts)]
    tables = ["\n".join(_table(picture)) for picture in exhibit.pictures]
    return "\n".join([*comments, "\n\n".join(tables)]).rstrip() + "\n"


def _table(picture: Picture) -> Iterator[str]:
    column = r"p{0.8\linewidth}"
    yield f"% {escaped(picture.title)}"
    yield rf"\begin{{tabular}}{{l{column}}}"
    yield r"  \hline"
    for row in picture.rows:
        entries = "".join(map(_item, row.items))
        yield rf"  {escaped(row.label)} & \raggedright {entries} \tabularnewline"
    if picture.omitted_rows:
        yield rf"  $\vdots$ & \emph{{{counted(picture.omitted_rows, 'more row')}}} \\"
    yield r"  \hline"
    if picture.summary:
        legend = [text for role, text in _LEGEND.items() if role in picture.roles]
        yield rf"  & {escaped('; '.join([picture.summary, *legend]))} \\"
    yield r"\end{tabular}"


def _item(item: Item) -> str:
    text = r"$\cdots$" if item.role == "rest" else escaped(item.text).replace(" ", "~")
    return _SIGNS[item.sign] + _MARKS.get(item.role, "%s") % text
