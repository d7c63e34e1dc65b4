"""The beam search. It can only find, so whatever it finds must be stable."""

from dataclasses import replace

import numpy as np
import pytest

from brute_force import Profile
from grids import scaled
from samples import NOTIONS, small_instance
from tristable import generate, solve
from tristable_encodings.solving import routes
from tristable_encodings.solving.routes import stages
from tristable_model.algorithms.beliefs import Beam
from tristable_model.deadline import Deadline
from tristable_model.errors import Undecided

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def stages_fail(monkeypatch):
    def useless(instance, _):
        yield from [np.zeros(len(instance.triples), dtype=bool)] * 2

    monkeypatch.setattr(stages, "_stages", useless)


@pytest.fixture
def searches(monkeypatch):
    """What each beam has found."""
    found, search = [], Beam.search

    def noted(*arguments):
        found.append(search(*arguments))
        return found[-1]

    monkeypatch.setattr(Beam, "search", noted)
    return found


def test_it_finds_only_stable_marriages_and_most_of_the_time():
    solvable = found = 0
    for seed in range(3, 63):
        full = small_instance(seed).completed()
        if not full.acceptable.any():
            continue
        stable = [s for s in Profile(full).stable() if len(s) == full.n]
        families = Beam(full, lambda: None).search(16, np.random.default_rng(seed))
        assert families is None or tuple(sorted(full.roster.named(families))) in stable
        solvable, found = solvable + bool(stable), found + (families is not None)
    assert found > 0.8 * solvable > 20


@pytest.mark.usefixtures("stages_fail")
@pytest.mark.parametrize("seed", range(3, 3 + scaled(36)))
def test_solve_stays_exact_with_beams(seed, monkeypatch):
    [staged] = (route for route in routes.ROUTES if route.name == "stages")
    monkeypatch.setattr(routes, "ROUTES", (replace(staged, suits=lambda *_: True),))
    instance, notion = small_instance(seed), NOTIONS[seed // 3 % 6]
    stable = Profile(instance).stable(**notion)
    for size in range(instance.n - 1, instance.n + 2):
        wanted = [s for s in stable if len(s) == size]
        assert solve(instance, size=size, **notion).families in (wanted or [None])


@pytest.mark.usefixtures("stages_fail")
@pytest.mark.parametrize(
    ("family", "n", "kind"),
    [("uniform", 16, "3gsm"), ("zero-sum", 14, "3gsm"), ("uniform", 7, "3psa")],
)
def test_a_beam_answers_and_the_seed_fixes_its_answer(family, n, kind, searches):
    instance = generate(family, n, kind=kind, seed=100)
    first, second = (solve(instance, seed=3).families for _ in range(2))
    assert first == second
    assert set(first) == set(instance.roster.named(searches[-1]))
    assert not Profile(instance).blocking(first)


@pytest.mark.usefixtures("stages_fail")
def test_a_named_engine_gets_no_beam(searches):
    assert solve(generate("uniform", 9), engine="cadical").status == "found"
    assert not searches


def test_it_obeys_the_deadline():
    beam = Beam(generate("uniform", 9), Deadline.after(0).check)
    with pytest.raises(Undecided):
        beam.search(16, np.random.default_rng(0))
