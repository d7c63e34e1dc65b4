"""A function of `p` and `m` on one instance: as clauses, and as a test by plain code."""

import hashlib
import traceback
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from tristable_encodings.formulas.conjectures.circuit import Sum, TooLarge
from tristable_encodings.formulas.conjectures.clauses import require
from tristable_encodings.formulas.conjectures.known import KnownLists
from tristable_encodings.formulas.conjectures.profile import Profile
from tristable_encodings.formulas.conjectures.statements import literal_of, sum_of
from tristable_encodings.formulas.notions.marriage import UnknownMarriage
from tristable_encodings.formulas.plain.formula import TRUE, Formula
from tristable_model import slips
from tristable_model.deadline import Deadline
from tristable_model.errors import InputError, Undecided, warn
from tristable_model.formats.decoding import without_gc
from tristable_model.instance import Instance
from tristable_model.questions import Solution
from tristable_model.questions.functions import Code, source_of

Term: TypeAlias = list[tuple[int, int]]
"""Weights with their literals, of which exactly one is true."""


class Definition:
    """The function runs once on the unknown marriage, so later changes to its state are harmless.

    `clauses` has the atoms of `UnknownMarriage` as its first variables. For a condition they say
    that it holds. For a number they define the literals in `terms`: the number is `offset` plus,
    from each term, the weight of its one true literal.
    """

    @without_gc()
    def __init__(self, code: Code, instance: Instance, deadline: Deadline, is_number: bool) -> None:
        self._code, self._is_number = code, is_number
        self._plain = Profile(KnownLists(instance, deadline=deadline))
        self._values: dict[frozenset[object], int] = {}
        m = UnknownMarriage(instance, deadline)
        root, self.offset = TRUE, 0
        terms: list[Term] = []
        with slips.watching() as watch, _as_the_users(code):
            if is_number:
                self.offset, terms = _as_terms(sum_of(code, m.profile, m), m)
            else:
                root = literal_of(code, m.profile, m)
        for slip in watch.slips:
            (slips.notice if slips.is_watched() else warn)(slip)
        self.clauses = Formula()
        self.clauses.variables(m.circuit.last_atom - TRUE)
        kept = {sign * literal for term in terms for _, literal in term for sign in (1, -1)}
        literals = require(m.circuit, root, self.clauses, kept)
        self.terms = sorted(sorted((w, literals[each]) for w, each in term) for term in terms)
        self.least = self.offset + sum(term[0][0] for term in self.terms)
        self.most = self.offset + sum(term[-1][0] for term in self.terms)

    def digest(self) -> str:
        weights = (f"{weight:x} {literal}" for term in self.terms for weight, literal in term)
        text = " ".join([self.clauses.digest(), f"{self.offset:x}", *weights])
        return hashlib.sha256(text.encode()).hexdigest()

    def value(self, solution: Solution) -> int:
        """Runs the function on known families, with no solver. A condition gives 1 or 0."""
        if (key := frozenset(solution)) not in self._values:
            p = self._plain
            with without_gc(), _as_the_users(self._code):
                if self._is_number:
                    self._values[key] = sum_of(self._code, p, p.marriage(solution)).offset
                else:
                    self._values[key] = literal_of(self._code, p, p.marriage(solution)) == TRUE
        return self._values[key]

    def __getstate__(self) -> dict[str, Any]:
        """A copy keeps the clauses and the values so far. The function may not be picklable."""
        return vars(self) | {"_code": None, "_plain": None}


def _as_terms(total: Sum, m: UnknownMarriage) -> tuple[int, list[Term]]:
    """Gathers the literals that exclude each other, such as the families of one player.

    That leaves far fewer numbers to add, and gives far closer bounds.
    """
    offset, groups = total.offset, defaultdict(list)
    for literal, weight in total.weights.items():
        if -literal in m.rivals:
            offset += weight
            groups[m.rivals[-literal]].append((-weight, -literal))
        else:
            groups[m.rivals.get(literal, (literal,))].append((weight, literal))
    terms = list(groups.values())
    for term in terms:
        term.append((0, -m.circuit.any_of(literal for _, literal in term)))
    return offset, terms


@contextmanager
def _as_the_users(code: Code) -> Iterator[None]:
    """Makes an exception in a function an input error, with its line."""
    try:
        yield
    except (TooLarge, Undecided, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        name, file, line = source_of(code)
        trace = error.__traceback__
        while trace and trace.tb_frame.f_code.co_filename != file:
            trace = trace.tb_next
        frames = traceback.extract_tb(trace)
        line = next((each.lineno for each in reversed(frames) if each.filename == file), line)
        is_advice = isinstance(error, InputError)
        cause = str(error) if is_advice else traceback.format_exception_only(error)[0].strip()
        error.__traceback__ = trace
        raise InputError(f"in {name}, {cause}", line, Path(file).name) from error
