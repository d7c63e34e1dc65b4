"""The integer program on HiGHS: for valuations, and for sparse lists with large ties.

Clauses cannot count. Where few triples matter and ties are large, a linear relaxation decides at
once what a SAT solver never finishes. On strict or dense lists it is far slower.
"""

from math import ceil, inf

import numpy as np

from tristable_encodings.frozen.program import ProgramEncoding
from tristable_encodings.frozen.versions import BLOCKS, PROGRAM
from tristable_encodings.settings import current
from tristable_encodings.solving.session import call, session
from tristable_encodings.solving.suitability import best_encoding, best_version, is_small
from tristable_model.arrays import Ints
from tristable_model.deadline import OUT_OF_TIME
from tristable_model.errors import Undecided
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.questions import Goal, Solution, Solvable

# Round figures.
_LARGEST_VALUE = 10_000  # far below what HiGHS's tolerance of 1e-6 would blur in a sum
_MOST_TRIPLES = 30_000  # stored ones; beyond them a relaxation takes too long for lists
_LARGE_TIER = 4  # entries in an average tier
_MUTUAL_TRIPLES = 8  # for each player; with more, clauses solved random ties faster
_CONFLICTS = 3000  # that clauses get first, on lists
_RELAXATIONS = 20_000  # that a proof may take
_SHARE_OF_TIME = 0.9  # so that HiGHS can hand over what it has before it is stopped


def suits(problem: Solvable, goal: Goal) -> bool:
    if not isinstance(problem, Instance) or current().engine != "auto" or not problem.n:
        return False
    if PROGRAM.unsupported(problem, goal):
        return False
    if isinstance(problem, ValuedInstance):
        return bool(np.abs(problem.matrix).max() <= _LARGEST_VALUE)
    if is_small(problem) or problem.stored_count > _MOST_TRIPLES:
        return False
    entries = problem.list_lengths.sum() // (problem.n if problem.kind == "cyclic" else 1)
    if entries <= _LARGE_TIER * problem.last.sum():
        return False
    bottom = problem.single_ranks - problem.is_complete  # whether or not it is written out
    is_mutual = (problem.ranks < bottom[problem.triples]).all(axis=1)
    is_sparse = is_mutual.sum() <= _MUTUAL_TRIPLES * len(problem.names)
    return is_sparse and best_version(problem, goal) != BLOCKS


def find(instance: Instance, goal: Goal) -> Solution | None:
    if not instance.is_valued and not goal.bound:
        encoding = best_encoding(instance, goal)[1]
        with session(encoding.formula) as solver:
            reply = solver.solve(conflicts=_CONFLICTS)
        if reply.satisfiable is not None:
            return encoding.solution(solver.model(reply)) if reply.satisfiable else None
    solution, floor = find_cheapest(instance, goal, counts_costs=False)
    if solution is None and floor != inf:
        raise Undecided(OUT_OF_TIME)
    return solution


def find_cheapest(
    instance: Instance, goal: Goal, *, counts_costs: bool = True
) -> tuple[Solution | None, float]:
    """The best that HiGHS finds in time, and a bound on the costs: whole, or infinite."""
    encoding, settings = ProgramEncoding(instance, goal), current()
    left = settings.deadline.remaining
    seconds = inf if left is None else _SHARE_OF_TIME * left
    costs = encoding.costs * counts_costs
    values, floor = call(
        "highs", "minimise", encoding.program, costs, settings.seed % 2**30, seconds
    )
    solution = None if values is None else encoding.solution(np.array(values))
    return solution, floor if abs(floor) == inf else ceil(floor - 1e-3)


def refute(instance: Instance, goal: Goal) -> str | None:
    """A tree that is still to be checked. None shows nothing."""
    encoding = ProgramEncoding(instance, goal)
    costs = encoding.costs
    if not goal.bound:  # what runs short is then the number of families
        costs = np.isin(np.arange(len(costs)), encoding.taken).astype(int)
    tree: str | None = call(
        "highs", "refute", encoding.program, costs, _parts(encoding), _RELAXATIONS
    )
    return tree


def _parts(encoding: ProgramEncoding) -> list[Ints]:
    """The options of each set of players that they connect."""
    import networkx as nx  # slow to import, and only proofs need it

    members = encoding.members
    links = np.vstack([members[:, [0, 1]], members[:, [0, 2]]])
    graph: nx.Graph[int] = nx.Graph(np.unique(links[links[:, 1] >= 0], axis=0).tolist())
    parts = map(list, nx.connected_components(graph))
    return [encoding.taken[np.isin(members[:, 0], part)] for part in parts]
