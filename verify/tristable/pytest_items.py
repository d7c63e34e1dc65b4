"""A claim as an ordinary test function, which passes if the verdict is the expected one.

Being ordinary, it gets marks, parameters, fixtures and timeouts from pytest itself.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from inspect import Parameter, Signature, isclass
from pathlib import Path
from unittest import TestCase
from unittest.mock import patch

import pytest

from tristable.checking import warn_of_slips
from tristable.reports.data import Run
from tristable.reports.words import account
from tristable_encodings.settings import using
from tristable_properties.language.claim import DECLARED, Claim, claim as decorator
from tristable_properties.running.catalogue import (
    Entry,
    claims_among,
    is_built_in,
    origin_of,
    qualify_ids,
    stand_ins,
    tell_apart,
)
from tristable_properties.running.ledger import run_all
from tristable_properties.running.marks import (
    apply_hypothesis_decorators,
    marks_on,
    parametrized_names,
)
from tristable_properties.running.user_files import shadowed_imports

_ENTRY = pytest.StashKey[Entry]()
_WAITING = pytest.StashKey[dict[Claim, Claim]]()
"""The claims of a module that have no test yet, each as it will run."""


def items_for(
    collector: pytest.Module | pytest.Class, name: str, value: object
) -> list[pytest.Function] | None:
    if value is decorator and not hasattr(collector.obj, DECLARED):
        name = DECLARED  # the module may hold claims in code that never runs
    claims = claims_among([value])
    if not claims and name != DECLARED:
        return None
    module = collector.getparent(pytest.Module)
    assert module
    waiting = _waiting_in(module)
    if name == DECLARED:  # only those that pytest will not come to under a name of their own
        strays = list(stand_ins(module.path.read_bytes(), claims))
        waiting |= {each: each for each in strays}
        named = set(_named_in(module))
        claims = [each for each in claims if each not in named] + strays
    elif isinstance(collector, pytest.Class):
        for claim in claims:
            waiting.setdefault(claim, claim)
    items = []
    for claim in claims:
        if ready := waiting.pop(claim, None):
            items += _items(collector, name if claim is value else ready.id, ready)
    return items


def _waiting_in(module: pytest.Module) -> dict[Claim, Claim]:
    if _WAITING not in module.stash:
        if clash := next(shadowed_imports(module.path), None):
            raise module.CollectError(f"{clash}; rename one, or run the two folders apart")
        values = vars(module.obj)
        module.stash[_WAITING] = tell_apart(claims_among([values.get(DECLARED), *values.values()]))
    return module.stash[_WAITING]


def _named_in(module: pytest.Module) -> Iterator[Claim]:
    for name, value in vars(module.obj).items():
        inner = vars(value).values() if _looks_inside(module, name, value) else [value]
        yield from (each for each in inner if isinstance(each, Claim))


def _looks_inside(module: pytest.Module, name: str, value: object) -> bool:
    """Whether pytest will offer us the members of a class. If not, they run with the module."""
    if not isclass(value) or issubclass(value, TestCase):
        return False
    has_constructor = any({"__init__", "__new__"} & set(vars(each)) for each in value.__mro__[:-1])
    return module.istestclass(value, name) and not has_constructor


def _items(
    collector: pytest.Module | pytest.Class, name: str, claim: Claim
) -> list[pytest.Function]:
    test = _test_of(claim)
    held = staticmethod(test) if isinstance(collector, pytest.Class) else test
    with patch.object(collector.obj, name, held, create=True):  # pytest looks it up by name
        items: list[pytest.Function] = collector.ihook.pytest_pycollect_makeitem(
            collector=collector, name=name, obj=test
        )
    whence = () if is_built_in(claim) else (collector.path, origin_of(collector.path))
    for item in items:
        suffix = item.name.removeprefix(name)
        item.stash[_ENTRY] = Entry(claim.but(id=claim.id + suffix) if suffix else claim, *whence)
        item.extra_keyword_matches.add(claim.id + suffix)
    return items


def name_claims(items: list[pytest.Item]) -> None:
    """Give each claim a name of its own, which also names its witness, before any claim runs."""
    ours = [item for item in items if _ENTRY in item.stash]
    for item, entry in zip(ours, qualify_ids([i.stash[_ENTRY] for i in ours]), strict=True):
        item.stash[_ENTRY] = entry


def _test_of(claim: Claim) -> Callable[..., None]:
    def test(request: pytest.FixtureRequest, **arguments: object) -> None:
        __tracebackhide__ = True
        if "request" in others:
            arguments["request"] = request
        _run(request, arguments)

    given = parametrized_names(marks_on(claim))
    others = [*given, *claim.but(arguments=dict.fromkeys(given)).parameters[1:]]
    names = dict.fromkeys(["request", *others])
    vars(test).update(
        __test__=True,
        __signature__=Signature([Parameter(name, Parameter.KEYWORD_ONLY) for name in names]),
        pytestmark=marks_on(claim),
        place_as=claim.body or test,
    )
    return test


def _run(request: pytest.FixtureRequest, arguments: dict[str, object]) -> None:
    option, entry = request.config.option, request.node.stash[_ENTRY]
    claim = apply_hypothesis_decorators(entry.claim)
    entry = replace(entry, claim=claim.but(arguments=arguments) if arguments else claim)
    effort, out = option.tristable_effort, Path(option.tristable_out)
    here = request.config.invocation_params.dir  # a fixture may have left it
    with using(option.tristable_engine, option.tristable_seed, option.tristable_timeout):
        [outcome] = run_all([entry], effort, here / out)
    request.node.user_properties.append(("tristable verdict", outcome.verdict))  # for the plugin
    warn_of_slips(outcome)
    if outcome.verdict == "not-checkable":
        raise outcome.findings.skip or pytest.skip.Exception(outcome.scope)
    if not outcome.as_expected:
        run = Run([outcome], effort, option.tristable_seed, entries=[entry], folder=out, here=here)
        pytest.fail("\n".join(account(run, outcome)), pytrace=False)
