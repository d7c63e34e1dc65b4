"""Search over all strict profiles of one size for the most extreme one.

`population` looks for extreme profiles, `quantities` measures each with plain code, and `bounds`
shows with a solver that none is more extreme. `loop` alternates between the two sides.
"""
