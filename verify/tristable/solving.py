"""`solve` as users get it: it also warns of slips in the functions that it is given."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from tristable_encodings.solving.solve import solve as _solve
from tristable_model.questions import Answer

_Options = ParamSpec("_Options")


def _add_warnings(ask: Callable[_Options, Answer]) -> Callable[_Options, Answer]:
    @wraps(ask, assigned=("__doc__", "__annotations__"))
    def solve(*instance: _Options.args, **options: _Options.kwargs) -> Answer:
        if not any(map(callable, options.values())):
            return ask(*instance, **options)
        from tristable_properties.diagnostics.watch import warning_of_slips

        with warning_of_slips():
            return ask(*instance, **options)

    solve.__qualname__ = "solve"  # pickle finds a function by its name
    return solve


solve = _add_warnings(_solve)
