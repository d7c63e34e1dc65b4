"""The table of the encodings of a goal, by the names that stored proofs use."""

from collections.abc import Callable
from dataclasses import dataclass

from tristable_encodings.frozen import blocks, heads, notions, pairs, plain, pruned, restricted
from tristable_encodings.frozen.plain import Encoding
from tristable_model.questions import Goal, Solvable, goals
from tristable_model.questions.goals import BLOCKED, PREFERENCES, ROOMMATES, SIZES, STABILITIES


@dataclass(frozen=True)
class Version:
    name: str
    """Such as "plain/1". Stored proofs use it."""
    build: Callable[..., Encoding | None]
    supports: goals.Features
    argument: str | None = None
    """Why a formula that does not say the goal word for word has a model if the goal is met."""
    cuts_lists: bool = False
    """Whether `encode` takes a length. Then a model shows nothing, so it is never the best."""

    def unsupported(self, problem: Solvable, goal: Goal) -> list[str]:
        return sorted(goals.features_of(problem, goal) - self.supports)

    def encode(self, problem: Solvable, goal: Goal, **options: int) -> Encoding | None:
        """A formula that has a model if the goal can be met, or None if this version has none."""
        if self.argument:  # what cannot be met freely cannot be met under restrictions
            goal = goal.relaxed
        return None if self.unsupported(problem, goal) else self.build(problem, goal, **options)


_ANY_GOAL = STABILITIES | SIZES | BLOCKED | {"excluded solutions"}

BLOCKS = Version(
    "blocks/1",
    blocks.encode,
    PREFERENCES | {"weak", "submarriages"},
    "the block argument: families within a block of ties are interchangeable, "
    "so it is enough to count them",
)
PRUNED = Version(
    "pruned/1",
    pruned.encode,
    PREFERENCES | STABILITIES,
    "the pruning argument: a family that leaves some triple sure to block is in no stable marriage",
)
HEADS = Version(
    "heads/1",
    heads.encode,
    PREFERENCES | STABILITIES | {"spare players", "single blockers"},
    argument="the argument on heads: a stable marriage stays weakly stable "
    "when the lists are cut at the end of a tier and their tails are tied",
    cuts_lists=True,
)
PAIRS = Version("pairs/1", pairs.encode, _ANY_GOAL | goals.RESTRICTIONS | {"cyclic"})
PLAIN = Version("plain/1", plain.encode, PREFERENCES | ROOMMATES | {"3dm"} | _ANY_GOAL)
RESTRICTED = Version(
    "restricted/1", restricted.encode, PLAIN.supports | goals.RESTRICTIONS | {"welfare"}
)
NOTIONS = Version(
    "notions/1", notions.encode, RESTRICTED.supports - {"3dm"} | {"where", "own cost"}
)

ENCODINGS = {
    version.name: version for version in (HEADS, BLOCKS, PAIRS, PRUNED, PLAIN, RESTRICTED, NOTIONS)
}
"""In the order in which they are preferred."""

_LINEAR = {"force", "forbid", "egalitarian", "welfare"}
PROGRAM = Version(
    "program/1",
    lambda *_: None,
    PREFERENCES | ROOMMATES | SIZES | _LINEAR | {"weak", "no stability"},
    "the argument on options: players whom any family would serve are counted, and not placed",
)
"""It has no clauses: `program.py` builds it, and its proofs are trees."""
