"""Conditions in which some comparisons have no sure answer."""

from collections.abc import Callable

import numpy as np

from adam.expression.syntax import Node
from adam.frames.arrays import Array

Test = Callable[[Node], tuple[Array, Array]]
"""From one comparison: where it holds, and where that is in doubt."""


def left_open(condition: Node, test: Test) -> Array:
    """Where the whole condition could hold or fail."""
    surely, possibly = _bounds(condition, test)
    return np.asarray(possibly & ~surely)


def _bounds(node: Node, test: Test) -> tuple[Array, Array]:
    """Where the node surely holds, and where it possibly does."""
    if node.kind == "not":
        surely, possibly = _bounds(node.operands[0], test)
        return ~possibly, ~surely
    if node.kind in ("and", "or"):
        join = np.logical_and if node.kind == "and" else np.logical_or
        surely, possibly = join.reduce([_bounds(each, test) for each in node.operands])
        return surely, possibly
    holds, unknown = test(node)
    return holds & ~unknown, holds | unknown
