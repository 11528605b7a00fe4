"""Evaluate a tree on every record at once."""

import operator
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from adam.dates import iso8601
from adam.errors import DataError, DefinitionError
from adam.expression.doubts import check_operation, check_undefined
from adam.expression.functions import FUNCTIONS, UnreadableValueError
from adam.expression.imputed_times import check_imputed_times
from adam.expression.literals import is_checking_literals
from adam.expression.quoted import check_quoted
from adam.expression.selections import count_selection
from adam.expression.syntax import Node, names_in, parse
from adam.expression.values import RELATIONS, alike, as_kind, is_untyped, kind_of
from adam.frames.arrays import Array
from adam.frames.coded_text import constant_text
from adam.frames.columns import NUMBER, TEXT, as_text, in_normal_form, require, show_records
from adam.frames.keys import Distinct, combine_ranks, firsts, group_numbers, value_ranks, values_at
from adam.frames.noise import allowance, apparent_size, is_near, without_residues

SECONDS_PER_DAY = 86_400
_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
}


def evaluate(data: pd.DataFrame, expression: str | Node) -> pd.Series:
    """The expression's value on each record. The literal `missing` alone has dtype object."""
    tree = parse(expression) if isinstance(expression, str) else expression
    require(data, names_in(tree), data.attrs.get("name", "the data"))
    try:
        with np.errstate(all="ignore"):
            values = _value(tree, data)
    except UnreadableValueError as error:
        records = show_records(data.loc[error.rows], names_in(tree))
        raise DataError(f"{error} Records: {records}.") from None
    if is_checking_literals():
        check_quoted(data, tree)
        check_undefined(data, tree, values)
        with np.errstate(all="ignore"):
            check_imputed_times(data, tree, values, _value)
    return as_text(values) if values.dtype == TEXT and tree.kind != "name" else values


def select(data: pd.DataFrame, condition: str | Node | None) -> pd.Series:
    """True on the records that meet the condition; with no condition, on all."""
    if condition is None:
        return pd.Series(True, index=data.index)
    chosen = _truth(evaluate(data, condition))
    count_selection(condition, int(np.count_nonzero(chosen.to_numpy())))
    return chosen


def compare(left: pd.Series, relation: str, right: pd.Series) -> pd.Series:
    """False where a side is missing, except for `!=`, which is the exact opposite of `=`.

    Numbers that differ only by floating-point error are equal: 1.4 + 3.3 + 0.3 reaches 5.
    """
    if relation == "!=":
        return ~compare(left, "=", right)
    if relation == "=" and (is_untyped(left) or is_untyped(right)):
        return left.isna() & right.isna()
    left, right = alike([left, right], f"The comparison {relation}")
    if kind_of(left) == "number":
        found = _compare_numbers(left.to_numpy(), relation, right.to_numpy())
        return pd.Series(found, left.index, copy=False)
    return RELATIONS[relation](left, right)


def _compare_numbers(left: Array, relation: str, right: Array | float) -> Array:
    holds = np.asarray(RELATIONS[relation](left, right))
    holds[_equal_but_for_noise(left, right)] = "=" in relation
    return holds


def _equal_but_for_noise(left: Array, right: Array | float) -> Array:
    """The positions at which two numbers differ, but only because of how they were computed."""
    with np.errstate(all="ignore"):
        gap = np.abs(left - right)
        [close] = np.nonzero((gap > 0) & (gap < 1e-6 + 1e-12 * np.abs(left)))
    sides = [without_residues(np.broadcast_to(each, gap.shape)[close]) for each in (left, right)]
    return np.asarray(close[is_near(sides[0], sides[1], np.maximum(*map(apparent_size, sides)))])


def _against_literals(values: pd.Series, node: Node) -> pd.Series | None:
    """The commonest conditions, tested without laying their constants out on every record."""
    literals = node.operands[1:]
    relation = "=" if node.kind == "in" or node.value == "!=" else str(node.value)
    constants: list[Any] = [each.value for each in literals]
    if values.dtype == TEXT and relation == "=" and all(each.kind == "text" for each in literals):
        found = values.array.isin(constants) if constants[1:] else values.array == constants[0]
    elif values.dtype == NUMBER and all(each.kind == "number" for each in literals):
        tests = (_compare_numbers(values.to_numpy(), relation, each) for each in constants)
        found = reduce(operator.or_, tests)
    else:
        return None
    return pd.Series(~found if node.value == "!=" else found, values.index, copy=False)


def _value(node: Node, data: pd.DataFrame) -> pd.Series:
    match node.kind:
        case "name":
            return in_normal_form(data[node.value])
        case "number":
            return pd.Series(node.value, index=data.index, dtype=NUMBER, name=f"{node.value:g}")
        case "text":
            text = constant_text(str(node.value), len(data))
            return pd.Series(text, index=data.index, name=repr(node.value), copy=False)
        case "missing":
            return pd.Series(None, index=data.index, dtype=object)
        case "call" if not node.operands:
            return FUNCTIONS.check(str(node.value), 0)(data.index)
    first = _value(node.operands[0], data)
    if node.kind in ("compare", "in") and (found := _against_literals(first, node)) is not None:
        return found
    operands = [first, *(_value(each, data) for each in node.operands[1:])]
    result = _combine(node, operands).rename(None)
    if is_checking_literals() and len(data):
        check_operation(data, node, operands, result)
    return result


def _combine(node: Node, operands: list[pd.Series]) -> pd.Series:
    first, *rest = operands
    match node.kind:
        case "call":
            return _finite(FUNCTIONS.check(str(node.value), len(operands))(*operands))
        case "arithmetic":
            assert isinstance(node.value, tuple)
            for symbol, operand in zip(node.value, rest, strict=True):
                first = _finite(_arithmetic(first, symbol, operand))
            return first
        case "compare":
            _refuse_date_against_datetime(first, rest[0])
            return compare(first, str(node.value), rest[0])
        case "in":
            return reduce(operator.or_, (compare(first, "=", item) for item in rest))
        case "contains":
            return _contains(first, node.operands[1:])
        case "is missing":
            return first.isna()
        case "not":
            return ~_truth(first)
    joined = operator.and_ if node.kind == "and" else operator.or_
    found = reduce(joined, (_truth(each).to_numpy() for each in operands))
    return pd.Series(found, first.index, copy=False)


def _truth(values: pd.Series) -> pd.Series:
    if kind_of(values) != "condition":
        raise DefinitionError(
            f"{values.name or 'A part of this'} is a value, not a condition. "
            "Write a comparison, such as SAFFL = 'Y' or SEX in ('F', 'M')."
        )
    return values


def _finite(values: pd.Series) -> pd.Series:
    """Division by zero and the logarithm of zero are missing, as in SAS."""
    return values.where(np.isfinite(values)) if kind_of(values) == "number" else values


def _contains(values: pd.Series, parts: tuple[Node, ...]) -> pd.Series:
    if any(part.kind != "text" for part in parts):
        raise DefinitionError("contains takes text in quotes: AEDECOD contains ('RASH', 'ITCH').")
    distinct = Distinct(as_kind(values, "text", "contains"))
    found = (distinct.values.str.contains(part.value, regex=False, na=False) for part in parts)
    return distinct.spread(reduce(operator.or_, found))


def _refuse_date_against_datetime(left: pd.Series, right: pd.Series) -> None:
    # A date would stand for its midnight, which puts a same-day time on the wrong side.
    for date, moment in ((left, right), (right, left)):
        if str(date.name).endswith("DT") and str(moment.name).endswith("DTM"):
            raise DefinitionError(
                f"{date.name} is a date and {moment.name} a datetime. "
                f"Compare {date.name} with date({moment.name})."
            )


def joined_text(left: pd.Series, right: pd.Series) -> pd.Series:
    """One text followed by the other; missing if either is."""
    groups = group_numbers(combine_ranks([value_ranks(left), value_ranks(right)], len(left)))
    rows = firsts(groups)
    return values_at(values_at(left, rows) + values_at(right, rows), groups, left.index)


def _arithmetic(left: pd.Series, symbol: str, right: pd.Series) -> pd.Series:
    user = f"The operator {symbol}"
    if symbol == "||":
        return joined_text(as_kind(left, "text", user), as_kind(right, "text", user))
    if symbol == "+" and kind_of(right) == "date":
        left, right = right, left
    if kind_of(left) == "date" and symbol == "-" and kind_of(right) == "date":
        _refuse_date_against_datetime(left, right)
        return (left - right).dt.total_seconds() / SECONDS_PER_DAY
    if kind_of(left) == "date" and symbol in "+-":
        days = as_kind(right, "number", user)
        return iso8601.shift(left, (days if symbol == "+" else -days) * SECONDS_PER_DAY)
    left, right = as_kind(left, "number", user), as_kind(right, "number", user)
    result = _ARITHMETIC[symbol](left, right).where(left.notna() & right.notna())
    if symbol in "+-":
        # Terms that are equal but for noise cancel: 20.900000000000002 - 20.9 is 0.
        return result.mask(result.abs() < allowance(left), 0.0)
    return result
