"""How small the largest stable submarriage can be, and how large a one is found quickly.

A claim about a gadget goes through all its stable states, and so holds for every n.
`tristable states` checks the same on the files in `tristable_model/constructions/gadget_files`.
"""

from math import isqrt

from tristable_model.algorithms.square_root import square_root_submarriage
from tristable_model.constructions import small_mss
from tristable_model.guessing.gadgets import stable_states
from tristable_model.instance import Instance
from tristable_model.stability import blocking
from tristable_properties.claims.vocabulary import solve
from tristable_properties.claims.vocabulary.quantities import stable_submarriages
from tristable_properties.claims.vocabulary.scopes import partly_structured_profiles
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import at_most
from tristable_properties.language.sources import Every, every
from tristable_properties.language.strategies.profiles import profiles

_MARRIED = "the married players of the part"


def _states_of(name: str) -> Every[str]:
    return every([name], f"every n, by the stable states of {name}.txt")


@claim("repaired-guard", over=_states_of("guard"))
def the_guards_keep_a_woman_at_her_own_choices(name: str) -> None:
    """A woman who has the guards of the repaired embedding holds one of her own top choices.

    That is so in every stable marriage of every instance that contains them.
    """
    held = {state["a"] for state in stable_states(small_mss.gadget_file(name))}
    assert held == {"outside"}


@claim("mss-five-sixths", over=_states_of("five-of-six"))
def one_player_in_six_stays_single(name: str) -> None:
    """Of a part like the example of Appendix B, a stable submarriage has at most 5 of the 6.

    So for even n, copies of it have MSS ≤ 5n/6.
    """
    at_most(small_mss.FIVE_OF_SIX.most_married(), 5, _MARRIED)


@claim("mss-four-sevenths", over=_states_of("four-of-seven"))
def three_players_in_seven_stay_single(name: str) -> None:
    """In 3PSA, a stable submarriage has at most 4 of the 7 players of a part on Z₇.

    So copies of it have MSS ≤ (4n + 4)/7.
    """
    at_most(small_mss.FOUR_OF_SEVEN.most_married(), 4, _MARRIED)


@claim("mss-four-eighths", over=_states_of("four-of-eight"))
def four_players_in_eight_stay_single(name: str) -> None:
    """In 3PSA, a stable submarriage has at most 4 of the 8 players of a certain part.

    So copies of it have MSS ≤ (4q + min(r, 4))/3 if 3n = 8q + r, which is at most ⌈n/2⌉.
    """
    at_most(small_mss.FOUR_OF_EIGHT.most_married(), 4, _MARRIED)


@claim(
    "mss-three-quarters",
    over=every(range(1, 9), "every order, n = 1 to 8"),
    rests_on=["heredity"],
)
def one_player_in_four_stays_single(n: int) -> None:
    """For n ≤ 8, the 3GSM profile small-mss has MSS ≤ ⌊(3n + 1)/4⌋ under every order."""
    instance, too_large = small_mss.small_mss("3gsm", n), small_mss.small_mss_bound("3gsm", n) + 1
    assert solve(instance, size=too_large).status == "none", f"MSS ≥ {too_large}"


@claim(
    "mss-three-sevenths-tight",
    over=every(range(1, 7), "every order, n = 1 to 6"),
    rests_on=["heredity", "mss-four-eighths"],
)
def four_players_in_seven_stay_single(n: int) -> None:
    """For n ≤ 6, the 3PSA profile small-mss has MSS ≤ ⌈(3n − 2)/7⌉ under every order."""
    instance, too_large = small_mss.small_mss("3psa", n), small_mss.small_mss_bound("3psa", n) + 1
    assert not stable_submarriages(instance, too_large), f"MSS ≥ {too_large}"


@claim(
    "mss-square-root",
    over=[profiles((4, 30), kind="cyclic", ties=True), partly_structured_profiles((4, 17))],
)
def two_rounds_of_gale_shapley_marry_a_square_root(instance: Instance) -> None:
    """Two rounds of Gale–Shapley find a stable submarriage of size k = ⌊√n⌋ on complete lists, if
    k women rank pairs by the man first, or if they and k men agree on the dogs in each couple.
    """
    families = square_root_submarriage(instance)
    assert families is not None and len(families) == isqrt(instance.n)
    assert not blocking(instance, instance.roster.named(families)).count
