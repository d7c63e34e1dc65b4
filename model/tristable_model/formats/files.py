from tristable_model.formats.writers import dumps as dumps  # noqa  # SHIM
from tristable_model.formats.writers import save as save  # noqa  # SHIM
from tristable_model.guessing.files import load as load  # noqa  # SHIM
from tristable_model.guessing.files import load_instance as load_instance  # noqa  # SHIM
from tristable_model.guessing.files import loads as loads  # noqa  # SHIM
from tristable_model.guessing.files import read as read  # noqa  # SHIM
from tristable_model.guessing.marriages import load_marriage as load_marriage  # noqa  # SHIM
