"""What is shown when no planned model can be fitted."""

from collections.abc import Iterator
from typing import Self

from analysis.planned.core.base import Analysis
from analysis.planned.core.records import Records, Selection
from analysis.planned.core.statistics import (
    COUNTED,
    Statistics,
)


class NotFitted(Analysis):
    """A last fallback, which gives no estimate: `subjects`, those of each arm with a record."""

    is_model = True
    default_lines = {"Model not fitted; subjects with a record": "{subjects:0}"}

    @classmethod
    def in_place_of(cls, analysis: Analysis) -> Self:
        """With the analysis's records and headings."""
        keys = (*Selection.model_fields, "set", "label", "under")
        return cls.model_construct(**{key: getattr(analysis, key) for key in keys})

    def describe(self) -> str:
        return "the number of subjects, with no estimate or test"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for arm in map(records.all.of, records.population.groups):
            values, used = (
                {"subjects": len(arm.distinct("USUBJID"))},
                [arm.use(COUNTED, by_subject=True)],
            )
            yield arm.statistics(values, "Subjects with a record; no model", used=used)
