"""A statement about profiles, tried on one with no solver."""

from tristable_encodings.formulas.plain.formula import TRUE
from tristable_encodings.logic.lists import KnownLists
from tristable_encodings.logic.profile import Profile, Statement
from tristable_encodings.logic.statements import said_by
from tristable_encodings.logic.unknowns import Values
from tristable_encodings.settings import current
from tristable_model.instance import Instance
from tristable_model.roster import Roster


def holds_of(statement: Statement | None, instance: Instance, values: Values | None = None) -> bool:
    """The players go by their places in the groups, under the names that `generate` gives."""
    lists = KnownLists(instance, deadline=current().deadline, values=values)
    lists.roster = Roster.numbered(instance.kind, instance.n)
    return said_by(statement, lists, Profile(lists)).literal == TRUE
