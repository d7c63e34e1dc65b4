"""An exhibit for the terminal. The marks are brackets, so that they survive without colour."""

from collections.abc import Iterator, Sequence

from rich.console import Group
from rich.text import Text

from tristable.pictures.exhibit import Exhibit
from tristable.pictures.picture import Item, Picture, Role, joined
from tristable_model.words import counted

_WIDTH = 80  # of the narrowest common terminal
_MARKS: dict[Role, tuple[str, str]] = {
    "plain": ("{}", ""),
    "family": ("[{}]", "bold green"),
    "share": ("{{{}}}", "green"),
    "blocking": ("*{}*", "bold red"),
    "worse": ("{}", "dim"),
    "gap": ("({} more)", "dim"),
    "rest": ("{}", "dim"),
}
_LEGEND: dict[Role, str] = {"family": "[own]", "share": "{weighted}", "blocking": "*blocking*"}


def as_text(heading: Sequence[str], exhibit: Exhibit) -> Group:
    lines = [Text(line, "bold") for line in heading[:1]]
    lines += map(Text, (*heading[1:], *exhibit.facts))
    for number, picture in enumerate(exhibit.pictures, 1):
        if lines:
            lines.append(Text())
        title = f"{picture.label}: {picture.title}" if picture.label else picture.title
        lines.append(Text(f"{number}. {title}" if len(exhibit.pictures) > 1 else title, "bold"))
        lines += _draw(picture)
    return Group(*lines)


def _draw(picture: Picture) -> Iterator[Text]:
    indent = min(max((len(row.label) for row in picture.rows), default=0), _WIDTH // 5) + 1
    for row in picture.rows:
        yield from _wrap(f"{row.label}:".ljust(indent), row.items)
    if picture.omitted_rows or "gap" in picture.roles:
        rows = f"{counted(picture.omitted_rows, 'more row')}; " if picture.omitted_rows else ""
        yield Text(f"({rows}--full shows everything)", "dim")
    if picture.summary:
        legend = ", ".join(text for role, text in _LEGEND.items() if role in picture.roles)
        yield Text(f"\n{picture.summary}" + (f"; marked as {legend}" if legend else ""))
    if picture.origin:
        yield Text(f"shown: {picture.origin}")
    for field in ("weights", "families", "blocking"):
        if triples := getattr(picture, field):
            yield from _wrap(f"{field}:", joined(",", triples))


def _wrap(label: str, items: Sequence[Item]) -> Iterator[Text]:
    """Lines break between items. Rich would break at any space, and so within a pair."""
    line = Text.assemble((label, "bold"), no_wrap=True, overflow="ignore")
    for item in items:
        form, style = _MARKS[item.role]
        line.append(item.sign if item.sign in ("", ",") else f" {item.sign}")
        text = form.format(item.text)
        if item.sign and len(line) + len(text) + len(" >") >= _WIDTH:
            yield line
            line = line.blank_copy(" " * min(len(label), _WIDTH // 5))
        line.append(" ").append(text, style)
    yield line
