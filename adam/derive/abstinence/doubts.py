"""Visits, samples and days of use that would give a week the wrong status."""

import pandas as pd

from adam.errors import some
from adam.expression.literals import distinct_values
from adam.frames.columns import DATETIME
from adam.frames.keys import positions_in
from adam.warning import warn


def warn_of_visits(weeks: pd.DataFrame) -> None:
    """`weeks` are in order of subject and week, with ADT on those attended."""
    held = weeks[weeks["ADT"].notna()]
    if held.empty and len(weeks):
        warn(
            "no-records",
            "No record of `visits` has the number of a week of the calendar, so every visit "
            "counts as missed.",
            "Check the `where` and `number` of `visits`.",
            variables=["ADT"],
        )
    warn(
        "dates-out-of-order",
        "A visit is dated before that of an earlier week, so its week has no days of self-report "
        "and others may count twice.",
        "Correct the date or the number of the visit.",
        records=held[held["ADT"] < held.groupby("USUBJID")["ADT"].shift()],
        variables=["ADT", "AVISITN"],
    )


def warn_of_unused_samples(
    samples: pd.DataFrame, weeks: pd.DataFrame, unscreened: pd.DataFrame
) -> None:
    """Of valid samples that belong to no visit, though a week has no urine for want of them."""
    valid = samples[samples["AVAL"].notna()].rename(columns={"date": "ADT"})
    valid = valid.astype({"ADT": DATETIME}).reset_index(drop=True)
    numbered = "AVISITN" in valid
    key = ["USUBJID", "AVISITN" if numbered else "ADT"]
    unused = valid[positions_in(weeks[weeks["ADT"].notna()], valid, key) < 0]
    pairs = unused.reset_index().merge(unscreened, on="USUBJID", suffixes=("", "_week"))
    lost = (pairs["ADT"] - pairs["zero"]).dt.days.between(pairs["AWLO"], pairs["AWHI"])
    if numbered:
        # A number that is not on the calendar is an unscheduled visit's, and is left out by rule.
        is_calendars = valid["AVISITN"].isin(weeks["AVISITN"].unique()).any()
        lost &= pairs["AVISITN"].isna() | (not is_calendars)
        lost |= pairs["AVISITN"] == pairs["AVISITN_week"]
    warn(
        "no-visit",
        "A valid sample belongs to no attended visit, so its week's urine counts as missing.",
        "Check the `number` of `screens` and the `where` of `visits`, or leave such samples out "
        "with the `where` of `screens`.",
        records=unused.loc[pairs["index"][lost].unique()],
        variables=["URINE", "ADT", key[1]],
    )


def warn_of_parameters(records: pd.DataFrame, key: str) -> None:
    if "PARAMCD" in records and len(codes := distinct_values(records["PARAMCD"])) > 1:
        warn(
            "parameters-pooled",
            f"`{key}` has several parameters, which are taken together: {some(codes)}.",
            f"Name those that count in the `where` of `{key}`.",
            variables=["PARAMCD"],
        )


def warn_of_days_without_use(days: pd.DataFrame) -> None:
    signs = {"AVAL": 0, "SUDOSE": 0, "SUOCCUR": "N"}
    shown = [name for name in signs if name in days]
    without = pd.Series(False, days.index)
    for name in shown:
        without |= days[name] == signs[name]
    if "AVAL" in days:
        without |= days["AVAL"].isna()
    warn(
        "missing-passed-over",
        "`use_days` has records that show no use, and each counts as a day of use.",
        "Choose the days of use in its `where`, as with AVAL > 0.",
        records=days[without].rename(columns={"date": "ADT"}),
        variables=["USEDAYS", "ADT", *shown],
    )


def warn_of_early_use(days: pd.DataFrame, spans: pd.DataFrame, first_day: int) -> None:
    starts = spans.groupby("USUBJID", as_index=False)[["zero", "ASTDT"]].min()
    days = days.rename(columns={"date": "ADT"}).merge(starts, on="USUBJID")
    counts = (days["ADT"] - days["zero"]).dt.days >= first_day
    warn(
        "records-left-out",
        "A day of use is on or after `first_day`, but before the self-report of the first week "
        "begins, so it counts in no week.",
        "Raise `first_day`, or lower the `low` of the first week.",
        records=days[counts & (days["ADT"] < days["ASTDT"])],
        variables=["USEDAYS", "ADT"],
    )
