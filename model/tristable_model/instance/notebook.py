"""Tables for a notebook. Of a large one, only the top left corner is shown."""

from collections.abc import Iterable, Sequence
from itertools import islice

from tristable_model.arrays import Ints
from tristable_model.instance.graph import graph_as_svg, valued_by
from tristable_model.roster import Family, Roster

# These keep a table to about one screen.
_ROWS = 30
_ENTRIES = 16
_TRIPLES = 20
_NAME_LENGTH = 40
# Notebooks would typeset what stands between two dollar signs, unless tags divide them.
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>$</span>"})


def html_table(
    rows: Iterable[Sequence[str]],
    total: int,
    *,
    titles: Sequence[str] = (),
    caption: str = "",
    more: str = "more",
) -> str:
    """The first of `total` rows, whose cells are HTML already, and how many are left out.

    A table without `titles` for its columns has two, of which the first heads the rows.
    """
    shown = list(islice(rows, _ROWS))
    if hidden := total - len(shown):
        rest = f"and {hidden:,} {more}"
        shown.append([rest] if titles else ["⋮", f"<i>{rest}</i>"])
    if titles:
        lines = [_cells("th", titles), *(_cells("td", row) for row in shown)]
    else:
        lines = [f'<th>{head}</th><td style="text-align: left">{cell}</td>' for head, cell in shown]
    heading = f"<caption>{caption}</caption>" if caption else ""
    return f"<table>{heading}{_cells('tr', lines)}</table>"


def lists_as_html(summary: str, roster: Roster, lists: Iterable[Ints], unlisted: str) -> str:
    """Draw a table of the lists, given each player's entries as `Instance.entries` has them."""
    rows = (
        (_name(name), _list(roster, entries, unlisted))
        for name, entries in zip(roster.names, lists, strict=True)
    )
    return html_table(rows, len(roster.names), caption=summary, more="more players")


def valuations_as_html(summary: str, names: Sequence[str], matrix: Ints) -> str:
    def values(row: Ints) -> str:
        others = valued_by(row)
        more = f" <i>and {len(others) - _ENTRIES:,} more</i>" if others[_ENTRIES:] else ""
        return ", ".join(f"{_name(names[y])} {row[y]}" for y in others[:_ENTRIES]) + more

    rows = zip(map(_name, names), map(values, matrix), strict=True)
    table = html_table(rows, len(names), caption=summary, more="more players")
    return graph_as_svg(names, matrix) + table


def blockers_as_html(count: int, triples: Iterable[Family]) -> str:
    shown = enumerate(islice(triples, _TRIPLES), 1)
    rows = ((str(number), " ".join(map(_name, triple))) for number, triple in shown)
    caption = "1 blocking triple" if count == 1 else f"{count:,} blocking triples"
    return html_table(rows, count, caption=caption)


def _cells(tag: str, contents: Iterable[str]) -> str:
    return "".join(f"<{tag}>{content}</{tag}>" for content in contents)


def _name(name: str) -> str:
    short = name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"
    return short.translate(_ESCAPES)


def _list(roster: Roster, entries: Ints, unlisted: str) -> str:
    shown, words = entries[:_ENTRIES].tolist(), []
    for place, (_, rank, *partners) in enumerate(shown):
        if place:
            words.append("=" if rank == shown[place - 1][1] else "&gt;")
        words.extend(_name(roster.names[partner]) for partner in partners)
    if hidden := len(entries) - len(shown):
        words.append(f"<i>and {hidden:,} more</i>")
    if len(entries) < (roster.n if roster.kind == "cyclic" else roster.pair_count):
        rest = "tied last" if unlisted == "last" else "unacceptable"
        words.append(f"<i>({'the rest' if len(entries) else 'all'} {rest})</i>")
    return " ".join(words)
