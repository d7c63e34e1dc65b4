"""`check`, for scripts and notebooks, and for the command of that name."""

import os
import pickle
import warnings
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, chdir, nullcontext, suppress
from copy import deepcopy
from html import escape
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn, TypeAlias

from tristable.reports.data import Run, outcome_to_json
from tristable.reports.words import account
from tristable_encodings.engines.interface import EngineName
from tristable_encodings.settings import current, using
from tristable_model.errors import InputError, excerpt, require_choice
from tristable_model.formats.files import make_folder
from tristable_properties.language.claim import Claim
from tristable_properties.language.sources import EFFORTS, Effort
from tristable_properties.running.catalogue import Entry, entries_of, qualify_ids, select
from tristable_properties.running.ledger import run_all
from tristable_properties.running.marks import flatten
from tristable_properties.running.outcome import Outcome

Named: TypeAlias = Claim | str | os.PathLike[str]
Progress: TypeAlias = Callable[[int], AbstractContextManager[Callable[[str], None]]]
"""Gets the number of claims. What it yields is called with the id of each that is done."""


class ClaimWarning(UserWarning):
    """A claim has a slip that may make its verdict say nothing."""


class Result(SimpleNamespace):
    """What `check` found about one claim: the keys of its JSON, and three Python objects.

    `case` and `unknowns` are those of the witness. `closest` is the instance that came closest to
    breaking a bound that held.
    """

    def __init__(self, run: Run, outcome: Outcome) -> None:
        super().__init__(**outcome_to_json(run, outcome))
        self.case = outcome.witness.case if outcome.witness else None
        self.unknowns = dict(outcome.witness.unknowns) if outcome.witness else {}
        self.closest = outcome.closest_case
        self._account = "\n".join(account(run, outcome))

    def __repr__(self) -> str:
        return self._account

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self._account)}</pre>"

    def __bool__(self) -> NoReturn:
        raise TypeError("a result is neither true nor false; look at its verdict or as_expected")

    def __copy__(self) -> "Result":
        return _restored(vars(self), None)

    def __deepcopy__(self, memo: dict[int, object]) -> "Result":
        return _restored(deepcopy(vars(self), memo), None)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the case apart. If it cannot make the trip, its `repr` arrives in its place.

        Its class may exist only in this process, and a pool hangs on what it cannot unpickle.
        """
        pickled = None
        with suppress(Exception):
            pickled = pickle.dumps(self.case)
        return _restored, (vars(self) | {"case": repr(self.case)}, pickled)


def _restored(fields: dict[str, Any], pickled_case: bytes | None) -> Result:
    result = Result.__new__(Result)
    vars(result).update(fields)
    if pickled_case is not None:
        with suppress(Exception):
            result.case = pickle.loads(pickled_case)
    return result


def check(
    *claims: Named | Iterable[Named],
    effort: Effort = "normal",
    engine: EngineName | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    out: str | os.PathLike[str] | None = None,
) -> list[Result]:
    """Run claims, given as objects, ids or paths, or with no argument all the built-in ones.

    Witnesses and reports are written only if `out` names a folder for them.

    >>> [result] = check("theorem-3.3-construction")
    >>> result.verdict, result.case.instance.n
    ('refuted', 4)
    """
    require_choice("the effort", effort, EFFORTS)
    given = list(flatten(claims))
    for each in given:
        if not isinstance(each, Claim | str | os.PathLike):
            raise InputError(f"check takes claims, ids and paths of files, not {excerpt(each)}")
    folder = None if out is None else make_folder(Path(out))
    with using(engine, seed, timeout):
        run = run_claims(lambda: _entries_for(given) if claims else select([]), effort, folder)
    if folder:
        from tristable.reports.folder import write_reports  # Jinja is slow to load

        try:
            write_reports(run)
        except InputError as error:  # the results are still returned
            warnings.warn(str(error), stacklevel=2)
    for outcome in run.outcomes:
        warn_of_slips(outcome)
    return [Result(run, outcome) for outcome in run.outcomes]


def run_claims(
    find: Callable[[], list[Entry]],
    effort: Effort,
    folder: Path | None,
    jobs: int | None = None,
    progress: Progress = lambda total: nullcontext(lambda name: None),
) -> Run:
    """Find claims, run them with the settings in force, and save their evidence in `folder`."""
    here, settings = Path.cwd(), current()
    with chdir(here):  # a user's code may leave it, and its claims may count on that
        entries = find()
        with progress(len(entries)) as step:
            outcomes = run_all(entries, effort, folder and here / folder, jobs, step)
    return Run(outcomes, effort, settings.seed, settings.engine, entries, folder or Path())


def _entries_for(given: list[Named]) -> list[Entry]:
    """The claims that the arguments of `check` name."""
    order = [each.id if isinstance(each, Claim) else os.fspath(each) for each in given]

    def place(entry: Entry) -> int:
        names = entry.claim.id, entry.claim.id.partition("[")[0], str(entry.file)
        return next((order.index(name) for name in names if name in order), len(order))

    objects = list(dict.fromkeys(each for each in given if isinstance(each, Claim)))
    names = [os.fspath(each) for each in given if not isinstance(each, Claim)]
    entries = qualify_ids([*entries_of(objects), *(select(names) if names else ())])
    return sorted(entries, key=place) if names and objects else entries


def warn_of_slips(outcome: Outcome) -> None:
    for slip in outcome.warnings:
        warnings.warn(f"{outcome.id}: {slip}", ClaimWarning, stacklevel=3)
