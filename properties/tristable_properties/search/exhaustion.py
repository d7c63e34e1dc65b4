"""The reason why no profile lies beyond a bound."""

from dataclasses import dataclass
from fractions import Fraction

from tristable_encodings.evidence import Proof
from tristable_encodings.plain.formula import Formula
from tristable_encodings.profiles.encoding import Beyond, Quantity
from tristable_model.arrays import Ints
from tristable_properties.search.space import Space


def is_within_reach(quantity: Quantity, space: Space) -> bool:
    """Whether the formula is small enough for a solver to be of any use."""
    if quantity in ("unsolvable", "mss"):
        return space.roster.pair_count <= 55
    return space.roster.triple_count <= (125 if quantity == "stable-set" else 64)


@dataclass(frozen=True)
class Exhaustion:
    """A formula that has no model, described so that it can be built again."""

    quantity: Quantity
    space: Space
    """For MSS its profiles may be smaller than those of the search, as parts of them."""
    bound: Fraction
    renamed: bool
    """Whether symmetry is broken."""
    submarriages: Ints
    """Those that it requires to be blocked, each as rows of players."""
    proof: Proof | None = None

    def formula(self) -> Formula:
        space = self.space
        beyond = Beyond(self.quantity, space.roster, space.consistent, self.bound, self.renamed)
        beyond.block(self.submarriages)
        return beyond.formula
