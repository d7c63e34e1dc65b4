from tristable_model.guessing.charsets import decode as decode  # noqa  # SHIM
from tristable_model.guessing.charsets import files_in as files_in  # noqa  # SHIM
