"""Lets pytest collect claims. It is loaded in every project, so it imports nothing until needed."""

from __future__ import annotations  # an old pytest lacks the types

import sys
from collections.abc import Iterator

import pytest

_IS_TOO_OLD = not hasattr(pytest, "StashKey")


def _claims_may_exist() -> bool:
    return "tristable_properties.language.claim" in sys.modules


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("tristable", "claims about three-dimensional stable matching")
    group.addoption("--tristable-effort", choices=("quick", "normal", "deep"), default="normal")
    group.addoption("--tristable-seed", type=int, default=0)
    group.addoption("--tristable-engine", help="auto, or the SAT solver")
    group.addoption("--tristable-timeout", type=float, help="seconds for each claim")
    group.addoption("--tristable-out", default="tristable-out", help="the folder for witnesses")


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(
    collector: pytest.Module | pytest.Class, name: str, obj: object
) -> list[pytest.Function] | None:
    if not _claims_may_exist():
        return None
    if _IS_TOO_OLD:
        from tristable_properties.language.claim import DECLARED, Claim

        if name == DECLARED or isinstance(obj, Claim):
            raise collector.CollectError("claims need pytest 7 or later; or run tristable check")
        return None
    from tristable.pytest_items import items_for

    return items_for(collector, name, obj)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    if _claims_may_exist() and not _IS_TOO_OLD:
        from tristable.pytest_items import name_claims

        name_claims(items)


def _is_error(report: pytest.TestReport) -> bool:
    properties = getattr(report, "user_properties", ())
    return report.failed and ("tristable verdict", "error") in properties


@pytest.hookimpl(tryfirst=True)
def pytest_report_teststatus(report: pytest.TestReport) -> tuple[str, str, str] | None:
    """Report a claim whose own code fails as an error, since it is not refuted."""
    return ("error", "E", "ERROR") if _is_error(report) else None


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_logreport(report: pytest.TestReport) -> Iterator[None]:
    """Have `--junitxml` write an error too. It does so only for what fails outside the call."""
    when = report.when
    if when == "call" and _is_error(report):
        report.when = "setup"
    yield
    report.when = when
