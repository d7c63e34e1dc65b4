"""Finding claims: the built-in ones by id, and users' own in their files."""

import ast
import hashlib
import inspect
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from types import CodeType

from tristable_model.errors import InputError, located, unknown
from tristable_model.formats.files import read_bytes
from tristable_properties.claims import MODULES, SECTIONS
from tristable_properties.language.claim import DECLARED, Claim
from tristable_properties.running.marks import fixtures_of, flatten, variants
from tristable_properties.running.user_files import FileSkipped, run_file
from tristable_properties.witnesses.witness import Origin

_DECORATORS = ("claim", "conjecture")


@dataclass(frozen=True)
class Entry:
    claim: Claim
    file: Path | None = None
    origin: Origin | None = None
    code: bytes | None = None
    """The file as it was when it ran, for workers that cannot see it."""


def claims_among(values: Iterable[object]) -> list[Claim]:
    """The claims among a module's values, single or in a list: in order, and each once."""
    return list(dict.fromkeys(each for each in flatten(values) if isinstance(each, Claim)))


@cache
def built_in() -> dict[str, Claim]:
    found = {}
    for name in MODULES:
        module = import_module(f"tristable_properties.claims.{name}")
        for claim in claims_among(vars(module).values()):
            claim.section = SECTIONS[name.partition(".")[0]]
            if name.startswith("ours.") and not claim.source:
                claim.source = "this project"
            found[claim.id] = claim
    return found


def is_built_in(claim: Claim) -> bool:
    return built_in().get(claim.id) is claim


def origin_of(path: Path, code: bytes | None = None) -> Origin:
    """A file's digest and its path from the current folder, or only its name if it is outside."""
    whole, here = path.resolve(), Path.cwd().resolve()
    name = whole.relative_to(here).as_posix() if whole.is_relative_to(here) else path.name
    digest = hashlib.sha256(read_bytes(path) if code is None else code).hexdigest()
    return Origin(name, digest, whole)


def _code_of(claim: Claim) -> CodeType | None:
    return getattr(claim.body and inspect.unwrap(claim.body), "__code__", None)


def tell_apart(claims: Sequence[Claim]) -> dict[Claim, Claim]:
    """Each claim of one module as it will run. Those that share an id become id[1], id[2]."""
    ids, codes = Counter(each.id for each in claims), Counter(map(_code_of, claims))
    so_far, result = Counter[str](), {}
    for claim in claims:
        so_far[claim.id] += 1
        changes: dict[str, object] = {}
        if ids[claim.id] > 1:
            changes["id"] = f"{claim.id}[{so_far[claim.id]}]"
        if codes[_code_of(claim)] > 1 and (late := tuple(claim.bound_too_late())):
            changes["warnings"] = late
        result[claim] = claim.but(**changes) if changes else claim
    return result


def stand_ins(source: str | bytes, claims: Iterable[Claim]) -> Iterator[Claim]:
    """A stand-in for each claim in code that has not run, unless that code calls `check` itself."""
    lines = {claim.line for claim in claims}

    def calls(node: ast.AST, names: Sequence[str]) -> bool:
        return isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in names

    for statement in ast.parse(source).body:
        nodes = list(ast.walk(statement))
        if any(calls(node, ["check"]) for node in nodes):
            continue
        for node in (node for node in nodes if isinstance(node, ast.FunctionDef)):
            first = next((d.lineno for d in node.decorator_list if calls(d, _DECORATORS)), None)
            if first and lines.isdisjoint(range(first, node.lineno + 1)):
                cause = f"the code around line {first} does not run when the file is imported"
                yield Claim(node.name, "", skipped=cause, warnings=(f"it never ran, as {cause}",))


def entries_in(path: Path, code: bytes | None = None) -> list[Entry]:
    """Run a user's file, as Python would run a module, and collect its claims.

    With `code` for its content, the file need not exist.
    """
    code = read_bytes(path) if code is None else code
    origin = origin_of(path, code)
    try:
        module = run_file(path, code)
    except FileSkipped as skip:
        return [Entry(Claim(path.name, "", skipped=skip.cause), path, origin, code)]
    with located(file=str(path)):
        claims = claims_among([getattr(module, DECLARED, []), *vars(module).values()])
        ready: list[Claim] = []
        for claim in tell_apart(claims and [*claims, *stand_ins(code, claims)]).values():
            if fixtures := ", ".join(fixtures_of(claim, vars(module))):
                without = f"only pytest sets up fixtures, so it ran without {fixtures}"
                claim = claim.but(warnings=(*claim.warnings, without))
            ready += variants(claim, vars(module))
    return [Entry(claim, path, origin, code) for claim in ready]


def entries_of(claims: Sequence[Claim]) -> Iterator[Entry]:
    """The entries for claims that a script or a notebook has passed as objects."""
    for claim, named in tell_apart(claims).items():
        if is_built_in(claim):
            yield Entry(claim)
            continue
        module = claim.module
        file = Path(module.get("__file__") or "")
        if file.is_file():  # use the id that replay will find in the file, such as id[2]
            named = tell_apart(module.get(DECLARED, [])).get(claim, named)
            whence = Entry(claim, file, origin_of(file), read_bytes(file))
        else:
            whence = Entry(claim, origin=Origin("FILE.py", ""))
        yield from (replace(whence, claim=variant) for variant in variants(named, module))


def qualify_ids(entries: Sequence[Entry]) -> list[Entry]:
    """Rename the claims whose id occurs in several files to FILE::ID."""
    totals, taken, result = Counter(each.claim.id for each in entries), set(), []
    for entry in entries:
        if totals[entry.claim.id] > 1 and entry.origin:
            name = f"{entry.origin.file}::{entry.claim.id}"
            while name in taken:  # files outside the current folder go by their names alone
                name = f"another {name}"
            taken.add(name)
            entry = replace(entry, claim=entry.claim.but(id=name))
        result.append(entry)
    return result


def _goes_by(entry: Entry, name: str) -> bool:
    """Whether a name is this claim's id. A FILE:: before it or a [suffix] after it is optional."""
    return any(
        entry.claim.id == each or entry.claim.id.startswith(f"{each}[")
        for each in (name, name.partition("::")[2])
        if each
    )


def entry_for(name: str, origin: Origin | None, entries: Sequence[Entry]) -> Entry | None:
    """The claim that a witness or a log names, from the very file if that is among them."""

    def fit(entry: Entry) -> tuple[bool, ...]:
        assert entry.origin and origin
        same_code = entry.origin.sha256 == origin.sha256
        same_path = entry.origin.file == origin.file
        same_name = Path(entry.origin.file).name == Path(origin.file).name
        return same_code, same_path, same_name, name.endswith(entry.claim.id)

    candidates = [each for each in reversed(entries) if _goes_by(each, name)]
    if not candidates:
        return None
    return max(candidates, key=fit) if origin else candidates[0]


def select(wanted: Sequence[str]) -> list[Entry]:
    """The claims that ids and `.py` files name. No name means all built-in claims.

    Where ids name claims of the given files, the other claims of those files are left out.
    """
    files = {Path(name).resolve(): Path(name) for name in wanted if name.endswith(".py")}
    here, own = Path.cwd(), []
    for path in files.values():
        os.chdir(here)  # the file before may have changed it
        if not (entries := entries_in(path)):
            mend = "put @claim(over=...) above a function, in code that runs when it is imported"
            raise InputError(f"it has no claim; {mend}", file=str(path))
        own += entries
    ids = dict.fromkeys(name for name in wanted if not name.endswith(".py"))
    chosen: list[Entry] = []
    for name in ids or ([] if own else built_in()):
        chosen += [entry for entry in _entries_named(name, own) if entry not in chosen]
    return qualify_ids(chosen if any(entry.file for entry in chosen) else chosen + own)


def _entries_named(name: str, own: Sequence[Entry]) -> list[Entry]:
    if named := [entry for entry in own if _goes_by(entry, name)]:
        return named
    if name in built_in():
        return [Entry(built_in()[name])]
    if Path(name[:250]).is_file():  # a longer name would make the system raise
        raise InputError("a file of claims must be Python, and end in .py", file=name)
    raise unknown("claim", name, [*built_in(), *(entry.claim.id for entry in own)])
