"""The values that an expression expects its variables to have."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import pandas as pd

from adam.expression.literals import Value, check_literals
from adam.expression.syntax import Node
from adam.frames.columns import identifiers

_RESPELLINGS: dict[str, Callable[[str], str]] = {
    "upper": str.upper,
    "lower": str.lower,
    "proper": str.title,
}
_NUMERIC_CODE = re.compile(
    r"VISITNUM|AVISITN|ATPTN|\w\wTPTNUM|APERIOD|APHASEN|PARAMN|PARCAT\dN|TRT(\d\d)?[PA]N|CNSR"
)
"""Numbers that name something. Any other number may well be on no record."""


@dataclass(frozen=True)
class _Quotation:
    names: tuple[str, ...]
    """The variable, and those that `coalesce` fills its gaps from."""
    in_part: bool
    respelt: Callable[[str], str] | None
    literals: tuple[Value, ...] = ()


def check_quoted(data: pd.DataFrame, tree: Node, may_be_absent: bool = False) -> None:
    for each in _quotations(tree):
        name, *fillers = each.names
        records = data[list(dict.fromkeys([*identifiers(data), name]))] if fillers else data
        for filler in fillers:
            records = records.assign(**{name: records[name].fillna(data[filler])})
        check_literals(
            records,
            name,
            each.literals,
            may_be_absent=may_be_absent,
            in_part=each.in_part,
            respelt=each.respelt,
        )


def _quotations(node: Node) -> Iterator[_Quotation]:
    """`X = 'A' or X = 'B'` is one list, as `X in ('A', 'B')` is."""
    if own := _quotation(node):
        yield own
    lists: dict[_Quotation, tuple[Value, ...]] = {}
    for operand in node.operands:
        if node.kind in ("and", "or") and (part := _quotation(operand)):
            key = replace(part, literals=())
            lists[key] = (*lists.get(key, ()), *part.literals)
        else:
            yield from _quotations(operand)
    yield from (replace(key, literals=literals) for key, literals in lists.items())


def _quotation(node: Node) -> _Quotation | None:
    is_equality = node.kind == "compare" and node.value in ("=", "!=")
    if not (is_equality or node.kind in ("in", "contains")):
        return None
    tested, *others = sorted(node.operands, key=lambda side: side.kind in ("text", "number"))
    respelt = _RESPELLINGS.get(str(tested.value)) if tested.kind == "call" else None
    tested = tested.operands[0] if respelt else tested
    parts = tested.operands if tested.kind == "call" and tested.value == "coalesce" else (tested,)
    names = tuple(str(each.value) for each in parts if each.kind == "name")
    if not names or any(each.operands for each in parts):
        return None
    kinds = ("text", "number") if _NUMERIC_CODE.fullmatch(names[0]) else ("text",)
    values = (each.value for each in others if each.kind in kinds and each not in parts)
    literals = tuple(value for value in values if isinstance(value, str | float))
    return _Quotation(names, node.kind == "contains", respelt, literals) if literals else None
