"""Local search for a worst case: in `search` on a function, and in claims that state a bound."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, cycle
from random import Random

from hypothesis.errors import UnsatisfiedAssumption

from tristable_encodings.settings import StrictOracle, current, using
from tristable_encodings.solving.solve import answer_to
from tristable_model.algorithms.neighbours import Moves
from tristable_model.deadline import heeding_interruptions
from tristable_model.errors import InputError, Undecided, excerpt, reason_for
from tristable_model.formats.writers import dumps
from tristable_model.generators import generate
from tristable_model.instance import Instance
from tristable_model.space import Space
from tristable_properties.language.recorder import Unmet, exact
from tristable_properties.search.loop import INTERRUPTED, OUT_OF_ROUNDS, Extreme, stack_start

# Round figures, not tuned. With no limit given, a search ends within a minute.
_FIRST_ROUND = 100  # profiles; each further round tries twice as many
_DEFAULT_ROUNDS, _DEFAULT_SECONDS = 7, 50
_REPEATS_IN_A_ROW = 100  # random profiles, before the space counts as used up
_PROPOSALS = 50  # neighbours that are not allowed, before a climb is stuck
_GROWTH, _MOST_MOVES = 1.1, 125  # slow, so that one lucky step changes little


def _number(returned: object) -> Fraction:
    try:
        return exact(returned)
    except TypeError:
        cause = f"the function must return an int or a Fraction, not {excerpt(returned)}"
        raise InputError(cause) from None


class Climb:
    """Lowers a value by random moves, and keeps each neighbour that is no worse.

    A step makes more moves while neighbours are kept, and fewer while they are not. So it crosses
    the plateaus of a coarse value quickly, and still refines a delicate profile.
    """

    def __init__(self, start: Instance, value: Fraction, moves: Moves, rng: Random) -> None:
        self.instance, self.value, self._moves, self._rng = start, value, moves, rng
        self._extra_moves = 2.0

    def step(
        self,
        is_allowed: Callable[[Instance], object],
        value_of: Callable[[Instance], Fraction | None],
    ) -> bool:
        """Evaluates one neighbour, or returns False if it is stuck. The value None rejects it."""
        for _ in range(_PROPOSALS if self.instance.n > 1 else 0):
            count = 1 + int(self._rng.expovariate(1 / self._extra_moves))
            neighbour = self._moves.neighbour(self.instance, count, self._rng)
            if is_allowed(neighbour):
                break
        else:
            return False
        value = value_of(neighbour)
        if value is not None and value <= self.value:
            self.instance, self.value = neighbour, value
            self._extra_moves = min(self._extra_moves * _GROWTH, self.instance.n**3, _MOST_MOVES)
        else:
            self._extra_moves = max(self._extra_moves / _GROWTH, 0.5)
        return True


class WorstCase:
    """Climbs from one profile, and from another whenever the climb is stuck."""

    def __init__(
        self,
        function: Callable[[Instance], object],
        space: Space,
        largest: bool,
        report: Callable[[str], None] = lambda _: None,
    ) -> None:
        if space.n < 1:
            raise InputError("a search takes n from 1 up")
        self._function, self._space, self._report = function, space, report
        self._sign = -1 if largest else 1
        self._rng = Random(current().seed)
        self._seen: set[int] = set()
        self._best: tuple[Fraction, Instance] | None = None
        self._budget: int | None = None
        self._left_out = self._undecided = 0
        self.failure: BaseException | None = None
        """What the function raised, if that ended the search."""

    def run(self, start: Sequence[Instance], rounds: int | None) -> Extreme:
        """Returns the best so far, also on a timeout or Ctrl-C."""
        timeout = None
        if rounds is None and current().deadline.remaining is None:
            rounds, timeout = _DEFAULT_ROUNDS, _DEFAULT_SECONDS
        if rounds is not None:
            self._budget = _FIRST_ROUND * (2 ** min(rounds, 60) - 1)
        try:
            with heeding_interruptions(), using(timeout=timeout), current().deadline.enforced():
                self._search(stack_start(self._space, start))
            return self.result("no new profile came up")
        except (Undecided, MemoryError) as error:
            return self.result(reason_for(error))
        except KeyboardInterrupt:
            return replace(self.result(INTERRUPTED), was_interrupted=True)

    def _search(self, start: Instance | None) -> None:
        for instance in chain([] if start is None else [start], self._random_starts()):
            if (value := self._value(instance)) is not None:
                climb = Climb(instance, value, Moves(self._space.consistent), self._rng)
                while climb.step(self._is_new, self._value):
                    pass
            elif instance is start and self._left_out:
                raise InputError("the start is a profile that `assume` leaves out")

    def _random_starts(self) -> Iterator[Instance]:
        """Several families take turns, since `assume` may leave out nearly all uniform profiles."""
        space, repeats = self._space, 0
        families = ["consistent" if space.consistent else "uniform"]
        if not space.consistent and space.kind != "cyclic" and space.n > 1:
            families += ["zero-sum", "unsolvable", "master-list"]
        for family in cycle(families):
            instance = generate(family, space.n, kind=space.kind, seed=self._rng.getrandbits(32))
            if self._is_new(instance):
                repeats = 0
                yield instance
            else:
                repeats += 1
            if repeats == _REPEATS_IN_A_ROW:
                return

    def _is_new(self, instance: Instance) -> bool:
        return hash(instance) not in self._seen

    def _value(self, instance: Instance) -> Fraction | None:
        """Calls the function, and keeps the best. With `largest` the value is negated."""
        if len(self._seen) == self._budget:
            raise Undecided(OUT_OF_ROUNDS)
        # A value that rests on an undecided answer would be no value of the function.
        oracle, value = StrictOracle(answer_to), None
        try:
            with using(oracle=oracle):
                value = self._sign * _number(self._function(instance))
        except (Undecided, MemoryError) as error:
            oracle.note(error)
        except (Unmet, UnsatisfiedAssumption):
            pass
        except (Exception, SystemExit) as error:
            self.failure = error
            error.add_note(f"The profile was:\n{dumps(instance)}")
            raise
        current().deadline.check()  # the function may have caught a signal, and returned a guess
        self._seen.add(hash(instance))
        if oracle.cause:
            self._undecided += 1
            return None
        if value is None:
            self._left_out += 1
            return None
        if self._best is None or value < self._best[0]:
            self._best = value, instance
            self._report(f"reached {self._sign * value} at profile {len(self._seen):,}")
        return value

    def result(self, why: str) -> Extreme:
        reason = f"{why}; local search proves nothing; profiles tried: {len(self._seen):,}"
        if self._left_out:
            reason += f", left out by assume: {self._left_out:,}"
        if self._undecided:
            reason += f", left undecided: {self._undecided:,}"
        lower = upper = instance = None
        if self._best is not None:
            value, instance = self._best
            lower, upper = (-value, None) if self._sign < 0 else (None, value)
        return Extreme("unknown", lower, upper, instance, reason)
