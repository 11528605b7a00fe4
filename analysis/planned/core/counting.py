"""What the analyses that count subjects share."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from adam.dates.cutoff import cutoff_day
from adam.expression.syntax import names_in
from adam.formats import statistics_in
from adam.frames.columns import show_value
from analysis.planned.checks.denominators import (
    denominator_notes,
    doubtful_restrictions,
    warn_of_disagreement,
)
from analysis.planned.core.base import Analysis
from analysis.planned.core.comparisons import METHODS, CountTest, compare_counts, p_value_of
from analysis.planned.core.records import Records, Restriction
from analysis.planned.core.statistics import Statistics, Uses
from analysis.planned.core.subgroups import conjuncts, split_set
from analysis.planned.core.subsets import Subset

_VISITS = ("AVISIT", "AVISITN", "VISIT", "VISITNUM")
_OF_THOSE_SEEN = "Percentages at a visit exclude subjects with no record of it by the cut-off."
_OF_ALL = "Denominators include the subjects who had not reached a visit by the cut-off."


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

    def _test(
        self, table: Sequence[Sequence[int]], compared: Subset, used: Uses | None = None
    ) -> Iterator[Statistics]:
        """The test, if there is one, of a table with a row for each arm."""
        if self.test:
            is_binary = sum(map(any, zip(*table, strict=True))) <= 2
            test = self.if_binary if self.if_binary and is_binary else self.test
            yield p_value_of(test, compare_counts(test, table), compared, used)

    def _makes_comparisons(self) -> bool:
        return bool(self.test)

    @property
    def shows_denominators(self) -> bool:
        """Whether anything that is printed depends on them. With no line, a plot may draw them."""
        lines = (*self.lines().values(), *self.side_lines().values())
        names = {name for line in lines for name in statistics_in(line)}
        return not names or not names <= {"count", "events"}

    def _groups(self, records: Records) -> Iterator[Subset]:
        return split_set(records, self.by) if self.denominator == "set" else records.groups(self.by)

    def _ignored(self, records: Records) -> list[Restriction]:
        """The parts of `where` that look like a subgroup, which the denominators do not follow."""
        return doubtful_restrictions(records, self.by) if self.shows_denominators else []

    def notes(self, records: Records) -> list[str]:
        is_unfinished = cutoff_day() is not None and self._is_at_visits and self.shows_denominators
        if self.denominator != "set":
            return [_OF_THOSE_SEEN] if is_unfinished else []
        notes = denominator_notes(records, self.by, self._ignored(records))
        return [*notes, _OF_ALL] if is_unfinished else notes

    @property
    def _is_at_visits(self) -> bool:
        """Whether each count is of one visit, which some subjects may not have reached."""
        equalities = (part for part in conjuncts(self.where) if part.value == "=")
        names = [*self.by, *(name for part in equalities for name in names_in(part))]
        return any(name in _VISITS for name in names)

    def check(self, records: Records) -> None:
        super().check(records)
        if self.denominator == "set":
            warn_of_disagreement(records, self.by)

    def describe(self) -> str:
        return METHODS[self.test] if self.test else "count of subjects"
