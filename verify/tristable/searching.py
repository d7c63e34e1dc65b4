"""`search`, for scripts and notebooks."""

from collections.abc import Callable, Sequence
from typing import Any

from tristable_encodings.engines.interface import EngineName
from tristable_encodings.frozen.profiles import Quantity
from tristable_encodings.settings import StrictOracle, using
from tristable_model.errors import InputError, Undecided, require_count
from tristable_model.instance import Instance
from tristable_model.roster import Kind
from tristable_model.space import Space
from tristable_model.user_code import observe
from tristable_properties.running.worst_case import WorstCase
from tristable_properties.search.loop import Extreme, find_extreme
from tristable_properties.search.state import SearchState


def search(
    quantity: Quantity | Callable[[Instance], object],
    n: int,
    *,
    kind: Kind = "3gsm",
    consistent: bool = False,
    largest: bool = False,
    start: Instance | Sequence[Instance] | None = None,
    rounds: int | None = None,
    engine: EngineName | None = None,
    seed: int | None = None,
    timeout: float | None = None,
) -> Extreme:
    """Looks for the extreme of a quantity over all strict, complete profiles of size n.

    A function of the instance, which returns an int or a Fraction, is made as small as local search
    can make it, or with `largest` as large. That finds examples and proves nothing, so the status
    is `unknown` and only one bound is given. Ctrl-C ends it with the best profile so far.

    A named quantity also gets a bound from a solver: the smallest MSS (`mss`), the largest
    unavoidable ins (`instability`), the smallest max |S| (`stable-set`), or the greedy algorithm's
    worst ratio (`amsm-ratio`). `unsolvable` asks for a profile with no stable marriage.

    `start` is a profile to begin with, or several smaller ones to stack. `rounds` fixes the amount
    of work. Within a claim, a search that ends `unknown` leaves the case undecided.

    >>> search("unsolvable", 3, kind="cyclic").status, search("amsm-ratio", 2).lower
    ('none', Fraction(3, 4))
    >>> search(lambda instance: instance.rank("a1", ("b1", "d1")), 2, largest=True, rounds=1).lower
    Fraction(3, 1)
    """
    if rounds is not None:
        rounds = require_count("rounds", rounds)
    if rounds == 0:
        raise InputError("rounds must be 1 or more")
    parts: Any = [] if start is None else start
    if not isinstance(parts, list | tuple):
        parts = [parts]
    with using(engine, seed, timeout) as settings:
        settings.require_solvers()
        space = Space(kind, n, bool(consistent))
        if callable(quantity):
            extreme = WorstCase(quantity, space, largest).run(parts, rounds)
        elif largest:
            raise InputError("largest is for a function; a named quantity has its own direction")
        else:
            extreme = find_extreme(SearchState(quantity, space), parts, rounds)
        is_in_a_claim = isinstance(settings.oracle, StrictOracle)
        if extreme.was_interrupted and (is_in_a_claim or not callable(quantity)):
            raise KeyboardInterrupt
        if extreme.reason:
            settings.undecided(Undecided(extreme.reason))
    return observe(extreme)
