from tristable_model.guessing.files import read_instance as read_instance  # noqa  # SHIM
