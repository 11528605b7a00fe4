"""Subjects with at least one record of a kind: criteria, adverse events, medications."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from operator import getitem
from typing import Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from adam.errors import DefinitionError, Problem, suggest
from adam.expression import Condition, variables_in
from adam.results import Level
from adam.settings import Names
from analysis.planned.comparisons import comparisons, effect_sizes
from analysis.planned.conditions import joined
from analysis.planned.counts import Counting
from analysis.planned.findings import (
    Finding,
    share,
)
from analysis.planned.population import Group
from analysis.planned.rates import with_rates
from analysis.planned.records import Levels, Records

_Key = tuple[Any, ...]
_Scale = Sequence[tuple[int, Level]]
"""Grades in the order of display, each with its rank."""


class Subjects(Counting):
    """count, percent, n (the denominator) and events (the records); with a test, p.

    With `exposure`, also total_exposure and rate: the events in `per` units of it.
    """

    having: Condition | None = None
    """Count the subjects who have a selected record that also meets this condition."""
    never: Condition | None = None
    """Leave out of the count the subjects who have a selected record that meets this condition."""
    terms: Names = Field(default=[])
    """Count again within these nested variables, such as [AEBODSYS, AEDECOD]."""
    overall: str = "Any"
    """With `terms`, the label of the row for any term. Blank leaves the row out."""
    subtotal: str = ""
    """The label of a row that totals the terms under a term. By default, that term's row does."""
    worst: Names = []
    """Count each subject once, under the last category that they reach of each of these."""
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
        if self.exposure and (self.by or self.denominator != "set"):
            raise ValueError("exposure is summed over the whole set: give no by or denominator.")
        if self.per != 1 and not self.exposure:
            raise ValueError("per is the unit of a rate, so it needs exposure.")
        return self

    @property
    def variable(self) -> str:
        return "USUBJID"

    @property
    def selection(self) -> str | None:
        return joined(self.where, self.having)

    def _qualified(self, found: Finding) -> Finding:
        if not self.never:
            return found
        return found._replace(method=f"{found.method}; none of their records has {self.never}")

    def reads(self) -> list[str]:
        return [*self.terms, *variables_in(self.having), *variables_in(self.never), *self.worst]

    def _makes_comparisons(self) -> bool:
        return bool(self.test or self.effect_sizes)

    def notes(self, records: Records) -> list[str]:
        if not self.at_least:
            return super().notes(records)
        note = f"Terms are shown if at least {self.at_least:g}% of the subjects in any arm had them"
        wider = " Rows that head or total terms count all terms, shown or not."
        note += f", compared before rounding.{wider * bool(self.overall or self.terms[1:])}"
        return [*super().notes(records), note]

    def compute(self, records: Records) -> Iterator[Finding]:
        counted = self._counted(records)
        return with_rates(counted, self.exposure, self.per, records) if self.exposure else counted

    def _counted(self, records: Records) -> Iterator[Finding]:
        meets = records.meeting(self.having, self.allow_empty).to_numpy()
        if self.never:
            bars = records.meeting(self.never, self.allow_empty).to_numpy()
        scales = [records.categories(name, "category", unused=True) for name in self.worst]
        shown = [
            list(enumerate(grades))[:: -1 if name in self.worst_first else 1]
            for name, grades in zip(self.worst, scales, strict=True)
        ]
        population = records.population
        groups = list(dict.fromkeys([*population.groups, *population.arms]))
        tests = comparisons(self, records) if self.test or self.effect_sizes else []
        for levels, part in records.split(self.by):
            subjects, hit = part["USUBJID"].to_numpy(), meets[part.index]
            if self.worst:
                records.require_values(self.worst, part[hit])
            columns = [subjects, *(_filled(part[name]) for name in (*self.terms, *self.worst))]
            bases, tallies = {}, {}
            for group in groups:
                own = group.holds(part)
                in_set = self.denominator == "set"
                bases[group] = (
                    len(records.members(group, levels)) if in_set else len({*subjects[own]})
                )
                if self.never:
                    own &= ~pd.Index(subjects).isin(subjects[own & bars[part.index]])
                hits = zip(*(column[own & hit] for column in columns), strict=True)
                tallies[group] = _Tally(hits, len(self.terms), shown)
            for key, terms in self._rows(records, tallies, bases):
                where = (*levels, *terms)
                for group in population.groups:
                    found = tallies[group].findings(key, where, records.arm(group), bases[group])
                    yield from map(self._qualified, found)
                if key and self.tested_terms and self.terms[len(key) - 1] not in self.tested_terms:
                    continue
                for arms, place in tests:
                    table = [[(n := tallies[a].subjects[key]), bases[a] - n] for a in arms]
                    if not key or any(count for count, _ in table):
                        yield from self._compare(table, where, place)

    def _compare(
        self, table: list[list[int]], where: Levels, place: dict[str, Any]
    ) -> Iterator[Finding]:
        yield from self.compared(table, where, place)
        if self.effect_sizes:
            for values, method, warnings in effect_sizes(table):
                yield Finding(values, method, where, warnings=warnings, **place)

    def _rows(
        self,
        records: Records,
        tallies: Mapping[Group, "_Tally"],
        bases: Mapping[Group, int],
    ) -> Iterator[tuple[_Key, Levels]]:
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

        def common(key: _Key) -> bool:
            # Multiplied out, so that 1 of 20 is exactly 5%.
            counts = ((tallies[arm].subjects[key], bases[arm]) for arm in arms.values())
            return any(n and n * 100 >= round((self.at_least or 0) * base, 9) for n, base in counts)

        def rank(key: _Key) -> list[tuple[int, int]]:
            return [
                (
                    -sum(tallies[arm].subjects[key[: depth + 1]] for arm in deciding)
                    * (self.terms[depth] in self.by_frequency),
                    known[depth][value][0],
                )
                for depth, value in enumerate(key)
            ]

        counted = {key for tally in tallies.values() for key in tally.subjects}
        innermost = [key for key in counted if len(key) == len(self.terms) and common(key)]
        keys = {key[: depth + 1] for key in innermost for depth in range(len(key))}
        for key in sorted(keys, key=rank):
            levels = [known[depth][value][1] for depth, value in enumerate(key)]
            if self.subtotal and len(key) < len(self.terms):
                levels.append(Level("term", self.terms[len(key)], None, self.subtotal))
            yield key, tuple(levels)


class _Tally:
    """One group's subjects and records under each combination of terms, and of grades."""

    def __init__(self, hits: Iterable[_Key], terms: int, scales: Sequence[_Scale]) -> None:
        """Each hit is a subject, so many terms, and then a grade on each scale."""
        self.scales = scales
        orders = [{grade.value: rank for rank, grade in scale} for scale in scales]
        held: dict[tuple[_Key, str], list[_Key]] = defaultdict(list)
        for subject, *values in hits:
            ranks = tuple(map(getitem, orders, values[terms:]))
            for depth in range(terms + 1):
                held[tuple(values[:depth]), subject].append(ranks)
        self.subjects = Counter(key for key, _ in held)
        self.events = Counter((key, each) for (key, _), own in held.items() for each in own)
        self.worst = Counter(
            (key, tuple(map(max, zip(*own, strict=True)))) for (key, _), own in held.items()
        )

    def findings(self, key: _Key, levels: Levels, arm: Level, base: int) -> Iterator[Finding]:
        for combination in product(*self.scales):
            ranks, grades = tuple(n for n, _ in combination), [g for _, g in combination]
            values = share(self.worst[key, ranks], base)
            values |= {"n": base, "events": self.events[key, ranks]}
            method = "Subjects with at least one record"
            if grades:
                names = " and the highest ".join(grade.variable for grade in grades)
                method = f"Subjects, each once under the highest {names}"
            yield Finding(values, method, (*levels, *grades), arm, None, base)


def _filled(values: pd.Series) -> Any:
    return values.astype(object).to_numpy(na_value="")
