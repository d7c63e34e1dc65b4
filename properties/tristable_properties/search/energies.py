"""The energies that a population lowers. Each says how far a profile is from beating a value."""

from abc import ABC, abstractmethod
from fractions import Fraction
from math import floor

import numpy as np

from tristable_encodings.formulas.profiles.encoding import Quantity, demand
from tristable_model.arrays import Ints
from tristable_properties.search.board import Bits, Board, all_submarriages, lightly_blocked, sizes

# Round figures: a larger pool is more often right about a profile, and makes every step slower.
_POOL_WORDS = 16_000
_LEARNT_AT_ONCE = 64


class Energy(ABC):
    @abstractmethod
    def __call__(self, stable_sets: Bits) -> Ints:
        """Returns the energy of each profile, which is 0 if it seems to beat the value."""

    def learn(self, stable_sets: Bits) -> bool:
        """Checks a profile of energy 0 in full. Returns True if that corrected the energy."""
        return False


def energy_to_beat(quantity: Quantity, board: Board, value: Fraction, group: Ints) -> Energy:
    if blocked := demand(quantity, board.roster.n, value):
        return _MissingBlockers(board, *blocked, group)
    if quantity == "stable-set":
        return _ExcessOfStableSets(int(value) - 1, len(group))
    return _GreedyTooGood(board, value)


def _covered(stable_sets: Bits, submarriages: Ints) -> Bits:
    covered: Bits = stable_sets.take(submarriages[:, 0], axis=1)
    for families in submarriages.T[1:]:
        covered |= stable_sets.take(families, axis=1)
    return covered


class _MissingBlockers(Energy):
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
        short = lightly_blocked(self._board, stable_sets, self._size, self._least, _LEARNT_AT_ONCE)
        self._add(short)
        return bool(len(short))


class _ExcessOfStableSets(Energy):
    def __init__(self, most: int, copies: int) -> None:
        self._most, self._copies = most, copies

    def __call__(self, stable_sets: Bits) -> Ints:
        excess = np.maximum(sizes(stable_sets) - self._most, 0).astype(np.int32)
        per_orbit: Ints = -(-(excess**2).sum(axis=1) // self._copies)
        return per_orbit


class _GreedyTooGood(Energy):
    """Is 0 if the families in index order are a greedy run, and some marriage is much better."""

    def __init__(self, board: Board, ratio: Fraction) -> None:
        roster, total = board.roster, len(board.triples)
        self._total = total
        self._run = board.rows_of(roster.families_of(np.ones(3 * roster.n, dtype=bool)))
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
