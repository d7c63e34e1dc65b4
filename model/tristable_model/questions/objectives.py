"""The table of what `solve` can maximise or minimise."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from tristable_model.errors import InputError
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.questions.goals import Bound, Function, Goal, Measure, cost_of, name_of
from tristable_model.questions.problems import Answer, Solution, Solvable, Status, full_size
from tristable_model.stability import Blocking, submarriage

Maximized: TypeAlias = Literal["size", "stability"]


@dataclass
class Bounds:
    """What is known of an optimum while it is being sought."""

    limit: int
    """No solution has a better value."""
    reached: int | None = None
    """The value of the best solution so far."""


@dataclass(frozen=True)
class Objective(ABC):
    """A value to make best among the solutions of a goal."""

    problem: Solvable
    goal: Goal
    measure: Any
    """The value of `maximize` or `minimize`."""
    step: int
    """Added to a value, this gives the next better one: 1 to maximise, and -1 to minimise."""

    @property
    @abstractmethod
    def quantity(self) -> str:
        """What the value is called."""

    @property
    @abstractmethod
    def ideal(self) -> int:
        """A value that nothing can beat, and whose optimality therefore needs no proof."""

    @abstractmethod
    def value(self, solution: Solution) -> int:
        """The value of a solution, by plain code."""

    @abstractmethod
    def reaching(self, target: int) -> Goal:
        """The goal of a solution whose value is the target or better."""

    @abstractmethod
    def probes(self, bounds: Bounds) -> Iterator[tuple[int, Goal]]:
        """Targets to try, with their goals. The caller narrows the bounds after each."""

    def answer(self, best: Solution | None, bounds: Bounds) -> Answer:
        """The best solution with its bounds. It is `optimal` if they meet, and else `unknown`."""
        status: Status = "optimal" if bounds.reached == bounds.limit else "unknown"
        if self.step > 0:
            return Answer(status, best, lower=bounds.reached or 0, upper=bounds.limit)
        return Answer(status, best, lower=bounds.limit, upper=bounds.reached)

    def beating(self, value: int) -> Goal | None:
        """What nothing can meet if the value is optimal. None if the value is ideal."""
        return None if value == self.ideal else self.reaching(value + self.step)

    @property
    def instance(self) -> Instance:
        """The problem, for the objectives that need preferences."""
        if not isinstance(self.problem, Instance):
            raise InputError(f"{self.measure} needs preferences, and a 3DM instance has none")
        return self.problem


class LargestSize(Objective):
    """MSS, and the largest matching of a 3DM instance."""

    quantity = "size"

    @property
    def ideal(self) -> int:
        return full_size(self.problem)

    def value(self, solution: Solution) -> int:
        return len(solution)

    def reaching(self, target: int) -> Goal:
        return replace(self.goal, least=target)

    def probes(self, bounds: Bounds) -> Iterator[tuple[int, Goal]]:
        """Asks for everything first, then for ever less. Once something is found, it bisects."""
        # Where a part of a solution is a solution, one exact size is the easier question.
        is_hereditary = self.goal.notion.blockers == "married" and not self.goal.where
        stride = 0
        while True:
            least = len(self.goal.force) if bounds.reached is None else bounds.reached + 1
            if least > (most := bounds.limit):
                return
            size = max(most - stride, (least + most) // 2)
            yield size, replace(self.goal, least=size, most=size if is_hereditary else most)
            if bounds.limit < most:
                stride = 2 * stride + (most < self.ideal - 1)


class MostStable(Objective):
    """MSM: the most triples that do not block a marriage."""

    quantity = "stab"

    @property
    def ideal(self) -> int:
        return self.instance.roster.triple_count

    def value(self, solution: Solution) -> int:
        families = submarriage(self.instance, solution)
        return self.ideal - Blocking(self.instance, families, self.goal.notion).count

    def reaching(self, target: int) -> Goal:
        return replace(self.goal, max_blocking=self.ideal - target)

    def probes(self, bounds: Bounds) -> Iterator[tuple[int, Goal]]:
        """Allows 0, 1, 3, 7, ... blocking triples. Once a marriage is found, it bisects."""
        while bounds.reached is not None and bounds.reached < bounds.limit:
            fewest, so_far = self.ideal - bounds.limit, self.ideal - bounds.reached
            target = self.ideal - min(max(2 * fewest - 1, 0), (fewest + so_far - 1) // 2)
            yield target, self.reaching(target)

    def answer(self, best: Solution | None, bounds: Bounds) -> Answer:
        blocking = None if bounds.reached is None else self.ideal - bounds.reached
        return replace(super().answer(best, bounds), blocking=blocking)


class BestCost(Objective):
    """The least built-in cost, the greatest welfare, or the best value of a user's function."""

    measure: Measure

    @property
    def quantity(self) -> str:
        return name_of(self.measure)

    @property
    def ideal(self) -> int:
        return self._range[self.step > 0]

    @property
    def _range(self) -> tuple[int, int]:
        if isinstance(self.measure, Function):
            return self.measure.known.least, self.measure.known.most
        if isinstance(self.problem, ValuedInstance):
            least, most = self.problem.extremes
            return int(least.sum()), int(most.sum())
        return 0, int(self.instance.single_ranks.sum())

    def value(self, solution: Solution) -> int:
        return cost_of(self.instance, solution, self.measure)

    def reaching(self, target: int) -> Goal:
        return replace(self.goal, bound=Bound(self.measure, target, self.step))

    def probes(self, bounds: Bounds) -> Iterator[tuple[int, Goal]]:
        if isinstance(self.measure, Function) or self.measure == "welfare":
            targets = _bisect(bounds, self._range[self.step < 0], self.step)
        else:
            targets = _descend(bounds) if self.measure == "sex-equal" else _rise(bounds)
        return ((target, self.reaching(target)) for target in targets)

    def answer(self, best: Solution | None, bounds: Bounds) -> Answer:
        answer = replace(super().answer(best, bounds), cost=bounds.reached)
        return replace(answer, lower=bounds.reached) if self.step > 0 else answer


def _rise(bounds: Bounds) -> Iterator[int]:
    """Ceilings from the floor up, where few triples fit. The work is hardest near the optimum."""
    floor = bounds.limit
    while bounds.reached is not None and bounds.limit < bounds.reached:
        lower, upper = bounds.limit, bounds.reached
        rising = lower + (lower - floor) // 2 + max(floor // 32, 1)
        yield min(rising, upper - 1 - (upper - lower) // 4)


def _descend(bounds: Bounds) -> Iterator[int]:
    """Just below the best so far: for a cost at which all ceilings are as hard to rule out."""
    while bounds.reached is not None and bounds.limit < bounds.reached:
        yield bounds.reached - 1


def _bisect(bounds: Bounds, worst: int, step: int) -> Iterator[int]:
    """Values may lie far apart, so after each failure the next target is better by only 1."""
    if bounds.reached is None and step * (bounds.limit - worst) >= 0:
        yield worst
    has_failed = False
    while bounds.reached is not None and bounds.reached != (limit := bounds.limit):
        stride = 1 if has_failed else (abs(limit - bounds.reached) + 1) // 2
        yield bounds.reached + step * stride
        has_failed = bounds.limit != limit


OBJECTIVES: dict[str, type[Objective]] = {
    "size": LargestSize,
    "stability": MostStable,
    "egalitarian": BestCost,
    "welfare": BestCost,
    "regret": BestCost,
    "sex-equal": BestCost,
}
"""By the value of `maximize` or `minimize`. A user's function is a `BestCost`."""
