"""Instances from Python's own values: a mapping of lists, as JSON has it too, or a function."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass
from inspect import signature
from itertools import chain, groupby
from operator import itemgetter
from typing import Any, TypeVar, get_args

from tristable_model.errors import InputError, excerpt, plain, require_choice
from tristable_model.formats.strict_json import under
from tristable_model.guessing.drafts import Draft, Group, Listed, Lists
from tristable_model.guessing.groups import require_groups
from tristable_model.guessing.inference import infer_instance
from tristable_model.guessing.lists import Ranking, Typed
from tristable_model.guessing.vocabulary import Vocabulary
from tristable_model.instance import Instance, Unlisted
from tristable_model.roster import GENDERS, Kind, Roster, is_collection, require_dense_fits
from tristable_model.words import canonical_name

T = TypeVar("T")

_SCORES = "for scores, call from_utility(groups, lambda player, x, y: ...)"


def from_preferences(
    preferences: Mapping[Any, Any],
    *,
    groups: Iterable[Iterable[object]] | None = None,
    kind: Kind | None = None,
    unlisted: Unlisted | None = None,
) -> Instance:
    """An instance from a mapping of each player to their list, best first.

    An entry is a pair or a list of tied pairs; in cyclic lists, a name or a list of tied names.
    `groups` and `kind` are inferred where the lists settle them. Short lists need `unlisted`.

    >>> lists = {1: [3, 4], 2: [(3, 4)], 3: [5, 6], 4: [6, 5], 5: [1, 2], 6: [2, 1]}
    >>> instance = from_preferences(lists)
    >>> instance.kind, instance.groups
    ('cyclic', (('1', '2'), ('3', '4'), ('5', '6')))
    """
    if not callable(getattr(preferences, "items", None)):
        advice = "read a file with load(path), and text with loads(text)"
        if callable(preferences) or is_collection(preferences):
            advice = f"for rows of lists, give dict(zip(players, rows)); {_SCORES}"
        raise InputError(
            "from_preferences takes a mapping from each player to a list, "
            f"not {excerpt(preferences)}; {advice}"
        )
    if kind is not None:
        require_choice("kind", kind, get_args(Kind))
    if unlisted is not None:
        require_choice("unlisted", unlisted, get_args(Unlisted))
    lists: dict[Any, Any] = {}
    for player, tiers in preferences.items():  # the labels of a data frame may repeat
        if player in lists:
            raise InputError(f"{excerpt(player)} has a second list")
        lists[player] = tiers
    return infer_instance(draft_of_mapping(lists, groups, kind, unlisted))


def draft_of_mapping(
    preferences: Mapping[Any, Any], groups: object, kind: Kind | None, unlisted: Unlisted | None
) -> Draft:
    parts = [preferences]
    if groups is None and len(preferences) in (1, 3) and all(map(_has_lists, preferences.values())):
        parts = list(preferences.values())
        groups = {title: list(part) for title, part in preferences.items()}
    lists = [_read_list(*item) for part in parts for item in part.items()]
    with under("groups"):
        declared = [] if groups is None else _read_groups(groups)
        named = [
            Group(title, list(map(canonical_name, each)), "groups") for title, each in declared
        ]
    return Draft(lists, named, kind, unlisted)


def _has_lists(value: object) -> bool:
    return isinstance(value, Mapping) and all(map(is_collection, value.values()))


def _read_list(player: object, tiers: Any) -> Listed:
    with under(str(player)):
        owner = canonical_name(player)
        if isinstance(tiers, str):
            return Listed(owner, Typed(tiers), owner)
        if isinstance(tiers, Mapping | Set) or not is_collection(tiers):
            advice = f"; {_SCORES}" if isinstance(tiers, Mapping) else ""
            raise InputError(
                f"the preferences of {excerpt(owner)} must be a list, best first, "
                f"not {excerpt(tiers)}{advice}"
            )
    return Listed(owner, Nested(owner, _materialise(plain(tiers))), str(player))


def _materialise(values: Iterable[Any], depth: int = 2) -> list[Any]:
    """Turn iterators, such as `product(men, dogs)`, into lists, as each is read several times."""
    items = level = values if type(values) is list else list(values)
    for _ in range(depth):
        types = {*map(type, level)}
        if types <= {str, int}:
            break
        if not types <= {list, tuple}:
            return [
                _materialise(item, depth - 1) if isinstance(item, Iterator | list | tuple) else item
                for item in items
            ]
        level = list(chain.from_iterable(level))
    return items


def _read_groups(groups: Any) -> list[tuple[str, list[Any]]]:
    given: list[Any] = []
    if is_collection(groups):
        given = list(groups.values() if isinstance(groups, Mapping) else groups)
    if not given or isinstance(groups, Set) or not all(map(is_collection, given)):
        raise InputError(
            "the groups are three lists of players, or for 3psa a list of one, "
            f"not {excerpt(groups)}"
        )
    usual = GENDERS if len(given) == 3 else ["players"] * len(given)
    titles = map(str, groups) if isinstance(groups, Mapping) else usual
    members = (sorted(each, key=_in_order) if isinstance(each, Set) else [*each] for each in given)
    return list(zip(titles, members, strict=True))


def _in_order(player: object) -> tuple[int, str]:
    """A sort key for a group given as a set, so that the same input gives the same answer."""
    return len(str(player)), str(player)


def _is_nested(value: object) -> bool:
    return type(value) in (list, tuple) or (type(value) is not str and is_collection(value))


def flatten(values: Iterable[Any], depth: int = 2) -> Iterator[object]:
    for value in values:
        yield from flatten(value, depth - 1) if depth and _is_nested(value) else [value]


@dataclass(slots=True)
class Nested:
    """A list of tiers. Each is an entry or a collection of tied entries, and `...` may be last."""

    owner: str
    tiers: list[Any]

    def players(self, vocabulary: Vocabulary) -> list[int]:
        with self._naming_the_owner():
            return _numbers(list(flatten(self._listed)), vocabulary)

    def ranking(self, vocabulary: Vocabulary, width: int) -> Ranking:
        tiers = self._listed
        rest = len(tiers) if len(tiers) < len(self.tiers) else None
        with self._naming_the_owner():
            if (names := _without_ties(tiers, width)) is not None:
                return Ranking(_numbers(names, vocabulary), range(len(tiers)), rest)
            tied = [_names_in(tier, width) for tier in tiers]
            ranks = [rank for rank, each in enumerate(tied) for _ in range(len(each) // width)]
            return Ranking(_numbers(list(chain.from_iterable(tied)), vocabulary), ranks, rest)

    @property
    def _listed(self) -> list[Any]:
        return self.tiers[:-1] if self.tiers and self.tiers[-1] is ... else self.tiers

    @contextmanager
    def _naming_the_owner(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"in the list of {excerpt(self.owner)}: {error.cause}") from None


def _without_ties(tiers: list[Any], width: int) -> list[Any] | None:
    """The names of a list without ties, or None for any other list. This is the fast path."""

    def unpack(items: list[Any], length: int) -> list[Any] | None:
        fits = {*map(type, items)} <= {list, tuple} and {*map(len, items)} == {length}
        return list(chain.from_iterable(items)) if fits else None

    entries = unpack(tiers, 1) or tiers  # `Instance.preferences` has each in a tier of its own
    names = unpack(entries, width) or (entries if width == 1 else [None])
    return names if {*map(type, names)} <= {str, int} else None


def _names_in(tier: Any, width: int) -> list[Any]:
    items = list(tier) if _is_nested(tier) else [tier]
    if any(map(_is_nested, items)):
        entries = [list(item) if _is_nested(item) else [item] for item in items]
        items = list(chain.from_iterable(entries))
        fits = {*map(len, entries)} == {width}
    else:
        fits = width == 1 or len(items) in (0, 2)
    if not fits or isinstance(tier, Mapping):
        wanted = (
            "a pair or a list of tied pairs" if width == 2 else "a name or a list of tied names"
        )
        raise InputError(f"expected {wanted}, not {excerpt(tier)}")
    return items


def _numbers(names: list[Any], vocabulary: Vocabulary) -> list[int]:
    try:
        return list(map(vocabulary.numbers.__getitem__, names))
    except (KeyError, TypeError):
        return [vocabulary.number(canonical_name(name)) for name in names]


def from_utility(groups: Iterable[Iterable[T]], utility: Callable[[T, T, T], Any]) -> Instance:
    """An instance from three groups, or a list of one for 3PSA, and everyone's score of each pair.

    `utility(player, x, y)` is higher for better, equal for tied, and None for unacceptable. It gets
    the objects in `groups`, with x and y in group order. Their `str` is their name.

    >>> near = from_utility([[1, 2], [3, 4], [5, 6]], lambda me, x, y: -abs(me - x) - abs(me - y))
    >>> near.preferences["1"]
    [[('3', '5')], [('3', '6'), ('4', '5')], [('4', '6')]]
    """
    if not callable(utility):
        raise InputError(
            f"the utility is a function, not {excerpt(utility)}; for an array of scores give "
            "lambda player, x, y: scores[player, x, y], and for lists call from_preferences"
        )
    _require_three_arguments(utility)
    titled = _read_groups(groups)
    named = [Group(title, list(map(_name_of_any, members))) for title, members in titled]
    require_groups(named, None)
    roster = Roster.of_groups("3gsm" if len(named) == 3 else "3psa", [g.names for g in named])
    require_dense_fits(roster.kind, roster.n)
    players = [player for _, members in titled for player in members]
    lists = Lists(2)
    for owner, player in enumerate(players):
        scores = {
            (x, y): utility(player, players[x], players[y]) for x, y in roster.pairs_of(owner)
        }
        lists.add(owner, _rank_by_score(scores, owner, roster), None)
    unlisted: Unlisted = "unacceptable" if (lists.lengths < roster.pair_count).any() else "last"
    return Instance.from_entries(roster, lists.rows(), unlisted)


def _require_three_arguments(utility: Callable[..., Any]) -> None:
    try:
        signature(utility).bind(1, 2, 3)
    except TypeError:
        raise InputError(
            "the utility takes a player and a pair, as in lambda player, x, y: ...; "
            "for cyclic lists, sort each player's choices and call from_preferences"
        ) from None
    except ValueError:
        pass  # a built-in function need not say what it takes


def _name_of_any(player: object) -> str:
    return canonical_name(player if isinstance(plain(player), str | int | float) else str(player))


def _rank_by_score(scores: Mapping[Any, Any], owner: int, roster: Roster) -> Ranking:
    given = zip(map(plain, scores.values()), scores, strict=True)
    accepted = [(score, pair) for score, pair in given if score is not None]
    for score, pair in accepted:
        # NaN and sets would sort at random, and pandas's NA is neither equal nor unequal to itself.
        if isinstance(score, str | list | Set) or plain(score == score) is not True:
            raise InputError(
                f"the utility of {roster.spelt(pair)} to {roster.spelt([owner])} is "
                f"{excerpt(score)}; give a number, or None for an unacceptable pair"
            )
    try:
        accepted.sort(key=itemgetter(0), reverse=True)
    except TypeError as error:
        raise InputError(
            f"the utilities of {roster.spelt([owner])} have no order: {error}"
        ) from None
    tiers = enumerate(groupby(accepted, itemgetter(0)))
    ranks = [rank for rank, (_, tier) in tiers for _ in tier]
    return Ranking([player for _, pair in accepted for player in pair], ranks)
