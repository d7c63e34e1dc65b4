from tristable_model.algorithms.neighbours import Moves as Moves  # noqa  # SHIM
