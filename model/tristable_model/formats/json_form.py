from tristable_model.formats.writers import problem_to_json as problem_to_json  # noqa  # SHIM
