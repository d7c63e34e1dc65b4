"""Preference profiles. Uniform ones almost always have a stable marriage, so most are not."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar, get_args

import numpy as np
from hypothesis import strategies as st

from tristable_encodings.evidence.functions import holds_of
from tristable_encodings.frozen.conjectures import ProfileFormula
from tristable_encodings.logic.profile import Statement
from tristable_encodings.settings import using
from tristable_encodings.solving.profiles import nearest
from tristable_model.algorithms.neighbours import Moves
from tristable_model.constructions import stacking
from tristable_model.errors import Fault, InputError, require_choice
from tristable_model.generators import coarsen, generate, truncate
from tristable_model.instance import Instance, Unlisted
from tristable_model.orders import break_ties, follows_master_list
from tristable_model.roster import Kind, require_dense_fits
from tristable_model.space import Space
from tristable_properties.language.sources import SEEDS, Domain, size_range, spelt_range

T = TypeVar("T")

_LARGEST_DRAWN: dict[Kind, int] = {"3gsm": 5, "3psa": 3, "cyclic": 12}
"""The largest n with `where`, where each draw calls a solver. Round figures, not tuned."""

_SCATTER = 2**31 - 1  # a prime, so that two bytes reach all parts of a large profile


class _Chooser:
    """Takes choices straight from Hypothesis.

    `st.composite` with a strategy for each choice takes as long as solving a small case. It also
    lets Hypothesis copy one choice over another, which favours small sizes and repeats cases.
    """

    def __init__(self, data: Any) -> None:
        self._data = data

    def one_of(self, options: Sequence[T]) -> T:
        """Draws one of the options. The draw shrinks toward the first."""
        index: int = self._data.draw_integer(0, len(options) - 1)
        return options[index]

    def octets(self, least: int, most: int) -> bytes:
        drawn: bytes = self._data.draw_bytes(least, most)
        return drawn

    def seed(self) -> int:
        """Draws a seed in the same way as `SEEDS`."""
        return int.from_bytes(self.octets(4, 4))


class _Chosen(st.SearchStrategy[T]):
    def __init__(self, build: Callable[[_Chooser], T]) -> None:
        super().__init__()
        self._build = build

    def do_draw(self, data: Any) -> T:
        return self._build(_Chooser(data))


def _families(kind: Kind, n: int) -> list[str]:
    if kind == "cyclic":
        return ["cyclic"]
    families = ["uniform", "opposed", "zero-sum", "master-list", "consistent"]
    if n % 2 == 0:
        families.append("class-table")
    if kind == "3gsm":
        families.append("balanced")
    return ["unsolvable", *families, "unsolvable"] if n > 1 else families


def _nudge(instance: Instance, nudges: bytes) -> Instance:
    """Move a pair to the top of a list for each two bytes. Such small steps let `target` climb."""
    codes = np.frombuffer(nudges, ">u2", len(nudges) // 2).tolist()
    if instance.kind == "cyclic" or not codes:
        return instance
    scores = instance.ranks + len(codes)
    for rank, code in enumerate(codes):
        scores.flat[code * _SCATTER % scores.size] = rank
    return Instance.from_scores(instance.roster, instance.triples, scores)


def profiles(
    n: int | tuple[int, int] = (1, 4),
    *,
    kind: Kind = "3gsm",
    consistent: bool = False,
    master_list: bool = False,
    ties: bool = False,
    short_lists: bool = False,
    unlisted: Unlisted = "unacceptable",
    where: Statement | None = None,
    family: str | None = None,
) -> Domain[Instance]:
    """A strategy for profiles with n in a range, strict and complete unless told otherwise.

    It mixes uniform profiles with planted unsolvable parts, opposed rankings, master lists and
    orders of the class table. `ties` and `short_lists` allow what they name, and `unlisted` says
    what a short list makes of the other pairs. Consistent profiles get unsolvable parts too.
    `where` gives conditions on an unknown profile, as for `@conjecture`. A solver then moves each
    profile that is drawn into that domain.

    With `family`, it draws only from that family of `generate`, each case with a seed of its own.
    """
    sizes = size_range("n", n)
    require_choice("kind", kind, get_args(Kind))
    require_choice("unlisted", unlisted, get_args(Unlisted))
    require_dense_fits(kind, sizes[-1])
    moves = Moves(*map(bool, (consistent, master_list, ties, short_lists)))
    if family is not None:
        if moves != Moves() or where:
            raise InputError("a family fixes the lists; give only n and kind with it")
        return _of_family(family, kind, sizes)
    mixture = _Mixture(kind, sizes, moves, unlisted)
    title = f"{mixture.title}, {spelt_range('n', sizes)}"
    if where is None:
        return Domain(_Chosen(mixture.draw), title, mixture.contains, moves)
    if not callable(where):
        raise InputError("where takes a function of the profile p, which returns a condition")
    if master_list:
        raise InputError("where cannot be combined with master_list; state the master list in it")

    def contains(case: object) -> bool:
        return isinstance(case, Instance) and mixture.contains(case) and holds_of(where, case)

    name = getattr(where, "__name__", "<lambda>")
    title += ", in a domain" if name == "<lambda>" else f", where {name}"
    return Domain(_move_into(where, _Chosen(mixture.draw), mixture.spaces), title, contains, moves)


class _Mixture:
    """The profiles whose lists have the given traits, drawn from many families.

    A seed fixes the cases only as long as the choices are made in this order.
    """

    def __init__(self, kind: Kind, sizes: range, traits: Moves, unlisted: Unlisted) -> None:
        self._kind, self._sizes, self._traits, self._unlisted = kind, sizes, traits, unlisted
        structures = {"consistent": traits.consistent, "master-list": traits.master_list}
        self._structures = [name for name, is_asked in structures.items() if is_asked]
        if self._structures and (self._structures[1:] or traits.ties or traits.short_lists):
            cause = f"{self._structures[0]} profiles rank all pairs strictly"
            raise InputError(f"{cause}; drop the other options")
        has_ties = traits.ties or (traits.short_lists and unlisted == "last")
        is_short = traits.short_lists and unlisted != "last"
        self.spaces = {n: Space(kind, n, traits.consistent, has_ties, is_short) for n in sizes}
        self._core_size = stacking.consistent_core(kind).n if traits.consistent else None
        title = Space(kind, 0, traits.consistent, traits.ties, traits.short_lists).title("profiles")
        self.title = f"master-list {title}" if traits.master_list else title

    def contains(self, case: object) -> bool:
        return (
            isinstance(case, Instance)
            and case.n in self._sizes
            and case in self.spaces[case.n]
            and (not self._traits.master_list or follows_master_list(case))
        )

    def draw(self, choose: _Chooser) -> Instance:
        n = choose.one_of(self._sizes)
        families = self._structures or _families(self._kind, n)
        # With n < 2 there is one profile; more choices would only draw it again and again.
        family = choose.one_of(families if n > 1 else families[:1])
        seed = choose.seed() if n > 1 or self._traits.short_lists else 0
        if self._core_size and n >= self._core_size and choose.one_of(range(4)) == 3:
            return stacking.with_consistent_core(self._kind, n, seed)
        instance = generate(family, n, kind=self._kind, seed=seed)
        if family == "class-table":
            ties = self._traits.ties
            instance = instance.completed() if ties else break_ties(instance, seed=seed)
        # Half get no nudge, as one can spoil what makes their family extreme.
        if n > 1 and not self._structures and choose.one_of([False, True]):
            instance = _nudge(instance, choose.octets(2, 8))
        if self._traits.ties or self._traits.short_lists:
            instance = self._loosen(instance, choose, np.random.default_rng(seed))
        return instance

    def _loosen(self, instance: Instance, choose: _Chooser, rng: np.random.Generator) -> Instance:
        if instance.n > 1 and self._traits.ties:
            instance = coarsen(instance, choose.one_of([0, 0.2, 0.5, 0.9]), rng)
        if self._traits.short_lists:
            cut = choose.one_of([0, 0.3, 0.6, 1.0]) * rng.random(3 * instance.n)
            lengths = np.round(instance.last * (1 - cut)).astype(int)
            instance = truncate(instance, lengths, self._unlisted)
        return instance


def _of_family(family: str, kind: Kind, sizes: range) -> Domain[Instance]:
    """It has no moves, since they would leave the family."""
    for n in sizes[:2]:  # refuses an unknown family, or a size that it lacks, at once
        kind = generate(family, n, kind=kind).kind

    def draw(choose: _Chooser) -> Instance:
        return generate(family, choose.one_of(sizes), kind=kind, seed=choose.seed())

    def contains(case: object) -> bool | None:
        if not (isinstance(case, Instance) and case.kind == kind and case.n in sizes):
            return False
        return case in Space(kind, case.n) if family in ("uniform", "cyclic") else None

    title = f"{Space(kind, 0).title('profiles')} of the family {family}, {spelt_range('n', sizes)}"
    return Domain(_Chosen(draw), title, contains)


def _move_into(
    where: Statement, draws: st.SearchStrategy[Instance], spaces: dict[int, Space]
) -> st.SearchStrategy[Instance]:
    kind = spaces[min(spaces)].kind
    if not 1 <= min(spaces) <= max(spaces) <= _LARGEST_DRAWN[kind]:
        raise InputError(
            f"with where, a solver draws {kind} profiles for n from 1 to {_LARGEST_DRAWN[kind]}"
        )

    @cache
    def domain(n: int) -> ProfileFormula:
        return ProfileFormula(spaces[n], where)

    def move(wanted: Instance, seed: int) -> Instance | None:
        with using(seed=0):  # the draw alone decides, so that Hypothesis can repeat it
            found = nearest(domain(wanted.n), wanted, np.random.default_rng(seed))
        if found is not None and not (found in spaces[found.n] and holds_of(where, found)):
            raise Fault("a profile that the solver drew is outside the domain")
        return found

    return st.builds(move, draws, SEEDS).filter(lambda found: found is not None)  # type: ignore[return-value]


def unsolvable_profiles(n: int | tuple[int, int], *, kind: Kind = "3gsm") -> Domain[Instance]:
    """A strategy for profiles with one or two parts that have no stable marriage, among any others.

    Shrinking may lead from these to any strict, complete profile of the same sizes.
    """
    sizes = size_range("n", n, least=2)

    def part(size: int, family: str, rng: np.random.Generator) -> Instance:
        return generate(family, size, kind=kind, seed=int(rng.integers(2**32)))

    def build(size: int, seed: int) -> Instance:
        rng = np.random.default_rng(seed)
        planted = int(rng.integers(2, size + 1))
        parts = [part(planted, "unsolvable", rng)]
        if rest := size - planted:
            others = [family for family in _families(kind, rest) if family != "class-table"]
            parts.append(part(rest, str(rng.choice(others)), rng))
        return stacking.stack_profiles(parts, seed)

    title = f"{kind.upper()} profiles with no stable marriage, {spelt_range('n', sizes)}"
    draws = st.builds(build, st.sampled_from(sizes), SEEDS)
    return Domain(draws, title, profiles(n, kind=kind).admits)
