"""Appendix A: Kann's reduction f from 3SAT-B to 3DM-3, and its perfect-matching form f′.

A variable with d occurrences gets K rings of 2d edges. The K tips of each occurrence and sign are
the leaves of a binary tree, and a clause is joined to one root for each of its literals.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from tristable_model import limits
from tristable_model.sources import Cnf, Edge, Element, ThreeDM


def ring_count(bound: int) -> int:
    """K = 2^⌊log₂(3B/2 + 1)⌋.

    >>> [ring_count(bound) for bound in range(1, 6)]
    [2, 4, 4, 4, 8]
    """
    return 1 << (((3 * bound + 2) // 2).bit_length() - 1)


def vertices_per_clause(bound: int) -> int:
    """C(B) of Lemma A.4: three copies of three occurrences of 6K - 2 vertices, and of s1, s2."""
    return 54 * ring_count(bound) - 12


def _across(vertices: Iterable[Element]) -> Edge:
    return tuple(index for _, index in sorted(vertices))


class Kann:
    """f and f′ of a formula. A vertex is a colour, which is its part, and an index in that part."""

    def __init__(self, source: Cnf) -> None:
        self.source = source
        self.formula, self.notes = source.as_3sat()
        occurrences = self.formula.occurrences
        self.bound = max(occurrences.values(), default=0)
        self.rings = ring_count(self.bound)
        size = (6 * self.rings - 2) * occurrences.total() + 2 * len(self.formula.clauses)
        limits.require_within(limits.ELEMENTS, size, "elements in a part", "the 3DM instance")

        self.part_sizes = [0, 0, 0]
        self.vertex_sets: list[tuple[Element, ...]] = []
        """The edges of f, with the colours of their vertices."""
        self.tree_edges: list[Edge] = []
        """The edges of every tree, from its root down."""
        self.ring_edges: dict[int, list[Edge]] = {}
        """For each literal, the ring edges through its tips, which are taken if it is true."""
        self.clause_edges: list[list[Edge]] = []
        self.clause_vertices: list[Element] = []
        self._roots: dict[tuple[int, int], Element] = {}
        for variable in sorted(occurrences):
            self._add_ring_of_trees(variable, occurrences[variable])
        self._add_clauses()

    @property
    def roots(self) -> list[Element]:
        return list(self._roots.values())

    def _vertex(self, colour: int) -> Element:
        self.part_sizes[colour % 3] += 1
        return colour % 3, self.part_sizes[colour % 3] - 1

    def _edge(self, *vertices: Element) -> Edge:
        self.vertex_sets.append(vertices)
        return _across(vertices)

    def _leaves_below(self, root: Element) -> list[Element]:
        level = [root]
        while len(level) < self.rings:
            parents, level = level, []
            for parent in parents:
                level += [self._vertex(parent[0] + 1), self._vertex(parent[0] + 2)]
                self.tree_edges.append(self._edge(parent, *level[-2:]))
        return level

    def _add_ring_of_trees(self, variable: int, d: int) -> None:
        tips = {}
        for literal in (variable, -variable):
            self.ring_edges[literal] = []
            for γ in range(d):
                self._roots[literal, γ] = self._vertex(0)
                tips[literal, γ] = self._leaves_below(self._roots[literal, γ])
        for k in range(self.rings):
            colour = tips[variable, 0][k][0]
            α = [self._vertex(colour + 1) for _ in range(d)]
            β = [self._vertex(colour + 2) for _ in range(d)]
            for γ in range(d):
                for literal, step in ((-variable, 0), (variable, 1)):
                    edge = self._edge(tips[literal, γ][k], α[(γ + step) % d], β[γ])
                    self.ring_edges[literal].append(edge)

    def _add_clauses(self) -> None:
        # Covered and free levels alternate up a tree, so covered tips free a root of odd height.
        height = self.rings.bit_length() - 1
        sign = 1 if height % 2 else -1
        seen: Counter[int] = Counter()
        for clause in self.formula.clauses:
            s1, s2 = self._vertex(1), self._vertex(2)
            self.clause_vertices += [s1, s2]
            roots = [self._roots[sign * literal, seen[abs(literal)]] for literal in clause]
            self.clause_edges.append([self._edge(root, s1, s2) for root in roots])
            seen.update(map(abs, clause))

    @cached_property
    def f(self) -> ThreeDM:
        """Kann's instance. Its parts differ in size, so the smaller get isolated elements."""
        return ThreeDM(max(self.part_sizes), tuple(map(_across, self.vertex_sets)))

    def _copy_vertex(self, vertex: Element, copy: int) -> Element:
        """Maps a vertex of f into f′. Copy c adds c to each colour, so each part has it once."""
        colour, index = vertex
        return (colour + copy) % 3, sum(self.part_sizes[:colour]) + index

    def in_copy(self, edge: Edge, copy: int) -> Edge:
        """An edge of f as an edge of f′."""
        return _across(self._copy_vertex(vertex, copy) for vertex in enumerate(edge))

    def vertex_sets_prime(self) -> Iterator[list[Element]]:
        """Three copies of f, and an edge through the three copies of each root."""
        for copy in range(3):
            for vertices in self.vertex_sets:
                yield [self._copy_vertex(vertex, copy) for vertex in vertices]
        for root in self.roots:
            yield [self._copy_vertex(root, copy) for copy in range(3)]

    @cached_property
    def f_prime(self) -> ThreeDM:
        return ThreeDM(sum(self.part_sizes), tuple(map(_across, self.vertex_sets_prime())))

    def matching(self, true_literals: Iterable[int]) -> tuple[Edge, ...]:
        """The matching of f that Lemma A.1 describes: rings, then trees upward, then clauses."""
        rings = [edge for literal in true_literals for edge in self.ring_edges[literal]]
        clauses = [edge for edges in self.clause_edges for edge in edges]
        return ThreeDM(self.f.m, (*rings, *reversed(self.tree_edges), *clauses)).greedy_matching()

    def tripled(self, matching: Collection[Edge]) -> tuple[Edge, ...]:
        """Three copies of a matching of f, and the edges through the roots that it leaves free."""
        copies = [self.in_copy(edge, copy) for copy in range(3) for edge in matching]
        root_edges = self.f_prime.edges[3 * len(self.vertex_sets) :]
        return ThreeDM(self.f_prime.m, (*copies, *root_edges)).greedy_matching()

    def assignment(self, matching: Collection[Edge]) -> tuple[int, ...]:
        """The source's true literals, read from the first copy in a matching of f′.

        If the matching is perfect they satisfy the formula. Unused variables are false.
        """
        taken = set(self.f_prime.matching(matching))

        def votes(literal: int) -> int:
            return sum(self.in_copy(edge, 0) in taken for edge in self.ring_edges.get(literal, []))

        return tuple(v if votes(v) > votes(-v) else -v for v in range(1, self.source.variables + 1))
