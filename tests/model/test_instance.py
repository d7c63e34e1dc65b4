"""What an instance offers, whether it is held as triples or as a table."""

import hashlib
import json
import pickle
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from brute_force import Profile
from grids import seeds
from samples import small_instance
from tristable import InputError, approx, blocking, from_preferences, generate
from tristable_model.instance import Instance
from tristable_model.instance.cyclic import CyclicInstance
from tristable_model.instance.cyclic_storage import SparseCyclicInstance
from tristable_model.roster import Roster

CYCLIC = range(2, 90, 3)


@pytest.mark.parametrize("seed", seeds(45))
def test_an_instance_is_rebuilt_from_its_own_attributes(seed):
    instance = small_instance(seed)
    own = {name: getattr(instance, name) for name in ("groups", "kind", "unlisted")}
    for copy in (
        from_preferences(instance.preferences, **own),
        pickle.loads(pickle.dumps(instance)),
    ):
        assert (copy, hash(copy), repr(copy)) == (instance, hash(instance), repr(instance))
        assert "fingerprint" not in vars(copy)


def one_of_each_sibling():
    return [generate("uniform", 2), generate("cyclic", 2), generate("cyclic", 130, length=1)]


@pytest.mark.parametrize("instance", one_of_each_sibling(), ids=lambda each: each.storage)
def test_each_sibling_can_be_renamed(instance):
    names = [name.upper() for name in instance.names]
    renamed = instance.renamed(names)
    assert renamed == Instance.from_lists(Roster(instance.kind, tuple(names)), instance.lists())
    assert renamed == replace(instance, roster=renamed.roster) != instance
    with pytest.raises(InputError, match="cannot take 3 names"):
        instance.renamed(names[:3])


def test_the_calls_that_older_pickles_make_still_build_an_instance():
    triples, dense, sparse = one_of_each_sibling()
    assert Instance(triples.roster, "last", triples.triples, triples.ranks, triples.last) == triples
    assert CyclicInstance(dense.roster, "last", dense.table) == dense
    assert SparseCyclicInstance(sparse.roster, "last", sparse.pairs) == sparse


def test_instances_are_equal_exactly_when_their_fingerprints_are():
    instances = [small_instance(seed) for seed in range(60)] * 2
    for first in instances:
        for second in instances:
            assert (first == second) == (first.fingerprint == second.fingerprint)


@pytest.mark.parametrize("seed", CYCLIC)
def test_a_table_stands_for_the_triples_that_someone_lists(seed):
    instance = small_instance(seed)
    assert isinstance(instance, CyclicInstance)
    profile, unlisted = Profile(instance), (None, 10**6)
    rows = {t: [profile.rank(player, t) for player in t] for t in profile.triples}
    rows = {t: ranks for t, ranks in rows.items() if set(ranks) - set(unlisted)}
    triples = [instance.triple(t) for t in rows]
    scores = [[-1 if rank in unlisted else rank for rank in ranks] for ranks in rows.values()]
    digest = hashlib.sha256(json.dumps(["cyclic", instance.unlisted, instance.names]).encode())
    digest.update(np.array(triples + scores, "<i4").tobytes())
    assert instance.fingerprint == digest.hexdigest()
    assert (instance.triples.tolist(), instance.scores.tolist()) == (triples, scores)
    assert (instance.stored_count, instance.acceptable_count) == (
        len(rows),
        instance.acceptable.sum(),
    )
    arrays = instance.roster, instance.triples, instance.scores, instance.unlisted
    assert Instance.from_scores(*arrays) == instance


def test_a_table_is_immutable():
    instance = generate("cyclic", 2)
    with pytest.raises(AttributeError):
        instance.table = None
    for array in (instance.table, instance.last, instance.triples, instance.ranks):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_cyclic_lists_of_more_players_than_a_table_holds_are_kept_as_pairs():
    roster = Roster.numbered("cyclic", 4000)
    instance = Instance.from_entries(roster, np.array([[0, 0, 4001]], np.int32))
    assert (instance.rank("a1", "b2"), instance.rank("a1", "b1")) == (0, 1)
    assert instance.stored_count == 4000


def test_triples_that_cannot_fit_are_refused_with_the_limit():
    with pytest.raises(InputError, match="the limit is 33,000,000"):
        generate("cyclic", 223).triples.sum()


@pytest.mark.parametrize("seed", CYCLIC[1:8])
def test_in_a_cyclic_instance_rank_takes_one_name(seed):
    instance = small_instance(seed)
    for triple in Profile(instance).triples:
        for seat, player in enumerate(triple):
            name, pair = triple[(seat + 1) % 3], set(triple) - {player}
            rank = instance.rank(player, pair)
            assert instance.rank(player, name) == instance.rank(player, (name,)) == rank


@pytest.mark.parametrize(
    ("kind", "entry", "cause"),
    [
        ("cyclic", "d1", "women rank men"),
        ("cyclic", "b9", "unknown player"),
        ("cyclic", [], "rank single players"),
        ("3gsm", "b1", "rank pairs"),
        ("3gsm", None, "rank pairs"),
    ],
)
def test_rank_refuses_what_the_player_does_not_rank(kind, entry, cause):
    with pytest.raises(InputError, match=cause):
        generate("uniform", 2, kind=kind).rank("a1", entry)


def test_numpy_arrays_and_numbers_serve_as_names_and_options():
    roster = Roster.of_groups("cyclic", np.arange(6).reshape(3, 2))
    instance = Instance.from_table(roster, np.array([[1, 0]] * 6))
    assert instance.rank(np.int64(0), np.int32(2)) == instance.rank(0, np.array([2, 4])) == 1
    assert instance.rank(0, np.array(2)) == 1
    assert instance.restrict(np.array([0, 2, 4])).names == ("0", "2", "4")
    families = np.array([[0, 3, 4], [1, 2, 5]])
    assert list(blocking(instance, families)) == list(blocking(instance, families.astype(float)))
    assert approx(instance, seed=np.int64(1), timeout=np.float32(60)) == approx(instance, seed=1)
    with pytest.raises(InputError, match="expected families"):
        blocking(instance, np.array(3))


def test_a_wrong_type_is_told_the_right_call():
    instance = generate("cyclic", 2)
    for call in (Instance, approx):
        with pytest.raises(InputError, match="from_preferences"):
            call(instance.preferences)
    with pytest.raises(InputError, match=r"give its \.families"):
        blocking(instance, approx(instance))


def tags_and_text(page):
    tags, text, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), text.append
    parser.feed(page)
    return tags, "".join(text)


def test_a_notebook_shows_names_as_text():
    roster = Roster.of_groups("cyclic", [["<script>", "a&amp;"], ["$x$", "b"], ["d", "e"]])
    instance = Instance.from_table(roster, np.array([[1, 0], [0, 0], [0, -1], *[[0, 1]] * 3]))
    tags, text = tags_and_text(instance._repr_html_())
    assert "<script>b > $x$a&amp;$x$ = b$x$d (the rest tied last)" in text
    blockers = blocking(instance, [], blockers="anyone")
    more_tags, text = tags_and_text(blockers._repr_html_())
    assert text.startswith("8 blocking triples1<script> $x$ d")
    assert tags | more_tags <= {"table", "caption", "tr", "th", "td", "i", "span"}


def test_a_large_instance_is_shown_in_part():
    instance = generate("cyclic", 300)
    assert repr(instance).startswith("<Instance cyclic, n = 300, strict complete lists")
    assert "and 870 more players" in instance._repr_html_()
    assert (
        len(instance._repr_html_() + blocking(instance, [], blockers="anyone")._repr_html_())
        < 12_000
    )
