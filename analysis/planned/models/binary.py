"""What the models of a binary response share."""

from collections.abc import Iterator

import pandas as pd

from adam.errors import DataError
from adam.frames.columns import show_records
from analysis.planned.comparisons import require_independent_arms
from analysis.planned.eventless import check_non_events
from analysis.planned.findings import (
    Statistics,
    left_out,
    share,
    with_limits,
)
from analysis.planned.models.base import Model
from analysis.planned.records import Records

OBSERVED = "Subjects with the event"
RISK_DIFFERENCE = with_limits("risk_difference", "se")


class BinaryModel(Model):
    """The response is coded 1 and 0, or Y and N."""

    def check_eventless(self, records: Records) -> None:
        check_non_events(records, self.variable, self.by)

    def _prepared(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        self._require_treatment(records)
        if not self._repeats:
            require_independent_arms(records)
        values = data[self.variable]
        coded = values.map({1: 1.0, 0: 0.0, "Y": 1.0, "N": 0.0}).astype(float)
        if (stray := values.notna() & coded.isna()).any():
            shown = show_records(data[stray], [self.variable])
            raise DataError(f"{self.variable} must be 1 or 0, or Y or N, unlike {shown}.")
        return super()._prepared(data.assign(**{self.variable: coded}), records)

    def _observed(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        for group in records.population.arms:
            y = group.of(data)[self.variable]
            values = {"n": len(y), **share(int(y.sum()), len(y))}
            yield Statistics(values, OBSERVED, (), records.arm(group), None, len(y))

    def _unmodelled(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        return self._observed(self._usable(data)[0], records)

    def _usable(self, data: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
        used = data.dropna(subset=self.reads())
        return used, left_out(len(data) - len(used))
