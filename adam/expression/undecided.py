"""Where a missing value leaves a condition open. As it is evaluated, it is then true or false."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from adam.arrays import Array
from adam.expression.evaluation import evaluate
from adam.expression.syntax import Node, names_in, parse
from adam.expression.values import kind_of
from adam.literals import without_literal_checks

IsUnknown = Callable[[str, pd.Series], bool]
"""From a variable's name and values: whether its missing value is unknown, or just means no."""


def is_measured(name: str, values: pd.Series) -> bool:
    return kind_of(values) != "text"


def is_no_flag(name: str, values: pd.Series) -> bool:
    return not name.endswith(("FL", "DTYPE"))


def undecided(data: pd.DataFrame, condition: str, is_unknown: IsUnknown = is_measured) -> pd.Series:
    """True where the condition could hold or fail, according to what a missing value is."""
    tree = parse(condition)
    gaps = {n for n in names_in(tree) if is_unknown(n, data[n]) and data[n].hasnans}
    if not gaps:
        return pd.Series(False, data.index)
    with without_literal_checks():
        surely, possibly = _bounds(data, tree, gaps)
    return pd.Series(possibly & ~surely, data.index)


def _allows_for_missing(node: Node) -> bool:
    """`!= 'Y'` is the usual way to say "no or blank"."""
    if node.kind == "compare" and node.value == "!=" and Node("text", "Y") in node.operands:
        return True
    return node.kind == "is missing" or any(each.kind == "missing" for each in node.operands)


def _bounds(data: pd.DataFrame, node: Node, gaps: set[str]) -> tuple[Array, Array]:
    """Where the node surely holds, and where it possibly does."""
    if node.kind == "not":
        surely, possibly = _bounds(data, node.operands[0], gaps)
        return ~possibly, ~surely
    if node.kind in ("and", "or"):
        join = np.logical_and if node.kind == "and" else np.logical_or
        surely, possibly = join.reduce([_bounds(data, each, gaps) for each in node.operands])
        return surely, possibly
    holds = evaluate(data, node).to_numpy(bool)
    unknown = np.zeros(len(data), bool)
    if not _allows_for_missing(node):
        for operand in node.operands:
            if gaps.intersection(names_in(operand)):
                unknown |= evaluate(data, operand).isna().to_numpy()
    return holds & ~unknown, holds | unknown
