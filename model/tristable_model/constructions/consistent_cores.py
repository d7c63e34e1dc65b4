from tristable_model.constructions.stacking import consistent_core as consistent_core  # noqa  # SHIM
from tristable_model.constructions.stacking import with_consistent_core as with_consistent_core  # noqa  # SHIM
