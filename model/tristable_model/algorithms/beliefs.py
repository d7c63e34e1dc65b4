"""Which triples are likely to be families of a stable marriage, by belief propagation.

Each player takes one triple, and no triple may be better for all its members. A member tells a
triple two things, both as if that triple were absent: the odds that they would take it, and the
chance that they hold something worse. Ties are broken by index. The result is only ever a guide
for a search.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from tristable_model.arrays import Floats, Ints, Mask, accumulate
from tristable_model.instance import Instance
from tristable_model.orders import positions
from tristable_model.stability import Blocking

NEVER = 1e-6  # with its square and its inverse, this must be safe in single precision
# More of either guess better, and take longer. They are round figures.
_FIRST_SWEEPS = 4
_CORE_PER_FAMILY = 150


class Lists:
    """Lists as a table with three axes: the third of the players, the place, and the player."""

    def __init__(self, n: int, triples: Ints, ranks: Ints) -> None:
        self.triples, self.ranks, self.places = triples, ranks, positions(triples, ranks)
        self.shape = 3, int(self.places.max(initial=0)) + 1, n
        self.cells: Ints = np.ravel_multi_index(
            (triples // n, self.places, triples % n), self.shape
        )
        self.rows = self.spread(np.arange(len(triples))[:, None], padding=-1)
        self.partners = [self.spread(np.roll(self.cells, by, axis=1)) for by in (1, 2)]
        """For each cell, where the two other members have its triple."""

    @classmethod
    def of(cls, instance: Instance) -> "Lists":
        rows = instance.acceptable
        return cls(-(-len(instance.names) // 3), instance.triples[rows], instance.ranks[rows])

    def spread(self, values: np.ndarray, padding: int = 0) -> np.ndarray:
        """Arranges a value for each member of each triple as a table."""
        table = np.full(self.shape, padding, dtype=values.dtype)
        table.ravel()[self.cells] = values
        return table


@dataclass
class Messages:
    """Tables over the lists, with a last axis for the partial marriages."""

    lists: Lists
    allowed: Mask | Floats
    """Whether a player may take a cell's triple, or a factor on their odds of taking it."""
    odds: Floats
    willing: Floats

    @classmethod
    def of(cls, lists: Lists, allowed: Mask, odds: Floats, willing: Floats) -> "Messages":
        """Makes one set of messages, from values for each member of each triple."""
        tables: list[np.ndarray] = [lists.spread(v)[..., None] for v in (allowed, odds, willing)]
        return cls(lists, *tables)

    def copies(self, which: Ints) -> "Messages":
        tables: list[np.ndarray] = [self.allowed, self.odds, self.willing]
        return Messages(self.lists, *(table.take(which, axis=-1) for table in tables))

    def core(self, size: int) -> "Messages":
        """Restricts one set of messages to the triples that are likeliest to marry or to block."""
        lists = self.lists
        odds, willing = self.odds.take(lists.cells), self.willing.take(lists.cells)
        rows = np.argsort(-odds.prod(axis=1) - willing.prod(axis=1), kind="stable")[:size]
        core = Lists(lists.shape[2], lists.triples[rows], lists.ranks[rows])
        return Messages.of(core, np.ones(1, dtype=bool), odds[rows], willing[rows])

    def marry(self, rows: Ints) -> None:
        """Adds one triple to each partial marriage. `rows` has their indices."""
        lists, each = self.lists, np.arange(len(rows))[:, None]
        third, player = np.divmod(lists.triples[rows], lists.shape[2])
        below = np.arange(lists.shape[1]) - lists.places[rows][..., None]
        self.allowed[third, :, player, each] = below == 0
        self.odds[third, :, player, each] = np.where(below == 0, 1 / NEVER, NEVER)
        self.willing[third, :, player, each] = below < 0

    def _incoming(self, third: int) -> tuple[Floats, Floats, Floats]:
        """Returns three tables: the chance that a cell's triple does not block, the chance that
        none above it on the list does, and the weight of the player's taking it.
        """
        first, second = (cells[third] for cells in self.lists.partners)

        def of_both(message: Floats) -> Floats:
            by_cell = message.reshape(-1, message.shape[-1])
            product: Floats = by_cell.take(first, axis=0)
            product *= by_cell.take(second, axis=0)
            return product

        harmless = 1 + NEVER - of_both(self.willing)
        unblocked = _above(np.multiply, harmless)
        unblocked += NEVER**2
        unblocked *= self.allowed[third]
        return harmless, unblocked, of_both(self.odds) * unblocked

    def sweep(self) -> None:
        """Updates every message. Taking a third of the players at a time needs no damping."""
        for third in range(3):
            harmless, unblocked, weight = self._incoming(third)
            elsewhere, worse = _above(np.add, weight), _above(np.add, weight[::-1])[::-1]
            total = elsewhere[-1] + weight[-1] + NEVER**4
            worse /= harmless
            elsewhere += worse
            elsewhere += NEVER * total
            unblocked /= elsewhere
            np.clip(unblocked, NEVER, 1 / NEVER, out=self.odds[third])
            np.divide(worse, elsewhere, out=self.willing[third])

    def of_triples(self) -> tuple[Floats, Floats]:
        """For each triple, the weight of its being a family, and that of its not blocking."""
        odds, willing = (
            each.reshape(-1, each.shape[-1]).take(self.lists.cells.T, axis=0).prod(axis=0)
            for each in (self.odds, self.willing)
        )
        return odds, 1 + NEVER - willing

    def estimates(self) -> tuple[Floats, Floats]:
        """The logarithm of each Bethe estimate, and each cell's chance of being taken."""
        weights = np.array([self._incoming(third)[2] for third in range(3)])
        totals = weights.sum(axis=1, keepdims=True) + NEVER**5
        odds, harmless = self.of_triples()
        of_triples = np.log(harmless + odds).sum(axis=0)
        weights /= totals
        return np.log(totals).sum(axis=(0, 1, 2)) - 2 * of_triples, weights


class Beliefs:
    def __init__(self, instance: Instance, between_sweeps: Callable[[], None]) -> None:
        """Sweeps over all triples to find the core: those likeliest to marry or to block."""
        self._between_sweeps = between_sweeps
        between_sweeps()
        lists = Lists.of(instance)
        # In a stable marriage of a uniform profile, ranks fall off on about this scale.
        scale = max(len(lists.triples) / instance.n, 1) ** (2 / 3)
        willing = np.exp(-lists.places / scale).astype(np.float32)
        messages = Messages.of(lists, willing >= 0, willing / scale**0.5 + NEVER, willing)
        for _ in range(_FIRST_SWEEPS):
            self._half_sweep(messages)
        self._core = messages.core(_CORE_PER_FAMILY * instance.n)
        self._rows = instance.rows_of(self._core.lists.triples)

    def _half_sweep(self, messages: Messages) -> None:
        """Whole steps oscillate, most of all without genders, where partners share a third."""
        self._between_sweeps()
        odds, willing = messages.odds.copy(), messages.willing.copy()
        messages.sweep()
        messages.odds = np.sqrt(odds * messages.odds)
        messages.willing = (willing + messages.willing) / 2

    def likeliest(self, rng: Generator, sweeps: int, reinforcement: float, noise: float) -> Ints:
        """Returns rows of the instance, with the likeliest families first.

        Each sweep is biased by the beliefs of the last, with an exponent that grows to
        `reinforcement`. That makes them converge on a few marriages, and `noise` decides which.
        """
        messages = self._core.copies(np.array([0]))
        random_bias = np.exp(noise * rng.standard_normal((len(self._rows), 1)))
        chances: Floats = np.ones_like(random_bias)
        for step in range(sweeps):
            bias = random_bias * (chances + 1e-9) ** (reinforcement * step / sweeps)
            share = np.cbrt(bias).astype(np.float32)  # for each of the three members
            messages.allowed = messages.lists.spread(share)[..., None]
            self._half_sweep(messages)
            odds, harmless = messages.of_triples()
            chances = odds.astype(float) / (odds + harmless)
        return self._rows[np.argsort(-chances[:, 0], kind="stable")]


def _above(operation: np.ufunc, table: Floats) -> Floats:
    """For each row, the sum or product of the rows before it."""
    result = np.empty(table.shape, dtype=table.dtype)
    result[0] = operation.identity
    accumulate(operation, table[:-1], out=result[1:])
    return result


# These trade the chance of a find against the time of a search.
_HOPELESS = -25  # the logarithm of an estimate
_START_PER_FAMILY = 20
_CORES_PER_FAMILY = 150, 35
_SETTLING_SWEEPS = 8
_SWEEPS_PER_FAMILY = 2


class Beam:
    """A search for a stable marriage that beliefs guide. It can only find: failing shows nothing.

    A partial marriage gains one family at a time. Its beliefs then settle again, and give the Bethe
    estimate of how many stable marriages contain it. Only those with the highest estimates go on.
    """

    def __init__(self, instance: Instance, between_sweeps: Callable[[], None]) -> None:
        """The instance must be `completed`, with some acceptable triple."""
        self._instance, self._between_sweeps = instance, between_sweeps
        self._whole = Lists.of(instance)

    def search(self, width: int, rng: Generator) -> Ints | None:
        """Returns the families of a weakly stable marriage, if a beam of this width finds one."""
        beliefs, n = self._start(rng), self._instance.n
        lists, taken = beliefs.lists, np.empty((1, 0), dtype=np.intp)
        expected: Floats = np.zeros(1)
        for level in range(n):
            estimates, chances = beliefs.estimates()
            # Beliefs that have not settled can give any estimate, so it may rise only slowly.
            estimates = np.minimum(estimates, expected + 1) if level else expected
            rows, chances = _next_choices(lists, taken, chances)
            with np.errstate(divide="ignore"):
                scores = estimates[:, None] + np.log(chances)
            best = np.argsort(-scores, axis=None, kind="stable")[:width]
            best = best[scores.take(best) > _HOPELESS]
            if not len(best):
                return None
            parents, expected = best // scores.shape[1], scores.take(best)
            beliefs, taken = beliefs.copies(parents), np.c_[taken[parents], rows.take(best)]
            beliefs.marry(taken[:, -1])
            self._settle(beliefs, _SWEEPS_PER_FAMILY)
        stable = (each for each in lists.triples[taken] if not Blocking(self._instance, each).count)
        return next(stable, None)

    def _start(self, rng: Generator) -> Messages:
        """Returns the converged beliefs that the search starts from.

        Stable marriages differ in which group gets the better ranks. The beliefs start with the
        proportions of the three ranks of a random triple.
        """
        whole, n = self._whole, self._instance.n
        share = whole.places[rng.integers(len(whole.triples))] + n
        excess = (whole.places / share[whole.triples // n]).max(axis=1, keepdims=True)
        near = excess <= np.quantile(excess, min(_START_PER_FAMILY * n / len(excess), 1))
        odds = np.where(near, 0.3, NEVER).astype(np.float32)
        beliefs = Messages.of(whole, near, odds, willing=np.zeros_like(odds))
        self._settle(beliefs, 2)
        beliefs.allowed = whole.rows[..., None] >= 0
        self._settle(beliefs, _SETTLING_SWEEPS // 2)
        for per_family in _CORES_PER_FAMILY:
            beliefs = beliefs.core(per_family * n)
            self._settle(beliefs, _SETTLING_SWEEPS)
        return beliefs

    def _settle(self, beliefs: Messages, sweeps: int) -> None:
        for _ in range(sweeps):
            self._between_sweeps()
            beliefs.sweep()


def _next_choices(lists: Lists, taken: Ints, chances: Floats) -> tuple[Ints, Floats]:
    """For each partial marriage, the triples of its most decided single player, with chances."""
    each = np.arange(len(taken))
    decided = np.einsum("tpqm,tpqm->mtq", chances, chances).reshape(len(taken), -1)
    married = np.zeros(decided.shape, dtype=bool)
    married[each[:, None, None], lists.triples[taken]] = True
    third, player = np.divmod(np.where(married, -1, decided).argmax(axis=1), lists.shape[2])
    rows = lists.rows[third, :, player]
    free = ~married[each[:, None, None], lists.triples[rows]].any(axis=2)
    return rows, chances[third, :, player, each] * free
