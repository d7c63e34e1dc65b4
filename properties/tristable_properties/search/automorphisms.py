"""Groups of renamings that a profile may be unchanged by.

Such profiles are few, so they are quick to search, and extreme ones are often among them. A
renaming that keeps a strict profile and fixes one player fixes all, so these groups fix nobody.
"""

import numpy as np

from tristable_model.arrays import Ints
from tristable_model.roster import Roster


def generated_by(*generators: Ints) -> Ints:
    """All products of some permutations, one to a row."""
    steps = np.array([generator.ravel() for generator in generators])
    group = np.arange(steps.shape[1])[None]
    while len(larger := np.unique(np.vstack([group, *steps[:, group]]), axis=0)) > len(group):
        group = larger
    return group


def symmetry_groups(roster: Roster) -> list[Ints]:
    """Shifts within each gender, with and without a rotation of the genders. The largest first."""
    n = roster.n
    players = np.arange(3 * n).reshape(3, n)
    rotation = np.roll(players, -1, axis=0)
    shifts = [np.roll(players, step, axis=1) for step in range(1, n + 1) if n % step == 0]
    groups = [generated_by(shift, *more) for shift in shifts for more in ([rotation], [])]
    if n % 3 == 0:  # otherwise one cycle through all players is a shift and a rotation
        groups.append(generated_by(np.vstack([players[1:], np.roll(players[0], 1)])))
    return sorted(groups, key=len, reverse=True)


def forces_a_stable_marriage(roster: Roster, group: Ints) -> bool:
    """Whether the group has a shift through a whole gender.

    Its orbits are then marriages. One blocks another only if all three genders prefer it, so the
    women's favourite is stable.
    """
    within_genders = (group // roster.n == group[0] // roster.n).all(axis=1)
    return roster.gendered and int(within_genders.sum()) == roster.n
