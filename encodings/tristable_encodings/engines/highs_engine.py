"""HiGHS, for integer programs. It works in floating point, so its proofs must be checked."""

import highspy
import numpy as np

from tristable_encodings.cnf.linear import Program
from tristable_encodings.engines.child import WorkerFailed
from tristable_model.arrays import Floats, Ints

_Status = highspy.HighsModelStatus
_TOLERANCE = 1e-5  # from a whole number; ten times what HiGHS allows itself
_SCALE = 2**30  # of the largest multiplier; the variables' bounds absorb the rounding
_DEEPEST = 400  # branches above a leaf, well within Python's limit on recursion


class _GaveUp(Exception):
    pass


def _load(
    program: Program, costs: Ints, *, is_whole: bool, **options: float | str
) -> highspy.Highs:
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program.upper), len(program.limits)
    model.col_cost_, model.col_upper_ = costs.astype(float), program.upper.astype(float)
    model.col_lower_ = np.zeros(len(costs))
    model.row_lower_, model.row_upper_ = program.limits.T.astype(float)
    matrix = model.a_matrix_
    matrix.format_, matrix.start_ = highspy.MatrixFormat.kRowwise, program.starts.tolist()
    matrix.index_, matrix.value_ = program.terms[:, 1].tolist(), program.terms[:, 2].tolist()
    if is_whole:
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(costs)
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    return solver


def minimise(
    program: Program, costs: Ints, seed: int, seconds: float
) -> tuple[list[int] | None, float]:
    """The best solution found, and a cost that none is below: infinite if there is none."""
    options = {"mip_rel_gap": 0.0, "random_seed": seed, "time_limit": seconds}
    solver = _load(program, costs, is_whole=True, **options)
    solver.run()
    status, info = solver.getModelStatus(), solver.getInfo()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return None, np.inf
    if status not in (_Status.kOptimal, _Status.kTimeLimit):
        raise WorkerFailed(f"HiGHS ended with: {solver.modelStatusToString(status)}")
    has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = list(map(round, solver.getSolution().col_value)) if has_solution else None
    return values, info.mip_dual_bound


def refute(program: Program, costs: Ints, parts: list[Ints], relaxations: int) -> str | None:
    """A tree for `evidence/farkas.py`, or None if so many relaxations do not give one.

    The `costs` steer the relaxations. The `parts` are sets of variables that few rows connect.
    """
    try:
        lines = _Prover(program, costs, relaxations).prove(parts)
    except _GaveUp:
        return None
    return "".join(f"{line}\n" for line in lines) if lines else None


class _Prover:
    """Branch and bound. Each method gives the lines of a subtree, or None at a whole solution."""

    def __init__(self, program: Program, costs: Ints, relaxations: int) -> None:
        self._solver = _load(program, costs, is_whole=False, presolve="off")  # it hides the rays
        self._program, self._left = program, relaxations

    def prove(self, parts: list[Ints]) -> list[str] | None:
        """First raises each part's sum as far as branching within it shows, which spares the
        tree from multiplying the cases of one part with those of the others.
        """
        lines = []
        for part in sorted(parts, key=len)[:-1]:
            while (values := self._relax()) is not None:
                at_most = int(values[part].sum() + _TOLERANCE)
                if (below := self._refute_side(part, 0, at_most, part, 0)) is None:
                    break
                lines += [_branch(part, at_most), *below]
                self._add_row(part, at_most + 1, np.inf)
        rest = self._refute(np.arange(len(self._program.upper)), 0)
        return rest and lines + rest

    def _refute(self, among: Ints, depth: int) -> list[str] | None:
        if (values := self._relax()) is None:
            return [self._leaf()]
        gaps = np.abs(values - values.round())[among]
        if gaps.max() < _TOLERANCE:
            return None
        chosen = among[[gaps.argmax()]]
        at_most = int(values[chosen].sum())
        above = self._refute_side(chosen, at_most + 1, np.inf, among, depth + 1)
        below = above and self._refute_side(chosen, 0, at_most, among, depth + 1)
        return above and below and [_branch(chosen, at_most), *below, *above]

    def _refute_side(
        self, summed: Ints, least: int, most: float, among: Ints, depth: int
    ) -> list[str] | None:
        if depth > _DEEPEST:
            raise _GaveUp
        self._add_row(summed, least, most)
        lines = self._refute(among, depth)
        self._solver.deleteRows(1, np.array([self._solver.getNumRow() - 1], dtype=np.int32))
        return lines

    def _add_row(self, summed: Ints, least: int, most: float) -> None:
        self._solver.addRow(least, most, len(summed), summed.astype(np.int32), np.ones(len(summed)))

    def _relax(self) -> Floats | None:
        """A solution in fractions, if there is one."""
        self._left -= 1
        self._solver.run()
        status = self._solver.getModelStatus()
        if self._left < 0 or status not in (_Status.kOptimal, _Status.kInfeasible):
            raise _GaveUp
        return (
            np.array(self._solver.getSolution().col_value) if status == _Status.kOptimal else None
        )

    def _leaf(self) -> str:
        _, has_ray, ray = self._solver.getDualRay()  # type: ignore[attr-defined]
        if not has_ray:
            return f"l {self._empty_row()}"
        multipliers = np.round(ray * (_SCALE / np.abs(ray).max())).astype(np.int64)
        return " ".join(["l", *(f"{row} {multipliers[row]}" for row in multipliers.nonzero()[0])])

    def _empty_row(self) -> str:
        """HiGHS gives no ray for a row that has no terms and forbids 0."""
        least, most = self._program.limits.T
        rows = np.flatnonzero((np.diff(self._program.starts) == 0) & ((least > 0) | (most < 0)))
        if not len(rows):
            raise _GaveUp
        return f"{rows[0]} {1 if least[rows[0]] > 0 else -1}"


def _branch(summed: Ints, at_most: int) -> str:
    return " ".join(map(str, ["b", at_most, *summed]))
