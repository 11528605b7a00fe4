"""The lowest and highest value that a score can take. Infinity stands for no known limit."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import inf

from adam.derive.instruments.declaration import Limits
from adam.expression.syntax import Node

UNKNOWN: Limits = (-inf, inf)


def combine_limits(left: Limits, symbol: str, right: Limits) -> Limits:
    if symbol == "+":
        return left[0] + right[0], left[1] + right[1]
    if symbol == "-":
        return left[0] - right[1], left[1] - right[0]
    if symbol == "*":
        corners = [a * b if a and b else 0.0 for a in left for b in right]
        return min(corners), max(corners)
    if symbol == "/" and right[0] * right[1] > 0 and inf not in map(abs, right):
        corners = [a / b for a in left for b in right]
        return min(corners), max(corners)
    return UNKNOWN


def of_statistic(kind: str, parts: Sequence[Limits]) -> Limits:
    if kind == "max":
        return max(low for low, _ in parts), max(high for _, high in parts)
    symbol = "*" if kind == "product" else "+"
    low, high = reduce(lambda left, right: combine_limits(left, symbol, right), parts)
    return (low / len(parts), high / len(parts)) if kind == "mean" else (low, high)


def of_formula(node: Node, known: Mapping[str, Limits]) -> Limits:
    """Exact for + - * / where no item enters twice."""
    if node.kind == "name":
        return known[str(node.value)]
    if node.kind == "number" and isinstance(node.value, int | float):
        return node.value, node.value
    if node.kind != "arithmetic" or not isinstance(node.value, tuple):
        return UNKNOWN
    result, *rest = (of_formula(operand, known) for operand in node.operands)
    for symbol, operand in zip(node.value, rest, strict=True):
        result = combine_limits(result, symbol, operand)
    return result
