"""McNemar's test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from adam.expression import Condition, variables_in
from adam.results import Level
from adam.settings import Names
from analysis import basic
from analysis.planned.checks.denominators import (
    doubtful_restrictions,
    subgroup_restrictions,
    warn_of_disagreement,
    warn_of_ignored,
)
from analysis.planned.checks.unassessed import results_tested
from analysis.planned.core.conditions import all_of
from analysis.planned.core.criteria import Among
from analysis.planned.core.paired import Paired
from analysis.planned.core.population import Group
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    COUNTED,
    DENOMINATOR,
    THEIRS,
    Statistics,
    choice,
    share,
    uses_of_share,
    values_of,
    with_limits,
)
from analysis.planned.core.subgroups import restrictions, split_set
from analysis.planned.core.subsets import Subset

_PAIRS = ("pairs", "pairs_percent")
_THESE = "of these subjects"


class Mcnemar(Paired):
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

    title = "McNemar's test"
    default_lines = {"Pairs": "{pairs} ({pairs_percent}%)", "Exact p-value": "{exact_p}"}
    decimals = {"pairs": 0, "pairs_percent": 1}

    @property
    def selection(self) -> str | None:
        return all_of(self.where, self.having)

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
        for part in replace(records, data=known).groups(self.by):
            for pair, paired in self._pairs(records):
                members = records.members(pair[0], part.levels, restrictions(records))
                subjects = paired.intersection(members.distinct("USUBJID"))
                if any(subjects.difference(part.of(arm).distinct("USUBJID")) for arm in pair):
                    return ["A subject with no result under an arm is taken to have had no event."]
        return []

    def describe(self) -> str:
        return "McNemar's test"

    def compute(self, records: Records) -> Iterator[Statistics]:
        hits = records.all.where(self.having, self.allow_empty).criteria
        among = subgroup_restrictions(records)
        for part in split_set(records, self.by):
            for pair, had_both in self._pairs(records):
                words = f"the subject had {pair[0].name} and {pair[1].name}"
                paired = records.members(None, part.levels, among).narrow(
                    Among(words, "USUBJID", had_both)
                )
                subjects = Among(_THESE, "USUBJID", paired.distinct("USUBJID"))
                for row in self._rows(part.narrow(*hits, subjects), records):
                    yield from self._statistics(row, paired, pair, len(records.population.arms) > 2)

    def _rows(self, hits: Subset, records: Records) -> Iterator[Subset]:
        if not self.terms:
            yield hits
        elif self.overall:
            yield hits.at(Level("term", self.terms[0], None, self.overall))
        levels = [
            [*records.categories(name, "term"), Level("term", name, "", "Not coded")]
            for name in self.terms
        ]
        yield from _nested(hits, levels)

    def _statistics(
        self, hits: Subset, paired: Subset, pair: tuple[Group, Group], several: bool
    ) -> Iterator[Statistics]:
        one, other = (set(hits.of(arm).distinct("USUBJID")) for arm in pair)
        subjects, hits = set(paired.distinct("USUBJID")), hits.of_arms(pair)
        cells = {
            ("neither", "Neither"): subjects - one - other,
            ("reference", f"{pair[1].label} only"): other - one,
            ("arm", f"{pair[0].label} only"): one - other,
            ("both", "Both"): one & other,
        }
        method, size = "Subjects who had both arms", len(subjects)
        base = paired.use(DENOMINATOR, by_subject=True)
        for (kind, label), own in cells.items():
            counted = paired.narrow(Among(f"a record under: {label}", "USUBJID", own))
            theirs = hits.narrow(Among(_THESE, "USUBJID", own))
            used = uses_of_share(
                [counted.use(COUNTED, by_subject=True), theirs.use(THEIRS)], base, _PAIRS
            )
            values = dict(zip(_PAIRS, share(len(own), size).values(), strict=True))
            found = hits.statistics(values, method, used=used)._replace(
                levels=(*hits.levels, choice("under", kind, label)), denominator=size
            )
            # The cells name both arms, so where there are only two they need no further heading.
            yield found if several else found._replace(arm=None, reference=None)
        yield hits.statistics({"n": size}, method, used=[base])

        neither, reference_only, arm_only, both = map(len, cells.values())
        table = [[both, arm_only], [reference_only, neither]]
        report = partial(hits.statistics, used=[base, hits.use(by_subject=True)])
        test = basic.mcnemar(table)
        method = "McNemar's test, without continuity correction"
        yield report({"chisq": test.statistic, "p": test.p}, method, warnings=test.warnings)
        untested = () if arm_only + reference_only else test.warnings
        yield report({"exact_p": test.exact_p}, "McNemar's test, exact", warnings=untested)
        difference = basic.paired_difference(table, alpha=self.alpha)
        method = "Difference of paired proportions, with Newcombe's score limits"
        yield report(values_of(difference, with_limits("risk_difference")), method)


def _nested(hits: Subset, terms: Sequence[Sequence[Level]]) -> Iterator[Subset]:
    """The records under each combination of terms, each before those that it holds."""
    for own in map(hits.at, terms[0] if terms else ()):
        if len(own):
            yield own
            yield from _nested(own, terms[1:])
