"""Names for the array types that the packages pass around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.floating[Any]]


def as_triples(rows: ArrayLike) -> Ints:
    """Rows of three indices, with the right shape even when there are none."""
    return np.asarray(rows, dtype=np.int32).reshape(-1, 3)
