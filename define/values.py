"""Value-level items: a variable on the records that one of its rules holds on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.expression import select
from adam.expression.clauses import Clause
from adam.expression.syntax import parse, variables_in
from adam.frames.arrays import in_fewest_bytes, looked_up
from adam.frames.keys import firsts, group_numbers, keys_of
from adam.frames.packing import distinct_values
from adam.metadata import Dataset, Rule, Variable
from define.where import clauses_on


@dataclass(frozen=True)
class ValueItem:
    place: str
    """Such as ADVS.AVAL.BMI."""
    variable: Variable
    values: Any
    """As `distinct_values` gives them."""
    clauses: list[Clause]


def value_items(dataset: Dataset) -> dict[str, list[ValueItem]]:
    """By variable. One with a condition that is no where clause keeps its whole method alone."""
    found = {}
    records = _Records(dataset.data)
    for name, variable in dataset.variables.items():
        clauses = [clauses_on(parse(rule.where), dataset.variables) for rule in variable.rules]
        if not clauses or None in clauses:
            continue
        items: dict[str, ValueItem] = {}
        column = dataset.data[name].array
        for number, (rule, own) in enumerate(zip(variable.rules, clauses, strict=True), 1):
            assert own
            rows = records.meeting(rule.where)
            values = distinct_values(column.take(rows))
            code = _only_parameter(own)
            label = dataset.data["PARAM"].iloc[rows[0]] if code and len(rows) else variable.label
            # A PARAMCD starts with a letter, so it is never taken for a number.
            place = f"{dataset.name}.{name}.{code or number}"
            items[place] = ValueItem(place, _narrowed(variable, rule, label, values), values, own)
        found[name] = list(items.values())
    return found


class _Records:
    """Conditions are tried on the distinct values of their variables, which are few."""

    def __init__(self, data: pd.DataFrame) -> None:
        self._data = data
        self._distinct: dict[tuple[str, ...], tuple[pd.DataFrame, NDArray[np.intp]]] = {}
        self._rows: dict[str, NDArray[np.intp]] = {}

    def meeting(self, condition: str) -> NDArray[np.intp]:
        if condition not in self._rows:
            names = tuple(variables_in(condition))
            if names not in self._distinct:
                codes = group_numbers(keys_of(self._data, names))
                self._distinct[names] = (
                    self._data[list(names)].take(firsts(codes)),
                    in_fewest_bytes(codes),
                )
            distinct, codes = self._distinct[names]
            self._rows[condition] = np.flatnonzero(
                looked_up(select(distinct, condition).to_numpy(), codes)
            )
        return self._rows[condition]


def _only_parameter(clauses: list[Clause]) -> str:
    check, *others = (check for clause in clauses for check in clause)
    alone = not others and (check.variable, check.comparator) == ("PARAMCD", "EQ")
    return check.values[0] if alone else ""


def _narrowed(variable: Variable, rule: Rule, label: str, values: Any) -> Variable:
    codelist = rule.codelist
    if codelist and (
        codelist == variable.codelist
        or not codelist.terms
        or any(isinstance(term, str) != (variable.type == "text") for term in codelist.values)
        or not set(values.tolist()) <= set(codelist.values)
    ):
        codelist = None
    return replace(
        variable,
        label=label,
        length=None,
        codelist=codelist,
        sources=rule.sources,
        method=rule.method,
        comment="",
        rules=(),
    )
