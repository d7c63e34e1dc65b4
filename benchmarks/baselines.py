"""The models that a researcher would write by hand, each written as well as its idea allows."""

from itertools import combinations, permutations

import numpy as np
import z3
from ortools.sat.python import cp_model
from pysat.solvers import Cadical195, Kissat404

from tristable import Instance
from tristable_encodings.frozen.plain import encode
from tristable_model.algorithms.greedy import greedy
from tristable_model.questions import Goal
from tristable_model.stability import Blocking


def _lists(instance: Instance) -> tuple[list[list[int]], list[list[int]], list[dict[int, int]]]:
    """All triples, their members' ranks, and for each player the rank of each of their triples."""
    triples = instance.roster.all_triples()
    members, ranks = triples.tolist(), instance.ranks_of(triples).tolist()
    own: list[dict[int, int]] = [{} for _ in instance.names]
    for t, (players, places) in enumerate(zip(members, ranks, strict=True)):
        for player, rank in zip(players, places, strict=True):
            own[player][t] = rank
    return members, ranks, own


def textbook_z3(instance: Instance) -> str:
    """A Bool for each triple, and for each triple an Or of all the families at least as good."""
    members, ranks, own = _lists(instance)
    chosen = [z3.Bool(f"x{t}") for t in range(len(members))]
    solver = z3.Solver()
    for options in own:
        solver.add(z3.PbEq([(chosen[t], 1) for t in options], 1))
    for players, places in zip(members, ranks, strict=True):
        pairs = zip(players, places, strict=True)
        as_good = {t for player, place in pairs for t, rank in own[player].items() if rank <= place}
        solver.add(z3.Or([chosen[t] for t in sorted(as_good)]))
    return "found" if solver.check() == z3.sat else "none"


def cp_sat(instance: Instance, maximize: str | None = None, minimize: str | None = None) -> str:
    """A Bool for each triple and an integer rank for each player, on all cores."""
    members, ranks, own = _lists(instance)
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in members]
    as_good_as, held_ranks = [], []
    for options in own:
        # The unmarried get rank 0, with which they never block.
        (model.add_at_most_one if maximize == "size" else model.add_exactly_one)(
            chosen[t] for t in options
        )
        held = model.new_int_var(0, max(options.values()), "")
        model.add(held == sum(rank * chosen[t] for t, rank in options.items()))
        as_good_as.append({rank: _at_most(model, held, rank) for rank in set(options.values())})
        held_ranks.append(held)
    may_block = [[model.new_bool_var("")] if maximize == "stability" else [] for _ in members]
    for players, places, blocks in zip(members, ranks, may_block, strict=True):
        model.add_bool_or([as_good_as[p][r] for p, r in zip(players, places, strict=True)] + blocks)
    if maximize == "size":
        model.maximize(sum(chosen))
    elif maximize:
        model.minimize(sum(blocks for [blocks] in may_block))
    elif minimize:
        model.minimize(_cost(model, held_ranks, minimize))
    return _solved(model, maximize or minimize)


def cp_sat_cyclic(instance: Instance, minimize: str | None = None) -> str:
    """A Bool for each pair of a cyclic profile, which takes far fewer than one for each triple."""
    n, model = instance.n, cp_model.CpModel()
    takes = [[[model.new_bool_var("") for _ in range(n)] for _ in range(n)] for _ in range(3)]
    as_good_as, held_ranks = [], []
    for player, tiers in enumerate(instance.lists()):
        gender, own = divmod(player, n)
        rank = {other % n: place for place, tier in enumerate(tiers) for (other,) in tier}
        model.add_exactly_one(takes[gender][own])
        model.add_exactly_one(row[own] for row in takes[gender])
        held = model.new_int_var(0, n - 1, "")
        model.add(held == sum(rank[other] * takes[gender][own][other] for other in range(n)))
        as_good_as.append([_at_most(model, held, rank[other]) for other in range(n)])
        held_ranks.append(held)
    for a, b, d in np.ndindex(n, n, n):
        model.add_bool_or([~takes[0][a][b], ~takes[1][b][d], takes[2][d][a]])
        model.add_bool_or([as_good_as[a][b], as_good_as[n + b][d], as_good_as[2 * n + d][a]])
    if minimize:
        model.minimize(_cost(model, held_ranks, minimize))
    return _solved(model, minimize)


def _cost(
    model: cp_model.CpModel, ranks: list[cp_model.IntVar], measure: str
) -> cp_model.LinearExprT:
    n = len(ranks) // 3
    if measure == "egalitarian":
        return sum(ranks)
    worst = model.new_int_var(0, n**3, "")
    if measure == "regret":
        model.add_max_equality(worst, ranks)
        return worst
    for high, low in permutations((sum(ranks[g * n : g * n + n]) for g in range(3)), 2):
        model.add(high - low <= worst)
    return 2 * worst  # which is |A - B| + |B - D| + |D - A|


def _at_most(model: cp_model.CpModel, held: cp_model.IntVar, rank: int) -> cp_model.IntVar:
    literal = model.new_bool_var("")
    model.add(held <= rank).only_enforce_if(literal)
    model.add(held > rank).only_enforce_if(~literal)
    return literal


def _solved(model: cp_model.CpModel, objective: str | None) -> str:
    solver = cp_model.CpSolver()
    if solver.solve(model) == cp_model.INFEASIBLE:
        return "none"
    return f"optimal {round(solver.objective_value)}" if objective else "found"


def plain_ladder(instance: Instance, engine: str) -> str:
    """A variable for each triple and a ladder over each list, in one call of python-sat."""
    formula = encode(instance, Goal(instance.n, instance.n)).formula
    with {"cadical": Cadical195, "kissat": Kissat404}[engine]() as solver:
        for clause in formula.clauses():
            solver.add_clause(clause)
        return "found" if solver.solve() else "none"


def amsm_with_swaps(instance: Instance) -> int:
    """Counts the blocking triples of AMSM, after swapping two players for as long as that helps."""
    n, families = instance.n, greedy(instance).copy()
    cubes = [instance.ranks[:, seat].reshape(n, n, n) for seat in range(3)]

    def blocking_count() -> int:
        cells = families % n
        held = np.empty((3, n), dtype=np.int32)
        for seat in range(3):
            held[seat, cells[:, seat]] = cubes[seat][tuple(cells.T)]
        gains = (cubes[0] < held[0, :, None, None]) & (cubes[1] < held[1, :, None])
        return int(np.count_nonzero(gains & (cubes[2] < held[2])))

    fewest, before = blocking_count(), None
    while fewest != before:
        before = fewest
        for seat in range(3):
            for f, g in combinations(range(n), 2):
                families[[f, g], seat] = families[[g, f], seat]
                if (now := blocking_count()) < fewest:
                    fewest = now
                else:
                    families[[f, g], seat] = families[[g, f], seat]
    return Blocking(instance, families).count
