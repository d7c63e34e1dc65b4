from tristable_model.algorithms.branching import are_submarriages as are_submarriages  # noqa  # SHIM
from tristable_model.algorithms.branching import blocking_counts as blocking_counts  # noqa  # SHIM
