from tristable_encodings.logic.lists import KnownLists as KnownLists  # noqa  # SHIM
