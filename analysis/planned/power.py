"""A plan's sample-size statement, worked again."""

from collections.abc import Iterator
from math import ceil, floor

from pydantic import Field

from analysis import basic
from analysis.planned.base import Analysis
from analysis.planned.findings import (
    Statistics,
    sentence,
)
from analysis.planned.records import Records


class Power(Analysis):
    """As planned, per arm: evaluable, power; for the target, evaluable_needed and enrolled_needed.

    As the trial turned out: n by arm, the subjects with a selected record; achieved_power by pair.
    """

    effect_size: float = Field(gt=0)
    """Cohen's d, as assumed in the plan."""
    enrolled: int = Field(ge=2)
    """Subjects planned in each arm."""
    attrition: float = Field(default=0, ge=0, lt=1)
    """The share of them expected to be lost."""
    target_power: float = Field(default=0.8, gt=0, lt=1)
    """The power that the plan claims."""
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """The level of the two-sided test."""

    @property
    def variable(self) -> str:
        return "USUBJID"

    def describe(self) -> str:
        return (
            f"power of the two-sample t-test, Cohen's d {self.effect_size:g}, "
            f"two-sided alpha {self.alpha:g}"
        )

    def compute(self, records: Records) -> Iterator[Statistics]:
        d, kept, method = self.effect_size, 1 - self.attrition, sentence(self.describe())
        evaluable = floor(round(self.enrolled * kept, 9))
        needed = basic.t_test_size(d, self.target_power, alpha=self.alpha)
        planned = {
            "evaluable": evaluable,
            "power": basic.t_test_power(d, evaluable, evaluable, alpha=self.alpha),
            "evaluable_needed": needed,
            "enrolled_needed": ceil(round(needed / kept, 9)),
        }
        yield Statistics(planned, method)
        for levels, part in records.split(self.by):
            sizes = {arm: arm.of(part)["USUBJID"].nunique() for arm in records.population.arms}
            for arm, n in sizes.items():
                yield Statistics({"n": n}, "Subjects with a record", levels, records.arm(arm))
            for arm, reference in self.pairs(records, default_to_first=True):
                power = basic.t_test_power(d, sizes[arm], sizes[reference], alpha=self.alpha)
                place = records.arm(arm), records.arm(reference)
                yield Statistics({"achieved_power": power}, method, levels, *place)
