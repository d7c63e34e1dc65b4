from tristable_properties.language.strategies.problems import formulas as formulas  # noqa  # SHIM
from tristable_properties.language.strategies.problems import is_3sat as is_3sat  # noqa  # SHIM
from tristable_properties.language.strategies.problems import small_formulas as small_formulas  # noqa  # SHIM
