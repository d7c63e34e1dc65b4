"""Large profiles that are hard for the heuristics, and what the heuristics reach on them."""

from collections.abc import Callable
from pathlib import Path

from tristable_model.algorithms.approximation import approx
from tristable_model.constructions.stacking import stack_profiles
from tristable_model.formats.strict_json import Json
from tristable_model.generators import from_costs, generate
from tristable_model.guessing.files import load_instance
from tristable_model.instance import Instance
from tristable_model.orders import break_ties
from tristable_model.roster import Roster


def copies(part: Instance, n: int) -> Instance:
    """As many copies of a profile as fit, stacked, and a uniform profile for the rest."""
    count, rest = divmod(n, part.n)
    parts = [part] * count
    if rest:
        parts.append(generate("uniform", rest))
    return stack_profiles(parts)


def clones(small: Instance, n: int) -> Instance:
    """Each player of a 3GSM profile becomes a class. Zero-sum ranks order the pairs of classes."""
    roster = Roster.numbered("3gsm", n)
    triples = roster.all_triples()
    originals = triples // n * small.n + triples % n % small.n
    within = generate("zero-sum", n).ranks / roster.pair_count
    return from_costs(roster, triples, small.ranks_of(originals) + within)


def hard_families(extremes: Path) -> dict[str, Callable[[int], Instance]]:
    """The families by name. `extremes` is the folder with the witnesses of `search instability`."""

    def extreme(n: int) -> Instance:
        return load_instance(extremes / f"instability-3gsm-{n}.json")

    return {
        "uniform": lambda n: generate("uniform", n),
        "class-table": lambda n: break_ties(generate("class-table", n), seed=0),
        "opposed": lambda n: generate("opposed", n),
        "zero-sum": lambda n: generate("zero-sum", n),
        "balanced": lambda n: generate("balanced", n),
        "copies of the extreme at n = 2": lambda n: copies(extreme(2), n),
        "copies of the extreme at n = 4": lambda n: copies(extreme(4), n),
        "clones of the extreme at n = 4": lambda n: clones(extreme(4), n),
    }


def reached_on(family: str, instance: Instance) -> Json:
    """The stable submarriage and the marriage that `approx` finds."""
    size, blocking = approx(instance, maximize="size").size, approx(instance).blocking
    return {"family": family, "n": instance.n, "size": size, "blocking": blocking}
