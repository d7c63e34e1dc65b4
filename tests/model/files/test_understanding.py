"""Nothing in a file is dropped or guessed in silence, and a refusal names the real cause."""

import json
import re
import warnings
from pathlib import Path

import pytest

from command_line import refusal, run, run_json
from samples import APPENDIX_B, TESTS
from tristable import Cnf, InputError, InputWarning, dumps, generate, load, loads, solve
from tristable_model.guessing.marriages import read_family, read_marriage

pytestmark = pytest.mark.filterwarnings("error::tristable.InputWarning")

FILES = TESTS / "cases" / "files"
TEXT = {file.stem: file.read_text() for file in sorted(FILES.iterdir())}
CYCLIC, PAIRS, MARRIAGE = TEXT["clean-cyclic"], TEXT["clean-3gsm"], TEXT["clean-marriage"]
BARE, TABLE, NUMBERS = TEXT["cyclic-no-header"], TEXT["cyclic-table"], TEXT["cyclic-numbers"]
DICTIONARY = json.loads(TEXT["cyclic-dictionary"])
STABLE_MARRIAGES = {"3gsm": 2, "cyclic": 20, "tied": 21}


@pytest.mark.parametrize("file", sorted(FILES.iterdir()), ids=lambda file: file.name)
def test_each_example(file):
    if "marriage" in file.name:
        told = run_json("blocking", FILES / "clean-3gsm.txt", file, code=1)
        assert (told["blocking"], told["size"]) == (5, 2)
    elif file.suffix == ".cnf":
        assert load(file) == Cnf(2, ((1, 2), (-1, 2)))
    elif file.stem == "setting-as-title":
        result = run("solve", file, "--count")
        [warning] = result.stderr.splitlines()
        assert warning.startswith(f"tristable: warning: {file}, line 1: 'stability: strong'")
        assert "--stability" in warning and "20 stable marriages" in result.stdout
    else:
        kind = file.stem.removeprefix("clean-").split("-")[0]
        assert load(file) == load(FILES / f"clean-{kind}.txt")
        assert solve(load(file), count=True).count == STABLE_MARRIAGES[kind]


def with_key(text, key):
    return json.dumps(json.loads(text) | {key: "x"})


@pytest.mark.parametrize(
    "text, said",
    [
        ("blockers = anyone\n" + BARE, "'blockers = anyone'.*--blockers"),
        ("strong stability\n" + PAIRS, "--stability"),
        ("use --size any\n" + PAIRS, "--size"),
        (CYCLIC + "stability: super\n", "line 13.*--stability"),
        ("cats: c1 c2 c3\n" + CYCLIC, "'cats: c1 c2 c3'"),
        ("unlisted last\n" + CYCLIC, "'unlisted: last'"),
        ("A1: b1 > b2 > b3\n" + CYCLIC, "mentions players"),
        ("a1-b2-d1 must marry\n" + CYCLIC, "mentions players"),
        ("stability,strong\n" + TABLE, "--stability"),
        ("a1 is new here,,\n" + TABLE, "mentions players"),
        ("timeout: 5\n" + TEXT["spare-zero"], "--timeout"),
        ("max_size2: 3\n" + BARE, "looks like a setting"),
        ("blockers anyone in this one\n" + CYCLIC, "--blockers"),
        ("Table 1: all other pairs are unacceptable\n" + CYCLIC, "'unlisted: last'"),
        ("count: 3\n" + TEXT["spare-zero"], "--count"),
        ("1, -2, 0\n" + TEXT["spare-zero"], "'1, -2, 0'"),
        ("p cnf 2 1\n1 2 0\n% -1 2 0\n", "'-1 2 0'"),
        ("0-1-1\n2 1\n0 1 1\n", "'0-1-1'"),
        (with_key(TEXT["cyclic-dictionary"], "stability"), "'stability'.*--stability"),
        (with_key(dumps(loads(PAIRS), "json"), "note"), "'note'"),
        (with_key(dumps(loads("2 1\n0 1 1"), "json"), "note"), "'note'"),
        (with_key(dumps(loads(TEXT["spare-zero"]), "json"), "note"), "'note'"),
        (json.dumps({"instance": DICTIONARY, "size": 2}), "'size'.*--size"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_skipped_in_a_problem_is_said(text, said):
    with pytest.warns(InputWarning, match=said) as heard:
        loads(text)
    assert [each.filename for each in heard] == [__file__]


@pytest.mark.parametrize("text", [CYCLIC, BARE, TABLE, NUMBERS])
def test_a_plain_title_needs_no_word(text):
    assert loads(f"From the survey\n# a1 is new; stability: strong\n{text}") == loads(CYCLIC)


@pytest.mark.parametrize(
    "text, said",
    [
        ("stability: strong\n" + MARRIAGE, "--stability"),
        ("the best one for a1\n" + MARRIAGE, "mentions players"),
        ("woman,man,dog,note\na1,b2,d1,sure\na2,b1,d2,\n", "column.*'sure'"),
        ('{"families": [], "Families": [["a1", "b1", "d1"]]}', "'Families'"),
        ('{"families": [], "size": 2}', "--size"),
        ('{"families": [], "blockers": "anyone"}', "--blockers"),
        ('{"status": "found", "families": [], "note": 1}', "'note'"),
    ],
)
def test_what_is_skipped_in_a_marriage_is_said(text, said):
    with pytest.warns(InputWarning, match=said):
        read_marriage(text, loads(PAIRS))


@pytest.mark.parametrize("first", ["Title", "A1 B2 D1", "a1_b2_d1", "x y z", "a9 b9 d1"])
def test_a_marriage_that_a_skipped_line_leaves_incomplete_is_refused(first):
    with pytest.raises(InputError, match=f"line 1: '{first}' is no family.* 1 of 2"):
        read_marriage(f"{first}\na2 b1 d2\n", loads(PAIRS))


def test_the_header_of_a_table_is_no_skipped_line():
    assert read_marriage("woman,man,dog\na2,b1,d2\n", loads(PAIRS)) == (("a2", "b1", "d2"),)


@pytest.mark.parametrize("text", ["p1 p2, p3 p4, p5 p6", "(p1 p2) (p3 p4 p5 p6)", "p1 p2\np3"])
def test_families_are_not_made_up(text):
    with pytest.raises(InputError, match="a family is three names"):
        read_marriage(text, generate("uniform", 2, kind="3psa"))


@pytest.mark.parametrize("options", [[], ["--minimize", "regret"]])
def test_a_count_is_no_empty_marriage(options):
    count = run("solve", FILES / "clean-3gsm.txt", "--count", *options).stdout
    assert "it is a count" in refusal("blocking", FILES / "clean-3gsm.txt", "-", stdin=count)


def test_titles_that_the_first_release_skipped():
    warnings.simplefilter("ignore", InputWarning)
    for title, name in ("n = 1", "n"), ("a & b \\\\", "$x$"), (r"a: b \succ c", "$x$"):
        text = f"players: {name} y z\n{name}: y z\ny: {name} z\nz: {name} y\n"
        assert loads(f"{title}\n{text}").names == (name, "y", "z")
    assert read_marriage("m = 1\n0 0 0\n", loads("1 1\n0 0 0")) == ((0, 0, 0),)


def test_one_family():
    assert read_family("d1, a1b2", loads(PAIRS)) == ("d1", "a1", "b2")
    assert read_family("0-1-1", loads("2 1\n0 1 1")) == (0, 1, 1)


def test_what_tristable_writes_is_read_without_a_word():
    file = FILES / "clean-cyclic.txt"
    for command in (
        ["solve", file, "--all"],
        ["solve", file, "--minimize", "regret", "--witness", "witness.json"],
        ["solve", file, "--fractional"],
        ["approx", file],
    ):
        Path("answer.json").write_text(json.dumps(run_json(*command)))
        assert "warning" not in run("blocking", file, "answer.json").stderr
    Path("found.json").write_text(json.dumps(run_json("search", "unsolvable", "--n", 2)))
    for each in "witness.json", "found.json", *(TESTS / "stored" / "witnesses").glob("*.json"):
        with warnings.catch_warnings(action="error"):
            assert "warning" not in run("show", each).stderr


TWELVE = re.sub(r"p(?=\d)", "", dumps(generate("uniform", 4, kind="3psa")))
CYCLES = "unlisted: last\na1: b1\na2: b2\nb1: d1\nb2: d2\nd1: a1\nd2: a2\n"


@pytest.mark.parametrize(
    "text, first, second",
    [
        (CYCLIC.replace("b2 > b1 > b3", "b2, b1 > b3"), "'b2 > b1 > b3'", "'b2 = b1 > b3'"),
        (CYCLIC.replace("b2 > b1 > b3", "b2; b1, b3"), "'b2 > b1 > b3'", "'b2 > b1 = b3'"),
        (re.sub(r": (.*)", r": (\1)", BARE.replace(" >", ",")), "b2 > b1 > b3", "b2 = b1 = b3"),
        (TWELVE.replace("\n3: ", "\n3: 112 > "), "'1 12'", "'11 2'"),
        (CYCLES, "{a1, a2} {b1, b2} {d1, d2}", "{a1, d2} {a2, b1} {b2, d1}"),
        (APPENDIX_B.split("\n", 3)[3], "3gsm", "3psa"),
        (re.sub(r"\b[abd](?=\d)", "", PAIRS), "(women, dogs)", "(dogs, women)"),
        ("player,1\n" + BARE.replace(" >", "").replace(":", ","), "b2 > b1 > b3", "b2 = b1 = b3"),
        (CYCLES + "A = {a1, a2}\nB = {b1, b2}\nD = {d1, d2}", "three groups", "more players"),
        ("a1: (b1, b2)\na2: ...\nb1:\nb2:\nd1:\nd2:\nkind: cyclic", "b1 > b2", "b1 = b2"),
    ],
    ids=range(10),
)
def test_two_readings_are_both_shown(text, first, second):
    with pytest.raises(InputError, match="two ways") as refused:
        loads(text)
    assert first in str(refused.value) and second in str(refused.value).split(" or as ")[1]


def first_list(text):
    return CYCLIC.replace("b2 > b1 > b3", text)


@pytest.mark.parametrize(
    "text, cause",
    [
        (first_list("{b9, b1} > b3"), "line 4: unknown player 'b9'"),
        (first_list("b2 < b1 < b3"), "'<' has no meaning"),
        (first_list(r"b2 \succeq b1 \succ b3"), "succeq' has no meaning"),
        (first_list("(b2 b1 b3"), "brackets of the list do not match"),
        (first_list("((b2 b1) b3)"), "another tie"),
        (first_list("b2b1 b3"), "joined as a pair"),
        (first_list("b2 > b1\n b3"), "line 5: .*must stay on one line"),
        (first_list("b2 > d1 > b3"), "'a1' cannot rank 'd1': .* women rank men"),
        (PAIRS.replace("b1 d1 > b2", "b1 > b2", 1), "line 4: expected a pair at 'b1'"),
        (CYCLIC.replace("d1 d2 d3", "d1 d2"), "equal size.* 2 in dogs.*lists are empty"),
        (re.sub(r" > d3|d3 > |d3:.*\n", "", BARE), r"equal size.* 2 in \{d1, d2\}"),
        (re.sub(r"d3:.*\n", "", BARE), "'d3', who has no list"),
        (re.sub(r"d2:.*\n", "", TEXT["3gsm-sets"]), "no list for 'd2'"),
        (BARE.replace("b2 > b1 > b3", "b2 > d1 > b3"), "do not fall into three groups"),
        (BARE.replace("b2 > b1 > b3", "b2"), "line 1: the list of 'a1' lacks 2 of 3"),
        (NUMBERS.split("\n", 3)[3], "same numbers in each group, declare the groups"),
        (NUMBERS.rsplit("\n", 2)[0], "9 lists must follow"),
        (TABLE.replace("a1,b2,b1", "a1,b2,b9"), "line 2: unknown player 'b9'"),
        (TABLE.replace("1,2,3", "3,2,1"), "put the best first"),
        ("unlisted,last\nunlisted,unacceptable\n" + TABLE, "line 2: a second 'unlisted'"),
        (",0,1\n1,3,4\n2,4,3\n3,5,6\n4,6,5\n5,1,2\n6,2,9\n", "line 7: unknown player '9'"),
        ("who,1,2\n1,3,4\n2,4,3\n3,5,6\n4,6,5\n5,1,2\n6,2,2\n", "line 7: '6' ranks '2' twice"),
        (",b1,b2,b3\na1,2,1,3\na2,3,1,2\na3,1,3,2\n", "from_utility"),
        (
            "player,rank,choice\n"
            + "".join(f"{p},{i},{x}\n" for p in DICTIONARY for i, x in enumerate(DICTIONARY[p])),
            "several rows",
        ),
        (repr(DICTIONARY), "json.dump"),
        (TEXT["spare-zero"] + "0\n", "declares 2 clauses, but 4 follow"),
        ("2,3\n0,1,1\n1,0,0\n", "declares 3 edges, but 2 follow"),
    ],
    ids=lambda value: value if len(value) < 44 else "",
)
def test_a_refusal_names_the_cause(text, cause):
    assert re.search(cause, refusal("solve", "-", stdin=text))


@pytest.mark.parametrize(
    "text",
    [
        f"```csv\n{TABLE}```",
        f"```\n{BARE}```",
        "sep=,\n" + TABLE.replace("women,a2", "Women.,a2"),
        CYCLIC.replace(" > ", " ").replace(":", "").replace(" ", ","),
        re.sub(r"(?m)^(.+)$", r"| \1 |", TABLE.replace(",", " | ")).replace("\n", "\n|--|--|\n", 1),
    ],
    ids=range(5),
)
def test_as_it_was_copied(text):
    assert loads(text) == loads(CYCLIC)


def test_an_empty_clause_that_is_declared_stays():
    assert loads("p cnf 1 2\n1 0\n0\n") == Cnf(1, ((1,), ()))


@pytest.mark.parametrize(
    "name, said",
    [
        ("cyclic-other-way.txt", "men → women → dogs → men"),
        ("cyclic-numbers.txt", "got the letters a, b and d"),
        ("3gsm-table.csv", "as the lists settle them: {a1, a2}, {b1, b2}, {d1, d2}"),
        ("3gsm-other-groups.txt", "children {d1, d2}"),
    ],
)
def test_show_says_how_a_file_was_understood(name, said):
    assert said in run("show", FILES / name).stdout
    assert said in " ".join(run_json("show", FILES / name)["understood"])
