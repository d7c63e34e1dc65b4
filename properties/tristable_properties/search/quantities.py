"""The quantities of a search: how to measure one profile, and which bound is known on paper."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import floor

from tristable_encodings.frozen.profiles import HANDSHAKE, Quantity
from tristable_model.algorithms.greedy import greedy_runs, handshake_bound, stable_set_sizes
from tristable_model.errors import Fault
from tristable_model.fractional import above_half, three_sevenths
from tristable_model.instance import Instance
from tristable_model.roster import Roster
from tristable_model.space import Space
from tristable_model.stability import Blocking
from tristable_properties.search.board import Walk, board_of

STATED = "unsolvable", "mss"
"""The quantities whose bounds can be stated as conjectures."""

_SCARF = (
    "by Scarf's lemma and Füredi's bound, the support of a stable fractional marriage has so many "
    "disjoint triples: more than n/2 with genders from n = 3 on, and (3n − 2)/7 without"
)


def is_within_reach(quantity: Quantity, space: Space) -> bool:
    """Whether the formula is small enough to try. Replay refuses proofs beyond these sizes."""
    if quantity in STATED:
        return space.roster.pair_count <= 55
    return space.roster.triple_count <= (125 if quantity == "stable-set" else 64)


def _greedy_stab_bound(roster: Roster) -> int:
    return sum(handshake_bound(roster.kind, k) for k in range(1, roster.n + 1))


def _has_stable(instance: Instance, size: int) -> bool:
    board = board_of(instance.roster)
    found = board.lightly_blocked(board.stable_sets_of(instance), size, below=1, most=1)
    if len(found) and Blocking(instance, board.triples[found[0]]).count:
        raise Fault("a submarriage that the search takes for stable is blocked")
    return bool(len(found))


def _mss(instance: Instance) -> int:
    return next(size for size in range(instance.n, 0, -1) if _has_stable(instance, size))


def _least_ins(instance: Instance) -> int:
    board = board_of(instance.roster)
    walk = Walk(board, board.stable_sets_of(instance), instance.n, below=len(board.triples))
    for rows, ins in walk:
        marriage, walk.below = rows[0], int(ins[0])
    if Blocking(instance, board.triples[marriage]).count != walk.below:
        raise Fault("the search and the model count different blocking triples")
    return walk.below


def least_greedy_stab(instance: Instance) -> int:
    """The stab of AMSM or ASA under the worst choices among triples of equal |S|."""
    most_blocked = max(Blocking(instance, families).count for families in greedy_runs(instance))
    return instance.roster.triple_count - most_blocked


def _greedy_ratio(instance: Instance) -> Fraction:
    msm = instance.roster.triple_count - _least_ins(instance)
    return Fraction(least_greedy_stab(instance), msm)


@dataclass(frozen=True)
class Measure:
    """One quantity. A value is "beyond" another if it is more extreme."""

    name: Quantity
    title: str
    of: Callable[[Instance], int | Fraction]
    """The value for one profile, by plain code."""
    maximised: bool
    argued: Callable[[Roster], int | Fraction]
    """The bound that is argued on paper. Witnesses cite it, so it may never get weaker."""
    mildest: Callable[[Roster], int]
    """The least extreme value that a profile can have."""
    argument: str = ""
    """Why `argued` is a bound, unless the definitions say so."""
    obvious: int | None = None
    """A weaker bound that needs no argument, and from which solvers can go on."""

    def argument_for(self, bound: Fraction) -> str:
        """Returns the argument that a bound with no proof takes on trust, or "" if none."""
        is_obvious = self.obvious is not None and not self.is_beyond(Fraction(self.obvious), bound)
        return "" if is_obvious else self.argument

    def having(self, value: Fraction, beyond: bool = False) -> str:
        """Describes a value in words that follow "a profile", such as "with MSS = 2"."""
        if self.name == "unsolvable":
            return "that has no stable marriage" if value or beyond else "with a stable marriage"
        return f"with {self.title} {('>' if self.maximised else '<') if beyond else '='} {value}"

    def summary(self, space: Space, lower: Fraction, upper: Fraction) -> str:
        if self.name == "unsolvable":
            who = "some" if lower else "it is open whether every" if upper else "every"
            return f"{who} {space} has {'no' if lower else 'a'} stable marriage"
        value = lower if lower == upper else f"between {lower} and {upper}"
        extreme = "largest" if self.maximised else "smallest"
        return f"the {extreme} {self.title} of a {space} is {value}"

    def is_beyond(self, value: Fraction, bound: Fraction) -> bool:
        return value > bound if self.maximised else value < bound

    def milder(self, value: Fraction, roster: Roster) -> Fraction:
        """Returns the next less extreme value, which is the next bound to try to prove."""
        steps = roster.triple_count if self.name == "amsm-ratio" else 1
        return value - 1 if self.maximised else Fraction(floor(value * steps) + 1, steps)


_ALL = (
    Measure(
        "unsolvable",
        "the lack of a stable marriage",
        lambda instance: int(not _has_stable(instance, instance.n)),
        maximised=True,
        argued=lambda roster: 1,
        mildest=lambda roster: 0,
    ),
    Measure(
        "mss",
        "MSS",
        _mss,
        maximised=False,
        argued=lambda roster: (above_half if roster.gendered else three_sevenths)(roster.n),
        argument=_SCARF,
        obvious=1,
        mildest=lambda roster: roster.n,
    ),
    Measure(
        "instability",
        "unavoidable ins",
        _least_ins,
        maximised=True,
        argued=lambda roster: roster.triple_count - _greedy_stab_bound(roster),
        argument=f"{HANDSHAKE}, which bounds each step of the greedy algorithm",
        mildest=lambda roster: 0,
    ),
    Measure(
        "stable-set",
        "max |S|",
        lambda instance: int(stable_set_sizes(instance).max()),
        maximised=False,
        argued=lambda roster: handshake_bound(roster.kind, roster.n),
        argument=HANDSHAKE,
        mildest=lambda roster: roster.triple_count,
    ),
    Measure(
        "amsm-ratio",
        "stab(greedy)/MSM",
        _greedy_ratio,
        maximised=False,
        argued=lambda roster: Fraction(_greedy_stab_bound(roster), roster.triple_count),
        argument=f"{HANDSHAKE}, which bounds each step of the greedy algorithm",
        mildest=lambda roster: 1,
    ),
)
MEASURES: dict[str, Measure] = {measure.name: measure for measure in _ALL}
