"""No claim vanishes, none is cut short in silence, and slips are named: under check and pytest."""

import json
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import hypothesis
import pytest
from hypothesis import strategies as st

import tristable
from command_line import refusal, run, run_json
from grids import scaled
from samples import TESTS
from tristable import InputError, assume, check, every, generate, loads, profiles, replay, solve
from tristable_properties.language.claim import DECLARED
from tristable_properties.running.user_files import names_in

CASES = TESTS / "cases" / "claims"
HEAD = "import pytest\nfrom hypothesis import strategies as st\nfrom tristable import *\n"

pytestmark = pytest.mark.filterwarnings(
    "ignore::tristable.checking.ClaimWarning", "ignore::pytest.PytestUnknownMarkWarning"
)


def copied(name):
    return shutil.copy(CASES / name, name)


def written(code, name="mine.py"):
    Path(name).write_text(HEAD + code)
    return name


def verdicts(*arguments, code):
    return {row["id"]: row["verdict"] for row in run_json("check", *arguments, code=code)["claims"]}


def under_pytest(*arguments):
    """The outcome of each test by its name, and all that was printed."""
    command = [sys.executable, "-m", "pytest", "-v", "-p", "no:cacheprovider", *arguments]
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    return dict(re.findall(r"(?m)^\S+?::(\S+) ([A-Z]+)", printed)), printed


def result_of(body, **options):
    [result] = check(tristable.claim(**options)(body))
    return result


def test_no_claim_vanishes():
    assert verdicts(copied("vanishing.py"), code=1) == {
        "at-most-1": "refuted",
        "at-most-2": "refuted",
        "at-most-3": "proved",
        "marked_and_false": "refuted",
    }
    assert "3 failed, 1 passed" in under_pytest("vanishing.py")[1]
    assert under_pytest("vanishing.py", "-k", "at-most-3")[0] == {"small": "PASSED"}
    assert under_pytest("vanishing.py", "-m", "slow")[0] == {"marked_and_false": "FAILED"}


SCATTERED = """
def factory(limit):
    @claim(over=every([1, 2]))
    def made(n): assert n <= limit

factory(1), factory(2)

for top in (1, 2):
    @claim(over=every([1, 2]))
    def late(n): assert n <= top

def forgotten():
    @claim(over=every([1]))
    def stray(n): assert False

@pytest.mark.skip
class TestSkipped:
    @claim(over=every([1]))
    def inside(n): assert n
"""


def test_claims_in_functions_loops_and_classes():
    results = {each.id: each for each in check(written(SCATTERED), out="out")}
    assert [(name, each.verdict, len(each.warnings)) for name, each in results.items()] == [
        ("made[1]", "refuted", 0),
        ("made[2]", "proved", 0),
        ("late[1]", "proved", 1),
        ("late[2]", "proved", 0),
        ("inside", "proved", 0),
        ("stray", "not-checkable", 1),
    ]
    assert "top=top" in results["late[1]"].warnings[0]
    assert replay(results["made[1]"].witness, ["mine.py"]).complete
    assert "1 failed, 3 passed, 2 skipped" in under_pytest("mine.py")[1]


def test_the_same_id_in_two_files_never_shares_a_witness():
    for name, bound in (("a.py", 1), ("b.py", 2)):
        written(f"@claim(over=every([1, 2, 3]))\ndef same(n): assert n <= {bound}", name)

    def witnesses_are_apart(folder):
        files = sorted(Path(folder, "witnesses").glob("*.json"))
        assert sorted(json.loads(file.read_text())["value"] for file in files) == [2, 3]
        assert all(replay(file, ["a.py", "b.py"]).complete for file in files)

    assert [each.case for each in check("a.py", "b.py", out="together")] == [2, 3]
    witnesses_are_apart("together")
    assert [check(name, out="apart")[0].case for name in ("a.py", "b.py") * 2] == [2, 3, 2, 3]
    witnesses_are_apart("apart")
    under_pytest("a.py", "b.py")
    witnesses_are_apart("tristable-out")


def test_a_run_that_is_cut_short_has_not_held():
    first, second, third = verdicts(copied("cut_short.py"), code=2).values()
    assert {first, second} <= {"error", "refuted"} and third == "refuted"
    assert set(under_pytest("cut_short.py")[0].values()) <= {"ERROR", "FAILED"}


def test_a_claim_that_fails_only_once_is_an_error():
    tries = iter(range(99))

    def moody(_):
        assert next(tries)

    assert result_of(moody, over=every([1])).verdict == "error"


def test_a_source_with_an_undecided_answer_proves_nothing():
    def marriages(n):
        return [None, *(solve(generate("uniform", n), all=True, timeout=0).marriages or ())]

    assert result_of(lambda _: None, over=every(marriages, up_to=3)).verdict == "unknown"


@pytest.mark.parametrize(
    "over, body",
    [
        (st.randoms(), lambda rng: assume(rng.randint(0, 10**6) >= 0)),
        (st.randoms(use_true_random=True), lambda rng: assume(rng.random() < 2)),
        (st.data(), lambda data: assume(data.draw(st.integers()) % 2)),
        (st.tuples(st.data()), lambda one: assume(one[0].draw(st.text()))),
        (st.integers().map(lambda x: x // 1000), lambda x: assume(x % 3 == 0)),
        ([st.integers(100), st.booleans()], lambda _: None),
        (profiles(n=(1, 3)), lambda _: None),
    ],
)
def test_any_strategy_gets_its_full_number_of_cases(over, body):
    result = result_of(body, over=over, cases=scaled(60))
    assert (result.verdict, result.cases, result.warnings) == ("held", scaled(60), [])


def test_a_strategy_that_runs_out_says_so_and_counts_what_it_discarded():
    result = result_of(lambda x: assume(x < 20), over=st.integers().map(lambda x: x % 25))
    assert (result.verdict, result.cases, result.discarded) == ("held", 20, 5)
    assert result.scope.endswith("no new case; the hypothesis discarded 5")


SLIPS = {
    "assert_forgotten": "line 10: a comparison has no assert",
    "no_such_status": "compared with 'unsat'",
    "count_never_asked_for": "count=True",
    "one_case_of_three": "discarded 2 of 3",
    "nobody_is_married": "empty marriage",
}


def test_slips_are_named_in_every_output():
    rows = run_json("check", copied("slips.py"), "--out", "out", "--effort", "quick")["claims"]
    assert [[SLIPS[row["id"]] in each for each in row["warnings"]] for row in rows] == [[True]] * 5
    strict = run("check", "slips.py", "--strict", "--effort", "quick")
    texts = [Path("out", name).read_text() for name in ("junit.xml", "summary.md", "index.html")]
    for text in (*texts, strict.stdout, under_pytest("slips.py")[1]):
        assert all(slip in text.replace("&#39;", "'") for slip in SLIPS.values())
    assert strict.exit_code == 1
    with pytest.warns(UserWarning, match="unsat"):
        check("slips.py", "no_such_status")
    campaign = ("campaign", "slips.py", "no_such_status", "--cases", 3, "--out", "long")
    for _ in range(2):  # the second time, from the log
        assert "unsat" in run_json(*campaign, "--jobs", 1)["claims"][0]["warnings"][0]


@pytest.mark.parametrize(
    "line, slip",
    [
        ("0 <= n < 2", "no assert"),
        ("n == 1, 'it must be'", "no assert"),
        ("n in (1, 2)", "no assert"),
        ("n == 1, f'it is {n}'", "no assert"),
        ("n and not n", "no assert"),
        ("helper(n)", "no assert"),
        ("assert solve(x).status not in {'sat', 'unknown'}", "'sat'"),
        ("status = approx(x).status; assert status != 'stable'", "'stable'"),
        ("assert solve(x).status != None", "None"),
        ("assert search('mss', 1).status != 'Optimal'", "'Optimal'"),
        ("assert all(solve(x).marriages or ())", "marriages"),
        ("assert not blocking(x, solve(x).families or []).count", "empty marriage"),
        ("assert solve(x) == solve(x) and repr(solve(x)).startswith('Answer(')", None),
        ("assert solve(x, count=True).count == 0", None),
        ("assert not any(blocking(x, m).count for m in ([], [('a1', 'b1', 'd1')]))", None),
    ],
)
def test_each_kind_of_slip(line, slip):
    code = "x = generate('class-table', 2)\ndef helper(n): n != 1\n@claim(over=every([1]))\n"
    [result] = check(written(f"{code}def one(n):\n    {line}\n"))
    assert result.verdict == "proved"
    assert [slip in each for each in result.warnings] == [True] * bool(slip)


def test_skips_and_timeouts_refute_nothing():
    outcomes, printed = under_pytest(copied("under_pytest.py"), "--timeout", "1")
    assert list(outcomes.values()) == ["SKIPPED", "SKIPPED", "FAILED"]
    assert "from pytest-timeout" in printed and not Path("tristable-out").exists()
    results = check("under_pytest.py", "marked_to_skip", "skips_itself")
    assert [(each.verdict, each.as_expected, each.scope) for each in results] == [
        ("not-checkable", True, "skipped: not yet"),
        ("not-checkable", True, "skipped: needs a larger machine"),
    ]


MARKED = """
import os

@pytest.fixture(autouse=True)
def prepared(monkeypatch): monkeypatch.setenv("PREPARED", "yes")

@pytest.mark.parametrize("low", [0, "0"], ids=["number", None])
@claim("bound", over=every([1, 2]))
@pytest.mark.parametrize("top", [1, 2, pytest.param(0, marks=pytest.mark.xfail)])
def within(top, n, low): assert int(low) <= n <= top

@pytest.mark.skipif("sys.maxsize > 0", reason="always")
@claim(over=every([1]))
def skipped(n): assert False

@claim(over=every([1]))
@pytest.mark.skipif(False, reason="never")
def needs_the_fixture(n): assert "PREPARED" in os.environ

@pytest.mark.xfail(strict=True)
@claim(over=every([1]))
def should_fail(n): assert n
"""


def test_marks_mean_the_same_with_and_without_pytest():
    outcomes, _ = under_pytest(written(MARKED))
    rows = {row["id"]: row for row in run_json("check", "mine.py", "--out", "o", code=1)["claims"]}
    for low in ("number", "0"):
        assert [outcomes[f"within[{top}-{low}]"] for top in "120"] == ["FAILED", "PASSED", "XFAIL"]
        assert [rows[f"bound[{top}-{low}]"]["as_expected"] for top in "120"] == [False, True, True]
    others = "skipped", "needs_the_fixture", "should_fail"
    assert [outcomes[name] for name in others] == ["SKIPPED", "PASSED", "FAILED"]
    assert [rows[name]["verdict"] for name in others] == ["not-checkable", "refuted", "proved"]
    assert "without prepared" in rows["needs_the_fixture"]["warnings"][0]
    assert not rows["should_fail"]["as_expected"]
    witnesses = list(Path("tristable-out/witnesses").iterdir())
    assert len(witnesses) == 4 and all(replay(each, ["mine.py"]).complete for each in witnesses)


def test_examples_settings_and_notes():
    @hypothesis.example(-7)
    @tristable.claim(over=st.integers(0, 9))
    def positive(n):
        hypothesis.note(f"twice it is {2 * n}")
        assert n >= 0

    @tristable.claim(over=st.integers())
    @hypothesis.settings(max_examples=7, deadline=None)
    def few(n):
        assert n * n >= 0

    @tristable.claim(over=st.data())
    def drawn(data):
        assert data.draw(st.integers(0, 99), label="size") < 40

    refuted, held, interactive = check(positive, few, drawn)
    assert (refuted.case, held.cases) == (-7, 7) and "twice it is -14" in refuted.message
    assert "(size): 40" in interactive.message


@pytest.mark.parametrize(
    "decorator", ["settings(deadline=5)", "settings(phases=[])", "example(1).xfail()"]
)
def test_what_cannot_apply_is_refused_by_name(decorator):
    code = f"import hypothesis\n@hypothesis.{decorator}\n@claim(over=st.integers())\ndef f(n): pass"
    assert "Hypothesis's @" + decorator.partition("(")[0] in refusal("check", written(code))


def test_a_failure_shows_the_values_and_the_instance():
    body = "def f(x): assert x.n > 5 or solve(x).status == 'found'"
    [result] = check(written(f"@claim(over=profiles(n=2))\n{body}"))
    assert result.message.splitlines()[1:] == ["x.n is 2", "solve(x).status is 'none'"]
    typed = [line for line in repr(result).splitlines() if line.startswith("    ")]
    assert loads("\n".join(typed)) == result.case


POPPING = """
@claim(over=every([[1, 2]]))
def pops(numbers):
    while numbers:
        assert len(numbers) > 1 and numbers.pop() > 0

@claim(over=every([[9, 2]]))
def direct(numbers): assert numbers.pop() > 5

def helper(numbers): assert numbers.pop() > 5

@claim(over=every([[9, 2]]))
def indirect(numbers): helper(numbers)

for result in check(pops, direct, indirect):
    print(result.message.splitlines()[1:])
"""


def test_a_script_sees_the_values_that_were_compared_and_no_others():
    printed = subprocess.run([sys.executable, written(POPPING)], capture_output=True, text=True)
    assert printed.stdout == "['len(numbers) is 1']\n['numbers.pop() is 2']\n[]\n", printed.stderr


UNCHANGED = """
def settings(width, depth):
    assert width < depth
    return dict(**locals())

@claim(over=every([1]))
def two_settings(n): assert len(settings(n, n + 1)) == 2

@claim(over=every([1]))
def one_local(n):
    assert n < n + 1
    assert len(locals()) == 1

@claim(over=every([1]))
def false(n, *, top=0): assert settings(n, n + 1)["width"] < top
"""


def test_the_users_program_is_never_changed():
    names = names_in(Path(written(UNCHANGED)))
    claims = names[DECLARED]
    functions = [names["settings"], *(each.body for each in claims)]
    before = [each.__code__ for each in functions]
    results = check(claims)
    assert [each.verdict for each in results] == ["proved", "proved", "refuted"]
    assert "top is 0" in results[2].message
    assert all(each.__code__ is code for each, code in zip(functions, before, strict=True))


def test_a_program_given_to_python_c_is_linted_too():
    code = "from tristable import *\n@claim(over=every([1]))\ndef one(n): n == 2\ncheck(one)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "line 3: a comparison has no assert" in printed.stderr


def test_check_takes_ids_paths_and_claims_and_writes_only_when_asked():
    mine = tristable.claim("mine", over=every([1]))(lambda _: None)
    path = Path(written("@claim(over=every([1]))\ndef false(n): assert not n"))
    with warnings.catch_warnings(action="error"):
        results = check("appendix-b-example", mine, path, effort="quick")
    assert [(each.id, each.verdict) for each in results] == [
        ("appendix-b-example", "proved"),
        ("mine", "proved"),
        ("false", "refuted"),
    ]
    assert {*Path().iterdir()} <= {path, Path(".hypothesis")} and results[2].witness is None
    assert run_json("check", path, code=1)["claims"][0].keys() <= vars(results[2]).keys()
    with pytest.raises(InputError, match="takes claims"):
        check(len)
    with pytest.raises(TypeError, match="neither true nor false"):
        bool(results[0])


def test_the_ledger_opens_with_what_is_refuted_and_says_each_verdict_once():
    names = "appendix-b-example", "theorem-1.1", "theorem-3.3-construction"
    result = run("check", *names, "--out", "out")
    lines = result.stdout.splitlines()
    assert lines[0].startswith("theorem-3.3-construction: refuted") and result.stderr == ""
    assert [sum(line.startswith(name) for line in lines) for name in names] == [1, 1, 1]
    assert lines[-1] == "The report is out/index.html"
