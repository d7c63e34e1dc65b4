from tristable_properties.running.worst_case import Climb as Climb  # noqa  # SHIM
