"""The checks on preference lists that the text and JSON readers share."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from tristable_model.arrays import Ints
from tristable_model.errors import InputError, excerpt
from tristable_model.instance import Instance, Unlisted
from tristable_model.roster import GENDERS, Roster

Entry = tuple[int, ...]
"""A pair of players in ascending order, or in a cyclic instance one player."""

LONG_LIST = 50
"""From this many entries on, `add_at_once` pays."""


class Lists:
    """Collects one list for each player."""

    def __init__(self, roster: Roster, unlisted: Unlisted | None) -> None:
        self.roster, self._unlisted = roster, unlisted
        self.width = 1 if roster.kind == "cyclic" else 2
        self.full_length = roster.n if roster.kind == "cyclic" else roster.pair_count
        self._rows = array("i")
        self._done: set[int] = set()

    def entry(self, owner: int, names: Sequence[object]) -> Entry:
        """What a list means by these names."""
        roster = self.roster
        if len(names) != self.width:
            wanted = "a pair" if self.width == 2 else "one name, as the first list is cyclic"
            raise InputError(f"expected {wanted}, not {excerpt(' '.join(map(str, names)))}")
        return self.checked(owner, tuple(sorted(map(roster.player, names))))

    def checked(self, owner: int, entry: Entry) -> Entry:
        roster = self.roster
        if self.width == 2 and roster.is_triple(owner, *entry):
            return entry
        if self.width == 1 and entry[0] in roster.ranked_by(owner):
            return entry
        gender = owner // roster.n
        if not roster.gendered:
            rule = "players rank pairs of two others"
        elif self.width == 1:
            rule = f"in cyclic lists {GENDERS[gender]} rank {GENDERS[(gender + 1) % 3]}"
        else:
            others = " and ".join(title for title in GENDERS if title != GENDERS[gender])
            rule = f"{GENDERS[gender]} rank pairs of {others}, one of each"
        raise InputError(f"{roster.spelt([owner])} cannot rank {roster.spelt(entry)}: {rule}")

    def add(self, owner: int, tiers: Iterable[Iterable[Entry]], *, has_rest: bool = False) -> None:
        """Take a list. With `has_rest`, its final tier also holds all that it leaves out."""
        roster = self.roster
        if owner in self._done:
            raise InputError(f"{roster.spelt([owner])} has a second list")
        self._done.add(owner)
        ranks: dict[Entry, int] = {}
        rank = 0
        for rank, tier in enumerate(tiers):
            for entry in tier:
                if entry in ranks:
                    raise InputError(f"{roster.spelt([owner])} ranks {roster.spelt(entry)} twice")
                ranks[entry] = rank
        if has_rest and self._unlisted == "unacceptable":
            ranks |= dict.fromkeys(self._missing(owner, ranks), rank)
        elif has_rest:
            ranks = {entry: tier for entry, tier in ranks.items() if tier < rank}
        elif self._unlisted is None and len(ranks) < self.full_length:
            examples = ", ".join(map(roster.spelt, islice(self._missing(owner, ranks), 4)))
            raise InputError(
                f"the list of {roster.spelt([owner])} lacks {self.full_length - len(ranks):,} of "
                f"{self.full_length:,} entries, such as {examples}; add them, end a text list with "
                "'...' to tie them last, or declare 'unlisted' as last or unacceptable"
            )
        for entry, rank in ranks.items():
            self._rows.extend((owner, rank, *entry))

    def add_at_once(self, owner: int, names: Sequence[str], ranks: Ints, has_rest: bool) -> bool:
        """Take a long list of pairs, two names for each rank, many times faster than `add`.

        If anything about it is wrong or unusual, leave it to `add`, which has the messages.
        """
        roster = self.roster
        pairs = np.sort(roster.players(names).reshape(-1, 2), axis=1)
        triples = np.column_stack([np.full(len(pairs), owner, dtype=np.int32), pairs])
        apart = np.sort(triples, axis=1) // (roster.n if roster.gendered else 1)
        whole = len(pairs) == self.full_length
        if (
            self.width == 2
            and owner not in self._done
            and (whole or (self._unlisted != "unacceptable" if has_rest else self._unlisted))
            and (pairs >= 0).all()
            and np.diff(apart, axis=1).all()
            and np.diff(np.sort(roster.keys(triples))).all()
        ):
            self._done.add(owner)
            self._rows.frombytes(np.insert(triples, 1, ranks, axis=1).tobytes())
            return True
        return False

    def _missing(self, owner: int, ranks: dict[Entry, int]) -> Iterator[Entry]:
        roster = self.roster
        everything = zip(roster.ranked_by(owner)) if self.width == 1 else roster.pairs_of(owner)
        return (entry for entry in everything if entry not in ranks)

    def instance(self) -> Instance:
        absent = [player for player in range(3 * self.roster.n) if player not in self._done]
        if absent:
            names = self.roster.spelt(absent[:8])
            raise InputError(f"no list for {names}; every player needs one, even if empty")
        entries = np.frombuffer(self._rows, dtype=np.int32).reshape(-1, 2 + self.width)
        return Instance.from_entries(self.roster, entries, self._unlisted or "last")
