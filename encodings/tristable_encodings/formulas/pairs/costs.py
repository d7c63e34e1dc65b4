"""Ceilings on the sums of ranks, for whole marriages.

Each group's choices are an assignment. Its dual gives each chooser and each partner a price, and
an arc's rank less those two is its *excess*. The ranks of any marriage add up to the sum of all
prices plus the excess of its arcs. Where lists are alike, most arcs have no excess at all.
"""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from tristable_encodings.formulas.pairs.graph import PairGraph
from tristable_encodings.formulas.pairs.marriages import PairEncoding
from tristable_encodings.formulas.plain.ladder import Ladder
from tristable_encodings.formulas.restricted import binary
from tristable_encodings.formulas.restricted.unary import add_in_unary
from tristable_model.arrays import Ints, solve_assignment

_LARGEST_ASSIGNMENT = 300  # n
_LONGEST_UNARY = 200


@dataclass(frozen=True)
class Excess:
    floors: list[int]
    """For each group, the sum of its prices: the least that its ranks can add up to."""
    of_arc: Ints
    """Never negative, since a chooser's price is the least rank that is left on their arcs."""

    @classmethod
    def of(cls, graph: PairGraph) -> "Excess":
        """Any prices would be correct. These are the best, unless they would take too long."""
        n, price = graph.n, np.zeros((3, graph.n), dtype=np.int64)
        if 0 < n <= _LARGEST_ASSIGNMENT:
            table = np.full((3 * n, n), n * n, dtype=float)  # exact, at these sizes
            table[graph.player, graph.partner % n] = graph.rank
            price[:] = [solve_assignment(square)[1] for square in table.reshape(3, n, n)]
        rest = graph.rank - np.roll(price, 1, axis=0).ravel()[graph.partner]
        own = np.full(3 * n, rest.max(initial=0))
        np.minimum.at(own, graph.player, rest)
        floors = (price + own.reshape(3, n)).sum(axis=1)
        return cls(floors.tolist(), rest - own[graph.player])


def limit_total(encoding: PairEncoding, excess: Excess, most: int) -> None:
    """The egalitarian cost. A small allowance is counted in unary, which a solver sees through."""
    formula, spare = encoding.formula, most - sum(excess.floors)
    if spare < 0:
        formula.add_clause([])
    elif spare > _LONGEST_UNARY:
        total = binary.total(formula, _in_binary(encoding, excess))
        binary.require_at_most(formula, total, binary.constant(spare))
    elif spare:
        arcs, graph = encoding.possible, encoding.graph
        dues, held = excess.of_arc[arcs], encoding.chosen[:-1][arcs]
        pays = Ladder(formula, graph.player[arcs], dues, held, all_married=True)
        amounts = -pays.at_least(np.arange(3 * graph.n)[:, None], np.arange(spare))
        while len(amounts) > 1:
            even = len(amounts) // 2 * 2
            sums = add_in_unary(formula, amounts[:even:2], amounts[1:even:2])
            amounts = np.vstack([sums, amounts[even:]])


def limit_differences(encoding: PairEncoding, excess: Excess, most: int) -> None:
    """The sex-equality cost, which is twice the largest difference between two groups' sums."""
    formula, bits = encoding.formula, _in_binary(encoding, excess)
    sums = [binary.total(formula, group) for group in np.split(bits, 3)]
    for high, low in permutations(range(3), 2):
        room = most // 2 + excess.floors[low] - excess.floors[high]
        left = binary.plus(formula, sums[high], max(-room, 0))
        binary.require_at_most(formula, left, binary.plus(formula, sums[low], max(room, 0)))


def _in_binary(encoding: PairEncoding, excess: Excess) -> Ints:
    """For each player, the excess of the arc that they hold."""
    formula, graph = encoding.formula, encoding.graph
    width = int(excess.of_arc.max(initial=0)).bit_length()
    bits = formula.variables(3 * graph.n * width).reshape(3 * graph.n, width)
    signs = np.where(excess.of_arc[:, None] >> np.arange(width) & 1, 1, -1)
    formula.add_clauses(-encoding.chosen[:-1, None], signs * bits[graph.player])
    return bits
