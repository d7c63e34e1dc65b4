"""What pytest's marks and Hypothesis's decorators, above or below `@claim`, mean for a claim.

Under pytest, pytest applies the marks. Elsewhere they are read here, since pytest does that only
within a session, by private code that changes from version to version.
"""

import os
import platform
import sys
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from inspect import isfunction
from itertools import product
from typing import Any, NamedTuple

import hypothesis

from tristable_model.errors import InputError
from tristable_properties.language.claim import Claim

_SETTINGS_THAT_CANNOT_APPLY = ("deadline", "phases", "verbosity", "backend", "stateful_step_count")


def flatten(values: Iterable[Any]) -> Iterator[Any]:
    """Yield the values, and in place of a list or tuple its items."""
    for value in values:
        yield from value if isinstance(value, list | tuple) else [value]


def _left_on(claim: Claim, name: str) -> list[Any]:
    return [getattr(holder, name) for holder in (claim.body, claim) if hasattr(holder, name)]


def marks_on(claim: Claim) -> list[Any]:
    return list(flatten(_left_on(claim, "pytestmark")))


def parametrized_names(marks: Sequence[Any]) -> list[str]:
    """The parameters that get their values from these marks."""
    tables = (mark for mark in marks if mark.name == "parametrize")
    return [name for m in tables for name in _names(m.kwargs.get("argnames") or m.args[0])]


def _names(argnames: str | Sequence[str]) -> list[str]:
    return argnames.replace(",", " ").split() if isinstance(argnames, str) else list(argnames)


def apply_hypothesis_decorators(claim: Claim) -> Claim:
    """Apply `@example`, `@seed` and `max_examples` to a claim, and refuse the other decorators."""
    if any(_left_on(claim, "is_hypothesis_test")):
        raise _refusal(claim, "@given", "give the strategy as over=")
    if _left_on(claim, "_hypothesis_internal_use_reproduce_failure"):
        raise _refusal(claim, "@reproduce_failure", "a run tries its earlier witness first")
    changes: dict[str, Any] = {}
    if examples := tuple(_explicit_examples(claim)):
        changes["examples"] = examples
    for settings in _left_on(claim, "_hypothesis_internal_use_settings"):
        # What was not given is inherited from the profile that was loaded at the time.
        profile = getattr(settings, "_fallback", None) or hypothesis.settings()
        plain = hypothesis.settings.get_profile("default")
        for name in _SETTINGS_THAT_CANNOT_APPLY:
            if getattr(settings, name) not in (None, getattr(profile, name), getattr(plain, name)):
                decorator = f"@settings({name}=...)"
                raise _refusal(claim, decorator, "of the settings, max_examples applies")
        if settings.max_examples != profile.max_examples or claim.cases == Claim.cases:
            changes["cases"] = settings.max_examples
    for seed in _left_on(claim, "_hypothesis_internal_use_seed"):
        is_usable = seed is None or (str(seed).isdecimal() and hasattr(seed, "__index__"))
        changes["seed"] = seed if is_usable else zlib.crc32(repr(seed).encode())  # such as a word
    return claim.but(**changes) if changes else claim


def _explicit_examples(claim: Claim) -> Iterator[object]:
    for listed in _left_on(claim, "hypothesis_explicit_examples"):
        for example in reversed(listed):
            values = [*example.args, *example.kwargs.values()]
            if example.raises:
                raise _refusal(claim, "@example(...).xfail", 'give expected="refuted"')
            if len(values) != 1:
                raise _refusal(claim, "@example with several values", "give one case")
            yield values[0]


def _refusal(claim: Claim, decorator: str, instead: str) -> InputError:
    return InputError(f"{claim.id}: Hypothesis's {decorator} does not go with a claim; {instead}")


class _Choice(NamedTuple):
    """One row of a `parametrize`."""

    id: str
    arguments: dict[str, object]
    marks: Sequence[Any]


def variants(claim: Claim, module: Mapping[str, Any]) -> Iterator[Claim]:
    """A claim as it runs without pytest: once for each parameter, and with its marks applied."""
    claim = apply_hypothesis_decorators(claim)
    marks = [*marks_on(claim), *flatten([module.get("pytestmark", [])])]
    if not marks:
        yield claim
        return
    tables = [_choices(*m.args, **m.kwargs) for m in marks if m.name == "parametrize"]
    if not all(tables):
        yield claim.but(skipped="it is parametrized by nothing")
    for choices in product(*tables):
        suffix = f"[{'-'.join(choice.id for choice in choices)}]" if choices else ""
        arguments = {name: value for each in choices for name, value in each.arguments.items()}
        variant = claim.but(id=claim.id + suffix, arguments=arguments)
        for mark in [*marks, *(mark for choice in choices for mark in choice.marks)]:
            variant = variant.but(**_changes_by(mark, module))
        yield variant


def _choices(
    argnames: str | Sequence[str], argvalues: Any, indirect: Any = False, ids: Any = None, **_: Any
) -> list[_Choice]:
    """The rows of a `parametrize`, under pytest's ids, so that witnesses get the same names."""
    if indirect:
        raise InputError("parametrize(indirect=...) needs fixtures, so run this file with pytest")
    names, is_single = _names(argnames), isinstance(argnames, str) and "," not in argnames
    choices, given = [], [] if ids is None or callable(ids) else list(ids)
    for index, row in enumerate(argvalues):
        values, label, marks = [row] if is_single else row, None, ()
        if type(row).__name__ == "ParameterSet":  # from pytest.param
            values, label, marks = row.values, row.id, row.marks
        if len(values) != len(names):
            cause = f"parametrize names {len(names)} values, but one row has {len(values)}"
            raise InputError(cause)
        arguments = dict(zip(names, values, strict=True))
        spelt = "-".join(_spell(value, ids) or f"{key}{index}" for key, value in arguments.items())
        label = label or (given[index] if given else None) or spelt
        choices.append(_Choice(str(label), arguments, marks))
    return list(_number_repeats(choices))


def _number_repeats(choices: list[_Choice]) -> Iterator[_Choice]:
    totals, so_far = Counter(choice.id for choice in choices), Counter[str]()
    for choice in choices:
        joiner = "_" if choice.id[-1:].isdigit() else ""
        suffix = f"{joiner}{so_far[choice.id]}" if totals[choice.id] > 1 else ""
        so_far[choice.id] += 1
        yield choice._replace(id=choice.id + suffix)


def _spell(value: object, ids: Any) -> str | None:
    if callable(ids) and (own := ids(value)) is not None:
        value = own
    if isinstance(value, str):
        return value.encode("unicode_escape").decode()
    if value is None or isinstance(value, int | float | complex | Enum):
        return str(value)
    return getattr(value, "__name__", None)


def _changes_by(mark: Any, module: Mapping[str, Any]) -> dict[str, object]:
    options = mark.kwargs
    if mark.name == "skip":
        return {"skipped": options.get("reason", "".join(mark.args))}
    if mark.name == "timeout":
        return {"timeout": options.get("timeout", next(iter(mark.args), None)) or None}
    if mark.name not in ("skipif", "xfail"):
        return {}
    conditions = [options["condition"]] if "condition" in options else mark.args or [True]
    names = {"os": os, "sys": sys, "platform": platform, **module}
    if not any(eval(each, names) if isinstance(each, str) else each for each in conditions):
        return {}
    if mark.name == "skipif" or not options.get("run", True):
        return {"skipped": options.get("reason", "")}
    return {"expected": "refuted"} if options.get("strict") else {"may_fail": True}


def fixtures_of(claim: Claim, module: Mapping[str, Any]) -> list[str]:
    """The fixtures that pytest would set up for a claim, as far as its file shows."""
    used = [name for mark in marks_on(claim) if mark.name == "usefixtures" for name in mark.args]
    return used + [name for name, value in module.items() if _is_autouse_fixture(value)]


def _is_autouse_fixture(value: object) -> bool:
    # pytest marks the function itself up to version 8.3, and wraps it from then on.
    if not (isfunction(value) or "Fixture" in type(value).__name__):
        return False
    names = "_fixture_function_marker", "_pytestfixturefunction"
    return any(getattr(getattr(value, name, None), "autouse", False) for name in names)
