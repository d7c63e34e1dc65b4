"""The unsolvable core, Lam and Plaxton's reduction, and the claims about them."""

import pytest

from brute_force import Profile
from command_line import refusal, run, run_json
from samples import ROOT
from tristable import InputError, ThreeDM, blocking, generate, load, reduce, replay, save, solve
from tristable_model.constructions import cyclic
from tristable_model.constructions.cyclic import padded_core
from tristable_properties.claims import literature as claims
from tristable_properties.running.catalogue import built_in
from tristable_properties.running.runner import Plan, run_claim

CASES = ROOT / "tests" / "cases" / "cyclic"


def short_lists(n, seed):
    return generate("cyclic", n, seed=seed, length=2, unlisted="unacceptable")


@pytest.mark.parametrize("name", ["eight.txt", "lam-plaxton-45.txt"])
def test_the_known_counterexamples_have_a_witness(name):
    answer = run_json("solve", CASES / name, "--witness", "none.json", code=1)
    assert answer["status"] == "none" and replay("none.json").complete


def test_the_core_is_that_of_the_file_and_of_the_proof():
    assert padded_core(8) == load(CASES / "eight.txt")
    lists = (CASES / "eight.txt").read_text().partition("\n")[2]
    assert lists in (ROOT / "docs" / "proofs" / "cyclic.md").read_text()


@pytest.mark.parametrize("n", [9, 23, 25, 100])
def test_the_core_stays_unsolvable_with_players_added(n):
    assert solve(padded_core(n)).status == "none"


@pytest.mark.parametrize("n", [8, 9, 12, 30])
def test_generated_profiles_are_strict_complete_and_unsolvable(n):
    one, other = (generate("unsolvable", n, kind="cyclic", seed=seed) for seed in (n, n + 1))
    assert (one.kind, one.n, one.is_strict, one.is_complete) == ("cyclic", n, True, True)
    assert one != other and one == generate("unsolvable", n, kind="cyclic", seed=n)
    assert solve(one).status == "none"


@pytest.mark.parametrize("n", [0, 5, 7])
def test_a_smaller_size_is_refused_with_what_is_known(n):
    message = refusal("generate", "unsolvable", "--kind", "cyclic", "--n", n)
    assert "n ≤ 5" in message and "6 and 7 are open" in message


def test_the_image_of_the_unsolvable_short_lists_is_unsolvable():
    source = load(CASES / "short-lists-3.txt")
    assert not Profile(source).stable(blockers="anyone")
    image = reduce(source, to="cyclic").result
    assert (image.n, image.is_strict, image.is_complete) == (45, True, True)
    assert solve(image).status == "none"


@pytest.mark.parametrize("seed", range(8))
def test_exactly_the_unblocked_solutions_give_stable_marriages(seed):
    source = short_lists(3, seed)
    reduction, definitions = cyclic.LamPlaxton(source), Profile(source)
    for solution in definitions.submarriages():
        marriage = reduction.marriage(solution)
        is_blocked = bool(definitions.blocking(solution, blockers="anyone"))
        assert len(marriage) == 45 and reduction.decode(marriage) == solution
        assert bool(blocking(reduction.instance, marriage).count) == is_blocked


@pytest.mark.parametrize("n, seed", [(1, 0), (2, 1), (3, 2), (3, 3)])
def test_the_solvers_marriage_decodes_to_an_unblocked_solution(n, seed):
    source = short_lists(n, seed)
    save(source, "source.txt")
    run("reduce", "source.txt", "--to", "cyclic", "-o", "image.txt")
    assert run("solve", "image.txt", "-o", "marriage.txt").exit_code == 0
    families = run_json("decode", "source.txt", "marriage.txt", "--to", "cyclic")["families"]
    assert tuple(map(tuple, families)) in Profile(source).stable(blockers="anyone")


def test_an_unacceptable_family_of_stand_ins_is_not_decoded():
    reduction = cyclic.LamPlaxton(load(CASES / "short-lists-3.txt"))
    families = [("a1_a0", "b3_b0", "d2_d0"), ("a2_a0", "b1_b0", "d1_d0")]
    assert reduction.decode(families) == (("a2", "b1", "d1"),)


@pytest.mark.parametrize(
    "source, cause",
    [
        (ThreeDM(1, ((0, 0, 0),)), "no cyclic lists"),
        (generate("uniform", 2, length=2, unlisted="unacceptable"), "no cyclic lists"),
        (generate("cyclic", 3), "unlisted: last"),
        (generate("cyclic", 3, ties=1, unlisted="unacceptable"), "ties"),
    ],
)
def test_other_sources_are_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        reduce(source, to="cyclic")


def test_the_claim_on_the_core_fails_without_one_of_its_lists(monkeypatch):
    women, *others = cyclic.HEADS
    monkeypatch.setattr(cyclic, "HEADS", (("", *women[1:]), *others))
    mutant = built_in()["cyclic-unsolvable"].but(over=(claims.every([padded_core(24)]),))
    assert run_claim(mutant, Plan("normal", shrink=False)).verdict == "refuted"


def test_a_witness_on_the_unpadded_core_shows_nothing_about_every_n():
    assert built_in()["cyclic-unsolvable"].covers(padded_core(8)) is False


def test_the_claim_on_the_reduction_refutes_one_that_reverses_the_lists(monkeypatch):
    original = cyclic.LamPlaxton._head

    def mutant(self, level, x, group, listed):
        return original(self, level, x, group, listed[::-1])

    monkeypatch.setattr(cyclic.LamPlaxton, "_head", mutant)
    with pytest.raises(AssertionError):
        built_in()["lam-plaxton"](load(CASES / "short-lists-3.txt"))
