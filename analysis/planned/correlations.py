"""Correlations that screen candidate covariates."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from adam.errors import DefinitionError
from adam.results import Level
from adam.settings import Names
from analysis import basic
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import Statistics
from analysis.planned.core.subject_means import OfSubjectMeans, variable_level


class Correlations(OfSubjectMeans):
    """Correlations of a response with candidate covariates, arms pooled.

    For each candidate, with the arms pooled: n, correlation, p.

    `notable` repeats each correlation that reaches `notable_from`.
    """

    candidates: Names = Field(min_length=1)
    """Variables with one value per subject. Text must have two values, and is 1 for the first."""
    method: Literal["pearson", "spearman"] = "pearson"
    """The coefficient."""
    notable_from: float | None = Field(default=None, gt=0, lt=1)
    """The size, of either sign and before rounding, that makes a correlation notable."""

    default_lines = {"r (n)": "{correlation:2} ({n})"}
    optional_statistics = ("notable",)

    def reads(self) -> list[str]:
        return [self.of, *self.candidates]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, *(n for n in self.candidates if records.variables[n].type == "text")]

    def describe(self) -> str:
        return f"{self.method.capitalize()} correlation of subject means, arms pooled"

    def notes(self, records: Records) -> list[str]:
        return [
            f"{variable_level(name, records).label} is coded 1 for {level.label}, and otherwise 0."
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
        for part in records.groups(self.by):
            data = self._means(part.data, others).drop_duplicates("USUBJID")
            for name, level in self._indicators(records).items():
                data[name] = data[name].eq(level.value).astype(float).where(data[name].notna())
            data = data.astype(dict.fromkeys(others, float))
            table = basic.correlations(data, self.of, others, method=self.method)
            for row in table.to_dict("records"):
                values = {"n": row["n"], "correlation": row["estimate"], "p": row["p"]}
                if self.notable_from and round(abs(row["estimate"]), 12) >= self.notable_from:
                    values["notable"] = row["estimate"]
                used = [part.filled(self.of, row["other"]).use(by_subject=True)]
                place = (*part.levels, variable_level(row["other"], records))
                yield Statistics(values, self.describe(), place, used=used)
