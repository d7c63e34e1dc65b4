"""Running many claims: side by side where possible, with their witnesses and their dependencies."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx

from tristable_encodings.engines.workers import Worker, borrow_worker
from tristable_encodings.settings import current, using
from tristable_model.errors import InputError, Undecided
from tristable_model.formats.files import make_folder, write_atomically
from tristable_model.formats.writers import dumps
from tristable_properties.language.claim import DECLARED, Claim
from tristable_properties.language.conjecture import Conjecture
from tristable_properties.language.sources import Effort
from tristable_properties.running.catalogue import Entry, built_in, is_built_in
from tristable_properties.running.outcome import Findings, Outcome, judge
from tristable_properties.running.runner import Plan, run_claim
from tristable_properties.running.user_files import use_modules_beside
from tristable_properties.witnesses.folder import earlier_witness, file_stem, save_in

# These are round figures, not tuned.
_GRACE_SECONDS = 0.6  # for a worker to report what it had when the time ran out
_QUICK_SHARE = 0.1  # of the time, for a first try of all conjectures
_SHORTEST_TRY = 0.25  # seconds; less would only be wasted
_MOST_JOBS = 8


def run_all(
    entries: Sequence[Entry],
    effort: Effort = "normal",
    folder: Path | None = None,
    jobs: int | None = None,
    on_done: Callable[[str], None] = lambda _: None,
) -> list[Outcome]:
    """Check claims, in any order but with the same results. Witnesses go into `folder`."""
    plans: dict[str, Plan] = {}
    for entry in entries:
        earlier = earlier_witness(folder, entry.claim.id, entry.origin)
        plans[entry.claim.id] = Plan(effort, earlier=earlier, origin=entry.origin)
    outcomes: dict[str, Outcome] = {}

    def finish(outcome: Outcome) -> None:
        outcomes[outcome.id] = save_evidence(outcome, folder) if folder else outcome
        on_done(outcome.id)

    # A user's claim stays in this process, where its prints and breakpoints work.
    shareable = [e.claim.id for e in entries if e.claim.body and is_built_in(e.claim)]
    jobs = min(jobs or usable_cores(), len(shareable))
    if jobs > 1 and len(shareable) > 2:
        _run_in_workers({name: plans[name] for name in shareable}, jobs, finish)
    _run_in_turn([entry for entry in entries if entry.claim.id not in outcomes], plans, finish)
    return mark_gaps([outcomes[entry.claim.id] for entry in entries])


def _run_in_turn(
    entries: list[Entry], plans: dict[str, Plan], finish: Callable[[Outcome], None]
) -> None:
    """Run claims in this process, so that no slow conjecture takes the others' time.

    Under a deadline, the conjectures first share a tenth of the time. Those that need more start
    again after the other claims, each with an equal share of what is left.
    """

    def run(entry: Entry, seconds: float | None = None) -> Outcome:
        if entry.file:
            use_modules_beside(entry.file)
        with using(timeout=seconds):
            return run_claim(entry.claim, plans[entry.claim.id])

    deadline, slow = current().deadline, []
    if deadline.remaining is not None and len(entries) > 1:
        slow = [each for each in entries if isinstance(each.claim, Conjecture)]
        entries = [each for each in entries if each not in slow]
        quick = _QUICK_SHARE * deadline.remaining / max(len(slow), 1)
        for entry in slow.copy():
            if quick < _SHORTEST_TRY:
                break
            with using(timeout=quick) as settings:
                outcome = run(entry)
            if not settings.deadline.passed:
                finish(outcome)
                slow.remove(entry)
    for entry in entries:
        finish(run(entry))
    for place, entry in enumerate(slow):
        finish(run(entry, (deadline.remaining or 0) / (len(slow) - place)))


def save_evidence(outcome: Outcome, folder: Path) -> Outcome:
    """Save the witness, or the closest cases of a claim that holds. A failure becomes a warning."""
    try:
        if outcome.witness:
            return replace(outcome, witness_path=save_in(folder, outcome.witness))
        return _save_closest(outcome, folder) if outcome.holds else outcome
    except InputError as error:
        lost = f"its {'witness' if outcome.witness else 'closest case'} is not saved: {error}"
        return replace(outcome, warnings=(*outcome.warnings, lost))


def _save_closest(outcome: Outcome, folder: Path) -> Outcome:
    """Write one file for each bound. Its name has a digest, so no other run overwrites it."""
    closest, smallest = dict(outcome.findings.closest), outcome.smallest_slacks
    for key, measured in closest.items():
        if measured is smallest[measured.label] and measured.case is not None:
            text = dumps(measured.case)
            digest = hashlib.sha256(text.encode()).hexdigest()[:8]
            path = make_folder(folder / "closest") / f"{file_stem(outcome.id)}-{digest}.txt"
            write_atomically(path, text)
            closest[key] = replace(measured, path=path)
    return replace(outcome, findings=replace(outcome.findings, closest=closest))


def usable_cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_JOBS)


def run_built_in(name: str, plan: Plan, engine: str, seed: int, timeout: float | None) -> Findings:
    """Run one built-in claim in a worker process. The claim itself would not pickle."""
    with using(engine, seed, timeout):
        return run_claim(built_in()[name], plan).findings


def _run_in_workers(plans: dict[str, Plan], jobs: int, finish: Callable[[Outcome], None]) -> None:
    """Run built-in claims in workers. The caller runs any that are left, as when a worker dies."""
    settings, waiting = current(), list(plans)
    running: dict[Future[Any], tuple[Worker, str]] = {}
    with ExitStack() as stack, suppress(Undecided):
        idle = [stack.enter_context(borrow_worker()) for _ in range(jobs)]
        while waiting or running:
            left = settings.deadline.remaining
            while idle and waiting and not settings.deadline.passed:
                worker, name = idle.pop(), waiting.pop()  # the ledger's last claims take longest
                arguments = name, plans[name], settings.engine, settings.seed, left
                running[worker.call(__name__, "run_built_in", *arguments)] = worker, name
            patience = None if left is None else left + _GRACE_SECONDS
            done, _ = wait(running, patience, FIRST_COMPLETED)
            if not done:
                return
            for future in done:
                worker, name = running.pop(future)
                finish(judge(built_in()[name], future.result(), plans[name].effort))
                idle.append(worker)


def mark_gaps(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Tell each result which steps below it this run refuted, and warn of users' doubtful ones."""
    claims = built_in() | {outcome.id: outcome.claim for outcome in outcomes}
    steps: dict[str, Iterable[str]] = {name: claims[name].rests_on for name in claims}
    graph = nx.DiGraph(steps)
    refuted = {outcome.id for outcome in outcomes if outcome.verdict == "refuted"}
    marked = []
    for outcome in outcomes:
        *below, _ = nx.dfs_postorder_nodes(graph, outcome.id)
        gaps = tuple(step for step in below if step in refuted)
        warnings = outcome.warnings
        if outcome.claim.rests_on and not is_built_in(outcome.claim):
            warnings += tuple(_doubtful_steps(outcome.claim, outcomes))
        marked.append(replace(outcome, gaps=gaps, warnings=warnings))
    return marked


def _doubtful_steps(claim: Claim, outcomes: Sequence[Outcome]) -> Iterator[str]:
    """Warn of each step below a user's claim that is unknown, circular or refuted."""
    file = claim.id.rpartition("::")[0]
    steps, refuted = _known_steps(claim, outcomes, file)
    below = list(dict.fromkeys(claim.rests_on))
    for step in below:
        below += [each for each in steps.get(step, ()) if each not in below]
        if step not in steps:
            yield f"it rests on {step}, which is no claim of this run, of its file or of the ledger"
        elif step in (claim.id, _bare_id(claim.id, file)):
            yield "it rests on itself, directly or through other steps"
        elif step in refuted:
            yield f"it rests on {step}, which is refuted"


def _known_steps(
    claim: Claim, outcomes: Sequence[Outcome], file: str
) -> tuple[dict[str, tuple[str, ...]], set[str]]:
    """What each claim that this one could name rests on, and which of them are refuted."""
    declared = built_in() | {each.id: each for each in claim.module.get(DECLARED, ())}
    steps = {name: each.rests_on for name, each in declared.items()}
    refuted = {name for name, each in declared.items() if each.expected == "refuted"}
    refuted -= {outcome.id for outcome in outcomes if outcome.holds}
    for outcome in outcomes:
        for name in {outcome.id, _bare_id(outcome.id, file)}:
            steps[name] = outcome.claim.rests_on
            if outcome.verdict == "refuted":
                refuted.add(name)
    return steps, refuted


def _bare_id(id: str, file: str) -> str:
    """An id as this file writes it: without FILE:: before it, or [parameters] after it."""
    return id.removeprefix(f"{file}::").partition("[")[0]
