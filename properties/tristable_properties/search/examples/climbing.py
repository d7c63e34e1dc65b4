from tristable_properties.search.climbing import Climb as Climb  # noqa  # SHIM
