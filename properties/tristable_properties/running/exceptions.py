"""What an exception from a user's code means, and how it is shown to them."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from tristable_model.errors import InputError
from tristable_model.user_code import is_user_code


def is_skip(error: BaseException) -> bool:
    """Whether it comes from pytest's `skip` or `xfail`, or from unittest's skip."""
    pytest, unittest = sys.modules.get("pytest"), sys.modules.get("unittest")
    if pytest and isinstance(error, pytest.skip.Exception | pytest.xfail.Exception):
        return True
    return unittest is not None and isinstance(error, unittest.SkipTest)


def is_assertion(error: BaseException) -> bool:
    """Whether it comes from a failed assertion, or from pytest's `fail`."""
    pytest = sys.modules.get("pytest")
    is_pytests = pytest is not None and type(error) is pytest.fail.Exception
    return is_pytests or isinstance(error, AssertionError)


def ends_the_claim(error: BaseException) -> bool:
    """Whether an exception says nothing about the case: a skip, an interrupt, pytest's timeout."""
    frames = traceback.walk_tb(error.__traceback__)
    modules = (frame.f_globals.get("__name__") for frame, _ in frames)
    return is_skip(error) or isinstance(error, KeyboardInterrupt) or "pytest_timeout" in modules


@contextmanager
def ungrouped(*meaningful: type[BaseException]) -> Iterator[None]:
    """Raise one member in place of an exception group, such as that of a task group.

    A `meaningful` member comes first, in the order given. A failed assertion stands for the group
    only if all members are such. Any other group is raised as it is.
    """
    try:
        yield
    except BaseExceptionGroup as group:
        members = list(_members(group))
        ranked = [each for kind in meaningful for each in members if isinstance(each, kind)]
        ranked += filter(ends_the_claim, members)
        if not ranked and not all(map(is_assertion, members)):
            raise
        raise (ranked or members)[0] from None


def _members(error: BaseException) -> Iterator[BaseException]:
    if isinstance(error, BaseExceptionGroup):
        for each in error.exceptions:
            yield from _members(each)
    else:
        yield error


def is_crash(error: BaseException) -> bool:
    """Whether code failed, as opposed to tristable refusing an input before the user's code ran."""
    frames = traceback.extract_tb(error.__traceback__)
    return not isinstance(error, InputError) or any(is_user_code(f.filename) for f in frames)


def user_traceback(error: BaseException) -> str:
    """A traceback from the user's first frame. For a refusal, it also ends with their last."""
    summary = traceback.TracebackException.from_exception(error)
    own = [place for place, frame in enumerate(summary.stack) if is_user_code(frame.filename)]
    if isinstance(error, InputError):
        if not own:
            return str(error)
        del summary.stack[own[-1] + 1 :]
    if own:
        del summary.stack[: own[0]]
    return "".join(summary.format()).rstrip()
