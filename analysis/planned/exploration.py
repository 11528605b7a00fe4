"""A response against baseline variables: correlations to screen them, curves to split them."""

from collections.abc import Iterator, Sequence
from typing import ClassVar, Literal

import pandas as pd
from pydantic import Field

from adam.errors import DataError, DefinitionError
from adam.frames.columns import show_records
from adam.frames.noise import difference
from adam.results import Level
from adam.settings import Names
from analysis import basic
from analysis.errors import FitError
from analysis.planned.base import Analysis
from analysis.planned.eventless import check_summarised_zeros
from analysis.planned.findings import (
    Statistics,
    reason,
    sentence,
)
from analysis.planned.population import ARM
from analysis.planned.records import Records


class _OfSubjectMeans(Analysis):
    of: str = "AVAL"
    """The numeric response. A subject's selected records are averaged."""

    @property
    def variable(self) -> str:
        return self.of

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


def _named(name: str, records: Records) -> Level:
    return Level("effect", "effect", name, records.variables[name].label or name)


class Correlations(_OfSubjectMeans):
    """For each candidate, with the arms pooled: n, correlation, p.

    `notable` repeats each correlation that reaches `notable_from`.
    """

    candidates: Names = Field(min_length=1)
    """Variables with one value per subject. Text must have two values, and is 1 for the first."""
    method: Literal["pearson", "spearman"] = "pearson"
    """The coefficient."""
    notable_from: float | None = Field(default=None, gt=0, lt=1)
    """The size, of either sign and before rounding, that makes a correlation notable."""

    optional_statistics: ClassVar[tuple[str, ...]] = ("notable",)

    def reads(self) -> list[str]:
        return [self.of, *self.candidates]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, *(n for n in self.candidates if records.variables[n].type == "text")]

    def describe(self) -> str:
        return f"{self.method.capitalize()} correlation of subject means, arms pooled"

    def notes(self, records: Records) -> list[str]:
        return [
            f"{_named(name, records).label} is coded 1 for {level.label}, and otherwise 0."
            for name, level in self._indicators(records).items()
        ]

    def _indicators(self, records: Records) -> dict[str, Level]:
        texts = [name for name in self.candidates if records.variables[name].type == "text"]
        levels = {name: records.categories(name, "category", unused=True) for name in texts}
        if many := [name for name in texts if len(levels[name]) > 2]:
            raise DefinitionError(f"{many[0]} has over two values. Derive a number from it.")
        return {name: found[0] for name, found in levels.items() if found}

    def compute(self, records: Records) -> Iterator[Statistics]:
        others = [name for name in self.candidates if name != self.of]
        if not others:
            raise DefinitionError(f"{self.of} is its own only candidate. Name another.")
        for levels, part in records.split(self.by):
            data = self._means(part, others).drop_duplicates("USUBJID")
            for name, level in self._indicators(records).items():
                data[name] = data[name].eq(level.value).astype(float).where(data[name].notna())
            data = data.astype(dict.fromkeys(others, float))
            table = basic.correlations(data, self.of, others, method=self.method)
            for row in table.to_dict("records"):
                values = {"n": row["n"], "correlation": row["estimate"], "p": row["p"]}
                if self.notable_from and round(abs(row["estimate"]), 12) >= self.notable_from:
                    values["notable"] = row["estimate"]
                yield Statistics(values, self.describe(), (*levels, _named(row["other"], records)))


class Loess(_OfSubjectMeans):
    """By arm: n, smooth; at each value of `over`, fitted and observed (the mean there).

    With `cut`: cut, and by arm n_below and n_above.
    """

    over: str
    """The variable, with one value per subject, along which the response is smoothed."""
    smooth: float | None = Field(default=None, gt=0, le=1)
    """The share of the subjects in each local line. By default, that with the least AICc."""
    cut: float | None = None
    """A cut point to mark. A subject at it counts as above."""

    def reads(self) -> list[str]:
        return [self.of, self.over]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, self.over]

    def describe(self) -> str:
        return "LOESS of subject means, locally linear"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for levels, part in records.split(self.by):
            where = (*levels, _named(self.over, records))
            data = self._means(part, [self.over]).dropna()
            if self.cut is not None:
                yield Statistics({"cut": self.cut}, "Cut point set by the study", where)
            for group in records.population.groups:
                for found in self._curve(group.of(data), group.label):
                    yield found._replace(levels=(*where, *found.levels), arm=records.arm(group))

    def _curve(self, data: pd.DataFrame, arm: str) -> Iterator[Statistics]:
        method, sizes = sentence(self.describe()), {"n": len(data)}
        if self.cut is not None:
            below = int((difference(data[self.over].to_numpy(float), self.cut) < 0).sum())
            sizes |= {"n_below": below, "n_above": len(data) - below}
        yield Statistics(sizes, "Subjects with both values")
        points = data.sort_values(self.of).groupby(self.over)[self.of].mean().to_frame("observed")
        try:
            fit = basic.loess(data, self.of, self.over, smooth=self.smooth)
            points["fitted"] = fit.curve["fitted"].to_numpy()
            yield Statistics({"smooth": fit.smooth}, method)
        except FitError as failure:
            warning = f"No curve could be fitted for {arm}. {reason(failure)}"
            yield Statistics({"smooth": float("nan")}, method, warnings=(warning,))
        for x, values in points.to_dict("index").items():
            yield Statistics(values, method, (Level("time", self.over, float(x), f"{x:g}"),))
