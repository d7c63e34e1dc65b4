"""Checking a witness again with plain code. No solver is imported, and no code of the witness runs.

Each kind of witness has one `verify`, which returns a `Replay` or raises `Invalid`:

    an answer of solve      witnesses/answers.py
    a search                witnesses/certificates.py
    a proved conjecture     witnesses/theorems.py
    a case of a claim       replaying/claims.py

For the last two, `claims.py` first finds the claim's code.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tristable.replaying.exports import Export
from tristable_encodings.evidence.answers import Evidence, Invalid, require_refutation
from tristable_encodings.evidence.verification import Replay
from tristable_model.deadline import heeding_interruptions
from tristable_model.errors import Undecided, located, reason_for, warn
from tristable_model.formats.files import Source, make_folder, require_path, source_name
from tristable_model.roster import is_collection
from tristable_properties.language.cases import SOLVE
from tristable_properties.witnesses import answers
from tristable_properties.witnesses.document import open_witness

if TYPE_CHECKING:
    from tristable_properties.witnesses.witness import Witness


def replay(
    path: Source, claim_files: Source | Iterable[Source] = (), *, export: Source | None = None
) -> Replay:
    """Re-check a witness file. The `.py` files that define users' claims are run to get them.

    Each proof and its formula are written to the folder `export`, if that is given.
    Raises `Undecided` if time or memory runs out, which says nothing about the witness.
    """
    files: list[Any] = list(claim_files) if is_collection(claim_files) else [claim_files]
    for each in [path, *files] if export is None else [path, *files, export]:
        require_path(each, "replay")
    return replay_each([path], files, export)[0]


def replay_each(
    paths: Iterable[Source], claim_files: Iterable[Source], export: Source | None
) -> list[Replay]:
    folder = None if export is None else make_folder(Path(export))
    claim_files, results, taken = list(claim_files), [], set[str]()
    for path in paths:
        result = Replay()
        results.append(result)
        exporter = Export(folder, path, result.exported, taken) if folder else None
        with suppress(MemoryError):
            try:
                result.claim, witness = _read(path)
                result.include(_verify(path, witness, claim_files, exporter))
            except Invalid as error:
                result.problem = str(error)
            continue
        # Raised outside the block, so that the memory held by the error's frames is free again.
        raise Undecided(f"{reason_for(MemoryError())} in replaying {source_name(path)}")
    return results


# The imports below are late, so that each kind of witness loads only its own check.


def _read(path: Source) -> tuple[str, "Evidence | Witness"]:
    if str(path).endswith(".jsonl"):
        from tristable_properties.campaign import log

        witness = log.witness_in(Path(path))
        return witness.claim, witness
    with open_witness(path) as document:
        if document.claim == SOLVE:
            if "message" in document.fields:
                warn("no answer of solve has a message, so this one was skipped")
            return SOLVE, answers.evidence_in(document)
        from tristable_properties.witnesses.witness import witness_in

        return document.claim, witness_in(document)


@heeding_interruptions()
def _verify(
    path: Source, witness: "Evidence | Witness", claim_files: list[Source], export: Export | None
) -> Replay:
    check = export.write_and_check if export else require_refutation
    with located(file=source_name(path)):
        if isinstance(witness, Evidence):
            if witness.question.functions:
                from tristable.replaying import functions

                return functions.verify(witness, claim_files, check)
            return answers.verify(witness, check)
        if witness.search:
            from tristable_properties.witnesses import certificates

            return certificates.verify(witness.search, check)
    from tristable.replaying import claims

    return claims.replay_claim(path, witness, claim_files, check, export)
