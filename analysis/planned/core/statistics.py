"""What an analysis yields, and the names that statistics have in every analysis."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import nan
from typing import Any, NamedTuple

import pandas as pd

from adam.results import Level
from analysis.errors import FitError
from analysis.planned.core.criteria import Criterion

Levels = tuple[Level, ...]
StatisticNames = Mapping[str, str]
"""For each column of a method's table that is reported, the name of its statistic."""
F_TEST = {"num_df": "num_df", "den_df": "den_df", "f": "f", "p": "effect_p"}
WALD_TEST = {"num_df": "num_df", "chisq": "chisq", "p": "effect_p"}
_NOT_ESTIMABLE = "NE: the model cannot estimate this from the records there are."


USED, COUNTED, NUMERATOR, DENOMINATOR = "Used", "Counted", "Numerator", "Denominator"
THEIRS, MODELLED = "Their records", "In the model"


class RecordsUsed(NamedTuple):
    """The records that play one role in a statistic: the selected ones that meet the criteria."""

    role: str
    criteria: tuple[Criterion, ...]
    of_members: bool = False
    """They are the analysis set's records in ADSL, and not those of the analysis's dataset."""
    by_subject: bool = False
    """The statistic counts their subjects, and not the records themselves."""
    note: str = ""


Uses = Sequence[RecordsUsed] | dict[str, Sequence[RecordsUsed]]
"""The same for all of some statistics, or by the name of each."""


class Statistics(NamedTuple):
    """Statistics of one group or one comparison, by one method."""

    values: Mapping[str, float]
    method: str
    levels: Levels = ()
    arm: Level | None = None
    reference: Level | None = None
    denominator: float | None = None
    warnings: Iterable[str] = ()
    test: str = ""
    used: Uses = ()


def with_limits(statistic: str, *parts: str) -> dict[str, str]:
    """An estimate's statistics: itself, any parts such as se and df, and its limits."""
    return {"estimate": statistic} | {n: f"{statistic}_{n}" for n in (*parts, "lower", "upper")}


def values_of(result: object, names: StatisticNames) -> dict[str, float]:
    """The attributes of a test's result under the names of statistics."""
    return {statistic: getattr(result, name) for name, statistic in names.items()}


def left_out(records: int) -> list[str]:
    return [f"Records left out of the model for a missing value: {records:,}."] if records else []


def share(count: int, base: int) -> dict[str, float]:
    return {"count": count, "percent": 100 * count / base if base else nan}


def uses_of_share(
    counted: Sequence[RecordsUsed],
    base: RecordsUsed,
    names: tuple[str, str] = ("count", "percent"),
) -> dict[str, Sequence[RecordsUsed]]:
    """The records of a count and of its percentage. The first of `counted` are those it counts."""
    numerator = [counted[0]._replace(role=NUMERATOR), *counted[1:]]
    return {names[0]: counted, names[1]: [*numerator, base._replace(role=DENOMINATOR)]}


def estimates(row: Mapping[str, Any], names: StatisticNames, levels: Levels = ()) -> Statistics:
    """A row of a model's table under the names of statistics. What it lacks is not estimable."""
    values = {statistic: row.get(name, nan) for name, statistic in names.items()}
    unknown = any(map(pd.isna, values.values()))
    return Statistics(values, "", levels, warnings=(_NOT_ESTIMABLE,) * unknown)


def choice(kind: str, value: str, label: str) -> Level:
    """A candidate in a choice. No ADaM variable has a lower-case name such as `kind`."""
    return Level("category", kind, value, label)


def reason(error: FitError) -> str:
    """Why a fit failed, for the reader of an output, who cannot act on the advice that follows."""
    return str(replace(error.problems[0], remedy=""))


def sentence(text: str) -> str:
    return text[0].upper() + text[1:]
