"""What a reduction starts from: a formula in CNF, or three-dimensional matching (3DM)."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias

from tristable_model import limits
from tristable_model.errors import InputError, excerpt, plain, require_count

if TYPE_CHECKING:
    import networkx as nx

Edge: TypeAlias = tuple[int, ...]
Element: TypeAlias = tuple[int, int]
"""A part, from 0 to 2, and an index in it."""


def _as_tuple(values: object, what: str) -> tuple[Any, ...]:
    try:
        return tuple(plain(values))
    except TypeError:
        raise InputError(f"expected a list of {what}, not {excerpt(values)}") from None


def _clause(literals: object, variables: int) -> tuple[int, ...]:
    clause = literals if type(literals) is tuple else _as_tuple(literals, "literals")
    for literal in clause:
        if type(literal) is not int and type(plain(literal)) is int:
            return _clause(tuple(map(plain, clause)), variables)
        if type(literal) is not int or not 0 < abs(literal) <= variables:
            raise InputError(f"{excerpt(literal)} is no literal of {variables} variables")
    return clause


@dataclass(frozen=True)
class Cnf:
    """Clauses over the variables 1 to `variables`, with literals as in DIMACS."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        count = require_count("the number of variables", self.variables)
        limits.require_within(limits.VARIABLES, count, "variables", "the formula")
        clauses = tuple(_clause(each, count) for each in _as_tuple(self.clauses, "clauses"))
        object.__setattr__(self, "variables", count)
        object.__setattr__(self, "clauses", clauses)

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(("cnf", self.variables, self.clauses)).encode()).hexdigest()

    @property
    def occurrences(self) -> Counter[int]:
        return Counter(abs(literal) for clause in self.clauses for literal in clause)

    def unsatisfied(self, true_literals: Collection[int]) -> int:
        """How many clauses have none of the given literals."""
        return sum(not any(lit in true_literals for lit in clause) for clause in self.clauses)

    def best_assignment(self) -> tuple[int, ...]:
        """True literals that satisfy the most clauses, found by trying all assignments."""
        assignments = product(*((variable, -variable) for variable in self.occurrences))
        return min(assignments, key=self.unsatisfied)

    def least_unsatisfied(self) -> int:
        return self.unsatisfied(self.best_assignment())

    def as_3sat(self) -> tuple["Cnf", list[str]]:
        """An equisatisfiable formula with up to three variables a clause, and what was changed.

        Repeated literals merge, tautologies go, and a long clause becomes a chain over new
        variables. A best assignment leaves as many clauses unsatisfied as before.
        """
        merged = [tuple(dict.fromkeys(clause)) for clause in self.clauses]
        kept = [clause for clause in merged if len(set(map(abs, clause))) == len(clause)]
        fresh, clauses = self.variables, []
        for clause in kept:
            head, done = clause[:2], 2
            while len(clause) - done > 1:
                fresh += 1
                clauses.append((*head, fresh))
                head, done = (-fresh, clause[done]), done + 1
            clauses.append((*head, *clause[done:]))
        changes = {
            "clauses with a repeated literal, merged": sum(map(tuple.__ne__, merged, self.clauses)),
            "tautologies, dropped": len(merged) - len(kept),
            "clauses of more than three literals, split": sum(len(c) > 3 for c in kept),
        }
        notes = [f"{change}: {count}" for change, count in changes.items() if count]
        return Cnf(fresh, tuple(clauses)), notes


def checked_edge(edge: object, m: int) -> Edge:
    if type(edge) is tuple and len(edge) == 3:  # the usual case, of which reductions make many
        a, b, c = edge
        if type(a) is type(b) is type(c) is int and 0 <= a < m and 0 <= b < m and 0 <= c < m:
            return edge
    if not isinstance(given := plain(edge), list | tuple) or len(given) != 3:
        raise InputError(f"an edge is three numbers, not {excerpt(edge)}")
    indices = tuple(require_count("an element", index) for index in given)
    if max(indices) >= m:
        raise InputError(f"element {max(indices)} is out of range: m = {m}, and they count from 0")
    return indices


def _checked_edges(edges: object, m: int) -> tuple[Edge, ...]:
    if not isinstance(edges := plain(edges), Iterable):
        raise InputError(f"expected a list of edges, not {excerpt(edges)}")
    return tuple(checked_edge(edge, m) for edge in edges)


@dataclass(frozen=True)
class ThreeDM:
    """An immutable 3DM instance. The edges keep their order, and may repeat."""

    m: int
    edges: tuple[Edge, ...]

    def __post_init__(self) -> None:
        m = require_count("m", self.m)
        limits.require_within(limits.ELEMENTS, m, "elements in a part", "the 3DM instance")
        object.__setattr__(self, "m", m)
        object.__setattr__(self, "edges", _checked_edges(self.edges, m))

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(("3dm", self.m, self.edges)).encode()).hexdigest()

    def incidence(self) -> "nx.Graph[Element | int]":
        """The bipartite graph that joins each edge, by its position, to its three elements."""
        import networkx as nx  # slow to import, and most commands never need it

        graph: nx.Graph[Element | int] = nx.Graph()
        graph.add_edges_from(
            (position, element)
            for position, edge in enumerate(self.edges)
            for element in enumerate(edge)
        )
        return graph

    def edges_at(self) -> dict[Element, list[Edge]]:
        """The edges through each element that has any, in input order."""
        through: dict[Element, list[Edge]] = {}
        for edge in self.edges:
            for element in enumerate(edge):
                through.setdefault(element, []).append(edge)
        return through

    def max_degree(self) -> int:
        return max(map(len, self.edges_at().values()), default=0)

    def matching(self, edges: Iterable[object]) -> tuple[Edge, ...]:
        """The given edges in order, checked to be edges of this instance and disjoint."""
        chosen = sorted(_checked_edges(edges, self.m))
        if strangers := set(chosen) - set(self.edges):
            raise InputError(f"{min(strangers)} is not an edge of the instance")
        if len({element for edge in chosen for element in enumerate(edge)}) < 3 * len(chosen):
            raise InputError("two edges of the matching share an element")
        return tuple(chosen)

    def optimum(self) -> int:
        """The size of a largest matching by plain branch and bound, for small instances."""
        import networkx as nx

        edges = range(len(self.edges))
        overlapping = nx.bipartite.projected_graph(self.incidence(), edges)
        return int(nx.max_weight_clique(nx.complement(overlapping), weight=None)[1])

    def greedy_matching(self) -> tuple[Edge, ...]:
        """A maximal matching, taken in input order."""
        covered: set[Element] = set()
        chosen = []
        for edge in self.edges:
            if covered.isdisjoint(enumerate(edge)):
                covered.update(enumerate(edge))
                chosen.append(edge)
        return tuple(sorted(chosen))
