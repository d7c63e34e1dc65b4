from tristable_properties.language.strategies.problems import three_dm_instances as three_dm_instances  # noqa  # SHIM
