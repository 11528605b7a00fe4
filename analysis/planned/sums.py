"""What was done as a share of what was expected, such as doses taken or samples collected."""

from collections.abc import Iterator
from math import fsum, nan
from typing import Self

from pydantic import Field, model_validator

from adam.errors import DataError, DefinitionError
from adam.frames.columns import show_records
from adam.settings import Names
from analysis.planned.checks.eventless import check_zeros
from analysis.planned.core.base import Analysis
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    DENOMINATOR,
    NUMERATOR,
    Statistics,
    Uses,
    sentence,
)


class Sums(Analysis):
    """What was done as a percentage of what was expected.

    sum, expected, and percent: the one sum over the other, not a mean of subjects' shares.

    With several variables, only percent: the mean of their percentages.
    """

    of: Names = Field(min_length=1)
    """The amount done."""
    out_of: Names = Field(min_length=1)
    """The amount expected, for each variable of `of`."""

    default_lines = {"Percent of expected": "{percent}"}

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if len(self.of) != len(self.out_of):
            raise ValueError("out_of needs one variable for each of those in of.")
        return self

    @property
    def variable(self) -> str:
        return ", ".join(self.of)

    def reads(self) -> list[str]:
        return [*self.of, *self.out_of]

    def _makes_comparisons(self) -> bool:
        return False

    def check_eventless(self, records: Records) -> None:
        for done, expected in zip(self.of, self.out_of, strict=True):
            if expected in records.subjects:  # so a subject with no record has an amount expected
                check_zeros(records, done, self.by)

    def describe(self) -> str:
        shares = (f"{a} over the sum of {b}" for a, b in zip(self.of, self.out_of, strict=True))
        return "mean of the " * (len(self.of) > 1) + " and the ".join(f"sum of {s}" for s in shares)

    def compute(self, records: Records) -> Iterator[Statistics]:
        pairs = [list(pair) for pair in zip(self.of, self.out_of, strict=True)]
        for pair in pairs:
            amounts = records.data[pair]
            if any(records.variables[name].type not in ("integer", "float") for name in pair):
                raise DefinitionError(f"sums takes numbers, unlike {' or '.join(pair)}.")
            if (half := amounts.notna().sum(axis=1) == 1).any():
                shown = show_records(records.data[half], pair)
                raise DataError(f"A record needs both {' and '.join(pair)} or neither: {shown}.")
        method = sentence(self.describe())
        for arm in self.each_arm(records, repeated=True):
            terms = [[(name, arm.filled(name)) for name in pair] for pair in pairs]
            sums = [[fsum(own.data[name]) for name, own in pair] for pair in terms]
            percent = fsum(100 * a / b if b else nan for a, b in sums) / len(sums)
            values = {"sum": sums[0][0], "expected": sums[0][1]} if len(sums) == 1 else {}
            read = [[own.use(note=f"The sum of {name}.") for name, own in pair] for pair in terms]
            ratios = [
                u
                for a, b in read
                for u in (a._replace(role=NUMERATOR), b._replace(role=DENOMINATOR))
            ]
            used: Uses = {"sum": read[0][:1], "expected": read[0][1:], "percent": ratios}
            yield arm.statistics(values | {"percent": percent}, method, used=used)
