"""Recruitment over calendar time."""

from collections.abc import Iterator

import pandas as pd
from pydantic import Field

from adam.errors import DefinitionError
from adam.results import Level
from analysis.planned.core.base import Analysis
from analysis.planned.core.criteria import Marked
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    COUNTED,
    Statistics,
    Uses,
    choice,
)
from analysis.planned.core.subsets import Subset


class Accrual(Analysis):
    """The subjects entered by each month, and those expected.

    cumulative: the subjects so far at the end of each calendar month, actual and expected.

    Month 1 holds the earliest date in the whole dataset, so that subgroups share one axis.
    """

    of: str = "RANDDT"
    """The date of entry."""
    target: int | None = Field(default=None, gt=0)
    """The subjects planned for each group shown, expected to come at an even rate."""
    months: int | None = Field(default=None, gt=0)
    """The months planned for the target. By default, those that recruitment took."""

    default_lines = {"Subjects": "{cumulative}"}

    def _makes_comparisons(self) -> bool:
        return False

    def describe(self) -> str:
        return f"accrual by {self.of}"

    def notes(self, records: Records) -> list[str]:
        first = records.unselected[self.of].min()
        if pd.isna(first):
            return []
        return [f"Month 1 is {first:%Y-%m}. Counts are at the end of each month."]

    def compute(self, records: Records) -> Iterator[Statistics]:
        if records.variables[self.of].type not in ("date", "datetime"):
            raise DefinitionError(f"Accrual needs calendar dates, and {self.of} holds none.")
        records.require_values([self.of])
        months = records.unselected[self.of].dt.to_period("M")
        if months.isna().all():
            return
        span = pd.period_range(months.min() - 1, months.max())
        by_end = [Marked(f"{self.of} in {m} or before", (months <= m).to_numpy()) for m in span]
        planned = self.months or len(span) - 1
        for arm in self.each_arm(records):
            for month, entered in enumerate(map(arm.narrow, by_end)):
                yield _count(arm, "Actual", month, len(entered), [entered.use(COUNTED)])
            for month in range(planned + 1) if self.target else ():
                yield _count(arm, "Expected", month, (self.target or 0) * month / planned, ())


def _count(arm: Subset, line: str, month: int, count: float, used: Uses) -> Statistics:
    method = f"{line} subjects by the end of the month"
    place = choice("accrual", line, line), Level("time", "month", month, str(month), month)
    found = arm.statistics({"cumulative": count}, method, used=used)
    return found._replace(levels=(*arm.levels, *place))
