"""The values that an expression expects its variables to have."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from adam.expression.syntax import Node, walk
from adam.literals import Value, check_literals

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
class Quotation:
    name: str
    literals: tuple[Value, ...]
    in_part: bool = False
    respelt: Callable[[str], str] | None = None


def quotations(tree: Node) -> Iterator[Quotation]:
    for node in walk(tree):
        equality = node.kind == "compare" and node.value in ("=", "!=")
        if not (equality or node.kind in ("in", "contains")):
            continue
        tested, *others = sorted(node.operands, key=lambda side: side.kind in ("text", "number"))
        respelt = _RESPELLINGS.get(str(tested.value)) if tested.kind == "call" else None
        tested = tested.operands[0] if respelt else tested
        if tested.kind == "call" and tested.value == "coalesce":
            tested, *fillers = tested.operands
            if any(each.kind == "name" for each in fillers):
                continue
            others = [each for each in others if each not in fillers]
        name = str(tested.value)
        kinds = ("text", "number") if _NUMERIC_CODE.fullmatch(name) else ("text",)
        values = (each.value for each in others if each.kind in kinds)
        literals = tuple(value for value in values if isinstance(value, str | float))
        if tested.kind == "name" and literals:
            yield Quotation(name, literals, node.kind == "contains", respelt)


def check_quoted(data: pd.DataFrame, tree: Node, may_be_absent: bool = False) -> None:
    for each in quotations(tree):
        check_literals(
            data,
            each.name,
            each.literals,
            may_be_absent=may_be_absent,
            in_part=each.in_part,
            respelt=each.respelt,
        )
