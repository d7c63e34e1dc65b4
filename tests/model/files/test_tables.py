"""A table is read as its headings say, or refused. It is never misread."""

import bz2
import csv
import gzip
import io
import lzma
import re
import zipfile
from pathlib import Path

import pytest

from command_line import refusal, run, run_json
from samples import TESTS
from tristable import InputError, InputWarning, dumps, generate, load, loads

pytestmark = pytest.mark.filterwarnings("error::tristable.InputWarning")

TABLES = TESTS / "cases" / "tables"
CLEAN = load(TABLES / "clean.csv")
ROWS = [[name, *(each for [(each,)] in tiers)] for name, tiers in CLEAN.preferences.items()]


def table(header, order=(1, 2, 3), delimiter=","):
    rows = (delimiter.join([row[0], *(row[choice] for choice in order)]) for row in ROWS)
    return "\n".join([header, *rows, ""])


def as_csv(rows):
    csv.writer(file := io.StringIO()).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize(
    "name", ["clean.csv", "worst-first.csv", "first-third-second.csv", "r-write-table.txt"]
)
def test_the_same_survey(name):
    assert load(TABLES / name) == CLEAN
    assert run_json("solve", TABLES / name, "--count")["count"] == 21


def test_numbers_that_were_sorted_as_text():
    first = load(TABLES / "numbers-sorted-as-text.csv").preferences["s1"]
    assert [name for [(name,)] in first] == [
        "m3",
        "m10",
        "m2",
        "m5",
        "m1",
        "m4",
        "m6",
        "m8",
        "m11",
        "m9",
        "m7",
    ]


def test_a_column_of_refusals_is_no_choice():
    assert "line 2: the heading 'Will not work with'" in refusal("solve", TABLES / "will-not.csv")


def test_a_line_break_in_a_cell_divides_names():
    assert load(TABLES / "line-break-in-cell.csv").preferences["9"] == [[("1",), ("2",)]]


def test_commas_in_names_between_semicolons():
    instance = load(TABLES / "commas-in-names.csv")
    assert (instance.kind, instance.groups[0]) == ("cyclic", ("Lee, Ann", "Wu, Bo"))


def test_the_timestamps_of_a_form_are_skipped_with_a_warning():
    with pytest.warns(InputWarning, match="line 1: the column 'Timestamp'"):
        assert load(TABLES / "with-timestamps.csv") == CLEAN


@pytest.mark.parametrize(
    "headings, order",
    [
        ("Worst,Best,Middle", (3, 1, 2)),
        ("third,second,first", (3, 2, 1)),
        ("Last choice,Top choice,Second best", (3, 1, 2)),
        ("3 (worst),1 (best),2", (3, 1, 2)),
        ("Choice two,Choice one,Choice three (optional)", (2, 1, 3)),
        ("2. Wahl,1. Wahl,3. Wahl", (2, 1, 3)),
        ("Rank 3 from best to worst [1st],Rank 3 from best to worst [2nd],", (1, 2, 3)),
        ("choice,choice.1,choice.2", (1, 2, 3)),
        ("Your three preferences,Unnamed: 2,Unnamed: 3", (1, 2, 3)),
        ("B,C,D", (1, 2, 3)),
    ],
)
@pytest.mark.parametrize("comment", ["", "#", "# "])
def test_headings_that_give_an_order(headings, order, comment):
    assert loads(table(f"{comment}Name,{headings}", order)) == CLEAN


@pytest.mark.parametrize(
    "headings, quoted",
    [
        ("1st choice,2nd choice,Avoid", "Avoid"),
        ("Don't want 1,Don't want 2,Don't want 3", "Don't want 1"),
        ("Least liked 1,Least liked 2,Least liked 3", "Least liked 1"),
        ("1 (worst),2,3 (best)", "1 (worst)"),
        ("1,2,3 (best)", "3 (best)"),
        ("Best,Second worst,Worst", "Second worst"),
        ("1 point,2 points,3 points", "1 point"),
        ("3,2,1", "3 2 1"),
        ("1st choice,2nd choice,Roommate in 2023", "Roommate in 2023"),
        ("First,Also first,Second", "Also first"),
        ("Schlechteste,Mittlere,Beste", "Schlechteste"),
        ("Choice 2,Choice 1,", "Choice 2, Choice 1, "),
        ("tier 1,tier 1,tier 2", "tier 1"),
        ("tier 1,tier 1,tier 1", "tier 1"),
        ("Stars1,Stars2,Stars3", "Stars1"),
        ("rating_1,rating_2,rating_3", "rating_1"),
        ("willNotTake1,willNotTake2,willNotTake3", "willNotTake1"),
        ("From worst to best,,", "From worst to best"),
    ],
)
def test_headings_that_leave_a_doubt(headings, quoted):
    with pytest.raises(InputError, match=f"line 1: the heading .{re.escape(quoted)}. does not"):
        loads(table(f"Name,{headings}"))


@pytest.mark.parametrize(
    "header", ["1,1,2,2,3,3,4,4", "x 1,y 1,x 2,y 2,x 3,y 3,x 4,y 4", "x,y," * 4]
)
def test_only_the_halves_of_a_pair_share_a_place(header):
    def in_cells(instance):
        lists = dumps(instance).split("\n", 3)[3]
        return f"player,{header.rstrip(',')}\n" + re.sub(r"[: >]+", ",", lists)

    pairs = generate("uniform", 2)
    assert loads(in_cells(pairs)) == pairs
    with pytest.raises(InputError, match="does not plainly say"):
        loads(in_cells(generate("cyclic", 8)))


def test_headings_over_a_table_of_spaces_or_of_r():
    for header in "name first third second", "# name worst middle best":
        with pytest.raises(InputError, match="does not plainly say"):
            loads(table(header, delimiter=" "))
    for delimiter in " ,\t":
        text = table(delimiter.join(["first", "third", "second"]), (1, 3, 2), delimiter)
        assert loads(re.sub(r"\w+", r'"\g<0>"', text)) == CLEAN


def test_a_comment_that_is_no_header_stays_a_comment():
    for comment in "# not final, as of 3 May", "#Ann,Max,Tom,Bob", "# by, and, for, us":
        assert loads(table(comment)) == CLEAN


OTHER_COLUMNS = {
    "Time": [f"09:1{i}" for i in range(9)],
    "Email": [f"{row[0]}@example.org" for row in ROWS],
    "Address line 2": [f"{i} High Street\n# Flat B" for i in range(9)],
    "Remark": ["", "I would not mind Bob", *[""] * 7],
    "Consent": ["Yes"] * 9,
    "Shirt": ["S", "M", "L", "M", "M", "S", "L", "M", "M"],
}


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("heading", OTHER_COLUMNS)
def test_a_column_without_players_is_skipped_wherever_it_stands(heading, place):
    rows = zip([["Who", 1, 2, 3], *ROWS], [heading, *OTHER_COLUMNS[heading]], strict=True)
    with pytest.warns(InputWarning, match=f"the column '{heading}'") as warned:
        assert loads(as_csv([*row[:place], cell, *row[place:]] for row, cell in rows)) == CLEAN
    assert len(warned) == 1


def test_the_names_may_stand_after_the_choices():
    rows = [["Name", "1st choice", "2nd choice", "3rd choice"], *ROWS]
    assert loads(as_csv(row[::-1] for row in rows)) == CLEAN


def test_the_many_columns_of_a_form():
    header = ["ID", *OTHER_COLUMNS, "Name", "Q2_1", "Q2_2", "Q2_3"]
    others = zip(range(1, 10), *OTHER_COLUMNS.values(), strict=True)
    rows = ([*first, *row] for first, row in zip(others, ROWS, strict=True))
    with pytest.warns(InputWarning) as warned:
        assert loads(as_csv([header, *rows])) == CLEAN
    assert len(warned) == len(OTHER_COLUMNS)


@pytest.mark.parametrize(
    "text, cause",
    [
        (table("Name,1,2,3,4th choice").replace("Max\n", "Max,Zed\n", 1), "unknown player 'Zed'"),
        ("Who,1,2,3\nAnn,Bob,Tom,Max\nEva,Tom,Max,Bob\nIda,Max,Bob,Tom\n", "line 1: "),
        ("Name,Bob,Tom,Max\nAnn,2,1,3\nEva,3,1,2\nIda,1,3,2\n", "from_utility"),
    ],
)
def test_choices_of_unknown_players_are_not_skipped(text, cause):
    with pytest.raises(InputError, match=cause):
        loads(text)


def test_a_very_long_cell():
    instance, limit = generate("cyclic", 2), csv.field_size_limit()
    lists = (line.split(": ") for line in dumps(instance).splitlines()[3:])
    rows = [[name, written.replace(">", ">" + " " * limit)] for name, written in lists]
    assert loads(as_csv([["player", "list"], *rows])) == instance
    assert csv.field_size_limit() == limit


def test_a_guessed_encoding_gets_a_warning_and_can_be_named():
    path = TABLES / "windows-1250.csv"
    assert re.search("line 2: .*'£ucja'.*--encoding", run("solve", path).stderr)
    assert load(path, encoding="cp1250") == loads(path.read_bytes(), encoding="windows-1250")
    solved = run("solve", path, "--encoding", "windows-1250", "-o", "marriage.txt")
    assert (solved.stderr, "Łucja" in Path("marriage.txt").read_text("utf-8")) == ("", True)
    assert run_json("blocking", path, "marriage.txt", "--encoding", "windows-1250")["blocking"] == 0
    assert "Łucja" in run("show", path, "--encoding", "windows-1250").stdout
    for wrong in "klingon", "hex":
        assert f"unknown encoding '{wrong}'" in refusal("solve", path, "--encoding", wrong)
    assert "not text in ascii or utf-8" in refusal("solve", path, "--encoding", "ascii")


def zipped(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, table("Name,1,2,3"))
    return file.getvalue()


@pytest.mark.parametrize(
    "content, what",
    [
        (gzip.compress(b"a: b"), "gzip"),
        (bz2.compress(b"a: b"), "bzip2"),
        (lzma.compress(b"a: b"), "xz"),
        (zipped("survey.csv"), "a zip archive"),
        (zipped("xl/workbook.xml"), "a workbook"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_is_not_text_is_refused_as_what_it_is(content, what):
    with pytest.raises(InputError, match=f"not text: it is .*{what}"):
        loads(content)
