"""Property checking for three-dimensional stable matching.

What is exported here is the public interface, and it stays compatible. Names load on first use,
so that the command line and the pytest plugin start quickly.
"""

import ast
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tristable.checking import check as check
    from tristable.replaying import replay as replay
    from tristable.searching import search as search
    from tristable.solving import solve as solve
    from tristable_encodings.evidence.verification import Replay as Replay
    from tristable_encodings.logic.conditions import (
        Condition as Condition,
        Number as Number,
        all_of as all_of,
        any_of as any_of,
        count_of as count_of,
    )
    from tristable_encodings.logic.profile import Marriage as Marriage, Profile as Profile
    from tristable_encodings.shrinking.shrink import shrink as shrink
    from tristable_model.algorithms.approximation import approx as approx
    from tristable_model.algorithms.greedy import stable_set_sizes as stable_set_sizes
    from tristable_model.constructions.reductions import Reduction as Reduction, reduce as reduce
    from tristable_model.errors import (
        Fault as Fault,
        InputError as InputError,
        InputWarning as InputWarning,
        Undecided as Undecided,
    )
    from tristable_model.formats.values import from_valuations as from_valuations
    from tristable_model.formats.writers import dumps as dumps, save as save
    from tristable_model.generators import generate as generate
    from tristable_model.guessing.files import load as load, loads as loads
    from tristable_model.guessing.gadgets import stable_states as stable_states
    from tristable_model.guessing.objects.mappings import (
        from_preferences as from_preferences,
        from_utility as from_utility,
    )
    from tristable_model.instance import Instance as Instance
    from tristable_model.orders import break_ties as break_ties, is_consistent as is_consistent
    from tristable_model.questions import Answer as Answer
    from tristable_model.sources import Cnf as Cnf, ThreeDM as ThreeDM
    from tristable_model.stability import blocking as blocking
    from tristable_properties.language.claim import claim as claim
    from tristable_properties.language.conjecture import conjecture as conjecture
    from tristable_properties.language.recorder import (
        assume as assume,
        at_least as at_least,
        at_most as at_most,
        attach as attach,
        classify as classify,
    )
    from tristable_properties.language.sources import every as every
    from tristable_properties.language.strategies.problems import (
        formulas as formulas,
        three_dm_instances as three_dm_instances,
    )
    from tristable_properties.language.strategies.profiles import profiles as profiles

__version__ = "0.1.0"


@cache
def _homes() -> dict[str, str]:
    """The module of each public name, read from the imports above."""
    nodes = ast.walk(ast.parse(Path(__file__).read_bytes()))
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
    return {each.name: node.module or "" for node in imports for each in node.names if each.asname}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return sorted(_homes())
    if name not in _homes():
        raise AttributeError(f"module 'tristable' has no attribute {name!r}")
    return getattr(import_module(_homes()[name]), name)


def __dir__() -> list[str]:
    return [*_homes(), "__version__"]
