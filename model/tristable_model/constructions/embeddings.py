"""The reductions from 3DM: the paper's, a repaired one, and one to consistent lists.

All use the gadget of Section 3.2. Element i of the first part becomes three women a_i[1..3]. Two
of them can take the pairs w_i x_i and y_i z_i; the third gets one of her first choices only through
an edge of i. The repaired one is exact and sparse.

In the consistent one each player gives every other a score, and ranks pairs by the sum. Equal sums
go by index, as if everyone added 2^-(j + 2) to their score for player j.
docs/proofs/consistent-lists.md has its proofs.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from tristable_model import limits
from tristable_model.arrays import Ints, as_triples
from tristable_model.constructions.class_table import Pair, following_the_table, require_table_fits
from tristable_model.errors import InputError
from tristable_model.generators import from_costs
from tristable_model.instance import Instance
from tristable_model.roster import Family, Kind, Roster, require_dense_fits
from tristable_model.sources import Edge, ThreeDM
from tristable_model.stability import Families, submarriage

Cast: TypeAlias = dict[str, int]
"""A woman `a` and her private players, by their letters."""


def families_among(casts: list[Cast], families: Sequence[str]) -> list[tuple[int, ...]]:
    return [tuple(cast[letter] for letter in family) for cast in casts for family in families]


def three_edges_each(problem: ThreeDM) -> list[list[Edge]]:
    """Lists three edges for each element of the first part that has any, repeating its own."""
    edges_at = problem.edges_at()
    choices = []
    for i in range(problem.m):
        edges = edges_at.get((0, i), [])
        if len(edges) > 3:
            raise InputError(
                f"element {i} of the first part lies in {len(edges)} edges; "
                "the embedding takes at most 3"
            )
        choices.append((edges * 3)[:3])
    return choices


@dataclass(frozen=True)
class Gadgets:
    """One copy of the gadgets: 3m players of each gender, numbered from the three offsets."""

    edges: list[list[Edge]]
    women: int
    men: int
    dogs: int

    def names(self, suffix: str = "") -> tuple[list[str], ...]:
        elements = range(len(self.edges))
        return (
            [f"a{i}.{k}{suffix}" for i in elements for k in (1, 2, 3)],
            [f"{letter}{i}{suffix}" for i in elements for letter in "bwy"],
            [f"{letter}{i}{suffix}" for i in elements for letter in "dxz"],
        )

    def with_guards(self, kind: Kind, letters_by_group: Sequence[str]) -> tuple[Roster, list[Cast]]:
        """Adds private players for each woman, and says whom the letters stand for at each."""
        women, men, dogs = self.names()
        own = [women, men, dogs] if kind == "3gsm" else [women + men + dogs]
        groups = [
            group + [letter + woman[1:] for woman in women for letter in letters]
            for group, letters in zip(own, letters_by_group, strict=True)
        ]
        roster, letters = Roster.of_groups(kind, groups), "a" + "".join(letters_by_group)
        return roster, [{x: roster.player(x + woman[1:]) for x in letters} for woman in women]

    def _trio(self, i: int) -> range:
        return range(self.women + 3 * i, self.women + 3 * i + 3)

    def _private_pairs(self, i: int) -> list[Pair]:
        """Returns the pairs w_i x_i and y_i z_i."""
        return [(self.men + 3 * i + slot, self.dogs + 3 * i + slot) for slot in (1, 2)]

    def _pair_of(self, edge: Edge) -> Pair:
        return self.men + 3 * edge[1], self.dogs + 3 * edge[2]

    def first_choices(self) -> dict[int, list[Pair]]:
        choices: dict[int, list[Pair]] = {}
        for i, edges in enumerate(self.edges):
            trio, private = self._trio(i), self._private_pairs(i)
            for k, woman in enumerate(trio):
                choices[woman] = private + [self._pair_of(edge) for edge in edges[k : k + 1]]
            for man, dog in private:
                choices[man] = [(woman, dog) for woman in trio]
                choices[dog] = [(woman, man) for woman in reversed(trio)]
        return choices

    def families(self, perfect_matching: Iterable[Edge]) -> list[tuple[int, ...]]:
        """Marries the woman of each chosen edge to it, and the other two to the private pairs."""
        families: list[tuple[int, ...]] = []
        for edge in perfect_matching:
            others = list(self._trio(edge[0]))
            chosen = others.pop(self.edges[edge[0]].index(edge))
            pairs = [self._pair_of(edge), *self._private_pairs(edge[0])]
            families += [(a, *pair) for a, pair in zip([chosen, *others], pairs, strict=True)]
        return families

    def matching(self, families: Iterable[Iterable[int]]) -> tuple[Edge, ...]:
        """For each element, the first edge that one of its women holds."""
        held = set(map(tuple, families))
        taken: list[Edge] = []
        for i, edges in enumerate(self.edges):
            offers = zip(self._trio(i), edges, strict=False)
            taken += [edge for woman, edge in offers if (woman, *self._pair_of(edge)) in held][:1]
        return tuple(taken)


class Embedding:
    """A 3DM instance as a 3GSM instance. It also translates solutions in both directions."""

    GROWTH: ClassVar[int]
    """The ratio of n to m."""
    source: ThreeDM
    copies: list[Gadgets]
    instance: Instance
    guard_families: Sequence[tuple[int, ...]] = ()
    """The families of the players outside the gadgets."""

    def marriage(self, perfect_matching: Iterable[Edge]) -> tuple[Family, ...]:
        """The marriage that stands for a perfect matching."""
        matching = self.source.matching(perfect_matching)
        if len(matching) < self.source.m:
            raise InputError("only a perfect matching stands for a marriage")
        families = [family for copy in self.copies for family in copy.families(matching)]
        return self.instance.roster.named(as_triples(sorted([*families, *self.guard_families])))

    def matching(self, families: Families) -> tuple[Edge, ...]:
        """The matching that the women of the first copy hold in a submarriage."""
        return self.copies[0].matching(submarriage(self.instance, families).tolist())


class PaperEmbedding(Embedding):
    """Section 3.2: two copies of the gadgets on top of the class table, with n = 6m."""

    GROWTH = 6

    def __init__(self, source: ThreeDM) -> None:
        n = self.GROWTH * source.m
        require_table_fits(n, "the paper's embedding is dense: it")
        edges = three_edges_each(source)
        self.source = source
        self.copies = [Gadgets(edges, start, n + start, 2 * n + start) for start in (0, n // 2)]
        first, second = self.copies[0].names("_1"), self.copies[1].names("_2")
        roster = Roster.of_groups("3gsm", [x + y for x, y in zip(first, second, strict=True)])
        self.first_choices = self.copies[0].first_choices() | self.copies[1].first_choices()
        self.instance = following_the_table(roster, self.first_choices)


class RepairedEmbedding(Embedding):
    """One copy of the gadgets, and a trap for each of its women, with n = 9m.

    If a woman a falls below her top three, she and five private players form the unsolvable
    example of Appendix B. Otherwise a sixth private player, q, lets those five marry stably.
    """

    GROWTH = 9

    def __init__(self, source: ThreeDM) -> None:
        n = self.GROWTH * source.m
        limits.require_within(limits.PLAYERS, 3 * n, "players", "the repaired embedding")
        gadgets = Gadgets(three_edges_each(source), 0, n, 2 * n)
        self.source, self.copies = source, [gadgets]
        roster, casts = gadgets.with_guards("3gsm", ("pq", "rs", "tu"))
        self.guard_families = families_among(casts, ("pst", "qru"))

        choices = gadgets.first_choices()
        for cast in casts:
            a, p, q, r, s, t, u = cast.values()
            choices[a] += [(r, t), (s, u)]
            choices[p], choices[q] = [(s, t)], [(r, u)]
            choices[r], choices[s] = [(a, t), (q, u)], [(a, u), (p, t)]
            choices[t], choices[u] = [(p, s), (a, r)], [(a, s), (q, r)]
        lists = ([[pair] for pair in choices.get(player, [])] for player in range(3 * n))
        self.instance = Instance.from_lists(roster, lists)


EMBEDDINGS: dict[str, type[PaperEmbedding | RepairedEmbedding]] = {
    "paper": PaperEmbedding,
    "repaired": RepairedEmbedding,
}


Scores: TypeAlias = dict[str, dict[str, int]]
"""By letter, the scores that a woman `a` and her guards give each other."""

_STRANGER = -100  # so low that no other partner makes up for one
_NEIGHBOUR_SCORES = 9, 8, 7
"""What a woman gives to each of w and x, of y and z, and of the man and the dog of her edge."""


class ConsistentEmbedding(Embedding):
    """One copy of the gadgets, and private guards for each of their women.

    The guards have a blocking triple unless their woman holds two of her six neighbours.
    """

    KIND: ClassVar[Kind]
    GUARD_SCORES: ClassVar[Scores]
    GUARDS_BY_GROUP: ClassVar[tuple[str, ...]]
    GUARD_FAMILIES: ClassVar[tuple[str, ...]]

    def __init__(self, source: ThreeDM) -> None:
        require_dense_fits(self.KIND, self.GROWTH * source.m)
        # With genders the guards stand between the women, men and dogs, and else after them.
        stride = self.GROWTH * source.m if self.KIND == "3gsm" else 3 * source.m
        self.source = source
        self.copies = [Gadgets(three_edges_each(source), 0, stride, 2 * stride)]
        roster, self._casts = self.copies[0].with_guards(self.KIND, self.GUARDS_BY_GROUP)
        self.guard_families = families_among(self._casts, self.GUARD_FAMILIES)
        scores, triples = self._scores(), roster.all_triples()
        sums = sum(scores[triples, np.roll(triples, shift, axis=1)] for shift in (1, 2))
        self.instance = from_costs(roster, triples, -np.asarray(sums))

    def _scores(self) -> Ints:
        gadgets, women = self.copies[0], len(self._casts)
        scores = np.full((3 * self.GROWTH * self.source.m,) * 2, _STRANGER, dtype=np.int32)
        for first in (gadgets.men, gadgets.dogs):  # the b's and the d's
            scores[first : first + women : 3, :women] = 0
        for player, pairs in gadgets.first_choices().items():
            if player < women:
                for pair, score in zip(pairs, _NEIGHBOUR_SCORES, strict=False):
                    scores[player, pair] = score
            else:
                for (woman, mate), score in zip(pairs, (2, 1, 0), strict=True):
                    scores[player, woman], scores[player, mate] = score, 9
        for cast in self._casts:
            for letter, own in self.GUARD_SCORES.items():
                scores[cast[letter], [cast[other] for other in own]] = list(own.values())
        return scores


class ConsistentWithGenders(ConsistentEmbedding):
    """Each woman has six guards: women p and q, men r and s, and dogs t and u."""

    KIND, GROWTH = "3gsm", 9
    GUARD_SCORES: ClassVar[Scores] = {
        "a": {"r": 2, "s": 0, "u": 1, "t": 0},
        "p": {"r": 2, "s": 0, "t": 1, "u": 0},
        "q": {"s": 2, "r": 0, "u": 1, "t": 0},
        "r": {"a": 5, "q": 4, "p": 0, "u": 2, "t": 0},
        "s": {"q": 5, "p": 4, "a": 0, "u": 2, "t": 0},
        "t": {"q": 5, "a": 4, "p": 0, "r": 2, "s": 0},
        "u": {"p": 4, "q": 2, "a": 0, "r": 3, "s": 0},
    }
    GUARDS_BY_GROUP = "pq", "rs", "tu"
    GUARD_FAMILIES = "prt", "qsu"


class ConsistentWithoutGenders(ConsistentEmbedding):
    """Each woman has three guards. The four stand in a circle, and each likes the next best."""

    KIND, GROWTH = "3psa", 6
    GUARD_SCORES: ClassVar[Scores] = {
        "a": {"p": 2, "q": 1, "r": 0},
        "p": {"q": 2, "r": 1, "a": 0},
        "q": {"r": 2, "a": 1, "p": 0},
        "r": {"a": 2, "p": 1, "q": 0},
    }
    GUARDS_BY_GROUP = ("pqr",)
    GUARD_FAMILIES = ("pqr",)


CONSISTENT_EMBEDDINGS: dict[str, type[ConsistentWithGenders | ConsistentWithoutGenders]] = {
    "3gsm": ConsistentWithGenders,
    "3psa": ConsistentWithoutGenders,
}
