"""3GSM as 3PSA: with the unmixed pairs ranked last (Appendix C.1) or unacceptable (Remark 2.1)."""

import numpy as np

from tristable_model.instance import UNLISTED, Instance
from tristable_model.roster import Roster, require_dense_fits


def genderless(instance: Instance) -> Instance:
    """The same players without genders. Unmixed pairs form a new tier below all mixed ones.

    Where the input has unacceptable pairs, those stay unacceptable and the new tier is listed.
    """
    require_dense_fits("3psa", instance.n)
    roster, full = Roster("3psa", instance.names), instance.completed()
    if full.unlisted == "last":
        return Instance.from_scores(roster, full.triples, full.scores)
    triples = roster.all_triples()
    mixed = (triples // max(instance.n, 1) == np.arange(3)).all(axis=1, keepdims=True)
    ranks = full.ranks_of(triples)
    scores = np.where(mixed & (ranks == full.last[triples]), UNLISTED, ranks)
    return Instance.from_scores(roster, triples, scores, "unacceptable")


def mixed_only(instance: Instance) -> Instance:
    """The same players without genders, and only the mixed triples acceptable."""
    full = instance.completed()
    return Instance.from_scores(
        Roster("3psa", full.names), full.triples, full.scores, "unacceptable"
    )
