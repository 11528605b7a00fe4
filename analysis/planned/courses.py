"""Each subject's values over time, for the plots that show individuals."""

from collections.abc import Iterator

from pydantic import Field

from adam.errors import DefinitionError
from adam.results import Level
from adam.settings import Names
from analysis.planned.base import Analysis
from analysis.planned.counts import Categories
from analysis.planned.findings import (
    Statistics,
)
from analysis.planned.records import Records


class Courses(Analysis):
    """A result for each record that has a value: `value`, or for a category `day`."""

    of: str = "AVAL"
    """A number, or else a text variable, whose values are categories."""
    categories: Categories = Field(default={})
    """The values in order, as a list or each with its label. A number then has categories too."""
    day: Names = Field(default=["ADY"], min_length=1)
    """The record's day: the first of these that has a value."""
    until: str | None = None
    """The last day of a record that spans several, given as last_day."""

    @property
    def variable(self) -> str:
        return self.of

    def reads(self) -> list[str]:
        return [self.of, "SUBJID", *self.day, *filter(None, [self.until])]

    def classes(self, records: Records) -> list[str]:
        is_class = self.categories or records.variables[self.of].type == "text"
        return [*self.by, self.of] if is_class else list(self.by)

    def _makes_comparisons(self) -> bool:
        return False

    def describe(self) -> str:
        return f"values of {self.of} by subject"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for name in self.reads()[2:]:
            if records.variables[name].type not in ("integer", "float"):
                raise DefinitionError(f"A day is a number, such as ADY, unlike {name}.")
        categories = self._categories(records)
        for levels, part in records.split(self.by):
            part = part[part[self.of].notna()]
            day = self.day[0]
            part = part.assign(**{day: part[self.day].bfill(axis=1).iloc[:, 0]})
            records.require_values([day, *filter(None, [self.until])], part)
            names = ["USUBJID", "SUBJID", day, self.of, self.until or day]
            for group in records.population.groups:
                own, arm = group.of(part), records.arm(group)
                rows = sorted(zip(*(own[name].tolist() for name in names), strict=True))
                for subject, short, first, value, last in rows:
                    who = Level("by", "USUBJID", subject, str(short))
                    place = (*levels, who, Level("time", day, float(first), f"{first:g}"))
                    values = {"day": first} if categories else {"value": value}
                    values |= {"last_day": last} if self.until else {}
                    place += (categories[value],) if categories else ()
                    yield Statistics(values, "The record's value", place, arm)

    def _categories(self, records: Records) -> dict[object, Level]:
        labels = self.categories
        if labels:
            records.refuse_others(self.of, labels, "the categories declared")
        elif records.variables[self.of].type == "text":
            found = records.categories(self.of, "category", unused=True)
            labels = {str(level.value): level.label for level in found}
        return {v: Level("category", self.of, v, labels[v], n) for n, v in enumerate(labels)}
