"""The collected visits that a study lists, and the records that no analysis visit takes."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.derive.findings import has_value
from adam.derive.frames import need
from adam.derive.phrases import value_phrase
from adam.errors import DataWarning, count_of, some
from adam.expression import select
from adam.expression.literals import check_literals, without_literal_checks
from adam.expression.values import as_kind
from adam.frames.columns import TEXT, show_value
from adam.frames.keys import Distinct
from adam.frames.spellings import plain_spelling
from adam.warning import warn

# Kinds of visit that a plan often does not analyse.
_OUTSIDE_ANALYSIS = (r"un-?sch|\buns\b|unplanned", r"screen|\bscr\b", r"run.?in\b", r"follow.?up")
# A plan with windows means to place such a visit; one of nominal visits alone does not.
_EARLY_END = r"early.?(term|end|exit)|withdr[ae]w|discontinu|premature|\bE/?T\b"


def places_by_visit(data: pd.DataFrame, lists: Sequence[Sequence[str]]) -> pd.Series:
    """The place of the list that has each record's VISIT, in any case and spacing; or missing."""
    need(data, "VISIT")
    if data["VISIT"].isna().all():
        return pd.Series(np.nan, data.index)
    visits = Distinct(as_kind(data["VISIT"], "text", "`collected`"))
    exact = {value: place for place, values in enumerate(lists) for value in values}
    listed = {_plain(value): value for value in exact}
    respelt = {
        value: listed[_plain(value)]
        for value in sorted(visits.values.dropna())
        if value not in exact and _plain(value) in listed
    }
    if respelt:
        pairs = some(f"'{value}' as '{meant}'" for value, meant in respelt.items())
        count = count_of(int(data["VISIT"].isin(respelt).sum()), "record")
        warnings.warn(f"VISIT is read in any case and spacing: {pairs} ({count}).", DataWarning, 2)
    check_literals(data, "VISIT", [*exact, *respelt], may_be_absent=True)
    places = [exact.get(respelt.get(value, value), np.nan) for value in visits.values]
    return visits.spread(pd.Series(places, dtype=float))


def _plain(visit: str) -> str:
    # Spaces between digits stay: VISIT 1 1 is not VISIT 11.
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(visit.casefold().split()))


def without_excuse(
    data: pd.DataFrame, rows: pd.Series, written: str, unassigned: str | None
) -> pd.DataFrame:
    """Those of these records that have a result, and that the study has not accounted for."""
    if written in data:
        rows = rows & data[written].isna()
    if unassigned:
        with without_literal_checks():  # a misspelt value leaves the warning standing
            rows = rows & ~select(data, unassigned)
    if "AVAL" in data or "AVALC" in data:
        rows = rows & select(data, has_value(data))
    return data[rows]


def _schedule(windows: Sequence[tuple[float, float]], days: pd.Series) -> tuple[float, float]:
    """The days that the analysis spans.

    An outer window with no record may have missed its visit, so it reaches its own length further.
    """

    def reach(low: float, high: float) -> float:
        return 0 if days.between(low, high).any() else max(high - low + 1, 7)

    first, last = min(windows), max(windows)
    return first[0] - reach(*first), last[1] + reach(*last)


def warn_of_records_without_visit(
    data: pd.DataFrame,
    placed: pd.Series,
    *,
    names: Sequence[str],
    day: str,
    windows: Sequence[tuple[float, float]],
    unassigned: str | None,
) -> None:
    """`names` are all that the study calls its visits, and `windows` their first and last days."""
    lost = without_excuse(data, ~placed, "AVISITN", unassigned)
    has_visits = "VISIT" in data and data["VISIT"].dtype == TEXT
    if has_visits:
        kinds = _OUTSIDE_ANALYSIS if windows else (*_OUTSIDE_ANALYSIS, _EARLY_END)
        unused = [k for k in kinds if not re.search(k, "\n".join(names), re.IGNORECASE)]
        visits = lost["VISIT"].dropna().unique()
        usual = [v for v in visits if any(re.search(k, v, re.IGNORECASE) for k in unused)]
        lost = lost[~lost["VISIT"].isin(usual)]
    if windows and placed.any():
        days, (first, last) = lost[day], _schedule(windows, data[day][placed])
        if has_visits:
            # A visit that lies wholly outside the windows is no part of the analysis.
            listed = {*map(plain_spelling, names)}
            named = [v for v in lost["VISIT"].dropna().unique() if plain_spelling(v) in listed]
            analysed = lost["VISIT"].isin([*named, *data["VISIT"][placed].unique()])
            excused = ~analysed & ((days < first) | (days > last))
        else:
            excused = (days < first) & (days <= 1)
        if "ADT" in data:
            excused |= days.isna() & lost["ADT"].notna()  # the subject has no Day 1
        lost = lost[~excused]
    if lost.empty:
        return
    cause, values = "Records fit no analysis visit", []
    if has_visits:
        counts = lost["VISIT"].astype(object).fillna("").value_counts().sort_index()
        counts = counts.sort_values(ascending=False, kind="stable")
        values = [show_value(visit or None) for visit in counts.index]
        tallies = (f"{value_phrase(visit or None)} {count:,}" for visit, count in counts.items())
        cause += f", by VISIT: {some(tallies, 10)}"
    warn(
        "no-visit",
        f"{cause}.",
        "List the visit under `collected` or widen a window. If they are meant to have no visit, "
        "say so with `unassigned`.",
        records=lost,
        variables=["AVISIT", "VISIT", day] if windows else ["AVISIT", "VISIT"],
        values=values,
    )
