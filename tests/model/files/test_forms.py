"""Seeded instances and marriages, written in every form that people use, read back as they were."""

import csv
import io
import json
import re
from functools import partial
from itertools import product

import numpy as np
import pytest

from grids import grid
from samples import small_instance
from tristable import InputError, ThreeDM, generate, loads
from tristable_model.guessing.marriages import read_marriage

pytestmark = pytest.mark.filterwarnings("error")

COMPLETE = [
    generate("uniform", n, kind=kind, seed=seed, ties=ties)
    for kind, sizes in (("cyclic", (2, 3, 11)), ("3gsm", (2, 3)), ("3psa", (2,)))
    for n in sizes
    for seed, ties in enumerate((0, 0.3))
]
STRICT_CYCLIC = [each for each in COMPLETE if each.kind == "cyclic" and each.is_strict]
SHORT = [each for each in map(small_instance, range(6, 36)) if each not in COMPLETE]
TITLES = {1: ["players"], 3: ["women", "men", "dogs"]}


def typed(tiers, better=" > ", tie=" = ", pair="{} {}", tier="{}", end=""):
    def spelt(entries):
        joined = tie.join(pair.format(*each) if len(each) == 2 else each[0] for each in entries)
        return tier.format(joined) if len(entries) > 1 else joined

    return better.join(map(spelt, tiers)) + end * bool(tiers)


LISTS = {
    "signs": typed,
    "spaces": partial(typed, better=" ", tie=" ", tier="({})"),
    "commas": partial(typed, better=", ", tie=", ", tier="{{{}}}"),
    "tuples": partial(typed, better=", ", tie=", ", pair="({},{})", tier="[{}]"),
    "braces": partial(typed, better=" ", tie=" ~ ", pair="{{{}, {}}}"),
    "semicolons": partial(typed, better="; ", tie="~", pair="{1}, {0}", end=";"),
    "run together": partial(typed, better=" ", tie=" ", pair="{}{}", tier="[{}]", end="."),
    "hyphens": partial(typed, better=">", tie="=", pair="{}-{}"),
    "sets and signs": partial(typed, better=" ≻ ", tie=", ", pair="{}{}", tier="{{{}}}", end="."),
    "latex": partial(typed, better=r" \succ ", tie=r" \sim ", pair=r"\{{{}, {}\}}"),
    "json": lambda tiers: "[" + typed(tiers, ", ", ", ", "[{}, {}]", "[{}]") + "]",
}
HEADERS = {
    "usual": lambda i, title, names: f"{title}: {' '.join(names)}",
    "other titles": lambda i, title, names: f"{['Tutors', 'old cats', 'C'][i]}: {', '.join(names)}",
    "sets": lambda i, title, names: f"{'ABD'[i]} = {{{', '.join(names)}}}",
    "usual sets": lambda i, title, names: f"{title} = [{', '.join(names)}].",
    "numbered": lambda i, title, names: f"G{i + 1}: {' '.join(names)}",
    "with players": lambda i, title, names: f"{['players', 'N', 'teams'][i]}: {' '.join(names)}",
    "none": lambda i, title, names: "",
}


def settings(instance):
    is_short = int(instance.list_lengths.min()) < instance.roster.pair_count
    return f"unlisted: {instance.unlisted}\n" * (is_short or instance.unlisted != "last")


def as_text(instance, header, form, label="{}: "):
    groups = zip(TITLES[len(instance.groups)], instance.groups, strict=True)
    lines = [header(i, title, names) for i, (title, names) in enumerate(groups)]
    lines += [label.format(name) + form(tiers) for name, tiers in instance.preferences.items()]
    return "\n".join(lines) + "\n" + settings(instance)


def has_entries(instance):
    return instance.list_lengths.any()


def a_third(cases):
    """Every third case, and in the full grid all."""
    cases = list(cases)
    return grid(cases[::3], cases[1::3] + cases[2::3])


@pytest.mark.parametrize("header, form", a_third(product(HEADERS, LISTS)))
def test_complete_lists(header, form):
    for instance in COMPLETE:
        assert loads(as_text(instance, HEADERS[header], LISTS[form])) == instance


@pytest.mark.parametrize(
    "header, form", a_third(product(["usual", "sets", "numbered", "none"], LISTS))
)
def test_short_lists_are_read_rightly_or_not_at_all(header, form):
    read = 0
    for instance in filter(has_entries, SHORT):
        text = as_text(instance, HEADERS[header], LISTS[form])
        try:
            assert loads(text) == instance, text
            read += 1
        except InputError as error:
            assert re.search("two ways|declare the", error.cause), (text, error)
    assert read >= (6 if header == "none" else 25)


@pytest.mark.parametrize("label", ["P({}) = ", "{} = ", "{} -> ", '"{}" : ', "{}:\t"])
def test_how_a_list_is_labelled(label):
    for instance in COMPLETE:
        assert loads(as_text(instance, HEADERS["none"], LISTS["commas"], label)) == instance


def test_latex_as_a_paper_has_it():
    for instance in COMPLETE:
        text = as_text(instance, HEADERS["none"], LISTS["latex"], "{} &: ")
        text = re.sub(r"([abdp])(\d+)", r"\1_{\2}", text).replace(r"\succ", r"\succ_{a_{1}}")
        text = "".join(f"${line}$ \\\\\n" for line in text.splitlines() if line)
        read = loads(f"\\begin{{tabular}}{{ll}}\n{text}\\end{{tabular}}")
        assert list(read.lists()) == list(instance.lists()) and read.names[0].endswith("_{1}")


def test_groups_as_headings_and_as_sets_in_one_line():
    for instance in (each for each in COMPLETE if each.kind != "3psa"):
        lists = as_text(instance, HEADERS["none"], typed).split("\n")[3:]
        for titles in TITLES[3], "XYZ":
            n = instance.n
            parts = ([f"{title}:", *lists[i * n : i * n + n]] for i, title in enumerate(titles))
            assert loads("\n".join(line for part in parts for line in part)) == instance
        sets = as_text(instance, HEADERS["sets"], typed).replace("}\n", "}, ", 2)
        assert loads(sets) == instance


def test_sets_below_the_lists_and_math_without_a_relation():
    for instance in (each for each in COMPLETE if each.kind != "3psa"):
        lines = as_text(instance, HEADERS["sets"], LISTS["tuples"]).splitlines()
        assert loads("\n".join(lines[3:] + lines[:3])) == instance
        math = (line.replace("{", r"\{").replace("}", r"\}") for line in lines)
        assert loads("\n".join(f"${line}$" for line in math)) == instance


def test_the_cycle_in_either_direction_and_lists_in_any_order():
    for instance in STRICT_CYCLIC:
        first, second, third, *lists = as_text(instance, HEADERS["sets"], typed).splitlines()
        np.random.default_rng(0).shuffle(lists)
        assert loads("\n".join([first, third, second, *lists])) == instance
        assert loads("\n".join(lists)).preferences == instance.preferences


@pytest.mark.parametrize("form", ["signs", "spaces", "commas"])
@pytest.mark.parametrize("header", ["usual", "sets"])
def test_the_same_numbers_in_each_group(header, form):
    for instance in (each for each in COMPLETE + SHORT if each.kind == "cyclic"):
        text = re.sub(r"\b[abd](?=\d)", "", as_text(instance, HEADERS[header], LISTS[form]))
        if has_entries(instance) and instance.last.max() > 1:
            assert loads(text) == instance, text


@pytest.mark.parametrize("form", ["tuples", "braces", "semicolons", "hyphens", "json"])
def test_a_number_beside_a_sign_is_one_name(form):
    for kind in "cyclic", "3gsm":
        instance = generate("uniform", 4, kind=kind, seed=1, ties=0.5)
        text = as_text(instance, HEADERS["usual"], LISTS[form])
        for number, name in enumerate(instance.names, 1):
            text = re.sub(rf"\b{name}\b", str(number), text)
        assert list(loads(text).lists()) == list(instance.lists())


def rows_of(instance, **style):
    cell = partial(typed, **style or {"tie": ", "})
    rows = [[name, *(cell([t]) for t in tiers)] for name, tiers in instance.preferences.items()]
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def headed(rows, *titles, start=1):
    return [[*titles, *range(start, start + len(rows[0]) - len(titles))], *rows]


def with_groups(instance, merged=False):
    size = len(instance.groups[0])
    titles = TITLES[len(instance.groups)]
    rows = enumerate(rows_of(instance))
    return [[titles[i // size] * (not merged or i % size == 0), *row] for i, row in rows]


def indexed(rows):
    return [[i - 1 if i else "", *row] for i, row in enumerate(rows)]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


TABLES = {
    "bare": rows_of,
    "header": lambda x: headed(rows_of(x), "player"),
    "worded header": lambda x: [["Who", *(f"Choice {i}" for i in range(1, 14))], *rows_of(x)],
    "titles": lambda x: [["Survey, autumn"], [], *headed(rows_of(x), "Name"), [""] * 3],
    "margin": lambda x: [["", *row] for row in headed(rows_of(x), "")],
    "groups": lambda x: headed(with_groups(x), "group", "player"),
    "groups, no header": with_groups,
    "merged groups": lambda x: headed(with_groups(x, merged=True), "side", "who"),
    "groups second": lambda x: [[b, a, *c] for a, b, *c in headed(with_groups(x), "set", "id")],
    "groups last": lambda x: [[*b, a] for a, *b in headed(with_groups(x), "group", "player")],
    "pandas, by index": lambda x: headed(rows_of(x), "", start=0),
    "pandas, by rows": lambda x: headed(rows_of(x), start=0),
    "pandas, numbered": lambda x: indexed(headed(with_groups(x), "group", "player")),
    "pandas, by columns": lambda x: indexed(turned(rows_of(x))),
    "by columns": lambda x: turned(rows_of(x)),
    "tuples": lambda x: rows_of(x, pair="('{}', '{}')"),
    "one cell": lambda x: [["player", "list"], *([p, typed(t)] for p, t in x.preferences.items())],
}


def as_table(rows, **dialect):
    csv.writer(file := io.StringIO(), **dialect).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize("layout", TABLES)
def test_tables(layout):
    dialects = [{}, {"delimiter": "\t"}, {"delimiter": ";", "quoting": csv.QUOTE_ALL}]
    cases = list(enumerate(COMPLETE))  # half of them have every kind and dialect, and some ties
    for index, instance in grid(cases[::4] + cases[3::4], cases[1::4] + cases[2::4]):
        text = as_table(TABLES[layout](instance), **dialects[index // 2 % 3])
        assert loads(text.encode("utf-8-sig")) == instance, text


@pytest.mark.parametrize("layout", a_third(TABLES))
def test_tables_of_short_lists_are_read_rightly_or_not_at_all(layout):
    read = 0
    for instance in filter(has_entries, SHORT):
        text = settings(instance) + as_table(TABLES[layout](instance))
        try:
            assert loads(text) == instance, text
            read += 1
        except InputError as error:
            assert "groups" not in layout or "two ways" in error.cause, text
    assert read >= 6


@pytest.mark.parametrize("layout, name", a_third(product(TABLES, ["{}", "Dr {} Jr."])))
def test_tables_with_numbers_or_spaces_in_the_names(layout, name):
    for instance in STRICT_CYCLIC:
        names = {old: name.format(new) for new, old in enumerate(instance.names, 1)}
        text = as_table(TABLES[layout](instance))
        read = loads(re.sub(r"\b[abd]\d+", lambda match, new=names: new[match[0]], text))
        assert list(read.lists()) == list(instance.lists()) and read.names == (*names.values(),)


def test_tables_with_the_same_numbers_in_each_group_or_a_pair_in_two_cells():
    for instance in STRICT_CYCLIC:
        text = as_table(TABLES["groups"](instance))
        assert loads(re.sub(r"\b[abd](?=\d)", "", text)) == instance
    for instance in (each for each in COMPLETE if each.is_strict):
        assert loads(as_table(rows_of(instance)).replace(" ", ",")) == instance
        assert loads(as_table(rows_of(instance)).replace(",", "  ")) == instance


@pytest.mark.parametrize("header", [",0", "player,Top 3", "player,prefs 2024"])
def test_a_column_of_whole_lists_is_no_tie(header):
    for instance in (each for each in COMPLETE if each.is_strict):
        lists = instance.preferences.items()
        rows = [[p, str([e if len(e) > 1 else e[0] for [e] in tiers])] for p, tiers in lists]
        assert loads(f"{header}\n{as_table(rows)}") == instance


def test_a_table_aligned_by_spaces_under_a_header():
    for instance in (each for each in STRICT_CYCLIC if each.n > 2):
        for layout in "header", "pandas, by index":
            assert loads(as_table(TABLES[layout](instance)).replace(",", "  ")) == instance


def test_plain_json_dictionaries():
    def entry(names):
        return names[0] if len(names) == 1 else names

    for instance in COMPLETE:
        lists = {
            name: [entry([entry(each) for each in tier]) for tier in tiers]
            for name, tiers in instance.preferences.items()
        }
        groups = zip(TITLES[len(instance.groups)], instance.groups, strict=True)
        by_group = {title: {name: lists[name] for name in names} for title, names in groups}
        texts = {name: typed(tiers) for name, tiers in instance.preferences.items()}
        texts["groups"] = instance.groups
        full = {"preferences": lists, "unlisted": None}
        for document in lists, instance.preferences, by_group, texts, full:
            assert loads(json.dumps(document)) == instance


def joined(families, family, between="\n", whole="{}"):
    return whole.format(between.join(family.format(*each) for each in families))


MARRIAGES = {
    "hyphens": partial(joined, family="{}-{}-{}"),
    "run together": partial(joined, family="{}{}{}", between=", "),
    "tuples": partial(joined, family="({}, {}, {})", between=" "),
    "set": partial(joined, family="({2}, {0}, {1})", between=", ", whole="M = {{{}}}."),
    "other name": partial(joined, family="({}, {}, {})", between=", ", whole="S_1 = {{{}}}"),
    "markdown": partial(joined, family="| {} | {} | {} |", whole="| x | y | z |\n|---|--|--|\n{}"),
    "excel": partial(joined, family="{};{};{}", whole="sep=;\nwoman;man;dog\n{}"),
    "sets": partial(joined, family="{{{}, {}, {}}}", between=",\n ", whole="{{\n {}\n}}"),
    "a set a line": partial(joined, family="{{{}, {}, {}}}"),
    "latex": partial(joined, family="({},{},{})", between=",", whole=r"$\mu = \{{{}\}}$"),
    "semicolons": partial(joined, family="{}, {}, {}", between="; "),
    "labels": partial(joined, family="{}: {} {}"),
    "title": partial(joined, family="{} {} {}", whole="The best one\n{}"),
    "python": repr,
    "python list": lambda families: repr(list(map(list, families))),
    "json": json.dumps,
    "indented json": partial(json.dumps, indent=1),
    "records": lambda families: json.dumps([dict(zip("xyz", f, strict=True)) for f in families]),
    "table": lambda families: as_table([["woman", "man", "dog"], *families]),
    "other header": lambda families: as_table([["pupil", "tutor", "room"], *families]),
    "pandas": lambda families: as_table(indexed([[0, 1, 2], *families]), delimiter="\t"),
    "numbered": lambda families: "\n".join(f"{i}. {' '.join(f)}" for i, f in enumerate(families)),
}


@pytest.mark.parametrize("form", MARRIAGES)
def test_marriages(form):
    for seed, instance in enumerate(COMPLETE):
        players = np.random.default_rng(seed).permuted(instance.roster.groups, axis=1)
        triples = np.sort(players.T if len(players) == 3 else players.reshape(-1, 3), axis=1)
        families = instance.roster.named(triples[triples[:, 0].argsort()])
        assert read_marriage(MARRIAGES[form](families), instance) == families


@pytest.mark.parametrize("form", ["hyphens", "tuples", "sets", "python", "json", "table", "pandas"])
def test_matchings(form):
    edges = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    assert read_marriage(MARRIAGES[form](edges), ThreeDM(3, edges)) == edges
