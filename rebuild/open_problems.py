"""Rebuild a stored table: `python -m rebuild.open_problems FOLDER [WORD...]`.

The table is its own recipe. Each cell names its search and its number of rounds, and each row of
the heuristics its family and size. With words, only entries that have them all are rebuilt.
"""

import sys
from pathlib import Path

from rebuild.hard_families import hard_families, reached_on
from tristable_model.formats.files import make_folder, write_atomically
from tristable_model.formats.strict_json import Json, dump_object, parse_object
from tristable_model.guessing.files import load_instance
from tristable_model.roster import Kind
from tristable_model.space import Space
from tristable_properties.search.bounds import add_proof, solve_beyond
from tristable_properties.search.loop import OUT_OF_ROUNDS, extreme_of, find_extreme
from tristable_properties.search.state import RefutedFormula, SearchState
from tristable_properties.witnesses.certificates import Certificate
from tristable_properties.witnesses.witness import Witness, save_witness

_DOMAINS: dict[str, tuple[Kind, bool]] = {
    "3gsm": ("3gsm", False),
    "3psa": ("3psa", False),
    "consistent": ("3gsm", True),
    "cyclic": ("cyclic", False),
}

# Round figures, which keep the stored proofs small enough for a repository.
_STORED_PROOF_BYTES = 1_000_000
_CONFLICTS_OF_A_SHORT_PROOF = 12_000


def _replace_the_argument(state: SearchState) -> None:
    """Asks a solver for a small mss bound that the search took from an argument on paper."""
    measure, space = state.measure, state.space
    is_argued = not state.refutations and measure.argument_for(state.bound)
    if measure.name == "mss" and is_argued and space.n <= 3:
        found = next(solve_beyond("mss", space, state.bound, True, _CONFLICTS_OF_A_SHORT_PROOF))
        if isinstance(found, RefutedFormula):
            state.rule_out(found)


def _prove_what_is_short(state: SearchState) -> None:
    """Writes the proof of the tightest bound whose proof is small enough to keep."""
    for place, found in reversed(list(enumerate(state.refutations))):
        question = found.quantity, found.space, found.bound, found.renamed
        if isinstance(next(solve_beyond(*question, _CONFLICTS_OF_A_SHORT_PROOF)), RefutedFormula):
            proven = add_proof(found)
            if proven.proof and len(proven.proof.text) <= _STORED_PROOF_BYTES:
                state.refutations[place] = proven
                return


def _command(recipe: Json) -> str:
    kind, consistent = _DOMAINS[recipe["domain"]]
    words = ["tristable search", recipe["question"], f"--n {recipe['n']} --kind {kind}"]
    if consistent:
        words.append("--consistent")
    words += [f"--start {file}" for file in recipe["start"]]
    return " ".join([*words, f"--rounds {recipe['rounds']}"])


def _store_cell(state: SearchState, recipe: Json, folder: Path) -> Json:
    """Writes the witness of a finished search into the folder, and returns what it found."""
    witness = Path("witnesses", "{question}-{domain}-{n}.json".format(**recipe))
    for old_proof in make_folder(folder / witness.parent).glob(f"{witness.stem}.*.drat"):
        old_proof.unlink()
    _replace_the_argument(state)
    _prove_what_is_short(state)
    certificate = Certificate.of(state)
    save_witness(Witness.of_search(certificate), folder / witness)
    extreme = extreme_of(state, OUT_OF_ROUNDS)
    return {
        "status": extreme.status,
        "lower": str(extreme.lower),
        "upper": str(extreme.upper),
        "witness": witness.as_posix(),
        "witness_bounds": list(map(str, certificate.interval)),
        "command": _command(recipe),
    }


def _rebuild_entry(entry: Json, folder: Path) -> Json:
    if "family" in entry:
        build = hard_families(folder / "witnesses")[entry["family"]]
        return reached_on(entry["family"], build(entry["n"]))
    kind, consistent = _DOMAINS[entry["domain"]]
    state = SearchState(entry["question"], Space(kind, entry["n"], consistent))
    start = [load_instance(folder / file) for file in entry["start"]]
    if find_extreme(state, start, entry["rounds"]).was_interrupted:
        raise KeyboardInterrupt
    return _store_cell(state, entry, folder)


def rebuild(folder: Path, words: set[str]) -> None:
    path = folder / "table.json"
    table = parse_object(path.read_text())
    for entry in table["cells"] + table["heuristics"]:
        label = [str(entry[key]) for key in ("question", "domain", "family", "n") if key in entry]
        if words <= set(label):
            print(*label, file=sys.stderr)
            entry.update(_rebuild_entry(entry, folder))
            write_atomically(path, dump_object(table))


if __name__ == "__main__":
    rebuild(Path(sys.argv[1]), set(sys.argv[2:]))
