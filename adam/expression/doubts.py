"""Warnings about a part of an expression whose result may not be the one that is meant."""

import operator
from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.expression.syntax import Node, names_in, walk
from adam.expression.text_order import rival_orders
from adam.expression.values import RELATIONS, is_untyped, kind_of
from adam.frames.columns import TEXT, has_time_of_day
from adam.frames.keys import combine_ranks, firsts, group_numbers, value_ranks, values_at
from adam.warning import warn

_EXTREMES = {"min": np.fmin, "max": np.fmax}


def check_operation(
    data: pd.DataFrame, node: Node, operands: Sequence[pd.Series], result: pd.Series
) -> None:
    if any(map(is_untyped, operands)):
        return
    if node.kind == "compare" and kind_of(operands[0]) == "date":
        _check_date_against_datetime(data, node, operands, result)
    elif node.kind == "compare" and operands[0].dtype == TEXT:
        if node.value not in ("=", "!="):
            _check_text_order(data, node, operands, result)
        is_padded = any(each.kind == "arithmetic" for each in node.operands)  # with ||, by choice
        if not is_padded and any(name.endswith("DTC") for name in names_in(node)):
            _check_dates_as_text(data, node, operands, result)
    elif node.kind == "call" and node.value in _EXTREMES:
        if result.dtype == TEXT:
            _check_text_order(data, node, operands, result)
        _check_bound_taken_for_missing(data, node, operands)


def check_undefined(data: pd.DataFrame, tree: Node, result: pd.Series) -> None:
    """Warn where a formula has no value, though every variable in it has one."""
    if kind_of(result) != "number" or not any(map(_may_be_undefined, walk(tree))):
        return
    names = names_in(tree)
    undefined = result.isna() & data[names].notna().all(axis=1)
    if len(names) > 1:  # 0 of 0 is no number, so none is lost
        undefined &= (data[names] != 0).any(axis=1)
    if undefined.any():
        warn(
            "left-missing",
            "A formula has no value where it divides by 0, or takes a logarithm or a root that "
            "does not exist.",
            "Leave those records out with `only` or `where`, or give them a value with coalesce().",
            records=data[undefined],
            variables=names,
        )


def _may_be_undefined(node: Node) -> bool:
    if node.kind == "arithmetic" and isinstance(node.value, tuple):
        steps = zip(node.value, node.operands[1:], strict=True)
        return any(s == "**" or (s == "/" and by.kind != "number") for s, by in steps)
    return node.kind == "call" and node.value in ("log", "log10", "sqrt")


def _check_text_order(
    data: pd.DataFrame, node: Node, operands: Sequence[pd.Series], result: pd.Series
) -> None:
    written = next((each for each in node.operands if names_in(each)), node)
    is_comparison = node.kind == "compare"
    together = pd.concat([*operands] if is_comparison else [*operands, result], ignore_index=True)
    for rival in rival_orders(together, written):
        places = rival.places.to_numpy().reshape(-1, len(data))
        if is_comparison:
            differs = RELATIONS[str(node.value)](*places) != result.to_numpy()
        else:
            differs = result.notna() & (_EXTREMES[str(node.value)].reduce(places) != places[-1])
        if differs.any():
            rival.warn(data[differs], names_in(node))
            return


def _check_bound_taken_for_missing(
    data: pd.DataFrame, node: Node, operands: Sequence[pd.Series]
) -> None:
    """min(AVAL, 100) is meant to cap a value, but is 100 where there is none."""
    read = [values for each, values in zip(node.operands, operands, strict=True) if names_in(each)]
    # min(EOSDT, cutoff()) is meant to give the cut-off for a subject who has not left.
    if not read or len(read) + node.operands.count(Node("call", "cutoff")) == len(operands):
        return
    unknown = np.logical_and.reduce([each.isna().to_numpy() for each in read])
    if unknown.any():
        warn(
            "missing-passed-over",
            f"{node.value}() passes over a missing value, and so gives its constant.",
            "Leave those records out with `only` or `where`. If the constant is meant, say so "
            "with coalesce().",
            records=data[unknown],
            variables=names_in(node),
        )


def _check_date_against_datetime(
    data: pd.DataFrame, node: Node, operands: Sequence[pd.Series], result: pd.Series
) -> None:
    timed = [
        _names_a_datetime(each) or bool(has_time_of_day(values).any())
        for each, values in zip(node.operands, operands, strict=True)
    ]
    if timed[0] != timed[1]:
        days = (each.dt.normalize() for each in operands)
        differs = RELATIONS.get(str(node.value), operator.ne)(*days) != result
        _warn_of_midnight(data, node, differs)


def _names_a_datetime(node: Node) -> bool:
    if node.kind == "call" and node.value == "date":
        return False
    named = node.kind == "name" and str(node.value).endswith("DTM")
    return named or any(map(_names_a_datetime, node.operands))


def _warn_of_midnight(data: pd.DataFrame, node: Node, differs: pd.Series) -> None:
    if differs.any():
        warn(
            "time-unknown",
            "A datetime is compared with a date of the same day, which is taken as its midnight.",
            "Compare the days with date(), or derive both as datetimes with add_datetime.",
            records=data[differs],
            variables=names_in(node),
        )


def _check_dates_as_text(
    data: pd.DataFrame, node: Node, operands: Sequence[pd.Series], result: pd.Series
) -> None:
    """As text, 2021-03 comes before every day of March, and a day before each of its times."""
    pairs = group_numbers(combine_ranks(map(value_ranks, operands), len(data)))
    left, right = (values_at(each, firsts(pairs)).fillna("").to_numpy(str) for each in operands)
    within = np.char.startswith(left, right) | np.char.startswith(right, left)
    shorter = np.minimum(np.char.str_len(left), np.char.str_len(right))
    known = np.where(within & (left != right), shorter, 0)[pairs]
    day = len("2021-03-15")
    _warn_of_midnight(data, node, (result != (node.value in ("=", "<=", ">="))) & (known == day))
    if (partial := (known > 0) & (known < day)).any():
        warn(
            "partial-date",
            "A partial date is compared as text with a date that it may or may not precede.",
            "Derive the date with add_date, which can impute, and compare that.",
            records=data[partial],
            variables=names_in(node),
        )
