"""One conformance suite for all engines, and what happens when something gives out."""

import itertools
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import get_args

import numpy as np
import psutil
import pytest

from command_line import run, run_json, spawn
from samples import TESTS
from tristable import Fault, Undecided, generate, save, solve
from tristable_encodings.cnf.formula import Formula, is_true
from tristable_encodings.engines import lifetime, workers
from tristable_encodings.engines.interface import EngineName
from tristable_encodings.evidence.answers import require_refutation
from tristable_encodings.frozen.plain import MarriageEncoding
from tristable_encodings.settings import using
from tristable_encodings.solving import proofs as certifying
from tristable_encodings.solving.proofs import refute
from tristable_encodings.solving.session import session
from tristable_model.formats.files import write_atomically
from tristable_model.formats.strict_json import parse_object

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux signals and devices")


@pytest.fixture(params=get_args(EngineName)[1:])
def engine(request):
    with using(request.param):
        yield request.param


def pigeons(holes):
    formula = Formula()
    sits = formula.variables((holes + 1) * holes).reshape(holes + 1, holes)
    formula.add_clauses(*sits.T)
    for first, second in itertools.combinations(sits, 2):
        formula.add_clauses(-first, -second)
    return formula


@pytest.mark.parametrize("seed", range(8))
def test_random_formulas_are_decided_as_by_enumeration(engine, seed):
    rng, formula = np.random.default_rng(seed), Formula()
    clauses = rng.choice(formula.variables(6), (26, 3)) * rng.choice([-1, 1], (26, 3))
    formula.add_clauses(*clauses.T)

    def satisfies(model):
        return is_true(clauses, np.array(model)).any(axis=1).all()

    expected = any(map(satisfies, itertools.product([False, True], repeat=8)))
    with session(formula) as solver:
        reply = solver.solve()
        assert reply.satisfiable == expected and (not expected or satisfies(solver.model(reply)))


def test_assumptions_last_one_call_and_clauses_for_ever(engine):
    formula = Formula()
    x, y, z = formula.variables(3).tolist()
    formula.add_clause([x, y])
    formula.add_clause([z, x, y])
    with session(formula) as solver:
        reply = solver.solve([z, -x, -y])
        assert reply.satisfiable is False and {-x, -y} <= set(reply.literals) <= {z, -x, -y}
        assert solver.model(solver.solve([-x]))[y]
        formula.add_clause([-y])
        assert solver.solve([-x]).satisfiable is False and solver.solve().satisfiable
        formula.add_clause([])
        assert solver.solve().satisfiable is False


def test_a_spent_budget_is_no_answer(engine):
    with session(pigeons(12)) as solver:
        assert solver.solve(conflicts=5).satisfiable is None


def test_a_timeout_is_no_answer_and_the_next_call_works(engine):
    with using(timeout=0.2), session(pigeons(14)) as solver, pytest.raises(Undecided):
        solver.solve()
    assert solve(generate("class-table", 2)).status == "none"


@pytest.mark.parametrize("holes", [1, 4])
def test_proofs_satisfy_the_independent_checker(engine, holes):
    proof = refute(pigeons(holes))
    require_refutation(pigeons(holes), proof)
    assert proof.splitlines()[-1] == "0"


def test_the_answer_says_which_engine_gave_it(engine, appendix_b):
    assert run_json("solve", appendix_b, "--engine", engine, code=1)["engine"] == engine


def test_an_optimum_cut_short_has_its_best_answer_and_bounds():
    instance = generate("class-table", 14)
    answer = solve(instance, maximize="stability", timeout=1)
    assert answer.status == "unknown" and answer.size == 14
    assert answer.lower == 14**3 - answer.blocking <= 14**3 - 16 <= answer.upper


def test_a_wrong_model_is_a_fault(monkeypatch):
    wrong = (("a1", "b1", "d1"), ("a2", "b2", "d2"), ("a3", "b3", "d3"), ("a4", "b4", "d4"))
    monkeypatch.setattr(MarriageEncoding, "solution", lambda *_: wrong)
    with pytest.raises(Fault, match="re-check"):
        solve(generate("class-table", 4), engine="cadical")


def test_engines_that_disagree_give_exit_70(appendix_b, monkeypatch):
    monkeypatch.setattr(certifying, "refute", lambda _: None)
    result = run("solve", appendix_b, "--witness", "w.json")
    assert result.exit_code == 70 and not Path("w.json").exists()


@pytest.fixture
def busy(engine):
    """A command on a question that takes for ever, and its solver once that has started."""
    save(generate("class-table", 18), "hard.txt")
    process = spawn("solve", "hard.txt", "--explain", "--json", "--engine", engine)
    while not (children := psutil.Process(process.pid).children()) or not is_working(children[0]):
        assert process.poll() is None
        time.sleep(0.02)
    yield process, children[0]
    process.kill()
    process.communicate()


def is_working(child):
    return sum(child.cpu_times()[:2]) > 0.3


def ends(child):
    for _ in range(1000):
        try:
            if child.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.02)
    return False


@linux_only
@pytest.mark.parametrize("signal_, code", [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_no_solver_outlives_the_command(busy, signal_, code):
    process, solver = busy
    process.send_signal(getattr(signal, signal_))
    out, errors = process.communicate(timeout=60)
    assert (process.returncode, out) == (code, "") and "Traceback" not in errors and ends(solver)


@linux_only
def test_a_signal_to_the_solver_alone_is_no_answer_and_no_fault(busy):
    process, solver = busy
    solver.send_signal(signal.SIGINT)
    time.sleep(0.2)
    solver.terminate()
    answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["status"]) == (3, "unknown")
    assert "signal 15" in answer["reason"]


@linux_only
@pytest.mark.parametrize("engine", ["cadical"], indirect=True)
def test_a_solver_that_dies_gives_unknown_with_the_cause(busy):
    process, solver = busy
    solver.kill()
    answer = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, answer["status"]) == (3, "unknown") and "signal 9" in answer[
        "reason"
    ]


@linux_only
def test_a_closed_pipe_and_a_full_disk_give_no_traceback():
    arguments = "generate", "uniform", "--n", 20
    closed = spawn(*arguments)
    closed.stdout.close()
    assert (closed.stderr.read(), closed.wait()) == ("", 141)
    with Path("/dev/full").open("w") as device:
        full = spawn(*arguments, stdout=device)
    assert "No space left" in full.stderr.readline() and (full.stderr.read(), full.wait()) == (
        "",
        2,
    )


def test_a_failed_write_leaves_the_old_file_and_no_other(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    Path("answer").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically("answer", "new")
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("answer", "old")]


GUARDED = """
from tristable_encodings.engines import lifetime
lifetime.NEEDS_A_GUARD = True
"""
PARENT = """
import os, sys
from test_engines import pigeons
from tristable_encodings.solving.proofs import refute
from tristable_encodings.solving.session import session
from tristable_encodings.settings import using

with session(pigeons(2)) as solver:
    solver.solve()
if not os.fork():  # a fork that lives on must not keep the solver alive
    sys.stdin.read()
    os._exit(0)
with using(sys.argv[1]):
    refute(pigeons(14))
"""


@linux_only
@pytest.mark.parametrize("name", ["cadical", "z3"])
def test_without_the_help_of_linux_a_guard_ends_a_solver_with_its_parent(name):
    Path("sitecustomize.py").write_text(GUARDED)  # for the children too
    paths = os.pathsep.join([str(Path.cwd()), str(Path(__file__).parent), str(TESTS / "support")])
    environment = os.environ | {"PYTHONPATH": paths, "TMPDIR": str(Path.cwd())}
    command = [sys.executable, "-c", PARENT, name]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as parent:
        started = []
        while not any(sum(each.cpu_times()[:2]) > 1 for each in started):
            assert parent.poll() is None
            time.sleep(0.02)
            family = psutil.Process(parent.pid).children(recursive=True)
            started = [each for each in family if each.cmdline() != command]
        parent.kill()
        survivors = [each for each in started if not ends(each)]
        for each in survivors:
            each.kill()
    assert len(started) == (3 if name == "z3" else 2) and not survivors


def test_a_guard_leaves_with_its_solver(monkeypatch):
    monkeypatch.setattr(lifetime, "NEEDS_A_GUARD", True)
    before = set(psutil.Process().children())
    worker = workers.Worker()
    assert worker.call("math", "gcd", 4, 6).result() == 2
    started = set(psutil.Process().children()) - before
    worker.stop()
    assert len(started) == 2 and all(map(ends, started))


def test_a_timeout_can_get_through_between_the_lists_of_a_json_file():
    """Python sees signals only while it runs code of its own, and a profiler sees just that."""
    text, calls = json.dumps({"preferences": {str(k): [["b", "d"]] for k in range(500)}}), []
    sys.setprofile(lambda _frame, event, _argument: calls.append(event))
    try:
        document = parse_object(text)
    finally:
        sys.setprofile(None)
    assert document == json.loads(text) and calls.count("call") >= 500


def test_the_timeout_also_covers_reading():
    process = spawn("solve", "-", "--timeout", 0.2, "--json", stdin=subprocess.PIPE)
    assert process.wait(60) == 3 and json.loads(process.stdout.read())["status"] == "unknown"
