"""The record of a replay. The `verify` of each kind of witness returns one, or raises `Invalid`."""

from dataclasses import dataclass, field


@dataclass
class Replay:
    """What a replay established, and what it could not. Look at `valid`: this is no boolean."""

    claim: str | None = None
    problem: str | None = None
    """Why the witness is invalid."""
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    question: str | None = None
    """What a witness of `solve` answers."""
    exported: list[str] = field(default_factory=list)
    rests_on: list[str] = field(default_factory=list)
    """Arguments that went into the formula of a proof, beyond those of the plain encoding."""
    differences: list[str] = field(default_factory=list)
    """What the witness shows besides its evidence, and the claim does not bear out."""

    @property
    def valid(self) -> bool:
        """Whether everything that could be checked is right."""
        return self.problem is None

    @property
    def complete(self) -> bool:
        return self.valid and not self.unchecked and not self.differences

    def __bool__(self) -> bool:
        raise TypeError("a replay is neither true nor false; look at its `valid` and `complete`")

    def include(self, part: "Replay") -> None:
        self.question = self.question or part.question
        self.checked += part.checked
        self.unchecked += part.unchecked
        self.differences += part.differences
        self.rests_on += [each for each in part.rests_on if each not in self.rests_on]
