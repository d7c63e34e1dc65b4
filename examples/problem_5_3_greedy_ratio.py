"""Open Problem 5.3: how far above 4/9 is the true ratio of AMSM?"""

from fractions import Fraction

from tristable import approx, at_least, claim, every, search, solve


@claim(
    over=every([1, 2], "the worst profile of each n ≤ 2"),
    search=lambda n: search("amsm-ratio", n).instance,
    where=lambda instance: instance.kind == "3gsm" and instance.is_complete,
    expected="refuted",
)
def amsm_reaches_four_fifths(instance):
    """stab(AMSM) is at least 4/5 of MSM."""
    greedy, best = approx(instance, method="greedy"), solve(instance, maximize="stability")
    triples = instance.n**3
    at_least(Fraction(triples - greedy.blocking, triples - best.blocking), Fraction(4, 5), "ratio")
