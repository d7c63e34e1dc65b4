"""The algorithms for cyclic lists, in memory proportional to n².

Here a marriage is mostly held as `seats`, three rows with a family in each column, and players
are numbered within their group.
"""

from typing import TypeGuard

import numpy as np

from tristable_model.arrays import Ints, as_triples
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance

_LARGEST_AS_TRIPLES = 20  # 8,000 triples, which cost little; a round figure


def is_large_cyclic(instance: Instance) -> TypeGuard[CyclicInstance]:
    """Whether these algorithms should take the place of those on triples."""
    return isinstance(instance, CyclicInstance) and instance.n > _LARGEST_AS_TRIPLES


def as_families(seats: Ints, n: int) -> Ints:
    return as_triples(seats.T + n * np.arange(3))
