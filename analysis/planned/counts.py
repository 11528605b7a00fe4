"""The subjects in each category of a variable."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import BeforeValidator, Field, model_validator

from adam.errors import some
from adam.frames.columns import show_value
from adam.results import Level
from adam.warning import warn
from analysis.planned.base import Analysis
from analysis.planned.comparisons import (
    METHODS,
    CountTest,
    compare_counts,
    comparisons,
    tested,
)
from analysis.planned.denominators import (
    denominator_notes,
    doubtful_restrictions,
    warn_of_disagreement,
    warn_of_groups,
    warn_of_ignored,
)
from analysis.planned.eventless import check_counted_non_events
from analysis.planned.findings import (
    Statistics,
    share,
)
from analysis.planned.ordering import is_plainly_worse
from analysis.planned.population import ARM, Group
from analysis.planned.records import Levels, Mask, Records, require_one_each
from analysis.planned.subgroups import (
    Restriction,
    caveats_of_missing,
    expected_subjects,
    split_set,
)


def _label_themselves(given: Any) -> Any:
    if isinstance(given, list) and all(isinstance(v, str | int | float) for v in given):
        return {value: show_value(value) for value in given}
    return given


Categories = Annotated[
    dict[str | float, str],
    BeforeValidator(_label_themselves, json_schema_input_type=list[Any] | dict[str, str]),
]


class Counting(Analysis):
    test: CountTest | None = None
    """Compare all the arms, or the pairs that `against` gives."""
    if_binary: CountTest | None = None
    """The test to use instead where the subjects fall in no more than two categories."""
    denominator: Literal["observed", "set"]
    """What percentages are of."""

    @model_validator(mode="after")
    def _has_usual_test(self) -> Self:
        if self.if_binary and not self.test:
            raise ValueError("if_binary stands in for a test, so it needs test.")
        return self

    def compared(
        self, table: Sequence[Sequence[int]], levels: Levels, place: dict[str, Any]
    ) -> Iterator[Statistics]:
        """The test, if there is one, of a table with a row for each arm."""
        if self.test:
            is_binary = sum(map(any, zip(*table, strict=True))) <= 2
            test = self.if_binary if self.if_binary and is_binary else self.test
            yield tested(test, compare_counts(test, table), levels, place)

    def _makes_comparisons(self) -> bool:
        return bool(self.test)

    @property
    def shows_denominators(self) -> bool:
        """Whether anything that is printed depends on them."""
        return True

    def _split(self, records: Records) -> Iterator[tuple[Levels, pd.DataFrame]]:
        return split_set(records, self.by) if self.denominator == "set" else records.split(self.by)

    def _ignored(self, records: Records) -> list[Restriction]:
        """The parts of `where` that look like a subgroup, which the denominators do not follow."""
        return doubtful_restrictions(records, self.by) if self.shows_denominators else []

    def notes(self, records: Records) -> list[str]:
        if self.denominator != "set":
            return []
        return denominator_notes(records, self.by, self._ignored(records))

    def check(self, records: Records) -> None:
        super().check(records)
        if self.denominator == "set":
            warn_of_disagreement(records, self.by)

    def describe(self) -> str:
        return METHODS[self.test] if self.test else "count of subjects"


class Counts(Counting):
    """n for each arm; count and percent for each category; with a test, p."""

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

    # With no record and no codelist, there is no category to count.
    optional_statistics = ("count", "percent")

    @model_validator(mode="after")
    def _counts_subjects(self) -> Self:
        if self.each == "record" and (self.test or self.denominator == "set"):
            raise ValueError("Records take no test, and their percentages are of records.")
        return self

    @property
    def variable(self) -> str:
        return self.of

    def classes(self, records: Records) -> list[str]:
        return [*self.by, self.of]

    def check_eventless(self, records: Records) -> None:
        if self.denominator == "observed" and self.each == "subject" and self.shows_denominators:
            check_counted_non_events(records, self.of, self.by)

    def percent_base(self, records: Records) -> str:
        if self.denominator == "set":
            return ""
        return f"the {self.each}s with a value" + (" in each group" if self.by else "")

    def expected(self, records: Records) -> Mask | None:
        """The subjects who count as missing if they have no record."""
        return expected_subjects(records, self.by) if self.each == "subject" else None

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
        unit = f"{self.each.capitalize()}s"
        expected = self.expected(records)
        caveats = caveats_of_missing(records, expected) if self.each == "subject" else ()
        parts = list(self._split(records))
        lacking = {levels: self._lacking(records, levels, part, expected) for levels, part in parts}
        # Percentages of those with a value need no row for subjects who only have no record.
        is_asked = self.denominator == "set" or "missing" in self.model_fields_set
        may_show = self.missing and (is_asked or records.data[self.of].isna().any())
        shown = {records.family(levels) for levels, own in lacking.items() if any(own.values())}
        for levels, part in parts:
            absent = Level("category", self.of, "", self.missing)
            for group in records.population.groups:
                own = group.of(part)
                if self.each == "subject":
                    require_one_each(own)
                counts, n, arm = (
                    Counter(own[self.of].dropna()),
                    own[self.of].count(),
                    records.arm(group),
                )
                base = n if self.denominator == "observed" else len(records.members(group, levels))
                yield Statistics({"n": n}, f"{unit} with a value", levels, arm)
                ordered = [counts[category.value] for category in categories]
                for position, category in enumerate(categories):
                    values = share(ordered[position], base) | self._running(ordered, position, base)
                    yield Statistics(values, unit, (*levels, category), arm, denominator=base)
                if may_show and records.family(levels) in shown:
                    found = Statistics(
                        {"count": lacking[levels][group]}, unit, (*levels, absent), arm
                    )
                    if self.denominator == "set":
                        found = found._replace(
                            values=share(lacking[levels][group], base), denominator=base
                        )
                    yield found._replace(warnings=caveats)
            if self.test:
                cells = Counter(zip(part[ARM], part[self.of], strict=True))
                for arms, place in comparisons(self, records):
                    table = [[cells[arm.name, c.value] for c in categories] for arm in arms]
                    yield from self.compared(table, levels, place)

    def _lacking(
        self, records: Records, levels: Levels, part: pd.DataFrame, expected: Mask | None
    ) -> dict[Group, int]:
        known, lacking = part[self.of].notna().to_numpy(), {}
        for group in records.population.groups:
            own = group.holds(part)
            size = own.sum() if expected is None else len(records.members(group, levels, expected))
            lacking[group] = int(size - known[own].sum())
        return lacking

    def _running(self, counts: list[int], position: int, base: int) -> dict[str, float]:
        if not self.cumulative:
            return {}
        total = sum(counts[: position + 1] if self.cumulative == "at_most" else counts[position:])
        return {"cumulative": total, "cumulative_percent": share(total, base)["percent"]}
