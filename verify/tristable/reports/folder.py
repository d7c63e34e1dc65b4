"""The files that `check --out` and `campaign` write. No path in them names the machine."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from modulefinder import ModuleFinder
from pathlib import Path

from tristable.reports.ci import as_junit, as_markdown
from tristable.reports.data import Run, run_to_json
from tristable.reports.page import as_page
from tristable_model.formats.files import make_folder, write_atomically
from tristable_model.formats.strict_json import dump_object
from tristable_properties.running.catalogue import Entry
from tristable_properties.running.outcome import Outcome

_FRAME = re.compile(r'(?<=File ")[^"\n]*(?=", line )')


def write_reports(run: Run) -> None:
    """Write the run into its folder, as a reader who stands there sees it."""
    folder = run.folder
    run = replace(
        run,
        outcomes=[_shorten_tracebacks(outcome) for outcome in run.outcomes],
        entries=[replace(each, file=_reach(each, folder)) for each in run.entries if each.code],
        folder=Path(),
        here=folder.absolute(),
    )
    write_atomically(folder / "report.json", dump_object(run_to_json(run)))
    write_atomically(folder / "junit.xml", as_junit(run))
    write_atomically(folder / "summary.md", as_markdown(run))
    write_atomically(folder / "index.html", as_page(run))


def _reach(entry: Entry, folder: Path) -> Path:
    """The way from the folder to a claim's file. One outside the project is copied into it."""
    assert entry.file and entry.origin and entry.code
    file, start, here = entry.file.resolve(), folder.resolve(), Path.cwd().resolve()
    in_project = file.is_relative_to(here) and start.is_relative_to(here)
    if file.suffix == ".py" and (in_project or start.is_relative_to(file.parent)):
        return Path(os.path.relpath(file, start))
    home = Path("claims", entry.origin.sha256[:8])
    helpers = {home / name: code for name, code in _modules_beside(file).items()}
    copy = home / f"{file.stem}.py" if helpers else home.with_suffix(".py")
    for path, code in {copy: entry.code, **helpers}.items():
        write_atomically(make_folder(folder / path.parent) / path.name, code)
    return copy


def _modules_beside(file: Path) -> dict[Path, bytes]:
    """The code of the modules that a file imports from its own folder, by their relative paths."""
    finder = ModuleFinder([str(file.parent)])
    with suppress(OSError, SyntaxError, ImportError, AttributeError):
        finder.run_script(str(file))
    found = {Path(name) for each in finder.modules.values() if (name := vars(each)["__file__"])}
    sources = [path for path in found - {file} if path.suffix == ".py"]
    return {path.relative_to(file.parent): path.read_bytes() for path in sources}


def _shorten_tracebacks(outcome: Outcome) -> Outcome:
    """Cut the paths in a traceback down to their file names."""
    return replace(outcome, message=_FRAME.sub(lambda path: Path(path[0]).name, outcome.message))
