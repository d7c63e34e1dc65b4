"""Yes-or-no questions: what one may ask for, and the test that every solution must pass."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from inspect import isroutine, unwrap
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias

from tristable_model.errors import InputError, excerpt
from tristable_model.instance import Instance, ValuedInstance
from tristable_model.questions.problems import Solution, Solvable, checked_solution, full_size
from tristable_model.stability import WEAK, Blocking, Notion, submarriage
from tristable_model.words import spelt

Code: TypeAlias = Callable[[Any, Any], object]


def source_of(code: Code) -> tuple[str, str, int | None]:
    """The name of a function, and its file and first line as far as it has any."""
    while isinstance(code, partial):
        code = code.func
    name = getattr(code, "__name__", type(code).__name__)
    body = getattr(unwrap(code) if isroutine(code) else type(code).__call__, "__code__", None)
    return (name, body.co_filename, body.co_firstlineno) if body else (name, "", None)


class Meaning(Protocol):
    """What a function says about the marriages of one instance."""

    least: int
    most: int
    """With `least`, bounds on its value."""

    def value(self, solution: Solution) -> int:
        """Runs the function on known families, with no solver. A condition gives 1 or 0."""


@dataclass(frozen=True)
class Function:
    """A function as a witness names it. Two are equal if they give the same clauses."""

    name: str = field(compare=False)
    file: str = field(compare=False)
    sha256: str = ""
    code: Code | None = field(default=None, compare=False, repr=False)
    """As the user gave it. Once it has run on an instance, `meaning` takes its place."""
    meaning: Meaning | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, code: Code) -> "Function":
        name, file, _ = source_of(code)
        return cls(name, Path(file).name, code=code)

    def __str__(self) -> str:
        return f"{self.file}:{self.name}"

    @property
    def known(self) -> Meaning:
        if self.meaning is None:
            raise InputError(f"the function {excerpt(self.name)} is needed, and was not given")
        return self.meaning


Cost: TypeAlias = Literal["egalitarian", "regret", "sex-equal"]

_NAMES = {
    "egalitarian": "egalitarian cost",
    "regret": "regret",
    "sex-equal": "sex-equality cost",
    "welfare": "welfare",
}
Measure: TypeAlias = Cost | Literal["welfare"] | Function


def name_of(measure: Measure) -> str:
    return measure.name if isinstance(measure, Function) else _NAMES[measure]


def cost_of(instance: Instance, marriage: Solution, measure: Measure) -> int:
    """The sum of all ranks, the worst rank, or |A - B| + |B - D| + |D - A| for the groups' sums.

    With valuations it is the welfare, the sum of all worths.

    >>> from tristable_model.constructions.class_table import class_table
    >>> cost_of(class_table(2), [("a1", "b1", "d1"), ("a2", "b2", "d2")], "regret")
    2
    """
    if isinstance(measure, Function):
        return measure.known.value(marriage)
    families = submarriage(instance, marriage)
    if isinstance(instance, ValuedInstance):
        return int(instance.worths_of(families).sum())
    held = instance.single_ranks.copy()
    held[families] = instance.ranks_of(families)
    if measure == "egalitarian":
        return int(held.sum())
    if measure == "regret":
        return int(held.max(initial=0))
    a, b, d = (int(held[group].sum()) for group in instance.roster.groups)
    return abs(a - b) + abs(b - d) + abs(d - a)


@dataclass(frozen=True)
class Bound:
    """A value that a cost must reach: from above if `step` is -1, and from below if it is 1."""

    measure: Measure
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

    def leaves_singles(self, problem: Solvable) -> bool:
        """Whether a solution may leave someone without a family."""
        has_spares = isinstance(problem, Instance) and problem.roster.spare > 0
        return has_spares or self.least != full_size(problem)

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


Features: TypeAlias = frozenset[str]

PREFERENCES = frozenset({"3gsm", "3psa", "cyclic"})
STABILITIES = frozenset({"weak", "strong", "super"})
SIZES = frozenset({"submarriages", "single blockers"})
BLOCKED = frozenset({"blocking triples", "no stability"})
ROOMMATES = frozenset({"spare players", "valuations"})
RESTRICTIONS = frozenset({"force", "forbid", "egalitarian", "regret", "sex-equal"})


def features_of(problem: Solvable, goal: Goal) -> Features:
    """The kind of problem, the notion of stability, and each way in which the goal is unusual.

    >>> from tristable_model.constructions.class_table import class_table
    >>> sorted(features_of(class_table(2), Goal(1, 1)))
    ['3gsm', 'submarriages', 'weak']
    """
    n = full_size(problem)
    # Every field counts, so that a new one is refused until an entry supports it.
    asked = dict(vars(goal))
    least, most, notion, bound = map(asked.pop, ("least", "most", "notion", "bound"))
    max_blocking = asked.pop("max_blocking")
    asked |= {
        problem.kind if isinstance(problem, Instance) else "3dm": True,
        notion.stability: True,
        "submarriages": not least == most == n,
        "single blockers": notion.blockers == "anyone" and goal.leaves_singles(problem),
        "excluded solutions": asked.pop("excluded"),
    }
    if isinstance(problem, Instance):
        asked |= {"valuations": problem.is_valued, "spare players": problem.roster.spare}
        all_may_block = max_blocking >= problem.roster.triple_count
        asked["no stability" if all_may_block else "blocking triples"] = max_blocking
    if bound:
        asked["own cost" if isinstance(bound.measure, Function) else bound.measure] = True
    return frozenset(name for name, value in asked.items() if value)
