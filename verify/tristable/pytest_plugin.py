"""Lets pytest collect claims. It is loaded in every project, so it imports nothing until needed."""

import sys

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("tristable", "claims about three-dimensional stable matching")
    group.addoption("--tristable-effort", choices=("quick", "normal", "deep"), default="normal")
    group.addoption("--tristable-seed", type=int, default=0)
    group.addoption("--tristable-engine", choices=("auto", "z3", "cadical", "kissat"))
    group.addoption("--tristable-timeout", type=float, help="seconds for each claim")
    group.addoption("--tristable-out", default="tristable-out", help="the folder for witnesses")


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(
    collector: pytest.Collector, name: str, obj: object
) -> list[pytest.Item] | None:
    if "tristable_properties.claim" not in sys.modules:
        return None
    from tristable.pytest_items import items_for

    return items_for(collector, name, obj) or None
