"""A record for each subject and day, from followback as it was collected."""

from typing import Literal

import numpy as np
import pandas as pd

from adam.derive.arguments import Frame, NewName
from adam.derive.computed import append_parameter, describe_parameter_variables
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_links,
    describe_records,
    describe_where,
    is_gathering_links,
)
from adam.derive.followback import overlaps
from adam.derive.followback.amounts import Alcohol
from adam.derive.followback.reports import CONTEXT, DAY, REPORT, Reading, refuse
from adam.derive.frames import added_to, append, name_of, of_known_subjects
from adam.derive.joins import (
    ROW,
    THIS,
    by_position,
    matching_records,
    qualified_names,
    row_if_linking,
    sequence_variable,
)
from adam.derive.moments import dates_of
from adam.derive.phrases import where_phrase
from adam.derive.scopes import parameter_scope
from adam.expression import Condition, Expression, variables_in
from adam.frames.columns import DATETIME
from adam.frames.keys import positions_in, repeats, take_variables
from adam.frames.noise import merge_near
from adam.settings import Settings
from adam.warning import warn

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

    A day with no record is not abstinent, unless an interview `covered` it. A record with SUOCCUR
    = N and no amount has 0. `interview` is the date of the report; by default reports are told
    apart by SUDTC and the visit, where the source has them. With `add_up`, an interview's records
    of a day (beverages, occasions) are summed, and the day is missing if one is. Reports of a day
    that disagree are an error, unless `disagreement` takes the first or last interview's.
    """
    by_visit = interview is None
    interview = interview or ("date(SUDTC)" if "SUDTC" in source else None)
    reading = Reading(date, amount, unit, interview, alcohol)
    sequence = sequence_variable(source)
    reads = [*reading.variables, *(alcohol.variables if alcohol else [])]
    rule = f"{amount} of the day's {name_of(source)} record"
    rule += "s, summed within an interview (missing if one is)" if add_up else ""
    rule += f", {alcohol}" if alcohol else ""
    if reading.takes_occurrence(source):
        reads.append("SUOCCUR")
        rule += "; 0 where SUOCCUR is 'N'" + (" with no amount" if variables_in(amount) else "")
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
    scope = parameter_scope(code)
    describe_where(scope, "AVAL", f"{rule}.", sources=qualified_names(source, reads))
    describe_where(
        scope,
        "ADT",
        f"{date}.",
        sources=qualified_names(source, variables_in(date)),
        type="date",
    )
    if sequence:
        rule = f"{sequence} of the day's record, if it has just one."
        describe(
            sequence,
            rule,
            sources=qualified_names(source, [sequence]),
            like=qualified_names(source, [sequence])[0],
        )

    of_known_subjects(source, subjects, code)
    context = [name for name in CONTEXT if name in source]
    row = [ROW] if add_up else row_if_linking()
    records, _ = matching_records(subjects, source, ["USUBJID"], where, [*reads, *context, *row])
    reports = reading.reports(records, bool(covered))
    reported = reports[DAY].assign(**{ROW: records[ROW]}) if is_gathering_links() else None
    reading.warn_of_substances(records, where, code)
    if sequence:
        reports[sequence] = records[sequence]
    blank = reports[reports["AVAL"].isna()]
    visits_rank = by_visit and overlaps.has_ordered_visits(records)
    if (repeated := repeats(reports, DAY)).any():
        own = records.loc[reports.index[repeated]]
        shared = overlaps.by_interview(reports[repeated], own, reading, by_visit)
        if add_up:
            whole = take_variables(source, source.columns, own[ROW].to_numpy(np.intp), own.index)
            whole = whole.drop(columns=variables_in(interview), errors="ignore")
            overlaps.warn_of_copies(shared, whole, variables_in(amount) if by_visit else [])
            shared = overlaps.added_up(shared, sequence, visits_rank and disagreement != "error")
        else:
            shared = overlaps.without_needless_denials(shared)
            overlaps.warn_of_parts(shared, own, reading)
        reports = pd.concat([reports[~repeated], shared]).sort_index()
    asked = _covered_days(subjects, covered) if covered else None
    if asked is not None:
        reports = _with_abstinent_days(reports, asked[REPORT].drop_duplicates())
    days = overlaps.one_report_a_day(reports, disagreement, sequence, visits_rank)
    days = days[[*DAY, "AVAL", *([sequence] if sequence else [])]]
    if alcohol or add_up:
        days = days.assign(AVAL=merge_near(days["AVAL"]))
    if len(blank):
        unresolved = positions_in(days[days["AVAL"].isna()], blank, DAY) >= 0
        reading.warn_of_unknown_amounts(records.loc[blank.index[unresolved]])
    if days.empty and len(source):
        warn(
            "no-records",
            f"{code} has no record, as {name_of(source)} reports no day{whose}.",
            "Check `source`, `where` and `subjects`.",
            values=[code],
        )
    result = append_parameter(data, days, code, parameter, None)
    if reported is not None:
        # The trace follows a day's sequence number, where it has one, without a link.
        added = added_to(data, result)
        own = added.loc[added[sequence].isna(), DAY] if sequence else added[DAY]
        has_report = positions_in(reported, own, DAY) >= 0 if len(own) else np.zeros(0, bool)
        describe_links(
            "The reports of this day", own[has_report], by_position(reported, source), by=DAY
        )
        if covered and asked is not None:
            words = "No report, so 0: the interviews that covered the day"
            describe_links(words, own[~has_report], by_position(asked, covered.source), by=DAY)
    return result


def _covered_days(subjects: pd.DataFrame, covered: Coverage) -> pd.DataFrame:
    reads = variables_in(covered.start, covered.end, covered.interview)
    spans, _ = matching_records(
        subjects, covered.source, ["USUBJID"], covered.where, [*reads, *row_if_linking()]
    )
    first, last = dates_of(spans, covered.start), dates_of(spans, covered.end)
    asked = dates_of(spans, covered.interview or "missing")
    lengths = (last - first).dt.days + 1
    faults = {
        "An interview lacks its first or last day": lengths.isna(),
        "An interview's last day is before its first": lengths < 1,
        f"An interview covers more than {MAX_COVERED_DAYS:,} days": lengths > MAX_COVERED_DAYS,
        "An interview covers days after it was held": last > asked,
    }
    refuse(spans, reads, faults)
    spans = spans[["USUBJID", *row_if_linking()]].assign(ADT=first, INTERVIEW=asked, length=lengths)
    spans = spans.drop_duplicates([*REPORT, "length"])
    days = spans.loc[spans.index.repeat(spans["length"].astype(int))]
    offsets = days.groupby(level=0).cumcount().to_numpy() * np.timedelta64(1, "D")
    return days.assign(ADT=(days["ADT"] + offsets).astype(DATETIME)).drop(columns="length")


def _with_abstinent_days(reports: pd.DataFrame, covered: pd.DataFrame) -> pd.DataFrame:
    by_interview = reports["INTERVIEW"].notna().all() and covered["INTERVIEW"].notna().all()
    keys = REPORT if by_interview else DAY
    reported, asked = (pd.MultiIndex.from_frame(each[keys]) for each in (reports, covered))
    outside = pd.Series(~reported.isin(asked), index=reports.index)
    refuse(reports, keys, {"A day is outside the days that its interview covered": outside})
    return append(reports, covered[~asked.isin(reported)].assign(AVAL=0.0))
