"""Finding the optimum of any objective, by a series of yes-or-no questions."""

from dataclasses import dataclass, replace

from tristable_encodings.deciding.routes import find, rechecked
from tristable_model.errors import Fault
from tristable_model.questions import Answer, Bounds, Goal, Objective, Solution


@dataclass
class Optimiser:
    """It keeps the best solution and the bounds, so that work that is cut short has an answer."""

    objective: Objective
    bounds: Bounds
    best: Solution | None = None

    def offer(self, solution: Solution) -> None:
        """Check a solution that a heuristic has found, and keep it if it is the best so far."""
        objective, reached = self.objective, self.bounds.reached
        solution = rechecked(objective.problem, objective.goal, solution)
        if reached is None or objective.step * (objective.value(solution) - reached) > 0:
            self.keep(solution)

    def keep(self, solution: Solution) -> None:
        self.best, self.bounds.reached = solution, self.objective.value(solution)

    def find_any(self) -> None:
        if (found := find(self.objective.problem, self.objective.goal)) is not None:
            self.keep(found)

    def probe(self, target: int, goal: Goal) -> None:
        if (found := find(self.objective.problem, goal)) is None:
            self.bounds.limit = target - self.objective.step
        else:
            self.keep(found)

    def finish(self) -> Answer:
        """Probe until the bounds meet. Raises `Undecided`."""
        for target, goal in self.objective.probes(self.bounds):
            self.probe(target, goal)
        if self.best is None:
            return Answer("none")
        if self.bounds.reached != self.bounds.limit:
            raise Fault("two engines disagree: one found a solution that the other had ruled out")
        return self.objective.answer(self.best, self.bounds)

    def cut_short(self, reason: str) -> Answer:
        so_far = self.objective.answer(self.best, self.bounds)
        return replace(so_far, status="unknown", reason=reason)
