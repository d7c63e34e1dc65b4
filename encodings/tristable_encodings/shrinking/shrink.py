"""`shrink`: a small unsolvable instance from a large one, by simulated annealing on its heads."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from random import Random
from typing import TypeVar

import numpy as np

from tristable_encodings.engines.interface import EngineName
from tristable_encodings.settings import current, using
from tristable_encodings.shrinking.heads import Entry, Heads, Lists, unsolvable_core
from tristable_encodings.solving.solve import solve
from tristable_model.deadline import Deadline
from tristable_model.errors import Fault, InputError, Undecided, require_count
from tristable_model.instance import Instance, require_instance
from tristable_model.questions import Answer, Question, Solution
from tristable_model.questions.problems import singles_in
from tristable_model.stability import Notion

T = TypeVar("T")

# By default that is 9,300 steps, which on the published families take 25 to 60 s.
_STEPS_OF_THE_FIRST_ROUND = 300
_DEFAULT_ROUNDS, _DEFAULT_SECONDS = 5, 60
_SHARE_FOR_ANNEALING = 0.85
"""The rest of the time is for deleting the entries that do not matter."""
_MOST_CLAUSES = 1_000_000  # of a formula that is built in plain Python; a round figure
_ANY_SOLUTION = Question("any", notion=Notion(blockers="anyone"))
"""Asks for a solution of any size that nobody blocks. Each stable marriage is one."""

_MOVES = {"merge": 3, "split": 1, "delete": 2, "replace": 2, "insert": 1, "exchange": 1, "give": 1}
"""How often each move is made. Like the figures below, they are round and only steer."""
_TEMPERATURE = 0.6  # in players: the mean rise in cost that is accepted
_COST_OF_AN_ENTRY = 0.02  # small, so that it mostly breaks ties
_HOPED_FOR_SAVING = 0.3
"""A change is tried if it costs at most this much too much, since its core may be smaller."""


def shrink(
    instance: Instance,
    *,
    seed: int | None = None,
    timeout: float | None = None,
    rounds: int | None = None,
    engine: EngineName | None = None,
) -> Instance:
    """Returns a small instance of the same kind which, like this one, has no stable marriage.

    It drops and merges players, changes lists, and keeps only the entries that matter. Each of
    the `rounds` is twice the work of the one before. When the time is over, it returns the best
    so far, and with neither limit it ends within about a minute. It raises `InputError` if the
    instance has a stable marriage, and `Undecided` if that stays open.

    >>> from tristable_model.generators import generate
    >>> shrink(generate("unsolvable", 6), rounds=1).n
    2
    """
    with using(engine, seed, timeout):
        shrinker = Shrinker(instance)
        shrinker.run(rounds)
    return shrinker.best


class Shrinker:
    """Once `is_unsolvable` is set, `solve` has answered `question` with "none" for `best`."""

    def __init__(self, instance: Instance) -> None:
        require_instance(instance)
        if instance.is_valued:
            raise InputError("shrink is not supported with valuations: it changes lists")
        self.best, self.question, self.is_unsolvable = instance, Question.of(on=instance), False
        self._keeps_a_marriage, self._rng = False, Random(current().seed)

    def run(self, rounds: int | None, report: Callable[[int], None] = lambda _: None) -> None:
        """Shrinks `best`, and reports each smaller n that it reaches."""
        self._report = report
        if rounds is not None and not require_count("rounds", rounds):
            raise InputError("rounds must be 1 or more")
        current().require_solvers()
        unlimited = rounds is None and current().deadline.remaining is None
        with using(timeout=_DEFAULT_SECONDS if unlimited else None):
            if not _has_none(self.best, self.question):
                raise InputError("it has a stable marriage; shrink takes an instance without one")
            self.is_unsolvable = True
            # Under "auto", solve would first guess, which is in vain on nearly unsolvable lists.
            would_guess = current().engine == "auto" and self.best.kind == "cyclic"
            with suppress(Undecided, MemoryError), using("cadical" if would_guess else None):
                self._shrink(_DEFAULT_ROUNDS if unlimited else rounds)

    def _shrink(self, rounds: int | None) -> None:
        can_anneal = self.best.unlisted == "last"
        # Empty short lists have no marriage at all. To avoid that result, more is kept if it holds.
        if not can_anneal and _has_none(self.best, _ANY_SOLUTION):
            self.question, can_anneal = _ANY_SOLUTION, True
        elif not can_anneal:
            self._keeps_a_marriage = bool(_any_marriage(self.best))
        core = self._first_core() if can_anneal else None
        if core is None:
            self._delete_families()
            core = self._first_core() if can_anneal else None
        heads = Heads.of(self.best) if core is None else self._anneal(core, rounds)
        listings = heads.listings()
        _delete_needless(listings, lambda kept: self._try(heads.keeping(kept).pruned().instance()))

    def _try(self, instance: Instance) -> bool:
        """Makes the instance the best one, if `solve` finds that it fails as the input does."""
        if not _has_none(instance, self.question):
            return False
        if self._keeps_a_marriage and not _any_marriage(instance):
            return False
        previous, self.best = self.best, instance
        if instance.n < previous.n:
            self._report(instance.n)
        return True

    def _first_core(self) -> Heads | None:
        for heads in _growing_heads(self.best):
            if core := unsolvable_core(heads, self._rng):
                return core
        return None

    def _delete_families(self) -> None:
        instance, roster = self.best, self.best.roster
        families = list(_any_marriage(instance) or roster.named(roster.families_of()))
        self._rng.shuffle(families)
        singles = singles_in(instance, tuple(families)) or ()
        _delete_needless(
            families,
            lambda kept: bool(kept) and self._try(instance.restrict(chain(singles, *kept))),
        )

    def _anneal(self, best: Heads, rounds: int | None) -> Heads:
        left = current().deadline.remaining
        deadline = Deadline.after(left and left * _SHARE_FOR_ANNEALING)
        steps = None if rounds is None else _STEPS_OF_THE_FIRST_ROUND * (2 ** min(rounds, 40) - 1)
        self._adopt(best)
        for heads in islice(anneal(best, self._rng), steps):
            if heads.n < best.n:
                self._adopt(heads)
            best = min(best, heads, key=lambda each: (each.n, each.entry_count))
            if best.n <= 2 or deadline.passed:  # every instance with n = 1 is solvable
                break
        self._adopt(best)
        return best

    def _adopt(self, heads: Heads) -> None:
        if not self._try(heads.instance()):
            raise Fault("solve found a stable marriage of lists that shrink took for unsolvable")


def _require_decided(answer: Answer) -> Answer:
    if answer.status == "unknown":
        raise Undecided(answer.reason)
    return answer


def _has_none(instance: Instance, question: Question) -> bool:
    answer = solve(instance, size=question.size, blockers=question.notion.blockers)
    return _require_decided(answer).status == "none"


def _any_marriage(instance: Instance) -> Solution | None:
    """Finds a marriage, stable or not, as a stable one of the lists with all entries tied."""
    tied = instance.rescored(lambda _, ranks: np.zeros_like(ranks), instance.unlisted)
    return _require_decided(solve(tied)).families


def _growing_heads(instance: Instance) -> Iterator[Heads]:
    """Yields ever longer heads while their formula fits, in the end with the last tier listed."""
    is_cyclic = instance.kind == "cyclic"
    sources = [instance]
    if instance.unlisted == "last" and instance.roster.triple_count <= _MOST_CLAUSES:
        sources.append(instance.completed())
    for source in dict.fromkeys(sources):
        lengths = source.list_lengths // source.n if is_cyclic else source.list_lengths
        for length in (2**power for power in range(2, 32)):
            kept = lengths.clip(max=length)
            if (kept * kept if is_cyclic else kept).sum() > _MOST_CLAUSES:
                break
            yield Heads.of(source, length)
            if length >= lengths.max():
                break


def _delete_needless(items: Sequence[T], suffice: Callable[[list[T]], bool]) -> None:
    """Deletes runs of items, ever shorter ones, until the rest suffice only with every item."""
    kept, length = list(items), len(items)
    while kept:
        length, count, start = max(length // 3, 1), len(kept), 0
        while start < len(kept):
            rest = kept[:start] + kept[start + length :]
            if suffice(rest):
                kept = rest
            else:
                start += length
        if length == 1 and len(kept) == count:
            return


def anneal(heads: Heads, rng: Random) -> Iterator[Heads]:
    """Change, repair and keep a core, for ever. Yields the heads of each step, all unsolvable."""
    while True:
        limit = _cost(heads) + rng.expovariate(1 / _TEMPERATURE)
        changed = _mutate(heads, rng)
        may_pay = changed.lists != heads.lists and _cost(changed) <= limit + _HOPED_FOR_SAVING
        if may_pay and (core := unsolvable_core(changed, rng, repair=True)):
            core = unsolvable_core(core, rng) or core
            if _cost(core) <= limit:
                heads = core
        yield heads


def _cost(heads: Heads) -> float:
    return len(heads.lists) + heads.n + _COST_OF_AN_ENTRY * heads.entry_count


def _mutate(heads: Heads, rng: Random) -> Heads:
    """Applies a random move to a player x. Some moves need another player y of x's group."""
    lists = {player: list(entries) for player, entries in heads.lists.items()}
    x = rng.choice(list(lists))
    group, own = heads.group_of(x), lists[x]
    y = rng.choice([player for player in lists if player in group])
    place = rng.randrange(len(own))
    match rng.choices(list(_MOVES), list(_MOVES.values()))[0]:
        case "merge" if x != y:
            lists[x] = _merge(own, lists.pop(y), rng)
            _rename(lists, y, x, lambda: True)
        case "split":
            _split(lists, x, group, rng)
        case "delete":
            del own[place]
        case "replace":
            own[place] = rng.choice(lists[y])
        case "insert":
            own.insert(place, rng.choice(lists[y]))
        case "give":  # y takes the place of x in one triple
            entry = own.pop(place)
            lists[y].insert(rng.randint(0, len(lists[y])), entry)
            _rename({partner: lists[partner] for partner in entry}, x, y, lambda: True)
        case "exchange":
            own[place : place + 2] = reversed(own[place : place + 2])
    distinct = {player: list(dict.fromkeys(entries)) for player, entries in lists.items()}
    return heads.with_lists(distinct).pruned()


def _split(lists: Lists, player: int, group: range, rng: Random) -> None:
    """If the group has a spare player, they copy this one's list and take half of the mentions."""
    twin = next((each for each in group if each not in lists), None)
    if twin is not None:
        lists[twin] = list(lists[player])
        _rename(lists, player, twin, lambda: rng.random() < 0.5)


def _merge(one: list[Entry], other: list[Entry], rng: Random) -> list[Entry]:
    """Joins two lists, or interleaves them at random. Each keeps its order."""
    sources = [iter(one)] * len(one) + [iter(other)] * len(other)
    if rng.random() < 0.5:
        rng.shuffle(sources)
    return [next(source) for source in sources]


def _rename(lists: Lists, old: int, new: int, is_chosen: Callable[[], bool]) -> None:
    for entries in lists.values():
        for place, entry in enumerate(entries):
            if old in entry and is_chosen():
                entries[place] = tuple(sorted(new if each == old else each for each in entry))
