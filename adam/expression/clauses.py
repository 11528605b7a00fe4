"""Conditions as CDISC's documents hold them: checks of one variable against constants."""

from dataclasses import dataclass, replace
from itertools import product
from math import prod

import numpy as np

from adam.expression.syntax import Node

MOST_ALTERNATIVES = 16
_COMPARATORS = {"=": "EQ", "!=": "NE", "<": "LT", "<=": "LE", ">": "GT", ">=": "GE"}
_MIRRORED = {"LT": "GT", "LE": "GE", "GT": "LT", "GE": "LE"}
_OPPOSITES = {"EQ": "NE", "NE": "EQ", "IN": "NOTIN", "NOTIN": "IN"}
_BEYOND = {"LT": "GE", "LE": "GT", "GT": "LE", "GE": "LT"}


@dataclass(frozen=True)
class RangeCheck:
    """A blank value stands for the missing one, which is neither less nor more than any other."""

    variable: str
    comparator: str
    values: tuple[str, ...]


Clause = tuple[RangeCheck, ...]
"""Checks that all hold."""


def spelt(value: str | float) -> str:
    return value if isinstance(value, str) else np.format_float_positional(float(value), trim="-")


def as_literal(text: str) -> str:
    return "'{}'".format(text.replace("'", "''"))


def as_check(node: Node) -> RangeCheck | None:
    """The node as one check, if it compares a variable with constants."""
    if node.kind not in ("compare", "in", "is missing"):
        return None
    name, *others = node.operands
    comparator = _COMPARATORS.get(str(node.value), "IN" if node.kind == "in" else "EQ")
    if node.kind == "compare" and name.kind != "name":
        name, others, comparator = others[0], [name], _MIRRORED.get(comparator, comparator)
    if name.kind != "name" or any(o.kind not in ("number", "text", "missing") for o in others):
        return None
    values = tuple(spelt(o.value) for o in others if not isinstance(o.value, tuple)) or ("",)
    if comparator in _BEYOND and "" in values:
        return None
    return RangeCheck(str(name.value), comparator, values)


def as_clauses(node: Node, negated: bool = False) -> list[Clause] | None:
    """Clauses of which one holds exactly where the condition does; None if there are none."""
    if node.kind == "not":
        return as_clauses(node.operands[0], not negated)
    if node.kind not in ("and", "or"):
        check = as_check(node)
        return None if check is None else _opposite(check) if negated else [(check,)]
    parts = []
    for operand in node.operands:
        if (part := as_clauses(operand, negated)) is None:
            return None
        parts.append(part)
    if (node.kind == "or") != negated:
        return _merged([clause for part in parts for clause in part])
    if prod(map(len, parts)) > MOST_ALTERNATIVES:
        return None
    return [tuple(dict.fromkeys(sum(chosen, ()))) for chosen in product(*parts)]


def conjuncts(node: Node) -> list[Node]:
    """The parts that `and` joins."""
    if node.kind != "and":
        return [node]
    return [part for operand in node.operands for part in conjuncts(operand)]


def _opposite(check: RangeCheck) -> list[Clause]:
    if check.comparator in _OPPOSITES:
        return [(replace(check, comparator=_OPPOSITES[check.comparator]),)]
    beyond = replace(check, comparator=_BEYOND[check.comparator])
    return [(beyond,), (RangeCheck(check.variable, "EQ", ("",)),)]


def _merged(clauses: list[Clause]) -> list[Clause]:
    """X = 1 or X = 2 as X in (1, 2)."""
    first = clauses[0][0]
    if all(
        len(clause) == 1
        and clause[0].variable == first.variable
        and clause[0].comparator in ("EQ", "IN")
        for clause in clauses
    ):
        values = dict.fromkeys(value for (check,) in clauses for value in check.values)
        return [(RangeCheck(first.variable, "IN", tuple(values)),)]
    return list(dict.fromkeys(clauses))
