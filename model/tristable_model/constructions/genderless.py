"""3GSM as 3PSA: with the unmixed pairs ranked last (Appendix C.1) or unacceptable (Remark 2.1)."""

from tristable_model.instance import Instance
from tristable_model.roster import Roster, require_dense_fits


def genderless(instance: Instance) -> Instance:
    """The same players without genders. Unmixed pairs form a new tier below all mixed ones.

    If some mixed pairs are unacceptable, so are the unmixed: else they would make new marriages.
    """
    if not instance.is_complete:
        return mixed_only(instance)
    require_dense_fits("3psa", instance.n)
    full = instance.completed()
    return Instance.from_scores(Roster("3psa", full.names), full.triples, full.scores)


def mixed_only(instance: Instance) -> Instance:
    """The same players without genders, and only the mixed triples acceptable."""
    full = instance.completed()
    return Instance.from_scores(
        Roster("3psa", full.names), full.triples, full.scores, "unacceptable"
    )
