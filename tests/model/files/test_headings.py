"""Only headings that are known to mean choices are read in silence."""

import pytest

from command_line import run
from samples import TESTS
from tristable import InputWarning, load, loads

pytestmark = pytest.mark.filterwarnings("error::tristable.InputWarning")

TABLES = TESTS / "cases" / "tables"
ROWS = (TABLES / "second-first.csv").read_text().split("\n", 1)[1]
LEFT_FIRST, RIGHT_FIRST = loads(ROWS), load(TABLES / "second-first.csv")


@pytest.mark.parametrize("name", ["second-first", "question-numbers", "two-header-rows"])
def test_the_first_choice_stands_second(name):
    instance = load(TABLES / f"{name}.csv")
    assert instance == RIGHT_FIRST
    assert instance.preferences["Ann"] == [[("Bob",)], [("Ben",)]]


@pytest.mark.parametrize(
    "first, second",
    [
        ("Q3: First choice", "Q2: Second choice"),
        ("Q2 Choice 1", "Q1 Choice 2"),
        ("Choice 1 (Q7)", "Choice 2 (Q6)"),
        ("Question 9 - 1st choice", "Question 8 - 2nd choice"),
        ("5. Best", "4. Worst"),
        ("5) Choice 1", "4) Choice 2"),
        ("Q4_2 first", "Q4_1 second"),
        ("1er choix", "2ème choix"),
        ("Premier vœu", "Deuxième vœu"),
        ("Erste Wahl", "Zweite Wahl"),
        ("1ª opción", "2ª opción"),
        ("Prima scelta", "Seconda scelta"),
        ("第一志愿", "第二志愿"),
        ("第1希望", "第2希望"),
    ],
)
def test_an_ordinal_decides_wherever_it_stands(first, second):
    assert loads(f"name,{first},{second}\n{ROWS}") == LEFT_FIRST
    assert loads(f"name,{second},{first}\n{ROWS}") == RIGHT_FIRST


def test_french_is_read_from_left_to_right():
    assert load(TABLES / "french.csv").preferences["Ann"] == [[("Bob",)], [("Ben",)], [("Bill",)]]


@pytest.mark.parametrize(
    "header",
    [
        "name,Q1,Q2\nname,Second choice,First choice",
        "name,Second choice,First choice\nname,Q1,Q2",
        "name,Your choices,\n,Second,First",
        "Q1,Q2,Q3\nName,2nd choice,1st choice\n"
        + ",".join(f'"{{""ImportId"":""QID{n}""}}"' for n in (1, 2, 3)),
    ],
)
def test_all_rows_of_a_header_count(header):
    assert loads(f"{header}\n{ROWS}") == RIGHT_FIRST


@pytest.mark.parametrize(
    "header, quoted",
    [
        ("name,Conflict 1,Conflict 2", "'Conflict 1', 'Conflict 2'"),
        ("name,Feind 1,Feind 2", "'Feind 1', 'Feind 2'"),
        ("name,Rival,Rival", "'Rival'"),
        ("name,Enemy A,Enemy B", "'Enemy A', 'Enemy B'"),
        ("name,Keep apart from,", "'Keep apart from'"),
        ("name,Will not work with,\n,1,2", "'Will not work with'"),
        ("name,Least liked,\n,1,2", "'Least liked'"),
        ("name,Second choice,First choice\n,First choice,Second choice", "'Second choice', 'Fir"),
    ],
)
def test_other_headings_get_one_warning_that_shows_the_first_list(header, quoted):
    with pytest.warns(InputWarning, match=f"{quoted}.*'Ann' chooses 'Ben, Bob'") as warned:
        assert loads(f"{header}\n{ROWS}") == LEFT_FIRST
    assert len(warned) == 1


def test_the_command_warns_of_enemies():
    assert "line 1: the headings 'Conflict 1'" in run("solve", TABLES / "enemies.csv").stderr


def test_a_named_encoding_is_used_even_if_utf_8_fits():
    assert load(TABLES / "gbk.csv", encoding="gbk").names[0] == "小魏"
    assert "小魏" in run("solve", TABLES / "gbk.csv", "--encoding", "gbk").stdout


def test_a_named_encoding_that_does_not_fit_is_not_dropped_in_silence():
    text = ROWS.replace("Ann", "Änn")
    with pytest.warns(InputWarning, match="not in ascii, and was read as UTF-8"):
        assert loads(text.encode(), encoding="ascii") == loads(text)
