# OLD: delete this file once evidence/known.py calls said_by.
from typing import Any

from tristable_encodings.logic.statements import said_by


def literal_of(function: Any, p: Any) -> int:
    return said_by(function, p._lists, p).literal
