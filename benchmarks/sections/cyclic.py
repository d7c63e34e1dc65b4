"""Cyclic lists, which are 3n² names. Each run starts from text, and its time includes reading."""

from pathlib import Path

from measuring import FEW_SEEDS, ONE_SEED, scripted
from tables import answers, row, shown, table

# Written without tristable, so that making the input adds little to the measured memory.
_TEXT = """
import numpy as np
n, popularity, rng = {n}, {popularity}, np.random.default_rng(seed)
groups = [np.array([f"{{letter}}{{i + 1}}" for i in range(n)], object) for letter in "abd"]
lines = [f"{{title}}: {{' '.join(g)}}" for title, g in zip(("women", "men", "dogs"), groups)]
for owners, ranked in zip(groups, groups[1:] + groups[:1]):
    shared = popularity * rng.random(n)
    lines += [f"{{p}}: {{' > '.join(ranked[np.argsort(rng.random(n) + shared)])}}" for p in owners]
text, families = "\\n".join(lines), list(zip(*groups))
"""
# One to four names, which close about 2n triples. Lists drawn at random close almost none.
_SHORT = """
import subprocess, sys
text = subprocess.check_output([sys.executable, {script!r}, "{n}"], text=True)
"""
_SHORT_LISTS = Path(__file__).parents[2] / "tests" / "cases" / "cyclic" / "short_lists.py"
_WORK = {
    "`solve`": "solve(loads(text)).status",
    "`blocking`": "blocking(loads(text), families).count",
    "`approx`": "approx(loads(text)).size",
}


def cyclic() -> None:
    table("Work", "Answers", "Time, memory")
    for work, n, popularity, seeds in (
        ("`solve`", 130, 0, FEW_SEEDS),
        ("`solve`", 130, 1, FEW_SEEDS),
        ("`solve`", 300, 0, FEW_SEEDS),
        ("`solve`", 1000, 0, FEW_SEEDS),
        ("`blocking`", 1000, 0, ONE_SEED),
        ("`approx`", 1000, 0, ONE_SEED),
    ):
        run = scripted(_TEXT.format(n=n, popularity=popularity), _WORK[work], seeds=seeds)
        title = f"{work}, n = {n:,}"
        if popularity:
            title += ", half of each taste shared"
        row(title, answers(run) if work == "`solve`" else "", shown(run))
    for n in (1000, 4000):
        run = scripted(
            _SHORT.format(script=str(_SHORT_LISTS), n=n), _WORK["`solve`"], seeds=ONE_SEED
        )
        row(f"`solve`, n = {n:,}, short lists around a planted marriage", answers(run), shown(run))


SECTIONS = (cyclic,)
