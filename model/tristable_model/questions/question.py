"""The options of `solve`, and the goals that they stand for."""

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, get_args

from tristable_model.errors import InputError, excerpt, plain, require_choice, require_count
from tristable_model.fractional import support_of
from tristable_model.instance import Instance
from tristable_model.instance.valued import require_weak
from tristable_model.questions.goals import Cost, Function, Goal
from tristable_model.questions.objectives import OBJECTIVES, BestCost, Maximized, Objective
from tristable_model.questions.problems import (
    Answer,
    Solution,
    Solvable,
    distinct_families,
    full_size,
)
from tristable_model.stability import WEAK, Notion, Stability, notion_for

Size: TypeAlias = int | Literal["any"]
_NEAREST_COST = "minimize egalitarian, or read a table of choices with scores"
FUNCTION_OPTIONS = "where", "minimize", "maximize"
"""The options of `solve` that take a function."""


@dataclass(frozen=True)
class Question:
    """The options of `solve` that decide what its answer means."""

    size: Size | None = None
    maximize: Maximized | Literal["welfare"] | Function | None = None
    count: bool = False
    notion: Notion = WEAK
    minimize: Cost | Function | None = None
    fractional: bool = False
    force: Solution = ()
    """With `forbid`, in canonical order, as `about` gives them."""
    forbid: Solution = ()
    where: Function | None = None
    ignores_blocking: bool = False
    """Whether it was asked with `stability="none"`."""

    @classmethod
    def of(
        cls, stability: Any = "weak", blockers: Any = None, on: object = None, **options: Any
    ) -> "Question":
        """The question that these keywords of `solve` ask. The problem `on` says who blocks."""
        require_choice("stability", stability, (*get_args(Stability), "none"))
        notion = notion_for(None if options.get("fractional") else on, "weak", blockers)
        for option in FUNCTION_OPTIONS:
            if callable(options.get(option)):
                options[option] = Function.of(options[option])
        if stability == "none":
            return cls(ignores_blocking=True, **options)
        return cls(notion=Notion(stability, notion.blockers), **options)

    def __post_init__(self) -> None:
        for name in ("size", "maximize", "minimize"):
            object.__setattr__(self, name, plain(getattr(self, name)))
        if not isinstance(self.where, Function | None):
            raise InputError(f"where takes a function of p and m, not {excerpt(self.where)}")
        if self.size not in (None, "any"):
            object.__setattr__(self, "size", require_count("the size", self.size))
        if not isinstance(self.minimize, Function | None):
            require_choice("minimize", self.minimize, get_args(Cost))
        if not isinstance(self.maximize, Function | None):
            require_choice("maximize", self.maximize, (*get_args(Maximized), "welfare"))
        self._require_compatible_options()

    def _require_compatible_options(self) -> None:
        if self.maximize and self.minimize:
            raise InputError("maximize does not go with minimize; choose one")
        if self.maximize in get_args(Maximized) and (self.size is not None or self.count):
            raise InputError("maximize does not go with size, count or all; choose one")
        if self.fractional and (others := [name for name in self.options if name != "fractional"]):
            other = "count or all" if others[0] == "count" else others[0]
            raise InputError(f"fractional does not go with {other}: it is a question of its own")
        if self.ignores_blocking and self.maximize == "stability":
            raise InputError('maximize="stability" counts blocking triples, so needs a stability')

    @property
    def keywords(self) -> dict[str, object]:
        """Every keyword of `solve` that a question holds, with its value here."""
        keywords = vars(self) | vars(self.notion)
        del keywords["notion"]
        if keywords.pop("ignores_blocking"):
            keywords["stability"] = "none"
        return keywords

    @property
    def options(self) -> dict[str, object]:
        """The keywords that are not at their defaults, with the functions last."""
        defaults, functions = Question().keywords, self.functions
        given = {key: value for key, value in self.keywords.items() if value != defaults[key]}
        return {key: value for key, value in given.items() if key not in functions} | functions

    @property
    def functions(self) -> dict[str, Function]:
        """The user's functions, by their options."""
        given = {option: getattr(self, option) for option in FUNCTION_OPTIONS}
        return {option: each for option, each in given.items() if isinstance(each, Function)}

    def about(self, problem: Solvable, force: object = None, forbid: object = None) -> "Question":
        """The question with these families, as a caller gave them, if it has a meaning here."""
        self._require_meaning(problem)
        return replace(
            self,
            force=() if force is None else distinct_families(problem, "force", force),
            forbid=() if forbid is None else distinct_families(problem, "forbid", forbid),
        )

    def _require_meaning(self, problem: Solvable) -> None:
        if not isinstance(problem, Instance):
            asked = self.functions | {
                "stability": self.ignores_blocking,
                "minimize": self.minimize,
                "welfare": self.maximize == "welfare",
                "fractional": self.fractional,
            }
            if option := next(filter(asked.get, asked), None):
                raise InputError(f"{option} needs preferences, and a 3DM instance has none")
        elif problem.is_valued:
            self._require_meaning_with_valuations()
        elif self.maximize == "welfare":
            raise InputError(f"welfare needs valuations, and these are lists; {_NEAREST_COST}")
        elif self.minimize == "sex-equal" and not problem.roster.gendered:
            raise InputError("sex-equal compares three groups, and a 3PSA instance has only one")
        elif isinstance(self.minimize, str) and self.size not in (None, problem.n):
            raise InputError(
                f"minimize is for whole marriages, so the size must be n = {problem.n}, "
                f"not {excerpt(self.size)}"
            )

    def _require_meaning_with_valuations(self) -> None:
        require_weak(self.notion.stability)
        if self.fractional:
            raise InputError("fractional is not supported with valuations")
        if isinstance(self.minimize, str):
            cause = f"the {self.minimize} cost counts ranks, and is not supported with valuations"
            raise InputError(f"{cause}; maximize welfare")

    def _maximized(self, problem: Solvable) -> str | Function | None:
        """What is maximised. The plain question about a 3DM instance is its largest matching."""
        if isinstance(problem, Instance):
            return self.maximize
        if self.maximize == "stability" or self.notion != WEAK:
            raise InputError("a 3DM instance has no preferences, and so no notion of stability")
        return "size" if self.size is None and not self.count else None

    def objective(self, problem: Solvable) -> Objective | None:
        """What is to be made best, if anything."""
        measure = self._maximized(problem) or self.minimize
        if measure is None:
            return None
        kind = BestCost if isinstance(measure, Function) else OBJECTIVES[measure]
        return kind(problem, self.goal(problem), measure, step=-1 if self.minimize else 1)

    def goal(self, problem: Solvable) -> Goal:
        """What any answer must meet, before anything is optimised."""
        n, maximized = full_size(problem), self._maximized(problem)
        if self.size == "any" or maximized == "size" or self.fractional:
            least, most = 0, n
        else:
            least = most = n if self.size is None else self.size
        max_blocking = 0
        if isinstance(problem, Instance) and (self.ignores_blocking or maximized == "stability"):
            max_blocking = problem.roster.triple_count
        excluded = () if self.count else None
        return Goal(
            least, most, self.notion, max_blocking, excluded, self.force, self.forbid, self.where
        )

    def impossible(self, problem: Solvable, answer: Answer) -> tuple[Solvable, Goal] | None:
        """What nothing can meet if a decided answer is right, or None if it needs no such thing."""
        goal, objective = self.goal(problem), self.objective(problem)
        if self.count:
            others = replace(goal, excluded=answer.marriages or ())
            if objective is None or answer.families is None:
                return problem, others
            as_good = replace(objective, goal=others).reaching(objective.value(answer.families))
            return problem, as_good
        if answer.families is None:
            return problem, goal
        if isinstance(problem, Instance) and answer.weights is not None:
            size = len(answer.families)
            if size == min(problem.n, len(answer.weights)):
                return None
            return support_of(problem, answer.weights), replace(goal, least=size + 1)
        better = objective.beating(objective.value(answer.families)) if objective else None
        return None if better is None else (problem, better)


def require_flag(name: str, value: object) -> bool:
    if plain(value) not in (None, False, True):
        raise InputError(f"{name} must be True or False, not {excerpt(value)}")
    return bool(value)
