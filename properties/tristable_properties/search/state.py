"""What a search knows so far: its best example, and a bound that no profile goes beyond."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.evidence.answers import Proof
from tristable_encodings.frozen import conjectures, profiles
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_encodings.frozen.profiles import ExtremeFormula, Quantity, demand
from tristable_model.arrays import Ints
from tristable_model.errors import Fault, InputError, excerpt, require_choice
from tristable_model.instance import Instance
from tristable_model.roster import Kind
from tristable_model.space import Space
from tristable_properties.search.quantities import MEASURES

LARGEST_N: dict[Kind, int] = {"3gsm": 8, "cyclic": 8, "3psa": 6}
"""Beyond these, plain code cannot go through the marriages of even one profile."""


def searchable(kind: Kind, n: int, consistent: bool) -> Space:
    space = Space(kind, n, consistent)
    most = LARGEST_N[kind]
    if not 1 <= space.n <= most:
        raise InputError(f"a search over {kind} takes n from 1 to {most}, not {excerpt(n)}")
    return space


def as_conjecture(quantity: Quantity, space: Space, bound: Fraction) -> ProfileFormula:
    """Builds the formula for `unsolvable` or `mss`: no submarriage of the given size is stable."""
    size, _ = demand(quantity, space.n, bound) or (0, 0)
    return ProfileFormula(space, None, lambda p: p.has_stable_marriage(size))


@dataclass(frozen=True)
class RefutedFormula:
    """A formula that has no model, described so that it can be built again."""

    quantity: Quantity
    space: Space
    """For MSS its profiles may be smaller than those of the search, as parts of them."""
    bound: Fraction
    renamed: bool
    """Whether symmetry is broken."""
    submarriages: Ints | None
    """Those that the formula requires to be blocked, as rows of players. None for a conjecture."""
    proof: Proof | None = None

    @property
    def encoding(self) -> str:
        return conjectures.VERSION if self.submarriages is None else profiles.VERSION

    def formula(self) -> Formula:
        space = self.space
        if self.submarriages is None:
            return as_conjecture(self.quantity, space, self.bound).formula
        extreme = ExtremeFormula(
            self.quantity, space.roster, space.consistent, self.bound, self.renamed
        )
        extreme.block(self.submarriages)
        return extreme.formula


class SearchState:
    """The most extreme profile that was found, and the tightest bound that was shown.

    A `trusting` search starts from the bound that is argued on paper. Any other starts from the
    measure's obvious bound, if it has one.
    """

    def __init__(
        self,
        quantity: Quantity,
        space: Space,
        report: Callable[[str], None] = lambda _: None,
        trusting: bool = True,
    ) -> None:
        self.space, self._report = searchable(space.kind, space.n, space.consistent), report
        require_choice("the quantity", quantity, MEASURES)
        self.measure = measure = MEASURES[quantity]
        self.example: Instance | None = None
        self.reached = Fraction(measure.mildest(space.roster))
        obvious = None if trusting else measure.obvious
        self.first_bound = Fraction(measure.argued(space.roster) if obvious is None else obvious)
        self.bound = self.first_bound
        self.refutations: list[RefutedFormula] = []
        """Each with a tighter bound than the one before."""
        self._offered: set[Instance] = set()

    @property
    def is_settled(self) -> bool:
        return self.reached == self.bound

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        return min(self.reached, self.bound), max(self.reached, self.bound)

    def offer(self, instance: Instance) -> None:
        """Measure a profile with plain code, and keep it if it is the most extreme so far."""
        if instance in self._offered:
            return
        self._offered.add(instance)
        if instance not in self.space:
            raise Fault(f"the search produced something that is no strict {self.space}")
        value = Fraction(self.measure.of(instance))
        if self.example is None or self.measure.is_beyond(value, self.reached):
            self.example, self.reached = instance, value
            self._announce()

    def rule_out(self, refuted: RefutedFormula) -> None:
        self.refutations.append(refuted)
        self.bound = refuted.bound
        self._announce()

    @property
    def shown(self) -> Instance | None:
        """The example to print. A search for an unsolvable profile prints no solvable one."""
        return None if self.measure.name == "unsolvable" and not self.reached else self.example

    def _announce(self) -> None:
        if self.measure.is_beyond(self.reached, self.bound):
            raise Fault(f"a profile reaches {self.reached}, beyond the proven bound {self.bound}")
        self._report("between {} and {}".format(*self.interval))
