"""Where a claim's cases come from: a Hypothesis strategy samples, and `every` exhausts."""

from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeAlias, TypeVar, get_args

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from tristable_encodings.logic.conditions import Condition
from tristable_encodings.logic.profile import Profile
from tristable_model.algorithms.neighbours import Moves
from tristable_model.errors import InputError, excerpt, plain
from tristable_model.instance import Instance

T = TypeVar("T")
Effort: TypeAlias = Literal["quick", "normal", "deep"]
EFFORTS: tuple[Effort, ...] = get_args(Effort)


@dataclass(frozen=True)
class Every(Generic[T]):
    cases: Callable[[int], Iterable[T]]
    description: str
    limits: tuple[int, int, int]
    listed: tuple[T, ...] | None = None

    def at(self, effort: Effort) -> Iterable[T]:
        return self.cases(self.limits[EFFORTS.index(effort)])

    def scope(self, effort: Effort) -> str:
        return self.description.replace("{}", str(self.limits[EFFORTS.index(effort)]))

    def admits(self, case: object) -> bool | None:
        return None if self.listed is None else case in self.listed


def every(
    cases: Iterable[T] | Callable[[int], Iterable[T]],
    scope: str = "every listed case",
    *,
    up_to: int | tuple[int, int, int] | None = None,
) -> Every[T]:
    """All of these cases. A claim that has no other source and survives them is `proved`.

    `cases` may be a function of a limit. `up_to` is then that limit, or one each for quick, normal
    and deep effort, and it takes the place of `{}` in `scope`.
    """
    if not callable(cases):
        if not isinstance(cases, Iterable):
            raise InputError(f"every takes cases, or a function of a limit, not {excerpt(cases)}")
        listed = tuple(cases)
        return Every(lambda _: listed, scope, (0, 0, 0), listed)
    if up_to is None:
        raise InputError("every(function) needs up_to, the limit to call the function with")
    limits = plain(up_to)
    return Every(cases, scope, (limits,) * 3 if isinstance(limits, int) else limits)


class Domain(SearchStrategy[T]):
    """A strategy that can say what it draws from, and whether a given case belongs to that.

    Shrinking by structure and trying old witnesses both need this, or they could leave the domain.
    So does local search, which also needs `moves`. `admits` returns None if it cannot tell.
    """

    def __init__(
        self,
        draws: SearchStrategy[T],
        description: str,
        admits: Callable[[Any], bool | None],
        moves: Moves | None = None,
    ) -> None:
        super().__init__()
        self._draws, self.description, self.admits = draws, description, admits
        self.moves = moves

    def do_draw(self, data: Any) -> T:
        drawn: T = data.draw(self._draws)
        return drawn

    def filter(self, condition: Callable[[T], Any]) -> "Domain[T]":  # type: ignore[override]
        condition = test_of_one(condition)

        def contains(case: Any) -> bool | None:
            is_inside = self.admits(case)
            return is_inside if is_inside is not False and condition(case) else False

        title = f"{self.description}, filtered"
        return Domain(self._draws.filter(condition), title, contains, self.moves)

    def __repr__(self) -> str:
        return f"<{self.description}>"


Source: TypeAlias = Every[Any] | SearchStrategy[Any]


def test_of_one(test: Callable[[T], object]) -> Callable[[T], object]:
    """Wraps a test of one case, to refuse a function that was written for an unknown profile."""
    slip = InputError(
        f"{getattr(test, '__name__', 'the test')} gets one case, and must say True or False. "
        "Conditions on an unknown profile p belong in profiles(where=...) or @conjecture(where=...)"
    )

    def checked(case: T) -> object:
        try:
            said = test(case)
        except AttributeError as error:
            if isinstance(error.obj, Instance) and hasattr(Profile, error.name or ""):
                raise slip from None
            raise
        if isinstance(said, Generator | Condition):  # either would pass for true
            raise slip
        return said

    return checked


def size_range(name: str, size: int | tuple[int, int], least: int = 0) -> range:
    """The sizes that an argument such as `n=3` or `n=(2, 5)` stands for."""
    given = plain(size)
    ends: Any = tuple(map(plain, given)) if isinstance(given, tuple | list) else (given, given)
    is_pair = len(ends) == 2 and all(type(end) is int for end in ends)
    if not is_pair or not least <= ends[0] <= ends[1]:
        raise InputError(
            f"{name} must be a size from {least} up, or a pair (least, most): {size!r}"
        )
    return range(ends[0], ends[1] + 1)


def spelt_range(name: str, sizes: range) -> str:
    return f"{name} = {sizes[0]}" + (f" to {sizes[-1]}" if len(sizes) > 1 else "")


# Bytes are drawn evenly, where integers would cluster on 0 and repeat their cases.
SEEDS = st.binary(min_size=4, max_size=4).map(int.from_bytes)
