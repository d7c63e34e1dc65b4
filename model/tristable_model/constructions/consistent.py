"""3DM as strict, complete, consistent lists. docs/proofs/consistent-lists.md has the proofs.

Each player gives every other a score, and ranks pairs by the sum, which makes the lists consistent.
Equal sums go by index, as if everyone added 2^-(j + 2) to their score for player j.
"""

from typing import ClassVar, TypeAlias

import numpy as np

from tristable_model.arrays import Ints
from tristable_model.constructions.embeddings import (
    Embedding,
    Gadgets,
    families_among,
    three_edges_each,
)
from tristable_model.generators import from_costs
from tristable_model.roster import Kind, require_dense_fits
from tristable_model.sources import ThreeDM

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
        self.source, self.copies = source, [self._gadgets(source)]
        roster, self._casts = self.copies[0].with_guards(self.KIND, self.GUARDS_BY_GROUP)
        self.guard_families = families_among(self._casts, self.GUARD_FAMILIES)
        scores, triples = self._scores(), roster.all_triples()
        sums = sum(scores[triples, np.roll(triples, shift, axis=1)] for shift in (1, 2))
        self.instance = from_costs(roster, triples, -np.asarray(sums))

    def _gadgets(self, source: ThreeDM) -> Gadgets:
        """With genders the guards stand between the women, men and dogs, and else after them."""
        stride = self.GROWTH * source.m if self.KIND == "3gsm" else 3 * source.m
        return Gadgets(three_edges_each(source), 0, stride, 2 * stride)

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
