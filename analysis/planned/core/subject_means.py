"""Analyses of each subject's mean response against baseline variables."""

from collections.abc import Sequence

import pandas as pd

from adam.errors import DataError, DefinitionError
from adam.frames.columns import show_records
from adam.results import Level
from analysis.planned.checks.eventless import check_summarised_zeros
from analysis.planned.core.base import Analysis
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records


class OfSubjectMeans(Analysis):
    of: str = "AVAL"
    """The numeric response. A subject's selected records are averaged."""

    def _makes_comparisons(self) -> bool:
        return False

    def check_eventless(self, records: Records) -> None:
        check_summarised_zeros(records, self.of, self.by)

    def _means(self, data: pd.DataFrame, baseline: Sequence[str]) -> pd.DataFrame:
        if not pd.api.types.is_numeric_dtype(data[self.of]):
            raise DefinitionError(f"{self.of} is not numeric, so it cannot be averaged.")
        names = ["USUBJID", ARM, *baseline]
        subjects = data[names].drop_duplicates()
        if (twice := subjects.duplicated(["USUBJID", ARM], keep=False)).any():
            shown = show_records(subjects[twice], baseline, 4)
            raise DataError(f"Baseline variables must have one value per subject, unlike {shown}.")
        means = data.sort_values(self.of).groupby(["USUBJID", ARM])[self.of].mean()
        return subjects.join(means, on=["USUBJID", ARM])


def variable_level(name: str, records: Records) -> Level:
    return Level("effect", "effect", name, records.variables[name].label or name)
