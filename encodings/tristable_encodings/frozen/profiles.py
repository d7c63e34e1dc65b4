"""`profiles/1`: a formula whose models are the profiles that are more extreme than a bound.

No question depends on names, so symmetry is broken by comparisons that every profile agrees with
once its players are renamed. A DRAT proof starts from the clauses, and takes that on trust.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor
from typing import Literal, TypeAlias

import numpy as np

from tristable_encodings.cnf.counting import require_between, unary_count
from tristable_encodings.cnf.formula import FALSE, TRUE, Formula, is_true
from tristable_model.arrays import Ints, Mask, as_triples
from tristable_model.instance import Instance
from tristable_model.roster import Kind, Roster

VERSION = "profiles/1"
Quantity: TypeAlias = Literal["unsolvable", "mss", "instability", "stable-set", "amsm-ratio"]

# The arguments that a proof takes on trust.
HANDSHAKE = "of two triples that share a player, one is in the stable set of the other"
_GREEDY_ORDER = "players can be renamed so that the greedy run takes its families in index order"
ARGUMENTS: dict[Kind, str] = {
    "3gsm": "players can be renamed, and men exchanged with dogs, so that a1 likes b1 d1 best, "
    "ranks the men beside d1 and the dogs beside b1 in index order and prefers b2 d1 to b1 d2, "
    "and b1 ranks the women other than a1, beside d1, in index order",
    "3psa": "players can be renamed so that p1 likes p2 p3 best, ranks the others beside p2 in "
    "index order, and prefers p2 p4 to every other pair with p3",
    "cyclic": "players can be renamed so that a1 ranks the men, b1 the dogs, and d1 the women "
    "other than a1 in index order",
}

_Chain: TypeAlias = tuple[int, Sequence[tuple[int, ...]]]
"""A player, and pairs that they rank in this order."""


class Gates:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._known: dict[tuple[int, ...], int] = {}

    def all_of(self, literals: Ints) -> Ints:
        """Literals that are true exactly when all those along the last axis are."""
        rows = np.sort(literals.reshape(-1, literals.shape[-1]), axis=1)
        results = np.where((rows == FALSE).any(axis=1), FALSE, TRUE).astype(np.int32)
        open_rows, known_before = results == TRUE, len(self._known)
        results[open_rows] = [self._literal(row) for row in rows[open_rows].tolist()]
        self._define(list(self._known.items())[known_before:], rows.shape[1])
        return results.reshape(literals.shape[:-1])

    def _literal(self, row: list[int]) -> int:
        inputs = tuple(literal for literal in row if literal != TRUE)
        if len(inputs) < 2:
            return inputs[0] if inputs else TRUE
        if inputs not in self._known:
            self._known[inputs] = int(self._formula.variables(1)[0])
        return self._known[inputs]

    def _define(self, gates: list[tuple[tuple[int, ...], int]], width: int) -> None:
        rows = [(output, *inputs, *[TRUE] * (width - len(inputs))) for inputs, output in gates]
        outputs, *inputs = np.array(rows, dtype=np.int32).reshape(-1, width + 1).T
        self._formula.add_clauses(-outputs, inputs)
        self._formula.add_clauses(outputs, *(-column for column in inputs))


class Preferences:
    """`prefers[p, t, u]` says that p is in the triples t and u, and strictly prefers t.

    Triples go by their place in index order. Cyclic and consistent lists need no clauses of their
    own: comparisons that must agree share a variable.
    """

    def __init__(self, roster: Roster, consistent: bool) -> None:
        self.roster, self.triples, self.formula = roster, roster.all_triples(), Formula()
        self.gates = Gates(self.formula)
        players, count = np.arange(3 * roster.n), len(self.triples)
        self.contains: Mask = np.asarray((self.triples == players[:, None, None]).any(axis=2))
        """Whether a player is in a triple."""
        self.prefers: Ints = np.full((len(players), count, count), FALSE, dtype=np.int32)
        for player in players.tolist():
            self._add_comparisons(player, consistent)
            self._forbid_cycles(player)

    def _add_comparisons(self, player: int, consistent: bool) -> None:
        seen = self.roster.ranked_by(player) if self.roster.kind == "cyclic" else None
        views = {
            t: {p for p in self.triples[t].tolist() if seen is None or p in seen}
            for t in np.flatnonzero(self.contains[player]).tolist()
        }
        literals: dict[tuple[frozenset[int], frozenset[int]], int] = {}
        for t, u in combinations(views, 2):
            if views[t] == views[u]:
                continue
            common = views[t] & views[u] if consistent else set()
            left, right = frozenset(views[t] - common), frozenset(views[u] - common)
            if (left, right) not in literals:
                variable = int(self.formula.variables(1)[0])
                literals[left, right], literals[right, left] = variable, -variable
            self.prefers[player, [t, u], [u, t]] = literals[left, right], literals[right, left]

    def _forbid_cycles(self, player: int) -> None:
        own, prefers = np.flatnonzero(self.contains[player]), self.prefers[player]
        t, u, v = own[as_triples(list(combinations(range(len(own)), 3)))].T
        for first, second, third in ((t, u, v), (t, v, u)):
            steps = [prefers[first, second], prefers[second, third], prefers[third, first]]
            self.formula.add_clauses(*-np.unique(np.sort(steps, axis=0), axis=1))

    def rows_of(self, triples: Ints) -> Ints:
        """The places of triples that are given by their players, along the last axis."""
        wanted = self.roster.keys(np.sort(triples.reshape(-1, 3), axis=1))
        return np.searchsorted(self.roster.keys(self.triples), wanted).reshape(triples.shape[:-1])

    def stable_sets(self) -> Ints:
        """Literals by t and u: u is in S(t), as not all the members they share prefer it to t."""
        rows = np.arange(len(self.triples))
        t, u, member = rows[:, None, None], rows[None, :, None], self.triples[:, None, :]
        tempted = np.where(self.contains[member, u], self.prefers[member, u, t], TRUE)
        return -self.gates.all_of(tempted)

    def instance(self, model: Mask) -> Instance:
        """The profile that a model describes."""
        better = is_true(self.prefers, model).sum(axis=1)
        scores = better[self.triples, np.arange(len(self.triples))[:, None]]
        return Instance.from_scores(self.roster, self.triples, scores)


class ExtremeFormula:
    """A formula that has a model if some profile is more extreme than the bound.

    Where that speaks of all submarriages, only those given to `block` count. Leaving some out
    can add models but never lose one, so a refutation holds whichever were given.
    """

    def __init__(
        self, quantity: Quantity, roster: Roster, consistent: bool, bound: Fraction, renamed: bool
    ) -> None:
        self.preferences = Preferences(roster, consistent)
        self.formula, self.demand = self.preferences.formula, demand(quantity, roster.n, bound)
        if quantity == "amsm-ratio":
            require_ratio_below(self.preferences, bound, renamed)
            # The run's stab is at least the largest |S| and one for each later family.
            most = ceil(bound * roster.triple_count) - roster.n
            if renamed and 0 <= most < 2 * roster.pair_count:
                limit_stable_sets(self.preferences, most, handshake=True)
        elif renamed:
            fix_names(self.preferences)
        if quantity == "stable-set":
            limit_stable_sets(self.preferences, max(int(bound) - 1, 0), renamed)

    def block(self, submarriages: Ints) -> None:
        """Requires enough blocking triples for these submarriages, given as rows of players."""
        if self.demand and len(submarriages):
            require_blocked(self.preferences, submarriages, self.demand[1])


def demand(quantity: Quantity, n: int, bound: Fraction) -> tuple[int, int] | None:
    """Returns (k, b) if "beyond the bound" means that each submarriage of size k has b blockers.

    For the quantities that cannot be put like that, it returns None.
    """
    if quantity == "mss":
        return int(bound), 1
    return (n, int(bound) + 1) if quantity in ("unsolvable", "instability") else None


def shortcuts(quantity: Quantity, kind: Kind) -> list[str]:
    """The arguments behind the clauses that come with symmetry breaking."""
    if quantity == "amsm-ratio":
        return [_GREEDY_ORDER, HANDSHAKE]
    if quantity == "stable-set":
        return [ARGUMENTS[kind], HANDSHAKE]
    return [ARGUMENTS[kind]]


def fix_names(preferences: Preferences) -> None:
    """Keep only profiles that are named as `ARGUMENTS` says."""
    if preferences.roster.n < 2:
        return
    for player, pairs in _chains(preferences.roster):
        rows = preferences.rows_of(np.array([(player, *pair) for pair in pairs]))
        for better, worse in pairwise(rows):
            preferences.formula.add_clause([preferences.prefers[player, better, worse]])


def _chains(roster: Roster) -> Iterator[_Chain]:
    if roster.kind == "3psa":
        others = range(3, 3 * roster.n)
        yield from ((0, [(1, 2), pair]) for pair in roster.pairs_of(0) if pair != (1, 2))
        yield 0, [(1, other) for other in others]
        yield from ((0, [(1, 3), (2, other)]) for other in others)
        return
    women, men, dogs = roster.groups.tolist()
    a1, b1, d1 = women[0], men[0], dogs[0]
    yield a1, [(man, d1) for man in men]
    if roster.kind == "cyclic":
        yield b1, [(a1, dog) for dog in dogs]
        yield d1, [(woman, b1) for woman in women[1:]]
        return
    yield from ((a1, [(b1, d1), pair]) for pair in roster.pairs_of(a1) if pair != (b1, d1))
    yield a1, [(b1, dog) for dog in dogs]
    yield a1, [(men[1], d1), (b1, dogs[1])]
    yield b1, [(woman, d1) for woman in women[1:]]


def require_blocked(preferences: Preferences, submarriages: Ints, least: int) -> None:
    """Each submarriage, given as rows of players, has at least this many blocking triples."""
    triples, count = preferences.triples, len(submarriages)
    held = np.full((count, 3 * preferences.roster.n), -1)
    rows = preferences.rows_of(submarriages)
    held[np.arange(count)[:, None, None], submarriages] = rows[..., None]
    own = held[:, triples]
    gains = preferences.prefers[triples, np.arange(len(triples))[:, None], own]
    for blocks in preferences.gates.all_of(np.where(own < 0, FALSE, gains)):
        candidates = blocks[blocks != FALSE]
        if least == 1:
            preferences.formula.add_clause(candidates)
        else:
            require_between(preferences.formula, _folded(candidates), least, len(candidates))


def _folded(literals: Ints) -> Ints:
    """Reorders literals so that a totalizer adds the first to the last, and so on inwards.

    With six players each such pair belongs to the two families of one rival marriage. Solvers can
    then compare marriages, which makes their refutations about ten times as quick.
    """
    half = len(literals) // 2
    return np.concatenate([literals[:half], literals[half:][::-1]])


def limit_stable_sets(preferences: Preferences, most: int, handshake: bool) -> None:
    """Every triple has |S| ≤ most.

    Solvers cannot count, so with `handshake` they are told what follows from it: the sizes add up
    to the triples, the pairs that meet, and again the pairs that are in each other's sets.
    """
    formula, sets = preferences.formula, preferences.stable_sets()
    room = []
    for members in sets:
        size = unary_count(formula, members, most + 1)
        formula.add_clause([-size[most + 1]])
        room.append(-size[1 : most + 1])
    t, u = np.nonzero(np.triu(sets != FALSE, 1))
    slack = len(sets) * (most - 1) - len(t)
    if not handshake or slack > 2 * len(sets):  # so large a slack is not worth its clauses
        return
    formula.add_clauses(sets[t, u], sets[u, t])
    mutual = np.where(sets[t, u] == -sets[u, t], FALSE, sets[t, u])
    mutual = preferences.gates.all_of(np.column_stack([mutual, sets[u, t]]))
    require_between(formula, np.concatenate([mutual[mutual != FALSE], *room]), slack, slack)


def require_ratio_below(preferences: Preferences, ratio: Fraction, symmetry: bool) -> None:
    """Some greedy run has less than `ratio` times the stab of some other marriage."""
    formula, total = preferences.formula, len(preferences.triples)
    steps = _steps_in_index_order(preferences) if symmetry else _free_steps(preferences)
    _require_greedy(preferences, steps)
    rival = formula.variables(total)
    for own in preferences.contains:  # the rival is a marriage
        require_between(formula, rival[own], 1, 1)
    greedy_ins, rival_ins = (
        unary_count(formula, _blockers(preferences, families), total + 1)
        for families in (-preferences.gates.all_of(-steps.T), rival)
    )
    needed = [floor(total - ratio * (total - ins)) + 1 for ins in range(total + 1)]
    formula.add_clauses(-rival_ins[:-1], greedy_ins[np.clip(needed, 0, total + 1)])


def _steps_in_index_order(preferences: Preferences) -> Ints:
    """Literals by step and triple: the step takes that triple."""
    roster = preferences.roster
    rows = preferences.rows_of(roster.families_of())
    return np.where(rows[:, None] == np.arange(roster.triple_count), TRUE, FALSE)


def _free_steps(preferences: Preferences) -> Ints:
    formula, n = preferences.formula, preferences.roster.n
    steps = formula.variables(n * len(preferences.triples)).reshape(n, -1)
    for chosen in [*steps, *(steps[:, own].ravel() for own in preferences.contains)]:
        require_between(formula, chosen, 1, 1)
    return steps


def _require_greedy(preferences: Preferences, steps: Ints) -> None:
    """Each step takes a triple of largest |S| among the players who are left."""
    formula, gates, sets = preferences.formula, preferences.gates, preferences.stable_sets()
    cap = int((sets != FALSE).sum(axis=1).max())
    for step in range(1, len(steps)):  # the last step has no choice
        taken_before = np.where(preferences.contains[:, None, :], steps[: step - 1], FALSE)
        untaken = np.insert(-taken_before.reshape(len(taken_before), -1), 0, TRUE, axis=1)
        is_left = gates.all_of(gates.all_of(untaken)[preferences.triples])
        largest = formula.variables(cap + 1)
        for t in np.flatnonzero(is_left != FALSE):
            size = unary_count(formula, gates.all_of(np.column_stack([sets[t], is_left])), cap)
            formula.add_clauses(-is_left[t], -size, largest)
            formula.add_clauses(-steps[step - 1, t], -largest, size)


def _blockers(preferences: Preferences, families: Ints) -> Ints:
    """For each triple, whether it blocks the marriage whose families are the true literals."""
    formula, (players, total) = preferences.formula, preferences.contains.shape
    gains = np.full((players, total), FALSE, dtype=np.int32)
    for player, contains in enumerate(preferences.contains):
        own = np.flatnonzero(contains)
        gains[player, own] = formula.variables(len(own))
        gain, prefers = gains[player, own, None], preferences.prefers[player][np.ix_(own, own)]
        formula.add_clauses(-families[own], -gain, prefers)
        formula.add_clauses(-families[own], gain, -prefers)
    return preferences.gates.all_of(gains[preferences.triples, np.arange(total)[:, None]])
