"""Daily records, and rules, from which a window's summary would mislead."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from adam.derive.followback.measures import Code
from adam.derive.followback.windows import Window
from adam.derive.moments import dates_of
from adam.derive.phrases import in_words
from adam.frames.keys import keys_of
from adam.warning import warn

_SHARE_OF_GAPS = 0.1


def dated_records(days: pd.DataFrame, of: str) -> pd.DataFrame:
    """The records that have a day, without its time."""
    dates = dates_of(days, "ADT")
    days = days.assign(ADT=dates)
    if not (undated := dates.isna()).any():
        return days
    warn(
        "records-left-out",
        f"A record of {of} has an amount but no ADT, so it is in no window.",
        "Impute ADT, or leave such records out with `only`.",
        records=days[undated & days["AVAL"].notna()],
        variables=["ADT", "AVAL"],
        values=[of],
    )
    return days[~undated]


def warn_of_use_days_alone(days: pd.DataFrame, of: str, codes: Sequence[Code]) -> None:
    """`days` are in order of subject and day."""
    if codes == ["DPDD"] or (days["AVAL"] == 0).any():
        return
    known = days[days["AVAL"].notna()]
    steps = np.diff(known["ADT"].to_numpy()) / np.timedelta64(1, "D")
    # A longer gap may lie between two periods of recall.
    gaps = np.count_nonzero((np.diff(keys_of(known, ["USUBJID"])) == 0) & (steps > 1) & (steps < 8))
    if gaps > max(1, _SHARE_OF_GAPS * len(known)):
        warn(
            "denominator",
            f"{of} is never 0, and many days between its amounts have none. If only days of use "
            "were recorded, the abstinent days are missing from every summary.",
            "Say which days were asked about with `covered` in add_daily_records, or recode an "
            "empty amount to 0.",
            values=[of],
        )


def warn_of_short_windows(windows: Sequence[Window], min_days: Mapping[Code, int]) -> None:
    longest = max(last - first + 1 for first, last in (window.offsets for window in windows))
    if codes := [code for code, fewest in min_days.items() if fewest > longest]:
        warn(
            "left-missing",
            f"`min_days` of {in_words(codes)} is more than any window holds, so AVAL is missing.",
            f"Lower it to {longest} or less, or lengthen the windows.",
            variables=["AVAL"],
            values=codes,
        )


def warn_of_unflagged_days(data: pd.DataFrame, days: pd.DataFrame, of: str) -> None:
    blank = days["HEAVYFL"].isna() & days["AVAL"].notna()
    if blank.any() and (data["HEAVYFL"] == "N").any():
        warn(
            "missing-passed-over",
            f"HEAVYFL is neither Y nor N on a day of {of} that has an amount, so it is not heavy.",
            f"Run add_heavy_day_flag on every day of {of}, or give a condition in `heavy`.",
            records=days[blank],
            variables=["HEAVYFL", "ADT", "AVAL"],
        )
