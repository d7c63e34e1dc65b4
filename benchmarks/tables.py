"""Measures tristable and a baseline on the same seeded instances, and prints rows of Markdown."""

import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import baselines
import numpy as np
from measuring import CAP, SEEDS, UNSEEN, Make, Measured, Work, measure

from tristable import Instance, ThreeDM, generate, reduce, replay, solve
from tristable_encodings.evidence.answers import Evidence
from tristable_encodings.solving.proofs import certify
from tristable_model.questions import Question
from tristable_properties.witnesses.witness import Witness, save_witness


def family(name: str, n: int, kind: Any = "3gsm") -> Make:
    return lambda seed: generate(name, n, kind=kind, seed=seed)


def unseen(make: Make) -> Make:
    """The same inputs, on seeds that no tuning has used."""
    return lambda seed: make(UNSEEN + seed)


def embedding(m: int, seed: int) -> Instance:
    """The paper's embedding of a random 3DM-3 instance whose largest matching has m - 1 edges."""
    rng = np.random.default_rng(seed)
    while True:
        firsts = np.repeat(np.arange(m), rng.integers(1, 4, m)).tolist()
        problem = ThreeDM(m, tuple((i, *rng.integers(0, m, 2).tolist()) for i in firsts))
        if problem.max_degree() <= 3 and problem.optimum() == m - 1:
            instance = reduce(problem, to="3gsm", via="paper").result
            assert isinstance(instance, Instance)
            return instance


def ours(instance: Instance, **options: Any) -> str:
    """Solves, and words the answer as the baselines do: "found", "none" or "optimal 7"."""
    answer = solve(instance, **options)
    if answer.status != "optimal":
        return answer.status
    values = {"size": answer.size, "stability": answer.blocking}
    return f"optimal {values.get(options.get('maximize', ''), answer.cost)}"


def answered_written_replayed(instance: Instance) -> list[float]:
    """Times the answer, the answer with its checked witness, and the replay, in seconds."""
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder, "none.json"), time.perf_counter()
        answer = solve(instance)
        answered = time.perf_counter()
        save_witness(Witness.of_answer(certify(Evidence(instance, Question(), answer))), path)
        written = time.perf_counter()
        assert answer.status == "none" and replay(path).complete
        return [answered - start, written - start, time.perf_counter() - written]


def measured(
    make: Make, work: Work, cap: float = CAP, warm_on: Make | None = None, seeds: range = SEEDS
) -> Measured:
    """Times the work after a warm-up on a small instance, which loads the libraries.

    The default has n = 6, since smaller instances are solved without starting a solver's process.
    """
    small = warm_on or family("unsolvable", 6)
    return measure(make, work, lambda: work(small(0)), cap, seeds)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def shown(run: Measured) -> str:
    text = f"{run.seconds:.3g} s, {run.megabytes:.0f} MB"
    return f"over {text}" if run.stopped else text


def speed_up(theirs: Measured, mine: Measured) -> str:
    """The ratio of the two times. Fails if the two runs answered differently on some seed."""
    for seed in theirs.results.keys() & mine.results.keys():
        expected, answer = theirs.results[seed], mine.results[seed]
        assert answer == expected, f"on seed {seed}, the baseline says {expected}, and we {answer}"
    if mine.stopped:
        return "undecided"
    ratio = f"{theirs.seconds / mine.seconds:.3g}"
    return f"over {ratio}" if theirs.stopped else ratio


def answers(run: Measured) -> str:
    return ", ".join(sorted(set(map(str, run.results.values()))))


def compare(
    title: str,
    make: Make,
    rival: tuple[str, Work],
    cap: float = CAP,
    seeds: range = SEEDS,
    **options: Any,
) -> None:
    """Prints a row under `COMPARISON`. The options go to `solve`, and the cap to the rival."""
    name, baseline = rival
    small = family("cyclic", 3) if make(0).kind == "cyclic" else None
    theirs = measured(make, baseline, cap, small, seeds)
    mine = measured(make, partial(ours, **options), seeds=seeds)
    row(title, answers(mine), name, shown(theirs), shown(mine), speed_up(theirs, mine))


def ladder(engine: str) -> tuple[str, Work]:
    return f"plain ladder, {engine}", partial(baselines.plain_ladder, engine=engine)


CP_SAT = "CP-SAT", baselines.cp_sat
COMPARISON = "Work", "Answers", "Baseline", "Its time, memory", "tristable", "Speed-up"
