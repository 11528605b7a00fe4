"""Spans of days counted from a date of each subject."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from adam.dates.cutoff import cutoff_rule
from adam.derive.arguments import Frame
from adam.derive.declaration import step
from adam.derive.description import describe, transcribing
from adam.derive.frames import name_of, need, put
from adam.derive.joins import add_lookup, qualified_names
from adam.derive.moments import dates_of
from adam.derive.phrases import in_words, where_phrase
from adam.derive.visits import visit_codelists
from adam.expression import Condition, Expression, variables_in
from adam.frames.arrays import Array
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import TEXT
from adam.frames.keys import positions_in, values_at
from adam.settings import Settings
from adam.warning import warn

DAYS_IN_MONTH = 28
_NO_ARM = "screen.?fail|not.?assigned|not.?randomi"


def _as_pair(value: object) -> object:
    return (value, value) if isinstance(value, int) else value


Span = Annotated[
    tuple[int, int], BeforeValidator(_as_pair, json_schema_input_type=int | tuple[int, int])
]


class Window(Settings):
    """Days counted from an anchor date. Give one of `days`, `weeks` and `months`."""

    name: str
    """AVISIT."""
    number: float
    """AVISITN."""
    anchor: Expression
    """The date that is day 0, and the first day of week 1."""
    source: Frame | None = None
    """The dataset that has the anchor, such as SV for a visit. By default, the subjects'."""
    where: Condition | None = None
    """Which record of `source`."""
    days: Span | None = None
    """The first and last day: [-28, -1] is the 28 days before the anchor."""
    weeks: Span | None = None
    """A week, or the first and last: [5, 12] follows a grace period of four."""
    months: Span | None = None
    """A month of 28 days, or the first and last."""

    @model_validator(mode="after")
    def _one_span(self) -> Self:
        given = [span for span in (self.days, self.weeks, self.months) if span]
        if len(given) != 1:
            raise ValueError("Give one of `days`, `weeks` and `months`.")
        if given[0][0] > given[0][1] or (self.days is None and given[0][0] < 1):
            raise ValueError("A window runs forward, and weeks and months count from 1.")
        if self.where and self.source is None:
            raise ValueError("`where` chooses a record of `source`, and there is none.")
        return self

    @property
    def offsets(self) -> tuple[int, int]:
        if self.days:
            return self.days
        first, last = self.weeks or self.months or (1, 1)
        size = 7 if self.weeks else DAYS_IN_MONTH
        return (first - 1) * size, last * size - 1

    def limits(self, subjects: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        """Each subject's first and last date; missing for one who has no anchor."""
        if self.source is None:
            anchors = dates_of(subjects, self.anchor)
        else:
            with transcribing():
                found = add_lookup(
                    subjects,
                    name="_ANCHOR",
                    source=self.source,
                    value=self.anchor,
                    where=self.where,
                )
            anchors = dates_of(found, "_ANCHOR").set_axis(subjects.index)
        first, last = (anchors + pd.Timedelta(days=days).as_unit("us") for days in self.offsets)
        return first, last

    def sources(self, subjects: pd.DataFrame) -> list[str]:
        return qualified_names(
            subjects if self.source is None else self.source, variables_in(self.anchor)
        )

    def __str__(self) -> str:
        whose = (
            "" if self.source is None else f" of {name_of(self.source)}{where_phrase(self.where)}"
        )
        first, last = self.offsets
        return f"'{self.name}' is days {first} to {last} from {self.anchor}{whose}"


def _distinct(windows: Sequence[Window]) -> Sequence[Window]:
    if not len(windows) == len({w.name for w in windows}) == len({w.number for w in windows}):
        raise ValueError("Two windows share a name or a number.")
    return windows


Windows = Annotated[Sequence[Window], Field(min_length=1), AfterValidator(_distinct)]


def describe_windows(windows: Sequence[Window], subjects: pd.DataFrame, scope: str) -> None:
    names, numbers = visit_codelists(sorted(windows, key=lambda window: window.number))
    sources = [name for window in windows for name in window.sources(subjects)]
    among = in_words((window.name for window in windows), "or")
    describe("AVISIT", f"{scope}: {among}.", sources=sources, codelist=names)
    counting = "On any record, a window counts its anchor date as day 0, unlike ADY:"
    for line in (counting, *(f"{window}." for window in windows)):
        describe("AVISIT", line, codelist=names)
    describe("AVISITN", "The number of AVISIT.", sources=["AVISIT"], codelist=numbers)


def last_day_rule() -> str:
    return f"The last day of the window{cutoff_rule(', or {cutoff} if that is sooner')}."


def check_anchors(
    windows: Sequence[Window],
    limits: Sequence[tuple[pd.Series, pd.Series]],
    subjects: pd.DataFrame,
    rows: Array,
    dates: Array,
) -> None:
    """Warn of subjects in an arm whose days go on after their last window, for want of an anchor.

    `rows` gives each day's subject. An anchor from another dataset is a visit, which may be missed.
    """
    lacking = [last.isna().to_numpy() for _, last in limits]
    doubtful = np.all(lacking, axis=0)
    for window, missing in zip(windows, lacking, strict=True):
        if window.source is None:
            doubtful |= missing
    if not (doubtful := doubtful & _has_arm(subjects)).any():
        return
    [own] = np.nonzero(np.append(doubtful, False)[rows] & ~np.isnat(dates))
    latest = np.fmax.reduce([last.to_numpy() for _, last in limits])
    affected = np.unique(rows[own][~(dates[own] <= latest[rows[own]])])
    anchors = [w.anchor for w, gaps in zip(windows, lacking, strict=True) if gaps[affected].any()]
    warn(
        "no-visit",
        f"{in_words(dict.fromkeys(anchors), 'or')} is missing for a subject who has daily records, "
        "so the windows that count from it hold none of them.",
        "Correct the date, give `anchor` a substitute with coalesce(), or leave out the subject's "
        "days with `where` or `only`.",
        records=subjects.iloc[affected],
        variables=variables_in(*anchors),
        counted_in="subject",
    )


def _has_arm(subjects: pd.DataFrame) -> Array:
    """A screen failure has days, and rightly no date of randomization or first dose."""
    if "RANDFL" in subjects:
        return np.asarray(subjects["RANDFL"] == "Y")
    if "TRT01P" in subjects:
        arms = subjects["TRT01P"].astype(PLAIN_TEXT)
        return np.asarray(arms.notna() & ~arms.str.contains(_NO_ARM, case=False, na=False))
    return np.ones(len(subjects), bool)


def _warn_of_unplaced(data: pd.DataFrame, placed: Array) -> None:
    if (undated := data["ADT"].isna()).any():
        if "AVISIT" in data:
            undated &= data["AVISIT"].isna()
        if "AVAL" in data:
            undated &= data["AVAL"].notna()
        warn(
            "no-visit",
            "A record has no ADT, so it is in no window.",
            "Impute ADT, or leave such records out with `only`.",
            records=data[undated],
            variables=["AVISIT", "ADT"],
        )
    if data["ADT"].notna().any() and not placed.any():
        warn(
            "no-visit",
            "No record is in any of the windows.",
            "Check each window's `anchor` and days.",
            variables=["AVISIT"],
        )


@step
def add_windows(data: pd.DataFrame, *, subjects: Frame, windows: Windows) -> pd.DataFrame:
    """AVISIT and AVISITN of the first window that holds each day, and AWDAY, its day there."""
    describe_windows(windows, subjects, "On a day's record, the first window that holds ADT")
    describe(
        "AWDAY",
        "ADT - the first day of AVISIT + 1.",
        sources=["ADT", "AVISIT"],
        type="integer",
        label="Day Within Analysis Window",
    )
    need(data, "USUBJID", "ADT")
    rows, dates = positions_in(subjects, data, ["USUBJID"]), dates_of(data, "ADT").to_numpy()
    limits = [window.limits(subjects) for window in windows]
    which, place = np.full(len(data), -1), np.full(len(data), np.nan)
    for number, ends in enumerate(limits):
        first, last = (values_at(limit, rows).to_numpy() for limit in ends)
        [inside] = np.nonzero((which < 0) & (dates >= first) & (dates <= last))
        which[inside] = number
        place[inside] = (dates[inside] - first[inside]) // np.timedelta64(1, "D") + 1
    check_anchors(windows, limits, subjects, rows, dates)
    _warn_of_unplaced(data, which >= 0)
    names = pd.Series([window.name for window in windows], dtype=TEXT)
    numbers = pd.Series([window.number for window in windows])
    visit, visit_number = (values_at(each, which) for each in (names, numbers))
    return put(data, AVISIT=visit, AVISITN=visit_number, AWDAY=pd.Series(place, copy=False))
