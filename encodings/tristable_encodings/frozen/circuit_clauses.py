"""Clauses for a circuit, in an order that only its shape decides.

Each gate is defined only in the directions that are used (Plaisted and Greenbaum).
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations
from operator import neg

import numpy as np

from tristable_encodings.cnf.counting import unary_count
from tristable_encodings.cnf.formula import TRUE, Formula
from tristable_encodings.logic.circuit import ALL, ODD, Circuit, Gate, Rule, Threshold, sort_inputs
from tristable_encodings.logic.unknowns import Bit

_FEW_INPUTS = 8  # frozen with the clauses; so many inputs take at most 70 clauses and no counter


def require(
    circuit: Circuit,
    root: int,
    formula: Formula,
    keep: Collection[int] = (),
    *,
    compact: bool = True,
) -> dict[int, int]:
    """Add clauses that make `root` true to a formula whose first variables are the atoms.

    Returns, for each literal in `keep`, a literal of the formula that implies it. If `compact`,
    a gate that counts few inputs gets no counter of its own; conjectures/1 does without that.
    """
    gates = circuit.gates

    def is_direct(rule: Rule, inputs: Sequence[int]) -> bool:
        return rule == ALL or (compact and rule != ODD and 0 < len(inputs) <= _FEW_INPUTS)

    demands: list[Sequence[int]] = []
    for each in gates[root][1] if root in circuit.conjunctions else (root,):
        gate = gates.get(abs(each))
        demands += _direct(*gate, each > 0) if gate and is_direct(*gate) else [(each,)]
    used = _used_by([*demands, keep], circuit, compact)
    numbers = set(map(abs, used))
    variables = _assign_variables(numbers, circuit, formula)
    clauses = [sorted(map(variables.__getitem__, demand)) for demand in demands]
    del demands
    for number in sorted(numbers & gates.keys(), key=variables.__getitem__):
        rule, inputs = _in_formula(gates[number], variables)
        if is_direct(rule, inputs):
            for each in used.intersection((number, -number)):
                clauses += ([-variables[each], *rest] for rest in _direct(rule, inputs, each > 0))
        elif isinstance(rule, Threshold):
            clauses += _adder(rule, inputs, variables[number], formula)
        elif rule == ODD:
            clauses += _parity(inputs, variables[number], formula)
        elif isinstance(rule, int):
            enough = int(unary_count(formula, np.array(inputs, dtype=np.int32), rule)[rule])
            clauses += [[-variables[number], enough], [variables[number], -enough]]
    _add_in_order(clauses, formula)
    return {each: variables[each] for each in keep}


def _add_in_order(clauses: list[list[int]], formula: Formula) -> None:
    by_width = defaultdict(list)
    for clause in sorted(clauses):
        by_width[len(clause)].append(clause)
    for width in sorted(by_width):
        formula.add_clauses(*np.array(by_width.pop(width), dtype=np.int32).T)


def _used_by(demands: Iterable[Iterable[int]], circuit: Circuit, compact: bool) -> set[int]:
    """Find the atoms and gates that the demands depend on, with the signs in which they do."""
    used = set(chain.from_iterable(demands))
    for number in reversed(circuit.gates):
        if number in used or -number in used:
            rule, inputs = circuit.gates[number]
            both_ways = rule == ODD or (rule != ALL and not compact)
            used.update(inputs if number in used or both_ways else ())
            used.update(map(neg, inputs) if -number in used or both_ways else ())
    return used


def _assign_variables(numbers: set[int], circuit: Circuit, formula: Formula) -> dict[int, int]:
    """Give each gate a variable, in order of depth and then of its inputs. Atoms keep theirs."""
    variables = {
        each: each for atom in numbers if atom <= circuit.last_atom for each in (atom, -atom)
    }
    depths, levels = dict.fromkeys(variables, 0), defaultdict(list)
    for number in sorted(numbers & circuit.gates.keys()):
        depth = 1 + max(map(depths.__getitem__, circuit.gates[number][1]), default=-1)
        depths[number] = depths[-number] = depth
        levels[depth].append(number)

    def content(number: int) -> tuple[object, ...]:
        rule, inputs = _in_formula(circuit.gates[number], variables)
        if isinstance(rule, Bit):  # these alone have depth 0
            return rule.name, rule.place
        return (rule, inputs) if isinstance(rule, int) else (rule.least, inputs, rule.weights)

    for depth in sorted(levels):
        fresh = formula.variables(len(levels[depth])).tolist()
        for number, variable in zip(sorted(levels[depth], key=content), fresh, strict=True):
            variables[number], variables[-number] = variable, -variable
    return variables


def _in_formula(gate: Gate, variables: dict[int, int]) -> Gate:
    return sort_inputs(gate[0], map(variables.__getitem__, gate[1]))


def _direct(rule: Rule, inputs: Sequence[int], value: bool) -> list[Sequence[int]]:
    """The clauses, over its inputs alone, that say that a gate has this value."""
    literals = inputs if value else list(map(neg, inputs))
    if rule == ALL:
        return [(each,) for each in literals] if value else [literals]
    return [[literals[i] for i in some] for some in _deciding_sets(rule, len(inputs), value)]


@lru_cache(maxsize=1024)
def _deciding_sets(rule: int | Threshold, count: int, value: bool) -> list[tuple[int, ...]]:
    """The minimal sets of inputs which, if none of them has this value, deny it to the gate."""
    least, weights = Threshold(rule, (1,) * count) if isinstance(rule, int) else rule
    needed = sum(weights) - least + 1 if value else least
    found = []
    for some in chain(*(combinations(range(count), size + 1) for size in range(count))):
        chosen = [weights[i] for i in some]
        if sum(chosen) - min(chosen) < needed <= sum(chosen):
            found.append(some)
    return found


def _parity(inputs: Sequence[int], output: int, formula: Formula) -> Iterator[list[int]]:
    so_far, *others = inputs
    parities = [*formula.variables(len(others) - 1).tolist(), output]
    for each, odd in zip(others, parities, strict=True):
        yield from ([-odd, so_far, each], [-odd, -so_far, -each])
        yield from ([odd, -so_far, each], [odd, so_far, -each])
        so_far = odd


def _adder(
    rule: Threshold, inputs: Sequence[int], output: int, formula: Formula
) -> Iterator[list[int]]:
    """Add the weights in binary to 2^width - least. The output is the carry out of that width."""
    width = sum(rule.weights).bit_length()
    terms = [(2**width - rule.least, TRUE), *zip(rule.weights, inputs, strict=True)]
    carries: list[int] = []
    for place in range(width):
        column = deque([literal for weight, literal in terms if weight >> place & 1] + carries)
        carries = []
        while len(column) > 1:
            added = [column.popleft() for _ in range(min(len(column), 3))]
            digit, carry = formula.variables(2).tolist()
            yield from _parity(added, digit, formula)
            yield from ([-carry, *rest] for rest in _direct(2, added, True))
            yield from ([carry, *rest] for rest in _direct(2, added, False))
            column.append(digit)
            carries.append(carry)
    yield [-output, *carries]
    yield from ([output, -carry] for carry in carries)
