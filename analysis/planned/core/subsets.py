"""Some of an analysis's records, which remember how they were chosen."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from adam.expression import variables_in
from adam.results import Level, Role
from analysis.design.classes import Codes
from analysis.planned.core.criteria import (
    Among,
    CodedRecords,
    Criterion,
    Filled,
    InArms,
    Mask,
    at_levels,
)
from analysis.planned.core.population import Group
from analysis.planned.core.statistics import (
    DENOMINATOR,
    NUMERATOR,
    USED,
    Levels,
    RecordsUsed,
    Statistics,
    Uses,
)

if TYPE_CHECKING:
    from analysis.planned.core.records import Records


class Subset:
    """Some of the records of an analysis, such as one arm's at one visit.

    Compute from `data`, and report with `statistics`: the trace then leads to these records.
    """

    def __init__(self, records: "Records", coded: CodedRecords, of_members: bool = False) -> None:
        self._records, self._coded, self._of_members = records, coded, of_members
        self._parent: Subset | None = None
        self.criteria: tuple[Criterion, ...] = ()
        self.levels: Levels = ()
        self.arm: Level | None = None
        self.reference: Level | None = None

    def narrow(self, *criteria: Criterion) -> "Subset":
        """Those that also meet these criteria. They are found only if they are asked for."""
        subset = Subset(self._records, self._coded, self._of_members)
        subset._parent, subset.criteria = self, (*self.criteria, *criteria)
        subset.levels, subset.arm, subset.reference = self.levels, self.arm, self.reference
        return subset

    @cached_property
    def places(self) -> Codes:
        if self._parent is None:
            return np.arange(len(self._coded.data))
        places = self._parent.places
        for criterion in self.criteria[len(self._parent.criteria) :]:
            places = places[criterion.test(self._coded, places)]
        return places

    def meets(self, criterion: Criterion) -> Mask:
        return criterion.test(self._coded, self.places if self._parent is not None else slice(None))

    def __len__(self) -> int:
        return len(self.places)

    @property
    def data(self) -> pd.DataFrame:
        """The records, with the variables that the analysis reads."""
        whole = self._coded.data
        return whole.copy(deep=False) if len(self) == len(whole) else whole.take(self.places)

    @property
    def positions(self) -> Codes:
        """Where the records stand in their dataset."""
        return self._coded.index[self.places]

    def distinct(self, name: str) -> list[Any]:
        """The values that the variable has, other than the missing one."""
        codes, known = self._coded.codes(name)
        values = list(known)
        return [values[code] for code in np.unique(codes[self.places]) if code >= 0]

    def _require(self, *names: str) -> None:
        """At once, though the records may be found only when the trace is written."""
        for name in names:
            if name not in self._coded.data.columns:
                raise KeyError(name)

    def filled(self, *names: str) -> "Subset":
        """Those that have a value of each of these variables."""
        self._require(*names)
        return self.narrow(Filled(tuple(dict.fromkeys(names))))

    def where(self, condition: str | None, allow_empty: bool = False) -> "Subset":
        """Those that meet a condition in the study file's language, such as AVAL > 0."""
        if not condition:
            return self
        self._require(*variables_in(condition))
        return self.narrow(self._records.criterion(condition, allow_empty))

    def at(self, *levels: Level) -> "Subset":
        subset = self.narrow(*at_levels(levels))
        subset.levels = (*self.levels, *levels)
        return subset

    def of(self, group: Group) -> "Subset":
        subset = self.narrow(InArms(group.arms))
        subset.arm, subset.reference = self._records.arm(group), None
        return subset

    def of_arms(self, arms: Sequence[Group], is_pair: bool = True) -> "Subset":
        """The records of a comparison: of an arm and its reference, or else of all the arms."""
        if not is_pair:
            return self
        subset = self.narrow(InArms(tuple(arm.name for arm in arms)))
        subset.arm, subset.reference = map(self._records.arm, arms)
        return subset

    def sides(self) -> tuple["Subset", "Subset"]:
        """The records of a pair of arms, apart: the arm's, and then its reference's."""
        if not (self.arm and self.reference):
            raise ValueError("Only a subset from each_pair has two sides.")
        arms = {arm.name: arm for arm in self._records.population.arms}
        return self.of(arms[str(self.arm.value)]), self.of(arms[str(self.reference.value)])

    def categories(self, name: str) -> Iterator["Subset"]:
        """A subset for each category of a variable, in order, even if it is empty here."""
        self._require(name)
        return map(self.at, self._records.categories(name, "category", unused=True))

    def split(self, names: Sequence[str], role: Role = "by") -> Iterator["Subset"]:
        """A subset for each combination of these variables that occurs, in order."""
        levels = [self._records.categories(name, role) for name in names]
        return self._split(names, levels)

    def _split(self, names: Sequence[str], levels: Sequence[Sequence[Level]]) -> Iterator["Subset"]:
        if not names:
            yield self
            return
        codes, known = self._coded.codes(names[0])
        order = self.places[np.argsort(codes[self.places], kind="stable")]
        edges = np.searchsorted(codes[order], np.arange(len(known) + 1))
        for level in levels[0]:
            code = known[level.value]
            if edges[code] < edges[code + 1]:
                subset = self.at(level)
                subset.places = order[edges[code] : edges[code + 1]]  # in one pass, not one each
                yield from subset._split(names[1:], levels[1:])

    def members(self) -> "Subset":
        """The subjects of the analysis set in the same arms and subgroup, with a record or not."""
        groups = {
            g.name: g for g in (*self._records.population.groups, *self._records.population.arms)
        }
        own = [groups[str(arm.value)] for arm in (self.arm, self.reference) if arm]
        by = tuple(level for level in self.levels if level.role == "by")
        members = self._records.members(None, by)
        return members.of(own[0]) if len(own) == 1 else members.of_arms(own, bool(own))

    def lacking(self, records: "Subset", words: str) -> "Subset":
        """Of the subjects here, those who have none of these records."""
        return self.narrow(Among(words, "USUBJID", lambda: records.distinct("USUBJID"), True))

    def use(self, role: str = USED, *, by_subject: bool = False, note: str = "") -> RecordsUsed:
        return RecordsUsed(role, self.criteria, self._of_members, by_subject, note)

    def statistics(
        self,
        values: Mapping[str, float],
        method: str,
        *,
        warnings: Iterable[str] = (),
        out_of: "Subset | None" = None,
        used: Uses | None = None,
    ) -> Statistics:
        """Report unrounded values, by name, as computed from these records by this method.

        Each of `warnings` is a sentence, which is printed under the output. `out_of` has the
        records of a denominator.
        """
        size = None
        if out_of is not None:
            size = len(out_of) if any(str(name).endswith("percent") for name in values) else None
            used = (self.use(NUMERATOR), out_of.use(DENOMINATOR, by_subject=out_of._of_members))
        said = (warnings,) if isinstance(warnings, str) else tuple(warnings)
        place = self.levels, self.arm, self.reference
        return Statistics(
            values,
            method,
            *place,
            size,
            warnings=said,
            used=(self.use(),) if used is None else used,
        )
