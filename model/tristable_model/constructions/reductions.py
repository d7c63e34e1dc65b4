"""The chain CNF → 3DM → 3GSM → 3PSA, short cyclic lists → complete ones, and the ways back."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from tristable_model.constructions.cyclic import LamPlaxton
from tristable_model.constructions.embeddings import CONSISTENT_EMBEDDINGS, EMBEDDINGS, Embedding
from tristable_model.constructions.genderless import genderless
from tristable_model.constructions.kann import Kann
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.instance import Instance
from tristable_model.questions import Problem, Solvable
from tristable_model.roster import Family, Roster, require_dense_fits
from tristable_model.sources import Cnf, Edge, ThreeDM
from tristable_model.stability import Families

Target: TypeAlias = Literal["3dm", "3gsm", "3psa", "cyclic"]
Via: TypeAlias = Literal["paper", "repaired", "consistent"]


@dataclass(frozen=True)
class Reduction:
    """The `result` of reducing a problem, with the way back from a solution of it."""

    result: Solvable
    _kann: Kann | None = None
    _embedding: Embedding | None = None
    _lam_plaxton: LamPlaxton | None = None

    @property
    def notes(self) -> list[str]:
        """Says what had to change to bring a formula into the form of 3SAT."""
        return self._kann.notes if self._kann else []

    def families(self, solution: Families) -> tuple[Family, ...]:
        """The families of short cyclic lists that a marriage of the complete ones stands for."""
        if self._lam_plaxton is None:
            raise InputError("only the reduction to cyclic leads back to families")
        return self._lam_plaxton.decode(solution)

    def matching(self, solution: Families) -> tuple[Edge, ...]:
        """The 3DM matching that a solution of the result stands for."""
        if self._lam_plaxton is not None:
            raise InputError("the reduction to cyclic leads back to families, not to a matching")
        if isinstance(self.result, ThreeDM):
            return self.result.matching(solution)
        if self._embedding is None:
            raise InputError("there is nothing to decode: the players and families stay the same")
        triples = [self.result.triple(family) for family in solution]
        roster = self._embedding.instance.roster
        mixed = (triple for triple in triples if roster.is_triple(*triple))
        return self._embedding.matching([roster.names[p] for p in triple] for triple in mixed)

    def assignment(self, solution: Families) -> tuple[int, ...]:
        """The true literals that a solution stands for. A perfect one satisfies the formula."""
        if self._kann is None:
            raise InputError("only the reduction of a CNF formula leads back to an assignment")
        return self._kann.assignment(self.matching(solution))


def reduce(problem: Problem, *, to: Target, via: Via | None = None) -> Reduction:
    """Applies the reductions that lead to a kind of problem. `via` names the embedding of 3DM.

    >>> reduce(ThreeDM(1, ((0, 0, 0),)), to="3gsm", via="repaired").result.n
    9
    """
    require_choice("the target", to, get_args(Target))
    if not isinstance(problem, Cnf | ThreeDM | Instance):
        raise InputError(f"expected a problem, such as `load` returns, not {excerpt(problem)}")
    if to == "cyclic":
        if via is not None:
            raise InputError(
                "--via names an embedding of 3DM, and the reduction to cyclic has none"
            )
        image = LamPlaxton(problem)
        return Reduction(image.instance, _lam_plaxton=image)
    if via == "consistent" and (isinstance(problem, Instance) or to == "3dm"):
        raise InputError("--via consistent leads from a 3DM or CNF file to 3gsm or 3psa")
    if isinstance(problem, Instance):
        return Reduction(_without_genders(problem, to))
    return _through_3dm(problem, to, via)


def _through_3dm(problem: Cnf | ThreeDM, to: Target, via: Via | None) -> Reduction:
    if to != "3dm" and via is None:
        raise InputError(
            "three embeddings lead on from 3DM; choose --via paper, repaired or consistent"
        )
    if via is not None:
        require_choice("via", via, get_args(Via))
    kann = Kann(problem) if isinstance(problem, Cnf) else None
    matching_problem = kann.f_prime if kann else problem
    assert isinstance(matching_problem, ThreeDM)
    if to == "3dm" or via is None:
        return Reduction(matching_problem, kann)
    # Dropping the genders would spoil consistency, so that embedding has a 3PSA form of its own.
    embed = CONSISTENT_EMBEDDINGS[to] if via == "consistent" else EMBEDDINGS[via]
    if to == "3psa":
        require_dense_fits("3psa", embed.GROWTH * matching_problem.m)
    embedding = embed(matching_problem)
    return Reduction(_without_genders(embedding.instance, to), kann, embedding)


def _without_genders(instance: Instance, to: Target) -> Instance:
    if to == "3dm" or (to == "3gsm" and instance.kind == "3psa"):
        raise InputError(f"no reduction leads from {instance.kind} back to {to}")
    if instance.kind == "cyclic" and to == "3gsm":
        roster = Roster("3gsm", instance.names)
        return Instance.from_scores(roster, instance.triples, instance.scores, instance.unlisted)
    return genderless(instance) if to == "3psa" and instance.kind != "3psa" else instance
