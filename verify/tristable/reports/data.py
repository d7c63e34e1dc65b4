"""A run as its reader sees it, and as JSON: what `check --json` prints, and report.json holds."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tristable_model.formats.strict_json import FORMAT, Json
from tristable_model.words import printable
from tristable_properties.language.recorder import Measurement
from tristable_properties.running.catalogue import Entry, built_in
from tristable_properties.running.outcome import Outcome
from tristable_properties.witnesses.values import unknowns_to_json


@dataclass(frozen=True)
class Run:
    """The outcomes of one command. Their paths are absolute, and only here are made relative."""

    outcomes: Sequence[Outcome]
    effort: str
    seed: int
    engine: str = "auto"
    """The value of `--engine`, as opposed to the engines that ran."""
    entries: Sequence[Entry] = ()
    folder: Path = Path()
    """Where the evidence and the reports go, as the user gave it."""
    campaign: Sequence[str] | None = None
    """The options of the campaign, or None if the run was no campaign."""
    here: Path = field(default_factory=Path.cwd)
    """The folder in which the reader stands."""

    @property
    def is_whole_ledger(self) -> bool:
        ids = {each.claim.id for each in self.entries if each.file is None}
        return bool(ids) and ids == built_in().keys()

    @property
    def engines(self) -> str:
        names = {name for each in self.outcomes for name in each.findings.engines}
        return "+".join(sorted(names)) or "none"

    def spell(self, path: Path) -> str:
        """The path from the reader's folder, if that holds it."""
        return (path.relative_to(self.here) if path.is_relative_to(self.here) else path).as_posix()

    def witness(self, outcome: Outcome) -> str | None:
        """The path of a saved witness, which is absolute if the folder was given so."""
        if (path := outcome.witness_path) is None:
            return None
        return path.as_posix() if self.folder.is_absolute() else self.spell(path)

    def closest_files(self, outcome: Outcome) -> list[str]:
        """The saved cases that came closest to the bounds of a claim that holds."""
        paths = (each.path for each in outcome.smallest_slacks.values())
        return [self.spell(path) for path in dict.fromkeys(paths) if path]

    def replay_command(self, outcome: Outcome) -> str | None:
        witness = self.witness(outcome)
        return _command("replay", [witness, *self._file_of(outcome)], []) if witness else None

    def rerun_command(self, outcome: Outcome) -> str:
        name, options = "check", []
        if self.campaign is not None:
            name, options = "campaign", [*self.campaign, "--out", "again"]
        for option, default in {"effort": "normal", "seed": 0, "engine": "auto"}.items():
            if getattr(self, option) != default:
                options += [f"--{option}", str(getattr(self, option))]
        return _command(name, [*self._file_of(outcome), outcome.id], options)

    def _file_of(self, outcome: Outcome) -> list[str]:
        for entry in self.entries:
            if entry.claim.id == outcome.id and entry.origin:
                return [self.spell(entry.file) if entry.file else entry.origin.file]
        return []


def _command(name: str, operands: list[str], options: list[str]) -> str:
    dashed = any(each.startswith("-") for each in operands)
    words = [*options, "--", *operands] if dashed else [*operands, *options]
    return printable(shlex.join(["tristable", name, *words]))


def run_to_json(run: Run) -> Json:
    """It holds no times, so that the same run gives the same bytes."""
    return {
        "format": FORMAT,
        "kind": "report",
        "effort": run.effort,
        "seed": run.seed,
        "engine": run.engines,
        "as_expected": all(outcome.as_expected for outcome in run.outcomes),
        "claims": [outcome_to_json(run, outcome) for outcome in run.outcomes],
    }


def outcome_to_json(run: Run, outcome: Outcome) -> Json:
    def slacks(measurements: Iterable[Measurement]) -> list[Json]:
        return [
            {"label": each.label, "relation": each.relation}
            | {key: str(getattr(each, key)) for key in ("value", "bound", "slack")}
            | {"closest": each.path and run.spell(each.path)}
            for each in measurements
        ]

    return {
        "id": outcome.id,
        "statement": outcome.claim.statement,
        "source": outcome.claim.source,
        "verdict": outcome.verdict,
        "expected": outcome.expected,
        "as_expected": outcome.as_expected,
        "scope": outcome.scope,
        "cases": outcome.cases,
        "climbed": outcome.findings.climbed,
        "discarded": outcome.findings.discarded,
        "shares": dict(outcome.findings.shares),
        "warnings": list(outcome.warnings),
        "witness": run.witness(outcome),
        "message": outcome.message or None,
        "unknowns": unknowns_to_json(outcome.witness.unknowns) if outcome.witness else [],
        "smallest_slack": slacks(outcome.smallest_slacks.values()),
        "by_size": [
            {"name": each.name, "size": each.size, "cases": each.cases, "shares": dict(each.shares)}
            | {"smallest_slack": slacks(each.closest)}
            for each in outcome.by_size
        ],
        "rests_on": list(outcome.claim.rests_on),
        "refuted_steps": list(outcome.gaps),
    }
