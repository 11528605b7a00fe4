"""A warning where an imputed hour or minute decides a condition or a number."""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from adam.expression.literals import without_literal_checks
from adam.expression.logic import left_open
from adam.expression.syntax import Node, is_condition, names_in, walk
from adam.expression.values import kind_of
from adam.frames.arrays import Array
from adam.warning import warn

Evaluate = Callable[[Node, pd.DataFrame], pd.Series]
_FIRST_DOSE = re.compile(r"(this\.)?(TRT|TR\d\d|AP\d\d)SDTM")
"""These often come from ADSL without their flags. Midnight is then taken to be imputed."""


def time_flags(names: Iterable[str]) -> list[str]:
    """The names that the time imputation flags of these variables would have."""
    return [f"{name.removesuffix('DTM')}TMF" for name in names if name.endswith("DTM")]


def check_imputed_times(data: pd.DataFrame, tree: Node, result: pd.Series, value: Evaluate) -> None:
    """An expression that tests the flag, or calls as_imputed(), has a rule for imputed times."""
    names = names_in(tree)
    if kind_of(result) not in ("condition", "number"):
        return
    moments = [name for name in names if name.endswith("DTM") and kind_of(data[name]) == "date"]
    calls = (node for node in walk(tree) if (node.kind, node.value) == ("call", "as_imputed"))
    meant = [name for node in calls for name in names_in(node)]
    for name, flag in zip(moments, time_flags(moments), strict=True):
        if name in meant or flag in names or not (flag in data or _FIRST_DOSE.fullmatch(name)):
            continue
        if flag in data:
            rows = data[flag].isin(["H", "M"])
        else:
            rows = data[name] == data[name].dt.normalize()
        if not rows.any():
            continue
        records = data[rows]
        with without_literal_checks():
            rivals = list(_at_other_times(records, name, flag, moments, names))
            decided = _decided_by_time(tree, records, rivals, value)
        warn(
            "time-unknown",
            f"The result depends on an hour or minute of {name} that was not collected.",
            f"Leave such records out with `only`, or test {flag} in the expression. If the imputed "
            f"time is meant to count, write as_imputed({name}).",
            records=records[decided],
            variables=[*names, flag],
        )


def _at_other_times(
    records: pd.DataFrame, name: str, flag: str, moments: list[str], read: list[str]
) -> Iterator[pd.DataFrame]:
    """The records with the earliest and latest possible time, and the nearest to each other one."""
    has_hour = records[flag] == "M" if flag in records else pd.Series(False, records.index)
    first = records[name].dt.normalize().mask(has_hour, records[name].dt.floor("h"))
    last = first + np.where(has_hour, 3599, 86_399).astype("timedelta64[s]")
    others = (records[each].fillna(first) for each in moments if each != name)
    for moment in (first, last, *(each.clip(first, last) for each in others)):
        yield records[read].assign(**{name: moment})


def _decided_by_time(
    tree: Node, records: pd.DataFrame, rivals: list[pd.DataFrame], value: Evaluate
) -> Array:
    def test(node: Node) -> tuple[Array, Array]:
        ours = value(node, records)
        differs = np.logical_or.reduce([value(node, each) != ours for each in rivals])
        if node.kind == "compare" and all(each.kind == "name" for each in node.operands):
            # The study imputed the one to be the other, so that they compare as they do.
            left, right = (records[each.value] for each in node.operands)
            differs &= (left != right).to_numpy()
        return ours.to_numpy(), differs & ours.notna().to_numpy()

    return left_open(tree, test) if is_condition(tree) else test(tree)[1]
