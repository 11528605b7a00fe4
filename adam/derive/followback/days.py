"""A record for each subject and day, from followback as it was collected."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from adam.columns import DATETIME, show_records
from adam.derive.arguments import Frame, NewName
from adam.derive.computed import append_parameter, describe_parameter_variables
from adam.derive.declaration import describe, describe_records, step
from adam.derive.durations import dates_of
from adam.derive.followback.amounts import Alcohol
from adam.derive.frames import append, flag, flag_on, name_of, need, of_known_subjects, put
from adam.derive.joins import MATCH, THIS, aggregate, matching, qualified, sequence_variable
from adam.derive.ordering import group_ids, leaders
from adam.derive.phrases import where_phrase
from adam.errors import DataError, Problem, some
from adam.expression import Condition, Expression, compare, evaluate, select, variables_in
from adam.expression.values import as_kind
from adam.keys import repeats
from adam.settings import Settings

_DAY = ["USUBJID", "ADT"]
_REPORT = [*_DAY, "INTERVIEW"]
MAX_COVERED_DAYS = 3660


class Coverage(Settings):
    """The days that each interview asked about, where only days of use have records."""

    source: Frame
    """The dataset with a record for each interview."""
    where: Condition | None = None
    start: Expression
    """The first day covered."""
    end: Expression
    """The last day covered."""
    interview: Expression | None = None
    """The interview's date. With it, interviews that overlap are held against each other."""


@step
def add_daily_records(
    data: pd.DataFrame,
    *,
    code: NewName,
    parameter: str,
    subjects: Frame,
    source: Frame,
    where: Condition | None = None,
    date: Expression = "date(SUSTDTC)",
    amount: Expression = "SUDOSE",
    unit: str | None = "SUDOSU",
    interview: Expression | None = None,
    alcohol: Alcohol | None = None,
    add_up: bool = False,
    covered: Coverage | None = None,
    disagreement: Literal["error", "first", "last"] = "error",
) -> pd.DataFrame:
    """A record for each day reported in `source`, with the amount of one substance as AVAL.

    A day with no record is not abstinent, unless an interview `covered` it. `interview` is the
    date of the report, by default from SUDTC if there is one. With `add_up`, an interview's records
    of a day (beverages, occasions) are summed, and the day is missing if one is. Reports of a day
    that disagree are an error, unless `disagreement` takes the first or last interview's.
    """
    interview = interview or ("date(SUDTC)" if "SUDTC" in source else None)
    sequence = sequence_variable(source)
    reads = [*variables_in(date, amount, unit, interview), *(alcohol.variables if alcohol else [])]
    rule = f"{amount} of the day's {name_of(source)} record"
    rule += "s, summed within an interview (missing if one is)" if add_up else ""
    rule += f", {alcohol}" if alcohol else ""
    if covered:
        rule += f"; 0 on a day with no record from {covered.start} to {covered.end}"
        rule += f" of {name_of(covered.source)}"
    outcome = (
        "the build stops" if disagreement == "error" else f"the {disagreement} interview holds"
    )
    rule += f", unrounded. Reports of a day that agree count once; if they differ, {outcome}"
    whose = where_phrase(where).replace(THIS, f"{name_of(subjects)}.")
    describe_records(f"{code} has a record for each day reported in {name_of(source)}{whose}.")
    describe_parameter_variables()
    describe("AVAL", f"Where PARAMCD = '{code}': {rule}.", sources=qualified(source, reads))
    describe(
        "ADT",
        f"Where PARAMCD = '{code}': {date}.",
        sources=qualified(source, variables_in(date)),
        type="date",
    )
    if sequence:
        rule = f"{sequence} of the day's record, if it has just one."
        describe(
            sequence,
            rule,
            sources=qualified(source, [sequence]),
            like=qualified(source, [sequence])[0],
        )

    of_known_subjects(source, subjects, code)
    records, _ = matching(subjects, source, ["USUBJID"], where, reads)
    reports = _reports(records, date, amount, unit, interview, alcohol, blank_allowed=bool(covered))
    if sequence:
        reports[sequence] = records[sequence]
    if add_up:
        reports = _summed(reports, sequence)
    if covered:
        reports = _with_abstinent_days(reports, _covered_days(subjects, covered))
    days = _agreed(reports, disagreement, sequence).drop(columns="INTERVIEW")
    return append_parameter(data, days, code, parameter, None)


def _refuse(records: pd.DataFrame, shown: list[str], faults: Mapping[str, pd.Series]) -> None:
    DataError.raise_any(
        Problem(f"{cause}: {show_records(records[rows], shown)}.", remedy="Correct the source.")
        for cause, rows in faults.items()
        if rows.any()
    )


def _reports(
    records: pd.DataFrame,
    date: str,
    amount: str,
    unit: str | None,
    interview: str | None,
    alcohol: Alcohol | None,
    blank_allowed: bool,
) -> pd.DataFrame:
    days, asked = dates_of(records, date), dates_of(records, interview or "missing")
    given = as_kind(evaluate(records, amount), "number", "`amount`")
    amounts = alcohol.drinks(records, given, unit) if alcohol and unit else given
    if unit and not alcohol and len(units := records[unit][given > 0].dropna().unique()) > 1:
        raise DataError(f"{unit} has several units ({some(sorted(units))}). Convert them to one.")
    # An export of use days alone has one blank record for an interview that found no use.
    placeholder = days.isna() & ~(given > 0) & blank_allowed
    faults = {
        "An amount is negative": given < 0,
        "A day is after its interview": days > asked,
        "A record has no day": days.isna() & ~placeholder,
        "An amount has no unit, or a volume no strength from 0 to 100": given.notna()
        & amounts.isna(),
    }
    _refuse(records, variables_in(date, amount, unit, interview), faults)
    return records[["USUBJID"]].assign(ADT=days, INTERVIEW=asked, AVAL=amounts)[~placeholder]


def _summed(reports: pd.DataFrame, sequence: str | None) -> pd.DataFrame:
    groups = group_ids(reports, _REPORT)
    sizes = groups.value_counts()
    days = reports[~groups.duplicated()].set_axis(groups[~groups.duplicated()])
    complete = aggregate(reports["AVAL"], groups, "count").reindex(sizes.index) == sizes
    days["AVAL"] = aggregate(reports["AVAL"], groups, "sum").reindex(sizes.index).where(complete)
    if sequence:
        days[sequence] = days[sequence].where(sizes == 1)
    return days.reset_index(drop=True)


def _covered_days(subjects: pd.DataFrame, covered: Coverage) -> pd.DataFrame:
    reads = variables_in(covered.start, covered.end, covered.interview)
    spans, _ = matching(subjects, covered.source, ["USUBJID"], covered.where, reads)
    first, last = dates_of(spans, covered.start), dates_of(spans, covered.end)
    asked = dates_of(spans, covered.interview or "missing")
    lengths = (last - first).dt.days + 1
    faults = {
        "An interview lacks its first or last day": lengths.isna(),
        "An interview's last day is before its first": lengths < 1,
        f"An interview covers more than {MAX_COVERED_DAYS:,} days": lengths > MAX_COVERED_DAYS,
        "An interview covers days after it was held": last > asked,
    }
    _refuse(spans, reads, faults)
    spans = spans[["USUBJID"]].assign(ADT=first, INTERVIEW=asked, length=lengths).drop_duplicates()
    days = spans.loc[spans.index.repeat(spans["length"].astype(int))]
    offsets = days.groupby(level=0).cumcount().to_numpy() * np.timedelta64(1, "D")
    return days.assign(ADT=(days["ADT"] + offsets).astype(DATETIME))[_REPORT].drop_duplicates()


def _with_abstinent_days(reports: pd.DataFrame, covered: pd.DataFrame) -> pd.DataFrame:
    by_interview = reports["INTERVIEW"].notna().all() and covered["INTERVIEW"].notna().all()
    keys = _REPORT if by_interview else _DAY
    reported, asked = (pd.MultiIndex.from_frame(each[keys]) for each in (reports, covered))
    outside = pd.Series(~reported.isin(asked), index=reports.index)
    _refuse(reports, keys, {"A day is outside the days that its interview covered": outside})
    return append(reports, covered[~asked.isin(reported)].assign(AVAL=0.0))


def _agreed(reports: pd.DataFrame, disagreement: str, sequence: str | None) -> pd.DataFrame:
    """One record a day. A report with no amount does not contradict one that has it."""
    repeated = repeats(reports, _DAY)
    if not repeated.any():
        return reports
    order = ["AVAL is missing"]
    order += {"first": ["INTERVIEW"], "last": ["INTERVIEW desc"]}.get(disagreement, [])
    rivals = leaders(reports[repeated], _DAY, order)
    amounts = rivals.groupby(_DAY)["AVAL"]
    if (differ := compare(amounts.transform("min"), "<", amounts.transform("max"))).any():
        records = show_records(rivals[differ], ["ADT", "INTERVIEW", "AVAL"], limit=6)
        raise DataError(
            f"Reports of one day disagree: {records}. "
            "Correct the source; or set `disagreement` to first or last, if they are from two "
            "interviews, or `add_up`, if they are parts of the day's total."
        )
    kept = rivals.sort_values(["INTERVIEW", *([sequence] if sequence else []), "AVAL"])
    return append(reports[~repeated], kept.drop_duplicates(_DAY))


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
        met |= (data[by] == value) & select(data, condition)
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

    Both ends count. An interval with no end is still open; one with no start is an error.
    """
    reads = variables_in(start, end)
    describe(
        name,
        f"'Y' if {date} is from {start} to {end}, inclusive, of a {name_of(source)} record of the "
        f"subject{where_phrase(where)}; a missing end sets no limit.",
        sources=[date, *qualified(source, reads)],
        type="text",
    )
    need(data, date)
    spans, numbers = matching(data, source, ["USUBJID"], where, reads)
    first, last = dates_of(spans, start), dates_of(spans, end)
    _refuse(
        spans,
        reads,
        {
            "An interval has no start": first.isna(),
            "An interval ends before it starts": last < first,
        },
    )
    days = pd.DataFrame({MATCH: numbers, "day": data[date], "row": data.index})
    pairs = days.merge(pd.DataFrame({MATCH: spans[MATCH], "first": first, "last": last}))
    inside = pairs["row"][(pairs["day"] >= pairs["first"]) & ~(pairs["day"] > pairs["last"])]
    return put(data, **{name: flag_on(data, inside)})
