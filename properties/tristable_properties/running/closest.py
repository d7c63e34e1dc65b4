from tristable_properties.running.saving import save_evidence as with_saved_closest  # noqa  # SHIM
