"""The subjects in each category of a variable."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from adam.columns import show_value
from adam.results import Level
from analysis.planned.base import Analysis
from analysis.planned.comparisons import (
    METHODS,
    CountTest,
    compare_counts,
    comparisons,
    tested,
)
from analysis.planned.findings import (
    Finding,
    share,
)
from analysis.planned.population import ARM
from analysis.planned.records import Levels, Records, require_one_each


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
    ) -> Iterator[Finding]:
        """The test, if there is one, of a table with a row for each arm."""
        if self.test:
            is_binary = sum(map(any, zip(*table, strict=True))) <= 2
            test = self.if_binary if self.if_binary and is_binary else self.test
            yield tested(test, compare_counts(test, table), levels, place)

    def _makes_comparisons(self) -> bool:
        return bool(self.test)

    def notes(self, records: Records) -> list[str]:
        adsl = records.population.adsl
        names = [adsl.variables[name].label or name for name in self.by if name in adsl.data]
        if self.denominator != "set" or not names:
            return []
        return [f"Percentages by {' and '.join(names)} are of the subjects in each subgroup."]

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
    """The label of subjects whose value is missing, shown when there are any. Blank hides them."""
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

    def compute(self, records: Records) -> Iterator[Finding]:
        if self.categories:
            records.refuse_others(self.of, self.categories, "the categories declared")
            categories = [Level("category", self.of, *item) for item in self.categories.items()]
        else:
            categories = records.categories(self.of, "category", unused=True)
        unit = f"{self.each.capitalize()}s"
        for levels, part in records.split(self.by):
            absent = Level("category", self.of, "", self.missing)
            shows_absent = self.missing and part[self.of].isna().any()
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
                yield Finding({"n": n}, f"{unit} with a value", levels, arm)
                ordered = [counts[category.value] for category in categories]
                for position, category in enumerate(categories):
                    values = share(ordered[position], base) | self._running(ordered, position, base)
                    yield Finding(values, unit, (*levels, category), arm, denominator=base)
                if shows_absent and self.denominator == "set":
                    values = share(len(own) - n, base)
                    yield Finding(values, unit, (*levels, absent), arm, denominator=base)
                elif shows_absent:
                    yield Finding({"count": len(own) - n}, unit, (*levels, absent), arm)
            if self.test:
                found = Counter(zip(part[ARM], part[self.of], strict=True))
                for arms, place in comparisons(self, records):
                    table = [[found[arm.name, c.value] for c in categories] for arm in arms]
                    yield from self.compared(table, levels, place)

    def _running(self, counts: list[int], position: int, base: int) -> dict[str, float]:
        if not self.cumulative:
            return {}
        total = sum(counts[: position + 1] if self.cumulative == "at_most" else counts[position:])
        return {"cumulative": total, "cumulative_percent": share(total, base)["percent"]}
