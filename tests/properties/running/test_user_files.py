"""A user's file finds the modules around it, and gives its functions by name."""

import subprocess
import sys
from pathlib import Path

import pytest

from tristable import InputError
from tristable_properties.running.user_files import function_named, names_in


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def test_a_file_runs_once_until_it_changes():
    write({"mine.py": "def f(): return 1\ndef g(): return 2"})
    f = function_named("mine.py:f")
    assert f() == 1 and f.__globals__ is function_named(f"{Path.cwd()}/mine.py:g").__globals__
    write({"mine.py": "def f(): return 3"})
    assert function_named("mine.py:f")() == 3


@pytest.mark.parametrize(
    "reference, message",
    [
        ("mine.py", "as FILE.py:NAME"),
        ("mine.py:", "as FILE.py:NAME"),
        ("mine:ratio", "as FILE.py:NAME"),
        ("absent.py:ratio", "absent.py"),
        ("mine.py:ration", "did you mean 'ratio'"),
        ("mine.py:LIMIT", "no function, but 5"),
        ("broken.py:ratio", r"(?s)line 2.*ZeroDivisionError"),
        ("exits.py:ratio", "SystemExit"),
    ],
)
def test_a_bad_reference_is_refused_with_its_cause(reference, message):
    write({"mine.py": "LIMIT = 5\nratio = len", "broken.py": "\n1 / 0", "exits.py": "exit(0)"})
    with pytest.raises(InputError, match=message):
        function_named(reference)


def test_a_file_that_changes_the_folder_leaves_the_command_where_it_was():
    write({"sub/mine.py": "import os\nos.chdir('sub')"})
    here = Path.cwd()
    assert "os" in names_in(Path("sub/mine.py")) and Path.cwd() == here


@pytest.mark.parametrize("module", ["bounds_1", "space_1.bounds", "bundle_1.bounds"])
@pytest.mark.parametrize("first_is_on_the_path", [False, True])
def test_each_file_gets_its_own_module_of_a_shared_name(module, first_is_on_the_path, monkeypatch):
    module = module.replace("1", str(first_is_on_the_path))
    monkeypatch.setattr(sys, "path", sys.path.copy())
    if first_is_on_the_path:
        sys.path.insert(0, str(Path("a").resolve()))
    for folder in "ab":
        late = f"def late():\n    from {module} import NAME\n    return NAME"
        write({f"{folder}/{module.replace('.', '/')}.py": f"NAME = {folder!r}"})
        write({f"{folder}/mine.py": late})
        write({f"{folder}/bundle_{first_is_on_the_path}/__init__.py": ""})
    function_named("a/mine.py:late"), function_named("b/mine.py:late")
    assert [function_named(f"{folder}/mine.py:late")() for folder in "abab"] == list("abab")


@pytest.mark.parametrize(
    "name, text",
    [
        ("pytest.ini", "[pytest]\npythonpath = other src"),
        ("tox.ini", "[pytest]\npythonpath = src"),
        ("setup.cfg", "[tool:pytest]\npythonpath =\n  src"),
        ("pyproject.toml", "[tool.pytest.ini_options]\npythonpath = 'src'"),
        ("pyproject.toml", "[tool.pytest]\npythonpath = ['src']"),
        ("pytest.toml", "[pytest]\npythonpath = ['src']"),
        (".pytest.toml", "[pytest]\npythonpath = ['src']"),
        (".pytest.ini", "[pytest]\npythonpath = src"),
    ],
)
def test_pytests_pythonpath_applies(name, text):
    write({f"project/{name}": text, "project/src/my_source.py": f"TEXT = {text!r}"})
    write({"project/tests/mine.py": "from my_source import TEXT", "project/tests/tox.ini": "]["})
    assert names_in(Path("project/tests/mine.py"))["TEXT"] == text


@pytest.mark.parametrize(
    "name, text, folder",
    [
        ("pyproject.toml", "[tool.pytest.ini_options]\npythonpath = ['src']", "src"),
        (".pytest.ini", "[pytest]\npythonpath = src", "src"),
        ("pyproject.toml", "[project]\nname = 'mine'", "old"),
        ("pyproject.toml", "[tool.pytest.ini_options]\naddopts = '-q'", None),
        ("pytest.ini", "", None),
    ],
)
def test_only_the_file_that_pytest_prefers_counts(name, text, folder, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    write({name: text, "setup.cfg": "[tool:pytest]\npythonpath = old", "tests/mine.py": ""})
    names_in(Path("tests/mine.py"))
    added = [each for each in ("src", "old") if str(Path(each).resolve()) in sys.path]
    assert added == ([folder] if folder else [])


def test_loading_a_function_does_not_load_hypothesis():
    code = f"import sys, {names_in.__module__}; assert 'hypothesis' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
