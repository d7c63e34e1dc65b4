"""Claims where users keep them: each file in tests/cases/claims gives its right result."""

import copy
import os
import pickle
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import hypothesis
import pytest
from hypothesis import strategies as st

import tristable
from command_line import run, run_json
from samples import TESTS
from tristable import check, every

CASES = TESTS / "cases" / "claims"
FALSE = "from tristable import *\n@claim(over=every([1, 9]))\ndef small(n): assert n < 5\n"


def copied(name):
    return (shutil.copytree if (CASES / name).is_dir() else shutil.copy)(CASES / name, name)


def python(*arguments, **options):
    """With -P, as the installed scripts run: the current folder is not on the path."""
    command = [sys.executable, "-P", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def under_pytest(*arguments, **options):
    return python("-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments, **options).stdout


def rows(*arguments, code=1):
    return {row["id"]: row for row in run_json("check", *arguments, code=code)["claims"]}


def replays(printed, **options):
    command = shlex.split(re.search(r"tristable replay .*", printed)[0])
    return python("-m", *command, "--strict", **options).returncode == 0


def test_an_exception_that_only_shares_its_name_with_one_of_pytests_is_an_error():
    found = rows(copied("own_exceptions.py"), code=2)
    assert [row["verdict"] for row in found.values()] == ["error", "error"]


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_two_modules_of_one_name(order):
    copied("two")
    files = [f"two/{each}/claims_{each}.py" for each in order]
    verdicts = {name: row["verdict"] for name, row in rows(*files).items()}
    assert verdicts == {"below_a": "proved", "below_b": "refuted"}


def test_two_modules_of_one_name_are_an_error_under_pytest_unless_they_are_equal():
    copied("two")
    files = "two/a/claims_a.py", "two/b/claims_b.py"
    assert re.search(r"claims_b.py imports limits, and gets \S+a.limits.py", under_pytest(*files))
    shutil.copy("two/a/limits.py", "two/b")
    assert "2 passed" in under_pytest(*files)


def test_an_import_within_a_claim_gets_the_module_beside_it():
    copied("two")
    late = FALSE.replace("n < 5", "n < __import__('limits').LIMIT")
    for folder in "ab":
        Path(f"two/{folder}/late.py").write_text(late)
    found = rows("two/a/late.py", "two/b/late.py")
    assert [row["verdict"] for row in found.values()] == ["proved", "refuted"]


def test_a_package():
    result = run("check", f"{copied('package')}/bounds.py")
    assert "below: refuted" in result.stdout and replays(result.stdout)


def test_a_claim_in_a_class_that_pytest_does_not_look_into_still_runs():
    plain = Path(copied("in_a_test_case.py")).read_text().replace("(unittest.TestCase)", "")
    Path("with_init.py").write_text(plain.replace("test_something_else", "__init__"))
    assert "2 failed, 1 passed" in under_pytest("in_a_test_case.py", "with_init.py")


def test_the_printed_command_works_after_a_fixture_has_changed_the_folder():
    assert replays(under_pytest(copied("in_another_folder.py")))


def test_the_printed_command_works_for_a_file_elsewhere_that_changes_the_folder(monkeypatch):
    Path("mine.py").write_text(f"{FALSE}import os\nos.chdir(os.path.dirname(__file__))")
    Path("here").mkdir()
    monkeypatch.chdir("here")
    assert replays(run("check", "../mine.py", "--out", "out").stdout)
    assert Path("out/index.html").exists()
    assert replays(repr(check(Path("../mine.py").resolve(), out="other")[0]))


@pytest.mark.parametrize("is_hidden", [False, True])
def test_a_stale_configuration_is_passed_over_as_pytest_does(is_hidden):
    folder = Path(copied("pytest_config"))
    if is_hidden:
        (folder / "pyproject.toml").unlink()
        (folder / ".pytest.ini").write_text("[pytest]\npythonpath = src")
    assert "below_the_limit: refuted" in under_pytest(cwd=folder)
    result = python("-m", "tristable", "check", "tests/test_c.py", cwd=folder)
    assert result.returncode == 1 and "below_the_limit: refuted" in result.stdout


@pytest.mark.parametrize("seed", ["abc", "12", -1, 0.5, (1, "a"), True, None, 2**128])
def test_any_seed_that_hypothesis_takes_fixes_the_cases(seed):
    def drawn():
        cases = []

        @hypothesis.seed(seed)
        @tristable.claim(over=st.integers(), cases=5)
        def solvable(x):
            cases.append(x)
            assert tristable.solve(tristable.generate("cyclic", 2), engine="cadical").families

        assert check(solvable)[0].verdict == "held"
        return cases

    assert drawn() == drawn()


def test_pythonpath():
    folder = copied("with_pythonpath")
    assert replays(under_pytest(cwd=folder), cwd=folder)
    Path(folder, "pytest.ini").unlink()
    result = python("-m", "tristable", "check", "tests/test_limit.py", cwd=folder)
    assert "within_the_limit: refuted" in result.stdout


@pytest.mark.parametrize("environment", [{}, {"CI": "true"}], ids=str)
def test_settings_under_a_profile_and_a_task_group(environment):
    script = "import sys, tristable; a, b = tristable.check(sys.argv[1]); print(a.cases, b.case)"
    result = python("-c", script, copied("hypothesis_settings.py"), env=os.environ | environment)
    assert result.stdout == "400 5\n"


def test_what_settings_inherit_is_neither_refused_nor_put_above_cases():
    inherited = hypothesis.settings(hypothesis.settings.get_profile("default"), database=None)
    made = tristable.claim(over=st.integers(), cases=7)(lambda n: None)
    assert check(inherited(made))[0].cases == 7


@pytest.mark.parametrize(
    "members, verdict",
    [
        ([AssertionError(), ExceptionGroup("", [AssertionError()])], "refuted"),
        ([AssertionError(), KeyError()], "error"),
        ([AssertionError(), tristable.Undecided("no time")], "unknown"),
        ([AssertionError(), hypothesis.errors.UnsatisfiedAssumption()], "vacuous"),
    ],
)
def test_a_group_of_exceptions_refutes_only_if_all_are_assertions(members, verdict):
    def body(n):
        for each in members:
            with pytest.raises(type(each)):
                raise each  # for a traceback
        raise ExceptionGroup("tasks", members)

    assert check(tristable.claim(over=every([1]))(body))[0].verdict == verdict


def test_results_pickle_and_copy():
    [result] = check("theorem-3.3-construction", effort="quick")
    for twin in (pickle.loads(pickle.dumps(result)), copy.copy(result), copy.deepcopy(result)):
        assert twin == result and repr(twin) == repr(result) and twin is not result


def test_a_pool_returns_a_result_whose_case_is_of_a_class_that_only_its_worker_has():
    own = "class Own:\n    def __repr__(self): return 'Own()'\n"
    Path("mine.py").write_text(own + FALSE.replace("1, 9", "Own()").replace("n < 5", "not n"))
    pool = "with multiprocessing.Pool(1) as pool: [[r]] = pool.map(tristable.check, ['mine.py'])"
    result = python("-c", f"import multiprocessing, tristable\n{pool}\nprint(r.verdict, r.case)")
    assert result.stdout == "refuted Own()\n"


def test_junit_tells_an_error_from_a_failure():
    Path("mine.py").write_text(f"{FALSE}@claim(over=every([1]))\ndef broken(n): 1 / 0")
    assert "1 failed, 1 error" in under_pytest("mine.py", "--junitxml", "junit.xml")
    tests = ElementTree.parse("junit.xml").iter("testcase")
    assert [[each.tag for each in test][-1] for test in tests] == ["failure", "error"]


def test_an_old_pytest_runs_other_tests_and_refuses_claims():
    old = "import pytest\ndel pytest.StashKey, pytest.Parser, pytest.TestReport\n"
    old += "pytest.main([*__import__('sys').argv[1:], '-p', 'tristable.pytest_plugin'])"
    alone = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    Path("test_other.py").write_text("def test_it(): pass")
    Path("mine.py").write_text(FALSE)
    assert "1 passed" in python("-c", old, "test_other.py", env=alone).stdout
    assert "claims need pytest 7" in python("-c", old, "mine.py", env=alone).stdout
