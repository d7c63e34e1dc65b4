"""Guesses at a stable marriage, the cheapest first. None is sure, so the caller checks each.

Each is a submarriage, of size n unless a family turned out to be unacceptable.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms.cyclic import as_families, count_preferred, improve
from tristable_model.arrays import Floats, Ints, Mask, product, solve_assignment
from tristable_model.deadline import Deadline
from tristable_model.instance.cyclic import CyclicInstance

_TURNS = [0, 1, 2], [1, 2, 0], [2, 0, 1]

# How long proposals go on before they give way to annealing, which is slower. Round figures.
_ATTEMPTS_PER_TURN = 8
_PROPOSALS_PER_FAMILY = 8
_MOST_ENVY_PER_WOMAN = 3
_HOPELESS = 0.1  # of n: so much envy that lets triples block is not mended a little at a time
_PRICE_OF_ENVY = 2  # in ranks, added after each attempt in which it let a triple block

# The schedule of the annealing, which trades its time against the triples that are left blocking.
_SWEEPS = 200
_SCALINGS = 5  # rounds of Sinkhorn's scaling in a sweep
_STEP = 0.8  # below 1, to damp oscillation
_PRICE_OF_BLOCKING = 3.0
_CONVICTION = 0.7  # the final exponent of the feedback
_NOISE = 0.05  # makes each run end elsewhere
_SWAPS = 60
_LEAST_LOG_WEIGHT = -60.0  # lower, and products of weights turn into slow denormal numbers
_TINY = 1e-12


def guess_by_dictators(instance: CyclicInstance, deadline: Deadline) -> Iterator[Ints]:
    """Serial dictatorship, with each group by turns in the place of the women."""
    preferred = instance.by_group(count_preferred(instance.table))
    for order in _TURNS:
        deadline.check()
        yield _acceptable(instance, serial_dictatorship(preferred[order])[np.argsort(order)])


def guess_by_proposals(
    instance: CyclicInstance, rng: Generator, deadline: Deadline
) -> Iterator[Ints]:
    """Couples and then proposals, with each group by turns in the place of the women."""
    preferred = instance.by_group(count_preferred(instance.table))
    accepted = instance.by_group(instance.accepted)
    for order in _TURNS:
        tries = _propose(preferred[order], accepted[order], rng, deadline.check)
        for seats in islice(tries, _ATTEMPTS_PER_TURN):
            yield _acceptable(instance, seats[np.argsort(order)])


def guess_by_annealing(
    instance: CyclicInstance, times: int, rng: Generator, deadline: Deadline
) -> Iterator[Ints]:
    """Belief propagation, and then swaps."""
    for _ in range(times):
        families = _acceptable(instance, anneal_beliefs(instance, rng, deadline.check))
        whole = len(families) == instance.n
        yield improve(instance, families, deadline.range(_SWAPS), rng) if whole else families


def _acceptable(instance: CyclicInstance, seats: Ints) -> Ints:
    families = as_families(seats, instance.n)
    return families[instance.accepted[families, np.roll(seats.T, -1, axis=1)].all(axis=1)]


def serial_dictatorship(squares: Ints) -> Ints:
    """The women, best liked first, take their favourite free man, and he his favourite free dog.

    If the dogs share one list this is stable: in a blocking triple the man would have married no
    later than the woman, and the dog no later than the man, but the woman before the dog.
    """
    women, men, dogs = squares
    n = len(women)
    seats, taken = np.empty((3, n), dtype=np.intp), np.zeros((2, n), dtype=bool)
    for family, woman in enumerate(np.argsort(dogs.sum(axis=0), kind="stable")):
        man = np.where(taken[0], n, women[woman]).argmin()
        dog = np.where(taken[1], n, men[man]).argmin()
        seats[:, family], taken[0, man], taken[1, dog] = (woman, man, dog), True, True
    return seats


def _propose(
    squares: Ints, accepted: Mask, rng: Generator, check: Callable[[], None]
) -> Iterator[Ints]:
    """Seats, for as long as there is hope. Each time, envy that let a triple block becomes dearer.

    Every blocking triple has a man whom a woman prefers to her own. So the couples are chosen to
    leave little such envy, which on random lists spares half of the men. They then get dogs.

    `squares` counts, for each cell of the table, the players who are preferred to it.
    """
    women, men, dogs = squares
    n, everyone = len(women), np.arange(len(women))
    if np.sum(women.min(axis=0)) > _MOST_ENVY_PER_WOMAN * n:
        return  # the women agree too much: someone must pass over many men for each unpopular one
    costs = women + rng.random((n, n), dtype=np.float32) / 2 + np.float32(n) * ~accepted[0]
    while True:
        husband, _ = solve_assignment(costs, check)
        wife, envy = np.argsort(husband), women < women[everyone, husband, None]
        dog = _dogs_for(wife, envy, squares, accepted, rng, check)
        yield np.stack([wife, everyone, dog])
        his = men < men[everyone, dog, None]
        its = dogs < dogs[everyone, wife[np.argsort(dog)], None]
        closed = product(his.astype(np.float32), its.astype(np.float32)).T > 0
        culprits = np.argwhere(envy & closed)
        if len(culprits) > _HOPELESS * n + 3:
            return
        for woman, man in culprits:
            costs[woman] += _PRICE_OF_ENVY * (women[woman] > women[woman, man])


def _dogs_for(
    wife: Ints, envy: Mask, squares: Ints, accepted: Mask, rng: Generator, check: Callable[[], None]
) -> Ints:
    """A dog for each man. The men whom some woman envies propose.

    A dog that turns a man down must end up with a woman no worse than any who envies him, and the
    couples that nobody envies can take any dog to see to that.
    """
    _, men, dogs = squares
    n = len(wife)
    rivals = [np.flatnonzero(column) for column in envy.T]
    lists, asked = np.argsort(men, axis=1, kind="stable"), [0] * n
    # The worst rank of a woman with which each dog is safe.
    bar = np.where(accepted[2], dogs, -1).max(axis=1)
    holder = np.full(n, -1)
    waiting = rng.permutation(np.flatnonzero(envy.any(axis=0))).tolist()
    for _ in range(_PROPOSALS_PER_FAMILY * n):
        if not waiting:
            break
        man = waiting.pop()
        if asked[man] == n or not accepted[1, man, lists[man, asked[man]]]:
            continue
        dog = lists[man, asked[man]]
        asked[man] += 1
        suitors = [man] if holder[dog] < 0 else [man, holder[dog]]
        threat = {each: dogs[dog, rivals[each]].min() for each in suitors}
        safe = [
            each
            for each in suitors
            if dogs[dog, wife[each]] <= min([bar[dog], *(threat[s] for s in suitors if s != each)])
        ]
        holder[dog] = max(safe, key=lambda each: len(rivals[each]), default=-1)
        for each in suitors:
            if each != holder[dog]:
                bar[dog] = min(bar[dog], threat[each])
                waiting.append(each)
    free_dogs, free_men = np.flatnonzero(holder < 0), np.setdiff1d(np.arange(n), holder)
    unsafe = dogs[np.ix_(free_dogs, wife[free_men])] > bar[free_dogs, None]
    refused = ~accepted[1][np.ix_(free_men, free_dogs)].T
    costs: Floats = unsafe + 2.0 * refused + rng.random(unsafe.shape) / n
    holder[free_dogs] = free_men[solve_assignment(costs, check)[0]]
    return np.argsort(holder)


def anneal_beliefs(instance: CyclicInstance, rng: Generator, check: Callable[[], None]) -> Ints:
    """The seats of the likeliest marriage, by mean-field annealing of who holds whom.

    Treat the players as independent. From the chance that each holds each partner follows how many
    triples would block through a player at each place on their list, and places are weighed down
    by that. A family weighs the product of its members' weights, scaled so that everyone has one
    family in all. That gives new chances, which feed back on themselves until they settle.
    """
    n, table = instance.n, instance.table
    rows = n * np.arange(3 * n)[:, None]
    best_first = instance.by_group(np.argsort(table, axis=1, kind="stable") + rows)
    tier_start = instance.by_group(count_preferred(table) + rows)
    tier_end = instance.by_group(n - 1 - count_preferred(-table) + rows)
    whim = _NOISE * rng.standard_normal((3, n, n))
    whim[~instance.by_group(instance.accepted)] = -np.inf
    chances, scales = np.full((3, n, n), 1 / n), np.ones((3, n, 1))
    envy, merit = 1 - (tier_end % n + 1) / n, np.zeros((3, n, n))
    for sweep in range(_SWEEPS):
        check()
        envy += _STEP * (1 - np.cumsum(chances.take(best_first), axis=2).take(tier_end) - envy)
        closing = np.stack([product(envy[g - 1].T, envy[g - 2].T) for g in range(3)])
        closing = closing.take(best_first)
        blockers = (np.cumsum(closing, axis=2) - closing).take(tier_start)
        price = min(_PRICE_OF_BLOCKING, 10 * 1.25**sweep / n**2)
        conviction = _CONVICTION * sweep / _SWEEPS
        wanted = whim - price * blockers + conviction * np.log(chances + _TINY)
        merit += _STEP * (_level(wanted) - merit)
        weights = np.exp(merit)
        for g in [0, 1, 2] * _SCALINGS:
            ways = product((weights[g - 1] * scales[g - 1]).T, (weights[g - 2] * scales[g - 2]).T)
            np.multiply(weights[g], ways, out=chances[g])
            scales[g] = 1 / chances[g].sum(axis=1, keepdims=True)
            chances[g] *= scales[g]
    doubt = -np.log(chances + _TINY)
    men, _ = solve_assignment(doubt[0], check)
    dogs, _ = solve_assignment(doubt[1][men] + doubt[2].T, check)
    return np.stack([np.arange(n), men, dogs])


def _level(logs: Floats) -> Floats:
    """Log weights with 0 as each player's largest, and none that is out of reach."""
    top = logs.max(axis=2, keepdims=True, initial=np.finfo(float).min)
    levelled: Floats = np.maximum(logs - top, _LEAST_LOG_WEIGHT)
    return levelled
