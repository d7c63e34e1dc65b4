from tristable_encodings.logic.profile import Profile as Profile  # noqa  # SHIM
from tristable_encodings.logic.profile import Statement as Statement  # noqa  # SHIM
