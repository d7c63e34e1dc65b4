"""Files as people save them give the same instance, and wrong ones give the line and the cause."""

import json
import unicodedata
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

from grids import scaled
from samples import APPENDIX_B, TESTS, small_instance, small_three_dm
from tristable import Cnf, InputError, ThreeDM, dumps, formulas, generate, load, loads, save
from tristable_model import limits
from tristable_model.formats.writers import write_marriage
from tristable_model.guessing.charsets import decode
from tristable_model.guessing.marriages import read_marriage
from tristable_model.instance import Instance
from tristable_model.roster import Roster

TABLE = generate("class-table", 2)
AS_JSON = dumps(TABLE, "json")
EDGES = "# two edges\n2 2\n0 1 1\n1 0 0\n"
CLAUSES = "c p cnf 9 9\np cnf 3 2\n1 -2 0\n3 0\n"
MARRIAGE = "a1 b1 d1\na2 b2 d2\n"

WAYS_TO_SAVE = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16, big end first, no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "trailing spaces": lambda text: text.replace("\n", " \xa0\n"),
    "no last line end": lambda text: text.rstrip(),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_however_a_file_is_saved(way):
    saved = WAYS_TO_SAVE[way]
    assert loads(saved(APPENDIX_B)) == loads(saved(AS_JSON)) == TABLE
    assert loads(saved(EDGES)) == ThreeDM(2, ((0, 1, 1), (1, 0, 0)))
    assert loads(saved(CLAUSES)) == Cnf(3, ((1, -2), (3,)))
    assert read_marriage(decode(saved(MARRIAGE)), TABLE) == (("a1", "b1", "d1"), ("a2", "b2", "d2"))


@pytest.mark.parametrize(
    "text",
    [
        "Example 2: no stable marriage\n" + APPENDIX_B,
        APPENDIX_B.replace("women", "WOMEN").replace("dogs", "Dogs"),
        APPENDIX_B.replace("...", "…").replace(">", "≻"),
        APPENDIX_B.replace("b1 d1 > b2 d2", "(b1, d1) > (d2,b2)"),
        APPENDIX_B.replace(" > ...", "") + "Unlisted: Last\n",
        APPENDIX_B.replace("a1: b1 d1", "class B1: b1\nclass D1: d1\na1: B1 D1"),
    ],
)
def test_however_an_instance_is_typed(text):
    assert loads(text) == TABLE


def test_names_in_either_unicode_form_and_as_numbers():
    header, lists = APPENDIX_B.replace("a1", "Zoë").replace("b1", "太郎").split("dogs")
    mixed = header + "dogs" + unicodedata.normalize("NFD", lists)
    assert loads(mixed).groups[:2] == (("Zoë", "a2"), ("太郎", "b2"))
    numbers = {"groups": [[1], [2], [3]], "preferences": {"1": [[2, 3]], "2": [], "3": []}}
    document = {"format": "tristable/1", "kind": "3gsm", "unlisted": "last"} | numbers
    assert loads(json.dumps(document)).preferences["1"] == [[("2", "3")]]


@pytest.mark.parametrize(
    "text", [CLAUSES + "%\n0\n\n", "Title\n" + CLAUSES, "P CNF 3 2\n1\n-2\n0 3\n0"]
)
def test_dimacs_as_satlib_ships_it(text):
    assert loads(text) == Cnf(3, ((1, -2), (3,)))


@pytest.mark.parametrize(
    "text, line, cause",
    [
        (APPENDIX_B.replace("a2: b2", "a2: B2"), 5, "did you mean 'b2'"),
        (APPENDIX_B.replace("b1 d1 > b2 d2", "b1 d1 > d1 b1"), 4, "twice"),
        (APPENDIX_B.replace("men: b1 b2", "men: b1 b1"), 2, "listed twice"),
        (APPENDIX_B.replace("men: b1 b2", "men: b1 a1"), 2, "in both women and men"),
        (APPENDIX_B.replace("a2: b2 d1", "a2: b2 b1"), 5, "women rank pairs of men and dogs"),
        (APPENDIX_B.replace("dogs: d1 d2", "dogs: d1"), 3, "equal size"),
        (APPENDIX_B.replace("b2 d1 > ...", "b2 d1"), 5, "lacks 3 of 4 entries, such as 'b1 d1'"),
        (APPENDIX_B + "a1: ...\n", 10, "second list"),
        (APPENDIX_B.replace("d2: a1 b2 > ...\n", ""), 8, "no list for 'd2'"),
        (APPENDIX_B.replace("a2: b2 d1 > ...", "a2: ... > b2 d1"), 5, "must end the list"),
        ("players: a b\n", 1, "families of three"),
        (AS_JSON.replace('"a2": ', '"a1": '), 8, "'a1' is repeated"),
        (AS_JSON.replace("tristable/1", "tristable/2"), 2, "newer"),
        ("```json\n" + AS_JSON + "```", 2, "remove the text around it"),
        (AS_JSON[:-20], 12, "malformed JSON"),
        ('{"format": ' + "[" * 100_000, 1, "nested deeper"),
        (" \n", 1, "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0" + bytes(range(14, 200)), 3, "not text"),
        ("2 3\n0 1 1\n", 1, "declares 3 edges, but 1 follow"),
        ("2 1\n0 1 2\n", 2, "out of range"),
        ("p cnf 2 3\n1 2\n-1 0\n2 0\n", 1, "1 lines lack a closing 0, first line 2"),
        ("p cnf 2 1\n1 3 0\n", 2, "beyond the 2 declared"),
        ("p cnf 2 1\n1 2\n", 2, "cut off"),
        ("p cnf 2000000000 1\n1 0\n", 1, "limit"),
        ("9999999999 1\n0 0 0\n", 1, "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_what_is_wrong_is_refused(text, line, cause):
    with pytest.raises(InputError) as refused:
        loads(text)
    assert (refused.value.line, cause in refused.value.cause) == (line, True), refused.value


@pytest.mark.parametrize(
    "text, cause",
    [
        ("a1 b1 d1\na2 b1 d2\n", "line 2: 'b1' already has a family"),
        ("a1 a2 d1\n", "a woman, a man and a dog"),
        ("a1 b1 d9\n", "unknown player 'd9'"),
        ('{"status": "none", "families": null}', "no families"),
        ("# unknown: the time ran out\n# engine: z3\n", "no families"),
    ],
)
def test_a_wrong_marriage_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_marriage(text, TABLE)


@pytest.mark.parametrize("form", ["text", "json"])
@pytest.mark.parametrize("kind, n", [("3gsm", 9), ("3psa", 5)])
@pytest.mark.parametrize(
    "options", [{}, {"ties": 0.3}, {"length": 70}, {"length": 70, "unlisted": "unacceptable"}]
)
def test_long_lists_read_back(form, kind, n, options):
    instance = generate("uniform", n, kind=kind, **options)
    assert loads(dumps(instance, form)) == instance


@pytest.mark.parametrize(
    "change, cause",
    [
        (lambda line: line.replace("b1 d1", "b1 d2"), "twice"),
        (lambda line: line.replace("b1 d1", "b1 b2"), "cannot rank"),
        (lambda line: line.replace("b1 d1", "a1 d1"), "cannot rank"),
        (lambda line: line.replace("b1 d1", "b1 d0"), "unknown player"),
        (lambda line: line.rpartition(" > ")[0], "lacks 1 of 81"),
        (lambda line: f"{line}\n{line}", "second list"),
    ],
)
def test_long_lists_are_checked_like_short_ones(change, cause):
    lines = dumps(generate("uniform", 9)).splitlines()
    with pytest.raises(InputError, match=cause):
        loads("\n".join([*lines[:3], change(lines[3]), *lines[4:]]))


def test_a_short_file_may_not_stand_for_more_than_the_limit():
    groups = {title: [f"{title}{i}" for i in range(400)] for title in ("women", "men", "dogs")}
    lines = [f"{title}: {' '.join(names)}" for title, names in groups.items()]
    lines += ["unlisted: unacceptable", *(f"{p}: ..." for g in groups.values() for p in g)]
    with pytest.raises(InputError, match="192,000,000 entries"):
        loads("\n".join(lines))


def test_a_file_past_the_limit_is_not_read():
    with Path("huge").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        load("huge")


def test_saving_chooses_the_form_by_the_name():
    for name, start in (("table.json", "{"), ("table.txt", "women:")):
        save(TABLE, name)
        assert load(name) == TABLE and Path(name).read_text().startswith(start)


AWKWARD = ["women", "class", "...", "a b", '"', "#", "{", ">", "1", "1.50", "p", "cnf", "\n", "\0"]
AWKWARD += ["x[1]", "[a", "b]", "a~b", "St.", "-", "11", "$x$", "\\succ", "\\\\", "→", "n", "size"]
NAMES = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["Cs"]), min_size=1)
FORMS = st.sampled_from(["text", "json"])


@settings(max_examples=scaled(200))
@given(st.integers(0, 999).map(small_instance), FORMS, st.data())
def test_an_instance_and_its_marriage_read_back(instance, form, data):
    size, normal = len(instance.names), NAMES.map(lambda name: unicodedata.normalize("NFC", name))
    names = data.draw(st.lists(normal, min_size=size, max_size=size, unique=True))
    roster = Roster(instance.kind, tuple(names))
    instance = Instance.from_lists(roster, instance.lists(), instance.unlisted)
    assert loads(dumps(instance, form).encode()) == instance
    families = instance.roster.named(instance.triples[instance.acceptable][:1])
    assert read_marriage(write_marriage(families), instance) == families


@given(st.integers(0, 999).map(small_three_dm) | formulas((0, 6)), FORMS)
def test_other_problems_read_back(problem, form):
    assert loads(dumps(problem, form)) == problem


PIECES = [
    b"",
    b"0",
    b"-1",
    b"[",
    b"]",
    b"{}",
    b"null",
    b"1e999",
    b'"',
    b":",
    b"\n",
    b"\xff",
    b"...",
]
SAMPLES = [APPENDIX_B, AS_JSON, EDGES, CLAUSES, MARRIAGE, dumps(generate("cyclic", 2), "json")]
SAMPLES += [file.read_text() for file in sorted((TESTS / "cases" / "files").iterdir())]
SAMPLES += [dumps(loads(text), "json") for text in (EDGES, CLAUSES)]


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SAMPLES)).encode()
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from(PIECES) | st.binary(max_size=3))
        data = data[:start] + piece + data[start + draw(st.integers(0, 6)) :]
    return data


@pytest.mark.filterwarnings("ignore::tristable.InputWarning")
@settings(max_examples=scaled(1000))
@given(damaged() | st.binary())
def test_no_bytes_raise_anything_but_an_input_error(data):
    with suppress(InputError):
        problem = loads(data)
        assert loads(dumps(problem)) == problem
    for problem in (TABLE, loads(EDGES)):
        with suppress(InputError):
            assert len(read_marriage(decode(data), problem)) <= 2
