"""The period and the phase in which each record falls."""

from collections.abc import Mapping

import pandas as pd

from adam.derive.arguments import Names
from adam.derive.collected_visits import places_by_visit, without_excuse
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import put
from adam.derive.moments import (
    Moment,
    is_datetime,
    known_parts_rule,
    limit_of,
    moment_of,
    warn_of_unused_times,
)
from adam.derive.phrases import in_words, value_phrase
from adam.derive.variables import add_code, codelist_of, first_match, numbered_codelist
from adam.expression import Condition, Expression, variables_in
from adam.settings import Settings
from adam.warning import warn


class Interval(Settings):
    """A span between two dates or datetimes, both ends included."""

    start: Expression | None = None
    """Leave out for no limit. A subject whose start is missing never entered the span."""
    end: Expression | None = None
    """Leave out for no limit. Where it is missing, the span has not ended."""
    collected: Names = ()
    """Values of VISIT that belong here whatever their date."""


def _next_start(span: Interval, intervals: Mapping[str, Interval]) -> str | None:
    """The datetime that a span runs up to, if it ends the day before another starts."""
    end = (span.end or "").replace(" ", "")
    starts = (each.start for each in intervals.values() if each.start and is_datetime(each.start))
    return next((start for start in starts if end == f"{start.replace(' ', '')}-1"), None)


def _limits_phrase(span: Interval, intervals: Mapping[str, Interval]) -> str:
    limits = [f"on or after {span.start}"] if span.start else []
    if following := _next_start(span, intervals):
        limits.append(f"not on or after {following}")
    elif span.end:
        limits.append(f"not after {span.end}")
    return " and ".join(limits) or "filled"


def _add_interval(
    data: pd.DataFrame,
    name: str,
    code: str,
    intervals: Mapping[str, Interval],
    date: str,
    unassigned: str | None,
) -> pd.DataFrame:
    ends = [end for span in intervals.values() for end in (span.start, span.end) if end]
    sources = variables_in(date, *ends)
    rule = "; ".join(
        f"'{label}' if {date} is {_limits_phrase(span, intervals)}"
        for label, span in intervals.items()
    )
    named = {label: span.collected for label, span in intervals.items() if span.collected}
    if named:
        sources = [*sources, "VISIT"]
        visits = (
            f"'{n}' if VISIT is {in_words(map(value_phrase, v), 'or')}" for n, v in named.items()
        )
        rule = f"{'; '.join(visits)}. Otherwise {rule}"
    moment = moment_of(data, date)
    limits = {end: moment_of(data, end, is_limit=True) for end in ends}
    limits |= {span.end: limit_of(data, span.end) for span in intervals.values() if span.end}
    read = [moment, *limits.values()]
    describe(
        name,
        f"{rule}.{known_parts_rule(*read)}",
        sources=[*sources, *(source for each in read for source in each.sources)],
        codelist=codelist_of(name, intervals),
    )
    matches = {}
    for label, span in intervals.items():
        inside = moment.is_from(limits[span.start]) if span.start else moment.first.notna()
        if following := _next_start(span, intervals):
            inside &= moment.is_before(limits[following]) | ~limits[following].filled
        elif span.end:
            inside &= moment.is_until(limits[span.end])
        matches[label] = inside
    if named:
        places = places_by_visit(data, [span.collected for span in intervals.values()])
        by_date = places.isna()
        matches = {
            label: (places == place) | (by_date & inside)
            for place, (label, inside) in enumerate(matches.items())
        }
    labels = first_match(data, matches, sources, "End each one the day before the next starts.")
    starts = [limits[span.start] if span.start else None for span in intervals.values()]
    warn_of_unused_times(data, moment, *filter(None, starts))
    warn(
        "no-visit",
        f"{name} is blank where {date} is unknown or falls in a gap between two spans.",
        "Close the gap, impute the date or list the visit under `collected`. If the records are "
        "meant to have none, say so with `unassigned`.",
        records=without_excuse(data, labels.isna() & _is_due(moment, starts), name, unassigned),
        variables=[name, *variables_in(date)],
    )
    data = put(data, **{name: labels})
    return add_code(data, name=code, source=name, codelist=numbered_codelist(code, intervals))


def _is_due(moment: Moment, starts: list[Moment | None]) -> pd.Series:
    """Whether a record that no span holds may belong to one, or lies between two."""
    never = pd.Series(False, moment.first.index)
    begun, to_come = never, never
    for start in starts:
        begun = begun | (start.filled & ~moment.is_before(start) if start else True)
        to_come = to_come | (moment.is_before(start) if start else False)
    return begun & (to_come | ~moment.has_day)


@step
def add_period(
    data: pd.DataFrame,
    *,
    periods: Mapping[str, Interval],
    date: Expression = "ADT",
    unassigned: Condition | None = None,
) -> pd.DataFrame:
    """APERIODC and APERIOD (from 1) of the period that holds `date`.

    `periods` maps each name to an `Interval`, in order, as in
    `{Period 1: {start: TR01SDT, end: TR02SDT - 1}, Period 2: {start: TR02SDT}}`.

    TRTP and TRTA come too, if the data have TRTxxP or TRTxxA for every period. To count a washout
    with the period before it, end that period the day before the next starts. Datetimes are
    compared by time where both times were collected. A record with no date, or between two
    periods, draws a warning unless it meets `unassigned`.
    """
    data = _add_interval(data, "APERIODC", "APERIOD", periods, date, unassigned)
    for name, suffix in (("TRTP", "P"), ("TRTA", "A"), ("TRTPN", "PN"), ("TRTAN", "AN")):
        sources = [f"TRT{number:02}{suffix}" for number in range(1, len(periods) + 1)]
        if sources and all(source in data for source in sources):
            rule = f"TRTxx{suffix}, where xx is APERIOD."
            describe(name, rule, sources=["APERIOD", *sources], like=sources[0])
            for number, source in enumerate(sources, 1):
                data = put(data, **{name: data[source].where(data["APERIOD"] == number)})
    return data


@step
def add_phase(
    data: pd.DataFrame,
    *,
    phases: Mapping[str, Interval],
    date: Expression = "ADT",
    unassigned: Condition | None = None,
) -> pd.DataFrame:
    """APHASE and APHASEN (from 1) of the phase that holds `date`, by the rules of `add_period`.

    `phases` maps each name to an `Interval`, in order, as in
    `{Screening: {end: TRTSDT - 1}, Treatment: {start: TRTSDT, end: TRTEDT}}`.
    """
    return _add_interval(data, "APHASE", "APHASEN", phases, date, unassigned)
