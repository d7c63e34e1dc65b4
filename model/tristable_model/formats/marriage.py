from tristable_model.formats.writers import write_marriage as write_marriage  # noqa  # SHIM
from tristable_model.guessing.marriages import read_family as read_family  # noqa  # SHIM
from tristable_model.guessing.marriages import read_marriage as read_marriage  # noqa  # SHIM
