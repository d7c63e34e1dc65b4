"""The public names that claims are written with. The built-in claims import them from here,
because their package may not import `tristable`.
"""

from tristable_encodings.logic.conditions import (
    Condition as Condition,
    all_of as all_of,
    count_of as count_of,
)
from tristable_encodings.logic.profile import Profile as Profile
from tristable_encodings.solving.solve import solve as solve
from tristable_model.algorithms.greedy import stable_set_sizes as stable_set_sizes
from tristable_model.errors import Fault as Fault, Undecided as Undecided
from tristable_model.generators import generate as generate
from tristable_model.instance import Instance as Instance
from tristable_model.orders import break_ties as break_ties, is_consistent as is_consistent
from tristable_model.sources import Cnf as Cnf, ThreeDM as ThreeDM
from tristable_model.stability import blocking as blocking
from tristable_properties.language.claim import claim as claim
from tristable_properties.language.conjecture import conjecture as conjecture
from tristable_properties.language.recorder import (
    assume as assume,
    at_least as at_least,
    at_most as at_most,
    classify as classify,
)
from tristable_properties.language.sources import every as every
from tristable_properties.language.strategies.problems import (
    three_dm_instances as three_dm_instances,
)
from tristable_properties.language.strategies.profiles import profiles as profiles
