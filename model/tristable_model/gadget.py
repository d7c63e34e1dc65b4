from tristable_model.algorithms.gadget import UNLISTED as UNLISTED  # noqa  # SHIM
from tristable_model.algorithms.gadget import Entry as Entry  # noqa  # SHIM
from tristable_model.algorithms.gadget import Gadget as Gadget  # noqa  # SHIM
from tristable_model.algorithms.gadget import State as State  # noqa  # SHIM
from tristable_model.algorithms.gadget import married_in as married_in  # noqa  # SHIM
