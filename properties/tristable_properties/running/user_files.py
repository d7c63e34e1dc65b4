"""Running a user's Python file, for its claims or for one function.

It can import the modules around it, even if those around another file have the same names.
"""

import ast
import configparser
import hashlib
import linecache
import shlex
import sys
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, suppress
from importlib.machinery import PathFinder
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from tristable_model.deadline import heeding_interruptions
from tristable_model.errors import InputError, Undecided, excerpt, located, unknown
from tristable_model.formats.files import read_bytes
from tristable_properties.running.exceptions import is_skip, user_traceback

_loaded: dict[tuple[Path, bytes], ModuleType] = {}
_homes: set[str] = set()
"""The folders of the files that have been run."""
_added: set[str] = set()
"""The entries of `sys.path` that come from here."""
_set_aside: dict[tuple[Path, str], dict[str, ModuleType]] = {}
"""By folder and top-level name, the modules that had to give way to those of another folder."""

_PYTEST_FILES = "pytest.toml", ".pytest.toml", "pytest.ini", ".pytest.ini"
_SHARED_FILES = "pyproject.toml", "tox.ini", "setup.cfg"


class FileSkipped(InputError):
    """The file skipped itself, as with `pytest.importorskip`."""


@heeding_interruptions()
def run_file(path: Path, code: bytes) -> ModuleType:
    """Run the code of a file as a new module. The file itself need not exist."""
    module = ModuleType(f"tristable_claims_{hashlib.sha256(code).hexdigest()[:12]}")
    module.__file__, module.__package__ = str(path), ".".join(_package_of(path))
    sys.modules[module.__name__] = module
    use_modules_beside(path)
    try:
        compiled = compile(code, str(path), "exec", dont_inherit=True)
        # Messages quote the lines that ran, whatever the file holds by then.
        lines = [f"{line}\n" for line in decode_source(code).split("\n")]
        linecache.cache[str(path)] = len(code), None, lines, str(path)
        exec(compiled, vars(module))
    except (KeyboardInterrupt, Undecided, MemoryError):
        raise
    except BaseException as error:
        if is_skip(error):
            raise FileSkipped(str(error), file=str(path)) from None
        raise InputError(f"its code failed:\n{user_traceback(error)}", file=str(path)) from None
    return module


def names_in(path: Path) -> Mapping[str, Any]:
    """What a file defines. It is run only once, unless its content changes."""
    code = read_bytes(path)
    if (key := (path.resolve(), code)) not in _loaded:
        with chdir(Path.cwd()):  # the other paths of the command must keep their meaning
            _loaded[key] = run_file(path, code)
    use_modules_beside(path)
    return vars(_loaded[key])


def split_reference(reference: str) -> tuple[Path, str]:
    """The two parts of `FILE.py:NAME`."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py") or not name:
        raise InputError(f"name a function as FILE.py:NAME, not as {excerpt(reference)}")
    return Path(file), name


def function_named(reference: str) -> Callable[..., Any]:
    """The function that `FILE.py:NAME` stands for."""
    path, name = split_reference(reference)
    names = names_in(path)
    with located(file=str(path)):
        if name not in names:
            raise unknown("function", name, (key for key in names if callable(names[key])))
        if not callable(function := names[name]):
            raise InputError(f"{name} is no function, but {excerpt(function)}")
    return function  # type: ignore[no-any-return]


def _package_of(file: Path) -> list[str]:
    """The dotted name of the package that holds a file, as a list; empty outside a package."""
    parts: list[str] = []
    for folder in file.resolve().parents:
        if not (folder.name.isidentifier() and (folder / "__init__.py").is_file()):
            break
        parts.insert(0, folder.name)
    return parts


def use_modules_beside(file: Path) -> None:
    """Make imports find this file's modules, until this is called for another file.

    They are sought in its folder, above its package, on pytest's `pythonpath`, and in the current
    folder. Installed modules come first, so that a `random.py` there breaks nothing.
    """
    file = file.resolve()
    above_package = file.parents[len(_package_of(file))]
    folders = list(dict.fromkeys([file.parent, above_package, *_pythonpath(file), Path.cwd()]))
    others = (_homes | _added) - {str(file.parent)}
    _swap_modules(folders, others)
    place = next((i for i, each in enumerate(sys.path) if each in others), len(sys.path))
    new = [each for each in map(str, folders) if each not in sys.path[:place]]
    sys.path[place:] = new + [each for each in sys.path[place:] if each not in new]
    _added.update(new)
    _homes.add(str(file.parent))


def _swap_modules(folders: list[Path], others: set[str]) -> None:
    """Set aside each module from one of the other folders that `folders` have their own of."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if not isinstance(file, str) or not file.startswith(tuple(others)):
            continue
        home = next((each for each in map(Path, others) if _file_of(name, each) == file), None)
        wanted = next((each for each in folders if _file_of(name, each)), home)
        if home and wanted and wanted != home and sys.modules.get(name) is module:
            top = name.partition(".")[0]
            family = [each for each in sys.modules if each.partition(".")[0] == top]
            _set_aside[home, top] = {each: sys.modules.pop(each) for each in family}
            sys.modules.update(_set_aside.pop((wanted, top), {}))


def shadowed_imports(file: Path) -> Iterator[str]:
    """Name each module beside a file for which pytest has imported another of the same name."""
    for name in sorted(set(_imported_by(file)) - sys.stdlib_module_names):
        own, used = _file_of(name, file.parent), getattr(sys.modules.get(name), "__file__", None)
        first_on_path = PathFinder.find_spec(name) if own else None
        is_due = first_on_path is not None and first_on_path.origin == own
        if own and used and is_due and Path(own).read_bytes() != Path(used).read_bytes():
            yield f"{file.name} imports {name}, and gets {used} in place of {own}"


def _imported_by(file: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (each.name.partition(".")[0] for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _file_of(module: str, folder: Path) -> str | None:
    stem = folder.joinpath(*module.split("."))
    return next((str(f) for f in (stem / "__init__.py", Path(f"{stem}.py")) if f.is_file()), None)


def _pythonpath(file: Path) -> list[Path]:
    """The folders that the nearest pytest configuration adds to the path, if any does."""
    for folder in file.parents:
        if paths := _pytest_settings(folder).get("pythonpath"):
            listed = shlex.split(paths) if isinstance(paths, str) else paths
            return [(folder / each).resolve() for each in listed]
    return []


def _pytest_settings(folder: Path) -> Mapping[str, Any]:
    """The settings in the one file of a folder that pytest reads. It need not be installed."""
    for name in _PYTEST_FILES + _SHARED_FILES:
        # A file that cannot be read sets nothing here. pytest reports it.
        with suppress(OSError, ValueError, KeyError, configparser.Error):
            return _pytest_section(folder / name)
        if name in _PYTEST_FILES and (folder / name).is_file():
            break  # these count even when they are empty
    return {}


def _pytest_section(file: Path) -> Mapping[str, Any]:
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".toml":
        document = tomllib.loads(text)
        section = document.get("tool", document)["pytest"]
        return dict(section.get("ini_options", section))
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(text)
    return parser["tool:pytest" if file.suffix == ".cfg" else "pytest"]
