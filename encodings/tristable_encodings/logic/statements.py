"""Running a user's function, and turning what it says into literals of the circuit."""

import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeVar

from tristable_encodings.cnf.formula import FALSE, TRUE
from tristable_encodings.logic.circuit import Sum, TooLarge, sum_terms
from tristable_encodings.logic.conditions import Condition, Rule, condition, from_the_top, number
from tristable_encodings.logic.lists import Lists
from tristable_encodings.logic.trace import Trace, current_trace, require_fresh, running
from tristable_model.errors import InputError
from tristable_model.user_code import observe

_T = TypeVar("_T")
NOT_AN_INSTANCE = (
    "this function gets the unknown profile p, and returns conditions such as "
    "p.prefers(player, x, y) or p.has_stable_marriage(). A test of one Instance belongs in "
    "@claim(where=...) or in profiles(...).filter(...)"
)


class Said(NamedTuple):
    literal: int
    leaves: int
    """How many of the conditions that `p` gave went into it, even if they folded away."""


def said_by(function: Callable[..., Any] | None, lists: Lists, p: object, *m: object) -> Said:
    """Run a function that returns a condition or yields several. None stands for true."""
    if function is None:
        return Said(TRUE, 0)
    run = Run(function, lists, p, m)
    return Said(run.call(run.read_conditions), run.leaves)


def sum_of(function: Callable[..., Any], lists: Lists, p: object, m: object) -> Sum:
    """Run a function that returns a number."""
    run = Run(function, lists, p, (m,))
    return run.call(run.read_number)


class Run:
    """One call of a function on the `p` of some lists. It reads each condition only once."""

    def __init__(
        self, function: Callable[..., Any], lists: Lists, p: object, m: tuple[object, ...]
    ) -> None:
        self.function, self._lists, self._p, self._m = function, lists, p, m
        self.name: str = getattr(function, "__name__", "the function")
        self.n = lists.roster.n
        self.is_notion = bool(m)  # the function also gets a marriage
        self.is_silent = False  # it has yielded no condition
        self._trace = current_trace()
        self.is_outermost = self._trace.circuit is not lists.circuit
        if self.is_outermost:
            self._trace = observe(Trace(lists.circuit))
        self._leaves_before = self._trace.leaves

    @property
    def leaves(self) -> int:
        return self._trace.leaves - self._leaves_before

    def call(self, read: Callable[[object], _T]) -> _T:
        token = running.set(self._trace)
        try:
            with self._trace.watching(self) if self.is_outermost else nullcontext():
                result = read(self.function(self._p, *self._m))
        except TooLarge as refusal:  # no line of the function is at fault
            raise refusal.with_traceback(None) from None
        except InputError as error:
            if _is_about(error, self._p):
                error.cause = NOT_AN_INSTANCE
            raise
        finally:
            running.reset(token)
        self._trace.note_result(self, result)
        return result

    def read_conditions(self, said: object) -> int:
        if said is None:
            raise InputError(f"{self.name} returns nothing; return a condition, or yield several")
        conditions = require_fresh(said) if isinstance(said, Iterable) else [said]
        literals = []
        for each in conditions:
            self._lists.deadline.check()
            literals += self._literals([condition(each)])
        self.is_silent = not literals
        return self._lists.circuit.all_of(literals)

    def read_number(self, said: object) -> Sum:
        if said is None or isinstance(said, Iterable | bool):
            raise InputError(f"{self.name} must return one number, such as count_of(...)")
        constant, weights, conditions, _ = number(said).terms()
        return sum_terms(constant, zip(weights, self._literals(conditions), strict=True))

    def _literals(self, conditions: Iterable[Condition]) -> list[int]:
        """The stack is a list and not Python's, as a loop can nest thousands of conditions."""
        literals: list[int] = []
        stack = [self._read(conditions, literals)]
        while stack:
            if inner := next(stack[-1], None):
                stack.append(inner)
            else:
                stack.pop()
        return literals

    def _read(self, conditions: Iterable[Condition], literals: list[int]) -> Iterator[Any]:
        """Append the literal of each condition. What this yields must be run to its end first."""
        for each in conditions:
            part = each.parts[0] if each.rule == "not" else each
            if part.rule == "literal":
                circuit, part.literal = part.parts
                if circuit is not self._lists.circuit:
                    raise InputError("a condition was kept from another profile; make it anew")
                self._trace.leaves += 1
                self._trace.note_read(part)
            elif part.read_by is not self:
                inputs: list[int] = []
                yield self._read(self._flatten(part), inputs)
                part.read_by, part.literal = self, self._gate(part.rule, inputs)
                if part.literal == FALSE and part.rule == "all":
                    self._trace.note_contradiction(inputs)
            literals.append(part.literal if part is each else -part.literal)

    def _gate(self, rule: Rule, inputs: list[int]) -> int:
        circuit = self._lists.circuit
        if isinstance(rule, str):
            return circuit.all_of(inputs) if rule == "all" else circuit.odd(inputs)
        if isinstance(rule, int):
            return circuit.at_least(rule, inputs)
        at_least = circuit.repeated_at_least if rule.are_repeats else circuit.weighted_at_least
        return at_least(rule.least, list(zip(rule.weights, inputs, strict=True)))

    def _flatten(self, condition: Condition) -> Sequence[Condition]:
        """The inputs of one gate for nested conditions of one rule, which may share parts."""

        def is_nested(part: Condition) -> bool:
            return part.rule == condition.rule and part.read_by is not self

        self._trace.note_read(condition)
        if not isinstance(condition.rule, str) or not any(map(is_nested, condition.parts)):
            return condition.parts
        # In a parity, a part that is reached in an even number of ways cancels out.
        inputs, is_odd = [], {id(condition): True}
        for whole in from_the_top(condition, lambda each: list(filter(is_nested, each.parts))):
            self._trace.note_read(whole)
            for part in whole.parts:
                if is_nested(part):
                    is_odd[id(part)] = is_odd.get(id(part), False) ^ is_odd[id(whole)]
                else:  # twice does for any even number of times
                    inputs += [part] if is_odd[id(whole)] else [part, part]
        return inputs[::-1]  # the innermost first, as the others may build on them


def _is_about(error: InputError, p: object) -> bool:
    """Whether it is the model that raised the error about `p`, as it does for `solve(p)`."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    is_models = frame.f_globals.get("__name__", "").startswith("tristable_model.")
    return is_models and any(value is p for value in frame.f_locals.values())
