"""Valuations and players left over, through the command line."""

import csv
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from command_line import refusal, run, run_json
from grids import seeds
from roommates import Roommates, valued, with_spares
from samples import ROOT, TESTS
from tristable import dumps, from_valuations, generate, save
from tristable_encodings.evidence.wording import progress_in_words
from tristable_model.instance.notebook import valuations_as_html
from tristable_model.questions import Answer, Question

CASES = TESTS / "cases" / "valuations"
CLASS_31 = ROOT / "examples" / "class-31.csv"
SCORES = "--scores", "5,4,3,2,1"
FOUR = {"Ann": {"Bob": 3, "Cy": 1}, "Bob": {"Ann": 2}, "Cy": {}, "Dee": {}}


@pytest.fixture
def four():
    save(from_valuations(FOUR), "four.json")
    return "four.json"


def replayed(*arguments, code=0):
    """The answer, and what replay checked of its witness."""
    answer = run_json("solve", *arguments, "--witness", "w.json", code=code)
    [result] = run_json("replay", "w.json", "--strict")["witnesses"]
    return answer, " ".join(result["checked"])


def test_five_players_have_no_stable_marriage():
    answer, checked = replayed(CASES / "five.txt", code=1)
    assert (answer["status"], answer["singles"]) == ("none", None)
    assert "that there is no solution" in checked
    assert run_json("solve", CASES / "five.txt", "--blockers", "married")["status"] == "found"


@pytest.mark.parametrize("file, singles", [(CASES / "class-30.csv", 0), (CLASS_31, 1)])
def test_the_classes(file, singles):
    answer, checked = replayed(file, *SCORES, "--maximize", "welfare")
    figures = [answer[key] for key in ("status", "cost", "lower", "upper")]
    assert (figures, len(answer["singles"])) == (["optimal", 113, 113, 113], singles)
    assert "by branch and bound that there is no better" in checked
    shown = " ".join(run("show", "w.json").stdout.split())
    assert "welfare 113, with a proof by branch and bound" in shown and "DRAT" not in shown


def test_scarce_lists():
    answer, checked = replayed(CASES / "scarce.txt", "--maximize", "size", "--blockers", "anyone")
    assert (answer["status"], answer["size"], len(answer["singles"])) == ("optimal", 9, 9)
    assert "no better solution" in checked


@pytest.mark.parametrize("make", [valued, with_spares])
@pytest.mark.parametrize("seed", seeds(24))
def test_in_every_command_singles_block_by_default(make, seed):
    instance = make(seed)
    save(instance, "i.json")
    result = run("approx", "i.json", "--method", "random", "-o", "m.json")
    assert result.exit_code == 0
    families = [
        tuple(each) for each in run_json("approx", "i.json", "--method", "random")["families"]
    ]
    count = len(Roommates(instance).blocking(families, blockers="anyone"))
    assert run_json("blocking", "i.json", "m.json", code=int(count > 0))["blocking"] == count
    assert f" {count} blocking" in run_json("show", "i.json", "m.json")["pictures"][0]["summary"]
    for command in "solve", "approx", "export":
        assert run(command, "i.json").stdout == run(command, "i.json", "--blockers=anyone").stdout


def test_any_number_of_roommates_can_be_generated():
    assert run("generate", "uniform", "--players", 7).stdout == dumps(generate(players=7))
    assert "--n or --players" in refusal("generate", "uniform")


def test_the_singles_are_named(four):
    lines = run("solve", four, "--maximize", "welfare").stdout.splitlines()
    assert lines[0] == "# optimal: the largest welfare of a stable marriage is 6"
    assert lines[-2:] == ["Ann Bob Cy", "# single: Dee"]
    assert run("solve", four, "--all").stdout.count("# single: ") == 4
    assert "single" not in run("solve", four, "--count").stdout
    [single] = run_json("approx", four)["singles"]
    assert run("approx", four).stdout.endswith(f"# single: {single}\n")


def test_with_whole_lists_only_the_json_names_them(appendix_b):
    assert "single" not in run("solve", appendix_b, "--size", 1).stdout
    assert len(run_json("solve", appendix_b, "--size", 1)["singles"]) == 3


def test_blocking_speaks_of_worths():
    assert run("blocking", CASES / "five.txt", "-", stdin="a b c").stdout.splitlines() == [
        "unstable: 1 blocking triple; 1 of 1 families; welfare 5",
        "single: d, e",
        "c d e",
        "  c: from worth 1 to worth 2",
        "  d: from worth 0 to worth 2",
        "  e: from worth 0 to worth 1",
    ]


def test_an_explanation_speaks_of_worths():
    lines = run("solve", CASES / "five.txt", "--explain").stdout.splitlines()
    assert "#   a b c (worth 2, 2 and 1 to them)" in lines


def test_a_none_says_that_nobody_may_avoid_a_loss():
    values = {"a": {"b": -1}, "b": {"c": 1}, "c": {"a": 1}}
    save(from_valuations(values), "i.json")
    note = run_json("solve", "i.json", "--forbid", "a b c", code=1)["note"]
    assert note == "here everyone must marry, even at a loss; --size any lets players stay single"


def test_the_bounds_on_welfare_in_words():
    instance = from_valuations(FOUR)
    objective = Question.of(maximize="welfare").objective(instance)
    [both] = progress_in_words(objective, Answer("unknown", lower=4, upper=6, cost=4))
    assert both == "the largest welfare is between 4 and 6; 4 was found"
    [one] = progress_in_words(objective, Answer("unknown", upper=6))
    assert one == "the largest welfare is at most 6, if there is a solution"


@pytest.mark.parametrize("command", ["solve", "approx"])
def test_teams_as_a_table_that_reads_back(command):
    result = run(command, CLASS_31, *SCORES, "--format", "csv", "-o", "teams.csv")
    assert result.exit_code == 0 and re.match("found: |best: size 10", result.stderr)
    _, *rows = csv.reader(Path("teams.csv").read_text().splitlines())
    assert [len(list(filter(None, row))) for row in rows] == [3] * 10 + [1]
    result = run("blocking", CLASS_31, "teams.csv", *SCORES)
    assert ("10 of 10 families" in result.stdout, result.stderr) == (True, "")


@pytest.mark.parametrize("command", ["solve", "approx"])
def test_the_name_of_a_table_alone_gives_text_and_a_hint(command, four):
    assert "--format csv" in run(command, four, "-o", "teams.csv").stderr
    assert Path("teams.csv").read_text() == run(command, four).stdout
    assert run(command, four, "-o", "teams.txt").stderr == ""


def test_no_marriage_is_no_empty_table():
    assert run("solve", CASES / "five.txt", "--format", "csv", "-o", "teams.csv").exit_code == 1
    assert "it is 'none'" in refusal("blocking", CASES / "five.txt", "teams.csv")


@pytest.mark.parametrize("flag", ["--count", "--all", "--fractional", "--explain", "--json"])
def test_what_is_not_one_table_is_refused_by_name(flag, appendix_b):
    message = refusal("solve", appendix_b, "--format", "csv", flag)
    assert flag in message and "--format csv" in message


def test_other_refusals(four, appendix_b):
    assert "3DM" in refusal("solve", "-", "--format", "csv", stdin="2 1\n0 1 1\n")
    assert "--scores takes whole numbers" in refusal("solve", CLASS_31, "--scores", "1.5,1")
    assert "with valuations" in refusal("show", appendix_b, "--format", "svg")
    assert "--json" in refusal("show", four, "--format", "svg", "--json")
    assert "strong" in refusal("export", four, "--stability", "strong")


@pytest.mark.parametrize(
    "words", ["solve", "approx", "blocking m", "show", "shrink", "reduce", "decode m", "export"]
)
def test_no_command_drops_the_scores(words, appendix_b):
    command, *rest = words.split()
    assert "scores" in refusal(command, appendix_b, *rest, *SCORES)


def test_valuations_are_shown_with_their_families(four):
    lines = run("show", four, "-", stdin="Ann Bob Dee").stdout.splitlines()
    start = lines.index("Valuations, 4 players")
    assert lines[start + 1 : start + 3] == ["Ann: [Bob 3], Cy 1, [Dee 0]", "Bob: [Ann 2], [Dee 0]"]
    assert lines[start + 6].startswith("1 family, 0 blocking triples, welfare 5, single: Cy (")
    latex = run("show", four, "-", "--format", "latex", stdin="Ann Bob Dee").stdout
    assert r"\textbf{Bob~3}, Cy~1" in latex


def test_a_witness_is_shown_with_the_command_that_asks_its_question(four):
    run("solve", four, "--blockers", "married", "--witness", "w.json")
    assert "solve --blockers married answers" in run("show", "w.json").stdout


def test_the_graph_has_each_player_each_value_and_each_family():
    names = ["<b>", "a&b", "x\x1b", "Dee"]
    save(from_valuations({"<b>": {"a&b": 7, "Dee": -4}}, players=names), "i.json")
    run("solve", "i.json", "-o", "m.txt")
    svg = run("show", "i.json", "m.txt", "--format", "svg").stdout
    shapes = list(ElementTree.fromstring(svg))
    texts = [each.text for each in shapes if each.text]
    assert sorted(texts) == sorted(["<b>", "a&b", "x\\x1b", "Dee", "7", "-4"])
    paths = [each.get("d", "") for each in shapes]
    assert [sum(letter in path for path in paths) for letter in "QZ"] == [2, 1]


def test_a_notebook_gets_the_values_and_a_graph_that_fits():
    small, large = from_valuations(FOUR), from_valuations({}, players=range(200))
    page = valuations_as_html("", small.names, small.matrix)
    assert page.startswith("<svg") and "Bob 3, Cy 1" in page
    page = valuations_as_html("", large.names, large.matrix)
    assert page.startswith("<table") and "170 more players" in page


def test_the_notebook_and_the_page_draw_the_graph():
    assert from_valuations(FOUR)._repr_html_().startswith("<svg")
    Path("mine.py").write_text(
        "from tristable import claim, every, load, solve\n"
        f"@claim(over=every([load({str(CASES / 'five.txt')!r})]))\n"
        "def solvable(instance):\n"
        "    assert solve(instance).status == 'found'\n"
    )
    run("check", "mine.py", "--out", "report")
    assert '<svg xmlns="' in Path("report/index.html").read_text()
