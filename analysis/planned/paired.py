"""Comparisons within the subjects who had both of two arms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from pydantic import Field

from adam.errors import DataError
from adam.expression import Condition, variables_in
from adam.results import Level
from adam.settings import Names
from analysis import basic
from analysis.planned.base import Analysis
from analysis.planned.conditions import joined
from analysis.planned.denominators import (
    doubtful_restrictions,
    subgroup_restrictions,
    warn_of_disagreement,
    warn_of_ignored,
)
from analysis.planned.eventless import check_zeros
from analysis.planned.findings import (
    Statistics,
    choice,
    share,
    values_of,
    with_limits,
)
from analysis.planned.population import ARM, Group
from analysis.planned.records import Levels, Records, require_one_each
from analysis.planned.subgroups import eligible, meeting_all, split_set
from analysis.planned.unassessed import results_tested


class _Paired(Analysis):
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """Limits are two-sided at 1 - alpha."""

    def _pairs(self, records: Records) -> Iterator[tuple[Group, Group, set[str], dict[str, Any]]]:
        """Each arm, its reference, the subjects who had both, and where their findings belong."""
        population = records.population
        if not population.is_crossover:
            raise DataError(
                f"A paired analysis needs subjects with two arms, but the set {population.name} "
                "gives each one. List a variable for each period in its treatment."
            )
        for arm, reference in self.pairs(records, default_to_first=True):
            one, other = (set(population.members_of(g)["USUBJID"]) for g in (arm, reference))
            place = records.pair(arm, reference)
            yield arm, reference, one & other, place


class PairedT(_Paired):
    """By pair of arms: n (subjects with both values), diff (_se, _df, _lower, _upper), t and p."""

    of: str
    """The numeric variable."""

    @property
    def variable(self) -> str:
        return self.of

    def check_eventless(self, records: Records) -> None:
        check_zeros(records, self.of, self.by)

    def describe(self) -> str:
        return "paired t-test"

    def compute(self, records: Records) -> Iterator[Statistics]:
        for levels, part in records.split(self.by):
            require_one_each(part, [ARM])
            wide = part.pivot(index="USUBJID", columns=ARM, values=self.of)
            for arm, reference, _, place in self._pairs(records):
                both = wide.reindex(columns=[arm.name, reference.name]).dropna()
                test = basic.paired_t_test(both, arm.name, reference.name, alpha=self.alpha)
                values = {"n": test.n, **values_of(test, with_limits("diff", "se", "df"))}
                values |= {"t": test.statistic, "p": test.p}
                yield Statistics(values, "Paired t-test", levels, warnings=test.warnings, **place)


class Mcnemar(_Paired):
    """Whether subjects had a record under neither of two arms, one of them, or both.

    For each of these four: pairs and pairs_percent. By pair of arms: n, chisq, p, exact_p, and
    risk_difference (_lower, _upper).
    """

    having: Condition | None = None
    """Count the selected records that also meet this condition."""
    terms: Names = []
    """Compare again within these nested variables, such as [AEBODSYS, AEDECOD]."""
    overall: str = "Any"
    """With `terms`, the label of the row for any term. Blank leaves the row out."""

    @property
    def variable(self) -> str:
        return "USUBJID"

    @property
    def selection(self) -> str | None:
        return joined(self.where, self.having)

    def reads(self) -> list[str]:
        return [*self.terms, *variables_in(self.having)]

    @property
    def conditions(self) -> list[str]:
        return [self.having] if self.having else []

    def classes(self, records: Records) -> list[str]:
        return [*self.by, *self.terms]

    def _parted_by(self, records: Records) -> list[str]:
        return [*self.by, *self.terms]

    def check(self, records: Records) -> None:
        super().check(records)
        followed = [each.variables for each in subgroup_restrictions(records)]
        ignored = [
            r for r in doubtful_restrictions(records, self.by) if r.variables not in followed
        ]
        warn_of_ignored(records, ignored, "If all the pairs are meant, move it to having.")
        warn_of_disagreement(records, self.by)

    def notes(self, records: Records) -> list[str]:
        if not (tested := results_tested(self.having)):
            return []
        known = records.data[records.data[tested].notna().any(axis=1).to_numpy()]
        for levels, part in replace(records, data=known).split(self.by):
            for arm, reference, paired, _ in self._pairs(records):
                subjects = paired & set(records.members(arm, levels, eligible(records)))
                if any(subjects - set(group.of(part)["USUBJID"]) for group in (arm, reference)):
                    return ["A subject with no result under an arm is taken to have had no event."]
        return []

    def describe(self) -> str:
        return "McNemar's test"

    def compute(self, records: Records) -> Iterator[Statistics]:
        meets = records.meeting(self.having, self.allow_empty).to_numpy()
        several = len(records.population.arms) > 2
        among = meeting_all(records, subgroup_restrictions(records))
        for levels, part in split_set(records, self.by):
            for arm, reference, paired, place in self._pairs(records):
                subjects = paired & set(records.members(arm, levels, among))
                hits = part[meets[part.index] & part["USUBJID"].isin(subjects)]
                for terms, own in self._rows(hits, records):
                    one, other = (set(group.of(own)["USUBJID"]) for group in (arm, reference))
                    table = [
                        [len(one & other), len(one - other)],
                        [len(other - one), len(subjects - one - other)],
                    ]
                    yield from self._findings(table, (*levels, *terms), place, several)

    def _rows(self, hits: pd.DataFrame, records: Records) -> Iterator[tuple[Levels, pd.DataFrame]]:
        if not self.terms:
            yield (), hits
        elif self.overall:
            yield (Level("term", self.terms[0], None, self.overall),), hits
        yield from _nested(hits, self.terms, records)

    def _findings(
        self, table: list[list[int]], levels: Levels, place: dict[str, Any], several: bool
    ) -> Iterator[Statistics]:
        (both, arm_only), (reference_only, neither) = table
        size = both + arm_only + reference_only + neither
        cells = {
            ("neither", "Neither"): neither,
            ("reference", f"{place['reference'].label} only"): reference_only,
            ("arm", f"{place['arm'].label} only"): arm_only,
            ("both", "Both"): both,
        }
        method = "Subjects who had both arms"
        # The cells name both arms, so where there are only two they need no further heading.
        pair = place if several else {}
        for cell, count in cells.items():
            where = (*levels, choice("under", *cell))
            values = {"pairs": count, "pairs_percent": share(count, size)["percent"]}
            yield Statistics(values, method, where, denominator=size, **pair)
        yield Statistics({"n": size}, method, levels, **place)

        test = basic.mcnemar(table)
        method = "McNemar's test, without continuity correction"
        values = {"chisq": test.statistic, "p": test.p}
        yield Statistics(values, method, levels, warnings=test.warnings, **place)
        untested = () if arm_only + reference_only else test.warnings
        method = "McNemar's test, exact"
        yield Statistics({"exact_p": test.exact_p}, method, levels, warnings=untested, **place)
        found = basic.paired_difference(table, alpha=self.alpha)
        values = values_of(found, with_limits("risk_difference"))
        method = "Difference of paired proportions, with Newcombe's score limits"
        yield Statistics(values, method, levels, **place)


def _nested(
    hits: pd.DataFrame, terms: Sequence[str], records: Records
) -> Iterator[tuple[Levels, pd.DataFrame]]:
    """The records under each combination of terms, each before those that it holds."""
    if not terms:
        return
    name, *inner = terms
    parts = dict(iter(hits.groupby(hits[name].astype(object).to_numpy(na_value=""), sort=False)))
    for level in (*records.categories(name, "term"), Level("term", name, "", "Not coded")):
        if level.value in parts:
            yield (level,), parts[level.value]
            for levels, own in _nested(parts[level.value], inner, records):
                yield (level, *levels), own
