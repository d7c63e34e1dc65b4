"""The way into the encoding on pairs."""

from tristable_encodings.formulas.pairs.costs import Excess, limit_differences, limit_total
from tristable_encodings.formulas.pairs.graph import PairGraph
from tristable_encodings.formulas.pairs.marriages import PairEncoding
from tristable_model import limits
from tristable_model.arrays import as_triples
from tristable_model.errors import Undecided
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Goal

_MOST_PATHS_SEARCHED = 50_000_000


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
    forced, forbidden = (
        encoding.chosen[graph.sides(as_triples([instance.triple(each) for each in families]))]
        for families in (goal.force, goal.forbid)
    )
    encoding.formula.add_clauses(forced)
    encoding.formula.add_clauses(*-forbidden)
    if measure == "egalitarian":
        limit_total(encoding, excess, most)
    elif measure == "sex-equal":
        limit_differences(encoding, excess, most)
    return encoding
