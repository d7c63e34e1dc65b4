"""Break a construction, an algorithm or a bound on purpose, and see a claim refute it."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tristable_model.algorithms import greedy, random_marriage, square_root
from tristable_model.constructions import class_table, embeddings, genderless, kann, small_mss
from tristable_model.errors import Fault, Undecided
from tristable_model.generators import generate
from tristable_model.instance import Instance
from tristable_properties.claims.ours import (
    class_table as least_ins_claims,
    fractional,
    stable_sets,
)
from tristable_properties.claims.paper import (
    class_table as table_claims,
    greedy as greedy_claims,
    kann as kann_claims,
    without_genders,
)
from tristable_properties.claims.vocabulary import class_counts, quantities
from tristable_properties.running.catalogue import built_in
from tristable_properties.running.runner import Plan, run_claim


def changing(owner, name, change):
    """A mutation that passes the result of a function through `change`."""
    original = getattr(owner, name)
    return lambda patch: patch.setattr(owner, name, lambda *args: change(original(*args)))


def setting(owner, name, value):
    return lambda patch: patch.setattr(owner, name, value)


def worst_cells(cubes):
    cells = np.argwhere(cubes.acceptable)
    sizes = greedy._sizes(cubes, cells)
    return cells[sizes == sizes.min(initial=10**9)][:1]


def without_the_traps(patch):
    original = Instance.from_lists

    def first_three_only(roster, lists, *rest):
        return original(roster, (tiers[:3] for tiers in lists), *rest)

    patch.setattr(embeddings.Instance, "from_lists", first_three_only)


def with_reversed_lists(instance):
    scores = instance.last[instance.triples] - instance.ranks
    return genderless.genderless(Instance.from_scores(instance.roster, instance.triples, scores))


def reversed_table_row(patch):
    patch.setitem(class_table.CLASS_TABLE, "D1", class_table.CLASS_TABLE["D1"][::-1])


def wrong_sign(patch):
    original = kann.Kann._add_clauses

    def flipped(self):
        self._roots = {(-literal, γ): root for (literal, γ), root in self._roots.items()}
        original(self)

    patch.setattr(kann.Kann, "_add_clauses", flipped)


def clauses_without_roots(patch):
    original = kann.Kann._add_clauses

    def with_a_spare_edge(self):
        original(self)
        self._edge(self._vertex(0), *self.clause_vertices[-2:])

    patch.setattr(kann.Kann, "_add_clauses", with_a_spare_edge)


def no_rotation(patch):
    original = kann.Kann._copy_vertex
    patch.setattr(kann.Kann, "_copy_vertex", lambda self, vertex, copy: original(self, vertex, 0))


def without_root_edges(patch):
    patch.setattr(kann.Kann, "roots", property(lambda self: []))


def with_a_reversed_list(name):
    part = getattr(small_mss, name)
    return setting(small_mss, name, replace(part, lists=(part.lists[0][::-1], *part.lists[1:])))


def no_triple_counts_as_capped(patch):
    original = fractional.stable_weights
    patch.setattr(fractional, "stable_weights", lambda instance, cap: original(instance, cap / 2))


def with_guard_scores(kind, player, **scores):
    table = embeddings.CONSISTENT_EMBEDDINGS[kind].GUARD_SCORES
    return lambda patch: patch.setitem(table, player, table[player] | scores)


def with_a_reversed_list_in_each_level(patch):
    first, *others = small_mss.FOUR_OF_EIGHT.lists
    patch.setattr(small_mss, "FOUR_OF_EIGHT", SimpleNamespace(lists=(first[::-1], *others)))


def receivers_who_keep_their_first_proposal(patch):
    original = square_root._gale_shapley
    patch.setattr(square_root, "_gale_shapley", lambda lists, ranks: original(lists, 0 * ranks))


def weights_that_ignore_the_lists(patch):
    original = fractional.stable_weights

    def of_another_profile(instance, cap):
        return original(generate("uniform", instance.n, kind=instance.kind), cap)

    patch.setattr(fractional, "stable_weights", of_another_profile)


def with_a_guard_who_lists_nobody(patch):
    Path("weak.txt").write_text(small_mss.gadget_file("guard").read_text().replace("p: s t", "p:"))
    patch.setattr(small_mss, "gadget_file", lambda _: "weak.txt")


MUTATIONS = {
    "a least ins that is too low": (
        "class-table-attained",
        changing(least_ins_claims, "_fewest", lambda ins: ins - 1),
    ),
    "a least ins that is too high": (
        "class-table-least-ins",
        changing(least_ins_claims, "_fewest", lambda ins: ins + 1),
    ),
    "a reversed list of a woman": (
        "lemma-3.4-1",
        changing(embeddings.Gadgets, "first_choices", lambda c: {p: x[::-1] for p, x in c.items()}),
    ),
    "no trap for the women": ("repaired-exact", without_the_traps),
    "no trap, and so no gap": ("repaired-gap", without_the_traps),
    "lists reversed as the genders go": (
        "theorem-3.2-embedding",
        setting(without_genders, "genderless", with_reversed_lists),
    ),
    "unmixed pairs acceptable": (
        "remark-2.1",
        setting(without_genders, "mixed_only", genderless.genderless),
    ),
    "AMSM takes the smallest stable set": (
        "theorem-1.2",
        setting(greedy, "_best_cells", worst_cells),
    ),
    "ASA takes the smallest stable set": (
        "theorem-1.5",
        setting(greedy, "_best_cells", worst_cells),
    ),
    "4/3 raised to 5/3": (
        "lemma-4.1",
        changing(greedy_claims, "paper_bound", lambda bound: bound * 5 / 4),
    ),
    "3/2 raised by one": (
        "lemma-4.1-sharp",
        changing(stable_sets, "sharp_bound", lambda b: b + 1),
    ),
    "6 raised by one": ("lemma-c.1", changing(greedy_claims, "genderless_bound", lambda b: b + 1)),
    "a bound on the mean that is too low": (
        "three-quarters",
        changing(random_marriage, "expectation_given", lambda bound: bound / 3),
    ),
    "a clause that needs no root": ("corollary-a.3", clauses_without_roots),
    "copies that keep their colours": ("kann-shape", no_rotation),
    "no edges through the roots": ("corollary-a.5", without_root_edges),
    "a constant that is too small": (
        "lemma-a.4",
        changing(kann_claims, "vertices_per_clause", lambda constant: constant - 1),
    ),
    "a weight of n without genders too": (
        "fractional-exists",
        setting(fractional, "least_weight", lambda instance: instance.n),
    ),
    "single players block too": (
        "fractional-support",
        setting(fractional, "blocking", partial(fractional.blocking, blockers="anyone")),
    ),
    "a support with more than half": (
        "mss-half",
        setting(fractional, "half", lambda n: n // 2 + 1),
    ),
    "all can be married": ("mss-above-half", setting(fractional, "above_half", lambda n: n)),
    "3n/7 with no loss": (
        "mss-three-sevenths",
        setting(fractional, "three_sevenths", lambda n: Fraction(3 * n, 7)),
    ),
    "half as many at the cap": (
        "capped-blockers",
        changing(fractional, "most_at_the_cap", lambda most: most / 2),
    ),
    "no excuse for the triples at the cap": ("capped-blockers", no_triple_counts_as_capped),
    "thresholds from other lists": ("capped-thresholds", weights_that_ignore_the_lists),
    "a guard who lists nobody": ("repaired-guard", with_a_guard_who_lists_nobody),
    "a guard u who puts a first": ("consistent-guard", with_guard_scores("3gsm", "u", a=9)),
    "a guard p who puts a first": ("consistent-guard-3psa", with_guard_scores("3psa", "p", a=9)),
    "guards who let their woman go": ("consistent-gap", with_guard_scores("3gsm", "u", a=9)),
    "a woman who prefers her guards": (
        "consistent-gap",
        with_guard_scores("3gsm", "a", r=12, u=11),
    ),
    "three guards who let her go": ("consistent-gap-3psa", with_guard_scores("3psa", "p", a=9)),
    "triangles that are indifferent": (
        "mss-three-quarters",
        changing(small_mss, "_triangles_and_pool", lambda tiers: np.maximum(tiers, 1)),
    ),
    "3n/4 lowered by one": (
        "mss-three-quarters",
        changing(small_mss, "small_mss_bound", lambda bound: max(bound - 1, 1)),
    ),
    "a reversed list in each level": (
        "mss-three-sevenths-tight",
        with_a_reversed_list_in_each_level,
    ),
    "no deferred acceptance": ("mss-square-root", receivers_who_keep_their_first_proposal),
    "a reversed list among six": ("mss-five-sixths", with_a_reversed_list("FIVE_OF_SIX")),
    "a reversed list among seven": ("mss-four-sevenths", with_a_reversed_list("FOUR_OF_SEVEN")),
    "a reversed list among eight": ("mss-four-eighths", with_a_reversed_list("FOUR_OF_EIGHT")),
}


@pytest.mark.parametrize("mutation", MUTATIONS)
def test_a_claim_refutes_the_mutant(mutation, monkeypatch):
    name, mutate = MUTATIONS[mutation]
    mutate(monkeypatch)
    outcome = run_claim(built_in()[name], Plan("normal", shrink=False))
    assert outcome.verdict == "refuted", outcome.message


SLIPS = {
    "a reversed row of the class table": ("class-table-attained", reversed_table_row),
    "clauses joined to the wrong sign": ("lemma-a.1-some", wrong_sign),
    "counts that miss a blocking triple": (
        "class-table-least-ins",
        changing(class_counts.Counts, "ins", lambda ins: ins - 1),
    ),
    "an argument that finds no reversal": (
        "theorem-3.3-inconsistent",
        setting(table_claims, "has_reversal", lambda _: False),
    ),
    "a marriage that is read wrongly": (
        "repaired-exact",
        changing(embeddings.Embedding, "matching", lambda edges: edges[1:]),
    ),
    "a matching that is read wrongly": (
        "corollary-a.5",
        changing(kann.Kann, "assignment", lambda true: tuple(-literal for literal in true)),
    ),
    "plain code that lists nothing": (
        "theorem-3.2-embedding",
        setting(quantities, "stable_submarriages", lambda *_: set()),
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_of_our_own_is_a_fault_and_refutes_nothing(slip, monkeypatch):
    name, mutate = SLIPS[slip]
    mutate(monkeypatch)
    with pytest.raises(Fault):
        run_claim(built_in()[name], Plan("normal", shrink=False))


def test_a_sample_of_marriages_refutes_no_bound_on_their_mean(monkeypatch):
    monkeypatch.setattr(random_marriage, "expectation_given", lambda *_: 0)
    with pytest.raises(Undecided):
        built_in()["three-quarters"](generate("uniform", 14))
