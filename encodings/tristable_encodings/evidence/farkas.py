"""The checker for proofs that an integer program has no solution. It uses Python's integers alone.

A proof is a tree, written from the root down, a node to a line:

    b K V1 V2 ...       the sum of these variables is at most K, in the subtree that follows,
                        or at least K + 1, in the one after that
    l R1 M1 R2 M2 ...   a leaf: the rows R, times the multipliers M, add up to a contradiction

The branches above a leaf count as further rows, after those of the program. Every whole-numbered
solution lies under one leaf, and a leaf shows by Farkas's lemma that no solution lies under it.
"""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from tristable_encodings.cnf.linear import Program
from tristable_model.deadline import Deadline


class _Row(NamedTuple):
    least: int
    most: int
    terms: list[list[int]]
    """Variables with their coefficients."""


def flaw_in_tree(proof: str, program: Program, deadline: Deadline) -> str | None:
    """Why a proof does not refute a program, or None if it does."""
    terms, upper = program.terms[:, 1:].tolist(), dict(enumerate(program.upper.tolist()))
    spans = zip(program.limits.tolist(), pairwise(program.starts.tolist()), strict=True)
    rows = [_Row(least, most, terms[start:end]) for (least, most), (start, end) in spans]
    second_sides: list[tuple[int, _Row]] = []  # each with its place among the rows
    lines = proof.splitlines()
    for number, line in enumerate(lines, 1):
        deadline.check()
        try:
            kind, *words = line.split()
            numbers = list(map(int, words))
            if kind == "b":
                at_most, *variables = numbers
                summed, ceiling = [[v, 1] for v in variables], sum(upper[v] for v in variables)
                second_sides.append((len(rows), _Row(at_most + 1, ceiling, summed)))
                rows.append(_Row(0, at_most, summed))
                continue
            if kind != "l" or not _contradicts(numbers, rows, upper):
                return f"line {number} is no contradiction"
        except (ValueError, LookupError):
            return f"line {number} is no node of a tree about this program"
        if not second_sides:
            return None if number == len(lines) else f"it goes on after its end, in line {number}"
        place, side = second_sides.pop()
        rows[place:] = [side]
    return "it ends before each branch has its leaves"


def _contradicts(numbers: list[int], rows: list[_Row], upper: dict[int, int]) -> bool:
    """Whether the sum of the rows must be larger than the variables can make it."""
    needed, coefficients = 0, Counter[int]()
    for place, multiplier in zip(numbers[::2], numbers[1::2], strict=True):
        least, most, terms = rows[place]
        needed += multiplier * (least if multiplier > 0 else most)
        for variable, coefficient in terms:
            coefficients[variable] += multiplier * coefficient
    return needed > sum(max(c, 0) * upper[variable] for variable, c in coefficients.items())
