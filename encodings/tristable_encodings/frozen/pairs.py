"""`pairs/1`: stable submarriages of cyclic lists, as a formula with at most 3n² choices."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from tristable_encodings.cnf import binary
from tristable_encodings.cnf.counting import add_in_unary, require_between
from tristable_encodings.cnf.formula import FALSE, TRUE, Formula, is_true
from tristable_encodings.cnf.ladder import Ladder
from tristable_encodings.frozen.pair_graph import PairGraph
from tristable_model import limits
from tristable_model.arrays import Ints, Mask, solve_assignment
from tristable_model.errors import Undecided
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal, Solution
from tristable_model.stability import submarriage
from tristable_model.words import spell

_MOST_PATHS_SEARCHED = 50_000_000  # for triangles, so as to drop the arcs that are in none
_LARGEST_ASSIGNMENT = 300  # the n up to which the best prices are computed
_LONGEST_UNARY = 200  # a larger allowance of cost is added up in binary


class PairEncoding:
    """Women hold men, men hold dogs, and dogs hold women, along the arcs of a graph.

    | Variable          | Means                                                    |
    |-------------------|----------------------------------------------------------|
    | `held(x, y)`      | x and y are in one family, and y is of the group x ranks |
    | `holds.at_least`  | x holds a partner of this rank or a better one           |
    | `taken(y)`        | somebody holds y                                         |
    | `married[x]`      | x has a family                                           |

    The constructor says that nobody holds two partners or is held twice, and fixes the size.
    The clauses for paths and for triangles are added apart, so that a search can add only some.

    With `tails`, a married player may hold no arc. They are then *below their list*, with a partner
    whom they do not list, and `limit_families` says that such partners can be found. That serves
    only weak stability, under which no triple with an unlisted pair can block.
    """

    def __init__(
        self,
        instance: Instance,
        graph: PairGraph,
        goal: Goal,
        *,
        tails: bool = False,
        possible: Mask | None = None,
    ) -> None:
        """`possible` limits the arcs that can be held. The others can still block."""
        self.instance, self.graph, self.goal, self.tails = instance, graph, goal, tails
        self.formula = formula = Formula()
        everyone, is_whole = np.arange(3 * graph.n), goal.least == graph.n
        self.possible = possible = np.ones(len(graph), dtype=bool) if possible is None else possible
        # The extra entry answers for the arc -1, which does not exist.
        self.chosen = np.full(len(graph) + 1, FALSE, dtype=np.int32)
        self.chosen[:-1][possible] = chosen = formula.variables(int(possible.sum()))
        formula.name(chosen, self._meanings)

        players, partners, ranks = (a[possible] for a in (graph.player, graph.partner, graph.rank))
        all_hold = is_whole and not tails
        self.holds = Ladder(formula, players, ranks, chosen, all_married=all_hold)
        held_by = Ladder(formula, partners, np.zeros_like(ranks), chosen, all_married=all_hold)
        self.on_list, self.taken = self.holds.married(everyone), held_by.married(everyone)
        self.as_good = self.holds.at_least(graph.player, graph.rank)
        self.better = self.holds.better(graph.player, graph.rank)

        if is_whole:
            self.married = np.full(len(everyone), TRUE)
        else:
            self.married = formula.variables(len(everyone)) if tails else self.on_list
        for fact in self.on_list, self.taken:
            differs = fact != self.married
            formula.add_clauses(-fact[differs], self.married[differs])
            if not tails:
                formula.add_clauses(fact[differs], -self.married[differs])
        for group in self.married.reshape(3, graph.n):
            require_between(formula, group[group != FALSE], goal.least, goal.most)

        self.excuses = np.zeros(0, dtype=np.int32)
        self.excusable = np.zeros((0, 3), dtype=np.int32)
        """The triples that may block if their variable in `excuses` is true."""
        for solution in goal.excluded or ():
            self.exclude(solution)

    def _meanings(self) -> Iterator[str]:
        pairs = np.column_stack([self.graph.player, self.graph.partner])[self.possible]
        return (f"{spell(x)} holds {spell(y)}" for x, y in self.instance.roster.named(pairs))

    def held(self, players: Ints, partners: Ints) -> Ints:
        """Literals: each player holds their partner, who is of the next group."""
        return self.chosen[self.graph.arcs(players, partners)]

    def add_paths_and_triangles(self, *, excusable: bool = False) -> None:
        """Closes every path, and lets no more triangles block than the goal allows."""
        most = self.goal.max_blocking
        self.formula.reserve(4 * self.graph.path_count)
        for paths in self.graph.paths():
            self.close(paths)
        if excusable or most < self.graph.n**3:
            for triangles in self.graph.triangles():
                self.forbid_blocking(triangles, excusable=excusable or most > 0)
            if most:
                require_between(self.formula, self.excuses, 0, most)

    def close(self, paths: Ints) -> None:
        """If x holds y and y holds z, then the path is closed."""
        self.formula.add_clauses(*-self.chosen[paths[:2]], self.closing(paths))

    def closing(self, paths: Ints) -> Ints:
        """Literals for paths x → y → z: z holds x, or is below a list that x is not on."""
        closing: Ints = self.chosen[paths[2]]
        if not self.tails:
            return closing
        below: Ints = -self.on_list[self.graph.partner[paths[1]]]
        return np.where(paths[2] < 0, below, closing)

    def forbid_blocking(self, triangles: Ints, *, excusable: bool = False) -> None:
        """No triangle blocks, unless it is excused or has a member who may not block."""
        formula, notion, exempt = self.formula, self.goal.notion, []
        if excusable:
            exempt.append(formula.variables(triangles.shape[1]))
            self.excuses = np.append(self.excuses, exempt[0])
            self.excusable = np.vstack([self.excusable, self.graph.player[triangles].T])
        if notion.blockers == "married" and self.goal.least < self.graph.n:
            exempt += list(-self.married[self.graph.player[triangles]])
        if notion.stability == "weak":  # some member holds as good
            formula.add_clauses(*self.as_good[triangles], *exempt)
            return
        for x, y, z in triangles, triangles[[1, 2, 0]], triangles[[2, 0, 1]]:
            others = self.better[y], self.better[z], *exempt
            if notion.stability == "strong":  # some member holds better, or each holds as good
                formula.add_clauses(self.as_good[x], *others)
            else:  # some member holds better, or each holds the next
                formula.add_clauses(self.better[x], self.chosen[x], *others)

    def limit_families(self) -> None:
        """With `tails`: the held arcs form no more paths than there are families.

        Each path then gets a family of its own, and players whom no arc touches fill the gaps.
        A path is counted at its woman, or at its man if it has none.
        """
        formula, graph, n = self.formula, self.graph, self.graph.n
        if np.count_nonzero(self.on_list != FALSE) <= self.goal.least:
            return
        women, men = formula.variables(2 * n).reshape(2, n)
        formula.add_clauses(-self.on_list[:n], women)
        formula.add_clauses(-self.taken[:n], women)
        arcs = np.flatnonzero(graph.player // n == 1)
        man, dog = graph.player[arcs], graph.partner[arcs]
        formula.add_clauses(-self.chosen[arcs], self.taken[man], self.on_list[dog], men[man - n])
        binary.limit_total(formula, np.append(women, men)[:, None], self.goal.least)

    def exclude(self, solution: Solution) -> None:
        """Some pair of this submarriage is missing, or another woman is married."""
        families = submarriage(self.instance, solution)
        others = np.setdiff1d(np.arange(self.graph.n), families[:, 0])
        missing = -self.chosen[self.graph.sides(families)[:2]]
        self.formula.add_clause(np.append(missing, self.married[others]))

    def paths_in(self, model: Mask) -> Ints:
        """The players that the held arcs join, as rows of woman, man and dog, with -1 for a gap."""
        n, held = self.graph.n, is_true(self.chosen[:-1], model)
        after, before = np.full((2, 3 * n + 1), -1)  # the extra entry answers for a gap
        after[self.graph.player[held]] = self.graph.partner[held]
        before[self.graph.partner[held]] = self.graph.player[held]
        women = np.flatnonzero((after[:n] >= 0) | (before[:n] >= 0))
        men = np.maximum(after[women], before[before[women]])
        dogs = np.maximum(before[women], after[men])
        other_men = np.setdiff1d(n + np.flatnonzero(after[n : 2 * n] >= 0), men)
        without_women = np.column_stack([np.full(len(other_men), -1), other_men, after[other_men]])
        return np.vstack([np.column_stack([women, men, dogs]), without_women])

    def solution(self, model: Mask) -> Solution:
        paths, free = self.paths_in(model), is_true(self.married, model)
        free[paths[paths >= 0]] = False
        size = max(len(paths), self.goal.least)
        families = np.vstack([paths, np.full((size - len(paths), 3), -1)])
        for seats, group in zip(families.T, self.instance.roster.groups, strict=True):
            seats[seats < 0] = group[free[group]]
        return self.instance.roster.named(families)


def encode(instance: Instance, goal: Goal, *, excusable: bool = False) -> PairEncoding | None:
    """A formula that is satisfiable exactly when the goal can be met.

    With n = 2 there are 12 pairs, and the variables are named after them:

    >>> from tristable_model.generators import generate
    >>> names = [name for _, name in encode(generate("cyclic", 2), Goal(2, 2)).formula.names()]
    >>> len(names), names[:3]
    (12, ['a1 holds b1', 'a1 holds b2', 'a2 holds b1'])
    """
    if not isinstance(instance, CyclicInstance):
        return None
    encoding = outline(instance, goal)
    encoding.add_paths_and_triangles(excusable=excusable)
    if encoding.tails:
        encoding.limit_families()
    return encoding


def outline(instance: CyclicInstance, goal: Goal) -> PairEncoding:
    """All of the formula but the clauses for paths and triangles, and the limit on families."""
    n = instance.n
    has_long_tails = instance.unlisted == "last" and len(instance.pairs.player) <= n * n
    if has_long_tails and not goal.is_restricted and _ignores_tails(goal, n):
        graph = PairGraph.of(instance)
        if graph.path_count <= _MOST_PATHS_SEARCHED:
            # Any three singles block if they may. If not, a part of a solution is a solution.
            size = max(goal.least, n) if goal.notion.blockers == "anyone" else goal.least
            one_size = Goal(size, min(size, goal.most), goal.notion, goal.max_blocking)
            return PairEncoding(instance, graph.without_idle_tails(), one_size, tails=True)
    return on_graph(instance, every_option(instance), goal)


def _ignores_tails(goal: Goal, n: int) -> bool:
    """Whether it makes no difference which unlisted partner a player has."""
    counts_singles = goal.max_blocking and goal.notion.blockers == "anyone" and goal.least < n
    return goal.notion.stability == "weak" and goal.excluded is None and not counts_singles


def every_option(instance: CyclicInstance) -> PairGraph:
    """An arc for each acceptable pair, but for those that are plainly in no acceptable triple."""
    if not instance.is_complete:
        graph = PairGraph.of(instance)
        is_quick = graph.path_count <= _MOST_PATHS_SEARCHED
        return graph.keeping(graph.in_triangles()) if is_quick else graph
    if (pairs := 3 * instance.n**2) > limits.LIST_ENTRIES:
        raise Undecided(
            f"the question needs a formula over all {pairs:,} pairs, "
            f"and the limit is {limits.LIST_ENTRIES:,}"
        )
    return PairGraph.complete(instance)


def on_graph(instance: CyclicInstance, graph: PairGraph, goal: Goal) -> PairEncoding:
    """The outline in which only the graph's arcs are acceptable."""
    measure, most = (goal.bound.measure, goal.bound.value) if goal.bound else (None, 0)
    possible = graph.rank <= most if measure == "regret" else None
    if measure in ("egalitarian", "sex-equal"):
        excess = Excess.of(graph)
        possible = excess.of_arc <= most - sum(excess.floors) if measure == "egalitarian" else None
    encoding = PairEncoding(instance, graph, goal, possible=possible)
    forced, forbidden = map(instance.roster.triples, (goal.force, goal.forbid))
    encoding.formula.add_clauses(encoding.chosen[graph.sides(forced)])
    encoding.formula.add_clauses(*-encoding.chosen[graph.sides(forbidden)])
    if measure == "egalitarian":
        _limit_total(encoding, excess, most)
    elif measure == "sex-equal":
        _limit_differences(encoding, excess, most)
    return encoding


@dataclass(frozen=True)
class Excess:
    """Each group's choices are an assignment, whose dual prices each chooser and each partner.

    An arc's rank less those two prices is its *excess*. The ranks of a marriage add up to the sum
    of all prices plus the excess of its arcs. Where lists are alike, most arcs have none.
    """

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


def _limit_total(encoding: PairEncoding, excess: Excess, most: int) -> None:
    """The egalitarian cost. A small allowance is counted in unary, which a solver sees through."""
    formula, spare = encoding.formula, most - sum(excess.floors)
    if spare < 0:
        formula.add_clause([])
    elif spare > _LONGEST_UNARY:
        binary.limit_total(formula, _in_binary(encoding, excess), spare)
    elif spare:
        arcs, graph = encoding.possible, encoding.graph
        dues, held = excess.of_arc[arcs], encoding.chosen[:-1][arcs]
        pays = Ladder(formula, graph.player[arcs], dues, held, all_married=True)
        amounts = -pays.at_least(np.arange(3 * graph.n)[:, None], np.arange(spare))
        while len(amounts) > 1:
            even = len(amounts) // 2 * 2
            sums = add_in_unary(formula, amounts[:even:2], amounts[1:even:2])
            amounts = np.vstack([sums, amounts[even:]])


def _limit_differences(encoding: PairEncoding, excess: Excess, most: int) -> None:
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
    spelt = binary.spelling(excess.of_arc, bits[graph.player])
    formula.add_clauses(-encoding.chosen[:-1, None], spelt)
    return bits
