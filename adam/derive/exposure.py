"""How much of a medication was taken in windows of days, against how much was prescribed."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, Field

from adam.dates.cutoff import cutoff_day, cutoff_rule, is_after_cutoff, until_cutoff
from adam.derive.arguments import Frame, NewName
from adam.derive.computed import (
    as_parameter,
    describe_parameter_variables,
    refuse_existing_parameters,
)
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_records,
    describe_where,
)
from adam.derive.doses import check_treatments
from adam.derive.expected import describe_spans, spans_of, warn_of_no_spans
from adam.derive.followback.windows import Span, Windows
from adam.derive.frames import append, as_step_input, name_of, need
from adam.derive.joins import qualified_names
from adam.derive.moments import dates_of
from adam.derive.phrases import in_words, where_phrase
from adam.derive.pooling import warn_of_pooled_values
from adam.derive.scopes import parameter_scope
from adam.errors import DataError
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.values import as_kind
from adam.frames.columns import show_records
from adam.frames.noise import is_near
from adam.settings import Settings
from adam.warning import warn

Measure = Literal["total", "daily", "percent"]
_WHAT_IS_MEASURED = re.compile(r"PARAMCD|[A-Z]{2}(TESTCD|DOSU)")
_UNLESS = "; missing if the window has days up to the last dose, and none of them is known"
_RULES: dict[Measure, str] = {
    "total": "NUMER; missing unless every day that counts is known",
    "daily": f"NUMER / NDAYS{_UNLESS}",
    "percent": f"100 * NUMER / DENOM{_UNLESS}",
}


class Dose(Settings):
    """What the protocol prescribes on a run of days."""

    days: Span
    """The first and last day, where the anchor is day 0."""
    daily: Expression
    """The amount for each day: a number, or a formula of the subject's variables."""


class Parameter(Settings):
    """A parameter to add."""

    code: NewName
    """PARAMCD."""
    name: str
    """PARAM."""


def _in_turn(regimen: Sequence[Dose]) -> Sequence[Dose]:
    spans = sorted(dose.days for dose in regimen)
    if any(a > b for a, b in spans) or any(a[1] >= b[0] for a, b in pairwise(spans)):
        raise ValueError("The days of a dose run forward, and no two doses share a day.")
    return regimen


@step
def add_exposure_records(
    data: pd.DataFrame,
    *,
    source: Frame,
    where: Condition | None = None,
    start: Expression,
    end: Expression,
    amount: Expression,
    subjects: Frame,
    among: Condition | None = None,
    anchor: Expression = "TRTSDT",
    last_dose: Expression = "TRTEDT",
    until: Expression | None = None,
    regimen: Annotated[Sequence[Dose], Field(min_length=1), AfterValidator(_in_turn)],
    windows: Windows,
    parameters: Annotated[Mapping[Measure, Parameter], Field(min_length=1)],
) -> pd.DataFrame:
    """The `total` taken, the `daily` mean and the `percent` of the `regimen`, in each window.

    The `amount` of a `source` record, such as a diary entry or a vial, is spread evenly from its
    `start` to its `end`; records that share a day add up. After `last_dose` a day with no record
    is 0. Before it, such a day is unknown, as is any day of a record with no amount: it leaves the
    mean and the percentage, and makes the total missing. All three are missing if every day of
    dosing in the window is unknown. Days after `until` do not count; where it or `last_dose` is
    missing, it has not come yet.

    A data cut-off ends every window, and one that begins later has no record. The amount of a
    record that the cut-off ends is unknown, unless `amount` reads the record's end.
    """
    whose = in_words(each.code for each in parameters.values())
    describe_parameter_variables()
    describe_records(
        f"{whose}: a record for each window of each subject{where_phrase(among)}."
        + cutoff_rule(" A window that begins after {cutoff} has none.")
    )
    for measure, parameter in parameters.items():
        scope, rule = parameter_scope(parameter.code), f"{_RULES[measure]}."
        describe_where(scope, "AVAL", rule, sources=["NUMER", "DENOM", "NDAYS"], type="float")
    describe_spans(windows, subjects)
    reads = qualified_names(source, variables_in(amount, start, end, where))
    reads += [*qualified_names(subjects, variables_in(anchor, last_dose, until)), "ASTDT", "AENDT"]
    counted = "the days from ASTDT to AENDT" + (f" and not after {until}" if until else "")
    doses = in_words(f"{d.daily} a day on days {d.days[0]} to {d.days[1]}" for d in regimen)
    # A total for a record's days may hold some that the cut-off has taken off its end.
    is_total = start != end and not {*variables_in(end)} & {*variables_in(amount)}
    unfinished = cutoff_rule(" or that runs on to {cutoff}") if is_total else ""
    for name, label, rule in (
        (
            "NUMER",
            "Amount Taken on Known Days",
            f"the sum over the known days of {amount} of the {name_of(source)} records"
            f"{where_phrase(where)}, each spread evenly from {start} to {end}",
        ),
        ("DENOM", "Amount Prescribed on Known Days", "the part of PLANNED on the known days"),
        (
            "NDAYS",
            "Known Days in Window",
            f"the number of {counted} that have a record or follow {last_dose}, "
            f"and lie in no record that lacks its amount{unfinished}",
        ),
        (
            "PLANNED",
            "Amount Prescribed in Window",
            f"the sum over {counted} of {doses}, where {anchor} is day 0",
        ),
    ):
        describe(name, f"For {whose}: {rule}.", sources=reads, label=label)
    refuse_existing_parameters(data, [each.code for each in parameters.values()])

    subjects = as_step_input(subjects[select(subjects, among)])
    dosing = source[select(source, where)]
    anchored = dates_of(subjects, anchor).notna()
    _check_dosing(dosing, subjects[~anchored], anchor, amount, where)
    subjects = as_step_input(subjects[anchored])
    anchors = dates_of(subjects, anchor).set_axis(subjects["USUBJID"])
    spans = spans_of(subjects, windows)
    warn_of_no_spans(spans, [each.code for each in parameters.values()])
    spans = as_step_input(spans[~is_after_cutoff(spans["ASTDT"])])
    spans = spans.assign(AENDT=until_cutoff(spans["AENDT"]))
    first, last = (_days_from(anchors, spans, name) for name in ("ASTDT", "AENDT"))
    days = np.arange(first.min(initial=0), last.max(initial=0) + 1)

    records = _dosing_records(dosing, start, end, amount)
    if unfinished and (records["first"] < records["last"]).any():
        records = records.assign(amount=records["amount"].mask(records["last"] == cutoff_day()))
    taken, recorded, unweighed = _by_day(records, anchors, days)
    limit = _days_from(anchors, subjects, until) if until else np.full(len(subjects), np.inf)
    counts = ~(days > limit[:, None])
    stopped = days > _days_from(anchors, subjects, last_dose)[:, None]
    known = counts & (recorded | stopped) & ~unweighed
    prescribed = np.zeros(taken.shape)
    for dose in regimen:
        daily = as_kind(evaluate(subjects, dose.daily), "number", "A daily dose").to_numpy()
        prescribed[:, (days >= dose.days[0]) & (days <= dose.days[1])] = daily[:, None]

    rows = anchors.index.get_indexer(spans["USUBJID"])
    inside = (days >= first[:, None]) & (days <= last[:, None])
    on_known, on_counted = inside & known[rows], inside & counts[rows]
    spans = spans.assign(
        NUMER=_exact(taken[rows].sum(axis=1, where=on_known)),
        DENOM=_exact(prescribed[rows].sum(axis=1, where=on_known)),
        NDAYS=on_known.sum(axis=1).astype(float),
        PLANNED=_exact(prescribed[rows].sum(axis=1, where=on_counted)),
    )
    warn(
        "left-missing",
        "A daily dose of the regimen is missing, and so are PLANNED and any percentage.",
        "Fill the variables that the dose reads, or leave these subjects out with `among`.",
        records=spans[spans["PLANNED"].isna()],
        variables=["PLANNED", "AVISIT"],
    )
    whole = spans["NDAYS"] == on_counted.sum(axis=1)
    # The days after the last dose, all 0, cannot speak for unknown days before it.
    usable = (spans["NDAYS"] > 0) & (whole | (on_known & ~stopped[rows]).any(axis=1))
    values = {
        "total": spans["NUMER"].where(whole),
        "daily": spans["NUMER"] / spans["NDAYS"],
        "percent": (100 * spans["NUMER"] / spans["DENOM"]).where(spans["DENOM"] > 0),
    }
    made = [
        as_parameter(spans.assign(AVAL=_exact(values[measure].where(usable))), p.code, p.name)
        for measure, p in parameters.items()
    ]
    return append(data, *made)


def _exact(amounts: ArrayLike) -> NDArray[Any]:
    """Spreading an amount over days and adding it up again must not turn 80% into 79.99...%."""
    rounded = np.round(np.asarray(amounts, float), 6)
    return np.where(is_near(amounts, rounded), rounded, amounts)


def _check_dosing(
    dosing: pd.DataFrame, unanchored: pd.DataFrame, anchor: str, amount: str, where: str | None
) -> None:
    need(dosing, "USUBJID")
    lost = dosing[dosing["USUBJID"].isin(unanchored["USUBJID"])]
    warn(
        "records-left-out",
        f"Doses in {name_of(dosing)} are not counted, as the subject has no {anchor}.",
        f"Fill {anchor}, or leave these subjects out with `among`.",
        records=lost[as_kind(evaluate(lost, amount), "number", "`amount`") > 0],
        variables=variables_in(anchor, amount),
    )
    check_treatments(dosing, ["USUBJID"], amount, where, "NUMER")
    for name in dosing:
        if _WHAT_IS_MEASURED.fullmatch(name) and name not in variables_in(amount, where):
            warn_of_pooled_values(dosing, name, f"{amount} is added up over")


def _days_from(anchors: pd.Series, records: pd.DataFrame, date: str) -> NDArray[Any]:
    own = anchors.reindex(records["USUBJID"]).set_axis(records.index)
    return np.asarray((dates_of(records, date) - own).dt.days, dtype=float)


def _dosing_records(source: pd.DataFrame, start: str, end: str, amount: str) -> pd.DataFrame:
    need(source, "USUBJID")
    records = source[["USUBJID"]].assign(
        first=dates_of(source, start),
        last=dates_of(source, end),
        amount=as_kind(evaluate(source, amount), "number", "`amount`"),
    )
    faults = {
        f"{start} or {end} is missing": records[["first", "last"]].isna().any(axis=1),
        f"{end} is before {start}": records["last"] < records["first"],
        f"{amount} is negative": records["amount"] < 0,
    }
    shown = variables_in(start, end, amount)
    if found := [
        f"In {name_of(source)}, {fault} on {show_records(source[rows], shown)}. Correct the source."
        for fault, rows in faults.items()
        if rows.any()
    ]:
        raise DataError(*found)
    # A floating-point sum depends on the order of its terms, so fix the order.
    return records.sort_values(["first", "last", "amount"])


def _by_day(
    records: pd.DataFrame, anchors: pd.Series, days: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """For each subject and day: the amount, and whether it has a record, and one with no amount."""
    records = records[records["USUBJID"].isin(anchors.index)]
    first, last = (_days_from(anchors, records, name) for name in ("first", "last"))
    daily = records["amount"].to_numpy() / (last - first + 1)
    low, high = np.searchsorted(days, first), np.searchsorted(days, last, side="right")
    lengths = high - low
    origin = anchors.index.get_indexer(records["USUBJID"]) * len(days) + low
    cells = np.repeat(origin - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())

    def summed(weights: NDArray[Any]) -> NDArray[Any]:
        sums = np.bincount(cells, np.repeat(weights, lengths), len(anchors) * len(days))
        return sums.astype(float).reshape(len(anchors), len(days))

    return (
        summed(np.nan_to_num(daily)),
        summed(np.ones(len(daily))) > 0,
        summed(np.isnan(daily)) > 0,
    )
