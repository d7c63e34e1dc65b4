"""Marriages of the class table as eight counts, which lets Z3 speak about all n at once.

Players of one class are interchangeable, so a marriage is known by how many families it has of
each type, such as A1 B2 D2. The counts are integers or `Term`s, and the formulas serve both.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any, TypeAlias

from tristable_encodings.cnf.integers import Term
from tristable_encodings.solving.session import integer_solution
from tristable_model.arrays import as_triples
from tristable_model.constructions.class_table import CLASS_TABLE, class_table, halves
from tristable_model.orders import break_ties
from tristable_model.stability import Blocking, submarriage
from tristable_properties.claims.vocabulary import confirm
from tristable_properties.claims.vocabulary.quantities import profile_of
from tristable_properties.claims.vocabulary.scopes import even_sizes
from tristable_properties.language.cases import Case
from tristable_properties.language.sources import Every, every

FamilyType: TypeAlias = tuple[str, ...]
_LARGEST_N_TRIED = 14  # by plain code, before Z3 is asked; a round figure
TYPES: list[FamilyType] = list(product(("A1", "A2"), ("B1", "B2"), ("D1", "D2")))


def _rank(member: str, family: FamilyType) -> int:
    tiers, partners = CLASS_TABLE[member], tuple(other for other in family if other != member)
    return tiers.index(partners) if partners in tiers else len(tiers)


@cache
def _worse(member: str, family: FamilyType) -> list[FamilyType]:
    return [
        held for held in TYPES if member in held and _rank(member, held) > _rank(member, family)
    ]


@dataclass(frozen=True)
class Counts:
    half: Any
    """The size of a class."""
    families: dict[FamilyType, Any]
    within_tiers: int = 0
    """The triples that block only by the order within the tiers. The best order has none."""

    @property
    def n(self) -> Any:
        return 2 * self.half

    def __getitem__(self, family: str) -> Any:
        return self.families[tuple(family.split())]

    def is_marriage(self) -> Any:
        holds = self.half >= 1
        for number in self.families.values():
            holds &= number >= 0
        for member in CLASS_TABLE:
            holds &= sum(self.families[family] for family in TYPES if member in family) == self.half
        return holds

    def tempted_by(self, family: FamilyType) -> list[Any]:
        """How many players of each of its three classes would gain by a family of this type."""
        return [sum(self.families[held] for held in _worse(member, family)) for member in family]

    def tempted(self) -> list[list[Any]]:
        """Returns `tempted_by` for every type that can block."""
        return [self.tempted_by(kind) for kind in TYPES if all(_worse(m, kind) for m in kind)]

    def ins(self) -> Any:
        return sum(women * men * dogs for women, men, dogs in self.tempted()) + self.within_tiers

    @classmethod
    def of(cls, case: Case) -> "Counts":
        """The counts of a marriage under some order of the tiers, with the ins of that order."""
        instance = profile_of(case)
        half, names = instance.n // 2, list(CLASS_TABLE)
        families = submarriage(instance, case.families)
        types = [tuple(names[index] for index in row) for row in (families // half).tolist()]
        counts = cls(half, {family: types.count(family) for family in TYPES})
        return replace(counts, within_tiers=Blocking(instance, families).count - counts.ins())

    def case(self) -> Case:
        """A marriage with these counts, under an order of the tiers that adds no blocker."""
        table = class_table(self.n)
        free = {name: iter(players) for name, players in halves(self.n).items()}
        rows = [[next(free[m]) for m in kind] for kind in TYPES for _ in range(self.families[kind])]
        families = table.roster.named(as_triples(sorted(rows)))
        case = Case(break_ties(table, families), families)
        confirm(Counts.of(case) == self, "the eight counts of a marriage do not give its ins")
        return case


UNKNOWN = Counts(Term("half"), {family: Term("".join(family)) for family in TYPES})


def marriage_with(fact: Callable[[Counts], Any]) -> Counts | None:
    """A marriage of which a fact is true, or None if Z3 shows that no n has one.

    Plain code tries the small n first: Z3 is quick on linear facts, but not on products.
    """
    small = (counts for n in range(2, _LARGEST_N_TRIED + 1, 2) for counts in all_counts(n))
    if found := next(filter(fact, small), None):
        return found
    unknowns = [UNKNOWN.half, *UNKNOWN.families.values()]
    values = integer_solution(unknowns, UNKNOWN.is_marriage(), fact(UNKNOWN))
    if values is None:
        return None
    return Counts(values["half"], {family: values["".join(family)] for family in TYPES})


def always_has_marriage_with(fact: Callable[[Counts], Any]) -> bool:
    """Whether for every even n a fact, which must be linear, is true of some marriage."""
    bound = " ".join(f"({unknown} Int)" for unknown in UNKNOWN.families.values())
    none = Term(f"(not (exists ({bound}) {UNKNOWN.is_marriage() & fact(UNKNOWN)}))")
    return integer_solution([UNKNOWN.half], UNKNOWN.half >= 1, none) is None


@cache
def all_counts(n: int) -> tuple[Counts, ...]:
    """Every marriage of the class table, up to renaming within the classes."""
    h, found = n // 2, []
    for x111, x112, x121, x211 in product(range(h + 1), repeat=4):
        x122, x212, x221 = h - x111 - x112 - x121, h - x111 - x112 - x211, h - x111 - x121 - x211
        numbers = x111, x112, x121, x122, x211, x212, x221, h - x211 - x212 - x221
        if min(numbers) >= 0:
            found.append(Counts(h, dict(zip(TYPES, numbers, strict=True))))
    return tuple(found)


Fact = Callable[[Counts], Any]
Limits = tuple[int, int, int]


def _not(fact: Term | bool) -> Term | bool:
    return ~fact if isinstance(fact, Term) else not fact


def for_all_n(premise: Fact, conclusion: Fact, up_to: Limits = (4, 8, 12)) -> Every[Case]:
    """Yields a counterexample if Z3 finds one at any n. As a check on Z3, it then yields all the
    small marriages that meet the premise.
    """

    def cases(most: int) -> Iterator[Case]:
        if found := marriage_with(lambda counts: premise(counts) & _not(conclusion(counts))):
            yield found.case()
        yield from (c.case() for n in even_sizes(most) for c in all_counts(n) if premise(c))

    scope = "every marriage for every even n, by Z3's arithmetic; again by plain code to n = {}"
    return every(cases, scope, up_to=up_to)
