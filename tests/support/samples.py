"""Small seeded instances of every shape, solvable and not."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

from tristable_model.generators import coarsen, generate, truncate
from tristable_model.sources import ThreeDM

NOTIONS = [
    {"stability": stability, "blockers": blockers}
    for stability, blockers in product(["weak", "strong", "super"], ["married", "anyone"])
]
ROOT = Path(__file__).parents[2]
TESTS = ROOT / "tests"
SHARED = ROOT.parent / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is not here")

APPENDIX_B = """\
women: a1 a2
men: b1 b2
dogs: d1 d2
a1: b1 d1 > b2 d2 > ...
a2: b2 d1 > ...
b1: a1 d1 > ...
b2: a1 d2 > a2 d1 > ...
d1: a2 b2 > a1 b1 > ...
d2: a1 b2 > ...
"""


def small_instance(seed):
    rng = np.random.default_rng(seed)
    kind = ["3gsm", "3psa", "cyclic"][seed % 3]
    n = seed // 3 if seed < 6 else int(rng.choice([2, 2, 3] if kind == "3psa" else [2, 3, 3]))
    families = ["uniform", "opposed", "zero-sum", "master-list"] + 2 * ["unsolvable"] * (n > 1)
    family = "uniform" if kind == "cyclic" else str(rng.choice(families))
    instance = generate(family, n, kind=kind, seed=seed)
    if rng.random() < 0.6:
        instance = coarsen(instance, rng.random() * 0.7, rng)
    if rng.random() < 0.7:
        unlisted = str(rng.choice(["last", "unacceptable"]))
        longest = instance.last + 1 if rng.random() < 0.5 else np.full(3 * n, 3)
        lengths = rng.integers(0, longest)
        if unlisted == "unacceptable":
            lengths = instance.last - lengths // 2
        instance = truncate(instance, lengths, unlisted)
    return instance


def small_three_dm(seed):
    rng = np.random.default_rng(seed)
    m = seed % 6
    return ThreeDM(m, tuple(map(tuple, rng.integers(0, max(m, 1), (rng.integers(3 * m + 1), 3)))))
