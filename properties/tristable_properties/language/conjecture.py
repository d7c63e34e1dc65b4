"""`@conjecture`: a condition on an unknown profile, which a solver decides for all profiles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from tristable_encodings.cnf.formula import TRUE
from tristable_encodings.evidence.functions import holds_of
from tristable_encodings.frozen.conjectures import ProfileFormula, Unrepeatable, require_fits
from tristable_encodings.frozen.unknown_lists import UnknownLists, require_lists_fit
from tristable_encodings.logic.profile import Profile, Statement
from tristable_encodings.logic.statements import said_by
from tristable_encodings.logic.unknowns import Values, spell_key
from tristable_model.errors import InputError
from tristable_model.instance import Instance
from tristable_model.roster import Kind
from tristable_model.space import Space
from tristable_properties.diagnostics.source import place_of
from tristable_properties.diagnostics.watch import current_watch
from tristable_properties.language.claim import Claim, make_decorator
from tristable_properties.language.recorder import assume
from tristable_properties.language.sources import size_range, spelt_range

_FEW_SHORT_LISTS = (
    "with consistent and short_lists, unacceptable pairs count as tied last, and consistency holds "
    "for them too: who accepts (x, y) but not (x′, y) accepts x, and prefers x to x′, beside every "
    "partner. So the domain lacks most consistent lists that were cut short"
)


@dataclass(eq=False, repr=False)
class Conjecture(Claim):
    """A claim about all profiles. Calling it tries it on one profile, with no solver."""

    spaces: list[Space] = field(default_factory=list)
    """One for each size, from the smallest."""
    domain: Statement | None = None
    unknowns: Values = field(default_factory=dict)
    """The values that its unknowns have when it is tried on one profile."""

    def __call__(self, case: object) -> None:
        if not isinstance(case, Instance):
            raise InputError(f"{self.id} speaks about profiles, and this is none")
        assume(self.covers(case) and holds_of(self.domain, case, self.unknowns))
        if not holds_of(self._said_of, case, self.unknowns):
            raise AssertionError(self.verdict_on(case, holds=False))

    def given(self, unknowns: Values) -> Self:
        return self.but(unknowns=unknowns)

    def verdict_on(self, case: Instance, *, holds: bool) -> str:
        lines = [f"it is {'true' if holds else 'false'} for a profile with n = {case.n}"]
        lines += (f"unknown{spell_key(key)} = {value}" for key, value in self.unknowns.items())
        return "\n".join(lines)

    @property
    def functions(self) -> list[Callable[..., Any]]:
        return [each for each in (self.body, self.domain) if each]

    def slips(self) -> Iterator[str]:
        yield from self.warnings
        if "__file__" in self.module:  # in a notebook, names are bound anew on purpose
            yield from self.bound_too_late()
        if self.spaces[0].consistent and self.spaces[0].short_lists:
            yield _FEW_SHORT_LISTS

    def _said_of(self, profile: Profile) -> object:
        if (said := super().__call__(profile)) is None:
            raise InputError(f"{self.id} returns nothing; return a condition, or yield several")
        return said

    def covers(self, case: object) -> bool:
        return isinstance(case, Instance) and any(case in space for space in self.spaces)

    def require_fits(self) -> None:
        require_fits(self.spaces[-1], self.domain, self._said_of)

    def counterexamples(self, space: Space) -> ProfileFormula:
        """The formula whose models settle it: counterexamples, or with `exists` examples."""
        place, is_last = place_of(self.functions[0]), space == self.spaces[-1]
        watch = current_watch()
        watch.module, watch.largest_n = self.module, self.spaces[-1].n
        try:
            # State that a run leaves behind would change what the next size says.
            profiles = ProfileFormula(
                space, self.domain, self._said_of, exists=self.exists, twice=not is_last
            )
        except Unrepeatable:
            cause = f"{self.id} says something else when it is run again at n = {space.n}"
            mend = "it must keep no state between sizes, such as an iterator made outside it"
            raise InputError("\n".join([f"{place}: {cause}; {mend}", *watch.slips])) from None
        may_end_here = is_last or (profiles.body.literal == TRUE) == self.exists
        if may_end_here and not profiles.body.leaves and not self._depends_below(space.n):
            watch.notice(f"{place}: nothing that went into the result depends on the profile")
        return profiles

    def _depends_below(self, n: int) -> bool:
        smaller = (UnknownLists(space) for space in self.spaces if space.n < n)
        return any(said_by(self._said_of, lists, Profile(lists)).leaves for lists in smaller)

    def shown_by_proof(self, space: Space) -> str:
        return f"{self.id} holds for {'no' if self.exists else 'every'} {space}{self.hypothesis}"

    @property
    def hypothesis(self) -> str:
        if self.domain is None:
            return ""
        name = getattr(self.domain, "__name__", "<lambda>")
        return ", in its domain" if name == "<lambda>" else f", where {name}"

    @property
    def scope(self) -> str:
        sizes = spelt_range("n", range(self.spaces[0].n, self.spaces[-1].n + 1))
        steps = f"; rests on {', '.join(self.rests_on)}" if self.rests_on else ""
        some = "some" if self.exists else "every"
        return f"{some} {self.spaces[0].title()}, {sizes}{self.hypothesis}{steps}"


def conjecture(
    id: str | None = None,
    *,
    n: int | tuple[int, int],
    kind: Kind = "3gsm",
    consistent: bool = False,
    ties: bool = False,
    short_lists: bool = False,
    where: Statement | None = None,
    expected: Literal["holds", "refuted"] = "holds",
    source: str = "",
    rests_on: Sequence[str] = (),
    exists: bool = False,
) -> Callable[[Statement], Claim]:
    """Declare that a condition holds for every profile `p` whose size is n, or in a range.

    The function, and `where` for its hypothesis, return a condition on `p` or yield several.
    Profiles are strict and complete unless `ties` or `short_lists` allows more. With `exists`,
    it is to hold for some profile.
    """
    sizes = size_range("n", n, least=1)
    if where is not None and not callable(where):
        raise InputError("where takes a function of the profile p, which returns a condition")
    largest = Space(kind, sizes[-1], bool(consistent), bool(ties), bool(short_lists))
    require_lists_fit(largest)
    spaces = [replace(largest, n=size) for size in sizes]
    own = {"spaces": spaces, "domain": where, "exists": bool(exists)}
    return make_decorator(Conjecture, id, source, expected, rests_on, **own)
