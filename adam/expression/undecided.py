"""Where a missing value leaves a condition open. As it is evaluated, it is then true or false."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from adam.expression.evaluation import evaluate
from adam.expression.literals import without_literal_checks
from adam.expression.logic import left_open
from adam.expression.syntax import Node, names_in, parse
from adam.expression.values import kind_of
from adam.frames.arrays import Array

IsUnknown = Callable[[str, pd.Series], bool]
"""From a variable's name and values: whether its missing value is unknown, or just means no."""


def is_measured(name: str, values: pd.Series) -> bool:
    return kind_of(values) != "text"


def is_no_flag(name: str, values: pd.Series) -> bool:
    return not name.endswith(("FL", "DTYPE"))


def is_undecided(
    data: pd.DataFrame, condition: str, is_unknown: IsUnknown = is_measured
) -> pd.Series:
    """True where the condition could hold or fail, according to what a missing value is."""
    tree = parse(condition)
    gaps = {n for n in names_in(tree) if is_unknown(n, data[n]) and data[n].hasnans}
    if not gaps:
        return pd.Series(False, data.index)
    with without_literal_checks():
        return pd.Series(left_open(tree, partial(_tested, data, gaps)), data.index)


def _allows_for_missing(node: Node) -> bool:
    """`!= 'Y'` is the usual way to say "no or blank"."""
    if node.kind == "compare" and node.value == "!=" and Node("text", "Y") in node.operands:
        return True
    return node.kind == "is missing" or any(each.kind == "missing" for each in node.operands)


def _tested(data: pd.DataFrame, gaps: set[str], node: Node) -> tuple[Array, Array]:
    """Where a comparison holds, and where it reads a missing value."""
    unknown = np.zeros(len(data), bool)
    if not _allows_for_missing(node):
        for operand in node.operands:
            if gaps.intersection(names_in(operand)):
                unknown |= evaluate(data, operand).isna().to_numpy()
    return evaluate(data, node).to_numpy(bool), unknown
