"""The files that `check --out` writes."""

from pathlib import Path

from tristable.reports.data import Run, run_to_json
from tristable_model.formats.atomic import write_atomically
from tristable_model.formats.strict_json import dump_object


def write_reports(run: Run, folder: Path) -> None:
    write_atomically(folder / "report.json", dump_object(run_to_json(run, folder)))
