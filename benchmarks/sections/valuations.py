"""Valuations and spare players. Each run has an interpreter of its own, away from OR-Tools."""

from pathlib import Path

from measuring import FEW_SEEDS, scripted
from tables import answers, row, shown, speed_up, table

_BENCHMARKS = Path(__file__).parents[1]
_SCARCE = _BENCHMARKS.parent / "tests" / "cases" / "valuations" / "scarce.txt"
_IMPORTS = f"sys.path.append({str(_BENCHMARKS)!r})\nfrom sparse_families import *\n"
_BY_HAND = "from program_by_hand import on_highs\n"
_OURS = """
import random, tempfile
from pathlib import Path
from tristable_encodings.evidence.answers import Evidence
from tristable_encodings.solving.proofs import certify
from tristable_model.questions import Question
from tristable_properties.witnesses.witness import Witness, save_witness

def answered(instance, **options):
    answer = solve(instance, **options)
    return answer.status if answer.cost is None else answer.cost

def witnessed(instance, **options):
    with tempfile.TemporaryDirectory() as folder:
        start, path = time.perf_counter(), Path(folder, "w.json")
        question = Question.of(on=instance, **options)
        evidence = Evidence(instance, question, solve(instance, **options))
        save_witness(Witness.of_answer(certify(evidence)), path)
        written = time.perf_counter()
        assert replay(path).complete
        return written - start, time.perf_counter() - written

def shuffled(path):
    head, rule, *lists = Path(path).read_text().splitlines()
    names = head.split()[1:]
    random.Random(seed).shuffle(names)
    return loads("\\n".join(["players: " + " ".join(names), rule, *lists]))

solve(from_valuations(friendships(12, 0)), maximize="welfare")
solve(generate("uniform", 9))
"""
_WELFARE = 'maximize="welfare"'
# The title, the input, how it is read, and the options of solve.
_ROWS = (
    ("McKay and Manlove's reduction, 117 players", "triangles(3, seed)", "from_valuations", ""),
    ("The same, 390 players", "triangles(10, seed)", "from_valuations", ""),
    ("Welfare, degree 5, 90 players", "friendships(90, seed)", "from_valuations", _WELFARE),
    ("Welfare, a class of 300", "school_class(300, seed)", "from_valuations", _WELFARE),
    (
        "MSS, 36 players with few acceptable triples",
        repr(str(_SCARCE)),
        "shuffled",
        'maximize="size", blockers="anyone"',
    ),
    ("A master list, 92 players", "master_list(seed)", "from_preferences", ""),
)


def valuations() -> None:
    table("Work", "Answers", "HiGHS by hand", "tristable", "Speed-up", "With its witness", "Replay")
    for title, given, read, options in _ROWS:
        setup, asked = f"{_IMPORTS}given = {given}\n", f"({read}(given), {options})"
        mine = scripted(setup + _OURS, f"answered{asked}", seeds=FEW_SEEDS)
        compared = "", shown(mine), ""
        if read == "from_valuations":
            work = f"on_highs(given, welfare={bool(options)})"
            theirs = scripted(setup + _BY_HAND, work, seeds=FEW_SEEDS)
            compared = shown(theirs), shown(mine), speed_up(theirs, mine)
        proved = scripted(setup + _OURS, f"witnessed{asked}", 60, FEW_SEEDS).results.values()
        slowest = [f"{max(times):.2g} s" for times in zip(*proved, strict=True)]
        is_whole = len(proved) == len(FEW_SEEDS)
        row(title, answers(mine), *compared, *(slowest if is_whole else ["over 60 s", ""]))


SECTIONS = (valuations,)
