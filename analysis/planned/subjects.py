"""Subjects with at least one record of a kind: criteria, adverse events, medications."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from adam.errors import DataError, DefinitionError, Problem, collecting, suggest
from adam.expression import Condition, variables_in
from adam.expression.syntax import parse
from adam.results import Level
from adam.settings import Names
from adam.warning import warn
from analysis.planned.checks.denominators import (
    labels_of,
    subgroup_restrictions,
    variables_of,
    warn_of_groups,
    warn_of_ignored,
)
from analysis.planned.checks.eventless import check_summarised_zeros
from analysis.planned.checks.parameters import check_values
from analysis.planned.checks.unassessed import results_tested, without_results
from analysis.planned.checks.worst import check_worst
from analysis.planned.core.comparisons import comparisons, effect_sizes
from analysis.planned.core.conditions import all_of
from analysis.planned.core.counting import Counting
from analysis.planned.core.lines import SHARE
from analysis.planned.core.population import ARM, Group
from analysis.planned.core.rates import with_rates
from analysis.planned.core.records import Records, Restriction
from analysis.planned.core.statistics import (
    DENOMINATOR,
    NUMERATOR,
    THEIRS,
    Levels,
    Statistics,
)
from analysis.planned.core.subgroups import (
    OCCASION,
    expected_subjects,
    expects_records,
    holds,
    restrictions,
)
from analysis.planned.core.subsets import Subset
from analysis.planned.core.tally import Counted, Key, Tally

_WHAT_AND_WHEN = re.compile(rf"{OCCASION.pattern}|DTYPE|ANL\d\dFL")
_Tallies = Mapping[Group, Tally]


class Subjects(Counting):
    """The subjects with at least one record of a kind, and their rates, overall or by term.

    count, percent, n (the denominator) and events (the records); with a test, p.

    With `exposure`, also total_exposure, and in `per` units of it: rate, of events, and
    incidence (_lower, _upper), of subjects.
    """

    having: Condition | None = None
    """Count the subjects who have a selected record that also meets this condition."""
    never: Condition | None = None
    """Count the subjects who have no selected record that meets this condition.

    Without `having`, `terms` or `worst`, those who have no record at all are among them.
    """
    terms: Names = Field(default=[])
    """Count again within these nested variables, such as [AEBODSYS, AEDECOD]."""
    overall: str = "Any"
    """With `terms`, the label of the row for any term. Blank leaves the row out."""
    subtotal: str = ""
    """The label of a row that totals the terms under a term. By default, that term's row does."""
    worst: Names = []
    """Count each subject once, under the last value in `order` that they reach of each of these."""
    worst_first: Names = []
    """Those of `worst` whose categories are shown from the last to the first."""
    denominator: Literal["set", "observed"] = "set"
    """Percentages are of the analysis set, or of the subjects who have a selected record."""
    at_least: float | None = Field(default=None, gt=0, le=100)
    """Keep only the innermost terms that this percentage of some arm has."""
    by_frequency: Names = Field(default=[])
    """The `terms` to sort by falling number of subjects, and not in their own order."""
    frequency_in: str | None = None
    """The arm whose numbers decide that order. By default, all arms together."""
    tested_terms: Names = []
    """The `terms` whose rows get the test and the effect sizes. By default, all."""
    effect_sizes: bool = False
    """With `against`: risk_difference, relative_risk, odds_ratio (_lower, _upper), cohens_h."""
    exposure: str | None = None
    """The variable of ADSL with each subject's time at risk. Subjects with no event count too."""
    per: float = Field(default=1, gt=0)
    """With `exposure`, such as 1000 for a rate per 1,000 days."""

    title = "Subjects with a record"
    default_lines = {"n (%)": SHARE}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in ("by_frequency", "tested_terms"):
            if stray := [name for name in getattr(self, key) if name not in self.terms]:
                raise ValueError(f"{key} names {stray[0]}, which is not one of the terms.")
        if stray := [name for name in self.worst_first if name not in self.worst]:
            raise ValueError(f"worst_first names {stray[0]}, which is not in worst.")
        if self.at_least and not self.terms:
            raise ValueError("at_least chooses among terms, so it needs terms.")
        if self.effect_sizes and not self.against:
            raise ValueError("effect_sizes needs the reference arm. Name it in against.")
        if self.exposure and self.denominator != "set":
            raise ValueError("exposure is summed over the whole set: give no denominator.")
        if self.per != 1 and not self.exposure:
            raise ValueError("per is the unit of a rate, so it needs exposure.")
        return self

    def at_cutoff(self) -> Self:
        """A subject who has not reached a visit is not one who lacks the result there."""
        is_of_results = self.having and self._is_at_visits and not (self.never or self.exposure)
        chooses_results = not all(map(_WHAT_AND_WHEN.fullmatch, variables_in(self.where)))
        if self._states_denominator or chooses_results or not is_of_results:
            return self
        return self.model_copy(update={"denominator": "observed"})

    def _usual_lines(self) -> dict[str, str]:
        rates = {"Events (rate)": "{events} ({rate:2})"} if self.exposure else {}
        return self.default_lines | rates

    @property
    def inner_dimensions(self) -> list[str]:
        return ["term", *self.terms]

    def subject_reads(self) -> list[str]:
        return [self.exposure] if self.exposure else []

    @property
    def selection(self) -> str | None:
        return all_of(self.where, self.having)

    @property
    def conditions(self) -> list[str]:
        return list(filter(None, [self.having, self.never]))

    @property
    def counts_absent(self) -> bool:
        """Whether a subject who has no record is counted."""
        needs_record = self.having or self.terms or self.worst or self.denominator != "set"
        return bool(self.never and not needs_record)

    @property
    def _states_denominator(self) -> bool:
        return "denominator" in self.model_fields_set

    def narrowing(self, records: Records) -> list[Restriction]:
        """The parts of `where` that the denominators follow: a subgroup's rate is of its time."""
        follows = self.exposure and not self._states_denominator
        return subgroup_restrictions(records) if follows else []

    def _ignored(self, records: Records) -> list[Restriction]:
        if records.is_of_adsl and not (self.conditions or self.terms or self.worst):
            return []  # where is then all that tells who is counted
        followed = [each.variables for each in self.narrowing(records)]
        return [each for each in super()._ignored(records) if each.variables not in followed]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, *self.terms, *self.worst]

    def _qualified(self, found: Statistics) -> Statistics:
        if not self.never:
            return found
        if self.counts_absent:
            return found._replace(method=f"Subjects who have no record with {self.never}")
        return found._replace(method=f"{found.method}; none of their records has {self.never}")

    def reads(self) -> list[str]:
        return [*self.terms, *variables_in(self.having), *variables_in(self.never), *self.worst]

    def _makes_comparisons(self) -> bool:
        return bool(self.test or self.effect_sizes)

    def notes(self, records: Records) -> list[str]:
        notes = super().notes(records)
        if narrowing := self.narrowing(records):
            names = labels_of(records, variables_of(narrowing))
            notes.append(
                f"Where a condition on {names} selects a subgroup, "
                "percentages and rates are of its subjects and their time."
            )
        if self.counts_absent and self._lacks_records(records):
            notes.append("Subjects with no record are among those who never met a condition.")
        if (tested := results_tested(*self.conditions)) and self._lacks_results(records, tested):
            notes.append(
                "Subjects with no result are in the denominators, "
                "and are taken not to have met the condition."
            )
        if self.at_least:
            arm = "any arm of a group" if self.by else "any arm"
            note = f"Terms are shown if at least {self.at_least:g}% of the subjects in {arm} had"
            note += " them, compared before rounding."
            if self.overall or self.terms[1:]:
                note += " Rows that head or total terms count all terms, shown or not."
            notes.append(note)
        return notes

    def check_eventless(self, records: Records) -> None:
        names = results_tested(self.having)
        if not self.having or len(names) != 1 or records.variables[names[0]].type == "text":
            return
        is_alone = set(variables_in(self.having)) == set(names)
        counts_zero = is_alone and holds(pd.DataFrame({names[0]: [0.0]}), parse(self.having))[0]
        if counts_zero or self.denominator == "observed":
            check_summarised_zeros(records, names[0], self.by)

    def percent_base(self, records: Records) -> str:
        if self.denominator == "set":
            return ""
        within = " in each group" if self.by else ""
        if records.is_of_adsl and (names := variables_in(self.where)):
            return f"the subjects selected by {labels_of(records, names)}{within}"
        is_assessed = records.is_of_adsl or expects_records(records)
        return f"the subjects with {'data' if is_assessed else 'at least one record'}{within}"

    def _lacks_records(self, records: Records) -> bool:
        among = restrictions(records)
        return any(
            len(records.members(arm, part.levels, among)) > len(part.of(arm).distinct("USUBJID"))
            for part in self._groups(records)
            for arm in records.population.arms
        )

    def _lacks_results(self, records: Records, tested: Sequence[str]) -> bool:
        if len(without_results(records, tested, self.by)):
            return True
        if self.denominator != "set" or self.counts_absent:
            return False
        return expected_subjects(records, self.by) is not None and self._lacks_records(records)

    def check(self, records: Records) -> None:
        super().check(records)
        if self.denominator == "set" and self.shows_denominators and not self._states_denominator:
            otherwise = "If the whole arm is meant, state denominator: set."
            warn_of_ignored(records, self._ignored(records), otherwise)
            warn_of_groups(records, self.by, otherwise)
        if self.denominator == "observed" and (tested := results_tested(*self.conditions)):
            warn(
                "missing-passed-over",
                f"Subjects whose records have no value of {' or '.join(tested)} count as observed, "
                "and as not meeting the condition.",
                f"Leave them out with where: {tested[0]} is not missing, "
                "or say in the condition what a missing value means.",
                records=without_results(records, tested, self.by),
                variables=tested,
                counted_in="subject",
            )
        if self.worst:
            check_values(records, self.worst, self._parted_by(records), takes_worst=True)
            data = records.data
            hits = data[holds(data, parse(self.having))] if self.having else data
            depths = range(bool(self.terms and not self.overall), len(self.terms) + 1)
            cells = [[*dict.fromkeys(["USUBJID", ARM, *self.by, *self.terms[:n]])] for n in depths]
            problems: list[Problem] = []
            for name in self.worst:
                with collecting(problems):
                    check_worst(records, hits, name, cells)
            DataError.raise_any(problems)

    def _parted_by(self, records: Records) -> list[str]:
        return [*self.by, *self.terms]

    def compute(self, records: Records) -> Iterator[Statistics]:
        if not self.exposure:
            return self._counted(records)
        among = self.narrowing(records)
        return with_rates(self._counted(records), self.exposure, self.per, records, self.by, among)

    def _counted(self, records: Records) -> Iterator[Statistics]:
        tests = comparisons(self, records) if self.test or self.effect_sizes else []
        counted, families = list(self._tallies(records)), defaultdict(list)
        for part, tallies in counted:
            families[records.family(part.levels)].append(tallies)
        rows = {key: list(self._rows(records, members)) for key, members in families.items()}
        for part, tallies in counted:
            compared = [self._who(records, part, arms, is_pair) for arms, is_pair in tests]
            for key, terms in rows[records.family(part.levels)]:
                for group in records.population.groups:
                    yield from map(self._qualified, tallies[group].statistics(key, terms))
                if key and self.tested_terms and self.terms[len(key) - 1] not in self.tested_terms:
                    continue
                for (arms, _), who in zip(tests, compared, strict=True):
                    table = [[(n := tallies[a].subjects[key]), tallies[a].base - n] for a in arms]
                    if not key or any(count for count, _ in table):
                        yield from self._compare(table, who, terms)

    def _tallies(self, records: Records) -> Iterator[tuple[Subset, _Tallies]]:
        for condition in self.conditions:  # checked even if there is no group to count
            records.criterion(condition, self.allow_empty)
        scales = {}
        for name in self.worst:
            grades = list(enumerate(records.categories(name, "category", unused=True)))
            scales[name] = grades[::-1] if name in self.worst_first else grades
        groups = dict.fromkeys([*records.population.groups, *records.population.arms])
        for part in self._groups(records):
            if self.worst:
                records.require_values(self.worst, part.where(self.having).data)
            yield part, {g: Tally(self._who(records, part, g), self.terms, scales) for g in groups}

    def _who(
        self, records: Records, part: Subset, arms: Group | Sequence[Group], is_pair: bool = False
    ) -> Counted:
        """Who is counted in one group of arms, or in the arms that a test compares."""

        def own(subset: Subset) -> Subset:
            return subset.of(arms) if isinstance(arms, Group) else subset.of_arms(arms, is_pair)

        base = selected = own(part)
        hits, never = selected.where(self.having), None
        if self.denominator == "set":
            base = own(records.members(None, part.levels, self.narrowing(records)))
        if self.never:
            barred, words = selected.where(self.never), f"no record of the subject has {self.never}"
            hits = hits.lacking(barred, words)
        if self.counts_absent:
            members = own(records.members(None, part.levels, restrictions(records)))
            never = members.lacking(barred, words)
        return Counted(hits, base, never)

    def _compare(self, table: list[list[int]], who: Counted, terms: Levels) -> Iterator[Statistics]:
        hits = who.hits.at(*terms)
        used = [hits.use(NUMERATOR, by_subject=True)]
        if who.never is not None:
            used = [who.never.use(NUMERATOR, by_subject=True), hits.use(THEIRS)]
        used.append(who.base.use(DENOMINATOR, by_subject=True))
        yield from self._test(table, hits, used)
        if self.effect_sizes:
            for values, method, warnings in effect_sizes(table):
                yield hits.statistics(values, method, warnings=warnings, used=used)

    def _rows(self, records: Records, family: Sequence[_Tallies]) -> Iterator[tuple[Key, Levels]]:
        """The combinations of terms to show, each before those that it holds."""
        if not self.terms:
            yield (), ()
            return
        if self.overall:
            yield (), (Level("term", self.terms[0], None, self.overall),)
        arms = {arm.name: arm for arm in records.population.arms}
        if self.frequency_in and self.frequency_in not in arms:
            cause = f"frequency_in names {self.frequency_in}, which is not an arm analysed."
            raise DefinitionError(Problem(cause, remedy=suggest(self.frequency_in, arms)))
        deciding = [arms[self.frequency_in]] if self.frequency_in else list(arms.values())
        known = [
            {
                level.value: (position, level)
                for position, level in enumerate(
                    [*records.categories(name, "term"), Level("term", name, "", "Not coded")]
                )
            }
            for name in self.terms
        ]

        def common(key: Key) -> bool:
            # Multiplied out, so that 1 of 20 is exactly 5%.
            tallies = (each[arm] for each in family for arm in arms.values())
            counts = ((tally.subjects[key], tally.base) for tally in tallies)
            return any(n and n * 100 >= round((self.at_least or 0) * base, 9) for n, base in counts)

        def rank(key: Key) -> list[tuple[int, int]]:
            return [
                (
                    -sum(each[a].subjects[key[: depth + 1]] for each in family for a in deciding)
                    * (self.terms[depth] in self.by_frequency),
                    known[depth][value][0],
                )
                for depth, value in enumerate(key)
            ]

        counted = {key for each in family for tally in each.values() for key in tally.subjects}
        innermost = [key for key in counted if len(key) == len(self.terms) and common(key)]
        keys = {key[: depth + 1] for key in innermost for depth in range(len(key))}
        for key in sorted(keys, key=rank):
            levels = [known[depth][value][1] for depth, value in enumerate(key)]
            if self.subtotal and len(key) < len(self.terms):
                levels.append(Level("term", self.terms[len(key)], None, self.subtotal))
            yield key, tuple(levels)
