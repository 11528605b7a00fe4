"""Subjects, visits and the random intercept of a mixed model, checked against the data."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from adam.errors import DataError, DefinitionError, Problem, some
from adam.frames.columns import show_records, show_value
from analysis.design import Array, Design, Factor, as_factor
from analysis.design.classes import Codes, combine
from analysis.design.levels import doubtful_order
from analysis.errors import FitError
from analysis.linear.panel import Panel, make_panel

# A group with more records than this is cheaper as a column of Z than as a block of V.
_LARGEST_BLOCK = 40
_BY_LAG = ("ar1", "ar1h", "toep", "toeph")
ORDER_THE_VISITS = "If that is not the order in time, use a numeric visit variable."


@dataclass(frozen=True, eq=False)
class Groups:
    """The levels of a subject or random effect."""

    variables: tuple[str, ...]
    codes: Codes  # of each record used
    printed: int  # SAS also counts groups with no response, and its BIC uses that count

    @property
    def count(self) -> int:
        return int(self.codes.max()) + 1


@dataclass(frozen=True, eq=False)
class Grouping:
    subject: Groups | None
    visit: Factor | None
    positions: Codes  # of the visits used, among all in the data: lags are their differences
    random: Groups | None
    doubtful_order: str  # of the visits, as a sentence; empty if there is no doubt

    @property
    def random_is_subject(self) -> bool:
        if self.subject is None or self.random is None:
            return False
        both = combine([self.subject.codes, self.random.codes], len(self.random.codes))[1]
        return len(both) == self.subject.count == self.random.count

    @property
    def outermost(self) -> Groups:
        groups = [groups for groups in (self.subject, self.random) if groups]
        return min(groups, key=lambda groups: groups.count)

    def panel(self, x: Array, y: Array, *, random: bool, scale: Array | None = None) -> Panel:
        """The records by subject and visit; with `random`, carrying the random intercept."""
        cluster = self.random.codes if self.random and random else None
        blocks = self.subject.codes if self.subject else np.arange(len(y))
        if (
            cluster is not None
            and not self.subject
            and np.bincount(cluster).max() <= _LARGEST_BLOCK
        ):
            blocks = cluster
        within = cluster is not None and (blocks is cluster or self.random_is_subject)
        visit = self.visit.codes if self.visit else _number_within(blocks)
        cluster = None if within else cluster
        return make_panel(
            x, y, blocks, visit, subject_intercept=within, cluster=cluster, scale=scale
        )

    def check_structure(self, covariance: str, panel: Panel) -> tuple[str, ...]:
        """Stop if the visits seen together cannot inform the structure; warn of a suspect order."""
        if self.visit is None:
            return ()
        name, shown = self.visit.name, [show_value(level) for level in self.visit.levels]
        apart = np.triu(panel.together == 0)
        if covariance in ("toep", "toeph"):
            lags = np.abs(self.positions[:, None] - self.positions)
            apart &= ~np.isin(lags, lags[panel.together > 0])
        if covariance in ("us", "toep", "toeph") and apart.any():
            pairs = some(f"{shown[i]} and {shown[j]}" for i, j in np.argwhere(apart))
            raise FitError(
                Problem(
                    f"No subject has both {name} {pairs}, so the covariance of visits never "
                    "seen together cannot be estimated.",
                    remedy="Use a simpler covariance, or leave out a visit.",
                )
            )
        if self.doubtful_order and len(shown) > 2 and covariance in _BY_LAG:
            return (
                f"{self.doubtful_order} The lags of covariance {covariance} follow that order. "
                f"{ORDER_THE_VISITS}",
            )
        return ()

    def constant_visits(self, design: Design) -> tuple[str, ...]:
        """Baseline records left among the changes from baseline are the usual cause."""
        if self.visit is None:
            return ()
        codes, response = self.visit.codes, design.response()
        one = np.empty(len(self.visit.levels))
        one[codes] = response
        varies = np.bincount(codes, response != one[codes]) > 0
        constant = np.flatnonzero(~varies & (np.bincount(codes) > 1))
        if not len(constant):
            return ()
        visits = some(show_value(self.visit.levels[code]) for code in constant)
        return (f"{design.formula.response} does not vary at {self.visit.name} {visits}.",)

    def sparsest_visit(self) -> tuple[str, ...]:
        if self.visit is None:
            return ()
        counts = np.bincount(self.visit.codes)
        visit = show_value(self.visit.levels[counts.argmin()])
        return (
            f"The visit with fewest subjects is {self.visit.name} {visit}, with {counts.min()}.",
        )


def group_variables(effect: str | None) -> tuple[str, ...]:
    """The variables of `SITE`, or of a nested effect such as `SUBJID(SITE)`."""
    if effect is None:
        return ()
    if not (names := tuple(name.strip() for name in re.split(r"[()*:]", effect) if name.strip())):
        raise DefinitionError(f"'{effect}' names no variable.")
    return names


def make_grouping(
    data: pd.DataFrame, design: Design, subject: str | None, visit: str | None, random: str | None
) -> Grouping:
    subjects = _groups(data, design, subject) if subject else None
    randoms = _groups(data, design, random) if random else None
    if visit is None or subjects is None:
        return Grouping(subjects, None, np.zeros(0, dtype=np.intp), randoms, "")
    every = as_factor(data[visit])
    visits = every.take(design.used)
    slot = subjects.codes * len(visits.levels) + visits.codes
    if (repeated := np.bincount(slot)[slot] > 1).any():
        records = show_records(design.records[repeated], [*subjects.variables, visit])
        raise DataError(
            f"A subject has more than one record at a visit: {records}. "
            "Select one parameter, and one record for each subject and visit."
        )
    positions = np.flatnonzero(np.bincount(every.codes[design.used]))
    doubt = doubtful_order(visit, visits.levels, data[visit].dtype)
    return Grouping(subjects, visits, positions, randoms, doubt)


def _groups(data: pd.DataFrame, design: Design, effect: str) -> Groups:
    variables = group_variables(effect)
    columns = [as_factor(data[name]).codes[design.eligible] for name in variables]
    codes, examples = combine(columns, len(columns[0]))
    used = combine([codes[design.used[design.eligible]]], design.n_used)[0]
    return Groups(variables, used, len(examples))


def _number_within(groups: Codes) -> Codes:
    return np.asarray(pd.Series(groups).groupby(groups).cumcount(), dtype=np.intp)
