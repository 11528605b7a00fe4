"""Descriptive statistics of a numeric variable."""

from collections.abc import Iterator, Sequence
from math import nan
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from adam.errors import DataError, some
from adam.formats import statistics_in
from adam.frames.columns import show_records, show_value
from analysis import basic
from analysis.planned.checks.eventless import check_summarised_zeros
from analysis.planned.core.base import Analysis
from analysis.planned.core.comparisons import (
    METHODS,
    MeanTest,
    compare_values,
    comparisons,
    p_value_of,
)
from analysis.planned.core.lines import N
from analysis.planned.core.records import Records, require_one_each
from analysis.planned.core.statistics import (
    Statistics,
    Uses,
)
from analysis.planned.core.subgroups import caveats_of_missing, expected_subjects, missing_values

_NAMES = {"lower": "mean_lower", "upper": "mean_upper"}
_KEPT = [
    *("n", "mean", "sd", "se", "lower", "upper"),
    *("min", "q1", "median", "q3", "max", "sum"),
]
_NO_RECORDS = dict.fromkeys(_KEPT, nan) | {"n": 0}
_METHOD = "Descriptive statistics; quantiles by SAS's definition 5; 95% t limits of the mean"
_PART = "part"


class Summary(Analysis):
    """Descriptive statistics of a numeric variable.

    n, missing, mean, sd, se, mean_lower, mean_upper, min, q1, median, q3, max, sum; p.
    """

    of: str
    """The numeric variable."""
    test: MeanTest | None = None
    """Compare all the arms, or the pairs that `against` gives."""
    if_skewed: MeanTest | None = None
    """The test to use instead where the values of all arms together are skewed."""
    skewed_above: float = Field(default=1, ge=0)
    """Values are skewed if their skewness is further than this from zero."""
    scale: tuple[float | str, float | str] | None = None
    """The least and greatest possible values, or variables that hold them. Others are an error."""
    each: Literal["subject", "record"] = "subject"
    """With record, a subject may have several, n is of records, and there is no test."""

    named_after_variable = True
    default_lines = N | {
        "Mean (SD)": "{mean} ({sd})",
        "Median": "{median}",
        "Min, Max": "{min}, {max}",
    }
    decimals = {"scale_min": "+0", "scale_max": "+0"}
    optional_statistics = ("scale_min", "scale_max")

    @model_validator(mode="after")
    def _has_usual_test(self) -> Self:
        if self.if_skewed and not self.test:
            raise ValueError("if_skewed stands in for a test, so it needs test.")
        if self.each == "record" and self.test:
            raise ValueError("A subject's records are not independent, so they take no test.")
        return self

    def lines(self) -> dict[str, str]:
        shown = super().lines()
        named = {name for line in shown.values() for name in statistics_in(line)}
        if self.scale and named.isdisjoint(self.optional_statistics):
            return shown | {"Scale": "{scale_min}, {scale_max}"}
        return shown

    def reads(self) -> list[str]:
        return [self.of, *(limit for limit in self.scale or () if isinstance(limit, str))]

    def _makes_comparisons(self) -> bool:
        return bool(self.test)

    def describe(self) -> str:
        return METHODS[self.test] if self.test else f"summary of {self.of}"

    def check_eventless(self, records: Records) -> None:
        if self.each == "subject":
            check_summarised_zeros(records, self.of, self.by)

    def is_skewed(self, records: Records) -> bool:
        """Whether the values of any `by` group are skewed."""
        data = records.data[~records.data.index.duplicated()]
        shapes = basic.describe(data, self.of, self.by)["skewness"]
        return any(map(self._is_beyond, shapes))

    def _is_beyond(self, skewness: float) -> bool:
        # Rounded, so that noise cannot take a skewness that is at the limit beyond it.
        return bool(round(abs(skewness), 10) > self.skewed_above)

    def compute(self, records: Records) -> Iterator[Statistics]:
        if not (parts := list(records.groups(self.by))):
            return
        groups = records.population.groups
        # Each arm is described in one call, for all the `by` groups together.
        data = records.data.take(np.concatenate([part.places for part in parts]))
        data = data.assign(**{_PART: np.repeat(range(len(parts)), [len(part) for part in parts])})
        described = {}
        for group in groups:
            own = group.of(data)
            if self.each == "subject":
                require_one_each(own, self.by)
            described[group] = self._described(own, _KEPT)
        shapes = {}
        if self.if_skewed:
            shapes = self._described(data[~data.index.duplicated()], ["skewness"])
        tests = comparisons(self, records) if self.test else []
        expected = expected_subjects(records, self.by) if self.each == "subject" else None
        caveats = caveats_of_missing(records, expected) if self.each == "subject" else ()
        for number, part in enumerate(parts):
            for group in groups:
                values = described[group].get(number, _NO_RECORDS)
                named = {_NAMES.get(name, name): values[name] for name in _KEPT}
                known = part.of(group).filled(self.of)
                missing, used = missing_values(records, part, group, self.of, expected)
                yield known.statistics({"n": named.pop("n")}, _METHOD)
                yield known.statistics({"missing": missing}, _METHOD, warnings=caveats, used=used)
                yield known.statistics(named, _METHOD)
            if self.scale and (limits := self._limits(part.data)):
                read = zip(limits, self.scale, strict=True)
                uses: Uses = {
                    k: [part.filled(n).use()] if isinstance(n, str) else [] for k, n in read
                }
                yield part.of(groups[-1]).statistics(limits, "Limits of the scale", used=uses)
            test = self.test
            if shape := shapes.get(number):
                yield part.filled(self.of).statistics(shape, "Skewness of all arms together")
                test = self.if_skewed if self._is_beyond(shape["skewness"]) else test
            if test:
                for arms, is_pair in tests:
                    compared = part.of_arms(arms, is_pair).filled(self.of)
                    verdict = compare_values(test, compared.data, self.of, arms)
                    yield p_value_of(test, verdict, compared)

    def _described(self, data: pd.DataFrame, names: Sequence[str]) -> dict[int, dict[str, float]]:
        """These statistics for each part that has records."""
        if data.empty:
            return {}
        table = basic.describe(data, self.of, _PART)
        rows = zip(table[_PART], *(table[name] for name in names), strict=True)
        return {part: dict(zip(names, values, strict=True)) for part, *values in rows}

    def _limits(self, part: pd.DataFrame) -> dict[str, float]:
        """The limits of the scale, if they are known."""
        if not self.scale:
            return {}
        limits = []
        for limit in self.scale:
            given = part[limit].dropna().unique() if isinstance(limit, str) else [limit]
            if len(given) > 1:
                raise DataError(f"{limit} must have one value, not {some(map(show_value, given))}.")
            limits += list(given)
        if len(limits) < 2:
            return {}
        low, high = limits
        values = part[self.of].round(9)
        if (outside := (values < low) | (values > high)).any():
            raise DataError(
                f"{self.of} has values outside its scale of {low:g} to {high:g}: "
                f"{show_records(part[outside], [self.of])}. Correct the scale or the data."
            )
        return {"scale_min": low, "scale_max": high}
