"""A problem and its solution as rows of marked entries. The page, text and LaTeX all draw these."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, islice
from typing import Literal, TypeAlias

from tristable_encodings.evidence.wording import expects_singles
from tristable_model.arrays import Ints, as_triples
from tristable_model.fractional import Weights
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.instance.graph import graph_as_svg, valued_by
from tristable_model.questions.problems import Problem, Solution, singles_in
from tristable_model.roster import Family
from tristable_model.sources import Cnf, ThreeDM
from tristable_model.stability import WEAK, Blocking, Notion, submarriage
from tristable_model.words import counted, spell, spelt

Role: TypeAlias = Literal["plain", "family", "share", "blocking", "worse", "gap", "rest"]
"""A `share` has weight in a fractional marriage, and `worse` is below all that a player holds.
A `gap` counts entries left out, and `rest` is all that is unlisted."""

Sign: TypeAlias = Literal["", ">", "=", ",", "∨"]
_Pair: TypeAlias = tuple[int, ...]
_BLOCKERS_MARKED = 3  # in an abridged list; a round figure, which keeps it short


@dataclass(frozen=True)
class Extent:
    """How much to show. None is everything."""

    rows: int | None = None
    whole: int | None = None
    """A list up to this length is shown whole."""
    lead: int = 3
    """Of a longer one, so many first entries are shown, and the marked ones."""


@dataclass(frozen=True)
class Item:
    sign: Sign
    """What stands between the item before and this one."""
    text: str
    role: Role = "plain"


@dataclass(frozen=True)
class Row:
    label: str
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Picture:
    title: str
    rows: tuple[Row, ...]
    omitted_rows: int = 0
    families: tuple[str, ...] = ()
    blocking: tuple[str, ...] = ()
    """The first few blocking triples."""
    summary: str = ""
    weights: tuple[str, ...] = ()
    """The support of a fractional marriage."""
    label: str = ""
    """What the user called it."""
    origin: str = ""
    """Where the marked families came from."""
    singles: tuple[str, ...] | None = None
    svg: str = ""
    """The graph, if there are valuations and it is small enough."""

    @property
    def roles(self) -> set[Role]:
        return {item.role for row in self.rows for item in row.items}


def joined(sign: Sign, texts: Sequence[str]) -> tuple[Item, ...]:
    return tuple(Item(sign if place else "", text) for place, text in enumerate(texts))


def picture_of(
    problem: Problem,
    extent: Extent,
    families: Solution | None = None,
    notion: Notion = WEAK,
    weights: Weights | None = None,
) -> Picture:
    if isinstance(problem, Cnf):
        return _formula(problem, extent)
    if isinstance(problem, ThreeDM):
        return _matching(problem, extent, families)
    return _profile(problem, extent, families, notion, weights or {})


def _formula(formula: Cnf, extent: Extent) -> Picture:
    def row(number: int, clause: Sequence[int]) -> Row:
        literals = [f"¬x{-each}" if each < 0 else f"x{each}" for each in clause] or ["false"]
        return Row(f"C{number}", joined("∨", literals))

    rows = tuple(row(*each) for each in enumerate(formula.clauses[: extent.rows], 1))
    sizes = f"{counted(formula.variables, 'variable')}, {counted(len(formula.clauses), 'clause')}"
    return Picture(f"CNF formula, {sizes}", rows, len(formula.clauses) - len(rows))


def _matching(problem: ThreeDM, extent: Extent, matching: Solution | None) -> Picture:
    """A row for each element of the first part, with the rest of each of its edges."""
    chosen, edges_at = set(problem.matching(matching or ())), defaultdict(list)
    for edge in dict.fromkeys(problem.edges):
        edges_at[edge[0]].append(edge)

    def row(first: int) -> Row:
        items = (
            Item("," if i else "", f"x{e[1]} y{e[2]}", "family" if e in chosen else "plain")
            for i, e in enumerate(edges_at[first])
        )
        return Row(f"w{first}", tuple(items))

    rows = tuple(map(row, range(problem.m)[: extent.rows]))
    return Picture(
        f"3DM instance, m = {problem.m:,}, {counted(len(problem.edges), 'edge')}",
        rows,
        problem.m - len(rows),
        summary="" if matching is None else f"a matching of {counted(len(chosen), 'edge')}",
    )


def _profile(
    instance: Instance, extent: Extent, families: Solution | None, notion: Notion, weights: Weights
) -> Picture:
    homes = submarriage(instance, families or ())
    blockers = Blocking(instance, homes, notion)
    first_blockers = [] if families is None else list(islice(blockers, extent.rows))
    rows = _rows(instance, extent, homes, first_blockers, weights)
    summary = counted(len(homes), "family", "families")
    summary += f", {counted(blockers.count, 'blocking triple')}"
    singles, svg = singles_in(instance, families), ""
    if isinstance(instance, ValuedInstance):
        summary += f", welfare {instance.worths_of(homes).sum()}"
        svg = graph_as_svg(instance.names, instance.matrix, homes.tolist())
    if singles and expects_singles(instance):
        named = singles[: extent.whole]
        summary += f", single: {spelt(named)}" + ("" if named == singles else " ...")
    if weights:
        support = counted(len(weights), "family", "families")
        summary = f"weight {sum(weights.values())} on {support}; within them, {summary}"
    if notion != WEAK:
        summary += f" ({notion.stability} stability, blockers: {notion.blockers})"
    return Picture(
        _title(instance),
        rows,
        len(instance.names) - len(rows),
        tuple(map(spelt, instance.roster.named(homes[: extent.rows]))),
        tuple(map(spelt, first_blockers)),
        "" if families is None else summary,
        tuple(f"{spelt(f)} ({weight})" for f, weight in islice(weights.items(), extent.rows)),
        singles=singles,
        svg=svg,
    )


def _rows(
    instance: Instance, extent: Extent, homes: Ints, blockers: list[Family], weights: Weights
) -> tuple[Row, ...]:
    lists = [_List(instance, *each) for each in enumerate(islice(_ranks(instance), extent.rows))]

    def mentions(triples: Ints) -> Iterator[tuple[_List, _Pair]]:
        return ((lists[p], pair) for p, pair in _views_of(instance, triples) if p < len(lists))

    for family, weight in weights.items():
        for each, pair in mentions(as_triples(instance.triple(family))):
            each.marks[pair] = "share"
            each.shares[pair] += weight
    for each, pair in mentions(homes):
        each.marks[pair] = "family"
    for each, pair in mentions(as_triples([*map(instance.triple, blockers)])):
        if extent.whole is None or len(each.marks) <= _BLOCKERS_MARKED:
            each.marks.setdefault(pair, "blocking")
    return tuple(each.row(extent) for each in lists)


def _ranks(instance: Instance) -> Iterator[dict[_Pair, int]]:
    """Each player's entries, best first. Values of single players have no tiers."""
    if isinstance(instance, ValuedInstance):
        return ({(other,): 0 for other in valued_by(row)} for row in instance.matrix)
    lists = (entries.tolist() for entries in instance.entries())
    return ({tuple(pair): rank for _, rank, *pair in entries} for entries in lists)


def _title(instance: Instance) -> str:
    if instance.is_valued:
        return f"Valuations, {instance.extent}"
    kind = "cyclic" if instance.kind == "cyclic" else instance.kind.upper()
    size = instance.extent if instance.roster.spare else f"n = {instance.n:,}"
    title = f"{kind} instance, {size}"
    if not instance.is_strict:
        title += ", with ties"
    return title if instance.is_complete else f"{title}, unlisted pairs unacceptable"


def _views_of(instance: Instance, triples: Ints) -> Iterator[tuple[int, _Pair]]:
    """Each member of each triple, with each entry by which their list names it."""
    for triple in triples.tolist():
        for place, player in enumerate(triple):
            partners = tuple(other for other in triple if other != player)
            if instance.is_valued:
                yield from ((player, (other,)) for other in partners)
            else:
                yield player, (triple[(place + 1) % 3],) if instance.kind == "cyclic" else partners


class _List:
    """A player's list, with the marks and the weights on its entries."""

    def __init__(self, instance: Instance, player: int, ranks: dict[_Pair, int]) -> None:
        self._instance, self._player, self._last = instance, player, int(instance.last[player])
        self._ranks = ranks
        self.marks: dict[_Pair, Role] = {}
        self.shares: dict[_Pair, Fraction] = defaultdict(Fraction)

    def row(self, extent: Extent) -> Row:
        instance, ranks = self._instance, self._ranks
        for pair in self.marks:
            ranks.setdefault(pair, self._last)
        held = (ranks[pair] for pair, role in self.marks.items() if role != "blocking")
        own = max(held, default=self._last)
        items, previous = [], None
        for stretch in self._stretches(extent, own):
            items.append(self._item(self._sign(previous, ranks[stretch[0]]), stretch, own))
            previous = ranks[stretch[-1]]
        complete = instance.n if instance.kind == "cyclic" else instance.roster.pair_count
        if instance.unlisted == "last" and len(ranks) < complete and not instance.is_valued:
            items.append(Item(self._sign(previous, self._last), "...", "rest"))
        return Row(spell(instance.names[self._player]), tuple(items))

    def _stretches(self, extent: Extent, own: int) -> Iterator[list[_Pair]]:
        """Each entry that is shown by itself, and those between them together."""
        shown = set(self._ranks)
        if extent.whole is not None and len(shown) > extent.whole:
            lead = islice(self._ranks, extent.lead)
            shown = {pair for pair in lead if self._ranks[pair] <= own} | self.marks.keys()
        for is_shown, pairs in groupby(self._ranks, shown.__contains__):
            if is_shown:
                yield from ([pair] for pair in pairs)
            else:
                yield list(pairs)

    def _item(self, sign: Sign, stretch: list[_Pair], own: int) -> Item:
        if len(stretch) > 1:
            return Item(sign, f"{len(stretch):,}", "gap")
        [pair] = stretch
        text = spelt(self._instance.names[other] for other in pair)
        if isinstance(self._instance, ValuedInstance):
            text += f" {self._instance.matrix[self._player, pair[0]]}"
        if pair in self.shares:
            text += f" ({self.shares[pair]})"
        unmarked: Role = "worse" if self._ranks[pair] > own else "plain"
        return Item(sign, text, self.marks.get(pair, unmarked))

    def _sign(self, previous: int | None, rank: int) -> Sign:
        if previous is None:
            return ""
        return "," if self._instance.is_valued else "=" if rank == previous else ">"
