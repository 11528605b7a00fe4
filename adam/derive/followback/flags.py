"""Flags on days: heavy drinking, and intervals such as a confinement."""

from collections.abc import Mapping

import pandas as pd

from adam.derive.arguments import Frame, NewName
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.followback.reports import refuse
from adam.derive.followback.undecided import warn_of_undecided
from adam.derive.frames import flag, flag_on, name_of, need, put
from adam.derive.joins import MATCH, matching_records, qualified_names
from adam.derive.moments import moments_of
from adam.derive.phrases import where_phrase
from adam.errors import DataError
from adam.expression import Condition, Expression, select, variables_in
from adam.frames.columns import has_time_of_day, show_records
from adam.warning import warn


@step
def add_heavy_day_flag(
    data: pd.DataFrame,
    *,
    name: NewName = "HEAVYFL",
    by: str = "SEX",
    heavy: Mapping[str, Condition],
) -> pd.DataFrame:
    """Y or N on each day that has an amount, by the condition for the subject's sex.

    A value of `by` that has no condition is an error.
    """
    rule = "; ".join(f"{condition} where {by} is '{value}'" for value, condition in heavy.items())
    sources = [by, *variables_in(*heavy.values())]
    describe(
        name,
        f"On a day with an amount, 'Y' if {rule}; otherwise 'N'.",
        sources=sources,
        label="Heavy Drinking Day Flag",
    )
    need(data, by, "AVAL")
    refuse_unlisted(data, by, heavy, "heavy", data["AVAL"].notna())
    met = pd.Series(False, index=data.index)
    for value, condition in heavy.items():
        own = (data[by] == value) & data["AVAL"].notna()
        met |= own & select(data, condition)
        warn_of_undecided(data, condition, own & ~met, "heavy", "the day is not heavy")
    return put(data, **{name: flag(met, "N").where(data["AVAL"].notna())})


def refuse_unlisted(
    data: pd.DataFrame,
    by: str,
    rules: Mapping[str, object],
    setting: str,
    among: pd.Series | bool = True,
) -> None:
    if (unlisted := ~data[by].isin(list(rules)) & among).any():
        subjects = data.loc[unlisted, ["USUBJID", by]].drop_duplicates()
        raise DataError(f"`{setting}` has no rule for {show_records(subjects, [by])}. Add one.")


@step
def add_interval_flag(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame,
    where: Condition | None = None,
    start: Expression,
    end: Expression,
    date: str = "ADT",
) -> pd.DataFrame:
    """Y where `date` lies in one of the subject's intervals in `source`, such as a confinement.

    Both ends count. An interval with no end is still open; one with no start is an error. Times
    of day are compared only where both the record and the end have one.
    """
    reads = variables_in(start, end)
    describe(
        name,
        f"'Y' if {date} is from {start} to {end}, inclusive, of a {name_of(source)} record of the "
        f"subject{where_phrase(where)}; a missing end sets no limit.",
        sources=[date, *qualified_names(source, reads)],
        type="text",
    )
    need(data, date)
    spans, numbers = matching_records(data, source, ["USUBJID"], where, reads)
    first, last = moments_of(spans, start), moments_of(spans, end)
    faults = {
        "An interval has no start": first.isna(),
        "An interval ends before it starts": last.dt.normalize() < first.dt.normalize(),
    }
    refuse(spans, reads, faults)
    followed = first < first.groupby(spans[MATCH]).transform("max")
    warn(
        "missing-passed-over",
        f"An interval has no end, though a later one follows it. {name} is Y on every day from "
        "its start.",
        "Correct the source, or say in `end` what a missing end means, with coalesce().",
        records=spans[last.isna() & followed],
        variables=[name, *reads],
    )
    moments = moments_of(data, date)
    if (undated := moments.isna()).any():
        if "NDAYS" in data:
            undated &= data["NDAYS"].isna()  # a window's summary has no date
        warn(
            "missing-passed-over",
            f"{date} is missing for a subject who has an interval, so {name} is blank.",
            f"Impute {date}, or leave such records out with `only`.",
            records=data[undated & numbers.isin(spans[MATCH])],
            variables=[name, date],
        )
    days = pd.DataFrame({MATCH: numbers, "day": moments, "row": data.index})
    pairs = days.merge(pd.DataFrame({MATCH: spans[MATCH], "first": first, "last": last}))
    outside = _is_before(pairs["day"], pairs["first"]) | _is_before(pairs["last"], pairs["day"])
    return put(data, **{name: flag_on(data, pairs["row"][pairs["day"].notna() & ~outside])})


def _is_before(left: pd.Series, right: pd.Series) -> pd.Series:
    timed = has_time_of_day(left), has_time_of_day(right)
    if not (timed[0].any() or timed[1].any()):
        return left < right
    return (left.dt.normalize() < right.dt.normalize()) | (timed[0] & timed[1] & (left < right))
