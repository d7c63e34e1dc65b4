from tristable_model.guessing.mappings import from_preferences as from_preferences  # noqa  # SHIM
from tristable_model.guessing.mappings import from_utility as from_utility  # noqa  # SHIM
