"""Finding claims: the built-in ones by id, and users' own in their files."""

import hashlib
import linecache
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from tristable_model.errors import InputError, excerpt, unknown
from tristable_model.formats.decoding import read_bytes
from tristable_properties.claim import Claim
from tristable_properties.trial import user_traceback
from tristable_properties.witness import Origin

_MODULES = ("class_table", "embedding", "greedy", "without_genders", "kann", "repairs", "hardness")


@dataclass(frozen=True)
class Entry:
    claim: Claim
    file: Path | None = None
    origin: Origin | None = None
    code: bytes | None = None
    """The file as it was when it ran, for workers that cannot see it."""


def claims_among(values: Iterable[object]) -> list[Claim]:
    """The claims among a module's values, single or in a list: in order, and each once."""
    named = (each for value in values for each in _as_list(value))
    return list({id(each): each for each in named if isinstance(each, Claim)}.values())


def _as_list(value: object) -> Iterable[object]:
    return value if isinstance(value, list | tuple) else [value]


@cache
def built_in() -> dict[str, Claim]:
    modules = (import_module(f"tristable_properties.claims.{name}") for name in _MODULES)
    return {claim.id: claim for module in modules for claim in claims_among(vars(module).values())}


def is_built_in(claim: Claim) -> bool:
    return built_in().get(claim.id) is claim


def origin_of(path: Path, code: bytes | None = None) -> Origin:
    """The file is named from the current folder, or by its name alone if it lies outside."""
    whole, here = path.resolve(), Path.cwd().resolve()
    name = whole.relative_to(here).as_posix() if whole.is_relative_to(here) else path.name
    return Origin(name, hashlib.sha256(read_bytes(path) if code is None else code).hexdigest())


def entries_in(path: Path, code: bytes | None = None) -> list[Entry]:
    """Run a user's file, as Python would run a module, and collect its claims.

    With `code` for its content, the file need not exist.
    """
    code = read_bytes(path) if code is None else code
    origin = origin_of(path, code)
    module = ModuleType(f"tristable_claims_{origin.sha256[:12]}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        compiled = compile(code, str(path), "exec")
        # Messages quote the lines that ran, whatever the file holds by then.
        lines = [f"{line}\n" for line in decode_source(code).split("\n")]
        linecache.cache[str(path)] = len(code), None, lines, str(path)
        exec(compiled, vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"its code failed:\n{user_traceback(error)}", file=str(path)) from None
    if not (claims := claims_among(vars(module).values())):
        raise InputError("it has no claim; put @claim(over=...) above a function", file=str(path))
    return [Entry(claim, path, origin, code) for claim in claims]


def select(wanted: Sequence[str]) -> list[Entry]:
    """The claims that ids and `.py` files name. No name means all built-in claims.

    Where ids name claims of the given files, the other claims of those files are left out.
    """
    files = dict.fromkeys(Path(name) for name in wanted if name.endswith(".py"))
    own: dict[str, Entry] = {}
    for entry in (entry for path in files for entry in entries_in(path)):
        if own.setdefault(entry.claim.id, entry).claim is not entry.claim:
            raise InputError(
                f"two claims have the id {excerpt(entry.claim.id)}", file=str(entry.file)
            )
    ids = dict.fromkeys(name for name in wanted if not name.endswith(".py"))
    if own and not ids:
        return list(own.values())
    known = {name: Entry(claim) for name, claim in built_in().items()} | own
    for name in ids:
        if name not in known:
            if Path(name[:250]).is_file():
                raise InputError("a file of claims must be Python, and end in .py", file=name)
            raise unknown("claim", name, known)
    unnamed = [] if own.keys() & ids else list(own.values())
    return [known[name] for name in ids or known] + unnamed
