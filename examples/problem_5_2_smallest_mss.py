"""Open Problem 5.2: how small can a largest stable submarriage be?"""

from tristable import at_least, claim, every, search


@claim(over=every([1, 2, 3], "every 3GSM profile with n ≤ 3"))
def at_most_one_family_is_lost(n):
    """Every profile has a stable submarriage of size n − 1."""
    at_least(search("mss", n).lower, n - 1, "the smallest MSS")
