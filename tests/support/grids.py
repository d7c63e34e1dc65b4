"""Grids of seeds and sizes. `make test` runs a part of each, and with `GRIDS=full` all of it."""

import os

IS_FULL = os.environ.get("GRIDS") == "full"


def scaled(count):
    """So many random cases in the full grid, and a quarter of them otherwise."""
    return count if IS_FULL else -(-count // 4)


def seeds(count):
    return range(scaled(count))


def grid(always, full=()):
    """The values that are always tried, and after them those of the full grid alone."""
    return [*always, *full] if IS_FULL else list(always)
