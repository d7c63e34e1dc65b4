"""Search over all strict profiles of one size for the most extreme one.

Annealing and SAT solvers look for examples, plain code measures each, and SAT solvers rule out the
rest. `certificates` and all that it imports work without a solver.
"""
