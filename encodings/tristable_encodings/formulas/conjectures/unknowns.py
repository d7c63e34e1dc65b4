from tristable_encodings.logic.unknowns import Values as Values  # noqa  # SHIM
