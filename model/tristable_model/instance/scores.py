"""From scores, which only order a player's entries, to the arrays that an instance holds."""

import numpy as np

from tristable_model.arrays import Ints, as_triples
from tristable_model.roster import Roster

UNLISTED = -1
"""The score of a triple that is not on the member's list."""

ENTRIES_AT_ONCE = 2**20  # bounds temporary arrays; a round figure


def close_gaps(roster: Roster, triples: Ints, scores: Ints) -> tuple[Ints, Ints]:
    """Turn scores into ranks 0, 1, 2, ... for each player by counting, without a sort."""
    room = np.zeros(len(roster.names), dtype=np.int32)
    for column in range(3):
        np.maximum.at(room, triples[:, column], scores[:, column].astype(np.int32) + 1)
    end = np.cumsum(room + 1, dtype=np.int64) - 1  # each player's final slot stands for UNLISTED
    start = end - room

    def slots(column: int) -> Ints:
        players, score = triples[:, column], scores[:, column]
        return np.where(score == UNLISTED, end[players], start[players] + score)

    used = np.zeros(int(room.sum()) + len(room), dtype=bool)
    used[end] = True
    for column in range(3):
        used[slots(column)] = True
    before = np.cumsum(used, dtype=np.int32) - used
    ranks = np.empty(triples.shape, dtype=np.int32)
    for column in range(3):
        ranks[:, column] = before[slots(column)] - before[start][triples[:, column]]
    return ranks, before[end] - before[start]


def score_triples(roster: Roster, entries: Ints) -> tuple[Ints, Ints]:
    """The triples that entries name, in index order, and each member's score of each."""
    if len(entries) == 3 * roster.triple_count:
        triples = roster.all_triples()
    else:
        members = np.sort(entries[:, [0, 2, 3]], axis=1)
        triples = members[np.unique(roster.keys(members), return_index=True)[1]]
    keys, scores = roster.keys(triples), np.full(triples.shape, UNLISTED, dtype=np.int32)
    for some in np.array_split(entries, len(entries) // ENTRIES_AT_ONCE + 1):
        members = np.sort(some[:, [0, 2, 3]], axis=1)
        rows = np.searchsorted(keys, roster.keys(members))
        scores[rows, (members == some[:, :1]).argmax(axis=1)] = some[:, 1]
    return triples, scores


def table_behind(roster: Roster, triples: Ints, scores: Ints) -> Ints | None:
    """The table of scores that triples spell out, or None if a third member matters to anyone."""
    n = roster.n
    table = np.full((3 * n, n), UNLISTED, dtype=np.int32)
    cells = triples, triples[:, [1, 2, 0]] - as_triples([n, 2 * n, 0])
    table[cells] = scores
    whole = n * np.count_nonzero(table != UNLISTED) == np.count_nonzero(scores != UNLISTED)
    return table if whole and np.array_equal(table[cells], scores) else None


def close_gaps_in_rows(scores: Ints) -> Ints:
    """Turn the scores of each row into 0, 1, 2, ... `UNLISTED` stays as it is."""
    width = int(scores.max(initial=0)) + 2  # UNLISTED, as an index, is the final slot
    rows = np.arange(len(scores))[:, None]
    used = np.zeros((len(scores), width), dtype=bool)
    used[rows, scores] = True
    ranks = np.cumsum(used, axis=1, dtype=np.int32) - 1
    ranks[:, UNLISTED] = UNLISTED
    return ranks[rows, scores]
