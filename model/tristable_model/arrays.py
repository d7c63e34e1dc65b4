"""The array types that the packages pass around, and the few operations that NumPy lacks."""

from collections.abc import Callable
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = NDArray[np.floating[Any]]

_ONE_THREAD = 2**18  # multiplications, up to which OpenBLAS starts no other
_WORTH_THREADS = 2**28  # multiplications; a round figure
_LONG_ROW = 1600  # bytes, from which a loop over the rows beats NumPy's `accumulate`


def as_triples(rows: ArrayLike) -> Ints:
    """Rows of three indices, with the right shape even when there are none."""
    return np.asarray(rows, dtype=np.int32).reshape(-1, 3)


def by_player(players: Ints, ranks: Ints | int) -> Ints:
    """Keys that sort by the player, and then by a rank or any other number of 32 bits."""
    keys: Ints = players * np.int64(2**32) + ranks
    return keys


def freeze(*arrays: np.ndarray) -> None:
    for array in arrays:
        array.flags.writeable = False


def accumulate(operation: np.ufunc, table: np.ndarray, out: np.ndarray) -> None:
    """Do what `operation.accumulate` does down the rows, but quickly also if they are long."""
    if table[:1].nbytes < _LONG_ROW:
        operation.accumulate(table, out=out)
        return
    out[0] = table[0]
    for row in range(1, len(table)):
        operation(out[row - 1], table[row], out=out[row])


def product(left: Floats, right: Floats) -> Floats:
    """Compute `left @ right`. A product of middling size is done in tiles, to keep to one thread.

    Threads gain little there, and where the cores are busy they make it twenty times slower.
    """
    (rows, depth), columns = left.shape, right.shape[1]
    if not _ONE_THREAD < rows * depth * columns < _WORTH_THREADS:
        return left @ right
    side = max(isqrt(_ONE_THREAD // depth) // 8 * 8, 8)

    def strips(matrix: Floats) -> Floats:
        padded = np.zeros((len(matrix) + -len(matrix) % side, depth), matrix.dtype)
        padded[: len(matrix)] = matrix
        return padded.reshape(-1, side, depth)

    tiles = strips(left)[:, None] @ strips(right.T).swapaxes(1, 2).copy()
    return tiles.swapaxes(1, 2).reshape(len(tiles) * side, -1)[:rows, :columns]


def count_triangles(edges: Mask) -> int:
    """How many (i, j, k) have `edges[0, i, j]`, `edges[1, j, k]` and `edges[2, k, i]`."""
    # Floats multiply far faster than integers, and each of these sums is exact.
    paths = product(edges[0].astype(np.float32), edges[1].astype(np.float32))
    return int(paths.sum(where=edges[2].T, dtype=np.float64))


def solve_assignment(
    costs: Floats, between_rows: Callable[[], None] = lambda: None
) -> tuple[Ints, Floats]:
    """A different column for each row, at the least total cost, and the columns' dual prices.

    This is the Hungarian method, by shortest augmenting paths. SciPy has it, but is a large
    dependency for one function. A frozen formula holds the prices, so they must not change.

    >>> solve_assignment(np.array([[1.0, 2.0], [1.0, 5.0]]))[0].tolist()
    [1, 0]
    """
    n = len(costs)
    price, row_of, column_of = np.zeros(n), np.full(n, -1), np.full(n, -1)
    for start in range(n):
        between_rows()
        distance, via, settled = costs[start] - price, np.full(n, start), np.zeros(n, dtype=bool)
        column = distance.argmin()
        while (row := row_of[column]) >= 0:
            settled[column] = True
            onward = costs[row] - price
            onward += distance[column] - onward[column]
            nearer = ~settled & (onward < distance)
            distance[nearer], via[nearer] = onward[nearer], row
            column = np.where(settled, np.inf, distance).argmin()
        price[settled] += distance[settled] - distance[column]
        while column >= 0:
            row = row_of[column] = via[column]
            column_of[row], column = column, column_of[row]
    return column_of, price
