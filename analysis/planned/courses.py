"""Each subject's values over time, for the plots that show individuals."""

from collections.abc import Iterator
from functools import cache

from pydantic import Field

from adam.errors import DefinitionError
from adam.results import Level
from adam.settings import Names
from analysis.planned.core.base import Analysis
from analysis.planned.core.counting import Categories
from analysis.planned.core.criteria import Marked
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    Statistics,
)


class Courses(Analysis):
    """Each subject's values over time, for the plots timelines and trajectories.

    A result for each record that has a value: `value`, or for a category `day`.
    """

    of: str = "AVAL"
    """A number, or else a text variable, whose values are categories."""
    categories: Categories = Field(default={})
    """The values in order, as a list or each with its label. A number then has categories too."""
    day: Names = Field(default=["ADY"], min_length=1)
    """The record's day: the first of these that has a value."""
    until: str | None = None
    """The last day of a record that spans several, given as last_day."""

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
        day, named = self.day[0], " or else ".join(self.day)
        days = records.unselected[self.day].bfill(axis=1).iloc[:, 0]
        on_day = cache(lambda number: Marked(f"{named} = {number:g}", (days == number).to_numpy()))
        for arm in self.each_arm(records, repeated=True):
            known = arm.filled(self.of)
            data = known.data.assign(**{day: days.to_numpy()[known.positions]})
            records.require_values([day, *filter(None, [self.until])], data)
            names = ["USUBJID", "SUBJID", day, self.of, self.until or day]
            rows = sorted(zip(*(data[name].tolist() for name in names), strict=True))
            for subject, short, first, value, last in rows:
                own = known.at(Level("by", "USUBJID", subject, str(short))).narrow(on_day(first))
                own.levels += (Level("time", day, float(first), f"{first:g}"),)
                values = {"day": first} if categories else {"value": value}
                values |= {"last_day": last} if self.until else {}
                own = own.at(categories[value]) if categories else own
                yield own.statistics(values, "The record's value")

    def _categories(self, records: Records) -> dict[object, Level]:
        labels = self.categories
        if labels:
            records.refuse_others(self.of, labels, "the categories declared")
        elif records.variables[self.of].type == "text":
            found = records.categories(self.of, "category", unused=True)
            labels = {str(level.value): level.label for level in found}
        return {v: Level("category", self.of, v, labels[v], n) for n, v in enumerate(labels)}
