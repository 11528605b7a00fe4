"""A plan's sample-size statement, worked again."""

from collections.abc import Iterator
from math import ceil, floor

from pydantic import Field

from analysis import basic
from analysis.planned.core.base import Analysis
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    COUNTED,
    Statistics,
    sentence,
)


class Power(Analysis):
    """A sample-size statement, worked again.

    As planned, per arm: evaluable, power; for the target, evaluable_needed and enrolled_needed.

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

    default_lines = {
        "Subjects per arm after the planned attrition": "{evaluable:0}",
        "Power with that number": "{power}",
        "Subjects per arm needed for the stated power": "{evaluable_needed:0}",
        "To enrol per arm, allowing for attrition": "{enrolled_needed:0}",
        "Subjects analysed": "{n}",
        "Power with those numbers, for the planned effect": "{achieved_power}",
    }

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
        for part in records.groups(self.by):
            sizes = {}
            for arm in records.population.arms:
                own = part.of(arm)
                sizes[arm] = len(own.distinct("USUBJID"))
                used = [own.use(COUNTED, by_subject=True)]
                yield own.statistics({"n": sizes[arm]}, "Subjects with a record", used=used)
            for pair in self.pairs(records, default_to_first=True):
                power = basic.t_test_power(d, sizes[pair[0]], sizes[pair[1]], alpha=self.alpha)
                both = part.of_arms(pair)
                used = [both.use(COUNTED, by_subject=True)]
                yield both.statistics({"achieved_power": power}, method, used=used)
