"""Finding profiles: any that a formula allows, a simple one, or one near a given profile."""

from collections.abc import Generator, Iterator
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tristable_encodings.cnf.formula import FALSE, Formula, is_true
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_encodings.frozen.unknown_lists import UnknownLists
from tristable_encodings.logic.unknowns import Values
from tristable_encodings.solving.session import Session, session
from tristable_model.arrays import Ints, Mask
from tristable_model.instance import Instance

_CONFLICTS_PER_ATTEMPT = 300  # a round figure: a simpler profile is worth only a little effort


class Model(NamedTuple):
    instance: Instance
    unknowns: Values


def simpler_counterexamples(
    profiles: ProfileFormula, among: Formula | None = None
) -> Generator[Model]:
    """Yield any model, and then a simpler one: short lists near index order, and small unknowns.

    Yields nothing if the formula has no model.
    """
    lists = profiles.lists
    with session(among or deepcopy(profiles.formula)) as solver:
        if (reply := solver.solve()).satisfiable:
            model = solver.model(reply)
            yield Model(lists.instance(model), profiles.values(model))
            gaps = range(1, lists.better.shape[1])
            in_order = (np.diagonal(lists.better, gap, 1, 2).ravel() for gap in gaps)
            soft = np.concatenate([-np.flip(lists.accepted).ravel(), *in_order])
            soft = np.append(soft[soft != FALSE], -np.flip(profiles.bits))
            model = _with_soft_literals(soft, solver, model)
            yield Model(lists.instance(model), profiles.values(model))


def nearest(
    profiles: ProfileFormula, wanted: Instance, rng: np.random.Generator
) -> Instance | None:
    """Return the wanted profile if the formula allows it, or else one that keeps much of it."""
    with session(deepcopy(profiles.formula)) as solver:
        if not (reply := solver.solve()).satisfiable:
            return None
        soft = rng.permutation(list(_literals_of(profiles.lists, wanted)))
        return profiles.lists.instance(_with_soft_literals(soft, solver, solver.model(reply)))


def _literals_of(lists: UnknownLists, instance: Instance) -> Iterator[int]:
    """Yield literals that fix a profile: which options are accepted, and how neighbours compare."""
    for player, ranks in enumerate(lists.by_option(instance.ranks_of(lists.triples))):
        is_refused = (ranks == instance.last[player]) & (instance.unlisted == "unacceptable")
        yield from np.where(is_refused, -1, 1) * lists.accepted[player]
        better = lists.better[player]
        for i, j in pairwise(np.argsort(ranks, kind="stable")):
            yield from [better[i, j]] if ranks[i] < ranks[j] else [-better[i, j], -better[j, i]]


def _with_soft_literals(soft: Ints, solver: Session, model: Mask) -> Mask:
    """Find a model that makes many soft literals true, greedily from the first.

    A literal is given up if those before it rule it out, or if the solver runs out of conflicts.
    """
    if not is_true(soft, model).all():
        if (reply := solver.solve(soft.tolist(), _CONFLICTS_PER_ATTEMPT)).satisfiable:
            model = solver.model(reply)
        else:
            for half in np.array_split(soft, 2) if len(soft) > 1 else ():
                model = _with_soft_literals(half, solver, model)
            return model
    solver.formula.add_clauses(soft)
    return model
