"""What is shown when no planned model can be fitted."""

from collections.abc import Iterator

from analysis.planned.base import Analysis
from analysis.planned.findings import (
    Statistics,
)
from analysis.planned.records import Records


class NotFitted(Analysis):
    """A last fallback, which gives no estimate: `subjects`, those of each arm with a record."""

    @property
    def variable(self) -> str:
        return "USUBJID"

    def describe(self) -> str:
        return "the number of subjects, with no estimate or test"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for group in records.population.groups:
            values = {"subjects": group.of(records.data)["USUBJID"].nunique()}
            yield Statistics(values, "Subjects with a record; no model", arm=records.arm(group))
