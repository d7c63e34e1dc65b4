"""A run for a CI service: as JUnit XML for its dashboard, and as Markdown for a job's summary."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from tristable.reports import words
from tristable.reports.data import Run
from tristable_model.words import printable
from tristable_properties.running.outcome import Outcome

# An underscore inside a word is plain text. The last three would make links of bare addresses.
_MARKUP = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|@")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>'


def as_junit(run: Run) -> str:
    """A claim passes if its verdict is the expected one."""
    suites = ElementTree.Element("testsuites", name="tristable")
    suite = ElementTree.SubElement(suites, "testsuite", name="tristable")
    suite.extend([_test_case(run, outcome) for outcome in run.outcomes])
    counts = {"tests": ".", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for name, tag in counts.items():
        # Jenkins's schema counts the skipped only in a single suite.
        for element in (suite,) if name == "skipped" else (suites, suite):
            element.set(name, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(suites)
    return f"{_DECLARATION}\n{ElementTree.tostring(suites, 'unicode')}\n"


def _test_case(run: Run, outcome: Outcome) -> ElementTree.Element:
    case = ElementTree.Element("testcase", classname="tristable", name=printable(outcome.id))
    replay = run.replay_command(outcome)
    details = [
        outcome.claim.statement,
        f"{outcome.verdict}; {words.extent(outcome)}",
        outcome.message,
        *(f"warning: {each}" for each in outcome.warnings),
        words.gap_note(outcome),
        replay and f"From the folder of this file: {replay}",
    ]
    if not outcome.as_expected:
        tag = "error" if outcome.verdict == "error" else "failure"
        message = f"{outcome.verdict}, where {outcome.expected} was expected"
        holder = ElementTree.SubElement(case, tag, type=outcome.verdict, message=message)
    else:
        if outcome.verdict == "not-checkable":
            ElementTree.SubElement(case, "skipped", message=printable(outcome.scope))
        holder = ElementTree.SubElement(case, "system-out")
    holder.text = words.printable_lines("\n".join(filter(None, details)))
    return case


def as_markdown(run: Run) -> str:
    return "\n".join(_lines(run)) + "\n"


def _lines(run: Run) -> Iterator[str]:
    yield f"# {words.headline(run.outcomes)}\n"
    yield f"{words.tally(run.outcomes)}. {words.circumstances(run)}."
    refuted = words.refutations(run.outcomes)
    troubled = [each for each in run.outcomes if not each.as_expected and each.verdict != "refuted"]
    if refuted:
        yield "\n## Refuted\n"
        yield f"{words.WHAT_A_REFUTATION_SHOWS} Commands run from the folder of this file."
    for outcome in refuted:
        yield from _finding(run, outcome)
    if troubled:
        yield "\n## Not as expected"
    for outcome in troubled:
        yield from _finding(run, outcome)
    if warned := [(each.id, slip) for each in run.outcomes for slip in each.warnings]:
        yield "\n## Warnings\n"
        yield from (f"- In {_escape(name)}: {_escape(slip)}" for name, slip in warned)
    parts = words.sections(run.outcomes)
    for title, members in parts.items():
        yield f"\n## {title if len(parts) > 1 else 'All claims'}\n"
        yield from _table(members)


def _table(outcomes: list[Outcome]) -> Iterator[str]:
    yield "| Claim | Statement | Verdict | Cases | Scope |\n|---|---|---|--:|---|"
    for each in outcomes:
        gap = f"; rests on the refuted {each.gaps[0]}" if each.gaps else ""
        scope = "; ".join([*words.shares(each), each.scope]) + gap
        name, statement, scope = map(_escape, (each.id, each.claim.statement, scope))
        yield f"| {name} | {statement} | {_verdict(each)} | {each.cases or ''} | {scope} |"


def _verdict(outcome: Outcome) -> str:
    if outcome.as_expected:
        return outcome.verdict
    return f"**{outcome.verdict}**, expected {outcome.expected}"


def _finding(run: Run, outcome: Outcome) -> Iterator[str]:
    yield f"\n### {_escape(outcome.id)}: {_verdict(outcome)}\n"
    yield f"Claim: {_escape(outcome.claim.statement)}"
    if outcome.verdict == "error" or "\n" in outcome.message:
        yield from ["", *(f"    {printable(line)}" for line in outcome.message.split("\n"))]
    elif outcome.message:
        yield f"\nFound: {_escape(outcome.message)}"
    if note := words.gap_note(outcome):
        yield f"\nNote: {_escape(note)}"
    if command := run.replay_command(outcome):
        yield f"\n```sh\n{command}\n```"


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text).strip()).translate(_ENTITIES)
