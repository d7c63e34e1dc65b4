"""tristable and the baselines side by side, on the same seeded instances, as Markdown.

Run all sections with `make bench`, or some with `make bench SECTIONS="uniform ties"`.
"""

import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import baselines
import numpy as np
from measuring import SEEDS, Make, Measured, Work, measure

from tristable import Instance, ThreeDM, approx, break_ties, generate, reduce, solve
from tristable_encodings.plain.encoding import encode
from tristable_model.questions import Goal

CAP = 30.0
"""Seconds after which a run is stopped."""


def family(name: str, n: int, kind: Any = "3gsm") -> Make:
    return lambda seed: generate(name, n, kind=kind, seed=seed)


def embedding(m: int, seed: int) -> Instance:
    """The paper's embedding of a random 3DM-3 instance that just lacks a perfect matching."""
    rng = np.random.default_rng(seed)
    while True:
        firsts = np.repeat(np.arange(m), rng.integers(1, 4, m)).tolist()
        problem = ThreeDM(m, tuple((i, *rng.integers(0, m, 2).tolist()) for i in firsts))
        if problem.max_degree() <= 3 and problem.optimum() == m - 1:
            instance = reduce(problem, to="3gsm", via="paper").result
            assert isinstance(instance, Instance)
            return instance


def ours(instance: Instance, **options: Any) -> str:
    answer = solve(instance, **options)
    value = {"size": answer.size, "stability": answer.blocking}.get(options.get("maximize", ""))
    return answer.status if value is None else f"{answer.status} {value}"


def measured(make: Make, work: Work, cap: float = CAP, warm_on: Make | None = None) -> Measured:
    """The warm-up loads the libraries and starts a solver process."""
    return measure(make, work, lambda: work((warm_on or family("unsolvable", 2))(0)), cap)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def shown(run: Measured) -> str:
    return f"{'over ' * run.stopped}{run.seconds:.3g} s, {run.megabytes:.0f} MB"


def compare(
    title: str, make: Make, rival: tuple[str, Work], cap: float = CAP, **options: Any
) -> None:
    small = family("cyclic", 3) if make(0).kind == "cyclic" else None
    theirs, mine = measured(make, rival[1], cap, small), measured(make, partial(ours, **options))
    for seed in theirs.results.keys() & mine.results.keys():
        assert theirs.results[seed] == mine.results[seed], f"{title}: the answers differ"
    ratio = f"{'over ' * theirs.stopped}{theirs.seconds / mine.seconds:.3g}"
    answers = ", ".join(sorted(set(map(str, mine.results.values()))))
    row(
        title, answers, rival[0], shown(theirs), shown(mine), "undecided" if mine.stopped else ratio
    )


def ladder(engine: str) -> tuple[str, Work]:
    return f"plain ladder, {engine}", partial(baselines.plain_ladder, engine=engine)


CP_SAT = "CP-SAT", baselines.cp_sat
COMPARISON = "Work", "Answers", "Baseline", "Its time, memory", "tristable", "Speed-up"


def uniform() -> None:
    table(*COMPARISON)
    textbook = "textbook Z3", baselines.textbook_z3
    compare("uniform, n = 10, Z3", family("uniform", 10), textbook, engine="z3")
    compare("uniform, n = 14", family("uniform", 14), CP_SAT)
    compare("uniform, n = 18", family("uniform", 18), ladder("kissat"))


def reach() -> None:
    table("Family", "n", "Decided", "tristable")
    others = [(name, 24) for name in ("opposed", "zero-sum", "master-list", "consistent")]
    for name, n in [("uniform", 24), ("uniform", 30), ("uniform", 40), *others]:
        run = measured(family(name, n), ours, 2 * CAP)
        row(name, n, f"{len(run.results)} of {len(SEEDS)}", shown(run))


def none() -> None:
    table(*COMPARISON)
    compare("unsolvable part, n = 18", family("unsolvable", 18), ladder("cadical"))
    strict = "paper's embedding, m = 3, strict"
    compare(strict, lambda seed: break_ties(embedding(3, seed), seed=seed), ladder("kissat"))


def variants() -> None:
    table(*COMPARISON)
    for title, maximize in (("MSS", "size"), ("MSM", "stability")):
        rival = "CP-SAT", partial(baselines.cp_sat, maximize=maximize)
        compare(
            f"{title}, unsolvable, n = 12", family("unsolvable", 12), rival, 10, maximize=maximize
        )
    for n in (6, 8, 10):
        compare(f"3PSA, {3 * n} players", family("uniform", n, "3psa"), CP_SAT, 10)
    for n in (20, 30, 40):
        compare(f"cyclic, n = {n}", family("cyclic", n), ("CP-SAT", baselines.cp_sat_cyclic), 15)


def ties() -> None:
    table(*COMPARISON)
    for n in (18, 20):
        compare(f"class table, n = {n}", family("class-table", n), ladder("kissat"), 5)
    for m in (5, 9, 10):
        compare(f"paper's embedding, m = {m}", partial(embedding, m), ladder("kissat"), 5)


def _growth(title: str, sizes: tuple[int, ...], work: Work, cap: float) -> None:
    table(title, "Time, memory", "Exponent of n")
    previous = None
    for n in sizes:
        run = measured(family("uniform", n), work, cap)
        exponent = previous and math.log(run.seconds / previous[1], n / previous[0])
        row(f"n = {n}", shown(run), f"{exponent:.1f}" if exponent else "")
        previous = n, run.seconds


def building() -> None:
    _growth("Building the formula", (18, 36, 72), lambda i: bool(encode(i, Goal(i.n, i.n))), CAP)


def amsm() -> None:
    _growth("AMSM", (50, 100, 200), lambda i: approx(i, method="greedy").blocking, 10 * CAP)


def heuristics() -> None:
    table("Blocking triples, n = 40", "AMSM and pair swaps", "`approx --method best`")
    for name in ("uniform", "opposed", "zero-sum"):
        works = baselines.amsm_with_swaps, lambda instance: approx(instance).blocking
        runs = [measured(family(name, 40), work, 4 * CAP) for work in works]
        counts = [statistics.median(int(str(r)) for r in run.results.values()) for run in runs]
        row(
            name,
            *(f"{count} in {run.seconds:.2g} s" for count, run in zip(counts, runs, strict=True)),
        )


def startup() -> None:
    def seconds(folder: str, *arguments: str) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, check=True)
        return time.perf_counter() - start

    table("Command", "Time", "Against importing NumPy")
    with tempfile.TemporaryDirectory() as folder:
        tool = partial(seconds, folder, "-m", "tristable")
        tool("generate", "uniform", "--n", "4", "-o", "small.txt")
        tool("solve", "small.txt", "--witness", "witness.json")
        floor = statistics.median(seconds(str(Path.cwd()), "-c", "import numpy") for _ in SEEDS)
        for command in (
            "--help",
            "solve small.txt",
            "blocking small.txt witness.json",
            "replay witness.json",
        ):
            took = statistics.median(tool(*command.split()) for _ in SEEDS)
            row(f"`{command}`", f"{took:.2f} s", f"{took / floor:.1f}")


SECTIONS: dict[str, Callable[[], None]] = {
    section.__name__: section
    for section in (uniform, reach, none, variants, ties, building, amsm, heuristics, startup)
}

if __name__ == "__main__":
    if strangers := set(sys.argv[1:]) - SECTIONS.keys():
        sys.exit(f"unknown section {min(strangers)!r}; choose from {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
