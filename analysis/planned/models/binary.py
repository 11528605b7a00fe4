"""What the models of a binary response share."""

from collections.abc import Iterator

import pandas as pd

from adam.errors import DataError
from adam.frames.columns import show_records
from adam.results import Level
from analysis.planned.checks.eventless import check_non_events
from analysis.planned.core.criteria import At
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    COUNTED,
    RecordsUsed,
    Statistics,
    left_out,
    share,
    uses_of_share,
    with_limits,
)
from analysis.planned.models.base import Model
from analysis.planned.models.cases import (
    Cases,
    complete,
    in_arms,
)

RISK_DIFFERENCE = with_limits("risk_difference", "se")


class BinaryModel(Model):
    """The response is coded 1 and 0, or Y and N."""

    def check_eventless(self, records: Records) -> None:
        check_non_events(records, self.variable, self.by)

    def _prepared(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        self._require_treatment(records)
        if not self._repeats:
            records.require_independent_arms()
        values = data[self.variable]
        coded = values.map({1: 1.0, 0: 0.0, "Y": 1.0, "N": 0.0}).astype(float)
        if (stray := values.notna() & coded.isna()).any():
            shown = show_records(data[stray], [self.variable])
            raise DataError(f"{self.variable} must be 1 or 0, or Y or N, unlike {shown}.")
        return super()._prepared(data.assign(**{self.variable: coded}), records)

    def _events(self, cases: Cases, records: Records) -> RecordsUsed:
        """Those of the cases that had the event, as the dataset codes it."""
        value = "Y" if records.variables[self.variable].type == "text" else 1.0
        return RecordsUsed(COUNTED, (*cases, At(Level("category", self.variable, value, ""))))

    def _observed(self, data: pd.DataFrame, cases: Cases, records: Records) -> Iterator[Statistics]:
        """The events of each arm in `data`, which are the records that meet `cases`."""
        for group in records.population.arms:
            y, arm = group.of(data)[self.variable], records.arm(group)
            own = RecordsUsed(COUNTED, (*cases, *in_arms(arm)))
            used = {"n": [own], **uses_of_share([self._events(own.criteria, records)], own)}
            values = {"n": len(y), **share(int(y.sum()), len(y))}
            yield Statistics(values, "Subjects with the event", (), arm, None, len(y), used=used)

    def _unmodelled(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        return self._observed(self._usable(data)[0], self._usable_cases, records)

    @property
    def _usable_cases(self) -> Cases:
        return complete(*self.reads())

    def _usable(self, data: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
        used = data.dropna(subset=self.reads())
        return used, left_out(len(data) - len(used))
