"""Open Problem 5.4: do consistent preferences make MSM and MSS easy? Not by making them trivial."""

from tristable import claim, profiles, solve


@claim(over=profiles(n=(1, 4), consistent=True), expected="refuted")
def every_consistent_profile_is_solvable(instance):
    """Every consistent profile has a stable marriage."""
    assert solve(instance).status == "found"
