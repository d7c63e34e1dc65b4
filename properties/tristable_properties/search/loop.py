"""The rounds of a search for the extreme of a named quantity."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, islice
from typing import NoReturn

from tristable_encodings.settings import current
from tristable_model.constructions.stacking import stack_profiles
from tristable_model.errors import InputError, Undecided, reason_for
from tristable_model.instance import Instance, require_instance
from tristable_model.questions import Status
from tristable_model.space import Space
from tristable_properties.search.bounds import BoundProver
from tristable_properties.search.population import ExampleFinder
from tristable_properties.search.state import SearchState

INTERRUPTED, OUT_OF_ROUNDS = "it was interrupted", "the rounds ran out"

# Round figures, small enough that the first round is over at once. They define `rounds`.
_FIRST_STEPS, _FIRST_CONFLICTS = 64, 2_000
_LAST_DOUBLING = 16
_EAGER_ROUNDS = 6
"""After these, the steps double every other round only: a long search is mostly a long proof."""


@dataclass(frozen=True)
class Extreme:
    """What `search` found. Compare its `status`: it is neither true nor false."""

    status: Status
    lower: Fraction | None
    """With `upper`, bounds on the extreme value. For `unsolvable`, 1 is yes and 0 is no.

    A search on a function gives only the bound that its profile reaches."""
    upper: Fraction | None
    instance: Instance | None
    """The most extreme profile that was found."""
    reason: str | None = None
    """Why the status is `unknown`."""
    argument: str | None = None
    """What the bound takes on trust, where it comes from an argument and not from a solver."""
    was_interrupted: bool = False

    def __bool__(self) -> NoReturn:
        raise TypeError("a search is neither true nor false; compare its status")


def stack_start(space: Space, parts: Sequence[Instance]) -> Instance | None:
    """Checks the profile to start from. Several smaller ones are stacked into one."""
    if not parts:
        return None
    for part in parts:
        require_instance(part)
    if len(parts) > 1 and space.kind == "cyclic":
        raise InputError("cyclic profiles cannot be stacked; give one to start from")
    if (total := sum(part.n for part in parts)) != space.n:
        raise InputError(f"the start has n = {total}, and the search n = {space.n}")
    for part in parts:
        if part not in (own := replace(space, n=part.n)):
            raise InputError(f"the start is no strict, complete {own}")
    return stack_profiles(parts) if len(parts) > 1 else parts[0]


def find_extreme(
    state: SearchState,
    start: Sequence[Instance] = (),
    rounds: int | None = None,
    *,
    renamed: bool = True,
    certify: bool = False,
) -> Extreme:
    """Improves the example and the bound in turns. A timeout or Ctrl-C leaves the best so far.

    Each round has twice the work of the one before. Work is counted in steps and conflicts, not in
    seconds, so that a seed and a number of rounds fix the result. `renamed` breaks symmetry. With
    `certify`, a bound counts only once it has its proof.
    """
    try:
        if (known := stack_start(state.space, start)) is not None:
            state.offer(known)
        finder = ExampleFinder(state)
        with closing(BoundProver(state, renamed, certify)) as prover:
            for number in islice(count(), rounds):
                current().deadline.check()
                doublings = min(number, _LAST_DOUBLING)
                finder.improve(_FIRST_STEPS << min(doublings, (doublings + _EAGER_ROUNDS) // 2))
                prover.improve(_FIRST_CONFLICTS << doublings)
                if state.is_settled:
                    break
    except (Undecided, MemoryError) as error:
        return extreme_of(state, reason_for(error))
    except KeyboardInterrupt:
        return replace(extreme_of(state, INTERRUPTED), was_interrupted=True)
    return extreme_of(state, OUT_OF_ROUNDS)


def extreme_of(state: SearchState, why_stopped: str) -> Extreme:
    argument = None if state.refutations else state.measure.argument_for(state.bound)
    extreme = Extreme("optimal", *state.interval, state.shown, argument=argument or None)
    if not state.is_settled or state.example is None:
        return replace(extreme, status="unknown", reason=why_stopped)
    if state.measure.name == "unsolvable":
        return replace(extreme, status="found" if state.reached else "none")
    return extreme
