"""Asking a solver for the proof that an answer or a cube needs."""

import tempfile
from array import array
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from time import perf_counter, process_time

from tristable_encodings.cnf.formula import Formula
from tristable_encodings.engines.child import WorkerFailed
from tristable_encodings.evidence.answers import (
    Evidence,
    Invalid,
    Proof,
    require_refutation,
    require_tree,
)
from tristable_encodings.evidence.lrat import refutes
from tristable_encodings.frozen.heads import encode as encode_heads
from tristable_encodings.frozen.plain import Encoding
from tristable_encodings.frozen.versions import HEADS, PROGRAM, Version
from tristable_encodings.settings import current, using
from tristable_encodings.solving.routes import heads, program
from tristable_encodings.solving.session import call, decide, session
from tristable_encodings.solving.suitability import best_encoding, best_version, is_small
from tristable_model import limits
from tristable_model.errors import Fault, Undecided
from tristable_model.instance import Instance
from tristable_model.questions import Goal, Solvable


def certify(evidence: Evidence) -> Evidence:
    """The evidence with its proof, about the formula by which `find` would say "none"."""
    if (impossible := evidence.impossible) is None:
        return evidence
    if tree := _checked_tree(*impossible):
        return replace(evidence, proof=tree)
    version, encoding, length = _encoding_to_refute(*impossible)
    return replace(evidence, proof=Proof(checked_proof(encoding.formula), version.name, length))


def _checked_tree(problem: Solvable, goal: Goal) -> Proof | None:
    """A proof about the integer program, if that suits and its rounding survives the check."""
    if isinstance(problem, Instance) and program.suits(problem, goal):
        with suppress(Invalid):
            if tree := program.refute(problem, goal):
                proof = Proof(tree, PROGRAM.name)
                require_tree(problem, goal, proof)
                return proof
    return None


def _encoding_to_refute(problem: Solvable, goal: Goal) -> tuple[Version, Encoding, int | None]:
    """The best encoding, or a special one that has no model even without the restrictions."""
    free = goal.relaxed
    # A bound is set by the cost of a marriage that was found, so without it there is a model.
    if isinstance(problem, Instance) and not is_small(problem) and not goal.bound:
        may_cut = not HEADS.unsupported(problem, free) and heads.suits(problem, free)
        if may_cut and (length := heads.refuting_length(problem, free)):
            return HEADS, encode_heads(problem, free, length=length), length
        if goal.is_restricted and best_version(problem, free).argument:
            version, encoding = best_encoding(problem, free)
            if decide(encoding) is None:
                return version, encoding, None
    return *best_encoding(problem, goal), None


def checked_proof(formula: Formula) -> str:
    """A proof that replay accepts, of a formula that a solver has found to have no model."""
    if current().engine == "z3":
        # Z3 does not log all of its reasoning, and its executable may be missing or may fail.
        with suppress(Invalid, WorkerFailed):
            return _accepted_proof(formula)
    try:
        with using("cadical"):
            return _accepted_proof(formula)
    except Invalid as error:
        raise Fault(f"a solver's proof failed its re-check: {error}") from None


def _accepted_proof(formula: Formula) -> str:
    drat = refute(formula)
    if drat is None:
        raise Fault("two engines disagree: one found a solution that the other had ruled out")
    if len(drat) > limits.PROOF_BYTES:
        raise Undecided("the proof grew larger than replay reads")
    require_refutation(formula, drat)
    return drat


def refute(formula: Formula) -> str | None:
    """A DRAT proof that a formula has no model, or None if it has one. Kissat writes no proofs."""
    engine = "z3" if current().engine == "z3" else "cadical"
    try:
        scratch = tempfile.TemporaryDirectory(prefix="tristable-")
    except OSError as error:
        raise Undecided(f"there is no room for a proof: {error}") from None
    with scratch as folder:
        proof: str | None = call(engine, "refute", array("i", formula.literals().tobytes()), folder)
    # Solvers leave out the empty clause when propagation alone finds the conflict.
    return proof if proof is None or f"\n{proof}".endswith("\n0\n") else proof + "0\n"


@dataclass(frozen=True)
class Attempt:
    satisfiable: bool | None
    """None if the budget ran out, and False only once a proof has been checked."""
    solving: float
    checking: float = 0
    proof: bytes | None = None
    """In the form in which it is kept, if it is."""

    @property
    def seconds(self) -> float:
        return self.solving + self.checking


def attempt_cube(
    formula: Formula, conflicts: int | None, pack: Callable[[bytes, Formula], bytes] | None = None
) -> Attempt:
    """Try to refute a formula. If its proof is to be kept, `pack` checks and compresses it.

    CaDiCaL runs in this process, so call it in one that can be killed.
    """
    is_in_a_child = current().engine not in ("auto", "cadical")
    clock = perf_counter if is_in_a_child else process_time
    start, lrat, kept = clock(), None, None
    if is_in_a_child:
        with session(formula) as solver:
            satisfiable = solver.solve(conflicts=conflicts).satisfiable
    else:
        satisfiable, lrat = _with_lrat(formula, conflicts)
    solved = clock()
    if satisfiable is False and pack:
        try:
            kept = pack(_with_lrat(formula, None)[1] if lrat is None else lrat, formula)
        except Invalid as error:
            raise Fault(f"a solver's proof failed its re-check: {error}") from None
    elif satisfiable is False:
        # There is no LRAT from another engine, nor if the formula has the empty clause.
        is_checked = lrat and refutes(lrat, formula.literals(), current().deadline)
        if not is_checked:
            checked_proof(formula)
    return Attempt(satisfiable, solved - start, clock() - solved, kept)


def _with_lrat(formula: Formula, conflicts: int | None) -> tuple[bool | None, bytes]:
    from tristable_encodings.engines.cadical_engine import FOR_CUBES, attempt

    current().engines_used.add("cadical")
    try:
        return attempt(
            array("i", formula.literals().tobytes()),
            conflicts,
            FOR_CUBES | {"seed": current().seed % 2**30},
        )
    except OSError as error:
        raise Undecided(f"there is no room for a proof: {error}") from None
