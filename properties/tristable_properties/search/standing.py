"""What a search knows so far: the best example, and the bound that no profile goes beyond."""

from collections.abc import Callable
from fractions import Fraction

from tristable_model.errors import Fault
from tristable_model.instance import Instance
from tristable_properties.search.certificates import Certificate
from tristable_properties.search.exhaustion import Exhaustion
from tristable_properties.search.quantities import Measure
from tristable_properties.search.space import Space


class Standing:
    def __init__(self, measure: Measure, space: Space, report: Callable[[str], None]) -> None:
        self.measure, self.space, self._report = measure, space, report
        self.example: Instance | None = None
        self.reached = Fraction(measure.mildest(space.roster))
        self.bound = Fraction(measure.argued(space.roster))
        self.exhaustions: list[Exhaustion] = []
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
            self._changed()

    def rule_out(self, exhaustion: Exhaustion) -> None:
        self.exhaustions.append(exhaustion)
        self.bound = exhaustion.bound
        self._changed()

    def certificate(self) -> Certificate:
        """The example, and the tightest bound that has a proof or needs none."""
        proven = next((each for each in reversed(self.exhaustions) if each.proof), None)
        bound = proven.bound if proven else Fraction(self.measure.argued(self.space.roster))
        says_nothing = self.measure.name == "unsolvable" and not self.reached
        example = None if says_nothing else self.example
        return Certificate(self.measure, self.space, example, self.reached, bound, proven)

    def _changed(self) -> None:
        if self.measure.is_beyond(self.reached, self.bound):
            raise Fault(f"a profile reaches {self.reached}, beyond the proven bound {self.bound}")
        self._report("between {} and {}".format(*self.interval))
