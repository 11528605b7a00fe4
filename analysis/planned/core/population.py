"""Who is analysed, and in which arm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from adam.dates.cutoff import cutoff_day
from adam.errors import DataError, DefinitionError, Problem, suggest
from adam.expression import Condition
from adam.frames.columns import require, show_records
from adam.metadata import Dataset
from adam.results import Level
from adam.settings import Names, Settings
from adam.warning import warn, without_warnings
from analysis.design.classes import is_among
from analysis.planned.core.conditions import all_of, meets_condition

ARM = "arm"
"""The column of each record's arm. No ADaM variable has a lower-case name."""
TOTAL = "Total"


class Arm(Settings):
    """A treatment group. Arms are shown in the order of the study file."""

    name: str
    """The value of the treatment variables."""
    label: str = ""
    """The heading in outputs, if it is not the name."""
    code: float | None = None
    """The value of the numeric treatment variables."""


class AnalysisSet(Settings):
    """The subjects of an analysis. With neither `flag` nor `where`, all of ADSL."""

    label: str
    """Printed under the title of each output."""
    flag: str | None = None
    """The variable of ADSL that is Y for these subjects."""
    where: Condition | None = None
    """A further condition on ADSL."""
    treatment: Names = Field(default=["TRT01P"])
    """The variable of ADSL that names the arm; in a crossover, one for each period.

    Give [] for subjects who may have no arm, such as all those screened.
    """
    arms: list[Arm] = Field(default=[])
    """The values of `treatment`, if they are not the study's arms: sequences, say."""

    @property
    def condition(self) -> str | None:
        return all_of(self.flag and f"{self.flag} = 'Y'", self.where)

    def holds(self, adsl: Dataset) -> pd.Series:
        return meets_condition(adsl.data, adsl.variables, self.condition, False, adsl.data)


class Cohort(Settings):
    """The subjects of an output, and the groups in which they are shown."""

    set: str
    """The name of one of the study's analysis sets."""
    arms: Names = Field(default=[])
    """The arms to analyse, in order. By default, all."""
    pooled: dict[str, list[str]] = Field(default={})
    """Further groups, each a label and the arms that it pools."""
    total: Literal[True, False, "only"] = False
    """Add a group of all the arms analysed, or show that group only."""
    totals_first: bool = False
    """Show the total, then the pooled groups, and the arms last."""

    def problems(self, arms: Sequence[Arm], sets: Mapping[str, AnalysisSet]) -> list[Problem]:
        arms = (self.set in sets and sets[self.set].arms) or arms
        names = [arm.name for arm in arms]
        pooled = [name for group in self.pooled.values() for name in group]
        found = [
            Problem(f"{name} is not among the arms {kind}.", remedy=suggest(name, valid))
            for given, valid, kind in (
                (self.arms, names, "of the study"),
                (pooled, self.arms or names, "analysed"),
            )
            for name in given
            if name not in valid
        ]
        groups = [*(self.arms or names), *self.pooled, *[TOTAL] * bool(self.total)]
        found += [Problem(f"Two groups are named {n}.") for n in groups if groups.count(n) > 1]
        if self.set not in sets:
            cause = f"There is no analysis set {self.set}."
            found.append(Problem(cause, remedy=suggest(self.set, sets)))
        return found


@dataclass(frozen=True)
class Group:
    """An arm, or arms pooled."""

    name: str
    label: str
    arms: tuple[str, ...]
    order: float = 0

    def level(self, treatment: str) -> Level:
        return Level("arm", treatment, self.name, self.label, self.order)

    def holds(self, records: pd.DataFrame) -> NDArray[np.bool_]:
        """Marks the group's records, each once, although a crossover puts a subject in two arms."""
        own = is_among(records[ARM], self.arms)
        if not records.index.is_unique:
            own[own] = ~records.index[own].duplicated()
        return own

    def of(self, records: pd.DataFrame) -> pd.DataFrame:
        own = self.holds(records)
        return records.copy(deep=False) if own.all() else records[own]


@dataclass(frozen=True)
class Population:
    """An analysis set found in ADSL. `members` has a row per subject and arm."""

    name: str
    analysis_set: AnalysisSet
    adsl: Dataset
    members: pd.DataFrame
    arms: tuple[Group, ...]
    groups: tuple[Group, ...]
    """What is shown: the arms, pooled arms and the total."""
    study_arms: tuple[str, ...]
    _by_group: dict[Group, pd.DataFrame] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def find(
        cls, cohort: Cohort, arms: Sequence[Arm], sets: Mapping[str, AnalysisSet], adsl: Dataset
    ) -> Self:
        DefinitionError.raise_any(cohort.problems(arms, sets))
        chosen = sets[cohort.set]
        require(adsl.data, filter(None, ["USUBJID", chosen.flag, *chosen.treatment]), adsl.name)
        subjects = adsl.data.reset_index(drop=True)
        with without_warnings():  # outputs share a set, so a build tells of it once
            subjects = subjects[chosen.holds(adsl).to_numpy()]
        if subjects.empty and cutoff_day() is None:
            warn(
                "no-records",
                f"No subject is in the analysis set {cohort.set} ({chosen.condition}).",
                "Correct the set. If its subjects are yet to come, accept this with a waiver.",
                values=[cohort.set],
            )
        labels = {arm.name: arm.label or arm.name for arm in chosen.arms or arms}
        if not chosen.treatment:
            place = -inf if cohort.totals_first else inf  # beside the arms of another set
            everyone = (Group(TOTAL, TOTAL, (TOTAL,), place),)
            members = subjects[["USUBJID"]].assign(**{ARM: TOTAL})
            return cls(cohort.set, chosen, adsl, members, everyone, everyone, (TOTAL,))

        given = subjects[chosen.treatment]
        stray = (given.notna() & ~given.isin(list(labels))).any(axis=1) | given.isna().all(axis=1)
        if stray.any():
            raise DataError(
                f"The analysis set {cohort.set} has subjects in none of the study's arms "
                f"({', '.join(labels)}): {show_records(subjects[stray], chosen.treatment)}. "
                "Declare the arm, or leave them out of the set."
            )
        names = tuple(cohort.arms or labels)
        members = pd.concat(subjects[["USUBJID"]].assign(**{ARM: given[n]}) for n in given)
        members = members[members[ARM].isin(names)].drop_duplicates()
        single = tuple(Group(name, labels[name], (name,), n) for n, name in enumerate(names))
        pooled = tuple(
            Group(name, name, tuple(held), n)
            for n, (name, held) in enumerate(cohort.pooled.items(), len(names))
        )
        total = (Group(TOTAL, TOTAL, names, len(single + pooled)),) * bool(cohort.total)
        if cohort.totals_first:
            pooled = tuple(replace(g, order=n) for n, g in enumerate(pooled, -len(pooled)))
            total = tuple(replace(group, order=-len(pooled) - 1) for group in total)
        shown = total if cohort.total == "only" else single + pooled + total
        groups = tuple(sorted(shown, key=lambda group: group.order))
        return cls(cohort.set, chosen, adsl, members, single, groups, tuple(labels))

    def members_of(self, group: Group) -> pd.DataFrame:
        if group not in self._by_group:
            self._by_group[group] = group.of(self.members)
        return self._by_group[group]

    @property
    def is_crossover(self) -> bool:
        return len(self.analysis_set.treatment) > 1

    @property
    def treatment(self) -> str:
        return ", ".join(self.analysis_set.treatment)
