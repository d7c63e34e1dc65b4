"""The table of frozen encodings. Finding and proving both choose their formula from it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from tristable_encodings.formulas import suitability
from tristable_model.errors import Fault, InputError
from tristable_model.questions import Goal, Solvable
from tristable_model.questions.features import (
    PREFERENCES,
    RESTRICTIONS,
    SIZES,
    STABILITIES,
    Features,
    features_of,
)

if TYPE_CHECKING:
    from tristable_encodings.formulas.plain.encoding import Encoding


@dataclass(frozen=True)
class Version:
    name: str
    """Such as "plain/1". Stored proofs use it."""
    package: str
    """The folder whose `encoding.encode` builds the formula. It is loaded only when used."""
    supports: Features
    suits: Callable[[Solvable, Goal], bool] = lambda *_: True
    """Whether it is worth using. This bears on speed, and never on what is true."""
    argument: str | None = None
    """Why a formula that does not say the goal word for word has a model if the goal is met."""
    cuts_lists: bool = False
    """Whether `encode` takes a length. Then a model shows nothing, so it is never the best."""

    def unsupported(self, problem: Solvable, goal: Goal) -> list[str]:
        return sorted(features_of(problem, goal) - self.supports)

    def encode(self, problem: Solvable, goal: Goal, **options: int) -> "Encoding | None":
        """A formula that has a model if the goal can be met, or None if this version has none."""
        if self.argument:  # what cannot be met freely cannot be met under restrictions
            goal = goal.relaxed
        if self.unsupported(problem, goal):
            return None
        module = import_module(f"{__package__}.{self.package}.encoding")
        encoding: Encoding | None = module.encode(problem, goal, **options)
        return encoding


_ANY_GOAL = STABILITIES | SIZES | {"blocking triples", "excluded solutions"}

BLOCKS = Version(
    "blocks/1",
    "blocks",
    PREFERENCES | {"weak", "submarriages"},
    suitability.suits_blocks,
    "the block argument: families within a block of ties are interchangeable, "
    "so it is enough to count them",
)
PRUNED = Version(
    "pruned/1",
    "pruned",
    PREFERENCES | STABILITIES,
    suitability.suits_pruning,
    "the pruning argument: a family that leaves some triple sure to block is in no stable marriage",
)
HEADS = Version(
    "heads/1",
    "heads",
    PREFERENCES | STABILITIES,
    argument="the argument on heads: a stable marriage stays weakly stable "
    "when the lists are cut at the end of a tier and their tails are tied",
    cuts_lists=True,
)
PAIRS = Version("pairs/1", "pairs", _ANY_GOAL | RESTRICTIONS | {"cyclic"}, suitability.suits_pairs)
PLAIN = Version("plain/1", "plain", PREFERENCES | {"3dm"} | _ANY_GOAL)
RESTRICTED = Version("restricted/1", "restricted", PLAIN.supports | RESTRICTIONS)
NOTIONS = Version("notions/1", "notions", RESTRICTED.supports - {"3dm"} | {"where", "own cost"})

ENCODINGS = {
    version.name: version for version in (HEADS, BLOCKS, PAIRS, PRUNED, PLAIN, RESTRICTED, NOTIONS)
}
"""In the order in which they are preferred."""


def best_version(problem: Solvable, goal: Goal, *, literal: bool = False) -> Version:
    """The first version that supports the goal and suits the problem.

    A `literal` one rests on no argument, and so can also list solutions and excuse triples.
    """
    asked = features_of(problem, goal)
    for version in ENCODINGS.values():
        if version.cuts_lists or (literal and version.argument):
            continue
        if asked <= version.supports and version.suits(problem, goal):
            return version
    nearest = min((each.unsupported(problem, goal) for each in ENCODINGS.values()), key=len)
    raise InputError(f"no encoding supports {' and '.join(nearest)} in such a question")


def best_encoding(
    problem: Solvable, goal: Goal, *, literal: bool = False, **options: bool
) -> tuple[Version, "Encoding"]:
    """The best version, with its formula, which has a model exactly if the goal can be met."""
    version = best_version(problem, goal, literal=literal)
    if (encoding := version.encode(problem, goal, **options)) is None:
        raise Fault(f"{version.name} was chosen for a goal that it cannot encode")
    return version, encoding
