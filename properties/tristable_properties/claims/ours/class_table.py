"""How far from stable the class table really is."""

from collections.abc import Iterator
from functools import reduce
from operator import and_, or_
from typing import Any

from tristable_model.instance import Instance
from tristable_properties.claims.vocabulary import confirm
from tristable_properties.claims.vocabulary.class_counts import (
    Counts,
    always_has_marriage_with,
    for_all_n,
)
from tristable_properties.claims.vocabulary.quantities import least_ins
from tristable_properties.claims.vocabulary.scopes import is_class_table, marriage_of_table, tables
from tristable_properties.language.cases import Case
from tristable_properties.language.claim import claim
from tristable_properties.language.recorder import assume, at_least
from tristable_properties.language.sources import every


def _fewest(n: int) -> int:
    return ((n + 2) // 4) ** 2 if n % 4 else 0


def _has_a_large_term(c: Counts) -> Any:
    """Says that some type blocks, with two factors above n/4. It is linear, so Z3 decides it."""
    return reduce(
        or_,
        (
            (row[i] >= 1) & (2 * row[i - 1] > c.half) & (2 * row[i - 2] > c.half)
            for row in c.tempted()
            for i in range(3)
        ),
    )


@claim(
    "class-table-least-ins",
    over=for_all_n(lambda c: c.half % 2 == 1, _has_a_large_term),
    where=marriage_of_table,
)
def no_marriage_of_the_table_does_better(marriage: Case) -> None:
    """For n ≡ 2 mod 4, every marriage of the class table has ins ≥ (n + 2)²/16."""
    counts = Counts.of(marriage)
    assume(counts.half % 2)
    at_least(counts.ins(), _fewest(counts.n), "ins")
    confirm(_has_a_large_term(counts), "the argument for all n fails: no term of ins is large")


def _attains_the_least(c: Counts) -> Any:
    """Says that only one type can block, and its factors are n/2 mod 2 and twice ⌈n/4⌉."""
    (women, men, dogs), *others = c.tempted()
    odd = c.half % 2
    silent = (reduce(or_, (factor == 0 for factor in row)) for row in others)
    return reduce(and_, silent, (2 * women == c.half + odd) & (men == women) & (dogs == odd))


def _tables_and_then_all_n(most: int) -> Iterator[Instance]:
    yield from tables(most)
    confirm(always_has_marriage_with(_attains_the_least), "the argument for all n fails at some n")


@claim(
    "class-table-attained",
    over=every(
        _tables_and_then_all_n,
        "every even n, by Z3's arithmetic; again by SAT to n = {}",
        up_to=(4, 6, 8),
    ),
    where=is_class_table,
)
def some_marriage_of_the_table_does_as_well(table: Instance) -> None:
    """Some order of the class table has a stable marriage if 4 divides n, and for n ≡ 2 mod 4 one
    with ins = (n + 2)²/16.
    """
    least = least_ins(table)
    assert least <= _fewest(table.n), f"every marriage has ins ≥ {least}"
    confirm(least == _fewest(table.n), "a marriage does better than class-table-least-ins allows")
