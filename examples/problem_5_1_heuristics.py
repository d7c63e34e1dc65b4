"""Open Problem 5.1: can MSS be approximated within a constant factor in polynomial time?"""

from tristable import approx, at_least, claim, profiles, solve


@claim(over=profiles(n=(2, 5)), cases=30)
def the_heuristic_reaches_half_of_mss(instance):
    """`approx` finds a stable submarriage of at least half the largest size."""
    reached = approx(instance, maximize="size").size
    at_least(2 * reached, solve(instance, maximize="size").size, "twice the size")
