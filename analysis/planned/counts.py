"""The subjects in each category of a variable."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from adam.errors import some
from adam.results import Level
from adam.warning import warn
from analysis.planned.checks.denominators import warn_of_groups, warn_of_ignored
from analysis.planned.checks.eventless import check_counted_non_events
from analysis.planned.core.comparisons import comparisons
from analysis.planned.core.counting import Categories, Counting
from analysis.planned.core.criteria import Among
from analysis.planned.core.lines import SHARE, N
from analysis.planned.core.ordering import is_plainly_worse
from analysis.planned.core.records import Records, require_one_each
from analysis.planned.core.statistics import COUNTED, Statistics, share, uses_of_share
from analysis.planned.core.subgroups import caveats_of_missing, expected_subjects, missing_values

_CUMULATIVE = ("cumulative", "cumulative_percent")


class Counts(Counting):
    """The subjects in each category of a variable.

    n for each arm; count and percent for each category; with a test, p.
    """

    of: str
    """The variable whose categories are counted."""
    categories: Categories = Field(default={})
    """The values in order, as a list or each with its label. By default, the codelist."""
    denominator: Literal["observed", "set"] = "observed"
    """Percentages are of the subjects with a value (n), or of all in the analysis set."""
    cumulative: Literal["at_most", "at_least"] | None = None
    """Add cumulative and cumulative_percent: those in a category or before it, or after it."""
    missing: str = "Missing"
    """The label of the row of subjects who have no value. Blank hides it."""
    each: Literal["subject", "record"] = "subject"
    """With record, a subject may have several, n is of records, and there is no test."""

    named_after_variable = True
    default_lines = N | {"n (%)": SHARE}
    decimals = {"cumulative_percent": 1}
    # With no record and no codelist, there is no category to count.
    optional_statistics = ("count", "percent")

    @model_validator(mode="after")
    def _counts_subjects(self) -> Self:
        if self.each == "record" and (self.test or self.denominator == "set"):
            raise ValueError("Records take no test, and their percentages are of records.")
        return self

    @property
    def inner_dimensions(self) -> list[str]:
        return ["category", self.of]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, self.of]

    def check_eventless(self, records: Records) -> None:
        if self.denominator == "observed" and self.each == "subject" and self.shows_denominators:
            check_counted_non_events(records, self.of, self.by)

    def percent_base(self, records: Records) -> str:
        if self.denominator == "set":
            return ""
        return f"the {self.each}s with a value" + (" in each group" if self.by else "")

    def check(self, records: Records) -> None:
        if self.categories:  # they state the order, and that each spelling is meant
            stated = self.model_copy(update={"order": self.order | {self.of: [*self.categories]}})
            records = replace(records, selection=stated)
        super().check(records)
        if self.denominator == "set" and self.shows_denominators:
            otherwise = "For percentages of those with a value, use denominator: observed."
            warn_of_ignored(records, self._ignored(records), otherwise)
            warn_of_groups(records, self.by, otherwise)
        if self.cumulative and not records.has_order(self.of):
            values = [lv.label for lv in records.categories(self.of, "category")]
            if not all(is_plainly_worse(later, each) for each, later in pairwise(values)):
                warn(
                    "order-not-stated",
                    f"cumulative adds up {self.of} in an order that the study does not state: "
                    f"{some(values, 8)}.",
                    "List its values in order under categories.",
                    variables=[self.of],
                )

    def compute(self, records: Records) -> Iterator[Statistics]:
        if self.categories:
            records.refuse_others(self.of, self.categories, "the categories declared")
            categories = [Level("category", self.of, *item) for item in self.categories.items()]
        else:
            categories = records.categories(self.of, "category", unused=True)
        expected = expected_subjects(records, self.by) if self.each == "subject" else None
        caveats = caveats_of_missing(records, expected) if self.each == "subject" else ()
        parts, groups = list(self._groups(records)), records.population.groups
        lacking = {
            part: {g: missing_values(records, part, g, self.of, expected) for g in groups}
            for part in parts
        }
        # Percentages of those with a value need no row for subjects who only have no record.
        is_asked = self.denominator == "set" or "missing" in self.model_fields_set
        may_show = self.missing and (is_asked or records.data[self.of].isna().any())
        shown = {records.family(p.levels) for p in parts if any(n for n, _ in lacking[p].values())}
        up_to, unit = self._up_to(categories), f"{self.each.capitalize()}s"
        for part in parts:
            for group in groups:
                own = part.of(group)
                if self.each == "subject":
                    require_one_each(own.data)
                known, is_of_set = own.filled(self.of), self.denominator == "set"
                base = records.members(group, part.levels) if is_of_set else known
                size, out_of = len(base), base.use(by_subject=is_of_set)
                yield known.statistics(
                    {"n": len(known)}, f"{unit} with a value", used=[known.use(COUNTED)]
                )
                for category in categories:
                    cell = own.at(category)
                    values, used = (
                        share(len(cell), size),
                        uses_of_share([cell.use(COUNTED)], out_of),
                    )
                    if self.cumulative:
                        so_far = own.narrow(up_to[category])
                        values |= zip(_CUMULATIVE, share(len(so_far), size).values(), strict=True)
                        used |= uses_of_share([so_far.use(COUNTED)], out_of, _CUMULATIVE)
                    yield cell.statistics(values, unit, used=used)._replace(denominator=size)
                if may_show and records.family(part.levels) in shown:
                    count, counted = lacking[part][group]
                    values = share(count, size) if is_of_set else {"count": count}
                    absent = own.at(Level("category", self.of, "", self.missing))
                    used = uses_of_share(counted, out_of)
                    found = absent.statistics(values, unit, warnings=caveats, used=used)
                    yield found._replace(denominator=size if is_of_set else None)
            if self.test:
                for arms, is_pair in comparisons(self, records):
                    table = [[len(own.at(c)) for c in categories] for own in map(part.of, arms)]
                    yield from self._test(table, part.of_arms(arms, is_pair).filled(self.of))

    def _up_to(self, categories: list[Level]) -> dict[Level, Among]:
        """For each category, what its cumulative count takes in."""
        side = "before" if self.cumulative == "at_most" else "after"
        order = categories if side == "before" else categories[::-1]
        return {
            each: Among(
                f"{each.condition} or a category {side} it",
                self.of,
                [level.value for level in order[: place + 1]],
            )
            for place, each in enumerate(order if self.cumulative else ())
        }
