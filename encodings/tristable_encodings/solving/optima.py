"""Finding the optimum of any objective: a start from heuristics, then yes-or-no questions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from threading import Timer

import numpy as np

from tristable_encodings.frozen.pairs import Excess, every_option
from tristable_encodings.frozen.restricted import UNIT, Prices, candidates
from tristable_encodings.settings import current
from tristable_encodings.solving.routes import find, program, recheck
from tristable_encodings.solving.routes.unaided import is_tiny
from tristable_encodings.solving.suitability import suits_pairs
from tristable_model.algorithms.approximation import approx
from tristable_model.algorithms.branching import Tree
from tristable_model.algorithms.cyclic import is_large_cyclic
from tristable_model.algorithms.greedy import greedy
from tristable_model.algorithms.local_search import improve
from tristable_model.algorithms.submarriage import prune
from tristable_model.arrays import Ints
from tristable_model.deadline import OUT_OF_TIME
from tristable_model.errors import Fault, InputError, Undecided, reason_for
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.questions import Answer, Bounds, Goal, Maximized, Objective, Solution, Solvable
from tristable_model.sources import ThreeDM
from tristable_model.stability import Blocking, Notion, submarriage

# Round figures, which keep a start cheap beside the solving that follows it.
_HEURISTIC_TRIPLES = 300_000  # n = 66
_TRIPLES_FOR_A_LONG_HEURISTIC = 2000
_TRIPLES_FOR_THE_TREE = 1000  # n = 10
_MOST_SEEN = 10_000  # stable marriages
_BATCH = 1024
_SHARE_BEFORE_APPROX = 0.2  # of the time; a quick optimum never pays for `approx`
_SECONDS_TO_SPARE = 0.5  # past the deadline, for `approx` to end


class NoSolution(Exception):
    """Nothing meets the goal, whatever its value."""


@dataclass
class Optimiser:
    """It keeps the best solution and the bounds, so that work that is cut short has an answer."""

    objective: Objective
    bounds: Bounds
    best: Solution | None = None

    def start(self) -> None:
        """A first solution and a first bound, or from the integer program the optimum itself."""
        objective, problem = self.objective, self.objective.problem
        is_cost = objective.measure in ("egalitarian", "welfare")
        if is_cost and program.suits(problem, objective.reaching(objective.ideal)):
            self._solve_the_program()
        elif start := _STARTS.get(objective.measure):
            start(self)

    def _solve_the_program(self) -> None:
        objective, step = self.objective, self.objective.step
        solution, floor = program.find_cheapest(objective.instance, objective.goal)
        if solution is not None:
            self.offer(solution)
        if floor == inf:
            raise NoSolution
        if floor > -inf:
            self.bounds.limit = -step * max(int(floor), -step * objective.ideal)
        if self.bounds.reached != self.bounds.limit:
            raise Undecided(OUT_OF_TIME)

    def offer(self, solution: Solution) -> None:
        """Check a solution that a heuristic has found, and keep it if it is the best so far."""
        objective, reached = self.objective, self.bounds.reached
        solution = recheck(objective.problem, objective.goal, solution)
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
            raise NoSolution
        if self.bounds.reached != self.bounds.limit:
            raise Fault("two engines disagree: one found a solution that the other had ruled out")
        return self.objective.answer(self.best, self.bounds)


def find_optimum(objective: Objective) -> Answer:
    """If it is cut short, the answer has the bounds so far, and is no worse than that of `approx`.

    That runs while the solvers' processes do, and is kept apart, so that it changes no optimum.
    """
    optimiser, guesses = Optimiser(objective, Bounds(objective.ideal)), list[Solution]()
    seed, left = current().seed, current().deadline.remaining or 0
    timer = Timer(_SHARE_BEFORE_APPROX * left, _approximate, [objective, seed, left / 2, guesses])
    timer.daemon = True
    try:
        if left:
            timer.start()
        optimiser.start()
        return optimiser.finish()
    except NoSolution:
        return Answer("none")
    except (Undecided, MemoryError) as error:
        # A guess may break the goal, and a user's function may look at the clock.
        with suppress(InputError, Undecided):
            if left:
                timer.join(_SECONDS_TO_SPARE)
            for guess in guesses:
                optimiser.offer(objective.goal.checked(objective.problem, guess))
        so_far = objective.answer(optimiser.best, optimiser.bounds)
        return replace(so_far, status="unknown", reason=reason_for(error))
    finally:
        timer.cancel()


def _approximate(objective: Objective, seed: int, seconds: float, found: list[Solution]) -> None:
    problem, goal = objective.problem, objective.goal
    maximize: Maximized = "size" if objective.measure == "size" else "stability"
    notion = {} if goal.max_blocking and objective.measure != "stability" else vars(goal.notion)
    if isinstance(problem, Instance) and _suits_approx(problem):
        with suppress(InputError, MemoryError):
            answer = approx(problem, maximize=maximize, seed=seed, timeout=seconds, **notion)
            found.append(answer.families or ())


def _suits_approx(instance: Instance) -> bool:
    is_on_pairs = instance.is_valued or (is_large_cyclic(instance) and not instance.is_sparse)
    return is_on_pairs or instance.roster.triple_count <= _HEURISTIC_TRIPLES


def stable_start(problem: Solvable, goal: Goal) -> Solution | None:
    """A matching or a stable submarriage found without a solver, if that is quick."""
    start = _free_start(problem, goal)
    return None if start is None or goal.breach(problem, start) else start


def _free_start(problem: Solvable, goal: Goal) -> Solution | None:
    notion = goal.notion
    if isinstance(problem, ThreeDM):
        return problem.greedy_matching()
    if problem.is_valued:
        return None
    if is_tiny(problem, goal) and not current().deadline.passed:
        return None  # the exact answer costs less than a heuristic one
    if isinstance(problem, CyclicInstance) and problem.is_sparse:
        return _sparse_start(problem, notion)
    small = problem.roster.triple_count <= _HEURISTIC_TRIPLES or is_large_cyclic(problem)
    start = _good_start(problem, notion, 1) if small else problem.triples[problem.acceptable][:1]
    families = prune(problem.completed() if small else problem, start, Notion(notion.stability))
    return None if Blocking(problem, families, notion).count else problem.roster.named(families)


def _sparse_start(instance: CyclicInstance, notion: Notion) -> Solution | None:
    """Any marriage if it is stable, and else one family."""
    if instance.is_complete:
        families = instance.roster.families_of()
    else:
        families = instance.acceptable_part().triples[:1]
    for start in families, families[:1]:
        if not Blocking(instance, start, notion).count:
            return instance.roster.named(start)
    return None


def _good_start(instance: Instance, notion: Notion, steps_per_family: int) -> Ints:
    """A submarriage that is large and nearly stable, at a small cost."""
    if instance.roster.triple_count > _HEURISTIC_TRIPLES or instance.is_valued:
        if _suits_approx(instance):
            return submarriage(instance, _nearly_stable(instance))
        return instance.roster.families_of(np.full(len(instance.names), instance.is_complete))
    settings = current()
    rng, steps = np.random.default_rng(settings.seed), steps_per_family * instance.n
    return improve(instance, notion, greedy(instance), settings.deadline.range(steps), rng)


def _nearly_stable(instance: Instance) -> Solution:
    settings = current()
    return approx(instance, seed=settings.seed, timeout=settings.deadline.remaining).families or ()


def _start_size(optimiser: Optimiser) -> None:
    objective = optimiser.objective
    if isinstance(problem := objective.problem, ThreeDM):
        covered = (len({edge[part] for edge in problem.edges}) for part in range(3))
        optimiser.bounds.limit = min(covered)
    if (start := stable_start(problem, objective.goal)) is not None:
        optimiser.offer(start)


def _start_stability(optimiser: Optimiser) -> None:
    """A quick heuristic first, and a long one only once no marriage has turned out stable."""
    objective, bounds = optimiser.objective, optimiser.bounds
    instance, triples = objective.instance, objective.ideal

    def offer_if_allowed(solution: Solution) -> None:
        if len(solution) == instance.n and not objective.goal.breach(instance, solution):
            optimiser.offer(solution)

    offer_if_allowed(instance.roster.named(_good_start(instance, objective.goal.notion, 2)))
    if optimiser.best is None:
        optimiser.find_any()
    if bounds.reached is not None and bounds.reached < triples:
        optimiser.probe(triples, objective.reaching(triples))
    is_midsize = _TRIPLES_FOR_A_LONG_HEURISTIC < triples <= _HEURISTIC_TRIPLES
    if bounds.limit < triples and is_midsize and instance.acceptable_count == triples:
        offer_if_allowed(_nearly_stable(instance))


def _start_egalitarian(optimiser: Optimiser) -> None:
    """No marriage, stable or not, costs less than the sum of the players' prices."""
    optimiser.find_any()
    objective, instance = optimiser.objective, optimiser.objective.instance
    if not optimiser.bounds.reached or instance.roster.spare:
        return
    if isinstance(instance, CyclicInstance) and suits_pairs(instance, objective.reaching(0)):
        optimiser.bounds.limit = sum(Excess.of(every_option(instance)).floors)
    else:
        full = instance.completed()
        prices = Prices.of(full, candidates(full, objective.goal))
        optimiser.bounds.limit = max(-(-prices.floor // UNIT), 0)


def _start_regret(optimiser: Optimiser) -> None:
    """Each player needs a family, so the regret is at least that of their mildest one."""
    optimiser.find_any()
    instance = optimiser.objective.instance
    if not optimiser.bounds.reached or instance.roster.spare:
        return
    mildest = np.full(3 * instance.n, optimiser.bounds.reached)
    if isinstance(instance, CyclicInstance) and instance.roster.triple_count > _HEURISTIC_TRIPLES:
        graph = every_option(instance)
        np.minimum.at(mildest, graph.partner, graph.rank)
    else:
        full = instance.completed()
        allowed = candidates(full, optimiser.objective.goal)
        np.minimum.at(mildest, full.triples[allowed], full.ranks[allowed].max(axis=1)[:, None])
    optimiser.bounds.limit = int(mildest.max(initial=0))


def _start_sex_equal(optimiser: Optimiser) -> None:
    optimiser.find_any()
    if not optimiser.bounds.reached:
        return
    objective, free = optimiser.objective, optimiser.objective.reaching(0)
    if objective.instance.roster.triple_count > _TRIPLES_FOR_THE_TREE:
        if suits_pairs(objective.problem, free):
            optimiser.probe(0, free)  # among so many stable marriages, one mostly costs 0
    elif current().engine == "auto" and not (objective.goal.max_blocking or objective.goal.where):
        _scan_for_equality(optimiser)


def _scan_for_equality(optimiser: Optimiser) -> None:
    """Goes through the first stable marriages, which may be all of them.

    Nothing bounds this cost early, so a solver would go through them too, and more slowly.
    """
    objective, bounds = optimiser.objective, optimiser.bounds
    full, seen = objective.instance.completed(), 0
    allowed = candidates(full, objective.goal)
    for rows in Tree(full, objective.goal.notion).stable(full.n, _BATCH):
        current().deadline.check()
        fitting = rows[allowed[rows].all(axis=1)]
        costs = 2 * np.ptp(full.ranks[fitting].sum(axis=1), axis=1)
        if len(costs) and costs.min() < bounds.reached:
            optimiser.offer(full.roster.named(full.triples[fitting[costs.argmin()]]))
        seen += len(rows)
        if not bounds.reached or seen > _MOST_SEEN:
            return
    bounds.limit = bounds.reached or 0


_STARTS: dict[str, Callable[[Optimiser], None]] = {
    "size": _start_size,
    "stability": _start_stability,
    "egalitarian": _start_egalitarian,
    "regret": _start_regret,
    "sex-equal": _start_sex_equal,
}
"""An objective that has none finds its first solution by its first probe."""
