"""A time-to-event parameter from its event and censoring sources."""

import re
from collections.abc import Sequence
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from adam.dates.cutoff import cutoff_day, cutoff_rule, is_after_cutoff
from adam.derive.arguments import Frame, NewName, Pick
from adam.derive.computed import append_parameter, describe_parameter_variables
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_records,
    describe_where,
)
from adam.derive.frames import append, name_of, need, with_constants
from adam.derive.joins import matching_records, qualified_names, sequence_variable
from adam.derive.moments import date_phrase, dates_of, is_datetime, moment_of
from adam.derive.ordering import choose
from adam.derive.phrases import where_phrase
from adam.derive.pooling import warn_of_pooled_values
from adam.derive.scopes import parameter_scope
from adam.derive.variables import codelist_of
from adam.errors import DataError
from adam.expression import Condition, Expression, select, variables_in
from adam.frames.columns import show_records
from adam.settings import Settings
from adam.warning import warn

_LAST_CONTACT = re.compile("LST|LAST|ALV|ALIVE")
_RESULTS = {"AVAL", "CHG", "PCHG"}
_LATEST = "_latest"
_AT_CUTOFF = "Data cut-off"


class Event(Settings):
    """Records that end a subject's time at risk with the event."""

    source: Frame
    """The dataset or domain that holds them."""
    where: Condition | None = None
    """Which records count. `this.NAME` is the subject's own variable."""
    date: Expression
    """Their date. The first variable in it is SRCVAR."""
    description: str
    """EVNTDESC."""


class Censoring(Event):
    """Records up to which a subject is known to be free of the event."""

    code: Annotated[int, Field(ge=1)] = 1
    """CNSR."""


@step
def add_time_to_event_records(
    data: pd.DataFrame,
    *,
    code: NewName,
    parameter: str,
    subjects: Frame,
    where: Condition | None = None,
    start: Expression,
    events: Annotated[Sequence[Event], Field(min_length=1)],
    censoring: Annotated[Sequence[Censoring], Field(min_length=1)],
    censor_at: Pick = "last",
    day_zero: bool = False,
    after_censoring: Literal["event", "censored"] | None = None,
) -> pd.DataFrame:
    """A record for each of `subjects` that meets `where`: the first event, or else censoring.

    On one date the source listed first wins, then the lowest sequence number. AVAL is in days,
    where `start` is Day 1, or Day 0 with `day_zero`. It is an error if an event has no date, or a
    subject has no start, no end, or an end before the start.

    An event after the subject's censoring date counts, unless `after_censoring` is `censored`.
    Without that key it draws a warning, except after a last assessment or last contact.

    A data cut-off censors a subject who has no event by then, and whose censoring date is later
    or missing. A subject who has not started by then has no record.
    """
    need(subjects, "USUBJID")
    _describe(code, subjects, where, start, events, censoring, censor_at, day_zero, after_censoring)
    at_risk = subjects[select(subjects, where)]
    if at_risk.empty:
        cause = f"No record of {code} is added, as there is no subject{where_phrase(where)}."
        warn("no-records", cause, "Correct `where`.", variables=["PARAMCD"], values=[code])
    if cutoff_day() is not None:
        starts = dates_of(at_risk, start)
        at_risk = at_risk[starts.notna() & ~is_after_cutoff(starts)]
    date_order = "ADT" if censor_at == "first" else "ADT desc"
    first_events = choose(_candidates(at_risk, events), ["USUBJID"], ["ADT", "_rank", "SRCSEQ"])
    first_events = first_events[~is_after_cutoff(first_events["ADT"])]
    if after_censoring == "censored":
        limits = _censoring_dates(at_risk, first_events, censoring, censor_at)
        first_events = first_events[~(first_events["ADT"] > limits["ADT"])]
    elif after_censoring is None:
        _warn_of_late_events(code, at_risk, start, first_events, censoring, censor_at)
    free = at_risk[~at_risk["USUBJID"].isin(first_events["USUBJID"])]
    ends = _candidates(free, censoring, warn_of_undated=True)
    censored = choose(ends, ["USUBJID"], [date_order, "_rank", "SRCSEQ"])
    censored = _censored_by_cutoff(free, censored)

    records = at_risk[["USUBJID"]].assign(STARTDT=dates_of(at_risk, start))
    records = records.merge(append(first_events, censored), on="USUBJID", how="left")
    days = (records["ADT"] - records["STARTDT"]).dt.days
    faults = [
        f"{cause} for {show_records(records[rows], ['STARTDT', 'ADT'])}. {remedy}"
        for rows, cause, remedy in [
            (records["STARTDT"].isna(), f"{start} is missing", "Leave them out with `where`."),
            (
                records["ADT"].isna(),
                "There is no event or censoring date",
                "Add a censoring source.",
            ),
            (days < 0, "The time at risk ends before it starts", "Narrow the source's `where`."),
        ]
        if rows.any()
    ]
    if faults:
        raise DataError(*faults)
    if is_datetime(start):
        early = records[_LATEST] < moment_of(at_risk, start, is_limit=True).first.to_numpy()
        warn(
            "dates-out-of-order",
            f"The time at risk for {code} ends on the day of {start}, but at an earlier time.",
            "Narrow the source's `where`.",
            records=records[early],
            variables=["ADT", "EVNTDESC"],
            values=[code],
        )
    records = records.drop(columns=["_rank", _LATEST]).assign(AVAL=days + (not day_zero))
    return append_parameter(data, records, code, parameter, None)


def _censored_by_cutoff(free: pd.DataFrame, censored: pd.DataFrame) -> pd.DataFrame:
    """The censoring records, with one at the cut-off for each subject who is still at risk."""
    if (cutoff := cutoff_day()) is None:
        return censored
    censored = censored[~is_after_cutoff(censored["ADT"])]
    at_risk = free.loc[~free["USUBJID"].isin(censored["USUBJID"]), ["USUBJID"]]
    return append(censored, with_constants(at_risk, ADT=cutoff, CNSR=1.0, EVNTDESC=_AT_CUTOFF))


def _censoring_dates(
    subjects: pd.DataFrame, events: pd.DataFrame, censoring: Sequence[Censoring], censor_at: Pick
) -> pd.DataFrame:
    """For each event, the ADT and source at which its subject would otherwise be censored."""
    ends = _candidates(subjects[subjects["USUBJID"].isin(events["USUBJID"])], censoring)
    ends = ends.sort_values(["ADT", "_rank"], ascending=[censor_at == "first", True])
    ends = ends.drop_duplicates("USUBJID")[["USUBJID", "ADT", "_rank"]]
    return events[["USUBJID"]].merge(ends, on="USUBJID", how="left").set_axis(events.index)


def _warn_of_late_events(
    code: str,
    subjects: pd.DataFrame,
    start: str,
    events: pd.DataFrame,
    censoring: Sequence[Censoring],
    censor_at: Pick,
) -> None:
    # An event rightly follows the last assessment that was free of it, or the last contact.
    closing = [
        rank
        for rank, each in enumerate(censoring)
        if censor_at == "first" or (each.date != start and _closes_follow_up(each))
    ]
    if not closing:
        return
    try:
        limits = _censoring_dates(subjects, events, censoring, censor_at)
    except DataError:
        return  # these subjects need no censoring date, so a bad one must not stop the build
    late = (events["ADT"] > limits["ADT"]) & limits["_rank"].isin(closing)
    warn(
        "dates-out-of-order",
        f"An event of {code} is counted although it is after the subject's censoring date.",
        "Set `after_censoring` to `censored`, or to `event` if it is meant to count.",
        records=events[late],
        variables=["ADT", "EVNTDESC"],
        values=[code],
        counted_in="subject",
    )


def _closes_follow_up(censoring: Censoring) -> bool:
    """Whether it is one date for each subject, such as the end of study or a cut-off."""
    if _LAST_CONTACT.search(censoring.date) or "PARAMCD" in censoring.source:
        return False
    return bool(censoring.source["USUBJID"].is_unique)


def _date_variable(event: Event) -> str:
    return next(iter(variables_in(event.date)), "")


def _candidates(
    subjects: pd.DataFrame, sources: Sequence[Event], *, warn_of_undated: bool = False
) -> pd.DataFrame:
    found = []
    for rank, each in enumerate(sources):
        sequence = sequence_variable(each.source)
        may_pool = _reads_any_parameter(each)
        flags = [f"{name[:-3]}TMF" for name in variables_in(each.date) if name.endswith("DTM")]
        reads = variables_in(each.date, sequence, "PARAMCD" if may_pool else None)
        reads += [name for name in flags if name in each.source]
        pairs, _ = matching_records(subjects, each.source, ["USUBJID"], each.where, reads)
        dates = dates_of(pairs, each.date)
        if dates.isna().any() and not isinstance(each, Censoring):
            raise DataError(
                f"'{each.description}' has no date on {show_records(pairs[dates.isna()])}. "
                "Impute the date, or leave such records out with `where`."
            )
        if may_pool:
            warn_of_pooled_values(pairs, "PARAMCD", f"'{each.description}' is taken from")
        # A subject's own date may be missing by design, for another source to stand in.
        if warn_of_undated and not each.source["USUBJID"].is_unique:
            warn(
                "missing-passed-over",
                f"'{each.description}' has no date, so the subject is censored at another record.",
                "Impute the date, or leave such records out with `where`.",
                records=pairs[dates.isna()],
                variables=variables_in(each.date),
            )
        records = pairs[["USUBJID"]].assign(
            ADT=dates,
            CNSR=each.code if isinstance(each, Censoring) else 0,
            EVNTDESC=each.description,
            SRCDOM=each.source.attrs.get("name", ""),
            SRCVAR=_date_variable(each),
            SRCSEQ=pairs[sequence] if sequence else float("nan"),
            _rank=rank,
        )
        records = records.assign(**{_LATEST: moment_of(pairs, each.date).last})[dates.notna()]
        found.append(records.sort_values(_LATEST).drop_duplicates(records.columns.drop(_LATEST)))
    return append(*found)


def _reads_any_parameter(event: Event) -> bool:
    """Whether an event is a threshold on a result, with no word of which parameter's."""
    read = set(variables_in(event.where))
    named = any(name.startswith(("PAR", "ANR")) or name.endswith("TESTCD") for name in read)
    return "PARAMCD" in event.source and bool(read & _RESULTS) and not named


def _describe(
    code: str,
    subjects: pd.DataFrame,
    where: str | None,
    start: str,
    events: Sequence[Event],
    censoring: Sequence[Censoring],
    censor_at: Pick,
    day_zero: bool,
    after_censoring: str | None,
) -> None:
    def dates(sources: Sequence[Event]) -> str:
        return "; ".join(
            f"{date_phrase(s.date)} in {name_of(s.source)}{where_phrase(s.where)}" for s in sources
        )

    ends = [*events, *censoring]
    read = [name for s in ends for name in qualified_names(s.source, variables_in(s.date, s.where))]
    read = [name if "." in name else f"{name_of(subjects)}.{name}" for name in read]
    codes = "; ".join(f"{each.code} for '{each.description}'" for each in censoring)
    terms = [each.description for each in ends]
    if cutoff_day() is not None:
        codes += f"; 1 for '{_AT_CUTOFF}'"
        terms.append(_AT_CUTOFF)
    scope = parameter_scope(code)
    describe_records(
        f"{code} has a record for each subject of {name_of(subjects)}{where_phrase(where)}."
        + cutoff_rule(" A subject who had not started by {cutoff} has none.")
    )
    describe_parameter_variables()
    rule = f"ADT - STARTDT{'' if day_zero else ' + 1'}, in days."
    describe_where(scope, "AVAL", rule, sources=["ADT", "STARTDT"])
    rule = f"{date_phrase(start)} of {name_of(subjects)}."
    describe_where(
        scope, "STARTDT", rule, sources=qualified_names(subjects, variables_in(start)), type="date"
    )
    rule = (
        f"the first event date ({dates(events)}). With no event, the {censor_at} censoring "
        f"date ({dates(censoring)}). On one date, the source named first, then the lowest SRCSEQ."
    )
    if after_censoring == "censored":
        rule += " An event after the censoring date does not count."
    rule += cutoff_rule(" With neither date by {cutoff}, the day of the cut-off.")
    describe_where(scope, "ADT", rule, sources=read, type="date")
    describe_where(scope, "CNSR", f"0 for an event; {codes}.", sources=read, type="integer")
    descriptions = codelist_of("EVNTDESC", terms)
    rule = "; ".join(f"'{s.description}' for {dates([s])}" for s in ends)
    rule += cutoff_rule(f"; '{_AT_CUTOFF}' for {{cutoff}}")
    describe_where(
        scope, "EVNTDESC", f"by the source of ADT: {rule}.", sources=["ADT"], codelist=descriptions
    )
    describe("SRCDOM", "The dataset that gave ADT.", sources=["ADT"], type="text")
    describe("SRCVAR", "The variable that gave ADT.", sources=["ADT"], type="text")
    rule = "The sequence number of the record that gave ADT, if its dataset has one."
    describe("SRCSEQ", rule, sources=["ADT"], type="integer")
