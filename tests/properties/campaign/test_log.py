"""No damage to a log changes a verdict."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from samples import TESTS
from tristable import InputError
from tristable_properties.campaign.job import Batch, CubeBatch, Job, PackedWitness, Part
from tristable_properties.campaign.log import Log, as_line, read_results, result_to_json, witness_in
from tristable_properties.language.recorder import Measurement
from tristable_properties.running.outcome import Findings

CLOSEST = {("size", "n", 2): Measurement("size", Fraction(3, 2), ">=", Fraction(1))}
FINDINGS = Findings(closest=CLOSEST, slips={"a slip": None})
BATCH = Batch(3, (1, 2), (7,), witness=PackedWitness("ab12"), findings=FINDINGS)
CUBE = CubeBatch(part=Part(4, (1, 0)), formula="f", parts=((1, 0, 2),), solving=0.5, checking=0.0)


def with_one_byte_changed(line):
    for place, byte in enumerate(line):
        for other in {byte ^ 1, byte ^ 32, byte ^ 128, *b'0 "\n'} - {byte}:
            yield line[:place] + bytes([other]) + line[place + 1 :]


@pytest.mark.parametrize("result", [BATCH, CUBE])
def test_a_line_with_one_changed_byte_is_dropped_or_means_the_same(result):
    line = as_line(result_to_json(result))
    assert list(read_results([line])) == [result]
    assert all(each == result for each in read_results(with_one_byte_changed(line)))


def test_a_released_line_has_no_checksum_but_cannot_lose_its_witness():
    line = json.dumps(result_to_json(BATCH)).encode()
    assert list(read_results([line])) == [BATCH]
    assert all(each.witness for each in read_results(with_one_byte_changed(line)))


def test_a_line_with_an_unknown_key_or_result_is_not_understood():
    changes = {"more": 1}, {"result": "skipped"}
    assert not list(read_results(as_line(result_to_json(CUBE) | each) for each in changes))
    assert not list(read_results([b"[]", b"1", b'"cube"', b"{}", b"null", b""]))


def test_a_released_line_with_a_damaged_number_hides_no_witness():
    log = Log(Path("out"), Job("mine", 0, "auto"))
    log.append(Batch(1))
    with log.path.open("a") as file:
        for batch in (replace(BATCH, witness=None), BATCH):
            print(json.dumps(result_to_json(batch)), file=file)
    assert list(log.results()) == [Batch(1)]


def test_a_cube_that_was_split_when_it_ran_again_counts_as_split():
    log = Log(Path("out"), Job("mine", 0, "auto"))
    part = replace(CUBE, part=Part(4, CUBE.parts[0]), parts=())
    for result in (replace(CUBE, parts=()), CUBE, part):
        log.append(result)
    assert list(log.results()) == [CUBE, part]
    assert witness_in(log.path).proofs[4].cubes == set(CUBE.parts)


def test_a_damaged_first_line_is_refused_and_not_taken_for_another_seed():
    log = Log(Path("out"), Job("mine", 0, "auto"))
    log.append(Batch(1))
    log.path.write_text(log.path.read_text().replace('"seed": 0', '"seed": 1'))
    with pytest.raises(InputError, match="first line is damaged"):
        Log(Path("out"), Job("mine", 1, "auto"))


@pytest.mark.parametrize("log", sorted((TESTS / "stored").rglob("*.jsonl")), ids=lambda p: p.name)
def test_every_line_of_a_stored_log_is_understood(log):
    lines = log.read_bytes().splitlines()[1:]
    assert len(list(read_results(lines))) == len(lines) > 0
