"""A slip in a conjecture is an error or a warning that names its line. A sound one gets neither."""

import re
import sys
from functools import cache
from pathlib import Path

import pytest

from command_line import run, run_json
from samples import ROOT, TESTS
from tristable import all_of, check, conjecture, generate, solve
from tristable_properties.diagnostics.watch import Watch
from tristable_properties.language.claim import DECLARED
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.running.catalogue import built_in, select

CASES = TESTS / "cases" / "conjectures"
pytestmark = pytest.mark.filterwarnings("ignore::tristable.checking.ClaimWarning")


@cache
def results(name):
    return {each.id: each for each in check(CASES / name)}


def said(result):
    return "\n".join([result.message or "", *result.warnings])


@pytest.mark.parametrize(
    "id, line, words",
    [
        ("families_used_up", 11, "used up"),
        ("conditions_used_up", 18, "used up"),
        ("return_after_yield", 24, "also yields"),
        ("forgotten_yield", 30, "never reaches the result"),
        ("generators_are_true", 41, "takes this for true"),
        ("nothing_selected", 44, "depends on the profile"),
        ("state_between_sizes", 55, "NOTIONS is an iterator"),
        ("late-b2", 60, "liked has changed"),
    ],
)
def test_each_slip_is_named_with_its_line(id, line, words):
    text = said(results("slips.py")[id])
    assert words in text and f"line {line}" in text


def test_the_true_one_among_the_slips_is_proved_in_silence():
    result = results("slips.py")["late-b1"]
    assert (result.verdict, said(result)) == ("proved", "")


def test_no_careless_conjecture_is_proved_in_silence():
    lines = (CASES / "careless.py").read_text().splitlines()
    marked = [number for number, line in enumerate(lines, 1) if line.endswith("# !")]
    for result, line in zip(results("careless.py").values(), marked, strict=True):
        assert re.search(rf"line {line}\b", said(result)), result.id


def test_a_domain_that_is_empty_above_one_family_gets_a_warning():
    def impossible_from_two(p):
        first, *others = p.options("a1")
        for other in others:
            yield p.prefers("a1", first, other) & p.prefers("a1", other, first)

    @conjecture(n=(1, 2), where=impossible_from_two)
    def solvable(p):
        return p.has_stable_marriage()

    with pytest.warns(UserWarning, match="no profile with n above 1"):
        assert check(solvable)[0].verdict == "proved"


def test_sound_conjectures_get_no_warning():
    assert {(each.verdict, said(each)) for each in results("sound.py").values()} == {("proved", "")}


def test_no_conjecture_in_the_ledger_or_the_examples_gets_a_warning_at_its_least_size():
    files = [path for path in (ROOT / "examples").glob("*.py") if "@conjecture" in path.read_text()]
    claims = [*built_in().values(), *(entry.claim for entry in select(list(map(str, files))))]
    conjectures = [each for each in claims if isinstance(each, Conjecture)]
    small = [each for each in conjectures if each.spaces[0].n <= 3]
    with Watch() as watch:
        for each in small:
            each.counterexamples(each.spaces[0])
    assert len(small) > 10 and not watch.slips
    assert not [slip for each in conjectures for slip in each.slips()]


@pytest.mark.parametrize(
    "id, line", [("by_class", 14), ("by_table", 14), ("lost_return", 33), ("no_assert", 38)]
)
def test_a_hidden_slip_gets_a_warning(id, line):
    assert f"line {line}:" in said(results("hidden_slips.py")[id])


def test_a_conjecture_of_an_installed_package_is_checked():
    (installed := Path("site-packages", "theirs.py")).parent.mkdir()
    installed.write_text((CASES / "hidden_slips.py").read_text())
    assert "line 14:" in said(check(installed, "by_class")[0])


def test_a_helper_that_is_imported_in_the_body_is_checked(monkeypatch):
    Path("late_helpers.py").write_text(
        "def unblocked(p, m):\n"
        "    yield p.is_stable(m)\n"
        "def solvable(p, marriages):\n"
        "    return any(unblocked(p, m) for m in marriages)\n"
    )
    monkeypatch.syspath_prepend(".")

    @conjecture(n=2)
    def imports(p):
        from late_helpers import solvable, unblocked

        yield solvable(p, p.marriages())
        unblocked(p, [])

    [result] = check(imports)
    assert "late_helpers.py, line 4" in said(result) and "write `yield from`" in said(result)


@pytest.mark.parametrize("own", [None, lambda *_: None])
def test_the_profiler_is_left_as_it_was_and_the_stack_does_without_it(own):
    sys.setprofile(own)
    try:
        [result] = check(CASES / "careless.py", "a_method_that_only_calls_prefers")
        assert sys.getprofile() is own and "first round" in said(result)
    finally:
        sys.setprofile(None)


@pytest.mark.parametrize(
    "id, words",
    [
        ("rests_on_nothing", "no-such-step, which is no claim"),
        ("rests_on_itself", "rests on itself"),
        ("rests_on_a_refuted_step", "always-solvable, which is refuted"),
        ("consistent_lists_cut_short", "lacks most consistent lists"),
    ],
)
def test_a_verdict_that_reads_as_more_than_was_shown_gets_a_warning(id, words):
    assert words in said(results("more_than_shown.py")[id])


def test_steps_are_followed_through_claims_that_did_not_run():
    Path("mine.py").write_text(
        "from tristable import conjecture\n"
        "def step(id, size, *steps):\n"
        "    conjecture(id, n=2, rests_on=steps)(lambda p: p.has_stable_marriage(size))\n"
        "step('top', 1, 'middle'); step('middle', 1, 'top', 'false'); step('false', 2)\n"
    )
    top, _ = check("mine.py", "top", "false")
    assert [each.partition(",")[0] for each in top.warnings] == [
        "it rests on itself",
        "it rests on false",
    ]


def test_slips_fail_a_strict_run():
    assert run("check", CASES / "slips.py", "forgotten_yield").exit_code == 0
    assert run("check", CASES / "slips.py", "forgotten_yield", "--strict").exit_code != 0


def test_slips_are_caught_without_the_source_too():
    exec((CASES / "slips.py").read_text(), names := {})
    silent = [each.id for each in check(names[DECLARED]) if not said(each)]
    assert silent == ["late-b1"]


def test_an_attribute_is_not_taken_for_the_variable_of_a_loop():
    code = (
        "from tristable import conjecture\n"
        "for n in 1, 2:\n"
        "    conjecture(f'n{n}', n=n)(lambda p: p.has_stable_marriage(min(p.n, 1)))\n"
    )
    Path("mine.py").write_text(code)
    exec(code, names := {})
    assert not any(said(each) for each in [*check("mine.py"), *check(names[DECLARED])])


def test_a_slow_conjecture_leaves_time_for_the_next():
    slow, fast = run_json("check", CASES / "slow_first.py", "--timeout", 4, code=1)["claims"]
    assert (slow["verdict"], fast["verdict"]) == ("unknown", "refuted")


def test_the_same_slips_are_caught_in_a_notion_given_to_solve():
    def forgets(p, m):
        yield m.has("a1")
        ~m.has("a1", "b1")

    with pytest.warns(UserWarning, match="this is dropped"):
        solve(generate("uniform", 2), where=forgets)
    [result] = check(conjecture(n=2)(lambda p: p.has_stable_marriage(1, where=lambda p, m: [])))
    assert "depends on the marriage" in said(result)


def test_a_notion_that_the_empty_marriage_always_meets_gets_a_warning():
    def nobody_gains(p, m):
        return all_of(~(m.has(x) & m.gains(x, t)) for t in p.triples for x in t)

    [result] = check(conjecture(n=2)(lambda p: p.has_stable_marriage("any", where=nobody_gains)))
    assert "the empty marriage" in said(result)
