"""Sources of cases that let a claim speak about every profile of small sizes."""

from collections.abc import Callable, Iterator
from contextlib import closing
from fractions import Fraction
from math import ceil

from tristable_model.instance import Instance
from tristable_model.roster import Kind
from tristable_properties.search.exhausting import exhaust
from tristable_properties.search.quantities import MEASURES
from tristable_properties.search.space import Space
from tristable_properties.sources import Every, every

_CONFLICTS = 10_000


def every_profile_below(
    quantity: str, bound: Callable[[int], Fraction], kind: Kind, up_to: tuple[int, int, int]
) -> Every[Instance]:
    """A solver goes through all strict profiles of each size, and yields one below the bound.

    So this yields nothing exactly when the bound holds for them all.
    """
    measure = MEASURES[quantity]

    def violations(most: int) -> Iterator[Instance]:
        for n in range(1, most + 1):
            least = bound(n) if quantity == "amsm-ratio" else Fraction(ceil(bound(n)))
            with closing(exhaust(measure.name, Space(kind, n), least, True, _CONFLICTS)) as attempt:
                outcome = next(filter(None, attempt))
            if isinstance(outcome, Instance):
                yield outcome

    return every(violations, f"{measure.title} of every profile with n ≤ {{}}, by SAT", up_to=up_to)
