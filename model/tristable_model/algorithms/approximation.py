"""`approx`, which runs the polynomial-time methods and keeps the best result."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from math import isqrt
from typing import get_args

import numpy as np
from numpy.random import Generator

from tristable_model.algorithms import Method
from tristable_model.algorithms.beliefs import Beliefs
from tristable_model.algorithms.cyclic import guesses, is_large_cyclic
from tristable_model.algorithms.greedy import greedy
from tristable_model.algorithms.local_search import form_teams, improve, is_large_valued
from tristable_model.algorithms.random_marriage import first_come, random_marriage
from tristable_model.algorithms.square_root import square_root_submarriage
from tristable_model.algorithms.submarriage import large_stable_submarriage
from tristable_model.arrays import Ints
from tristable_model.deadline import Deadline
from tristable_model.errors import Undecided, require_choice, require_count
from tristable_model.instance import Instance, ValuedInstance, require_instance
from tristable_model.questions import Answer, Maximized
from tristable_model.questions.problems import singles_in
from tristable_model.stability import Blockers, Blocking, Notion, Stability, notion_for
from tristable_model.user_code import observe

# Effort is counted in triples or cells visited, not in seconds, so that a seed fixes the answer.
# With these round figures, `best` takes about four seconds at n = 40 (docs/performance.md).
_SWAP_WORK = 60_000_000
_GUESSES = 4
_ANNEALING_WORK = 500**3
_REBUILD_WORK = 10_000_000
_TEAM_WORK = 20_000_000


def approx(
    instance: Instance,
    *,
    method: Method = "best",
    maximize: Maximized = "stability",
    stability: Stability = "weak",
    blockers: Blockers | None = None,
    seed: int = 0,
    timeout: float | None = None,
) -> Answer:
    """Finds a marriage with few blocking triples, or a large stable submarriage, in polynomial
    time, and returns an `Answer`.

    `greedy` is AMSM or ASA. `random` meets the three-quarters bound. `best` is never worse than
    either with the same seed, and improves on them by local search until done or out of time.
    On complete cyclic or lexicographic lists, a weakly stable submarriage has size at least ⌊√n⌋.
    With valuations of more than 60 players, `best` is a search on the values alone.

    >>> from tristable_model.constructions.class_table import class_table
    >>> approx(class_table(2), method="greedy").blocking
    1
    """
    require_instance(instance)
    require_choice("the method", method, get_args(Method))
    require_choice("maximize", maximize, get_args(Maximized))
    notion, deadline = notion_for(instance, stability, blockers), Deadline.after(timeout)
    rng = np.random.default_rng(require_count("the seed", seed))

    candidates = [] if method == "greedy" else [random_marriage(instance, rng)]
    if method == "greedy" or (method == "best" and not is_large_valued(instance)):
        candidates.insert(0, greedy(instance))
    if method == "best":
        found = _search(instance, notion, candidates, rng, deadline)
        candidates = [found] if is_large_valued(instance) else [*candidates, found]
    shortfall = partial(_shortfall, instance, notion)
    if maximize == "size" and min(map(shortfall, candidates))[:2] != (-instance.n, 0):
        rounds = min(10 * instance.n, _REBUILD_WORK // _work_of_a_step(instance))
        # Only `best` has a third candidate, and only that one is rebuilt.
        candidates = [
            _stable_part(instance, start, notion, seed, rounds if place == 2 else 0, deadline)
            for place, start in enumerate(candidates)
        ]
        is_small = max(map(len, candidates)) < isqrt(instance.n)
        if is_small and (guaranteed := square_root_submarriage(instance)) is not None:
            candidates.append(_stable_part(instance, guaranteed, notion, seed, 0, deadline))
    families = min(candidates, key=shortfall)
    named, count = instance.roster.named(families), shortfall(families)[1]
    singles = singles_in(instance, named)
    if maximize == "size" and count:
        reason = "the heuristic found no submarriage that the unmarried leave unblocked"
        return observe(Answer("unknown", named, count, reason=reason, singles=singles))
    return observe(Answer("found", named, count, singles=singles))


def _work_of_a_step(instance: Instance) -> int:
    is_on_pairs = is_large_cyclic(instance) or is_large_valued(instance)
    return len(instance.names) ** 2 if is_on_pairs else max(instance.roster.triple_count, 1)


def _shortfall(instance: Instance, notion: Notion, families: Ints) -> tuple[int, int, int]:
    """Orders submarriages: by size, then by their blocking triples, then by any welfare."""
    welfare = instance.worths_of(families).sum() if isinstance(instance, ValuedInstance) else 0
    return -len(families), Blocking(instance, families, notion).count, -int(welfare)


def _search(
    instance: Instance, notion: Notion, starts: list[Ints], rng: Generator, deadline: Deadline
) -> Ints:
    """Runs local search from the best of the starts and some guesses."""
    shortfall = partial(_shortfall, instance, notion)
    start = min(starts, key=shortfall)
    steps = min(100 * instance.n, _SWAP_WORK // _work_of_a_step(instance))
    with suppress(Undecided):
        for guess in _guesses(instance, notion, steps // 10, rng, deadline):
            start = min(start, guess, key=shortfall)
            if not shortfall(start)[1]:
                break
    return improve(instance, notion, start, deadline.range(steps), rng)


def _guesses(
    instance: Instance, notion: Notion, steps: int, rng: Generator, deadline: Deadline
) -> Iterator[Ints]:
    """Yields marriages that are far more stable than the greedy one, for lists by beliefs."""
    if isinstance(instance, ValuedInstance):
        rounds = min(10 * instance.n, _TEAM_WORK // _work_of_a_step(instance) + 3)
        yield form_teams(instance, notion, deadline.range(rounds), rng)
    elif is_large_cyclic(instance):
        annealings = min(_GUESSES, _ANNEALING_WORK // instance.roster.triple_count)
        yield from guesses.guess_by_dictators(instance, deadline)
        yield from guesses.guess_by_proposals(instance, rng, deadline)
        yield from guesses.guess_by_annealing(instance, annealings, rng, deadline)
    elif instance.is_complete and instance.n > 2:
        full = instance.completed()
        beliefs = Beliefs(full, deadline.check)
        for _ in range(_GUESSES):
            sweeps = min(5 * instance.n, 200)
            families = first_come(full.triples[beliefs.likeliest(rng, sweeps, 0.5, 0.05)])
            single = np.isin(instance.roster.everyone, families, invert=True)
            guess = np.vstack([families, instance.roster.families_of(single)])
            yield improve(instance, notion, guess, deadline.range(steps), rng)


def _stable_part(
    instance: Instance, start: Ints, notion: Notion, seed: int, rounds: int, deadline: Deadline
) -> Ints:
    # A fresh generator lets `best` repeat exactly what the other methods do with this seed.
    rng = np.random.default_rng(seed)
    return large_stable_submarriage(instance, start, notion, deadline.range(rounds), rng)
