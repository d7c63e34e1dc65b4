from tristable_encodings.logic.conditions import Condition as Condition  # noqa  # SHIM
from tristable_encodings.logic.conditions import Number as Number  # noqa  # SHIM
from tristable_encodings.logic.conditions import all_of as all_of  # noqa  # SHIM
from tristable_encodings.logic.conditions import any_of as any_of  # noqa  # SHIM
from tristable_encodings.logic.conditions import count_of as count_of  # noqa  # SHIM
