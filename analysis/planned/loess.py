"""A smooth curve of a response over a baseline variable."""

from collections.abc import Iterator

import pandas as pd
from pydantic import Field

from adam.frames.noise import difference
from adam.results import Level
from analysis import basic
from analysis.errors import FitError
from analysis.planned.core.criteria import Marked
from analysis.planned.core.lines import N
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import Statistics, Uses, reason, sentence
from analysis.planned.core.subject_means import OfSubjectMeans, variable_level
from analysis.planned.core.subsets import Subset


class Loess(OfSubjectMeans):
    """A smooth curve of a response over a baseline variable.

    By arm: n, smooth; at each value of `over`, fitted and observed (the mean there).

    With `cut`: cut, and by arm n_below and n_above.
    """

    over: str
    """The variable, with one value per subject, along which the response is smoothed."""
    smooth: float | None = Field(default=None, gt=0, le=1)
    """The share of the subjects in each local line. By default, that with the least AICc."""
    cut: float | None = None
    """A cut point to mark. A subject at it counts as above."""

    title = "LOESS"
    default_lines = N | {"Smoothing": "{smooth:2}"}

    def reads(self) -> list[str]:
        return [self.of, self.over]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, self.over]

    def describe(self) -> str:
        return "LOESS of subject means, locally linear"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for part in records.groups(self.by):
            part.levels += (variable_level(self.over, records),)
            data = self._means(part.data, [self.over]).dropna()
            if self.cut is not None:
                yield part.statistics({"cut": self.cut}, "Cut point set by the study", used=())
            for group in records.population.groups:
                known = part.of(group).filled(self.of, self.over)
                yield self._sizes(known, records)
                yield from self._curve(known, group.of(data), group.label)

    def _sizes(self, known: Subset, records: Records) -> Statistics:
        subsets = {"n": known}
        if self.cut is not None:
            gap = difference(records.unselected[self.over].to_numpy(float), self.cut)
            subsets["n_below"] = known.narrow(Marked(f"{self.over} < {self.cut:.15g}", gap < 0))
            subsets["n_above"] = known.narrow(Marked(f"{self.over} >= {self.cut:.15g}", gap >= 0))
        return known.statistics(
            {
                name: len(each.data.drop_duplicates(["USUBJID", ARM]))
                for name, each in subsets.items()
            },
            "Subjects with both values",
            used={name: [each.use(by_subject=True)] for name, each in subsets.items()},
        )

    def _curve(self, known: Subset, data: pd.DataFrame, arm: str) -> Iterator[Statistics]:
        """`data` has the mean of each subject of `known`."""
        method, used = sentence(self.describe()), [known.use(by_subject=True)]
        points = data.sort_values(self.of).groupby(self.over)[self.of].mean().to_frame("observed")
        try:
            fit = basic.loess(data, self.of, self.over, smooth=self.smooth)
            points["fitted"] = fit.curve["fitted"].to_numpy()
            yield known.statistics({"smooth": fit.smooth}, method, used=used)
        except FitError as failure:
            warning = f"No curve could be fitted for {arm}. {reason(failure)}"
            yield known.statistics({"smooth": float("nan")}, method, warnings=[warning], used=used)
        for x, values in points.to_dict("index").items():
            there = known.at(Level("time", self.over, float(x), f"{x:g}"))
            uses: Uses = {"observed": [there.use(by_subject=True)], "fitted": used}
            yield there.statistics(values, method, used=uses)
