"""Finds extreme profiles, and proves nothing: a population of profiles is mutated as it cools.

This is known as population annealing. It runs on the profiles that a group of renamings leaves
unchanged: they are few, so they are quick to search, and extreme ones are often among them. A
renaming that keeps a strict profile and fixes one player fixes all, so these groups fix nobody.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import floor
from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from tristable_encodings.frozen.profiles import Quantity, demand
from tristable_encodings.settings import current
from tristable_model.arrays import Floats, Ints
from tristable_model.constructions.stacking import stack_profiles
from tristable_model.generators import generate
from tristable_model.instance import Instance
from tristable_model.roster import Roster
from tristable_model.space import Space
from tristable_properties.search.board import Bits, Board, all_submarriages, board_of, sizes
from tristable_properties.search.state import SearchState

# These are round figures. Seeded searches, and so the stored table, depend on each of them.
_POPULATION = 16  # more share the cost of a call into NumPy, and leave each fewer steps
_HOT, _COLD = 1.0, 0.15  # a step up by 1 is taken one time in 3 at first, and one in 800 at last
_STEPS_BETWEEN_CULLS = 32  # culling sooner makes the population alike
_LARGEST_EVOLVED_PART = 4  # a larger part would cost nearly as much as the whole
_POOL_WORDS, _LEARNT_AT_ONCE = 16_000, 64  # a larger pool errs less, and slows every step


def _generated_by(*generators: Ints) -> Ints:
    """All products of some permutations, one to a row."""
    steps = np.array([generator.ravel() for generator in generators])
    group = np.arange(steps.shape[1])[None]
    while True:
        larger = np.unique(np.vstack([group, *steps[:, group]]), axis=0)
        if len(larger) == len(group):
            return group
        group = larger


def symmetry_groups(roster: Roster) -> list[Ints]:
    """Shifts within each gender, with and without a rotation of the genders. The largest first."""
    n = roster.n
    players = np.arange(3 * n).reshape(3, n)
    rotation = np.roll(players, -1, axis=0)
    shifts = [np.roll(players, step, axis=1) for step in range(1, n + 1) if n % step == 0]
    groups = [_generated_by(shift, *more) for shift in shifts for more in ([rotation], [])]
    if n % 3 == 0:  # otherwise one cycle through all players is a shift and a rotation
        groups.append(_generated_by(np.vstack([players[1:], np.roll(players[0], 1)])))
    return sorted(groups, key=len, reverse=True)


def forces_a_stable_marriage(roster: Roster, group: Ints) -> bool:
    """Whether the group has a shift through a whole gender.

    Its orbits are then marriages. One blocks another only if all three genders prefer it, so the
    women's favourite is stable.
    """
    within_genders = (group // roster.n == group[0] // roster.n).all(axis=1)
    return roster.gendered and int(within_genders.sum()) == roster.n


class Genome:
    """A player's cost for a triple is one gene, or for consistent lists the sum of two.

    Choices that a renaming of the group takes to each other share their gene.
    """

    def __init__(self, space: Space, group: Ints) -> None:
        self.board = board = board_of(space.roster)
        players = np.arange(3 * space.n)[:, None, None]
        members = board.triples[board.own]
        partners = members[members != players].reshape(*board.own.shape, 2)
        if space.kind == "cyclic":
            partners = members[members // space.n == (players // space.n + 1) % 3]
            partners = partners.reshape(*board.own.shape, 1)
        if space.consistent or space.kind == "cyclic":
            choices = group[:, partners]
        else:
            choices = board.rows_of(group[:, members])[..., None]
        orbits = (group[:, players] * (len(board.triples) + len(players)) + choices).min(axis=0)
        distinct, genes = np.unique(orbits, return_inverse=True)
        self.length, self._genes = len(distinct), genes.reshape(orbits.shape)

    def costs(self, population: Floats) -> Floats:
        """By profile, player and own triple."""
        terms = population.take(self._genes, axis=1)
        return terms[..., 0] + terms[..., 1] if terms.shape[-1] == 2 else terms[..., 0]

    def instance(self, genes: Floats) -> Instance:
        costs = self.board.by_seat(self.costs(genes[None])[0])
        scores = np.unique(costs, return_inverse=True)[1].reshape(costs.shape)
        return Instance.from_scores(self.board.roster, self.board.triples, scores)


_Energy: TypeAlias = Callable[[Bits], Ints]
"""What a population lowers. From each profile's stable sets: 0 if it seems to beat a value."""


def _energy_to_beat(quantity: Quantity, board: Board, value: Fraction, group: Ints) -> _Energy:
    if blocked := demand(quantity, board.roster.n, value):
        return _MissingBlockers(board, *blocked, group)
    if quantity == "stable-set":
        return partial(_excess_of_stable_sets, int(value) - 1, len(group))
    return _GreedyTooGood(board, value)


def _covered(stable_sets: Bits, submarriages: Ints) -> Bits:
    covered: Bits = stable_sets.take(submarriages[:, 0], axis=1)
    for families in submarriages.T[1:]:
        covered |= stable_sets.take(families, axis=1)
    return covered


class _MissingBlockers:
    """Counts the blocking triples that a pool of submarriages still lacks.

    The pool has all submarriages up to symmetry if they fit, and else the latest with too few.
    """

    def __init__(self, board: Board, size: int, least: int, group: Ints) -> None:
        self._board, self._size, self._least = board, size, least
        self._images = board.rows_of(group[:, board.triples])
        self._room = _POOL_WORDS // len(board.everything)
        self._pool = np.zeros((0, size), dtype=np.intp)
        all_fit = board.roster.count_submarriages(size) <= self._room * len(group)
        self._add(all_submarriages(board, size) if all_fit else self._pool)

    def _add(self, submarriages: Ints) -> None:
        images = np.sort(self._images[:, submarriages], axis=2)
        # With eight families these keys wrap around, and a rare collision only thins the pool.
        keys = images @ len(self._board.triples) ** np.arange(self._size)
        one_of_each_orbit = np.unique(keys.min(axis=0), return_index=True)[1]
        self._pool = np.vstack([submarriages[one_of_each_orbit], self._pool[: self._room]])
        self._among = self._board.among(self._pool)

    def __call__(self, stable_sets: Bits) -> Ints:
        ins = sizes(self._among & ~_covered(stable_sets, self._pool))
        missing: Ints = np.maximum(self._least - ins, 0).sum(axis=1)
        return missing

    def learn(self, stable_sets: Bits) -> bool:
        """Checks a profile of energy 0 in full. Returns True if that corrected the energy."""
        short = self._board.lightly_blocked(stable_sets, self._size, self._least, _LEARNT_AT_ONCE)
        self._add(short)
        return bool(len(short))


def _excess_of_stable_sets(most: int, copies: int, stable_sets: Bits) -> Ints:
    excess = np.maximum(sizes(stable_sets) - most, 0).astype(np.int32)
    per_orbit: Ints = -(-(excess**2).sum(axis=1) // copies)
    return per_orbit


class _GreedyTooGood:
    """Is 0 if the families in index order are a greedy run, and some marriage is much better."""

    def __init__(self, board: Board, ratio: Fraction) -> None:
        roster, total = board.roster, len(board.triples)
        self._total = total
        self._run = board.rows_of(roster.families_of())
        self._left = [board.among(self._run[step:]) for step in range(roster.n - 1)]
        self._open = [
            np.flatnonzero(np.isin(board.triples, board.triples[self._run[step:]]).all(axis=1))
            for step in range(roster.n - 1)
        ]
        self._needed = np.array([floor(total - ratio * (total - ins)) + 1 for ins in range(total)])
        self._marriages = np.vstack([self._run, _some_marriages(board)])

    def __call__(self, stable_sets: Bits) -> Ints:
        ins = self._total - sizes(_covered(stable_sets, self._marriages))
        missing: Ints = np.maximum(self._needed[ins.min(axis=1)] - ins[:, 0], 0)
        for left, triples in zip(self._left, self._open, strict=True):
            size = sizes(stable_sets.take(triples, axis=1) & left)  # the first is the run's own
            missing += np.maximum(size - size[:, :1], 0).sum(axis=1)
        return missing


def _some_marriages(board: Board, count: int = 64) -> Ints:
    roster, rng = board.roster, np.random.default_rng(0)
    shuffled = np.array([rng.permuted(roster.groups, axis=1) for _ in range(count)])
    families = shuffled.reshape(count, 3, roster.n).transpose(0, 2, 1)
    return np.unique(np.sort(board.rows_of(families), axis=1), axis=0)


def _run_population(state: SearchState, group: Ints, steps: int, rng: Generator) -> None:
    """Looks for ever better examples among the profiles that a group of renamings keeps."""
    genome, deadline = Genome(state.space, group), current().deadline
    board, chains = genome.board, np.arange(_POPULATION)
    population = rng.random((_POPULATION, genome.length))
    temperatures = iter(np.geomspace(_HOT, _COLD, steps))
    step = 0
    while step < steps and not state.is_settled:
        target = state.reached
        energy_of = _energy_to_beat(state.measure.name, board, target, group)
        energies = energy_of(board.stable_sets(genome.costs(population)))
        while step < steps and state.reached == target:
            deadline.check()
            step += 1
            mutants = population.copy()
            mutants[chains, rng.integers(genome.length, size=_POPULATION)] = rng.random(_POPULATION)
            proposed = energy_of(board.stable_sets(genome.costs(mutants)))
            kept = proposed - energies <= next(temperatures) * rng.standard_exponential(_POPULATION)
            population[kept], energies[kept] = mutants[kept], proposed[kept]
            if step % _STEPS_BETWEEN_CULLS == 0:
                worst, best = energies.argmax(), energies.argmin()
                population[worst], energies[worst] = population[best], energies[best]
            if energies.min() == 0:
                stable_sets = board.stable_sets(genome.costs(population))
                best = energies.argmin()
                if isinstance(energy_of, _MissingBlockers) and energy_of.learn(stable_sets[best]):
                    energies = energy_of(stable_sets)
                else:
                    state.offer(genome.instance(population[best]))


class ExampleFinder:
    """Evolves a population under each group of symmetries, and stacks smaller extreme profiles."""

    def __init__(self, state: SearchState) -> None:
        self._state, self._rng = state, np.random.default_rng(current().seed)
        measure, space = state.measure, state.space
        self._wants_blocking = demand(measure.name, space.n, state.bound) is not None
        of_parts = "unsolvable" if measure.name == "mss" else measure.name
        stacks = self._wants_blocking and space.kind != "cyclic"
        self._parts = [
            SearchState(of_parts, replace(space, n=n)) for n in range(1, space.n if stacks else 1)
        ]

    def improve(self, steps: int) -> None:
        self._start(self._state)
        if self._state.is_settled:
            return
        for part in self._parts:
            self._start(part)
            self._stack(part)
            if part.space.n <= _LARGEST_EVOLVED_PART:
                self._evolve(part, steps // 2)
        self._stack(self._state)
        self._evolve(self._state, steps)

    @staticmethod
    def _start(state: SearchState) -> None:
        space = state.space
        family = "consistent" if space.consistent else "uniform"
        state.offer(generate(family, space.n, kind=space.kind, seed=current().seed))
        if state.measure.name == "mss" and space.kind != "cyclic" and not space.consistent:
            state.offer(generate("small-mss", space.n, kind=space.kind, seed=current().seed))

    def _stack(self, whole: SearchState) -> None:
        smaller = self._parts[: whole.space.n - 1]
        if smaller:
            splits = zip(smaller, reversed(smaller), strict=True)
            best = max(splits, key=lambda split: split[0].reached + split[1].reached)
            whole.offer(stack_profiles([part.example for part in best if part.example]))

    def _evolve(self, state: SearchState, steps: int) -> None:
        roster = state.space.roster
        groups = symmetry_groups(roster)
        if state.measure.name == "amsm-ratio":  # a greedy run tells its families apart
            groups = [group for group in groups if (group % roster.n == group[0] % roster.n).all()]
        for group in groups:
            if not (self._wants_blocking and forces_a_stable_marriage(roster, group)):
                _run_population(state, group, steps, self._rng)
