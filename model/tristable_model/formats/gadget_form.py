from tristable_model.guessing.gadgets import load_gadget as load_gadget  # noqa  # SHIM
from tristable_model.guessing.gadgets import stable_states as stable_states  # noqa  # SHIM
