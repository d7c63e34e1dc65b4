"""Solving and approximating, against hand-written models."""

import math
import statistics
from functools import partial

import baselines
from measuring import CAP, FEW_SEEDS, ONE_SEED, SEEDS, Work
from tables import (
    COMPARISON,
    CP_SAT,
    compare,
    embedding,
    family,
    ladder,
    measured,
    ours,
    row,
    shown,
    table,
)

from tristable import Instance, approx, break_ties
from tristable_encodings.frozen.plain import encode
from tristable_model.questions import Goal


def uniform() -> None:
    table(*COMPARISON)
    textbook = "textbook Z3", baselines.textbook_z3
    compare("uniform, n = 10, Z3", family("uniform", 10), textbook, 10, FEW_SEEDS, engine="z3")
    compare("uniform, n = 14", family("uniform", 14), CP_SAT, 10, FEW_SEEDS)
    compare("uniform, n = 18", family("uniform", 18), ladder("kissat"), 5, FEW_SEEDS)


def reach() -> None:
    table("Family", "n", "Decided", "tristable")
    others = [(name, 24) for name in ("opposed", "zero-sum", "master-list", "consistent")]
    for name, n in [*(("uniform", n) for n in (24, 30, 40, 50)), *others]:
        run = measured(family(name, n), ours, 2 * CAP)
        row(name, n, f"{len(run.results)} of {len(SEEDS)}", shown(run))


def none() -> None:
    table(*COMPARISON)
    compare("unsolvable part, n = 18", family("unsolvable", 18), ladder("cadical"))
    strict = "paper's embedding, m = 3, strict"
    compare(strict, lambda seed: break_ties(embedding(3, seed), seed=seed), ladder("kissat"))


def variants() -> None:
    table(*COMPARISON)
    for title, maximize, cap in (("MSS", "size", 5), ("MSM", "stability", 10)):
        rival = "CP-SAT", partial(baselines.cp_sat, maximize=maximize)
        make = family("unsolvable", 12)
        compare(f"{title}, unsolvable, n = 12", make, rival, cap, FEW_SEEDS, maximize=maximize)
    for n in (6, 8, 10):
        compare(f"3PSA, {3 * n} players", family("uniform", n, "3psa"), CP_SAT, 5, FEW_SEEDS)
    on_pairs = "CP-SAT", baselines.cp_sat_cyclic
    for n in (20, 30, 40):
        compare(f"cyclic, n = {n}", family("cyclic", n), on_pairs, 8, FEW_SEEDS)


def ties() -> None:
    table(*COMPARISON)
    for n in (18, 20):
        compare(f"class table, n = {n}", family("class-table", n), ladder("kissat"), 5, FEW_SEEDS)
    for m in (5, 9, 10):
        compare(
            f"paper's embedding, m = {m}", partial(embedding, m), ladder("kissat"), 5, FEW_SEEDS
        )


def _growth(title: str, sizes: tuple[int, ...], work: Work, cap: float, seeds: range) -> None:
    table(title, "Time, memory", "Exponent of n")
    previous = None
    for n in sizes:
        run = measured(family("uniform", n), work, cap, seeds=seeds)
        exponent = previous and math.log(run.seconds / previous[1], n / previous[0])
        row(f"n = {n}", shown(run), f"{exponent:.1f}" if exponent else "")
        previous = n, run.seconds


def building() -> None:
    def build(instance: Instance) -> int:
        return encode(instance, Goal(instance.n, instance.n)).formula.clause_count

    _growth("Building the formula", (18, 36, 72), build, CAP, FEW_SEEDS)


def amsm() -> None:
    def greedy(instance: Instance) -> int:
        return approx(instance, method="greedy").blocking

    _growth("AMSM", (50, 100, 200), greedy, 4 * CAP, ONE_SEED)


def heuristics() -> None:
    table("Blocking triples, n = 40", "AMSM and pair swaps", "`approx --method best`")
    for name in ("uniform", "opposed", "zero-sum"):
        works = baselines.amsm_with_swaps, lambda instance: approx(instance).blocking
        runs = [measured(family(name, 40), work, CAP, seeds=FEW_SEEDS) for work in works]
        counts = [statistics.median(int(str(r)) for r in run.results.values()) for run in runs]
        row(
            name,
            *(f"{count} in {run.seconds:.2g} s" for count, run in zip(counts, runs, strict=True)),
        )


SECTIONS = uniform, reach, none, variants, ties, building, amsm, heuristics
