"""The commands, as a user types them."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import tristable
from brute_force import Profile
from command_line import refusal, run, run_json
from grids import grid
from samples import NOTIONS, ROOT, SHARED, needs_shared, small_instance
from tristable import generate, load, loads, save, solve

RELEASED = """Answer Cnf Fault InputError Instance Reduction Replay ThreeDM Undecided approx assume
at_least at_most blocking break_ties claim dumps every formulas generate is_consistent load loads
profiles reduce replay save search solve stable_set_sizes three_dm_instances"""
OPTIMA = {
    "empty": 0,
    "mini1": 2,
    "mini2": 3,
    "noperf": 1,
    "random_n10_m10_s0": 7,
    "dense": 4,
    "structured_n5_m15_s0": 5,
    "structured_n10_m30_s0": 10,
    "random_n10_m20_s0": 8,
    "random_n10_m40_s0": 9,
}


def flags(notion):
    return [word for key, value in notion.items() for word in (f"--{key}", value)]


def test_each_question_about_appendix_b(appendix_b):
    assert run_json("solve", appendix_b, code=1)["status"] == "none"
    assert run_json("solve", appendix_b, "--size", 1)["size"] == 1
    assert run_json("solve", appendix_b, "--maximize", "size")["status"] == "optimal"
    assert run_json("solve", appendix_b, "--maximize", "stability")["blocking"] == 1
    assert run_json("solve", appendix_b, "--count", code=1)["count"] == 0
    assert len(run_json("solve", appendix_b, "--all", "--size", 1)["marriages"]) == 8
    assert run_json("solve", appendix_b, "--timeout", 0, code=3)["status"] == "unknown"


@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.parametrize("kind", ["3gsm", "3psa", "cyclic"])
def test_commands_read_what_commands_write(kind, form):
    instance = run("generate", "uniform", "--n", 3, "--kind", kind, *form).stdout
    Path("instance").write_text(instance)
    for command in ("solve", "approx"):
        marriage = run(command, "-", *form, stdin=instance).stdout
        assert run_json("blocking", "instance", "-", stdin=marriage)["blocking"] == 0


def test_blocking_says_who_gains_what(appendix_b):
    result = run("blocking", appendix_b, "-", stdin="a1 b1 d1\nd2 b2 a2\n")
    assert result.exit_code == 1
    assert "a2 b2 d1\n  a2: from choice 2 to choice 1\n  b2: from choice 3 to" in result.stdout


def test_the_seed_fixes_the_answer():
    first, again, other = (run("generate", "uniform", "--n", 4, "--seed", s) for s in (1, 1, 2))
    assert first.stdout == again.stdout != other.stdout
    assert len({run("solve", "-", "--seed", 5, stdin=first.stdout).stdout for _ in range(2)}) == 1


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["solve", "missing.txt"], "missing.txt: cannot be read"),
        (["solve", "."], "cannot be read"),
        (["solve", "appendix-b.txt", "--size", "-1"], "0 or more"),
        (["solve", "appendix-b.txt", "--size", "two"], "whole number"),
        (["solve", "appendix-b.txt", "--size", "1", "--maximize", "size"], "choose one"),
        (["solve", "appendix-b.txt", "--timeout", "nan"], "timeout"),
        (["solve", "appendix-b.txt", "--seed", "-1"], "seed"),
        (["solve", "appendix-b.txt", "-o", "nowhere/answer"], "folder does not exist"),
        (["solve", "formula.cnf"], "reduce it"),
        (["approx", "formula.cnf"], "needs preferences"),
        (["reduce", "formula.cnf", "--to", "3gsm"], "--via"),
        (["reduce", "appendix-b.txt", "--to", "3dm"], "no reduction"),
        (["reduce", "appendix-b.txt", "--to", "3psa", "--via", "consistent"], "a 3DM or CNF file"),
        (["reduce", "formula.cnf", "--to", "3dm", "--via", "consistent"], "to 3gsm or 3psa"),
        (["reduce", "appendix-b.txt", "--to", "cyclic", "--via", "paper"], "cyclic has none"),
        (["generate", "class-table", "--n", "3"], "even"),
        (["generate", "uniform", "--n", "100000"], "limit"),
        (["generate", "unifrom", "--n", "2"], "uniform"),
        (["solve", "appendix-b.txt", "-o", "x", "--witness", "./x"], "same file"),
        (["decode", "formula.cnf", "appendix-b.txt", "--to", "3dm"], "is no edge of three"),
        (["check", "appendix-b.txt"], "must be Python"),
        (["blocking", "-", "-"], "only one"),
        (["replay", "appendix-b.txt"], "line 1: this is no witness"),
    ],
)
def test_bad_usage_gets_one_message(appendix_b, arguments, cause):
    Path("formula.cnf").write_text("p cnf 1 1\n1 0\n")
    assert cause in refusal(*arguments)


def test_bad_input_names_its_line_and_leaves_the_output_alone(appendix_b):
    Path("bad.txt").write_text(Path(appendix_b).read_text().replace("a2: b2 d1", "a2: b2 dd1"))
    Path("answer").write_text("precious")
    message = refusal("solve", "bad.txt", "-o", "answer")
    assert "bad.txt, line 5: unknown player 'dd1'; did you mean 'd1'?" in message
    assert Path("answer").read_text() == "precious"


@pytest.mark.parametrize("seed", grid(range(6, 24), range(24, 66)))
def test_an_explanation_rules_out_every_marriage_and_is_minimal(seed):
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6]
    save(instance, "instance.json")
    profile = Profile(instance)
    marriages = [s for s in profile.submarriages() if len(s) == instance.n]
    blockers = [set(profile.blocking(marriage, **notion)) for marriage in marriages]
    code = int(all(blockers))
    triples = run_json("solve", "instance.json", "--explain", *flags(notion), code=code)[
        "explanation"
    ]
    assert (triples is None) == (code == 0)
    core = set(map(tuple, triples or []))
    assert not code or all(core & each for each in blockers)
    assert all(any(core & each == {triple} for each in blockers) for triple in core)


@pytest.mark.parametrize("format, file", [("dimacs", "formula.cnf"), ("smt2", "formula.smt2")])
@pytest.mark.parametrize("seed", grid(range(6), range(6, 12)))
def test_z3_decides_an_export_in_the_same_way(format, file, seed):
    instance, notion = small_instance(seed), NOTIONS[seed % 6]
    text = tristable.dumps(instance, "json").replace('"a1"', '"a|\\n\\\\1)é"')
    run("export", "-", "--format", format, "-o", file, *flags(notion), stdin=text)
    z3 = Path(sys.executable).with_name("z3")
    first_line = subprocess.run([z3, file], capture_output=True, text=True).stdout.splitlines()[0]
    found = solve(instance, **notion).status == "found"
    assert first_line in (("sat", "s SATISFIABLE") if found else ("unsat", "s UNSATISFIABLE"))


def test_names_stay_text_in_the_terminal():
    text = tristable.dumps(generate("uniform", 1), "json").replace("a1", "\\u001b[2J[bold]")
    assert '"\\u001b[2J[bold]" b1 d1' in run("solve", "-", stdin=text).stdout
    assert "\x1b" not in refusal("solve", "\x1b[2J")


@needs_shared
@pytest.mark.parametrize("name", OPTIMA)
def test_public_3dm_files(name):
    [file] = (SHARED / "3dm").glob(f"{name}.*")
    assert run_json("solve", file)["size"] == OPTIMA[name]
    problem = load(file)
    firsts = [edge[0] for edge in problem.edges]
    if any(firsts.count(element) > 3 for element in firsts):
        assert "of the first part lies in" in refusal("reduce", file, "--via", "paper")
    elif problem.m <= 3:
        instance = loads(run("reduce", file, "--via", "paper").stdout)
        decided = ["found"] if OPTIMA[name] == problem.m else ["found", "none"]
        assert instance.n == 6 * problem.m and solve(instance).status in decided


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["blocking", "appendix-b.txt", "marriage"], ["replay", "witness.json"]],
)
def test_these_commands_import_no_solver_and_start_no_process(appendix_b, arguments):
    Path("marriage").write_text("a1 b1 d1")
    run("solve", appendix_b, "--witness", "witness.json")
    spy = "import sys; sys.addaudithook(lambda e, _: e == 'subprocess.Popen' and sys.exit(9))"
    main = "from tristable.__main__ import main; main()"
    script = f"{spy}; sys.modules.update(z3=None, pysat=None); {main}"
    result = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    "call",
    [
        lambda table, edges: solve(table, timeout="1"),
        lambda table, edges: tristable.blocking(table, None),
        lambda table, edges: tristable.blocking(edges, []),
        lambda table, edges: tristable.stable_set_sizes(edges),
        lambda table, edges: tristable.is_consistent(edges),
        lambda table, edges: tristable.break_ties(edges),
        lambda table, edges: tristable.approx(edges),
    ],
)
def test_wrong_arguments_are_input_errors(call):
    with pytest.raises(tristable.InputError):
        call(generate("class-table", 2), tristable.ThreeDM(0, ()))


def test_every_exported_name_loads():
    assert all(getattr(tristable, name).__name__ == name for name in tristable.__all__)
    assert set(RELEASED.split()) <= set(tristable.__all__)


def test_python_starts_with_the_project_root_on_its_path():
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "tristable", "--version"]
    printed = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    assert printed == f"tristable {tristable.__version__}\n"
