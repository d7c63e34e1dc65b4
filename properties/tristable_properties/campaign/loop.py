"""A campaign from start to end: read the logs, run what they lack, and judge."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from tristable_encodings.settings import current, using
from tristable_model.deadline import heeding_interruptions
from tristable_model.errors import InputError, Undecided
from tristable_model.formats.files import make_folder
from tristable_properties.campaign.agenda import Agenda, CubeTree, Estimate, Estimator, Tally
from tristable_properties.campaign.job import EFFORT, Job
from tristable_properties.campaign.log import Log
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.running.catalogue import Entry
from tristable_properties.running.ledger import mark_gaps, usable_cores
from tristable_properties.running.outcome import Outcome, judge
from tristable_properties.witnesses.folder import add_place, lock, witness_path
from tristable_properties.witnesses.witness import load_witness

Say: TypeAlias = Callable[[str], None]

_ESTIMATE_SECONDS = 60
"""How long a person will wait who has given no timeout."""


def lock_folder(folder: Path) -> AbstractContextManager[None]:
    cause = "another campaign is running in this folder; wait, or choose another --out"
    return lock(make_folder(folder) / ".lock", InputError(cause, file=str(folder)))


@dataclass(frozen=True)
class Campaign:
    """The options of a campaign. The engine, seed and deadline are those in force."""

    folder: Path
    conflicts: int
    keep_proofs: bool
    scheduler: str | None
    jobs: int | None

    def run(self, entries: Sequence[Entry], cases: int | None, say: Say) -> list[Outcome]:
        """Try each claim on so many distinct cases, and decide each conjecture cube by cube."""
        agendas = [self._agenda(entry, cases or 1) for entry in entries]
        try:
            with heeding_interruptions(), current().deadline.enforced():
                for agenda in agendas:
                    agenda.resume()
                self._complete([each for each in agendas if not each.is_complete], say)
        except Undecided as reason:
            for agenda in agendas:
                agenda.cut_short(f"{reason}; run the same command again to continue")
        return mark_gaps([self._conclude(agenda) for agenda in agendas])

    def estimate(self, entry: Entry, say: Say) -> Estimate | Outcome:
        """Probe the cubes until the deadline. The result is an outcome if that decides anything."""
        assert isinstance(entry.claim, Conjecture)
        estimator = Estimator(entry.claim, self._job(entry))
        patience = _ESTIMATE_SECONDS if current().deadline.remaining is None else None
        try:
            with using(timeout=patience) as settings, settings.deadline.enforced():
                self._complete([estimator], say)
        except Undecided as reason:
            estimator.cut_short(str(reason))
        if estimator.decisive:
            return self._conclude(estimator)
        if estimate := estimator.estimate():
            return estimate
        raise Undecided(f"{estimator.findings.undecided} before each size had had a probe")

    def _agenda(self, entry: Entry, cases: int) -> Agenda:
        log = Log(self.folder, self._job(entry))
        if isinstance(entry.claim, Conjecture):
            return CubeTree(entry.claim, log)
        return Tally(entry.claim, log, cases)

    def _job(self, entry: Entry) -> Job:
        origin = add_place(entry.origin, self.folder)
        return Job(
            entry.claim.id,
            current().seed,
            current().engine,
            str(entry.file) if entry.file else None,
            origin and replace(origin, path=None),  # a worker may be on another system
            entry.code,
            self.conflicts,
            self.keep_proofs,
        )

    def _complete(self, agendas: Sequence[Agenda], say: Say) -> None:
        if not agendas:
            return
        from tristable_properties.campaign import cluster  # Dask is slow to load

        with cluster.connect(self.scheduler, self.jobs or usable_cores()) as client:
            for agenda in agendas:
                cluster.complete(client, agenda, say)

    def _conclude(self, agenda: Agenda) -> Outcome:
        claim, findings = agenda.claim, agenda.findings
        if not (agenda.decisive and agenda.decisive.witness):
            return judge(claim, findings, EFFORT)
        packed = agenda.decisive.witness
        path = witness_path(self.folder, claim.id, agenda.job.origin)
        try:
            packed.save(path)  # the time may have run out between finding and saving
        except InputError as error:
            findings.warn(f"its witness is not saved: {error}")
            findings.witness = packed.unpack()
            return judge(claim, findings, EFFORT)
        findings.witness = load_witness(path)
        return replace(judge(claim, findings, EFFORT), witness_path=path.absolute())
