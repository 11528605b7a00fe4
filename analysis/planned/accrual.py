"""Recruitment over calendar time."""

from collections.abc import Iterator

import pandas as pd
from pydantic import Field

from adam.errors import DefinitionError
from adam.results import Level
from analysis.planned.base import Analysis
from analysis.planned.findings import (
    Statistics,
    choice,
)
from analysis.planned.records import Records, require_one_each


class Accrual(Analysis):
    """cumulative: the subjects so far at the end of each calendar month, actual and expected.

    Month 1 holds the earliest date in the whole dataset, so that subgroups share one axis.
    """

    of: str = "RANDDT"
    """The date of entry."""
    target: int | None = Field(default=None, gt=0)
    """The subjects planned for each group shown, expected to come at an even rate."""
    months: int | None = Field(default=None, gt=0)
    """The months planned for the target. By default, those that recruitment took."""

    @property
    def variable(self) -> str:
        return self.of

    def _makes_comparisons(self) -> bool:
        return False

    def describe(self) -> str:
        return f"accrual by {self.of}"

    def notes(self, records: Records) -> list[str]:
        first = records.unselected[self.of].min()
        return [f"Month 1 is {first:%Y-%m}. Counts are at the end of each month."]

    def compute(self, records: Records) -> Iterator[Statistics]:
        if records.variables[self.of].type not in ("date", "datetime"):
            raise DefinitionError(f"Accrual needs calendar dates, and {self.of} holds none.")
        records.require_values([self.of])
        every = _months(records.unselected[self.of].dropna())
        before, taken = every.min() - 1, int(every.max() - every.min()) + 1
        planned = self.months or taken
        for levels, part in records.split(self.by):
            for group in records.population.groups:
                require_one_each(own := group.of(part))
                entered = _months(own[self.of]) - before
                lines = {"Actual": [float((entered <= n).sum()) for n in range(taken + 1)]}
                if self.target:
                    lines["Expected"] = [self.target * n / planned for n in range(planned + 1)]
                for name, counts in lines.items():
                    for month, count in enumerate(counts):
                        time = Level("time", "month", month, str(month), month)
                        place = (*levels, choice("accrual", name, name), time)
                        method = f"{name} subjects by the end of the month"
                        yield Statistics({"cumulative": count}, method, place, records.arm(group))


def _months(dates: pd.Series) -> pd.Series:
    return 12 * dates.dt.year + dates.dt.month
