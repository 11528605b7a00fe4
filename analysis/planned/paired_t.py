"""The paired t-test."""

from collections.abc import Iterator

from analysis import basic
from analysis.planned.checks.eventless import check_zeros
from analysis.planned.core.criteria import Among
from analysis.planned.core.lines import P_VALUE, interval
from analysis.planned.core.paired import Paired
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records, require_one_each
from analysis.planned.core.statistics import (
    Statistics,
    values_of,
    with_limits,
)


class PairedT(Paired):
    """The t-test of the difference between a subject's values under two arms.

    By pair of arms: n (subjects with both values), diff (_se, _df, _lower, _upper), t and p.
    """

    of: str
    """The numeric variable."""

    title = "Paired t-test"
    default_lines = {"Pairs": "{n}"} | interval("Mean difference", "diff") | P_VALUE

    def check_eventless(self, records: Records) -> None:
        check_zeros(records, self.of, self.by)

    def describe(self) -> str:
        return "paired t-test"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for part in records.groups(self.by):
            require_one_each(part.data, [ARM])
            wide = part.data.pivot(index="USUBJID", columns=ARM, values=self.of)
            for pair, _ in self._pairs(records):
                names = [arm.name for arm in pair]
                both = wide.reindex(columns=names).dropna()
                test = basic.paired_t_test(both, *names, alpha=self.alpha)
                values = {"n": test.n, **values_of(test, with_limits("diff", "se", "df"))}
                values |= {"t": test.statistic, "p": test.p}
                paired = Among("the subject has a value under both", "USUBJID", list(both.index))
                own = part.of_arms(pair).filled(self.of).narrow(paired)
                used = [own.use(by_subject=True)]
                yield own.statistics(values, "Paired t-test", warnings=test.warnings, used=used)
