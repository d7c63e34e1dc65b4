from tristable_properties.diagnostics.watch import Watch as watching  # noqa  # SHIM
from tristable_properties.diagnostics.watch import WatchedStatus as WatchedStatus  # noqa  # SHIM
from tristable_properties.diagnostics.watch import is_watched as is_watched  # noqa  # SHIM
