"""Section 3.1 and Appendix B: the preferences that should have many blocking triples."""

from fractions import Fraction
from typing import Any

from tristable_model.constructions.class_table import class_table
from tristable_model.instance import Instance
from tristable_model.orders import break_ties, has_reversal, is_consistent
from tristable_properties.claims.vocabulary import confirm, scopes, solve
from tristable_properties.claims.vocabulary.class_counts import Counts, Fact, Limits, for_all_n
from tristable_properties.claims.vocabulary.quantities import ins, profile_of
from tristable_properties.language.cases import Case
from tristable_properties.language.claim import Claim, claim
from tristable_properties.language.recorder import assume, at_least
from tristable_properties.language.sources import every

_STEPS_OF_CASE_1 = 4
_FOR_A_RARE_PREMISE = 8, 12, 16


@claim(
    "appendix-b-example", source="Appendix B", over=every([class_table(2)], "every order, n = 2")
)
def the_example_has_no_stable_marriage(table: Instance) -> None:
    """The class table at n = 2 has no stable marriage under any order of its tiers."""
    assert solve(table).status == "none"


def _step(
    number: int,
    statement: str,
    premise: Fact,
    conclusion: Fact,
    *,
    fails: bool = False,
    up_to: Limits = (4, 8, 12),
) -> Claim:
    @claim(
        f"appendix-b-step-{number}",
        source=f"Appendix B, Case {1 if number <= _STEPS_OF_CASE_1 else 2}",
        over=for_all_n(premise, conclusion, up_to),
        where=scopes.marriage_of_table,
        expected="refuted" if fails else "holds",
    )
    def step(marriage: Case) -> None:
        c = Counts.of(marriage)
        assume(premise(c))
        assert conclusion(c), (
            f"n = {c.n}, ins = {c.ins()}, and the families in A1×B1×D1, A1×B2×D2 and "
            f"A2×B2×D1 number {c['A1 B1 D1']}, {c['A1 B2 D2']} and {c['A2 B2 D1']}"
        )

    return step.stating(statement)


def _case_1(c: Counts) -> Any:
    return 4 * c["A1 B1 D1"] <= c.n


def _case_2(c: Counts) -> Any:
    return 4 * c["A1 B1 D1"] > c.n


def _few_block(c: Counts) -> Any:
    return 128 * c.ins() < c.n * c.n * c.n


def _a1_at_the_bottom(c: Counts) -> Any:
    return c["A1 B1 D2"] + c["A1 B2 D1"]


def _many_gain(c: Counts) -> Any:
    women, men, dogs = c.tempted_by(("A1", "B2", "D2"))
    return (8 * women >= c.n) & (8 * men >= 3 * c.n) & (8 * dogs >= 3 * c.n)


STEPS = [
    _step(
        1,
        "With at most n/4 families in A1×B1×D1, at least n/4 women of A1 are in other families.",
        _case_1,
        lambda c: 4 * (_a1_at_the_bottom(c) + c["A1 B2 D2"]) >= c.n,
    ),
    _step(
        2,
        "With at most n/4 families in A1×B1×D1 and ins < n³/128, at least 3n/8 lie in A2×B2×D1.",
        lambda c: _case_1(c) & _few_block(c),
        lambda c: 8 * c["A2 B2 D1"] >= 3 * c.n,
        fails=True,
    ),
    _step(
        3,
        "With at most n/4 families in A1×B1×D1 and at least 3n/8 in A2×B2×D1, at most n/8 lie in "
        "A1×B2×D2, and at least n/8 women of A1 are at the bottom of their lists.",
        lambda c: _case_1(c) & (8 * c["A2 B2 D1"] >= 3 * c.n),
        lambda c: (8 * c["A1 B2 D2"] <= c.n) & (8 * _a1_at_the_bottom(c) >= c.n),
        up_to=_FOR_A_RARE_PREMISE,
    ),
    _step(
        4,
        "With at most n/8 families in A1×B2×D2 and at least n/8 women of A1 at the bottom, "
        "n/8 women, 3n/8 men and 3n/8 dogs all gain by A1×B2×D2.",
        lambda c: (8 * c["A1 B2 D2"] <= c.n) & (8 * _a1_at_the_bottom(c) >= c.n),
        _many_gain,
    ),
    _step(
        5,
        "With more than n/4 families in A1×B1×D1, fewer than n/4 lie in A2×B2×D1.",
        _case_2,
        lambda c: 4 * c["A2 B2 D1"] < c.n,
        up_to=_FOR_A_RARE_PREMISE,
    ),
    _step(
        6,
        "With more than n/4 families in A1×B1×D1 and ins < n³/128, more than 3n/8 lie in "
        "A1×B2×D2: inequality (4).",
        lambda c: _case_2(c) & _few_block(c),
        lambda c: 8 * c["A1 B2 D2"] > 3 * c.n,
        fails=True,
    ),
    _step(
        7,
        "With more than n/4 families in A1×B1×D1, at most 3n/8 lie in A1×B2×D2, against (4).",
        _case_2,
        lambda c: 8 * c["A1 B2 D2"] <= 3 * c.n,
        up_to=_FOR_A_RARE_PREMISE,
    ),
]


@claim(
    "theorem-3.3-construction",
    source="Theorem 3.3",
    over=every(scopes.tables, "every order and every marriage, even n ≤ {}", up_to=8),
    search=scopes.least_blocked,
    where=scopes.marriage_of_table,
    expected="refuted",
    rests_on=["appendix-b-example", *(step.id for step in STEPS)],
)
def the_class_table_is_far_from_stable(marriage: Case) -> None:
    """Under any order of its tiers, every marriage of the class table has ins ≥ n³/128."""
    at_least(ins(marriage), Fraction(profile_of(marriage).n ** 3, 128), "ins")


@claim(
    "theorem-3.3-inconsistent",
    source="Section 5",
    over=every(scopes.tables, "every order, even n ≤ {}", up_to=16),
    where=scopes.is_class_table,
)
def the_class_table_is_inconsistent(table: Instance) -> None:
    """For even n ≤ 16, no order of the class table's tiers is consistent."""
    assert not is_consistent(break_ties(table))
    confirm(has_reversal(table), "no reversal shows that the other orders are inconsistent too")
