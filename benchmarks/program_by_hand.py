"""Valuations that are not negative, as a researcher would model them on HiGHS.

Connected triples and linked pairs "with anyone" have variables. Never load this beside OR-Tools.
"""

from collections import defaultdict
from itertools import combinations

import highspy


def on_highs(values: dict[str, dict[str, int]], *, welfare: bool) -> int | str:
    """The greatest welfare of a stable marriage, or "found" or "none"."""
    linked = defaultdict(set)
    for x, row in values.items():
        for y in row:
            linked[x].add(y)
            linked[y].add(x)
    options = {tuple(sorted((x, *two))) for x in linked for two in combinations(linked[x], 2)}
    options |= {(x, y) for x in linked for y in linked[x] if x < y}
    worth = {(x, t): sum(values[x].get(y, 0) for y in t) for t in sorted(options) for x in t}

    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    taken = {t: model.addBinary() for t in sorted(options)}
    tiers, as_good = defaultdict(lambda: defaultdict(list)), {}
    for (x, t), value in worth.items():
        tiers[x][value].append(taken[t])
    for x, own in tiers.items():
        above = 0
        for value in sorted(own, reverse=True):
            as_good[x, value] = model.addVariable(0, 1)
            model.addConstr(as_good[x, value] == model.qsum(own[value]) + above)
            above = as_good[x, value]
    for t, variable in taken.items():
        if len(t) == 3 and all(worth[x, t] for x in t):
            model.addConstr(model.qsum(as_good[x, worth[x, t]] for x in t) - 2 * variable >= 1)
    model.addConstr(model.qsum(taken.values()) <= len(values) // 3)
    model.maximize(model.qsum(welfare * value * taken[t] for (_, t), value in worth.items()))
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return "none"
    return round(model.getObjectiveValue()) if welfare else "found"
