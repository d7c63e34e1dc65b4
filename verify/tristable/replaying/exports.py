"""Writing each proof beside its formula, for another checker."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from tristable_encodings.cnf.formula import Formula, dimacs_lines
from tristable_encodings.evidence.answers import require_refutation
from tristable_model.formats.files import Source, write_atomically


@dataclass
class Export:
    """Writes the proofs of one witness. Each is written first, so that a failing one is too."""

    folder: Path
    witness: Source
    written: list[str]
    taken: set[str]
    """The names that this run has used, for any witness."""

    def write_and_check(self, formula: Formula, drat: str) -> None:
        self._write(formula, drat, "", "drat")
        require_refutation(formula, drat)

    def write_lrat(self, formula: Formula, proof: bytes, cube: str) -> None:
        self._write(formula, proof, f"-{cube}", "lrat")

    def _write(self, formula: Formula, proof: str | bytes, part: str, form: str) -> None:
        stem = ("witness" if self.witness == "-" else Path(self.witness).stem) + part
        names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        name = next(each for each in names if each.casefold() not in self.taken)
        self.taken.add(name.casefold())
        for suffix, content in ("cnf", "\n".join(dimacs_lines(formula)) + "\n"), (form, proof):
            write_atomically(file := self.folder / f"{name}.{suffix}", content)
            self.written.append(str(file))
