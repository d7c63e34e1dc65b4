"""A run as JUnit XML: a claim passes if its verdict is the expected one."""

from xml.etree import ElementTree

from tristable.reports.data import Run
from tristable.reports.words import extent, gap_note, printable_lines
from tristable_model.formats.words import printable
from tristable_properties.running.outcome import Outcome

_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>'


def as_junit(run: Run) -> str:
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
        f"{outcome.verdict}; {extent(outcome)}",
        outcome.message,
        *(f"warning: {each}" for each in outcome.warnings),
        gap_note(outcome),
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
    holder.text = printable_lines("\n".join(filter(None, details)))
    return case
