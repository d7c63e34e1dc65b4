from tristable_encodings.logic.profile import Marriage as Marriage  # noqa  # SHIM
