"""`tristable show`, and the picture of lists that it shares with the page."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import hypothesis
import pytest
from hypothesis import strategies as st

from command_line import refusal, run, run_json
from grids import grid
from samples import ROOT
from tristable import approx, blocking, dumps, generate, profiles, save
from tristable.pictures.picture import Extent, picture_of
from tristable_model.stability import Notion

PROFILES = st.one_of(
    profiles(n=(0, 3), kind=kind, ties=True, short_lists=True, unlisted=unlisted)
    for kind in ("3gsm", "3psa", "cyclic")
    for unlisted in ("last", "unacceptable")
)


def shown(*arguments, stdin=None):
    result = run("show", *arguments, stdin=stdin)
    assert result.exit_code == 0, result.output
    return result.stdout


@hypothesis.settings(max_examples=40)
@hypothesis.given(PROFILES)
def test_a_whole_picture_reads_as_the_text_format(instance):
    rows = picture_of(instance, Extent()).rows
    lines = [[f"{row.label}:", *(f"{i.sign} {i.text}" for i in row.items)] for row in rows]
    written = dumps(instance).splitlines()[::-1][: len(rows)][::-1]
    assert [" ".join(line).split() for line in lines] == [line.split() for line in written]


@pytest.mark.parametrize("stability", ["weak", "super"])
@pytest.mark.parametrize(
    "family, kind", [("opposed", "3gsm"), ("opposed", "3psa"), ("class-table", "3gsm")]
)
def test_the_marks_are_the_families_and_the_blocking_triples(family, kind, stability):
    instance = generate(family, 4, kind=kind)
    families = instance.roster.named(next(instance.roster.marriages()))
    rows = picture_of(instance, Extent(), families, Notion(stability)).rows
    blockers = list(blocking(instance, families, stability=stability))
    for role, triples in (("family", families), ("blocking", blockers)):
        marked = [[r.label, *i.text.split()] for r in rows for i in r.items if i.role == role]
        assert sorted(map(sorted, marked)) == sorted([*map(sorted, triples)] * 3)


def test_an_abridged_list_keeps_its_family_and_counts_the_rest():
    instance = generate("uniform", 12)
    picture = picture_of(instance, Extent(30, 16, 2), approx(instance, method="random").families)
    assert (len(picture.rows), picture.omitted_rows) == (30, 6)
    for row in picture.rows:
        assert sum(int(each.text) if each.role == "gap" else 1 for each in row.items) == 144
        assert [each.role for each in row.items].count("family") == 1 and len(row.items) <= 11


def test_every_kind_of_file(appendix_b):
    assert "a1: b1 d1 > b2 d2 > ..." in shown(appendix_b)
    assert "w0: x1 y1, x0 y1" in shown("-", stdin="2 2\n0 1 1\n0 0 1\n")
    assert "C1: x1 ∨ ¬x2" in shown("-", stdin="p cnf 2 1\n1 -2 0\n")
    assert run_json("show", appendix_b)["pictures"][0]["rows"][0]["label"] == "a1"
    save(generate("uniform", 7), "large.txt")
    assert "(44 more)" in shown("large.txt") and "more" not in shown("large.txt", "--full")


def test_a_witness_that_none_exists_shows_what_blocks_the_best_marriage(appendix_b):
    assert run("solve", appendix_b, "--witness", "none.json").exit_code == 1
    text = shown("none.json")
    assert "none, with a DRAT proof" in text and "2 families, 1 blocking triple;" in text
    assert len(re.findall(r"\*\w\d \w\d\*", text)) == 3
    latex = shown("none.json", "--format", "latex")
    assert (latex.count(r"\textbf"), latex.count(r"\underline")) == (6, 3)


def test_hostile_names_stay_text():
    name = "[red]\\input{x}$&%#_^~\x1b[2J"
    text = dumps(generate("uniform", 1), "json").replace('"a1"', json.dumps(name))
    assert "[red]" in shown("-", stdin=text) and "\x1b" not in shown("-", stdin=text)
    row = shown("-", "--format", "latex", stdin=text).splitlines()[3]
    assert r"\textbackslash{}input\{x\}\$\&\%\#\_\textasciicircum{}\textasciitilde{}" in row
    assert r"\input" not in row and row.count(" & ") == 1


def typeset(*arguments, stdin=None):
    """pdflatex must take the table with no package, and find that it fits the page."""
    table = shown(*arguments, "--format", "latex", stdin=stdin)
    assert table.isascii()
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    Path("paper.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{table}\\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
    status = subprocess.run(command, capture_output=True).returncode
    log = Path("paper.log").read_text(errors="replace")
    assert (status, re.findall(r"(?m)^(?:!|Overfull|Missing character).*", log)) == (0, [])
    return table


WITNESSES = sorted((ROOT / "reports" / "witnesses").glob("*.json"))


@pytest.mark.parametrize(
    "witness",
    grid(WITNESSES[::4], [w for k, w in enumerate(WITNESSES) if k % 4]),
    ids=lambda file: file.stem,
)
def test_the_latex_of_each_finding_fits_the_page(witness):
    assert r"\begin{tabular}" in typeset(witness)


def test_a_witness_with_no_picture_is_typeset_in_words():
    lines = typeset(ROOT / "reports/witnesses/danilov.json").splitlines()
    assert any("Evidence for n = 3: a DRAT proof" in line for line in lines if line[0] != "%")


def test_a_list_that_is_longer_than_a_page_goes_on_to_the_next():
    players = {f"{g}{i}": [] for g in "abd" for i in range(1, 26)}
    document = json.loads(dumps(generate("uniform", 25), "json"))
    document["preferences"] = players | {"a1": document["preferences"]["a1"]}
    assert typeset("-", "--full", stdin=json.dumps(document)).count(r"\succ") >= 624


@pytest.mark.parametrize(
    "name, spelt",
    [
        ("δ1", r"$\delta_{1}$"),
        ("λΩΑ₂", r"$\lambda$$\Omega$$A$$_2$"),
        ("Erdo\u030bs", r"Erd\H{o}s"),
        ("Łoś", r"\L{}o\'{s}"),
        ("犬", "U+72AC"),
        ("Wilhelmina-Maximiliana-Augusta", "Augusta"),
        ("[x]\\$&%#_^~\x1b", r"\textbackslash"),
    ],
)
def test_any_name_can_be_typeset(name, spelt):
    text = dumps(generate("uniform", 2), "json").replace('"a1"', json.dumps(name))
    run("solve", "-", "--size", 1, "--witness", "w.json", stdin=text)
    assert spelt in typeset("w.json")


def test_each_letter_of_the_european_scripts_can_be_typeset():
    letters = [c for c in map(chr, range(0xA1, 0x460)) if c.isalpha() and c != "\u0374"]
    letters += "ḍệ′²"
    names = iter(letters + [f"x{number}" for number in range(-len(letters) % 3)])
    groups = list(zip(*zip(names, names, names, strict=True), strict=True))
    document = {"format": "tristable/1", "kind": "3gsm", "unlisted": "last", "groups": groups}
    document["preferences"] = {name: [] for group in groups for name in group}
    assert r"\c{c}" in typeset("-", "--full", stdin=json.dumps(document))


def test_bad_files_are_refused(appendix_b):
    assert "cannot be read" in refusal("show", "missing.txt")
    assert "no lists found" in refusal("show", "-", stdin="hello")
    assert '"claim" is missing' in refusal(
        "show", "-", stdin='{"format": "tristable/1", "kind": "witness"}'
    )
    run("solve", appendix_b, "--size", 1, "--witness", "w.json")
    witness = json.loads(Path("w.json").read_text())
    for change, cause in [
        ({"fingerprint": "0"}, "not the one"),
        ({"families": [["a1", "b1", "nobody"]]}, "unknown player"),
    ]:
        assert cause in refusal("show", "-", stdin=json.dumps(witness | change))


def test_the_latex_of_a_class_and_its_teams_fits_the_page():
    survey = ROOT / "examples" / "class-31.csv"
    run("solve", survey, "--scores", "5,4,3,2,1", "--maximize", "welfare", "--witness", "w.json")
    assert "welfare 113, single: " in typeset("w.json")
