"""One answer to whose code a file holds."""

import contextlib

import hypothesis
import pytest

import tristable
from tristable_model import stability
from tristable_model.user_code import is_user_code, owner_of
from tristable_properties.claims.paper import greedy


@pytest.mark.parametrize(
    "file, owner",
    [
        (tristable.__file__, "tristable"),
        (stability.__file__, "tristable"),
        (greedy.__file__, "ledger"),
        (hypothesis.__file__, "library"),
        (contextlib.__file__, "library"),
        ("<frozen importlib._bootstrap>", "library"),
        (__file__, "user"),
        ("<stdin>", "user"),
        ("/home/me/tristable/tristable_model/mine.py", "user"),
    ],
    ids=range(9),
)
def test_each_file_has_its_owner(file, owner):
    assert owner_of(file) == owner
    assert is_user_code(file) == (owner in ("user", "ledger"))
