"""Flags that place an event or an intervention against the time on treatment."""

from typing import Literal

import pandas as pd

from adam.derive.arguments import Names, NewName, Order
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.dosing_day import DATES_ALONE, warn_of_flag_before_dose
from adam.derive.frames import flag, need, put
from adam.derive.moments import (
    Moment,
    before_imputation,
    known_parts_rule,
    limit_of,
    moment_of,
    warn_of_unused_times,
)
from adam.derive.ordering import group_ids, order_variables, strict_ranks
from adam.derive.phrases import in_words, order_phrase
from adam.expression import Expression, evaluate, variables_in
from adam.expression.values import as_kind
from adam.settings import Settings
from adam.warning import warn


class Worsening(Settings):
    """How to follow one event that is recorded over several rows."""

    event: Names
    """The variables that tie an event's rows together within a subject."""
    severity: Expression
    """A number; higher is worse."""
    order: Order = ("ASTDT",)
    """The order of an event's rows."""


class Times(Settings):
    """Datetimes that settle an event on the day of the first dose, where both are known."""

    start: Expression
    treatment_start: Expression


@step
def add_treatment_emergent_flag(
    data: pd.DataFrame,
    *,
    name: NewName = "TRTEMFL",
    start: Expression = "ASTDT",
    end: Expression = "AENDT",
    treatment_start: Expression = "TRTSDT",
    treatment_end: Expression = "TRTEDT",
    days_after: int | None = None,
    missing_start: Literal["emergent", "not_emergent"] = "emergent",
    first_day: Literal["emergent", "not_emergent"] = "emergent",
    times: Times | None = None,
    worsening: Worsening | None = None,
    use_imputed: bool = False,
    ignore_times: bool = False,
) -> pd.DataFrame:
    """Y for an event that starts on or after the first dose; otherwise blank.

    `days_after` ends the window that many days after the last dose; where `treatment_end` is
    missing, treatment has not ended. Datetimes are compared by time where both times were
    collected, and `times` gives them beside dates. Failing that, `first_day` decides on the day of
    the first dose. If the start is missing, the known parts of a partial --STDTC decide. If they
    cannot, the event is emergent unless it ended before the first dose, or `missing_start` says
    otherwise. With `worsening`, an event that began before treatment is emergent from the first
    row worse than the row before it.

    An imputed date is used as it is. If that rules out an event which may have been emergent, it
    draws a warning, unless `use_imputed` says that this is meant. So does an event that is
    emergent by its date though the collected times put it before the dose, unless `ignore_times`
    says that the plan goes by dates. A last dose whose date is partial counts by its known parts.
    """
    same_day = first_day == "emergent"
    started, first_dose = moment_of(data, start), moment_of(data, treatment_start, is_limit=True)
    read = [started, first_dose]
    emergent = started.is_from(first_dose, same_day=same_day)
    rule = f"'Y' if {start} is {'on or after' if same_day else 'after'} {treatment_start}"
    sources, limit = [], None
    if times:
        rule += f" (where both times were collected: {times.start} on or after "
        rule += f"{times.treatment_start})"
        onset = moment_of(data, times.start)
        dose = moment_of(data, times.treatment_start, is_limit=True)
        sources += [*onset.sources, *dose.sources]
        timed = onset.has_hour & dose.has_hour
        emergent = emergent.mask(timed, onset.is_from(dose, same_day=same_day))
    else:
        warn_of_unused_times(data, started, first_dose)
    if days_after is not None:
        rule += f" and not after {treatment_end} + {days_after} days (if {treatment_end} is filled)"
        last_dose = limit_of(data, treatment_end)
        read.append(last_dose)
        _check_treatment(data, name, first_dose, last_dose)
        limit = last_dose.plus_days(days_after)
        emergent &= started.is_until(limit)
    _check_first_dose(data, name, first_dose, limit)
    if not use_imputed and (collected := before_imputation(data, started)):
        doubtful = (
            started.filled & ~emergent & _may_be_within(collected, first_dose, limit, same_day)
        )
        if doubtful.any() and all(each in data for each in variables_in(end)):
            doubtful &= ~moment_of(data, end).is_before(first_dose)
        warn(
            "partial-date",
            f"{name} is blank only because of the date that was imputed for {start}.",
            f"Impute it with `prefer: {treatment_start}`, or set `use_imputed: true` if the plan "
            "has this rule.",
            records=data[doubtful],
            variables=[name, start, *variables_in(treatment_start)],
        )
    if missing_start == "emergent":
        rule += f", or if {start} is missing in a treated subject"
        rule += f" and {end} is not before {treatment_start}"
        ended = moment_of(data, end)
        read.append(ended)
        over = ended.is_before(first_dose)
        emergent |= _may_be_within(started, first_dose, limit, same_day) & ~over
        _warn_of_early_end(data, name, emergent & over, started, ended, first_dose)
    rule += f"; otherwise blank.{known_parts_rule(*read)}"
    if ignore_times:
        rule += DATES_ALONE
    if worsening:
        rule += (
            f" Rows with the same {in_words(worsening.event)} are one event"
            f"{order_phrase(worsening.order)}; one that began earlier is emergent only from the "
            f"first such row on which {worsening.severity} rises or cannot be compared."
        )
        sources += [*worsening.event, *order_variables([worsening.severity, *worsening.order])]
        undated = ~started.filled & started.is_before(first_dose)
        emergent = _new_or_worse(data, emergent, undated, worsening)
    if not (times or ignore_times):
        warn_of_flag_before_dose(
            data, emergent, name, start, treatment_start, "give them as `times`"
        )
    describe(name, rule, sources=[*(s for m in read for s in m.sources), *sources], type="text")
    return put(data, **{name: flag(emergent)})


def _may_be_within(start: Moment, dose: Moment, limit: Moment | None, same_day: bool) -> pd.Series:
    """Whether a start whose day is unknown could be in the window."""
    too_early = start.is_before(dose) if same_day else start.last <= dose.last
    possible = dose.filled & ~start.has_day & ~too_early
    return possible & ~limit.is_before(start) if limit else possible


def _new_or_worse(
    data: pd.DataFrame, in_window: pd.Series, undated: pd.Series, worsening: Worsening
) -> pd.Series:
    """`undated` rows have no date to be sorted by, but are known to precede treatment."""
    by = ["USUBJID", *worsening.event]
    need(data, *by)
    linked = data[data[by].notna().all(axis=1)]
    places = strict_ranks(linked, by, worsening.order) - len(data) * undated[linked.index]
    linked = linked.loc[places.sort_values().index]
    events = group_ids(linked, by)
    severity = as_kind(evaluate(linked, worsening.severity), "number", "`severity`")
    begins = in_window[linked.index] & ~(severity <= severity.groupby(events).shift())
    return in_window & begins.groupby(events).cummax().reindex(data.index, fill_value=True)


@step
def add_on_treatment_flag(
    data: pd.DataFrame,
    *,
    name: NewName = "ONTRTFL",
    start: Expression = "ADT",
    end: Expression | None = None,
    treatment_start: Expression = "TRTSDT",
    treatment_end: Expression = "TRTEDT",
    days_after: int = 0,
    ignore_times: bool = False,
) -> pd.DataFrame:
    """Y for a record from the first dose to `days_after` the last; otherwise blank.

    With `end`, as for a medication, any overlap counts, and a missing start or end is open. Where
    `treatment_end` is missing, treatment has not ended. Datetimes are compared by time where both
    times were collected. The known parts of a partial --DTC, --STDTC or --ENDTC stand in for a
    missing date. `ignore_times` is as in `add_treatment_emergent_flag`.
    """
    started, ended = moment_of(data, start), moment_of(data, end) if end else None
    first_dose = moment_of(data, treatment_start, is_limit=True)
    last_dose = limit_of(data, treatment_end)
    limit = last_dose.plus_days(days_after)
    until = treatment_end + (f" + {days_after} days" if days_after else "")
    if ended:
        rule = f"{start} is not after {until} and {end} is not before {treatment_start}"
        rule += " (a missing date sets no limit) in a treated subject"
        during = first_dose.filled & ~ended.is_before(first_dose) & ~limit.is_before(started)
    else:
        rule = f"{start} is on or after {treatment_start} and not after {until}"
        rule += f" (if {treatment_end} is filled)"
        during = started.is_from(first_dose) & started.is_until(limit)
    read = [each for each in (started, ended, first_dose, last_dose) if each]
    rule = f"'Y' if {rule}; otherwise blank.{known_parts_rule(*read)}"
    if ignore_times:
        rule += DATES_ALONE
    else:
        remedy = f"give them as `{'end' if end else 'start'}` and `treatment_start`"
        warn_of_flag_before_dose(data, during, name, end or start, treatment_start, remedy)
    describe(name, rule, sources=[s for each in read for s in each.sources], type="text")
    _check_treatment(data, name, first_dose, last_dose)
    _check_first_dose(data, name, first_dose, last_dose)
    warn_of_unused_times(data, ended or started, first_dose)
    warn_of_unused_times(data, started, limit)
    if ended:
        hidden = ~during & started.is_from(first_dose) & started.is_until(limit)
        _warn_of_early_end(data, name, hidden, started, ended, first_dose)
    return put(data, **{name: flag(during)})


def _check_first_dose(data: pd.DataFrame, name: str, first: Moment, last: Moment | None) -> None:
    """A subject with no first dose passes for untreated. `_check_treatment` tells of the rest."""
    rows = ~first.filled & limit_of(data, first.expression).first.notna()
    warn(
        "partial-date",
        f"{first.expression} is missing because its date is partial, so {name} is blank.",
        "Impute the date of the first dose, or leave these records out with `only`.",
        records=data[rows & ~last.filled if last else rows],
        variables=[name, *variables_in(first.expression)],
    )


def _check_treatment(data: pd.DataFrame, name: str, first: Moment, last: Moment) -> None:
    shown = [name, *variables_in(first.expression, last.expression)]
    warn(
        "missing-passed-over",
        f"{first.expression} is missing though {last.expression} is filled, so {name} is blank.",
        "Give the first dose a date, or leave these records out with `only`.",
        records=data[~first.filled & last.filled],
        variables=shown,
    )
    warn(
        "dates-out-of-order",
        f"{last.expression} is before {first.expression}, so {name} may be wrong.",
        "Correct the dates of treatment.",
        records=data[last.is_before(first)],
        variables=shown,
    )


def _warn_of_early_end(
    data: pd.DataFrame, name: str, rows: pd.Series, start: Moment, end: Moment, dose: Moment
) -> None:
    warn(
        "dates-out-of-order",
        f"{end.expression} is before {dose.expression} though {start.expression} is not, "
        f"so {name} may be wrong.",
        "Correct the dates, or bound an imputed one with `not_after` or `not_before`.",
        records=data[rows],
        variables=[name, *variables_in(start.expression, end.expression, dose.expression)],
    )
