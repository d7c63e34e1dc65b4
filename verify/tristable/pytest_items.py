"""A claim as a pytest test: it passes if its verdict is the expected one."""

from pathlib import Path
from typing import Any

import pytest

from tristable.reports.words import replay_command
from tristable_encodings.settings import using
from tristable_properties.catalogue import Entry, claims_among, is_built_in, origin_of
from tristable_properties.claim import Claim
from tristable_properties.ledger import run_all


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: Claim, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.claim = claim

    def setup(self) -> None:
        # The claim runs here because pytest reports an error, not a failure, only for set-up.
        option = self.config.option
        own = () if is_built_in(self.claim) else (self.path, origin_of(self.path))
        entry = Entry(self.claim, *own)
        with using(option.tristable_engine, option.tristable_seed, option.tristable_timeout):
            folder = Path(option.tristable_out)
            [self._outcome] = run_all([entry], option.tristable_effort, folder)
        if self._outcome.verdict == "error":
            pytest.fail(f"{self.claim.id}: error\n{self._outcome.message}", pytrace=False)

    def runtest(self) -> None:
        outcome = self._outcome
        if outcome.verdict == "not-checkable":
            pytest.skip(outcome.scope)
        if not outcome.as_expected:
            lines = [
                f"{outcome.id}: {outcome.verdict}, where {outcome.expected} was expected",
                outcome.message,
                replay_command(outcome),
            ]
            pytest.fail("\n".join(filter(None, lines)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        code = getattr(self.claim.body, "__code__", None)
        return self.path, code.co_firstlineno - 1 if code else 0, self.name


def items_for(collector: pytest.Collector, name: str, value: object) -> list[pytest.Item]:
    return [
        ClaimItem.from_parent(collector, name=name if claim is value else claim.id, claim=claim)
        for claim in claims_among([value])
    ]
