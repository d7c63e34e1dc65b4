"""Valuations in every form, and any number of roommates."""

import csv
import io
import json
import random
from itertools import combinations

import pytest

from samples import TESTS
from tristable import (
    InputError,
    InputWarning,
    dumps,
    from_preferences,
    from_valuations,
    generate,
    load,
    loads,
    solve,
)
from tristable_model.formats.writers import marriage_csv
from tristable_model.guessing.marriages import read_marriage

pytestmark = pytest.mark.filterwarnings("error::tristable.InputWarning")

CASES = TESTS / "cases" / "valuations"
VALUES = {"Ann": {"Bob": 3, "Cy": -1}, "Bob": {"Ann": 2}, "Cy": {"Dee": 1}, "Dee": {}}
FOUR = from_valuations(VALUES)
EDGES = "Ann,Bob,3 / Ann,Cy,-1 / Bob,Ann,2 / Cy,Dee,1"
MATRIX = "Ann,Bob,Cy,Dee / Ann,0,3,-1,0 / Bob,2,0,0,0 / Cy,0,0,0,1 / Dee,0,0,0,0"
SURVEY = "Name,Choice 1,Choice 2 / Ann Li,Bob,Cy / Bob,Ann Li, / Cy,,Dee / Dee,,"
NAMES = [
    *("=1+1", "-x", "007", "1/2", "7", "+1", "@a", "'a", "a'", "TRUE", "Mar 3", "1e5", "Lee, Ann"),
    *('"q"', "a\nb", "a\tb", " a", "a ", "#1", "kind", "players", "size", "a: b", "x 3", "3", "é"),
    *(
        "...",
        "St.",
        "-",
        "NA",
        "{a",
        "(a)",
        "a;b",
        "a|b",
        "```",
        "man",
        "$x$",
        "\\succ",
        "→",
        "2.0",
    ),
]


def read(text, **options):
    return loads(text.replace(" / ", "\n") + "\n", **options)


@pytest.mark.parametrize(
    "text",
    [
        "kind: valuations / Ann: Bob 3, Cy -1 / Bob: Ann 2 / Cy: Dee 1",
        "Our class / Kind: Valuations / Ann: Bob=3; Cy=−1. / Bob: Ann (2) / Cy: Dee: 1.0 / Dee:",
        "players: Ann Bob Cy Dee / Cy: Dee +1 / Ann: Bob 3 Cy -1 / Bob: Ann 2 / kind: valuations",
        json.dumps(VALUES),
        json.dumps({"values": VALUES}),
        json.dumps({"Kind": "valuations", "valuations": VALUES}).replace("3", "3.0"),
        json.dumps(
            {
                "kind": "valuations",
                "players": [*VALUES],
                "values": [[0, 3, -1, 0], [2, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0]],
            }
        ),
        EDGES,
        EDGES.replace(",", " "),
        f"from,to,value / {EDGES} / Dee,,",
        f"kind,valuations / players,Ann,Bob,Cy,Dee / who,whom,rank / {EDGES}",
        ",weight,target,source / 0,3,Bob,Ann / 1,-1,Cy,Ann / 2,2,Ann,Bob / 3,1,Dee,Cy",
        f",{MATRIX}",
        MATRIX,
        MATRIX.replace(",", "  "),
        f"Our class / players,{MATRIX}".replace(",", ";"),
        f"kind,valuations,,, / name,{MATRIX}",
        ",Dee,Cy,Bob,Ann / Ann,,-1,3,x / Bob,,,-,2 / Cy,1,NA,, / Dee,,,,",
    ],
)
def test_ways_to_write_valuations(text):
    assert read(text).valuations == VALUES


def test_numbered_players():
    values = {"1": {"2": 3}, "2": {"3": 1}, "3": {"1": 2}}
    for text in (
        ",1,2,3 / 1,0,3,0 / 2,0,0,1 / 3,2,0,0",
        "from,to,value / 1,2,3 / 2,3,1 / 3,1,2",
        "kind,valuations / 1,2,3 / 2,3,1 / 3,1,2",
    ):
        assert read(text).valuations == values


def test_the_smallest_example_has_no_stable_marriage():
    assert solve(load(CASES / "five.txt")).status == "none"


@pytest.mark.parametrize("seed", range(40))
def test_any_names_read_back(seed):
    rng = random.Random(seed)
    names = [NAMES[seed], *rng.sample(NAMES[:seed] + NAMES[seed + 1 :], rng.randint(2, 7))]
    instance = from_valuations({x: {y: rng.randint(-1, 1) for y in names if y != x} for x in names})
    assert loads(dumps(instance)) == loads(dumps(instance, "json")) == instance
    families = tuple(tuple(names[at : at + 3]) for at in range(0, len(names) - 2, 3))
    for some in families, families[1:]:
        table = marriage_csv(instance, some)
        assert read_marriage(table, instance) == some
        _, *rows = csv.reader(io.StringIO(table))
        assert len(rows) == len(names) - 2 * len(some)
        assert not any(cell.startswith(tuple("=+-@0")) for row in rows for cell in row)


def test_teams_as_a_table():
    table = marriage_csv(FOUR, [("Ann", "Bob", "Dee")])
    assert table == "member 1,member 2,member 3\nAnn,Bob,Dee\nCy,,\n"
    for text in table.replace(",", ";"), "Ann Bob Dee\n# single: Cy\n":
        assert read_marriage(text, FOUR) == (("Ann", "Bob", "Dee"),)
    with pytest.raises(InputError, match="line 3: the single 'Ann' is no player, or has a family"):
        read_marriage(table.replace("Cy", "Ann"), FOUR)
    with pytest.warns(InputWarning, match="the column 'Room' was skipped"):
        moved = "Room,member 3,member 2,member 1\n4,Dee,Bob,Ann\n,,,Cy\n"
        assert read_marriage(moved, FOUR) == (("Ann", "Bob", "Dee"),)
    lists = generate("cyclic", 2)
    assert read_marriage(marriage_csv(lists, [("a1", "b2", "d1")]), lists) == (("a1", "b2", "d1"),)
    with pytest.raises(InputError, match=r"line 3: .*'Cyy'"):
        read_marriage(table.replace("Cy", "Cyy"), FOUR)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("kind: valuations / a: b 1 / b: c 2.5", "line 3: .*is 2.5; multiply all values"),
        ("kind: valuations / a: b 1/2, c 1", "line 2: .*is 1/2; multiply all values"),
        ('{"a": {"b": 0.5, "c": 1}}', "is 0.5; multiply all values"),
        ("from;to;value / a;b;1,5 / b;c;1", "line 2: .*is 1.5; multiply all values"),
        ("from;to;value / a;b;1,000 / b;c;1", "line 2: .*'1,000', which is no number"),
        ("a,b,high / b,c,1 / c,a,1 / c,b,2", "line 1: .*'high', which is no number"),
        ("kind: valuations / a: a 1, b 1, c 1", "line 2: 'a' values themselves"),
        (f",{MATRIX}".replace("Bob,2,0", "Bob,2,5"), "line 3: 'Bob' values themselves"),
        ("kind: valuations / a: b 1, c 1, b 1", "line 2: 'a' names 'b' twice"),
        (f"{EDGES} / Ann,Bob,3", "line 5: 'Ann' names 'Bob' twice"),
        ("kind: valuations / a: b 1 / a: c 1", "line 3: the values of 'a' are given twice"),
        (f",{MATRIX} / Dee,0,0,0,0", "line 6: the values of 'Dee' are given twice"),
        ("kind: valuations / players: a b c a", "'a' is given twice"),
        (f",{MATRIX}".replace("Dee", "Di", 1), "line 1: the margins .* differ.*'Dee', 'Di'"),
        (f",{MATRIX}".replace("2,0,", "2,"), "line 3: the row must have one cell for each"),
        ("kind: valuations / players: Ann Bob Cy / Ann: Bobb 1", "line 3: .*did you mean 'Bob'"),
        ("kind: valuations / a: b 1, c", "line 2: expected a name and a whole number, not 'c'"),
        ("kind: valuations / a: b 1 / c 2 / c: a 1", "line 3: expected values"),
        ("kind: valuations / unlisted: last / a: b 1, c 1", "line 2: .*'unlisted:'"),
        ("kind: valuations / a: b 1", "2 players"),
        ("Ann: Bob 3, Cy 1 / Bob: Ann 2 / Cy: Ann 1", "add the line 'kind: valuations'"),
        (SURVEY, "--scores"),
        ("kind,valuations / a,b / b,c / c,a", "line 2: expected values"),
    ],
)
def test_bad_values_get_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_an_edge_list_that_is_also_cyclic_lists_stays_so():
    text = "a,b,1 / b,c,5 / c,a,7"
    with pytest.warns(InputWarning) as warned:
        assert read(text).kind == "cyclic"
    assert "add the row 'kind,valuations'" in str(warned[0].message)
    assert read(f"kind,valuations / {text}").value("b", "c") == 5


def test_faulty_lists_do_not_become_an_edge_list():
    with (
        pytest.warns(InputWarning, match="skipped"),
        pytest.raises(InputError, match="second list"),
    ):
        read(f"kind,cyclic / {EDGES}")


def test_doubtful_values_get_a_warning():
    with pytest.warns(InputWarning, match="line 1: the column 'distance' was read as values"):
        assert read(f"who,whom,distance / {EDGES}") == FOUR
    with pytest.warns(InputWarning, match="'Ann' and 'ann' were read as two players"):
        read(f"{EDGES} / Dee,ann,1")
    with pytest.warns(InputWarning, match="line 1: these may be ranks"):
        read(",A,B,C / A,,1,2 / B,2,,1 / C,1,2,")


@pytest.mark.parametrize("size", [30, 31])
def test_a_class(size):
    instance = load(CASES / f"class-{size}.csv", scores=[5, 4, 3, 2, 1])
    _, *rows = csv.reader(io.StringIO((CASES / f"class-{size}.csv").read_text("utf-8")))
    given = {x: {y: 5 - place for place, y in enumerate(row) if y} for x, *row in rows}
    assert (len(instance.names), instance) == (size, from_valuations(given))
    with pytest.raises(InputError, match="--scores"):
        load(CASES / f"class-{size}.csv")


def test_a_choice_has_the_score_of_its_column():
    values = {"Ann Li": {"Bob": 5, "Cy": 2}, "Bob": {"Ann Li": 5}, "Cy": {"Dee": 2}, "Dee": {}}
    assert read(SURVEY, scores=(5, 2)).valuations == values
    assert read(SURVEY.replace("1,Choice 2", "2,Choice 1"), scores=[2, 5]).valuations == values
    whole = 'Name,Choices / Ann Li,"Bob, Cy" / Bob,Ann Li / Cy,Dee; Bob / Dee,'
    assert read(whole, scores=[5, 2]).valuations == values | {"Cy": {"Bob": 2, "Dee": 5}}


def test_nobody_at_the_top_of_a_survey_is_lost():
    with pytest.warns(InputWarning, match="line 2: .*'Bobb'.*did you mean 'Bob'"):
        instance = read(SURVEY.replace("2 / ", "2 / Zed,Bobb, / "), scores=[5, 2])
    assert instance.value("Zed", "Bobb") == 5
    with pytest.warns(InputWarning, match="line 1: 'Zed' was skipped"):
        read("Zed,, / Ann,Bob,Cy / Bob,Ann, / Cy,Ann,Bob", scores=[5, 2])


def test_names_with_spaces_need_no_quotes():
    text = "kind: valuations / players: Cy, Ann Li, Bob Wu / Ann Li: Bob Wu 3, Cy 1"
    assert read(text).valuations == {"Cy": {}, "Ann Li": {"Bob Wu": 3, "Cy": 1}, "Bob Wu": {}}


def test_a_name_without_a_row_gets_the_nearest():
    with pytest.warns(InputWarning, match="line 3: .*'Ann Lee'.*no row.*did you mean 'Ann Li'"):
        instance = read(SURVEY.replace("Bob,Ann Li", "Bob,Ann Lee"), scores=[5, 2])
    assert instance.value("Bob", "Ann Lee") == 5


@pytest.mark.parametrize(
    "text, scores, cause",
    [
        (SURVEY, [5], "line 2: 'Ann Li' has more choices than"),
        (SURVEY, [2.5, 1], "scores are whole numbers"),
        (SURVEY, "5,4", "scores are whole numbers"),
        (SURVEY, [], "scores are whole numbers"),
        (f"{SURVEY} / Bob,Cy,", [5, 2], "line 6: the values of 'Bob' are given twice"),
        (SURVEY.replace("Bob,Cy", "Bob,Bob"), [5, 2], "line 2: 'Ann Li' names 'Bob' twice"),
        (SURVEY.replace("Cy,,", "Cy,Cy,"), [5, 2], "line 4: 'Cy' values themselves"),
        (f"kind,cyclic / {SURVEY}", [5, 2], "with scores all are roommates"),
        *(
            (text, [5, 2], "scores need a table")
            for text in (EDGES, f",{MATRIX}", dumps(FOUR), dumps(FOUR, "json"), "2 1 / 0 1 1")
        ),
        ("kind: valuations / a: b 1 / b: c 1 / c: a 1", [5], "scores need a table"),
        ("p cnf 3 3 / 1 2 0 / 2 3 0 / 3 1 0", [5, 4], "scores need a table"),
    ],
)
def test_scores_that_do_not_fit(text, scores, cause):
    with pytest.raises(InputError, match=cause):
        read(text, scores=scores)


def roommates(names):
    rng = random.Random(len(names))
    pairs = {x: [*combinations([y for y in names if y != x], 2)] for x in names}
    return {x: rng.sample(each, len(each)) for x, each in pairs.items()}


@pytest.mark.parametrize("size", range(3, 9))
@pytest.mark.parametrize("names", ["abcdefgh", "01234567", "12345678"])
def test_lists_of_any_number_of_roommates(size, names):
    lists = roommates(names[:size])
    instance = from_preferences(lists, kind="3psa")
    assert instance.preferences == {x: [[pair] for pair in each] for x, each in lists.items()}
    rows = [",".join([x, *map(" ".join, each)]) for x, each in lists.items()]
    header = ",".join(map(str, range(len(lists[names[0]]) + 1)))
    texts = [dumps(instance), dumps(instance, "json")]
    if size > 3:  # three players alone are three groups
        texts += [json.dumps(lists), dumps(instance).split("\n", 1)[1], " / ".join(rows)]
        texts += [" / ".join([header, *rows]), " / ".join([f"players,{','.join(lists)}", *rows])]
    for text in texts:
        assert read(text) == instance


@pytest.mark.parametrize(
    "text, names",
    [
        ("players,1,2 / 1,2,3 / 2,1,3 / 3,1,2", "123"),
        ("kind,cyclic / 0,1 / 0,1 / 1,2 / 2,0", "012"),
        ("unlisted,last / 0,0,1,2 / 1,1,2 3, / 2,2,1 3, / 3,3,1 2,", "123"),
        ("unlisted,last / kind,3psa / 0,1,2 / 1,0,2 / 2,0,1 / 3,1,2", "0123"),
        ("unlisted,last / kind,3psa / 0,1,2 / 0,1,2 / 1,0,2 / 2,0,1 / 3,1,2 / 4,1,2", "01234"),
    ],
)
def test_a_header_of_numbers_is_told_from_a_list(text, names):
    assert read(text).names == tuple(names)


def test_a_row_that_may_be_a_header_or_a_list():
    rows = "unlisted,last / kind,3psa / {}0,1,2 / 1,2,3 / 2,3,1 / 3,1,2"
    with pytest.warns(InputWarning, match="line 3: this may be a header or a list"):
        assert read(rows.format("")).names == ("1", "2", "3")
    assert read(rows.format("players,0,1,2,3 / ")).names == ("0", "1", "2", "3")


@pytest.mark.parametrize(
    "text, cause",
    [
        (dumps(from_preferences(roommates("abcdef"))).split("\n", 2)[2], "'a', who has no list"),
        ("players: a b c d e / unlisted: last / a: / b: / c: / d:", "no list for 'e'"),
        ("unlisted: last / a1: b1 d1 / a2: b1 d1 / b1: a1 d1 > a2 d1 / d1: a1 b1", "equal size"),
        ("women: a b / men: c d / dogs: e / unlisted: last", "equal size"),
    ],
)
def test_a_forgotten_player_is_no_new_reading(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_family_may_look_like_a_header():
    instance = from_preferences({"woman": ["man"], "man": ["dog"], "dog": ["woman"]})
    family = ("woman", "man", "dog")
    for text in "woman,man,dog\n", marriage_csv(instance, [family]):
        assert read_marriage(text, instance) == (family,)
