"""What passes between a campaign and its child processes: a job, its tasks, and their results."""

import hashlib
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from tristable_encodings.evidence.cubes import Cube
from tristable_encodings.frozen.conjectures import VERSION
from tristable_model.formats.files import make_folder, write_atomically
from tristable_properties.language.sources import Effort
from tristable_properties.running.outcome import Findings
from tristable_properties.witnesses.folder import file_stem
from tristable_properties.witnesses.witness import Origin, Witness, load_witness, save_witness

EFFORT: Effort = "normal"
"""How far the exhaustive sources of a claim go."""

EXHAUSTIVE = 0
"""The number of the batch that holds those sources. All later batches draw samples."""

CONFLICTS = 200_000
"""A cube that takes more is split. Fewer waste less on a hard cube, but make more; not tuned."""


@dataclass(frozen=True)
class Job:
    """All that a worker needs to know, since it may not see the user's file."""

    claim: str
    seed: int
    engine: str
    file: str | None = None
    origin: Origin | None = None
    code: bytes | None = None
    conflicts: int = CONFLICTS
    keep_proofs: bool = False


@dataclass(frozen=True)
class Part:
    """One cube of the profiles of size n. The empty cube is all of them."""

    n: int
    cube: Cube = ()

    def __str__(self) -> str:
        return f"the cube {list(self.cube)} at n = {self.n}"


@dataclass(frozen=True)
class Probe:
    """One random path down the tree of cubes of size n."""

    n: int
    number: int

    def __str__(self) -> str:
        return f"probe {self.number} at n = {self.n}"


Task: TypeAlias = int | Part | Probe
"""A number stands for that batch of samples."""


@dataclass(frozen=True)
class PackedWitness:
    """A witness as the content of its files, since its case may not pickle."""

    sha256: str
    files: dict[str, bytes] = field(default_factory=dict)
    """By name, the proofs and then the witness. One that is read from a log has none."""

    @classmethod
    def pack(cls, witness: Witness) -> "PackedWitness":
        with tempfile.TemporaryDirectory(prefix="tristable-") as folder:
            path = Path(folder, f"{file_stem(witness.claim)}.json")
            save_witness(witness, path)
            proofs = set(Path(folder).iterdir()) - {path}
            files = {file.name: file.read_bytes() for file in [*proofs, path]}
        return cls(hashlib.sha256(files[path.name]).hexdigest(), files)

    def save(self, path: Path) -> None:
        for name, content in self.files.items():
            file = path.name if name.endswith(".json") else name
            write_atomically(make_folder(path.parent) / file, content)

    def unpack(self) -> Witness:
        with tempfile.TemporaryDirectory(prefix="tristable-") as folder:
            self.save(Path(folder, "witness.json"))
            return load_witness(Path(folder, "witness.json"))


@dataclass(frozen=True, kw_only=True)
class Result:
    findings: Findings = field(default_factory=Findings)
    witness: PackedWitness | None = None
    is_worth_retrying: bool = False
    """Whether it was left undecided, and the process of a solver failed."""

    @property
    def ends_the_campaign(self) -> bool:
        return bool(self.witness or self.findings.error or self.findings.skip)

    @property
    def has_passed(self) -> bool:
        return self.findings.undecided is None and not self.ends_the_campaign


@dataclass(frozen=True)
class Batch(Result):
    """The cases that a task tried.

    A conjecture has no cases, so its witness or error comes in an empty batch, as logs store it.
    """

    number: int = 0
    cases: tuple[int, ...] = ()
    """A digest of each case that met the hypothesis, up to the first that settled the claim."""
    discarded: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class CubeBatch(Result):
    """A cube was refuted, or else split into `parts` that hold all of its counterexamples."""

    part: Part
    formula: str
    encoding: str = VERSION
    parts: tuple[Cube, ...]
    solving: float
    checking: float
    is_empty: bool = False
    """Whether no profile of this size meets the hypothesis. Only the empty cube says so."""
    proof: bytes | None = None
    """With `--keep-proofs`, the content of its file. A result that is read from a log has none."""


@dataclass(frozen=True, kw_only=True)
class CostEstimate(Result):
    """What a size would cost if all its cubes were like those of one probe (Knuth's estimate)."""

    probe: Probe
    cubes: int
    seconds: float
