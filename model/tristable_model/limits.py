"""Sizes past which input is refused before anything is allocated."""

from tristable_model.errors import InputError

FILE_BYTES = 512 * 2**20
PROOF_BYTES = 4 * 2**30
JSON_DEPTH = 32
PLAYERS = 2_000_000  # the cube of this fits the 64-bit key of a triple
LIST_ENTRIES = 33_000_000  # complete 3GSM lists up to n = 222, and cyclic ones up to n = 3,316
VALUED_PLAYERS = 5000  # their values are held as a square
VALUE = 10**9  # the sum of two fits 32 bits
OPTIONS = 1_000_000  # of an integer program; a round figure, at which HiGHS takes gigabytes
HOUSEHOLDS = 50_000  # of a gadget; its search keeps a bit for each pair of them
ELEMENTS = 5_000_000  # in each part of a 3DM instance
EDGES = 20_000_000
VARIABLES = 10_000_000
CLAUSES = 20_000_000


def require_within(limit: int, amount: int, what: str, whole: str) -> None:
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**30 else "more than 10^30"
        raise InputError(f"{whole} would have {shown} {what}; the limit is {limit:,}")


def require_pairs_fit(entries: int) -> None:
    require_within(LIST_ENTRIES, entries, "entries", "the cyclic lists, as lists of pairs,")
