"""An exhibit for the terminal. The marks are brackets, so that they survive without colour."""

from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from tristable.reports.exhibit import Exhibit
from tristable.reports.picture import Item, Picture, Role, counted

_MARKS: dict[Role, tuple[str, str]] = {
    "plain": ("{}", ""),
    "family": ("[{}]", "bold green"),
    "blocking": ("*{}*", "bold red"),
    "worse": ("{}", "dim"),
    "gap": ("({} more)", "dim"),
    "rest": ("{}", "dim"),
}
_LEGEND: dict[Role, str] = {"family": "[own]", "blocking": "*blocking*"}


def as_text(heading: Sequence[str], exhibit: Exhibit) -> Group:
    lines: list[RenderableType] = [Text(line, "bold") for line in heading[:1]]
    lines += map(Text, (*heading[1:], *exhibit.facts))
    for picture in exhibit.pictures:
        lines += [Text()] * bool(lines)
        lines += _drawn(picture)
    return Group(*lines)


def _drawn(picture: Picture) -> Iterator[RenderableType]:
    yield Text(picture.title, "bold")
    table = Table.grid(padding=(0, 1))
    table.add_column(style="bold", overflow="fold", max_width=40)
    table.add_column(overflow="fold")
    for row in picture.rows:
        table.add_row(Text(f"{row.label}:"), Text().join(map(_item, row.items)))
    yield table
    if picture.omitted_rows or "gap" in picture.roles:
        rows = f"{counted(picture.omitted_rows, 'more row')}; " * bool(picture.omitted_rows)
        yield Text(f"({rows}--full shows everything)", "dim")
    if picture.summary:
        legend = ", ".join(text for role, text in _LEGEND.items() if role in picture.roles)
        yield Text(f"\n{picture.summary}" + f"; marked as {legend}" * bool(legend))
    for title, triples in (("families", picture.families), ("blocking", picture.blocking)):
        if triples:
            yield Text(f"{title}: {', '.join(triples)}")


def _item(item: Item) -> Text:
    form, style = _MARKS[item.role]
    sign = {"": "", ",": ", "}.get(item.sign, f" {item.sign} ")
    return Text.assemble((sign, "dim"), (form.format(item.text), style))
