"""3DM matchings with and without given edges."""

from tristable_encodings.formulas.plain.matchings import MatchingEncoding
from tristable_model.matching import ThreeDM
from tristable_model.questions import Goal


class RestrictedMatchingEncoding(MatchingEncoding):
    def __init__(self, problem: ThreeDM, goal: Goal) -> None:
        super().__init__(problem, goal)
        chosen = dict(zip(self._edges, self._chosen.tolist(), strict=True))
        self.formula.add_clauses([chosen[edge] for edge in goal.force])
        self.formula.add_clauses([-chosen[edge] for edge in goal.forbid])
