"""Deciding conjectures, against hand-written python-sat models."""

import json
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import product
from pathlib import Path
from random import Random

from hand_written import COUNTEREXAMPLES, Model
from measuring import FEW_SEEDS, ONE_SEED, measure
from tables import row, shown, speed_up, table

from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_encodings.solving.profiles import simpler_counterexamples
from tristable_model.space import Space
from tristable_properties.running.catalogue import built_in

_CAP = 5
_SAMPLED_CUBES = 40


def _verdict(spaces: list[Space], is_false: Callable[[Space], bool]) -> str:
    return next((f"false at n = {each.n}" for each in spaces if is_false(each)), "true")


def _compare(name: str) -> None:
    conjecture = built_in()[name]

    def ours(spaces: list[Space]) -> str:
        return _verdict(
            spaces, lambda s: next(simpler_counterexamples(formula(s)), None) is not None
        )

    def theirs(spaces: list[Space]) -> str:
        return _verdict(spaces, lambda s: COUNTEREXAMPLES[name](s.n).has_a_profile())

    formula, spaces = conjecture.counterexamples, conjecture.spaces
    baseline, mine = (
        measure(lambda _: spaces, work, lambda work=work: work(spaces[:1]), _CAP, FEW_SEEDS)
        for work in (theirs, ours)
    )
    [verdict] = {*baseline.results.values(), *mine.results.values()}
    row(f"`{name}`", verdict, shown(baseline), shown(mine), speed_up(baseline, mine))


def literature() -> None:
    table("Statement", "Verdict", "Hand-written", "tristable", "Speed-up")
    for name in COUNTEREXAMPLES:
        _compare(name)

    def build(n: int) -> int:
        return ProfileFormula(
            Space("cyclic", n), None, lambda p: p.has_stable_marriage()
        ).lists.last_atom

    table("Building the formula", "Time, memory")
    row("cyclic, n = 5", shown(measure(lambda _: 5, build, lambda: build(2), 60, ONE_SEED)))


def _plain_cubes() -> tuple[float, float]:
    """Estimates the core seconds for all 625 cubes from a sample, with the standard error."""
    model, seconds = Model(5, True).unsolvable().renamed_and_without_a_top_triple(), []
    cubes = list(product(range(5), repeat=4))
    for cube in Random(0).sample(cubes, _SAMPLED_CUBES):
        choices = zip([(0, 1), (1, 1), (2, 1), (0, 2)], cube, strict=True)
        start = time.process_time()
        assert not model.has_a_profile(tuple(x for each in choices for x in model.first(*each)))
        seconds.append((time.process_time() - start) * len(cubes))
    return statistics.fmean(seconds), statistics.stdev(seconds) / len(seconds) ** 0.5


def cubes() -> None:
    folder = Path(sys.prefix, "cyclic-five")
    shutil.rmtree(folder, ignore_errors=True)
    command = ["campaign", "rebuild/cyclic.py", "cyclic-five", "--out", str(folder)]
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "tristable", *command], capture_output=True, check=True)
    wall = time.perf_counter() - start
    _, *log = map(json.loads, (folder / "logs" / "cyclic-five.jsonl").read_text().splitlines())
    solving, checking = (sum(each["seconds"][part] for each in log) / 60 for part in (0, 1))
    plain, error = (each / 60 for each in _plain_cubes())
    table("Cyclic n = 5", "Cubes", "Solving, core minutes", "Checking", "On the clock")
    row("plain cubes, no proofs", 625, f"{plain:.1f} ± {error:.1f}", "", "")
    leaves = sum(not each["parts"] for each in log)
    row("`campaign`", leaves, f"{solving:.1f}", f"{checking:.1f}", f"{wall / 60:.1f} minutes")


SECTIONS = (literature,)
LONG_SECTIONS = (cubes,)
