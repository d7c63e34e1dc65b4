"""Yes-or-no questions, and the test that every solution must pass."""

from dataclasses import dataclass, replace

from tristable_model.errors import InputError, excerpt
from tristable_model.instance import Instance
from tristable_model.questions.costs import Cost, cost_of, name_of
from tristable_model.questions.functions import Function
from tristable_model.questions.problems import Solution, Solvable, checked_solution, spelt
from tristable_model.stability import WEAK, Blocking, Notion, submarriage


@dataclass(frozen=True)
class Bound:
    """A value that a cost must reach: from above if `step` is -1, and from below if it is 1."""

    measure: Cost | Function
    value: int
    step: int = -1


@dataclass(frozen=True)
class Goal:
    """Is there a solution with `least` to `most` families, other than the excluded ones?

    The last four fields are its *restrictions*. Families are in canonical order.
    """

    least: int
    most: int
    notion: Notion = WEAK
    max_blocking: int = 0
    excluded: tuple[Solution, ...] | None = None
    """None unless solutions are being listed, which needs each to have its own variables."""
    force: Solution = ()
    forbid: Solution = ()
    where: Function | None = None
    bound: Bound | None = None

    @property
    def relaxed(self) -> "Goal":
        """The goal without its restrictions. If nothing meets that, nothing meets this."""
        return replace(self, force=(), forbid=(), where=None, bound=None)

    @property
    def is_restricted(self) -> bool:
        return self != self.relaxed

    def ceiling_on(self, measure: Cost) -> int | None:
        """The most that a marriage may cost by a built-in measure, if the goal limits that."""
        return self.bound.value if self.bound and self.bound.measure == measure else None

    @property
    def proviso(self) -> str:
        """The given families and the user's condition, as words to follow a noun."""
        given = {"with": self.force, "without": self.forbid}
        phrases = [f" {word} {', '.join(map(spelt, each))}" for word, each in given.items() if each]
        return " and".join(phrases) + (f" where {self.where.name}" if self.where else "")

    def checked(self, problem: Solvable, solution: Solution) -> Solution:
        """The solution in canonical order. Raises `InputError` unless it meets the goal."""
        solution = checked_solution(problem, solution)
        if isinstance(problem, Instance):
            blockers = Blocking(problem, submarriage(problem, solution), self.notion)
            if blockers.count > self.max_blocking:
                example = " ".join(next(iter(blockers)))
                raise InputError(f"{blockers.count} triples block, among them {example!r}")
        if not self.least <= len(solution) <= self.most:
            raise InputError(f"the size is {len(solution)}, where {self.least} was asked for")
        if breach := self.breach(problem, solution):
            raise InputError(breach)
        return solution

    def breach(self, problem: Solvable, solution: Solution) -> str | None:
        """Which restriction a solution in canonical order breaks, or None if it keeps all."""
        if missing := set(self.force).difference(solution):
            return f"the forced family {excerpt(spelt(min(missing)))} is missing"
        if present := set(self.forbid).intersection(solution):
            return f"the family {excerpt(spelt(min(present)))} is forbidden"
        if self.where and not self.where.known.value(solution):
            return f"{self.where.name} does not hold"
        if (bound := self.bound) and isinstance(problem, Instance):
            cost = cost_of(problem, solution, bound.measure)
            if bound.step * (cost - bound.value) < 0:
                side = "above" if bound.step < 0 else "below"
                return f"the {name_of(bound.measure)} is {cost}, which is {side} {bound.value}"
        return None
