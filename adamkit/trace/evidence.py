"""The records that each statistic of a descriptive analysis used. Each rule mirrors a `compute`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from adam.results import Level, Result
from adamkit.trace.sieve import Marks, Part, Sets, Sieve, members_of
from adamkit.trace.store import Array
from analysis import planned
from analysis.planned import Analysis, Records
from analysis.planned.denominators import subgroup_restrictions, variables_of
from analysis.planned.subgroups import Restriction, meeting_all, restrictions

USED, COUNTED, NUMERATOR, DENOMINATOR = "Used", "Counted", "Numerator", "Denominator"
THEIRS = "Their records"


@dataclass
class Run:
    """An analysis as it ran."""

    analysis: Any
    records: Records
    results: Sequence[Result]
    kept: Sets
    _own: dict[tuple[int, ...], Marks] = field(default_factory=dict)

    @cached_property
    def sieve(self) -> Sieve:
        analysis: Analysis = self.analysis
        population = self.records.population
        chosen = population.analysis_set.condition
        words = [chosen and f"subjects with {chosen}", analysis.where]
        shown = [*filter(None, [analysis.treatment]), *analysis.by, *analysis.reads()]
        return Sieve(self.kept, analysis.dataset, self.records.data, population, words, shown)

    @cached_property
    def members(self) -> Sieve:
        time = (
            filter(None, [self.analysis.exposure])
            if isinstance(self.analysis, planned.Subjects)
            else ()
        )
        return members_of(self.kept, self.records.population, [*self.analysis.by, *time])

    def by(self, result: Result) -> Marks:
        return self.sieve.at(result.levels[: len(self.analysis.by)])

    def own(self, result: Result) -> Marks:
        """The records of the result's `by` group and arms."""
        # The statistics of one finding share these objects, which are slow to hash.
        key = id(result.levels), id(result.arm), id(result.reference)
        if key not in self._own:
            self._own[key] = self.sieve.of_result(result) + self.by(result)
        return self._own[key]

    @cached_property
    def by_group(self) -> dict[Marks, list[Result]]:
        groups: dict[Marks, list[Result]] = {}
        for result in self.results:
            groups.setdefault(self.by(result), []).append(result)
        return groups

    def inner(self, result: Result, role: str) -> list[Level]:
        return [lv for lv in result.levels[len(self.analysis.by) :] if lv.role == role]

    def in_set(self, result: Result) -> Marks:
        """The subjects of the result's arms, within those `by` groups that ADSL defines."""
        levels = result.levels[: len(self.analysis.by)]
        known = (level for level in levels if level.variable in self.records.population.adsl.data)
        return self.members.of_result(result) + self.members.at(known) + self.in_denominators

    def within(self, parts: Sequence[Restriction]) -> Marks:
        """The subjects of the set who meet these parts of `where`."""
        if not parts:
            return ()
        words = f"the subject meets the condition on {' and '.join(variables_of(parts))}"
        meets = meeting_all(self.records, parts)
        return self.members.mark(words, lambda: meets[self.members.data.index], len(parts))

    @cached_property
    def in_denominators(self) -> Marks:
        if isinstance(self.analysis, planned.Mcnemar):
            return self.within(subgroup_restrictions(self.records))
        is_narrowed = isinstance(self.analysis, planned.Subjects)
        return self.within(self.analysis.narrowing(self.records) if is_narrowed else [])

    @cached_property
    def eligible(self) -> Marks:
        return self.within(restrictions(self.records))

    @cached_property
    def expects_everyone(self) -> bool:
        return self.analysis.expected(self.records) is not None

    def without(self, result: Result, marks: Marks, words: str) -> Marks:
        """The subjects of the result's group who have none of these records."""

        def find() -> Array:
            return ~_among(self.members, self.sieve.data["USUBJID"][self.sieve.mask(marks)])

        return self.in_set(result) + self.eligible + self.members.mark(words, find, marks)

    def meeting(self, condition: str | None) -> Marks:
        def find() -> Array:
            marks = self.records.meeting(condition, allow_empty=True)
            return np.asarray(marks.to_numpy()[self.records.data.index])

        return self.sieve.mark(condition, find) if condition else ()


def _missing(run: Run, result: Result, role: str) -> list[Part]:
    of, own = run.analysis.of, run.own(result)
    blank = own + run.sieve.at([Level("category", of, "", "")])
    if not run.expects_everyone:
        return [Part(role, blank)]
    lacking = run.without(result, own + run.sieve.filled([of]), f"the subject has no {of}")
    return [Part(role, lacking, True), Part(THEIRS, blank)]


def _summary(run: Run, result: Result) -> list[Part]:
    of, sieve = run.analysis.of, run.sieve
    if result.statistic == "missing":
        return _missing(run, result, COUNTED)
    if result.statistic.startswith("scale_"):
        limit = run.analysis.scale[result.statistic == "scale_max"]
        return (
            [Part(USED, run.by(result) + sieve.filled([limit]))] if isinstance(limit, str) else []
        )
    return [Part(USED, run.own(result) + sieve.filled([of]))]


def _counts(run: Run, result: Result) -> list[Part]:
    analysis, sieve, own = run.analysis, run.sieve, run.own(result)
    observed = own + sieve.filled([analysis.of])
    if not (category := run.inner(result, "category")):
        return [Part(COUNTED if result.statistic == "n" else USED, observed)]
    if category[0].value == "":
        if result.statistic == "count":
            return _missing(run, result, COUNTED)
        return [*_missing(run, result, NUMERATOR), Part(DENOMINATOR, run.in_set(result), True)]
    if result.statistic.startswith("cumulative"):
        own += _up_to(run, category[0])
    else:
        own += sieve.at(category)
    if not result.statistic.endswith("percent"):
        return [Part(COUNTED, own)]
    if analysis.denominator == "set":
        return [Part(NUMERATOR, own), Part(DENOMINATOR, run.in_set(result), True)]
    return [Part(NUMERATOR, own), Part(DENOMINATOR, observed)]


def _up_to(run: Run, category: Level) -> Marks:
    analysis = run.analysis
    order = list(analysis.categories) or [
        level.value for level in run.records.categories(analysis.of, "category", unused=True)
    ]
    place, is_before = order.index(category.value), analysis.cumulative == "at_most"
    values = order[: place + 1] if is_before else order[place:]
    words = f"{category.condition} or a category {'before' if is_before else 'after'} it"
    return run.sieve.mark(words, lambda: run.sieve.data[analysis.of].isin(values))


def _subjects(run: Run, result: Result) -> list[Part]:
    analysis, sieve, own, statistic = run.analysis, run.sieve, run.own(result), result.statistic
    whole = run.in_set(result) if analysis.denominator == "set" else own
    if statistic in ("n", "total_exposure"):
        return [Part(DENOMINATOR, whole, statistic == "n")]
    hits = own + run.meeting(analysis.having)
    of_records, is_rate = statistic in ("events", "rate"), statistic.startswith(("rate", "incid"))
    if analysis.never:
        barred = own + run.meeting(analysis.never)
        words = f"no record of the subject has {analysis.never}"
        hits += sieve.mark(words, lambda: ~sieve.subjects_of(sieve.mask(barred)), barred)
    hits += sieve.at(run.inner(result, "term"))
    grades = run.inner(result, "category")
    hits += sieve.at(grades) if of_records else _worst(run, hits, grades)
    role = COUNTED if statistic in ("count", "events") else NUMERATOR
    parts = [Part(role, hits, not of_records)]
    if analysis.counts_absent and not of_records:
        parts = [Part(role, run.without(result, barred, words), True), Part(THEIRS, hits)]
    return parts if role == COUNTED else [*parts, Part(DENOMINATOR, whole, not is_rate)]


def _worst(run: Run, hits: Marks, grades: Sequence[Level]) -> Marks:
    """The subjects whose highest grades, among these records, are the ones given."""
    sieve = run.sieve

    def find() -> Array:
        among, subjects = sieve.mask(hits), np.ones(len(sieve.data), bool)
        for grade in grades:
            subjects &= sieve.subjects_of(among & sieve.mask(sieve.at([grade])))
            subjects &= ~sieve.subjects_of(among & sieve.mask(_above(run, grade)))
        return subjects

    words = " and ".join(f"the subject's highest {grade.condition}" for grade in grades)
    return sieve.mark(words, find, hits) if grades else ()


def _above(run: Run, grade: Level) -> Marks:
    def find() -> Any:
        scale = [lv.value for lv in run.records.categories(grade.variable, "category", unused=True)]
        return run.sieve.data[grade.variable].isin(scale[scale.index(grade.value) + 1 :])

    return run.sieve.mark(f"above {grade.condition}", find)


def _sums(run: Run, result: Result) -> list[Part]:
    analysis, own = run.analysis, run.own(result)
    roles = {"sum": [USED, ""], "expected": ["", USED], "percent": [NUMERATOR, DENOMINATOR]}
    return [
        Part(role, own + run.sieve.filled([name]), note=f"The sum of {name}.")
        for pair in zip(analysis.of, analysis.out_of, strict=True)
        for role, name in zip(roles[result.statistic], pair, strict=True)
        if role
    ]


def _kaplan_meier(run: Run, result: Result) -> list[Part]:
    analysis, sieve, own, statistic = run.analysis, run.sieve, run.own(result), result.statistic
    events = run.meeting(f"{analysis.censor} = 0")
    censored = run.meeting(f"{analysis.censor} != 0")
    if statistic == "percent":
        return [Part(NUMERATOR, own + events), Part(DENOMINATOR, own)]
    if statistic == "at_risk":
        time = run.inner(result, "time")[0].value
        return [Part(COUNTED, own + run.meeting(f"{analysis.of} >= {time:.15g}"))]
    if statistic == "curve_censored":
        return [Part(COUNTED, own + censored + sieve.at(run.inner(result, "time")))]
    counted = {"n": (), "events": events, "censored": censored}
    return [Part(COUNTED, own + counted[statistic]) if statistic in counted else Part(USED, own)]


def _paired_t(run: Run, result: Result) -> list[Part]:
    sieve = run.sieve
    known = run.by(result) + sieve.filled([run.analysis.of])

    def find() -> Array:
        arms = (sieve.arms([str(arm.value)]) for arm in (result.arm, result.reference) if arm)
        one, other = (sieve.subjects_of(sieve.mask(known + arm)) for arm in arms)
        return one & other

    both = sieve.mark("the subject has a value under both", find, (known, *run.own(result)))
    return [Part(USED, sieve.of_result(result) + known + both, True)]


def _mcnemar(run: Run, result: Result) -> list[Part]:
    sieve, members = run.sieve, run.members
    pair = [str(arm.value) for arm in (result.arm, result.reference) if arm] or [
        arm.name for arm in run.analysis.pairs(run.records, default_to_first=True)[0]
    ]
    had = [members.subjects_of(members.mask(members.arms([name]))) for name in pair]
    paired = members.mark(f"the subject had {' and '.join(pair)}", lambda: had[0] & had[1])
    paired += run.in_set(result)
    hits = sieve.arms(pair) + run.by(result) + run.meeting(run.analysis.having)
    hits += sieve.at(run.inner(result, "term"))

    def records_of(marks: Marks) -> Marks:
        chosen = members.data["USUBJID"][members.mask(marks)]
        return hits + sieve.mark("of these subjects", lambda: _among(sieve, chosen), marks)

    if not (cell := run.inner(result, "category")):
        subjects = Part(DENOMINATOR, paired, True)
        return [subjects] + [Part(USED, records_of(paired), True)] * (result.statistic != "n")

    def find() -> Array:
        ids = sieve.data["USUBJID"]
        one, other = (_among(members, ids[sieve.mask(hits + sieve.arms([n]))]) for n in pair)
        kind = cell[0].value
        return np.asarray(
            (one == (kind in ("arm", "both"))) & (other == (kind in ("reference", "both")))
        )

    counted = paired + members.mark(f"a record under: {cell[0].label}", find, hits)
    theirs = Part(THEIRS, records_of(counted))
    if result.statistic == "pairs":
        return [Part(COUNTED, counted, True), theirs]
    return [Part(NUMERATOR, counted, True), theirs, Part(DENOMINATOR, paired, True)]


def _among(sieve: Sieve, subjects: pd.Series) -> Array:
    return np.asarray(sieve.data["USUBJID"].isin(subjects))


def _accrual(run: Run, result: Result) -> list[Part]:
    if run.inner(result, "category")[0].value == "Expected":
        return []
    of, month = run.analysis.of, int(run.inner(result, "time")[0].value or 0)
    end = run.records.unselected[of].min().to_period("M") + month - 1
    entered = run.sieve.mark(f"{of} in {end} or before", lambda: run.sieve.data[of] <= end.end_time)
    return [Part(COUNTED, run.own(result) + entered)]


def _courses(run: Run, result: Result) -> list[Part]:
    analysis, sieve = run.analysis, run.sieve
    day = run.inner(result, "time")[0].value

    def find() -> Any:
        return sieve.data[analysis.day].bfill(axis=1).iloc[:, 0] == day

    on_day = sieve.mark(f"{' or else '.join(analysis.day)} = {day:g}", find)
    marks = sieve.at([*run.inner(result, "by"), *run.inner(result, "category")])
    return [Part(USED, run.own(result) + marks + on_day + sieve.filled([analysis.of]))]


def _correlations(run: Run, result: Result) -> list[Part]:
    names = [run.analysis.of, str(run.inner(result, "effect")[0].value)]
    return [Part(USED, run.own(result) + run.sieve.filled(names), True)]


def _loess(run: Run, result: Result) -> list[Part]:
    analysis, statistic = run.analysis, result.statistic
    if statistic == "cut":
        return []
    marks = run.own(result) + run.sieve.filled(analysis.reads())
    if sign := {"n_below": "<", "n_above": ">="}.get(statistic):
        marks += run.meeting(f"{analysis.over} {sign} {analysis.cut:.15g}")
    if statistic == "observed":
        marks += run.sieve.at(run.inner(result, "time"))
    return [Part(USED, marks, True)]


def _with_a_record(run: Run, result: Result) -> list[Part]:
    if not result.arm:
        return []
    by = () if isinstance(run.analysis, planned.NotFitted) else run.by(result)
    return [Part(COUNTED, run.sieve.of_result(result) + by, True)]


Rule = Callable[[Run, Result], list[Part]]
RULES: dict[type, Rule] = {
    planned.Summary: _summary,
    planned.Counts: _counts,
    planned.Subjects: _subjects,
    planned.Sums: _sums,
    planned.KaplanMeier: _kaplan_meier,
    planned.PairedT: _paired_t,
    planned.Mcnemar: _mcnemar,
    planned.Accrual: _accrual,
    planned.Courses: _courses,
    planned.Correlations: _correlations,
    planned.Loess: _loess,
    planned.Power: _with_a_record,
    planned.NotFitted: _with_a_record,
}
