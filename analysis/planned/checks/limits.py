"""A result that is held against a limit which its record lacks."""

import re

import pandas as pd

from adam.expression import variables_in
from adam.expression.undecided import is_undecided
from adam.warning import warn

_LIMIT = re.compile(r"ANR(LO|HI)|A\d(LO|HI)|\w\wSTNR(LO|HI)")


def warn_of_missing_limits(data: pd.DataFrame, condition: str | None) -> None:
    """A parameter that has no such limit on any record is not doubted."""
    names = variables_in(condition)
    limits = [name for name in names if _LIMIT.fullmatch(name) and data[name].hasnans]
    if not (condition and limits and "AVAL" in names and "PARAMCD" in data):
        return
    doubtful = is_undecided(data, condition, lambda name, _: name in limits) & data["AVAL"].notna()
    for name in limits:
        usually_has = data["PARAMCD"].isin(data["PARAMCD"][data[name].notna()].unique())
        warn(
            "missing-passed-over",
            f"A result has no {name}, so it is taken not to meet {condition}.",
            f"Fill {name}, or say `{name} is not missing` in the condition.",
            records=data[doubtful & usually_has & data[name].isna()],
            variables=[name, "PARAMCD", "AVAL"],
        )
